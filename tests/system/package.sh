#!/bin/bash
# package.sh [deb|released|git]...: builds applications outside the checkout, and runs them.
#
#   deb       examples/apps and a newly generated project, against the Debian package, with Ninja;
#             and the plugin of examples/apps, with Make and pkg-config
#   released  the examples/apps of release 0.1.0 and a project that it generated, as they are kept in
#             tests/released, against the same package
#   git       examples/apps through FetchContent from the last commit, with CMake's defaults: with
#             Make, and without unity
#
# $CMAKE_OPTIONS go to every configuration, and $JOBS is the number of compilers at once.

# shellcheck source=tests/system/common.sh
source "$(dirname "$0")/common.sh"
if can_isolate; then
  isolate "$@"
else
  echo "This system gives no namespaces, so the checkout is visible, and ports 7000 to 7004 are used."
fi
enter_scratch
read -r -a cmake_options <<<"${CMAKE_OPTIONS:-}"

bids=(120 450 300 80 410)

# build_project SOURCE BUILD OPTION...
build_project() {
  cmake -S "$1" -B "$2" "${cmake_options[@]}" "${@:3}" >cmake.err 2>&1 || fail "configure"
  cmake --build "$2" --parallel "${JOBS:-$(nproc)}" >cmake.err 2>&1 ||
    fail "build: $(grep -m 20 -A 3 error cmake.err)"
}

# build_applications SOURCE BUILD OPTION...
build_applications() {
  build_project "$@"
  if ldd "$2/auction" | grep -E 'LLVM|antlr'; then fail "the application links the compiler"; fi
}

# run_auction BUILD PRICE AGENT...: only those agents of the five start, and agent 1 must win.
run_auction() {
  local i expected
  for i in "${@:3}"; do
    timeout 300 "$1/auction" keys/roster.toml "keys/agent-$i.key" "$1-$2" <<<"${bids[i]}" \
      >"$i.out" 2>"$i.err" &
  done
  wait
  for i in "${@:3}"; do
    expected="You lost."
    ((i != 1)) || expected="You won at $2."
    [[ $(cat "$i.out") == "$expected" ]] || fail "agent $i printed '$(cat "$i.out")'"
  done
}

run_applications() {
  run_auction "$1" 410 0 1 2 3 4
  run_auction "$1" 300 0 1 2 3
  run_card_game "$1"
}

# One player at a terminal of its own: first a card that nobody has, then always the first in hand.
play_cards() {
  local line card
  coproc player { script -qec "$1/tricks keys/roster.toml keys/agent-$2.key cards-$1" /dev/null; }
  local screen keyboard
  exec {screen}<&"${player[0]}" {keyboard}>&"${player[1]}"
  while read -r -t 300 line <&"$screen"; do
    line=${line%$'\r'}
    echo "$line"
    case $line in
      "Your cards:"*) read -r _ _ card _ <<<"$line" && echo 99 >&"$keyboard" ;;
      "You cannot play"*) echo "$card" >&"$keyboard" ;;
    esac
  done
}

