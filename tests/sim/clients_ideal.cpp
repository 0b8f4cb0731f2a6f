// Clients with the trusted mediator: its runs, the search of them, and their match with real ones.

#include <doctest/doctest.h>

#include <set>

#include "sim/bisim/backward.hpp"
#include "sim/bisim/bisim.hpp"
#include "sim/run/run.hpp"
#include "tests/sim/support/cases.hpp"

namespace medc::test {
namespace {

Case for_clients(const char* program,
                 std::vector<std::pair<std::string, std::string>> definitions = {}) {
  return {program, {5, 1, 1}, Security::computational, std::move(definitions)};
}

sim::RunOptions in_ideal_world(sim::Schedule::Kind kind = sim::Schedule::Kind::calm,
                               std::uint64_t seed = 0) {
  sim::RunOptions options;
  options.world = sim::World::ideal;
  options.schedule.kind = kind;
  options.seed = seed;
  return options;
}

std::vector<std::vector<sim::Submission>> batches_of(const sim::RunResult& result) {
  std::vector<std::vector<sim::Submission>> batches;
  for (const sim::Turn& turn : result.trace) {
    if (!turn.agent) batches.push_back(turn.submissions);
  }
  return batches;
}

}  // namespace

TEST_CASE("clients: under calm both worlds read the script in order, and give the same result") {
  const auto compare = [](const Case& wanted, std::optional<std::uint32_t> after_clients,
                          std::uint64_t counted) {
    INFO(wanted.command());
    const sim::Executable& subject = subject_for(wanted);
    const sim::Script script =
        script_of_clients(subject.protocol, {{0, 9}, {1, 3}, {2, 12}, {3, 1}}, after_clients);
    const sim::RunResult ideal = sim::run(subject, script, in_ideal_world());
    const sim::RunResult real = sim::run(subject, script, {});
    CHECK(ideal.ending == real.ending);
    CHECK(ideal.outputs == real.outputs);
    CHECK((batches_of(ideal) == batches_of(real)));
    CHECK((ideal.clients.published == real.clients.published));
    CHECK((ideal.clients.replies == real.clients.replies));
    CHECK((ideal.clients.verdicts == real.clients.verdicts));
    REQUIRE(real.clients.counted == counted);
    for (std::uint32_t client = 0; client < counted; ++client) {
      CHECK(batches_of(real)[0].at(client).sender == client);
    }
  };
  compare(for_clients("survey"), std::nullopt, 4);
  compare(for_clients("survey"), 3, 3);
  compare(for_clients("sellout"), std::nullopt, 2);
}

TEST_CASE("clients: other schedules interleave them freely, and keep each one's order") {
  const sim::Executable& subject = subject_for(for_clients("survey"));
  const sim::Script script = script_of_clients(subject.protocol, {{0, 1}, {0, 2}, {1, 4}, {2, 8}});
  std::set<std::vector<std::uint32_t>> orders;
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    const sim::RunResult result =
        sim::run(subject, script, in_ideal_world(sim::Schedule::Kind::random, seed));
    CHECK(result.outputs[0] == Value{{2 + 4 + 8}});
    std::vector<std::uint32_t> order;
    for (const auto& batch : batches_of(result)) {
      for (const sim::Submission& submission : batch) order.push_back(submission.sender);
    }
    orders.insert(order);
  }
  CHECK(orders.size() == 4 * 3);
}

TEST_CASE("clients: a cheater achieves the same in both worlds") {
  const sim::Executable& subject = subject_for(for_clients("survey"));
  const sim::Script script = script_of_clients(subject.protocol, {{0, 9}, {1, 3}, {2, 12}});
  for (const sim::ClientStrategy strategy :
       {sim::ClientStrategy::bad_box, sim::ClientStrategy::out_of_range, sim::ClientStrategy::copy,
        sim::ClientStrategy::flood}) {
    sim::RunOptions options = in_ideal_world();
    options.corrupt_clients = {0.3, strategy};
    const sim::RunResult ideal = sim::run(subject, script, options);
    options.world = sim::World::sim;
    const sim::RunResult real = sim::run(subject, script, options);
    INFO(flags_for(options));
    CHECK(ideal.outputs == real.outputs);
    CHECK((ideal.clients.verdicts == real.clients.verdicts));
    CHECK(ideal.clients.counted == real.clients.counted);
    CHECK(ideal.clients.ignored == real.clients.ignored);
  }
}

