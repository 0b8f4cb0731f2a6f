#!/bin/bash
# clients.sh [BIDDERS [SCENARIO...]]: pay_gap with 200 employers and sealed_sale with so many
# bidders, each server a process of its own, must publish and reply what the trusted mediator does.
# The scenarios are all, absent, cheating, killed, four and alone. One such as killed:sealed_sale
# runs just that protocol. With 100,000 bidders, the journals of `four` take 50 GB.

# shellcheck source=tests/system/common.sh
source "$(dirname "$0")/common.sh"
if can_isolate; then isolate "$@"; fi
enter_scratch
# In a UTF-8 locale grep takes quadratic time on one long line.
export LC_ALL=C
bidders=${1:-100000}
scenarios=("${@:2}")
((${#scenarios[@]} > 0)) || scenarios=(all absent cheating killed four alone:sealed_sale)
patience=$((120 + bidders / 50))

# Every seventh employer corrects itself at once, and every twentieth after all have submitted.
write_pay_gap() {
  seq -f 'employer-%.0f' 200 >names.txt
  awk 'function grades(most) {
         return int(rand() * most) " " int(rand() * most) " " int(rand() * most) " " int(rand() * most)
       }
       function submit(name) { print name "," grades(90) "," grades(9e6) "," grades(90) "," grades(9e6) }
       BEGIN { srand(1); print "client,women,women_pay,men,men_pay" }
       { submit($0); if (NR % 7 == 0) submit($0) }
       END { for (i = 20; i <= NR; i += 20) submit("employer-" i) }' names.txt >clients.csv
}

# The first bidder wins, and the second loses.
write_sealed_sale() {
  seq -f 'bidder-%.0f' "$1" >names.txt
  awk 'BEGIN { srand(2); print "client,amount" }
       { print $0 "," (NR == 1 ? 1048575 : NR == 2 ? 0 : int(rand() * 1048575)) }' \
    names.txt >clients.csv
}

# These two pick the same text from the reports of `medc run` and of `medc fetch`.
publications_in() { grep -oP '"published": \K\[.*?\](?=, "(replies|ended)")' "$1"; }
verdicts_in() { grep -oP '\[\{"kind": "Verdict"[^]]*\]' "$1" || true; }

# prepare N [BIDDERS]: writes the keys, the clients, and what the trusted mediator makes of them.
prepare() {
  n=$1
  program=("$root/examples/$protocol.med" -D "n=$n")
  run=(--roster keys/roster.toml --run-name "$scenario")
  pids=()
  "write_$protocol" "${2:-$bidders}"
  "$medc" keygen --local "$n" --base-port 7600 -o keys >/dev/null 2>setup.err || fail keygen
  "$medc" invite --names names.txt >/dev/null 2>setup.err || fail invite
  printf '{"agent": %d, "event": "Deadline"}\n' 0 1 >events.json
  "$medc" run "${program[@]}" --clients clients.csv --events events.json --world ideal --json \
    >trusted.json 2>setup.err || fail "the run with the trusted mediator"
  publications_in trusted.json | grep -q kind || fail "the trusted mediator published nothing"
}

# start SERVER [FLAG...]
start() {
  [[ -p $1.events ]] || mkfifo "$1.events"
  "$medc" agent "${program[@]}" "${run[@]}" --key "keys/agent-$1.key" --invited invited.txt \
    --store "store-$1" --journal "journal-$1" --wait 0 --timeout "$patience" "${@:2}" \
    <>"$1.events" >>"$1.out" 2>>"$1.err" &
  pids[$1]=$!
}

start_each() {
  local server
  for server in "$@"; do start "$server"; done
}

# stop SIGNAL SERVER...: a server that is asked to leave must do so with status 0.
stop() {
  local server
  for server in "${@:2}"; do kill "-$1" "${pids[server]}"; done
  for server in "${@:2}"; do
    wait "${pids[server]}" 2>/dev/null || [[ $1 == KILL ]] || fail "server $server left with an error"
    unset "pids[server]"
  done
}

# submit FILE [FLAG...]
submit() {
  "$medc" submit "${program[@]}" "${run[@]}" --clients "$1" --invitations invitations.csv \
    --receipt receipts "${@:2}" >>submit.err 2>&1
}

submit_all() { submit "${1:-clients.csv}" --timeout "$patience" || fail "not all were counted"; }

fetch() { "$medc" fetch "${program[@]}" "${run[@]}" --timeout "$patience" "$@" 2>>fetch.err; }

close() {
  local server
  for server in "${!pids[@]}"; do echo '{"event": "Deadline"}' 1<>"$server.events"; done
}

expect_answers() {
  fetch --until-end --receipt receipts >fetched.json || fail "the answers were not fetched"
  cmp -s <(publications_in trusted.json) <(publications_in fetched.json) ||
    fail "$(publications_in fetched.json) was published, not $(publications_in trusted.json)"
  cmp -s <(verdicts_in trusted.json) <(verdicts_in fetched.json) || fail "the replies differ"
  [[ $(grep -o '"status": "counted"' fetched.json | wc -l) == "$(wc -l <names.txt)" ]] ||
    fail "not every client is told that it was counted"
}

# expect_honest SERVER...: each prints what was published, and blames none of the others.
expect_honest() {
  local server output
  output=$(publications_in trusted.json | grep -oP '"fields": \K.*(?=\}\]$)')
  for server in "$@"; do
    until [[ -s $server.out ]]; do
      kill -0 "${pids[server]}" 2>/dev/null || fail "server $server gave up"
      sleep 0.02
    done
    [[ $(tail -n 1 "$server.out") == "$output" ]] || fail "server $server has another output"
    if grep -q "agent [$*] was caught" "$server.err"; then fail "server $server blamed a peer"; fi
  done
}

# finish SERVER...: those are the honest ones.
finish() {
  close
  expect_answers
  expect_honest "$@"
}

expect_private_verdicts() {
  local won='[{"kind": "Verdict", "fields": {"won": true}}]'
  sed -n 1p receipts >winner
  sed -n 2p receipts >loser
  [[ $(verdicts_in <(fetch --receipt winner)) == "$won" ]] || fail "the winner is not told so"
  [[ $(verdicts_in <(fetch --receipt loser)) == "${won/true/false}" ]] ||
    fail "the loser's receipt gives more or less than its own verdict"
  # A rival may know all of a receipt but the seeds, and tries its own for those.
  sed -E "s/\"seeds\":\"[^\"]*\"/$(grep -oP '"seeds":"[^"]*"' winner)/" loser >guess
  if cmp -s loser guess; then fail "a receipt has no seeds"; fi
  [[ $(verdicts_in <(fetch --receipt guess)) != "${won/true/false}" ]] ||
    fail "another's seeds open a verdict"
}

scenario_all() {
  prepare 5
  start_each 0 1 2 3 4
  submit_all
  finish 0 1 2 3 4
  if [[ $protocol == sealed_sale ]]; then expect_private_verdicts; fi
  # Any t + 1 servers can answer from their stores.
  stop TERM 0 1 2 3 4
  start_each 1 3
  expect_answers
  stop TERM 1 3
}

scenario_absent() {
  prepare 5
  start_each 0 1 3 4
  submit_all
  finish 0 1 3 4
}

scenario_cheating() {
  local strategy=garbage
  [[ $protocol == pay_gap ]] || strategy=forge-answers
  prepare 5
  start 0 --corrupt "0:$strategy"
  start_each 1 2 3 4
  submit_all
  finish 1 2 3 4
}

# Server 4 is absent, so the others need server 1. It is killed while the second half of the
# envelopes arrives, and again as the run closes.
scenario_killed() {
  local half submitter size
  prepare 5
  half=$(($(wc -l <clients.csv) / 2))
  head -n "$half" clients.csv >first.csv
  sed "2,${half}d" clients.csv >second.csv
  start_each 0 1 2 3
  submit_all first.csv
  size=$(stat -c %s receipts)
  submit_all second.csv &
  submitter=$!
  while [[ $(stat -c %s receipts) == "$size" ]] && kill -0 "$submitter" 2>/dev/null; do
    sleep 0.005
  done
  stop KILL 1
  start 1
  wait "$submitter" || exit 1
  grep -q resuming 1.err || fail "server 1 did not resume from its journal"
  close
  sleep 0.05
  stop KILL 1
  start 1
  expect_answers
  expect_honest 0 1 2 3
}

scenario_four() {
  prepare 4
  start_each 0 1 2 3
  submit_all
  finish 0 1 2 3
}

# The clients reach one server and leave. It is killed before any other has started.
scenario_alone() {
  local status tries
  prepare 5 120
  start 0
  for ((tries = 0; ; tries++)); do
    : >submit.err
    status=0
    submit clients.csv --no-wait --timeout 1 || status=$?
    ((status == 3)) || fail "submitting to one server ended with status $status"
    if grep -q "stored by 1 of" submit.err; then break; fi
    ((tries < patience)) || fail "the server never said that it had stored the envelopes"
  done
  stop KILL 0
  start_each 0 1 2 3 4
  for ((tries = 0; ; tries++)); do
    fetch --receipt receipts >early.json || fail "the statuses were not fetched"
    (($(grep -o '"status": "counted"' early.json | wc -l) < $(wc -l <names.txt))) || break
    ((tries < patience)) || fail "stored envelopes were lost"
    sleep 0.2
  done
  finish 0 1 2 3 4
}

for choice in "${scenarios[@]}"; do
  scenario=${choice%:*}
  protocols=(pay_gap sealed_sale)
  [[ $choice != *:* ]] || protocols=("${choice#*:}")
  declare -F "scenario_$scenario" >/dev/null || fail "there is no scenario '$scenario'"
  for protocol in "${protocols[@]}"; do
    mkdir "$scratch/run"
    cd "$scratch/run"
    began=${EPOCHREALTIME/[.,]/}
    "scenario_$scenario"
    stop KILL "${!pids[@]}"
    elapsed=$(((${EPOCHREALTIME/[.,]/} - began) / 100000))
    echo "$scenario: $protocol with $(wc -l <names.txt) clients was right, in" \
      "$((elapsed / 10)).$((elapsed % 10)) s"
    cd "$scratch"
    rm -rf run
  done
done
