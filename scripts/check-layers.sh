#!/usr/bin/env bash
# Checks every #include of the project, or of the copy of it named, against the table of folders in
# docs/architecture.md, and then checks that the includes form no cycle at any depth.
set -euo pipefail
scripts=$(cd "$(dirname "$0")" && pwd)
cd "${1:-$scripts/..}"

# Files that earlier releases wrote are kept as they were, and what a build generates is not ours.
mapfile -t sources < <(
  find . \( -path './build*' -o -path ./tests/released -o -path './.?*' -o -path ./web \) -prune -o \
    -type f -regex '.*\.\(cpp\|hpp\|h\|inc\|def\)' -printf '%P\n' | sort
)

status=0
edges=$(awk -f "$scripts/layers.awk" docs/architecture.md "${sources[@]}") || status=1
if ! cycle=$(tsort <<<"$edges" 2>&1 >/dev/null); then
  echo "error: these include each other in a cycle (\"folder/*\" is a folder's own files):" >&2
  sed -e 's/.*input contains a loop:/cycle:/' -e 's/^tsort: /  /' <<<"$cycle" >&2
  status=1
fi
exit "$status"
