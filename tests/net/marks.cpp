// An agent that is started again without its journal.

#include <doctest/doctest.h>

#include <algorithm>

#include "runtime/host/mark.hpp"
#include "tests/net/party.hpp"

namespace medc::test {
namespace {

struct Forgetful : Party {
  /// Agent 0 speaks to agent `witness` and leaves.
  Run speak_to(std::uint32_t witness) {
    Run other = std::move(start(tally, witness, witness)[0]);
    const Run first(tally.program(), number(1), options(0));
    REQUIRE(hears(0, "2 of 5 agents are here"));
    REQUIRE(hears(witness, "2 of 5 agents are here"));
    return other;
  }

  std::size_t marks_of_agent_0() {
    return std::ranges::count_if(files_in(options(0).spill), [](const std::string& path) {
      return contains(path, "/medc-agent-0-");
    });
  }

  const Tally tally{{.goal = 4}};
};

}  // namespace

TEST_CASE_FIXTURE(Forgetful, "a start that met nobody leaves no mark") {
  {
    const Run alone(tally.program(), number(1), options(0));
    REQUIRE(hears(0, "1 of 5 agents are here"));
  }
  CHECK(marks_of_agent_0() == 0);
  std::deque<Run> runs = start(tally, 0, 3);
  check_outputs(runs, tally.total_of({11, 22, 33, 44}));
}

TEST_CASE_FIXTURE(Forgetful, "a second start does not go on if an agent has met the first") {
  const Run witness = speak_to(1);
  CHECK(marks_of_agent_0() == 1);
  const Run second(tally.program(), number(11), options(0));
  CHECK(hears(0, "a new run name ends the wait"));
  CHECK(hears(0, "has met an earlier start"));
  std::deque<Run> runs = start(tally, 2, 4);
  check_outputs(runs, tally.total_of({22, 33, 44, 55}));
  CHECK_FALSE(second.wait_for({}));
}

TEST_CASE_FIXTURE(Forgetful, "a later start goes on once every other agent has admitted it") {
  speak_to(4);
  // Agent 4 has gone to another machine, and remembers nothing.
  const Shell elsewhere;
  Options fifth = options(4);
  fifth.spill = elsewhere.path("");
  fifth.timing.linger = std::chrono::minutes(1);
  Options again = options(0);
  again.timing.linger = std::chrono::minutes(1);

  std::deque<Run> runs = start(tally, 1, 3);
  {
    const Run second(tally.program(), number(2), again);
    CHECK(hears(0, "4 of 5 agents are here, and the run needs 5"));
    CHECK(hears(1, "agent 0 (owner0) [it was started again"));
    CHECK_FALSE(runs[0].wait_for({}));
  }
  SUBCASE("without a journal") {}
  SUBCASE("with a new one") { again.journal = elsewhere.path("journals"); }
  runs.emplace_back(tally.program(), number(11), again);
  runs.emplace_back(tally.program(), number(55), fifth);
  const Value total = *runs[3].get().output;
  for (const Run& run : runs) CHECK((run.get().output == total));
  runs.clear();
  CHECK(marks_of_agent_0() == 0);
}

TEST_CASE_FIXTURE(Forgetful, "an agent remembers in its journal which start it has admitted") {
  const Shell journals;
  Options first = options(0);
  first.journal = journals.path("0");
  Options keeper = options(1);
  keeper.journal = journals.path("1");
  {
    const Run witness = std::move(start(tally, 2, 2)[0]);
    const Run run(tally.program(), number(11), first);
    REQUIRE(hears(0, "2 of 5 agents are here"));
  }
  {
    const Run second(tally.program(), number(11), options(0));
    const Run admitting(tally.program(), number(22), keeper);
    REQUIRE(hears(0, "2 of 5 agents are here, and the run needs 5"));
  }
  const Run resumed(tally.program(), number(11), first);
  const Run remembering(tally.program(), number(22), keeper);
  CHECK(hears(1, "agent 0 (owner0) is refused: it was started again"));
}

TEST_CASE_FIXTURE(Forgetful, "agents that were all cut off start afresh together") {
  {
    const std::deque<Run> runs = start(tally, 0, 2);
    REQUIRE(hears(0, "3 of 5 agents are here"));
  }
  std::deque<Run> runs = start(tally, 0, 4);
  const Value total = *runs[0].get().output;
  check_outputs(runs, total);
}

TEST_CASE_FIXTURE(Forgetful, "of two live starts of one agent, at most one speaks") {
  const rt::Setup setup(tally.protocol(), number(1), options(0));
  rt::Mark first(setup), second(setup);
  first.begin(first.incarnation());
  second.begin(second.incarnation());
  first.place(false);
  CHECK_FALSE(first.in_doubt());
  CHECK_SAYS(error_of([&] { second.place(false); }), "running already");
  CHECK(marks_of_agent_0() == 1);
  CHECK_SAYS(error_of([&] { Run(tally.program(), number(1), options(0)); }), "running already");
}

}  // namespace medc::test
