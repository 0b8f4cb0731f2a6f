#pragma once

// Predicts what a run of a compiled protocol costs: its message delays when nobody cheats, and its
// field operations.

#include "contract/circuit/costs.hpp"
#include "contract/protocol.hpp"
#include "runtime/bounds/guarantees.hpp"

namespace medc::backend {

/// Times are in rounds, that is, message delays. They leave out the time spent computing.
struct Estimate {
  /// The length of a run in which every agent that can send sends N messages: all at once if it
  /// sends only in `on start`, and otherwise one for each turn of the mediator.
  double rounds = 0;
  double messages = 0;  ///< How many messages the mediator reads in that run.
  /// The time from an agent's `send` to the answer, for a message that has a turn to itself.
  double rounds_per_message = 0;
  /// In that run every client also submits all that it may, before the first message.
  std::uint64_t submissions = 0;
};

Estimate estimate(const Protocol& protocol, const rt::Delays& delays, bool sends_after_start);

/// How the suite of these settings multiplies.
Products products_of(const Settings& settings);

/// The costs of the protocol's circuit under its suite, and those of delivery: compacting each
/// agent's outbox and tagging its messages. No run of a responsive mediator multiplies more, other
/// than to make random bits and triples.
Costs run_costs(const Protocol& protocol);

}  // namespace medc::backend