TEST_CASE("clients: the search finds every outcome, which replies and publications tell apart") {
  const sim::Executable& sellout = subject_for(for_clients("sellout"));
  const sim::Exploration seats =
      sim::explore(sellout, script_of_clients(sellout.protocol, {{0, 5}, {1, 5}, {2, 5}}), {});
  CHECK(seats.complete);
  CHECK_FALSE(seats.hang.has_value());
  // The agents output the same in all of them.
  CHECK(seats.outcomes.size() == 3 * 2);
  CHECK(sim::explore(sellout, script_of_clients(sellout.protocol, {{0, 5}}), {}).hang.has_value());

  const sim::Executable& survey = subject_for(for_clients("survey"));
  const auto outcomes = [&](std::optional<std::uint32_t> after_clients) {
    const sim::Script script = script_of_clients(survey.protocol, {{0, 1}, {1, 8}}, after_clients);
    return sim::explore(survey, script, {}).outcomes.size();
  };
  CHECK(outcomes(std::nullopt) == 1);
  CHECK(outcomes(1) == 3);
}

TEST_CASE("clients: the real agents have exactly the trusted mediator's outcomes") {
  for (const Case& wanted : {for_clients("survey"), for_clients("sellout"), for_clients("ticker"),
                             for_clients("sellout", {{"SECRETLY", "1"}})}) {
    INFO(wanted.command());
    const sim::Executable& subject = subject_for(wanted);
    sim::BisimOptions options;
    options.runs = number_from_environment("MEDC_BISIM_RUNS", 4);
    options.frequency_runs = 0;
    const sim::Script script = wanted.program == "ticker"
                                   ? script_of_clients(subject.protocol, {{0, 2}})
                                   : script_of_clients(subject.protocol, {{0, 2}, {1, 9}}, 1);
    const sim::BisimResult result = sim::bisim(subject, script, options);
    for (const sim::BisimFailure& failure : result.failures) FAIL_CHECK(failure.reason);
    CHECK(result.complete);
    CHECK(result.ideal > 1);
  }
}

TEST_CASE("clients: the backward check notices what the trusted mediator could not have done") {
  const sim::Executable& subject = subject_for(for_clients("survey"));
  const sim::Script script = script_of_clients(subject.protocol, {{0, 9}, {0, 3}, {1, 12}});
  const sim::RunResult good = sim::run(subject, script, {});
  REQUIRE_FALSE(sim::check_backward(subject, script, {}, good).has_value());
  const auto notices = [&](const std::function<void(sim::RunResult&, sim::Turn&)>& spoil) {
    sim::RunResult bad = good;
    spoil(bad, *std::ranges::find(bad.trace, sim::the_mediator, &sim::Turn::agent));
    return sim::check_backward(subject, script, {}, bad).has_value();
  };
  CHECK(notices([](auto&, auto& turn) { turn.submissions[0].message->fields[0] = {8}; }));
  CHECK(notices([](auto&, auto& turn) { std::swap(turn.submissions[0], turn.submissions[1]); }));
  CHECK(notices([](auto&, auto& turn) { turn.submissions.push_back(turn.submissions[2]); }));
  CHECK(notices([](auto&, auto& turn) { turn.submissions[2].verdict = rt::Status::ignored; }));
  CHECK(notices([](auto&, auto& turn) { turn.replies[0].recipient = 1; }));
  CHECK(notices([](auto& run, auto&) { run.clients.replies[1].pop_back(); }));
  CHECK(notices([](auto& run, auto&) { run.clients.published[0].fields[0] = {0}; }));
  CHECK(notices([](auto& run, auto&) { run.clients.verdicts[0].reset(); }));
}

}  // namespace medc::test
