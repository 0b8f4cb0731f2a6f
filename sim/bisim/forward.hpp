#pragma once

// The forward check, from a run of π to one of π′: whatever a scheduler and malicious agents can
// bring about with the mediator, they can bring about without it.

#include "sim/ideal/replay.hpp"

namespace medc::sim {

/// A schedule for the ideal world. It follows `turns` as far as the coins allow, and then `rest`.
struct TurnSchedule {
  std::span<const Turn> turns;
  Schedule rest;
  std::uint64_t seed = 0;  ///< For the choices of `rest`.
  Plot plot = {};
};

struct ForwardRun : Results {
  Violation violation;
  bool finished = false;  ///< As `IdealWorld::finished` says.
  std::vector<Toss> tosses;
  /// Some turn asked for more of one sender's messages than π′ reads at once, and was cut short.
  bool cut = false;
};

/// Has the real agents take each turn, by the paper's scheduler σ′, and compares it with the
/// same turn of the ideal world. `seed` fixes the agents' randomness.
ForwardRun run_without_mediator(const Executable& executable, const Script& script,
                                const TurnSchedule& schedule, std::uint64_t seed);

}  // namespace medc::sim
