#pragma once

// Every outcome of π with the trusted mediator, over all schedules and coins, and whether it can
// hang while up to `live` agents are silent.

#include <functional>
#include <string>

#include "sim/script.hpp"

namespace medc::sim {

struct Subject;

struct ExploreProgress {
  std::uint64_t states = 0;
  std::size_t outcomes = 0;
};

struct ExploreOptions {
  /// The most states that the search may visit. A large one counts once for every 256 bytes.
  std::uint64_t state_budget = 2'000'000;
  /// A handler with more combinations of coins than this is sampled, and the result is incomplete.
  std::uint64_t coin_budget = 4096;
  bool find_hangs = true;
  /// The most sets of silent agents that are tried.
  std::uint64_t silence_budget = 2000;
  std::function<void(const ExploreProgress&)> progress;  ///< Called every few thousand states.
};

/// What all agents output when all are honest.
struct Outcome {
  Outputs outputs;
  /// Given only when coins alone decide the outcome, whatever the scheduler does.
  std::optional<double> probability;
  Trace witness;  ///< A run that ends so.
};

/// After `run` the mediator can never halt unless it hears from the `silent` agents, who may have
/// spoken earlier.
struct Hang {
  std::vector<AgentId> silent;  ///< As few as possible.
  Trace run;  ///< The shortest way to such a point, played on calmly until nothing is left to read.
  std::vector<AgentId> overspent;  ///< Honest agents that sent past N in that run.
};

struct Exploration {
  std::vector<Outcome> outcomes;
  std::optional<Hang> hang;
  bool complete =
      true;  ///< No budget was reached, so there is no other outcome, nor a missed hang.
  std::string shortfall;  ///< Which budget was reached, for the user.
  std::uint64_t states = 0;
};

Exploration explore(const Subject& subject, const Script& script, const ExploreOptions& options);

}  // namespace medc::sim
