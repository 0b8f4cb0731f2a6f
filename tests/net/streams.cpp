// The agent command, when its standard streams and its system let it down.

#include <doctest/doctest.h>

#include "tests/net/party.hpp"

namespace medc::test {
namespace {

struct LedgerAgents : Party {
  /// In the script, `agent I FLAGS...` becomes agent I, and `entry AMOUNT [POST]` prints an event.
  Finished run(const std::string& script) const {
    return folder().run(R"(
      agent() {
        exec ${program:-ledger_agent} --roster roster.toml --key "owner$1" --run-name test \
          --spill spill --wait 0 --quiet "${@:2}"
      }
      entry() { echo "{\"event\": \"Entry\", \"fields\": {\"amount\": $1}${2:+, \"post\": $2}}"; }
      close() { echo '{"event": "Close"}'; }
      peers() { for i in 1 2 3; do agent $i --timeout 120 --linger 1 </dev/null >$i.out & done; }
      await() { for _ in {1..6000}; do grep -qs -- "$1" "$2" && return; sleep 0.02; done; exit 9; }
      )" + script);
  }
};

}  // namespace

TEST_CASE_FIXTURE(LedgerAgents, "numbered lines are confirmed, and are not handled twice") {
  const Finished finished = run(R"(
    { entry 5 1; entry 6 2; } >first.in
    agent 0 --journal j <first.in >first.out & await '{"confirmed": 2}' first.out; kill -KILL $!
    peers
    { echo '{"post": 0}'; await confirmed second.out; cat first.in; entry 9 4; entry 7 3; close; } |
      agent 0 --journal j --timeout 120 --linger 1 >second.out
    wait; grep -v confirmed second.out; grep -m1 confirmed second.out >&2)");
  CHECK(finished.out ==
        R"({"event": "Booked", "fields": {"amount": 5, "count": 1}, "number": 1}
{"event": "Booked", "fields": {"amount": 6, "count": 2}, "number": 2}
{"event": "Booked", "fields": {"amount": 7, "count": 3}, "number": 3}
18
)");
  CHECK_SAYS(finished.err, "posts confirmed so far: 2");
  CHECK_SAYS(finished.err, "line 4: the next post has the number 3, not 4");
  CHECK_SAYS(finished.err, R"({"confirmed": 2})");
}

TEST_CASE_FIXTURE(LedgerAgents,
                  "an agent that nobody reads serves its peers, and keeps its output") {
  const Finished finished = run(R"sh(
    mkfifo unread; exec 3<>unread
    { yes "$(entry 1)" | head -5000; yes nonsense | head -5000; close; } >in
    peers
    agent 0 --journal j --linger 1 <in >unread 2>unread & pid=$!
    await 5000 1.out; kill -TERM $pid; wait $pid; echo $?; wait
    (agent 0 --journal j --linger 0 </dev/null) | tail -1)sh");
  CHECK(finished.out == "143\n5000\n");
}

TEST_CASE_FIXTURE(LedgerAgents, "the timeout ends an agent wherever it is stuck") {
  const auto stuck = [&](const std::string& command) {
    const Finished finished = run("rm -f idle; mkfifo idle; exec 3<>idle\n" + command);
    CHECK_MESSAGE(finished.status == 3, command, finished.err);
    return finished.err;
  };
  CHECK_SAYS(stuck("agent 0 --timeout 0.1 --input-fd 3"), "did not finish in 0.1 s");
  stuck("yes \"$(entry 1)\" | agent 0 --timeout 0.5 >idle");
  stuck("yes nonsense | agent 0 --timeout 0.5 2>idle");
  CHECK_SAYS(stuck("program='medc agent idle' agent 0 --timeout 0.1"), "not compiled yet");
}

TEST_CASE_FIXTURE(LedgerAgents, "a line that is longer than any event is skipped") {
  const Finished finished = run(R"(
    { head -c 20000000 /dev/zero | tr '\0' x; echo; entry 8; } >in
    agent 0 <in >out 2>err & await Booked out; await skipped err; kill -KILL $!; cat out err)");
  CHECK_SAYS(finished.out, "line 1: longer than");
  CHECK_SAYS(finished.out, R"("amount": 8, "count": 1)");
}

TEST_CASE_FIXTURE(LedgerAgents, "a post keeps its number however its line is written") {
  const Finished finished = run(R"(
    { entry 5 1,; entry 5 1, | sed s/post/Post/; entry 6 '2, "post": 3'; entry 7 2; } >in
    agent 0 <in >out 2>err & await '"amount": 7' out; await twice err; kill -KILL $!; cat out err)");
  CHECK_SAYS(finished.out, R"("amount": 7, "count": 2)");
  CHECK_SAYS(finished.out, "line 3, 'post': it is given twice");
}

TEST_CASE_FIXTURE(LedgerAgents, "an event that cannot be written is an error") {
  for (const std::string sink : {">/dev/full", ">&-"}) {
    const Finished finished = run("entry 1 | agent 0 --timeout 120 " + sink);
    CHECK(finished.status == 1);
    CHECK_SAYS(finished.err, "cannot write to standard output");
  }
}

TEST_CASE_FIXTURE(LedgerAgents, "what a reader left in the pipe can be had again") {
  const Finished finished = run(R"(
    peers; { entry 41; close; } >in
    { (agent 0 --journal j --linger 3 --report done <in); echo $? >&2; } | await version done
    wait; (agent 0 --journal j --linger 0 </dev/null) | tail -1)");
  CHECK_SAYS(finished.err, "cannot write to standard output");
  CHECK(finished.out == "41\n");
}

TEST_CASE_FIXTURE(LedgerAgents, "a journal whose header is damaged is refused, and still read") {
  const Finished finished = run(R"sh(
    entry 41 1 >in; agent 0 --journal j <in >out & await confirmed out; kill -KILL $!; wait
    printf '\377' | dd of="$(echo j/*)" bs=1 seek=20 conv=notrunc status=none
    medc journal j --secrets --json; agent 0 --journal j </dev/null)sh");
  CHECK_SAYS(finished.out, R"("state": "damaged")");
  CHECK_SAYS(finished.out, R"("amount": 41)");
  CHECK_SAYS(finished.err, "header is damaged");
}

TEST_CASE_FIXTURE(LedgerAgents, "SIGTERM ends the lingering, and erases the journal") {
  const Finished finished = run(R"(
    peers; { entry 41; close; } >in
    agent 0 --journal j --linger 600 <in >0.out & pid=$!
    await '^41' 0.out; kill -TERM $pid; wait $pid; echo $?; wait
    medc journal j --json | grep -c finished; ls spill | cut -d- -f3)");
  // Agent 4 has met nobody, so the one that was cut short keeps its mark.
  CHECK(finished.out == "0\n1\n0\n");
}

TEST_CASE_FIXTURE(LedgerAgents,
                  "a journal of other code is refused, but a new comment does no harm") {
  run(R"(cp "$SOURCE"/tests/net/programs/ledger.med .; entry 1 1 >in
    agent 0 --journal j <in >out &
    await confirmed out; kill -KILL $!)");
  const auto resume = [&](const std::string& edit) {
    return run("sed '" + edit + R"(' ledger.med >edited.med; : >err
      program='medc agent edited.med' agent 0 --journal j </dev/null 2>err &
      await 'resuming\|error' err; kill -KILL $!; wait; cat err)")
        .out;
  };
  CHECK_SAYS(resume("s/output m.sum/output 0/"), "other code for the agent");
  CHECK_SAYS(resume("s|^agent|// A remark.\\nagent|"), "resuming");
}

TEST_CASE_FIXTURE(LedgerAgents, "a failure of the system is a message and status 1") {
  const auto failure = [&](const std::string& command) {
    const Finished finished = run(command);
    CHECK_MESSAGE(finished.status == 1, command, finished.err);
    return finished.err;
  };
  folder().write("bare.cnf",
                 "openssl_conf = a\n[a]\nproviders = b\n[b]\nnull = c\n[c]\nactivate = 1\n");
  CHECK_SAYS(failure("OPENSSL_CONF=bare.cnf agent 0"), "OpenSSL offers no");
  CHECK_SAYS(failure("agent 0 --input $'a\\e[2Jb'"), "a?[2Jb");
  CHECK_SAYS(failure("agent 0 --report owner0"), "owner0 exists, and is not a file that medc");
  CHECK_SAYS(
      failure("program='prlimit --fsize=20 ledger_agent' agent 0 --journal j 2>&1 | cat >&2"),
      "File too large");
  CHECK(run("agent 0 --journal j --timeout 0.1").status == 3);
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
  // Each thread asks for a stack as large as the limit on the first one's.
  CHECK_SAYS(failure("ulimit -s 2000000 -v 1000000; agent 0"), "cannot start a thread");
#endif
}

}  // namespace medc::test
