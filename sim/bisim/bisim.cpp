#include "sim/bisim/bisim.hpp"

#include <fmt/format.h>

#include <set>

#include "runtime/evaluator/demand.hpp"
#include "sim/bisim/backward.hpp"
#include "sim/bisim/forward.hpp"
#include "sim/bisim/frequencies.hpp"
#include "sim/run/run.hpp"

namespace medc::sim {
namespace {

class Bisimulation {
 public:
  Bisimulation(const Executable& executable, const Script& script, const BisimOptions& options)
      : executable_(executable), script_(script), options_(options) {}

  BisimResult check() && {
    if (options_.forward) check_forward();
    for (std::uint64_t index = 0; index < options_.runs; ++index) {
      const RunOptions hostile = hostile_options(executable_.protocol, options_.seed + index);
      Violation violation =
          check_backward(executable_, script_, hostile, run(executable_, script_, hostile));
      if (violation) violation = fmt::format("{} ({})", *violation, flags_for(hostile));
      count(Direction::backward, hostile.seed, violation);
      report(Direction::backward, index + 1, options_.runs);
    }
    return std::move(result_);
  }

 private:
  void check_forward() {
    ExploreOptions search = options_.explore;
    search.find_hangs = false;
    const Exploration exploration = explore(executable_, script_, search);
    const std::vector<Outcome>& outcomes = exploration.outcomes;
    const std::size_t tried = std::min(outcomes.size(), options_.outcome_budget);
    const std::uint64_t schedules = (options_.runs + 3) / 4;
    for (std::size_t index = 0; index < tried; ++index) {
      realise(outcomes[index]);
      report(Direction::forward, index + 1, tried + schedules);
    }
    compare_frequencies(outcomes);
    wait_for_coins(exploration.complete ? options_.coin_runs : options_.coin_runs / 10);
    // The search finds the shortest runs, which seldom have a long batch, so add random schedules.
    for (std::uint64_t index = 0; index < schedules; ++index) {
      const std::uint64_t seed = options_.seed + index;
      const Plot plot = random_plot(search.malice, executable_.protocol.settings(), seed);
      run_forward({{}, {Schedule::Kind::random}, seed, plot}, seed, seed);
      report(Direction::forward, tried + index + 1, tried + schedules);
    }
    result_.ideal = outcomes.size();
    for (const Outcome& outcome : outcomes) result_.realised += reached_.erase(outcome);
    result_.frequencies.coins = frequencies_.coins();
    result_.frequencies.undecided = frequencies_.undecided_coins();
    // Where nobody halts, a run may be left before its idle turns have done all that they will.
    const bool runs_end = executable_.protocol.stops || !idles();
    if (exploration.complete && runs_end && !reached_.empty()) {
      count(Direction::forward, options_.seed,
            "the agents reached an outcome that the search missed");
    }
    result_.complete = exploration.complete && result_.realised == result_.ideal;
  }

  TurnSchedule schedule_for(const Outcome& outcome) const {
    return {outcome.witness, {}, 0, plot_of(options_.explore.malice, outcome.witness)};
  }

  /// Runs one forward check. A failure is reported with `replay_seed` as the seed that repeats it.
  ForwardRun run_forward(const TurnSchedule& schedule, std::uint64_t seed,
                         std::uint64_t replay_seed) {
    ForwardRun result = run_without_mediator(executable_, script_, schedule, seed);
    count(Direction::forward, replay_seed, result.violation);
    if (result.finished) reached_.insert(result);
    return result;
  }
  /// Each of these runs has a seed of its own, so its coins count in the test of frequencies.
  ForwardRun run_forward(const TurnSchedule& schedule) {
    ForwardRun result = run_forward(schedule, options_.seed + forward_runs_++, options_.seed);
    if (result.violation || result_.frequencies.biased) return result;
    if (!result.tosses.empty()) ++result_.frequencies.runs;
    if (const Violation bias = frequencies_.add(schedule, result)) {
      result_.frequencies.biased = true;
      count(Direction::forward, options_.seed, bias);
    }
    return result;
  }

  void realise(const Outcome& outcome) {
    const ForwardRun result = run_forward(schedule_for(outcome));
    // An outcome that needs a longer turn stays unrealised, and the check incomplete.
    if (result.violation || result.cut) return;
    if (!result.tosses.empty()) {
      by_chance_.push_back(&outcome);
    } else if (static_cast<const Results&>(result) != outcome) {
      count(Direction::forward, options_.seed, "a schedule led to another outcome");
    }
  }

  /// Runs the schedules of the missing outcomes again until their coins fall right. It takes them
  /// in rotation, so that one unlikely outcome cannot use up the runs.
  void wait_for_coins(std::uint64_t runs) {
    const std::size_t wanted = by_chance_.size();
    for (std::uint64_t spent = 0; spent < runs; ++spent) {
      std::erase_if(by_chance_,
                    [this](const Outcome* outcome) { return reached_.contains(*outcome); });
      if (by_chance_.empty() || result_.frequencies.biased) return;
      report(Direction::forward, wanted - by_chance_.size(), wanted);
      if (run_forward(schedule_for(*by_chance_[spent % by_chance_.size()])).violation) return;
    }
  }

  bool idles() const {
    return !executable_.protocol.responsive() || executable_.protocol.agent_idles;
  }

  /// Repeats schedules for as long as the test of frequencies asks for them.
  void compare_frequencies(const std::vector<Outcome>& outcomes) {
    // The forward check follows `calm` exactly unless it limits idle turns, or cuts a long one.
    const Protocol& protocol = executable_.protocol;
    const bool is_exact =
        !idles() && protocol.settings().messages_per_agent <= rt::input_window(protocol);
    if (is_exact && options_.explore.malice.empty()) frequencies_.expect(outcomes);
    for (std::uint64_t spent = 0; spent < options_.frequency_runs; ++spent) {
      const std::optional<TurnSchedule> schedule = frequencies_.next_schedule();
      if (!schedule || result_.frequencies.biased || run_forward(*schedule).violation) return;
      report(Direction::forward, spent + 1, options_.frequency_runs);
    }
  }

  void count(Direction direction, std::uint64_t seed, const Violation& violation) {
    Tally& tally = direction == Direction::forward ? result_.forward : result_.backward;
    ++tally.checked;
    if (!violation) return;
    ++tally.failed;
    result_.failures.push_back({direction, seed, *violation});
  }

  void report(Direction direction, std::uint64_t done, std::uint64_t total) const {
    if (options_.progress) options_.progress(direction, done, total);
  }

  const Executable& executable_;
  const Script& script_;
  const BisimOptions& options_;
  BisimResult result_;
  std::set<Results> reached_;
  FrequencyTest frequencies_;
  std::uint64_t forward_runs_ = 0;
  /// The outcomes that depend on coins as well as on their schedule.
  std::vector<const Outcome*> by_chance_;
};

}  // namespace

BisimResult bisim(const Executable& executable, const Script& script, const BisimOptions& options) {
  return Bisimulation(executable, script, options).check();
}

}  // namespace medc::sim
