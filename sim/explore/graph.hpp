#pragma once

// The graph of the ideal world's states and the steps between them. Only its shape is kept: a state
// is rebuilt when needed by taking its path again. States are compared by their whole contents, so
// none is lost to a collision of hashes.

#include <map>

#include "sim/explore/moves.hpp"

namespace medc::sim {

struct ExploreProgress {
  std::uint64_t states = 0;
  std::size_t outcomes = 0;
};

struct ExploreOptions {
  Malice malice;
  Debugger* debugger = nullptr;
  /// The most states that the search may visit. A large one counts once for every 256 bytes.
  std::uint64_t state_budget = 2'000'000;
  /// A handler with more combinations of coins than this is sampled, and the result is incomplete.
  std::uint64_t coin_budget = 4096;
  bool find_hangs = true;
  /// The most sets of silent agents that are tried.
  std::uint64_t silence_budget = 2000;
  std::function<void(const ExploreProgress&)> progress;  ///< Called every few thousand states.
};

using StateId = std::uint32_t;

/// A step between states, which is one `Branch` of one `Move`.
struct Edge {
  static constexpr std::uint8_t nobody = UINT8_MAX;
  static_assert(most_agents <= nobody);

  StateId to = 0;
  std::uint32_t move = 0;
  std::uint32_t chance = 0;  ///< An index into `StateGraph::chances`.
  std::uint8_t hears = nobody;
};

struct State {
  std::vector<Edge> edges;  ///< In the order of the moves and their branches.
  bool mediator_halted = false;
  bool failed = false;    ///< An assertion has.
  bool explored = false;  ///< `edges` are all that there are.
  /// If the run is over here: the one of `StateGraph::finals` that has the same results.
  std::optional<StateId> ends_as = {};
};

class StateGraph {
 public:
  /// Searches depth first, so that outcomes are found early and few worlds are held at once.
  StateGraph(const IdealWorld& start, const ExploreOptions& options);

  const Malice& malice() const { return malice_; }
  /// The start is state 0.
  const std::vector<State>& states() const { return states_; }
  /// Each of the possible results, with a final state that has it. In a final state all
  /// have halted. If the mediator never stops, nothing is under way, and no idle turn changes that
  /// or an output.
  const std::map<Results, StateId>& finals() const { return finals_; }
  /// The probabilities that edges have. The first is 1.
  const std::vector<Chance>& chances() const { return chances_; }
  /// The most ways in which the coins of one step may fall.
  std::uint64_t most_branches() const { return most_branches_; }
  /// What one state counts for in the budgets.
  std::uint64_t weight() const { return weight_; }
  /// Which budget was reached, if one was.
  const std::string& shortfall() const { return shortfall_; }

  /// The number of steps on the shortest route to a state.
  std::uint32_t distance(StateId state) const { return routes_[state].distance; }
  /// Takes the shortest route to a state, and adds its turns to `trace`. If the route ends in the
  /// middle of a turn, so does the last record.
  IdealWorld walk_to(StateId state, Trace& trace) const;

 private:
  /// The last step of the shortest route to a state.
  struct Route {
    StateId from = 0;
    std::uint32_t edge = 0;
    std::uint32_t distance = UINT32_MAX;
  };

  void search(const ExploreOptions& options);
  void find_routes();
  void find_quiet_states();
  std::uint32_t number_of(const Chance& chance);

  IdealWorld start_;
  Malice malice_;
  std::uint64_t weight_;
  std::uint64_t most_branches_;
  std::vector<State> states_;
  std::vector<Route> routes_;
  std::map<Results, StateId> finals_;
  /// Where a mediator that never stops is at rest, by the results.
  std::map<Results, std::vector<StateId>> rests_;
  std::vector<Chance> chances_{Chance::certain()};
  std::map<Chance, std::uint32_t> chance_numbers_;
  std::string shortfall_;
};

}  // namespace medc::sim
