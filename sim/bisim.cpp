#include "sim/bisim.hpp"

#include <fmt/format.h>

#include <map>
#include <set>

#include "sim/check/backward.hpp"
#include "sim/check/forward.hpp"
#include "sim/check/frequencies.hpp"

namespace medc::sim {
namespace {

class Bisimulation {
 public:
  Bisimulation(const Subject& subject, const Script& script, const BisimOptions& options)
      : subject_(subject), script_(script), options_(options) {}

  BisimResult check() && {
    if (options_.forward) check_forward();
    for (std::uint64_t index = 0; index < options_.runs; ++index) {
      const RunOptions hostile = hostile_options(subject_.protocol, options_.seed + index);
      Complaint complaint =
          check_backward(subject_, script_, hostile, run(subject_, script_, hostile));
      if (complaint) complaint = fmt::format("{} ({})", *complaint, flags_for(hostile));
      count(Direction::backward, hostile.seed, complaint);
      report(Direction::backward, index + 1, options_.runs);
    }
    return std::move(result_);
  }

 private:
  using Histogram = std::map<Outputs, std::uint64_t>;

  void check_forward() {
    ExploreOptions search = options_.explore;
    search.find_hangs = false;
    const Exploration exploration = explore(subject_, script_, search);
    const std::vector<Outcome>& outcomes = exploration.outcomes;
    const std::size_t tried = std::min(outcomes.size(), options_.outcome_budget);
    const std::uint64_t schedules = (options_.runs + 3) / 4;
    for (std::size_t index = 0; index < tried; ++index) {
      realise(outcomes[index]);
      report(Direction::forward, index + 1, tried + schedules);
    }
    if (!by_chance_.empty()) compare_frequencies({by_chance_.front()->witness, {}, 0});
    wait_for_coins(exploration.complete ? options_.coin_runs : options_.coin_runs / 10);
    // The search takes the shortest runs, which seldom have a long batch.
    for (std::uint64_t index = 0; index < schedules; ++index) {
      const std::uint64_t seed = options_.seed + index;
      travel({{}, {Schedule::Kind::random}, seed}, seed, seed);
      report(Direction::forward, tried + index + 1, tried + schedules);
    }
    result_.ideal = outcomes.size();
    for (const Outcome& outcome : outcomes) result_.realised += reached_.erase(outcome.outputs);
    if (exploration.complete && !reached_.empty()) {
      count(Direction::forward, options_.seed,
            "the agents reached an outcome that the search missed");
    }
    result_.complete = exploration.complete && result_.realised == result_.ideal;
  }

  /// A failure is blamed on `replay_seed`.
  Journey travel(const Itinerary& itinerary, std::uint64_t seed, std::uint64_t replay_seed) {
    Journey journey = travel_without_mediator(subject_, script_, itinerary, seed);
    count(Direction::forward, replay_seed, journey.complaint);
    if (journey.finished) reached_.insert(journey.outputs);
    return journey;
  }
  Journey travel(const Itinerary& itinerary) {
    return travel(itinerary, options_.seed + journeys_++, options_.seed);
  }

  void realise(const Outcome& outcome) {
    const Journey journey = travel({outcome.witness, {}, 0});
    // An outcome that needs a longer turn stays unrealised, and the check incomplete.
    if (journey.complaint || journey.cut) return;
    if (journey.tossed) {
      by_chance_.push_back(&outcome);
    } else if (journey.outputs != outcome.outputs) {
      count(Direction::forward, options_.seed, "a schedule led to another outcome");
    }
  }

  /// Takes the missing outcomes' schedules in turn, so that an unlikely one cannot use up the runs.
  void wait_for_coins(std::uint64_t runs) {
    const std::size_t wanted = by_chance_.size();
    for (std::uint64_t spent = 0; spent < runs; ++spent) {
      std::erase_if(by_chance_,
                    [this](const Outcome* outcome) { return reached_.contains(outcome->outputs); });
      if (by_chance_.empty()) return;
      report(Direction::forward, wanted - by_chance_.size(), wanted);
      if (travel({by_chance_[spent % by_chance_.size()]->witness, {}, 0}).complaint) return;
    }
  }

  void compare_frequencies(const Itinerary& itinerary) {
    const std::uint64_t real_runs = std::min(options_.coin_runs / 20, 2 * options_.runs);
    const std::uint64_t ideal_runs = 10 * real_runs;
    Histogram real;
    Histogram ideal;
    for (std::uint64_t index = 0; index < real_runs; ++index) {
      const Journey journey = travel(itinerary);
      if (journey.complaint) return;
      ++real[journey.outputs];
      ideal.try_emplace(journey.outputs);
    }
    for (std::uint64_t index = 0; index < ideal_runs; ++index) {
      ++ideal[travel_with_mediator(subject_, script_, itinerary, options_.seed + index).outputs];
    }
    for (const auto& [outputs, hits] : ideal) {
      if (!differ({real[outputs], real_runs}, {hits, ideal_runs})) continue;
      return count(
          Direction::forward, options_.seed,
          fmt::format("an outcome came in {} of {} runs, but in {} of {} with the mediator",
                      real[outputs], real_runs, hits, ideal_runs));
    }
  }

  void count(Direction direction, std::uint64_t seed, const Complaint& complaint) {
    Tally& tally = direction == Direction::forward ? result_.forward : result_.backward;
    ++tally.checked;
    if (!complaint) return;
    ++tally.failed;
    result_.failures.push_back({direction, seed, *complaint});
  }

  void report(Direction direction, std::uint64_t done, std::uint64_t total) const {
    if (options_.progress) options_.progress(direction, done, total);
  }

  const Subject& subject_;
  const Script& script_;
  const BisimOptions& options_;
  BisimResult result_;
  std::set<Outputs> reached_;
  std::uint64_t journeys_ = 0;
  std::vector<const Outcome*> by_chance_;  // Those whose schedule alone does not bring them about.
};

}  // namespace

BisimResult bisim(const Subject& subject, const Script& script, const BisimOptions& options) {
  return Bisimulation(subject, script, options).check();
}

}  // namespace medc::sim
