#pragma once

// Searches all schedules and coins of π with the trusted mediator, and all that its malicious
// agents can send. It finds every outcome, and whether the protocol can hang while up to `live`
// agents are silent. If the mediator never stops, the outcomes are those of the states in which
// all is quiet, and nothing counts as a hang.

#include "sim/explore/analysis.hpp"

namespace medc::sim {

/// What all agents output, and what the clients are told. A malicious agent has no output.
struct Outcome : Results {
  std::optional<Chance> probability;  ///< Given for all outcomes or for none, as `Odds` says.
  Trace witness;                      ///< A run that ends so.
};

/// For which schedules the outcomes' probabilities hold.
enum class Odds : std::uint8_t {
  no_coins,      ///< None are given, since no coin is tossed.
  unknown,       ///< None are given, since a budget was reached.
  calm,          ///< For `calm`, with malicious agents silent. Other outcomes have probability 0.
  any_schedule,  ///< Coins alone decide the outcome.
};

/// A run whose last turn ends in a failed assertion. Such a run has no outcome, and is no hang.
struct FailedRun {
  Failure failure;
  Trace run;
};

struct Exploration {
  std::vector<Outcome> outcomes;
  Odds odds = Odds::no_coins;
  std::optional<Hang> hang;
  std::optional<FailedRun> failed;  ///< The shortest that was found.
  /// No budget was reached, so there is no other outcome, and no hang was missed.
  bool complete = true;
  std::string shortfall;  ///< Which budget was reached, for the user.
  std::uint64_t states = 0;
};

Exploration explore(const Executable& executable, const Script& script,
                    const ExploreOptions& options);

}  // namespace medc::sim