run_card_game() {
  for i in 0 1 2 3 4; do play_cards "$1" "$i" >"$i.out" 2>"$i.err" & done
  wait
  local laid taken
  laid=$(sed -n 's/^On the table: //p' 0.out | tr ' ' '\n' | sort -n)
  [[ $laid == "$(seq 15)" ]] || fail "not every card was laid once: $(cat 0.out)"
  taken=$(awk '/^On the table/ { best = 4; for (i = 5; i <= 8; i++) if ($i > $best) best = i; won[best]++ }
    END { printf "Tricks taken:"; for (i = 4; i <= 8; i++) printf " %d", won[i] }' 0.out)
  for i in 0 1 2 3 4; do
    [[ $(tail -n 1 "$i.out") == "$taken" ]] || fail "player $i saw: $(cat "$i.out")"
  done
}

# Four agents of a project that `medc compile` wrote. Agent 4, which would bid 410, never starts.
run_generated_project() {
  "$1/bin/medc" compile copy/vickrey.med -o generated >/dev/null
  build_project generated generated/build "-DCMAKE_PREFIX_PATH=$1"
  for i in 0 1 2 3; do
    echo "{\"value\": ${bids[i]}}" >"$i.json"
    generated/build/vickrey_agent --roster keys/roster.toml --key "keys/agent-$i.key" \
      --run-name generated --input "$i.json" --timeout 300 >"$i.out" 2>"$i.err" &
  done
  wait
  expect_auction 1 300 0 0 1 2 3
  echo "deb: without agent 4, the generated agents let agent 1 win at 300"
}

# Four agents of the raffle that 0.1.0 generated. Each must show its own offer, and all must learn
# the best one and the same lucky number.
run_released_project() {
  local i lucky offers=(3 9 5 1) won=(false true false false)
  build_project kept/compiled/project raffle -G Ninja "-DCMAKE_PREFIX_PATH=$1"
  for i in 0 1 2 3; do
    echo "{\"amount\": ${offers[i]}}" >"$i.json"
    raffle/raffle_agent --roster keys/roster.toml --key "keys/agent-$i.key" --run-name raffle \
      --input "$i.json" --wait 0 --linger 1 --timeout 300 >"$i.out" 2>"$i.err" &
  done
  wait
  lucky=$(sed -n -E 's/.*"lucky": *([0-3])}$/\1/p' 0.out)
  for i in 0 1 2 3; do
    expect_output "$i" "{\"best\":9,\"won\":${won[i]},\"lucky\":$lucky}"
    grep -q -E "Offered.*\"amount\": *${offers[i]}}" "$i.out" || fail "agent $i showed no offer"
  done
  echo "released: the agents that 0.1.0 generated let agent 1 win the raffle with 9"
}

check_regeneration() {
  cmake --build "$1" >cmake.err 2>&1 || fail "a second build"
  if grep -E 'Compiling|Building|Linking' cmake.err; then fail "a second build is not idle"; fi
  echo >>"$2"
  cmake --build "$1" >cmake.err 2>&1 || fail "build after a change"
  grep -q "Compiling the protocol tricks" cmake.err || fail "a change to $2 went unnoticed"
}

# Unpacks the Debian package below unpacked/, once.
unpack_deb() {
  [[ ! -d unpacked ]] || return 0
  cpack --config "$(dirname "$medc")/../CPackConfig.cmake" -B packages >cpack.err 2>&1 || fail "cpack"
  apt-get install --simulate "$scratch"/packages/*.deb >apt.err 2>&1 || fail "apt cannot install it"
  dpkg-deb --extract packages/*.deb unpacked
}

# An empty folder hides the checkout, in this script's mount namespace only.
hide_checkout() { [[ -z ${MEDC_ISOLATED:-} ]] || mount -t tmpfs none "$root"; }
show_checkout() { [[ -z ${MEDC_ISOLATED:-} ]] || umount "$root"; }

from_deb() {
  unpack_deb
  cp -r "$root/tests/system" system
  hide_checkout
  unpacked/usr/bin/medc run copy/vickrey.med --inputs copy/vickrey.json --world net | grep 410
  unpacked/usr/bin/medc form copy/pay_gap.med --roster keys/roster.toml --run-name deb
  build_applications copy/apps deb -G Ninja "-DCMAKE_PREFIX_PATH=$scratch/unpacked/usr"
  run_applications deb
  run_generated_project "$scratch/unpacked/usr"
  EXAMPLES=copy system/plugin.sh "$(dirname "$(find unpacked -name medc.pc)")"
  check_regeneration deb unpacked/usr/share/medc/stdlib/array.med
  show_checkout
}

from_released() {
  unpack_deb
  cp -r "$root/tests/released" kept
  hide_checkout
  build_applications kept/examples/apps released -G Ninja \
    "-DCMAKE_PREFIX_PATH=$scratch/unpacked/usr"
  run_applications released
  run_released_project "$scratch/unpacked/usr"
  show_checkout
}

from_git() {
  cat >fetch.cmake <<END
include(FetchContent)
FetchContent_Declare(medc GIT_REPOSITORY "file://$root" GIT_TAG $(git -C "$root" rev-parse HEAD)
                     OVERRIDE_FIND_PACKAGE)
END
  build_applications copy/apps git \
    "-DCMAKE_PROJECT_medc_applications_INCLUDE=$scratch/fetch.cmake"
  run_applications git
  check_regeneration git copy/apps/tricks.med
}

cp -r "$root/examples" copy
"$medc" keygen --local 5 --base-port 7000 -o keys >/dev/null 2>&1
(($# > 0)) || set -- deb released git
for origin in "$@"; do
  "from_$origin"
  echo "$origin: the applications build, agent 1 wins at 410, or at 300 without agent 4," \
    "and five terminals play cards"
done
