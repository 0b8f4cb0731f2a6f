// One seed picks the program, its size, the suite, the inputs, the schedule and the strategies.
// Some runs have a host's channels and limits, scaled down so that a queue can fill.
// Each test then checks that its runs reached what it is about.
//
// MEDC_SWARM_RUNS and MEDC_SWARM_SEED choose how many seeds each test takes, and the first. What
// other seeds reach is printed, and not checked.

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <map>

#include "runtime/bounds/guarantees.hpp"
#include "runtime/evaluator/work.hpp"
#include "sim/adversary/saboteur.hpp"
#include "sim/bisim/backward.hpp"
#include "sim/run/run.hpp"
#include "tests/sim/support/cases.hpp"

namespace medc::test {
namespace {

struct Size {
  Thresholds thresholds;
  std::uint64_t weight = 1;
};

/// What the runs of one test reached.
struct Coverage {
  /// By topic, such as "suites", and then by name, such as "perfect".
  std::map<std::string, std::map<std::string, std::uint64_t>> counts;
  bool usual_seeds = true;

  /// Checks that each of the names came up under the topic.
  void expect(const std::string& topic, const std::vector<std::string>& names) const {
    if (!usual_seeds) return;
    INFO(summary());
    for (const std::string& name : names) {
      CHECK_MESSAGE((counts.contains(topic) && counts.at(topic).contains(name)), topic,
                    ": no run had ", name);
    }
  }

  std::string summary() const {
    std::string text;
    for (const auto& [topic, named] : counts) {
      std::vector<std::string> items;
      for (const auto& [name, count] : named) items.push_back(fmt::format("{} {}", count, name));
      text += fmt::format("{}: {}\n", topic, fmt::join(items, ", "));
    }
    return text;
  }
};

class Swarm {
 public:
  /// Lets a test narrow the options that the seed picked.
  using Adjust = std::function<void(sim::RunOptions&, sim::Dice&)>;

  Swarm(std::vector<Security> suites, std::vector<Size> sizes,
        std::vector<std::string> programs = {"first_message", "early_stop", "average_salary",
                                             "vickrey", "chicken", "clock_auction", "patience",
                                             "whisper", "relay", "relay", "lottery", "dawdle",
                                             "sends"})
      : suites_(std::move(suites)), sizes_(std::move(sizes)), programs_(std::move(programs)) {}

  Coverage run(std::uint64_t quick_runs, const Adjust& adjust = {}) {
    const std::uint64_t first = number_from_environment("MEDC_SWARM_SEED", 0);
    const std::uint64_t runs = number_from_environment("MEDC_SWARM_RUNS", quick_runs);
    for (std::uint64_t seed = first; seed < first + runs; ++seed) run_one(seed, adjust);
    for (const auto& entry : totals_) check_bounds(entry.second);
    coverage_.usual_seeds = first == 0 && runs == quick_runs;
    if (!coverage_.usual_seeds) fmt::print("{}", coverage_.summary());
    return coverage_;
  }

 private:
  struct Totals {
    Case setting;
    double runs = 0;
    double messages = 0;
    double elements = 0;
    double bytes = 0;
  };

  /// Neighbouring seeds share a setting, since compiling takes longer than running.
  Case pick_case(std::uint64_t seed) const {
    sim::Dice dice(seed / 5, sim::Stream::setting, 1);
    std::vector<Thresholds> weighted;
    for (const Size& size : sizes_) weighted.insert(weighted.end(), size.weight, size.thresholds);
    Case wanted{dice.pick(programs_), dice.pick(weighted), dice.pick(suites_)};
    if (wanted.security == Security::perfect) {
      wanted.security = rt::default_security(wanted.thresholds);
    }
    if (dice.one_in(4)) wanted.definitions.emplace_back("channels", "unordered");
    if (wanted.program == "sellout" && dice.one_in(2))
      wanted.definitions.emplace_back("SECRETLY", "1");
    if (wanted.program == "clock_auction") wanted.definitions.emplace_back("N", "3");
    return wanted;
  }

