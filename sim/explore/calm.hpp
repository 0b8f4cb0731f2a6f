#pragma once

// The probability of each outcome under the `calm` schedule, which is that of `medc run`. It
// follows that one schedule through every fall of the coins, so it needs no graph of all states.

#include <map>

#include "sim/explore/coins.hpp"

namespace medc::sim {

struct CalmOutcome {
  Chance chance;
  std::vector<Scalar> draws;  ///< Of one run that ends so.
};

/// Malicious agents are silent, and runs that hang are left out. Returns nothing if a step's coins
/// fall in more than `most_branches` ways, if all steps together have more than `most_steps`
/// branches, or if a run idles on and on.
std::optional<std::map<Results, CalmOutcome>> chances_under_calm(const IdealWorld& start,
                                                                 std::uint64_t most_branches,
                                                                 std::uint64_t most_steps);

/// The run under `calm` with these draws, and zeros after them.
Trace calm_run(IdealWorld world, std::span<const Scalar> draws);

}  // namespace medc::sim
