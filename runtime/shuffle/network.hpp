// Waksman networks of any size, as in Beauquier and Darrot, "On Arbitrary Size Waksman Networks and
// Their Vulnerability" (2002). A switch that is on swaps two entries. Every setting of the switches
// gives a permutation, and every permutation has a setting.
//
// A network is a layer of switches on neighbours, one network on the even positions and another on
// the odd ones, and then a second layer on neighbours, which can do without a switch on the last
// two. So in any layer, the two entries of a switch are the same power of two apart.
#pragma once

#include "runtime/shuffle/permutation.hpp"

namespace medc::rt {

struct SwitchLayer {
  /// The lower of the two positions of its k-th switch. The other is `stride` further on.
  std::size_t position(std::size_t k) const { return k + (k & ~(stride - 1)); }

  std::size_t stride = 1;
  std::size_t first = 0;  ///< The number of its first switch in the network.
  std::size_t switches = 0;
};

/// In the order in which a table goes forwards through them.
std::vector<SwitchLayer> switch_layers(std::size_t entries);

/// The switches that make the network carry out the permutation.
std::vector<bool> route(const Permutation& permutation);

}  // namespace medc::rt
