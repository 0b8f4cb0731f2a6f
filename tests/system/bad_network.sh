#!/bin/bash
# bad_network.sh [loss|partition|resets|stop|late]...: clock_auction among five network namespaces,
# joined by a bridge, with one kind of trouble in each scenario.

# shellcheck source=tests/system/common.sh
source "$(dirname "$0")/common.sh"
isolate "$@"
enter_scratch
agents=(0 1 2 3 4)

# A kernel may give namespaces and still lack the parts that the network is made of.
check_kernel() {
  unshare --net ip link add bridge0 type bridge || skip "this kernel has no bridges"
  unshare --net ip link add port0 type veth || skip "this kernel has no virtual Ethernet"
  unshare --net nft "table inet probe { chain input { type filter hook input priority 0
    quota over 1 kbytes numgen random mod 2 0 meta l4proto tcp counter reject with tcp reset
    }; }" || skip "this kernel cannot filter packets with nftables"
}

build_network() {
  mount -t tmpfs none /run
  ip link add bridge0 type bridge
  ip link set bridge0 up
  for i in "${agents[@]}"; do
    ip netns add "agent$i"
    ip link add "port$i" type veth peer name eth0 netns "agent$i"
    ip link set "port$i" master bridge0 up
    ip -n "agent$i" address add "192.0.2.1$i/24" dev eth0
    ip -n "agent$i" link set eth0 up
    ip -n "agent$i" link set lo up
    "$medc" keygen --name "owner$i" --address "192.0.2.1$i:7000" -o "$i.key" >>roster.toml 2>/dev/null
    echo "{\"limit\": $((i == 1 ? 200 : 50))}" >"$i.json"
  done
}

# filter AGENT RULE: what happens to the packets that reach the agent. No rule lets all through.
filter() {
  ip netns exec "agent$1" nft "flush ruleset; table inet trouble {
    chain input { type filter hook input priority 0; ${2:-}
    }; }"
}

start() {
  for i in "$@"; do
    ip netns exec "agent$i" "$medc" agent "$root/examples/clock_auction.med" --roster roster.toml \
      --key "$i.key" --input "$i.json" --run-name "$scenario" --timeout 600 "${timing[@]}" \
      >"$i.out" 2>"$i.err" &
    pids[i]=$!
  done
}

# Starts all five, and returns when agents 0 and 1 have been cut off from the rest in the middle of
# the protocol. Counting bytes finds that moment on a machine of any speed. A whole run brings each
# little over 100 kB, and both must be cut off well before that, or the others could finish.
start_and_split() {
  local cut="quota over 30 kbytes counter drop"
  for i in 0 1; do filter "$i" "ip saddr 192.0.2.12-192.0.2.14 $cut"; done
  for i in 2 3 4; do filter "$i" "ip saddr 192.0.2.10-192.0.2.11 $cut"; done
  start "${agents[@]}"
  until (($(troubled_packets) > 0)); do
    kill -0 "${pids[0]}" || fail "$scenario: agent 0 ended before the trouble"
    sleep 0.05
  done
}

troubled_packets() {
  for i in "${agents[@]}"; do ip netns exec "agent$i" nft list ruleset; done |
    awk '{ for (i = 1; i < NF; i++) if ($i == "packets") sum += $(i + 1) } END { print sum + 0 }'
}

heal() {
  for i in "${agents[@]}"; do filter "$i"; done
}

expect_unfinished() {
  [[ ! -s $1.out ]] || fail "$scenario: agent $1 had finished before the trouble"
}

scenario_loss() {
  for i in "${agents[@]}"; do filter "$i" "numgen random mod 100 < 10 counter drop"; done
  start "${agents[@]}"
}

# Long enough for the connections to be given up as dead.
scenario_partition() {
  start_and_split
  until grep -q "waiting for agent 2" 0.err; do
    expect_unfinished 0
    kill -0 "${pids[0]}" || fail "agent 0 did not say for whom it waits"
    sleep 1
  done
  sleep 5
  heal
}

scenario_resets() {
  for i in "${agents[@]}"; do
    filter "$i" "meta l4proto tcp numgen random mod 100 < 3 counter reject with tcp reset"
  done
  start "${agents[@]}"
}

# The others go on without the stopped agent.
scenario_stop() {
  timing=(--wait 60)
  start_and_split
  kill -STOP "${pids[3]}"
  heal
  sleep 10
  expect_unfinished 3
  kill -CONT "${pids[3]}"
}

scenario_late() {
  timing=()
  start 1 2 4
  sleep 90
  start 0 3
}

check_kernel
build_network
pids=()
(($# > 0)) || set -- loss partition resets stop late
for scenario in "$@"; do
  began=$SECONDS
  # The auction goes on without a bidder who is slow, and then may have another winner.
  timing=(--wait 60 --hold 60 --linger 60)
  "scenario_$scenario"
  for i in "${agents[@]}"; do wait "${pids[i]}" || fail "$scenario: agent $i did not finish"; done
  expect_auction 1 60 60 "${agents[@]}"
  lost=$(troubled_packets)
  # The other scenarios see their trouble begin, and have removed the filters that count it.
  if [[ $scenario == loss || $scenario == resets ]]; then
    ((lost > 0)) || fail "$scenario: no packet was lost"
  fi
  ((lost > 0)) || lost=
  echo "$scenario: all five are right after $((SECONDS - began)) s${lost:+ and $lost lost packets}"
  heal
done