  void run_one(std::uint64_t seed, const Adjust& adjust) {
    const Case wanted = pick_case(seed);
    const sim::Executable& subject = subject_for(wanted);
    sim::Dice dice(seed, sim::Stream::setting, 2);
    const sim::Script script = random_script(subject.protocol, dice);
    sim::RunOptions options = sim::hostile_options(subject.protocol, seed);
    options.idle_budget = 10;
    if (dice.one_in(3)) options.host_capacity = small_capacity;
    if (adjust) adjust(options, dice);
    // More than `live` can strand an agent behind its limit, which only a host's clock then lifts.
    if (options.corrupt.size() > wanted.thresholds.live) options.host_capacity.reset();
    INFO(fmt::format("MEDC_SWARM_SEED={}: {} {}{}{}{}", seed, wanted.command(), flags_for(options),
                     options.host_capacity ? ", with a host's limits" : "",
                     options.reach_one_server ? ", reaching one server" : "",
                     options.clients_first ? ", clients first" : ""));

    const sim::RunResult result = sim::run(subject, script, options);
    CHECK(sim::check_backward(subject, script, options, result).value_or("") == "");
    if (subject.protocol.responsive())
      CHECK(result.multiplications <=
            build(wanted).costs.total.mul + spent_on_uncounted(subject.protocol, result));
    count(wanted, options, result);
    Totals& totals = totals_.try_emplace(wanted.command(), Totals{wanted}).first->second;
    ++totals.runs;
    totals.messages += static_cast<double>(result.messages);
    for (const sim::Traffic& layer : result.traffic) {
      totals.elements += static_cast<double>(layer.elements);
      totals.bytes += static_cast<double>(layer.bytes);
    }
  }

  /// The report leaves out the checks of envelopes that do not count.
  static double spent_on_uncounted(const Protocol& protocol, const sim::RunResult& result) {
    double uncounted = 0;
    for (const sim::Turn& turn : result.trace) {
      for (const sim::Submission& submission : turn.submissions) {
        if (submission.verdict != rt::Status::counted) ++uncounted;
      }
    }
    const rt::Work each = rt::WorkAnalysis(protocol).work_of(Phase::validate_submission).last_time;
    return uncounted * (each.multiplications +
                        (protocol.settings().opens_products() ? each.revealed_products : 0));
  }

  void count(const Case& wanted, const sim::RunOptions& options, const sim::RunResult& result) {
    const auto [n, t, live] = wanted.thresholds;
    ++coverage_.counts["sizes"][fmt::format("({}, {}, {})", n, t, live)];
    ++coverage_.counts["suites"][std::string(name_of(wanted.security))];
    ++coverage_.counts["schedules"][options.schedule.kind == sim::Schedule::Kind::starve
                                        ? "starve"
                                        : name_of(options.schedule)];
    for (const sim::Corruption& member : options.corrupt) {
      ++coverage_.counts["strategies"][std::string(name_of(member.strategy))];
    }
    for (const sim::Caught& fault : result.faults) ++coverage_.counts["caught"][fault.kind];
    if (options.host_capacity) {
      ++coverage_.counts["a host's limits"][result.stream_waits > 0 ? "reached" : "not reached"];
    }
    for (const auto& cheat : sim::cheating_clients(result.clients.replies.size(),
                                                   options.corrupt_clients, options.seed)) {
      if (cheat) ++coverage_.counts["cheating clients"][std::string(name_of(*cheat))];
    }
    for (const sim::Turn& turn : result.trace) {
      for (const sim::Submission& submission : turn.submissions) {
        ++coverage_.counts["verdicts"][std::string(name_of(submission.verdict))];
      }
    }
    const char* ending = result.ending == sim::Ending::quiet ? "quiet" : "finished";
    if (result.ending != sim::Ending::finished && result.ending != sim::Ending::quiet) {
      ending = options.schedule.relaxed()      ? "stalled on lost messages"
               : options.corrupt.size() > live ? "stalled with more than live corrupt"
                                               : "hung as with the mediator";
    }
    ++coverage_.counts["endings"][ending];
  }

  static void check_bounds(const Totals& totals) {
    const rt::Guarantees promised = rt::guarantees(subject_for(totals.setting).protocol);
    if (!promised.traffic) return;
    INFO(totals.setting.command());
    CHECK(totals.messages / totals.runs <= promised.traffic->messages.value);
    CHECK(totals.elements / totals.runs <= promised.traffic->elements.value);
    CHECK(totals.bytes / totals.runs <= promised.traffic->bytes.value);
  }

