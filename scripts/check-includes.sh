#!/usr/bin/env bash
# check-includes.sh FOLDER...: checks that each source there compiles alone, since a unity build
# hides a missing #include. It needs a build/ that scripts/build.sh has finished.
set -euo pipefail
cd "$(dirname "$0")/../build"

folders=$(IFS='|' && echo "$*")

# Each source of a unity file, with the command of that file.
commands() {
  local command unity source
  ninja -t commands | grep -E " -o ($folders)/[^ ]*/Unity/" | while read -r command; do
    unity=${command##* -o }
    sed -n -E 's/^#include "(.*)"$/\1/p' "${unity%%.o -c *}" | while read -r source; do
      printf '%s -fsyntax-only %q\n' "${command%% -MD *}" "$source"
    done
  done
}

list=$(commands)
xargs -d '\n' -n 1 -P "$(nproc)" bash -c <<<"$list"
echo "$(wc -l <<<"$list") sources compile alone"
