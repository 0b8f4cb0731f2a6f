#pragma once

// The part of a function that a form shows when the user asks for some lines or a handler only.

#include <functional>

#include "contract/circuit/circuit.hpp"

namespace medc::ir {

/// Says whether the gates and effects from a place are shown. An empty one shows the whole circuit.
using Selection = std::function<bool(Phase phase, const Origin& origin)>;

/// Wires keep the positions that they have in the function. Each list is in the function's order.
struct Excerpt {
  Excerpt(const Function& function, Phase phase, const Selection& selection);

  bool empty() const { return size == 0 && effects.empty(); }

  std::vector<bool> shown;    ///< By wire.
  std::uint32_t size = 0;     ///< How many gates are shown.
  std::vector<Wire> inputs;   ///< The wires from outside that it reads.
  std::vector<Wire> outputs;  ///< Its wires that are read outside.
  std::vector<Effect> effects;
  // These have no line of their own, and go with their wires.
  std::vector<Store> stores;
  std::vector<Wire> checks;
};

}  // namespace medc::ir
