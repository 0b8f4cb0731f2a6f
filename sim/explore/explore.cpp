#include "sim/explore/explore.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "sim/explore/calm.hpp"
#include "sim/ideal/scheduler.hpp"

namespace medc::sim {
namespace {

/// Runs the world to its end. The first seed gives the `calm` schedule.
Trace sample_run(IdealWorld& world, const Malice& malice, std::uint64_t seed) {
  world.carry_out(random_plot(malice, world.protocol().settings(), seed));
  IdealScheduler scheduler({seed == 0 ? Schedule::Kind::calm : Schedule::Kind::random}, seed,
                           RunOptions().idle_budget);
  Dice dice(seed, Stream::agents);
  const Coins coins = [&](const Scalar& bound) { return dice.below(bound); };
  Trace run;
  while (const std::optional<Plan> plan = scheduler.next(world)) {
    run.push_back(world.take_turn(*plan, coins));
  }
  return run;
}

std::optional<FailedRun> shortest_failure(const StateGraph& graph) {
  std::optional<StateId> nearest;
  for (StateId state = 0; state < graph.states().size(); ++state) {
    if (!graph.states()[state].failed) continue;
    if (!nearest || graph.distance(state) < graph.distance(*nearest)) nearest = state;
  }
  if (!nearest) return std::nullopt;
  Trace run;
  const IdealWorld world = graph.walk_to(*nearest, run);
  return FailedRun{*world.failure(), std::move(run)};
}

/// A search that was cut short has seen only one corner of the graph, so this adds the outcomes of
/// some random runs.
void add_sampled_outcomes(const IdealWorld& start, const Malice& malice, Exploration& exploration) {
  constexpr std::uint64_t most_runs = 200;
  std::set<Results> known;
  for (const Outcome& outcome : exploration.outcomes) known.insert(outcome);
  for (std::uint64_t seed = 0; seed < std::min(most_runs, exploration.states); ++seed) {
    IdealWorld world = start;
    Trace run = sample_run(world, malice, seed);
    if (world.finished() && known.insert(world.results()).second) {
      exploration.outcomes.push_back({world.results(), std::nullopt, std::move(run)});
    } else if (world.failure() != nullptr && !exploration.failed) {
      exploration.failed = {*world.failure(), std::move(run)};
    }
  }
}

/// Whether a malicious agent could leave wider gaps among its tags than the search tries.
bool has_untried_tags(const Settings& settings, const Malice& malice) {
  return !settings.fifo && settings.messages_per_agent > tag_choices(settings) &&
         std::ranges::any_of(malice, [](const auto& entry) { return !entry.second.empty(); });
}

bool tosses_coins(const StateGraph& graph, const IdealWorld& start) {
  if (graph.chances().size() > 1) return true;
  const auto draws = [](const Turn& turn) { return !turn.draws.empty(); };
  return !graph.shortfall().empty() && std::ranges::any_of(calm_run(start, {}), draws);
}

/// Gives each outcome its probability, and adds those of `calm` that the search did not get to.
Odds add_probabilities(const StateGraph& graph, const IdealWorld& start,
                       const ExploreOptions& options, std::vector<Outcome>& outcomes) {
  if (!tosses_coins(graph, start)) return Odds::no_coins;
  // A malicious agent can wake a mediator that never stops, so no state is then the end for sure.
  const bool solvable =
      graph.shortfall().empty() && (start.protocol().stops || graph.malice().empty());
  if (const auto chances = solvable ? chances_of_finals(graph) : std::nullopt) {
    for (Outcome& outcome : outcomes) {
      outcome.probability = chances->at(graph.finals().at(outcome));
    }
    return Odds::any_schedule;
  }
  constexpr std::uint64_t steps_per_state = 4;
  const std::uint64_t states = std::min<std::uint64_t>(options.state_budget, 1 << 30);
  auto calm =
      chances_under_calm(start, graph.most_branches(), steps_per_state * states / graph.weight());
  if (!calm) return Odds::unknown;
  for (Outcome& outcome : outcomes) {
    const auto reached = calm->extract(outcome);
    outcome.probability = reached ? reached.mapped().chance : Chance();
  }
  for (const auto& [results, reached] : *calm) {
    outcomes.push_back({results, reached.chance, calm_run(start, reached.draws)});
  }
  return Odds::calm;
}

}  // namespace

Exploration explore(const Executable& executable, const Script& script,
                    const ExploreOptions& options) {
  const Settings& settings = executable.protocol.settings();
  const IdealWorld start(executable, script, agents_of(options.malice), options.debugger);
  const StateGraph graph(start, options);
  Exploration exploration;
  exploration.states = graph.states().size();
  exploration.shortfall = graph.shortfall();
  exploration.failed = shortest_failure(graph);

  for (const auto& [results, state] : graph.finals()) {
    exploration.outcomes.push_back({results, std::nullopt, {}});
    graph.walk_to(state, exploration.outcomes.back().witness);
  }
  if (!graph.shortfall().empty()) add_sampled_outcomes(start, options.malice, exploration);
  exploration.odds = add_probabilities(graph, start, options, exploration.outcomes);
  if (exploration.shortfall.empty() && has_untried_tags(settings, options.malice)) {
    exploration.shortfall =
        fmt::format("a malicious agent chose only among its next {} tags", tag_choices(settings));
  }

  if (options.find_hangs && executable.protocol.stops) {
    HangSearch search = find_hang(graph, settings, options.silence_budget);
    exploration.hang = std::move(search.hang);
    if (!search.tried_all_sets && exploration.shortfall.empty()) {
      exploration.shortfall =
          fmt::format("only {} sets of silent agents were tried", options.silence_budget);
    }
  }
  exploration.complete = exploration.shortfall.empty();
  return exploration;
}

}  // namespace medc::sim