  std::vector<Security> suites_;
  std::vector<Size> sizes_;
  std::vector<std::string> programs_;
  std::map<std::string, Totals> totals_;
  Coverage coverage_;
};

/// Corrupts t agents, each with one of these strategies.
void fill_coalition(sim::RunOptions& options, sim::Dice& dice, const Thresholds& thresholds,
                    const std::vector<sim::Strategy>& strategies) {
  const AgentSet coalition = dice.subset(sim::all_agents(thresholds.n), thresholds.t);
  options.corrupt.clear();
  for (AgentId agent = 0; agent < thresholds.n; ++agent) {
    if (coalition[agent]) options.corrupt.push_back({agent, dice.pick(strategies)});
  }
}

void outnumber_live(const Thresholds& thresholds, Security security, std::uint64_t runs) {
  Settings settings{thresholds};
  settings.security = security;
  // Those that can split the honest agents at the very end count double.
  std::vector<sim::Strategy> strategies{sim::Strategy::withhold, sim::Strategy::crash,
                                        sim::Strategy::equivocate};
  for (std::size_t index = 0; index < sim::strategy_count; ++index) {
    const auto strategy = static_cast<sim::Strategy>(index);
    // None of these programs shuffles.
    if (strategy == sim::Strategy::fixed_order || strategy == sim::Strategy::wrong_switches)
      continue;
    if (sim::applies(strategy, settings)) strategies.push_back(strategy);
  }
  Swarm swarm({security}, {{thresholds}});
  const Coverage coverage = swarm.run(runs, [&](sim::RunOptions& options, sim::Dice& dice) {
    if (options.schedule.relaxed()) options.schedule.kind = sim::Schedule::Kind::random;
    const sim::Strategy common = dice.pick(strategies);
    fill_coalition(options, dice, thresholds, dice.one_in(3) ? strategies : std::vector{common});
  });
  coverage.expect("strategies", {"withhold", "crash", "equivocate"});
  coverage.expect("endings", {"finished", "stalled with more than live corrupt"});
}

}  // namespace

TEST_CASE("swarm: all suites") {
  const std::vector<Size> sizes{{{5, 1, 1}, 100}, {{4, 1, 1}, 30}, {{4, 1, 0}, 12}, {{3, 1, 0}, 8},
                                {{6, 1, 1}, 12},  {{2, 0, 0}, 2},  {{7, 2, 0}, 4},  {{6, 2, 1}, 3},
                                {{7, 2, 2}, 2},   {{8, 2, 1}, 10}, {{9, 2, 2}, 14}, {{11, 3, 1}, 1},
                                {{13, 3, 3}, 2}};
  const Coverage coverage =
      Swarm({Security::perfect, Security::perfect, Security::computational}, sizes).run(150);
  coverage.expect("suites", {"perfect", "statistical", "computational"});
  coverage.expect("sizes", {"(3, 1, 0)", "(4, 1, 0)", "(4, 1, 1)", "(5, 1, 1)", "(6, 2, 1)",
                            "(8, 2, 1)", "(9, 2, 2)"});
  coverage.expect("schedules", {"calm", "random", "single", "starve", "reverse", "rush",
                                "partition", "split-coin", "lossy", "cut"});
  for (std::size_t index = 0; index < sim::strategies_for(Settings()); ++index) {
    coverage.expect("strategies", {std::string(name_of(static_cast<sim::Strategy>(index)))});
  }
  coverage.expect("caught", {"bad-proposal", "invalid-message", "malformed-message", "wrong-share",
                             "wrong-triples"});
  coverage.expect("endings",
                  {"finished", "stalled on lost messages", "stalled with more than live corrupt"});
}

TEST_CASE("swarm: signatures, with and without triples") {
  Swarm swarm({Security::statistical, Security::statistical, Security::computational},
              {{{4, 1, 1}, 6}, {{3, 1, 0}, 2}, {{5, 1, 1}, 2}, {{6, 2, 1}, 1}, {{7, 2, 2}, 1}});
  const Coverage coverage = swarm.run(40);
  coverage.expect("suites", {"statistical", "computational"});
  coverage.expect("strategies",
                  {"forge-signature", "disown-signature", "starve-share", "wrong-triples"});
  coverage.expect("endings", {"finished"});
}

TEST_CASE("swarm: shuffles, sorts, joins and reveals") {
  Swarm swarm({Security::perfect, Security::computational},
              {{{5, 1, 1}, 8}, {{4, 1, 1}, 3}, {{4, 1, 0}, 1}, {{2, 0, 0}, 1}}, {"ledger"});
  const Coverage coverage = swarm.run(25, [](sim::RunOptions& options, sim::Dice& dice) {
    for (sim::Corruption& member : options.corrupt) {
      if (dice.one_in(3))
        member.strategy =
            dice.one_in(2) ? sim::Strategy::fixed_order : sim::Strategy::wrong_switches;
    }
  });
  coverage.expect("suites", {"perfect", "computational"});
  coverage.expect("strategies", {"fixed-order", "wrong-switches"});
  coverage.expect("endings", {"finished"});
}

TEST_CASE("swarm: t agents silent or sending garbage") {
  for (const Thresholds& thresholds : {Thresholds{5, 1, 1}, Thresholds{9, 2, 2}}) {
    Swarm swarm({Security::perfect}, {{thresholds}});
    const Coverage coverage = swarm.run(5, [&](sim::RunOptions& options, sim::Dice& dice) {
      options.schedule.kind = sim::Schedule::Kind::random;
      fill_coalition(options, dice, thresholds, {sim::Strategy::silent, sim::Strategy::garbage});
    });
    coverage.expect("strategies", {"silent", "garbage"});
    coverage.expect("caught", {"wrong-share"});
  }
}

TEST_CASE("swarm: bursts against a host's limits") {
  Swarm swarm({Security::perfect, Security::computational},
              {{{5, 1, 1}, 6}, {{4, 1, 1}, 2}, {{3, 0, 0}, 1}}, {"burst"});
  const Coverage coverage = swarm.run(15, [](sim::RunOptions& options, sim::Dice& dice) {
    options.host_capacity = small_capacity;
    if (options.schedule.relaxed()) options.schedule.kind = sim::Schedule::Kind::random;
    // A limit stalls a run only if every honest agent is needed.
    for (sim::Corruption& member : options.corrupt) {
      if (dice.one_in(2)) member.strategy = sim::Strategy::silent;
    }
    // An agent is surest to reach its limit when the others can go on without it.
    if (options.seed % 5 == 4) {
      options.schedule = {sim::Schedule::Kind::starve, 2};
      options.corrupt.clear();
    }
  });
  coverage.expect("suites", {"perfect", "computational"});
  coverage.expect("strategies", {"silent"});
  coverage.expect("a host's limits", {"reached"});
}

TEST_CASE("swarm: clients") {
  const std::vector<Size> sizes{{{5, 1, 1}, 40}, {{4, 1, 1}, 24}, {{4, 1, 0}, 4}, {{3, 1, 0}, 4},
                                {{2, 0, 0}, 3},  {{6, 2, 1}, 2},  {{7, 2, 2}, 2}, {{9, 2, 2}, 1}};
  Swarm swarm({Security::perfect, Security::computational, Security::computational}, sizes,
              {"survey", "survey", "survey", "sellout", "ticker"});
  const Coverage coverage = swarm.run(80, [](sim::RunOptions& options, sim::Dice& dice) {
    const std::size_t first = sim::strategies_for(Settings());
    for (sim::Corruption& member : options.corrupt) {
      if (dice.one_in(2)) continue;
      member.strategy = static_cast<sim::Strategy>(first + dice.below(sim::strategy_count - first));
    }
    options.reach_one_server = dice.one_in(4);
    options.clients_first = dice.one_in(4);
  });
  coverage.expect("suites", {"perfect", "statistical", "computational"});
  coverage.expect("strategies", {"withhold-envelopes", "wrong-seeds", "attest-falsely",
                                 "false-counts", "forge-answers"});
  coverage.expect("cheating clients",
                  {sim::client_strategy_names.begin(), sim::client_strategy_names.end() - 1});
  coverage.expect("verdicts", {"counted", "ignored", "stale", "too-many"});
  coverage.expect("endings", {"finished", "quiet", "stalled on lost messages"});
}

TEST_CASE("swarm: more malicious agents than live") {
  outnumber_live({8, 2, 1}, Security::perfect, 15);
}

TEST_CASE("swarm: more malicious agents than live, with triples") {
  outnumber_live({6, 2, 1}, Security::statistical, 15);
}

}  // namespace medc::test
