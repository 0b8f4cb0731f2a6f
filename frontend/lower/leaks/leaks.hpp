#pragma once

// Finds each `send` and `stop` through which a secret decides a public fact: how many messages an
// agent is sent in a turn, or whether the mediator stops.
//
// Each function of the circuit is judged alone. If its sends to an agent add up to a count that no
// secret changes, none of them leaks.

#include "frontend/lower/words/module.hpp"
#include "ir/program/program.hpp"

namespace medc::frontend::lowering {

/// In the order of the source. `secret` has a flag for each word. Sums have not been flattened.
std::vector<ir::Leak> find_leaks(const Module& module, const std::vector<bool>& secret);

}  // namespace medc::frontend::lowering
