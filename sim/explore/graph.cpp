#include "sim/explore/graph.hpp"

#include <fmt/format.h>

#include <unordered_map>
#include <utility>

namespace medc::sim {
namespace {

/// Numbers the states. Each actor's part is stored once, and a state is the list of its parts.
class StateIndex {
 public:
  /// The world's number, and whether it is new.
  std::pair<StateId, bool> find(const IdealWorld& world) {
    whole_.clear();
    add_part(world, the_mediator);
    for (AgentId agent = 0; agent < world.size(); ++agent) add_part(world, agent);
    const auto [entry, fresh] = wholes_.try_emplace(whole_, static_cast<StateId>(wholes_.size()));
    return {entry->second, fresh};
  }

 private:
  void add_part(const IdealWorld& world, Actor actor) {
    world.describe(actor, part_);
    const std::uint32_t number =
        parts_.try_emplace(part_, static_cast<std::uint32_t>(parts_.size())).first->second;
    whole_.append(reinterpret_cast<const char*>(&number), sizeof number);
  }

  std::unordered_map<std::string, std::uint32_t> parts_;
  std::unordered_map<std::string, StateId> wholes_;
  std::string part_;
  std::string whole_;
};

/// What one state counts for in the budgets. A step changes the mediator or one agent, so a new
/// state stores about as much as the larger of the two.
std::uint64_t weight_of(const IdealWorld& world) {
  constexpr std::size_t unit = 256;
  std::string mediator;
  std::string agent;
  world.describe(the_mediator, mediator);
  world.describe(AgentId{0}, agent);
  // A state has a step for each client, and each step copies the world.
  const std::uint64_t clients = world.clients().roll().senders();
  return (1 + std::max(mediator.size(), agent.size()) / unit) * (1 + clients / 16);
}

}  // namespace

StateGraph::StateGraph(const IdealWorld& start, const ExploreOptions& options)
    : start_(start),
      malice_(options.malice),
      weight_(weight_of(start)),
      most_branches_(std::max<std::uint64_t>(1, options.coin_budget / (1 + weight_ / 16))) {
  search(options);
  find_routes();
  if (!rests_.empty()) find_quiet_states();
}

void StateGraph::search(const ExploreOptions& options) {
  constexpr std::uint64_t steps_per_state = 8;
  constexpr std::uint64_t steps_per_report = 1 << 14;
  const std::uint64_t most_states =
      std::min<std::uint64_t>(options.state_budget / weight_, 1 << 30);
  std::uint64_t steps = 0;

  StateIndex index;
  index.find(start_);
  states_.emplace_back();
  std::vector<std::pair<StateId, IdealWorld>> pending{{0, start_}};
  while (!pending.empty()) {
    // A pending world is held whole, so the budget allows far fewer of those than of states. Each
    // client adds one at once.
    if (states_.size() + start_.clients().roll().senders() > most_states ||
        steps > steps_per_state * most_states ||
        pending.size() * start_.size() > std::max<std::uint64_t>(most_states, 1 << 10) / 2) {
      shortfall_ = fmt::format("the budget of {} states ran out", options.state_budget);
      return;
    }
    const StateId from = pending.back().first;
    const IdealWorld world = std::move(pending.back().second);
    pending.pop_back();
    std::vector<Move> moves = moves_from(world, malice_, most_branches_);
    State state{{}, world.halted(the_mediator), world.failure() != nullptr, true};
    if (moves.empty() && state.mediator_halted && !state.failed) {
      state.ends_as = finals_.emplace(world.results(), from).first->second;
    }
    if (!world.protocol().stops && world.finished()) rests_[world.results()].push_back(from);
    for (std::uint32_t number = 0; number < moves.size(); ++number) {
      Move& move = moves[number];
      if (move.sampled) {
        state.explored = false;
        shortfall_ = fmt::format("a handler's coins can fall in more than {} ways", most_branches_);
      }
      for (Branch& branch : move.branches) {
        const auto [to, fresh] = index.find(branch.world);
        state.edges.push_back({to, number, number_of(branch.chance),
                               static_cast<std::uint8_t>(move.hears.value_or(Edge::nobody))});
        if (fresh) {
          states_.emplace_back();
          pending.emplace_back(to, std::move(branch.world));
        }
        if (++steps % steps_per_report == 0 && options.progress) {
          options.progress({states_.size(), finals_.size()});
        }
      }
    }
    states_[from] = std::move(state);
  }
}

std::uint32_t StateGraph::number_of(const Chance& chance) {
  if (chance == chances_[0]) return 0;
  const auto [entry, fresh] = chance_numbers_.try_emplace(chance, chances_.size());
  if (fresh) chances_.push_back(chance);
  return entry->second;
}

void StateGraph::find_quiet_states() {
  std::vector<const Results*> quiet(states_.size());
  std::vector<std::vector<StateId>> into(states_.size());
  for (const auto& [results, states] : rests_) {
    for (const StateId state : states) quiet[state] = states_[state].explored ? &results : nullptr;
  }
  // Idle turns may wake a run that is at rest, after any number of them.
  std::vector<StateId> woken;
  for (StateId from = 0; from < states_.size(); ++from) {
    if (quiet[from] == nullptr) continue;
    for (const Edge& edge : states_[from].edges) {
      if (edge.hears != Edge::nobody) continue;  // A malicious agent need not speak.
      into[edge.to].push_back(from);
      if (quiet[edge.to] != quiet[from]) woken.push_back(from);
    }
  }
  while (!woken.empty()) {
    const StateId state = woken.back();
    woken.pop_back();
    if (std::exchange(quiet[state], nullptr) == nullptr) continue;
    woken.insert(woken.end(), into[state].begin(), into[state].end());
  }
  for (StateId state = 0; state < states_.size(); ++state) {
    if (quiet[state] == nullptr) continue;
    states_[state].ends_as = finals_.emplace(*quiet[state], state).first->second;
  }
}

void StateGraph::find_routes() {
  routes_.resize(states_.size());
  routes_[0].distance = 0;
  std::vector<StateId> queue{0};
  for (std::size_t next = 0; next < queue.size(); ++next) {
    const StateId from = queue[next];
    for (std::uint32_t edge = 0; edge < states_[from].edges.size(); ++edge) {
      const StateId to = states_[from].edges[edge].to;
      if (routes_[to].distance != UINT32_MAX) continue;
      routes_[to] = {from, edge, routes_[from].distance + 1};
      queue.push_back(to);
    }
  }
}

IdealWorld StateGraph::walk_to(StateId state, Trace& trace) const {
  std::vector<std::uint32_t> route;
  for (; state != 0; state = routes_[state].from) route.push_back(routes_[state].edge);
  IdealWorld world = start_;
  for (auto edge = route.rbegin(); edge != route.rend(); ++edge) {
    std::size_t skip = *edge;
    for (Move& move : moves_from(world, malice_, most_branches_)) {
      if (skip < move.branches.size()) {
        Branch& branch = move.branches[skip];
        extend(trace, world.in_turn(move.actor), move.actor, branch.record);
        world = std::move(branch.world);
        break;
      }
      skip -= move.branches.size();
    }
  }
  return world;
}

}  // namespace medc::sim
