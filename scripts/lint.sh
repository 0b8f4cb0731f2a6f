#!/usr/bin/env bash
# Checks the layout, format and lint of everything that git tracks. It needs a finished build/.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install-packages.sh lint
scripts/check-layers.sh
# What earlier releases generated is kept as they wrote it.
git ls-files -z '*.cpp' '*.hpp' ':!tests/released' | xargs -0 clang-format --dry-run --Werror
git ls-files -z '*.sh' .ci/run | xargs -0 shellcheck --external-sources

npm --prefix web run lint

mapfile -t python_files < <(git ls-files '*.py')
if ((${#python_files[@]} > 0)); then
  scripts/install-packages.sh python
  flake8 --max-line-length 100 "${python_files[@]}"
  mypy --strict "${python_files[@]}"
fi

# In a unity build most sources reach clang-tidy as includes, so the filter must let them through.
# Generated code lies in build/, and is left out.
root=$(pwd -P)
root_pattern=$(sed -E 's/[^[:alnum:]/_-]/\\&/g' <<<"$root")
sed -n -E 's/^ *"file": "(.*)",?$/\1/p' build/compile_commands.json | sort -u |
  grep -P "/Unity/|^(?!$root_pattern/build/)" |
  xargs -d '\n' -n 1 -P "$(nproc)" clang-tidy -p build --quiet \
    --header-filter="^$root_pattern/(backend|bench|cli|contract|examples|frontend|ir|runtime|sim|tests)/" \
    --extra-arg=-w
