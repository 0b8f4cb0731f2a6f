// A schedule or strategy that has stopped doing anything would let every other test pass.

#include <doctest/doctest.h>

#include <algorithm>
#include <functional>
#include <set>

#include "runtime/sharing/stars/perfect_sharing.hpp"
#include "sim/adversary/saboteur.hpp"
#include "sim/run/run.hpp"
#include "tests/sim/support/cases.hpp"

namespace medc::test {
namespace {

using sim::Strategy;

constexpr AgentId cheater = 1;
const Case perfect_relay{"relay"};
const Case statistical_relay{"relay", {4, 1, 1}, Security::statistical};

/// What a run shows of the adversary's work.
struct Marks final : sim::Watcher {
  Marks(const Case& wanted, sim::RunOptions options) {
    options.watcher = this;
    result = sim::run(subject_for(wanted), example_script(wanted), options);
  }

  void sent(AgentId from, AgentId to, ByteView message) override {
    const std::string_view text(reinterpret_cast<const char*>(message.data()), message.size());
    transcript = transcript * 31 + std::hash<std::string_view>()(text) + to;
    if (from == cheater) return;
    const rt::Header header = rt::decode_header(message).value();
    asked_for_points |= header.layer == rt::Layer::sharing &&
                        header.step == static_cast<std::uint8_t>(rt::SharingStep::need_points);
  }
  void opened(AgentId /*agent*/, rt::Purpose purpose, const rt::Path& path,
              rt::View /*values*/) override {
    if (purpose == rt::Purpose::coin) coins_under.insert(path.root());
  }

  bool cheater_heard() const {
    return std::ranges::any_of(result.trace, [](const sim::Turn& turn) {
      return !turn.agent && std::ranges::count(turn.read, cheater, &sim::Envelope::agent) != 0;
    });
  }

  std::size_t transcript = 0;
  bool asked_for_points = false;
  std::set<rt::Root> coins_under;
  sim::RunResult result;
};

sim::RunOptions adversary(sim::Schedule::Kind kind, std::optional<Strategy> strategy,
                          std::uint64_t seed = 0) {
  sim::RunOptions options;
  options.schedule.kind = kind;
  options.seed = seed;
  if (strategy) options.corrupt = {{cheater, *strategy}};
  return options;
}

/// Whether one of the first few seeds leaves the mark.
bool some_run(const Case& wanted, sim::RunOptions options,
              const std::function<bool(const Marks&)>& marked) {
  for (; options.seed < 20; ++options.seed) {
    if (marked(Marks(wanted, options))) return true;
  }
  return false;
}

}  // namespace

TEST_CASE("every strategy changes what goes over the wire, in the suites that it applies to") {
  for (Case wanted : {perfect_relay, statistical_relay}) {
    for (std::size_t index = 0; index < sim::strategy_count; ++index) {
      const auto strategy = static_cast<Strategy>(index);
      const bool needs_shuffle =
          strategy == Strategy::fixed_order || strategy == Strategy::wrong_switches;
      wanted.program = needs_shuffle ? "ledger" : "relay";
      INFO(wanted.command(), " ", std::string(name_of(strategy)));
      const auto deviates = [&](std::uint64_t seed) {
        const auto calm = sim::Schedule::Kind::calm;
        return Marks(wanted, adversary(calm, strategy, seed)).transcript !=
               Marks(wanted, adversary(calm, std::nullopt, seed)).transcript;
      };
      CHECK((deviates(0) || deviates(1) || deviates(2)) ==
            sim::applies(strategy, subject_for(wanted).protocol.settings()));
    }
  }
}

TEST_CASE("honest agents feel each strategy in the way that it aims at") {
  const auto felt = [](const Case& wanted, Strategy strategy,
                       const std::function<bool(const Marks&)>& marked) {
    INFO(std::string(name_of(strategy)));
    CHECK(some_run(wanted, adversary(sim::Schedule::Kind::rush, strategy), marked));
  };
  const auto caught_for = [](const char* kind) {
    return [kind](const Marks& marks) {
      return !marks.result.faults.empty() && marks.result.faults[0].kind == kind;
    };
  };
  for (const Strategy strategy : {Strategy::silent, Strategy::bad_dealer, Strategy::malformed,
                                  Strategy::phantom_proposer, Strategy::skip_tag}) {
    felt(perfect_relay, strategy, [](const Marks& marks) { return !marks.cheater_heard(); });
  }
  for (const Strategy strategy : {Strategy::garbage, Strategy::forge_delivery}) {
    felt(perfect_relay, strategy, caught_for("wrong-share"));
  }
  for (const Strategy strategy : {Strategy::phantom_proposer, Strategy::skip_tag}) {
    felt(perfect_relay, strategy, caught_for("bad-proposal"));
  }
  for (const Strategy strategy : {Strategy::mangle, Strategy::replay}) {
    felt(perfect_relay, strategy, caught_for("malformed-message"));
  }
  for (const Strategy strategy : {Strategy::withhold, Strategy::partial_dealer}) {
    felt(perfect_relay, strategy, [](const Marks& marks) { return marks.asked_for_points; });
  }
  felt(perfect_relay, Strategy::malformed, caught_for("invalid-message"));
  felt(statistical_relay, Strategy::wrong_triples, caught_for("wrong-triples"));
  felt({"ledger"}, Strategy::wrong_switches, caught_for("wrong-switches"));
}

TEST_CASE("no two schedules deliver alike, and the relaxed ones can stall a run") {
  std::set<std::size_t> transcripts;
  for (std::size_t index = 0; index < sim::schedule_kinds; ++index) {
    const sim::RunOptions options =
        adversary(static_cast<sim::Schedule::Kind>(index), std::nullopt);
    CAPTURE(name_of(options.schedule));
    if (options.schedule.relaxed()) {
      CHECK(some_run(perfect_relay, options, [](const Marks& marks) {
        return marks.result.ending == sim::Ending::stalled;
      }));
    } else {
      CHECK(transcripts.insert(Marks(perfect_relay, options).transcript).second);
    }
  }
}

TEST_CASE("split-coin drives agreements to their coins, pooled and dealt, and they still end") {
  constexpr int runs = 20;
  for (const Case& wanted :
       {Case{"early_stop"}, Case{"early_stop", {4, 1, 1}, Security::statistical}}) {
    CAPTURE(wanted.command());
    int pooled = 0, dealt = 0;
    for (int seed = 0; seed < runs; ++seed) {
      const Marks marks(wanted,
                        adversary(sim::Schedule::Kind::split_coin, Strategy::split_votes, seed));
      CHECK(marks.result.ending == sim::Ending::finished);
      pooled += marks.coins_under.contains(rt::Root::turn) ? 1 : 0;
      dealt += marks.coins_under.contains(rt::Root::random) ? 1 : 0;
    }
    CHECK(pooled > 0);
    CHECK(dealt >= runs / 2);
  }
}

}  // namespace medc::test
