#pragma once

// Checks that a run could have happened with the trusted mediator. Each turn is taken again in the
// ideal world, with the same schedule, the same coins and the same messages from corrupt agents,
// and must have the same effects.

#include "sim/ideal/world.hpp"

namespace medc::sim {

/// The result of a check: what is wrong, in words for the user, or nothing if the check passed.
using Violation = std::optional<std::string>;

/// What a scheduler must decide in order to bring about this turn.
Plan plan_of(const Turn& turn);

/// One `random` of a run.
struct Toss {
  Actor actor;
  Scalar bound;
  Scalar value;
};

class Replay {
 public:
  /// The agents of the plot send just what it says. The `corrupt` ones send whatever the mediator
  /// turns out to read from them. A cheating client gets no further than its `Roll` says.
  Replay(const Executable& executable, const Script& script, const AgentSet& corrupt,
         const Plot& plot = {}, Debugger* debugger = nullptr, Cheats cheats = {});

  /// Takes the same turn in the ideal world. After a violation, the replay cannot go on.
  Violation follow(const Turn& turn);
  /// Follows a whole run, and compares the honest agents' outputs and halting.
  Violation follow(const RunResult& run);
  /// After the run's turns: the clients believe nothing else than the trusted mediator told them.
  /// If the run was `complete`, they believe all of that too.
  Violation check_beliefs(const ClientResults& believed, const Trace& turns, bool complete) const;
  const IdealWorld& world() const { return world_; }
  /// The latest turn, as the ideal world took it.
  const Turn& last_turn() const { return last_; }
  /// The real agents' draws so far that the trusted mediator's run has used, in order.
  const std::vector<Toss>& tosses() const { return tosses_; }

 private:
  Violation commit(const std::vector<Envelope>& envelopes);
  Violation take(const Turn& turn);
  void mark_rivals(const Turn& turn, Plan& plan) const;

  IdealWorld world_;
  AgentSet corrupt_;
  AgentSet dishonest_;  // With the agents of the plot.
  std::vector<Toss> tosses_;
  Turn last_;
  std::size_t turns_ = 0;
};

}  // namespace medc::sim
