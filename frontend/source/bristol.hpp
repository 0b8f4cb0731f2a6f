#pragma once

// The reader of Bristol Fashion circuits, with the gates XOR, AND, INV (or NOT), EQ, EQW and MAND.
// It also reads the older Bristol format, whose header gives the widths of two inputs and an
// output.

#include <string_view>

#include "ir/program/boolean_circuit.hpp"

namespace medc::frontend {

struct BristolError {
  std::uint32_t line = 0;
  std::uint32_t column = 0;
  std::string cause;
};

/// Throws `BristolError` for text that is no circuit, or has more than `limits::bristol_wires`.
ir::BooleanCircuit read_bristol(std::string_view text);

}  // namespace medc::frontend
