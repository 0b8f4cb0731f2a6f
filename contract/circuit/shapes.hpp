#pragma once

// The part of the verifier that looks at one gate's operands, lanes, entries and values.

#include <optional>
#include <string>

#include "contract/circuit/circuit.hpp"

namespace medc {

/// What is wrong, if anything is.
using Cause = std::optional<std::string>;

/// For a wire or a slot that is empty, or past the limits.
Cause size_flaw(std::string_view what, std::uint32_t lanes, std::uint32_t length);

/// The gates before it must be right.
Cause shape_flaw(const Circuit& circuit, const Gates& gates, Wire wire);

/// Whether its first operand counts its entries.
inline bool is_counted(const Gate& gate) {
  const GateRule::Length rule = rule_of(gate.op).length;
  return rule == GateRule::Length::counted ||
         (rule == GateRule::Length::optional && gate.is_table());
}

}  // namespace medc
