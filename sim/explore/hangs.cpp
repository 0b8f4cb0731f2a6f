// Finds the nearest state in which a run is stuck, and a run that shows it to the user.

#include <algorithm>

#include "sim/explore/analysis.hpp"
#include "sim/ideal/scheduler.hpp"

namespace medc::sim {
namespace {

class HangFinder {
 public:
  explicit HangFinder(const StateGraph& graph) : graph_(graph), into_(graph.states().size()) {
    for (StateId from = 0; from < into_.size(); ++from) {
      for (const Edge& edge : graph.states()[from].edges) {
        into_[edge.to].emplace_back(from, edge.hears);
      }
    }
  }

  /// The nearest state from which the mediator cannot halt unless it hears one of `silent`.
  std::optional<StateId> nearest(const std::vector<bool>& silent) const {
    const std::vector<State>& states = graph_.states();
    std::vector<bool> may_halt(states.size());
    std::vector<StateId> pending;
    for (StateId state = 0; state < states.size(); ++state) {
      may_halt[state] =
          states[state].mediator_halted || states[state].failed || !states[state].explored;
      if (may_halt[state]) pending.push_back(state);
    }
    while (!pending.empty()) {
      const StateId to = pending.back();
      pending.pop_back();
      for (const auto& [from, hears] : into_[to]) {
        if (may_halt[from] || (hears != Edge::nobody && silent[hears])) continue;
        may_halt[from] = true;
        pending.push_back(from);
      }
    }
    std::optional<StateId> best;
    for (StateId state = 0; state < states.size(); ++state) {
      if (!may_halt[state] && (!best || graph_.distance(state) < graph_.distance(*best))) {
        best = state;
      }
    }
    return best;
  }

 private:
  const StateGraph& graph_;
  std::vector<std::vector<std::pair<StateId, std::uint8_t>>> into_;
};

/// Removes the agent's turns after the last one from which the mediator read something.
void drop_unheard_turns(Trace& run, AgentId agent) {
  std::uint32_t last_heard = 0;
  for (const Turn& turn : run) {
    for (const Envelope& envelope : turn.read) {
      if (!turn.agent && envelope.agent == agent)
        last_heard = std::max(last_heard, envelope.number);
    }
  }
  std::uint32_t sent = 0;
  Trace kept;
  for (Turn& turn : run) {
    if (turn.agent == agent && sent >= last_heard) continue;
    if (turn.agent == agent) sent += turn.sent.size();
    kept.push_back(std::move(turn));
  }
  run = std::move(kept);
}

Hang run_to_hang(const StateGraph& graph, StateId stuck, const std::vector<bool>& silent) {
  constexpr std::size_t most_turns = 1000;
  Hang hang;
  IdealWorld world = graph.walk_to(stuck, hang.run);
  Dice dice(0, Stream::agents);
  const Coins coins = [&](const Scalar& bound) { return dice.below(bound); };
  if (!hang.run.empty() && world.in_turn(hang.run.back().agent)) {
    world.end(hang.run.back().agent, coins, hang.run.back());
  }
  IdealScheduler scheduler(Schedule{}, 0, 1);
  for (AgentId agent = 0; agent < world.size(); ++agent) {
    if (!silent[agent]) continue;
    hang.silent.push_back(agent);
    scheduler.silence(agent);
    world.upstream(agent).clear();
    drop_unheard_turns(hang.run, agent);
  }
  for (std::size_t turns = 0; turns < most_turns; ++turns) {
    const std::optional<Plan> plan = scheduler.next(world);
    if (!plan) break;
    hang.run.push_back(world.take_turn(*plan, coins));
  }
  for (AgentId agent = 0; agent < world.size(); ++agent) {
    if (!silent[agent] && world.dropped_sends(agent) > 0) hang.overspent.push_back(agent);
  }
  return hang;
}

}  // namespace

HangSearch find_hang(const StateGraph& graph, const Thresholds& thresholds,
                     std::uint64_t most_sets) {
  const HangFinder finder(graph);
  HangSearch search;
  const std::size_t most_faulty = std::max<std::size_t>(thresholds.live, graph.malice().size());
  const auto faulty = [&](const std::vector<bool>& silent) {
    AgentSet agents = agents_of(graph.malice());
    for (AgentId agent = 0; agent < thresholds.n; ++agent)
      agents[agent] = agents[agent] || silent[agent];
    return agents.count();
  };
  std::uint64_t tried = 0;
  for (std::uint32_t size = 0; size <= most_faulty && search.tried_all_sets; ++size) {
    std::vector<bool> silent(thresholds.n);
    std::fill_n(silent.begin(), size, true);
    std::optional<StateId> best;
    std::vector<bool> best_silent;
    do {
      search.tried_all_sets = ++tried <= most_sets;
      if (faulty(silent) > most_faulty) continue;
      const std::optional<StateId> stuck = finder.nearest(silent);
      if (stuck && (!best || graph.distance(*stuck) < graph.distance(*best))) {
        best = stuck;
        best_silent = silent;
      }
    } while (search.tried_all_sets && std::prev_permutation(silent.begin(), silent.end()));
    if (best) return {run_to_hang(graph, *best, best_silent), true};
  }
  return search;
}

}  // namespace medc::sim
