#pragma once

// The backward check, from a run of π′ to one of π: nothing can happen without the mediator that
// could not happen with it.

#include "sim/ideal/replay.hpp"

namespace medc::sim {

/// Picks a schedule, a coalition of at most t agents and any cheating clients from the seed, which
/// is the run's seed too.
RunOptions hostile_options(const Protocol& protocol, std::uint64_t seed);

/// The flags that make `medc run` take the same run.
std::string flags_for(const RunOptions& options);

/// Checks a run on the simulated network against all that is promised of it:
/// - The trusted mediator gives the same turns and outputs, and no honest agent is blamed.
/// - Clients believe only what it told them, and all of that unless the run was cut off.
/// - Unless messages were dropped, the honest agents coterminate: if one halts, they all do. Where
///   n <= 3t + live, that is promised only once t + 1 of them have halted.
/// - If, in addition, at most `live` agents were corrupt, the run stopped only where it would have
///   stopped with the mediator. With `clients_first`, no message overtook an honest client.
Violation check_backward(const Executable& executable, const Script& script,
                         const RunOptions& options, const RunResult& run);

}  // namespace medc::sim
