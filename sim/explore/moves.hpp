#pragma once

// The steps that the search tries from a state. A step runs one handler and not a whole turn, so
// that different orders of a batch are merged as soon as they reach the same state.
//
// Agents talk only to the mediator, so their steps commute with each other's. That allows these
// reductions, which keep every outcome, and every state from which the mediator cannot halt:
// - An agent's turn ends wherever its `on turn` would do nothing. A longer turn is then two turns.
// - If an agent has only one possible step, and that ends its turn, no other step is tried.
// - An agent that has sent N messages cannot affect the mediator, so it waits until that has
//   halted, if it ever does.
// - Once the mediator has halted, the agents finish one after another.
// - A malicious agent sends a message only at the moment when the mediator reads it.

#include "sim/explore/coins.hpp"

namespace medc::sim {

struct Move {
  Actor actor;
  std::optional<AgentId> hears;  ///< The agent whose message the mediator reads.
  std::vector<Branch> branches;
  bool sampled = false;  ///< There are too many branches, and these are a sample.
};

/// The moves from a state, always in the same order, with those that only let time pass first. A
/// final state has none, nor has one in which an assertion has failed.
std::vector<Move> moves_from(const IdealWorld& world, const Malice& malice,
                             std::uint64_t most_branches);

/// Adds a step to a trace. `continues` says that its actor was in the middle of a turn.
void extend(Trace& trace, bool continues, Actor actor, const Turn& record);

}  // namespace medc::sim
