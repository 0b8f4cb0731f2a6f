#!/usr/bin/env bash
# Installs what is missing of the packages for the jobs named, from packages.txt.
set -euo pipefail

missing=()
for job in "$@"; do
  read -r -a packages <<<"$(sed -n "s/^$job //p" "$(dirname "$0")/packages.txt" | tr '\n' ' ')"
  for package in "${packages[@]}"; do
    if [[ $package == *:* ]]; then
      command -v "${package#*:}" >/dev/null || missing+=("${package%:*}")
      continue
    fi
    status=$(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2>/dev/null || true)
    [[ $status == installed* ]] || missing+=("$package")
  done
done
((${#missing[@]} > 0)) || exit 0

if ! command -v apt-get >/dev/null; then
  echo "This is not Debian, so make sure yourself that you have: ${missing[*]}" >&2
  exit 0
fi
apt=(env DEBIAN_FRONTEND=noninteractive apt-get --yes --quiet)
((EUID == 0)) || apt=(sudo "${apt[@]}")
echo "Installing ${missing[*]}"
"${apt[@]}" update || echo "Some package lists could not be refreshed; going on." >&2
"${apt[@]}" install --no-install-recommends "${missing[@]}"
