// What the gates that reorder a table ask of the agents. It depends on the suite, which chooses how
// to shuffle and how many bits of a key to sort by at once.
#pragma once

#include <cstdint>

#include "contract/base/settings.hpp"
#include "contract/circuit/ops.hpp"

namespace medc {

/// The most that one such gate takes.
struct Reordering {
  double multiplications = 0;
  double linear = 0;
  double random_values = 0;
  double opened = 0;
  double orders = 0;    ///< Secret uniform orders that are prepared.
  double shuffled = 0;  ///< Field elements that are put through one of those.
  double rounds = 0;
};

/// `op` is `shuffle`, `rank`, `permute` or `unpermute`, on secrets. `lanes` are those of its last
/// operand.
Reordering cost_of_reordering(const Settings& settings, Op op, std::uint32_t entries,
                              std::uint32_t lanes);

}  // namespace medc
