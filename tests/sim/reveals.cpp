// Lists, shuffles and `reveal` in the search and in the bisimulation.

#include <doctest/doctest.h>

#include <algorithm>

#include "sim/bisim/backward.hpp"
#include "sim/bisim/bisim.hpp"
#include "sim/run/run.hpp"
#include "tests/sim/support/cases.hpp"

namespace medc::test {

TEST_CASE("a malicious agent's lists come at every length, with zeros after it") {
  const auto messages = sim::all_messages(subject_for({"raffle"}).protocol);
  std::vector<std::vector<std::uint64_t>> lists;
  for (const Message& message : messages.value_or(std::vector<Message>())) {
    lists.push_back({message.fields.at(0)[0], message.fields.at(1)[0], message.fields.at(2)[0]});
  }
  CHECK(lists == std::vector<std::vector<std::uint64_t>>{
                     {0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {2, 0, 0}, {2, 0, 1}, {2, 1, 0}, {2, 1, 1}});
}

TEST_CASE("the search gives a shuffle of two set and two clear flags six outcomes of 1/6") {
  const sim::Exploration found =
      sim::explore(subject_for({"raffle"}), script_of({2, 0, 2, 0, 0}), {});
  CHECK(found.odds == sim::Odds::any_schedule);
  REQUIRE(found.outcomes.size() == 6);
  for (const sim::Outcome& outcome : found.outcomes) {
    CHECK(outcome.probability.value_or(sim::Chance()).value == sim::Fraction(1, 6));
  }
}

TEST_CASE("the trusted mediator replays the agents' shuffles, and notices another reveal") {
  for (const Security security : {Security::perfect, Security::computational}) {
    const sim::Executable& raffle = subject_for({"raffle", {5, 1, 1}, security});
    const sim::Script script = script_of({2, 0, 1, 0, 1});
    sim::RunOptions options;
    for (options.seed = 0; options.seed < 6; ++options.seed) {
      sim::RunResult run = sim::run(raffle, script, options);
      CHECK(sim::check_backward(raffle, script, options, run).value_or("") == "");
      const auto turn = std::ranges::find_if(run.trace, [](const sim::Turn& t) { return t.stop; });
      REQUIRE(turn->draws.size() == 3);
      REQUIRE(turn->revealed.size() == 6);
      std::ranges::reverse(turn->revealed);
      CHECK_FALSE(sim::check_backward(raffle, script, options, run));
      turn->revealed[0][0] ^= 1;
      CHECK(sim::check_backward(raffle, script, options, run)
                .value_or("")
                .ends_with("revealed other values"));
    }
  }
}

}  // namespace medc::test
