#!/usr/bin/env bash
# Installs what is missing, then builds the targets named, or all, in build/.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install-packages.sh build web
# Compiling a dozen sources at once takes a third of the time.
cmake -S . -B build -G Ninja --log-level=WARNING \
  -DMEDC_WERROR=ON -DCMAKE_UNITY_BUILD=ON -DCMAKE_UNITY_BUILD_BATCH_SIZE=12
cmake --build build --parallel "$(nproc)" --target "${@:-all}"
