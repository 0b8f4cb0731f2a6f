#pragma once

// A phase as a flat list, for those who check, count or show it: its function, and then the bodies
// of its blocks in the order of the text. A place in this list names one of them.

#include <string>
#include <vector>

#include "contract/circuit/circuit.hpp"

namespace medc {

struct Body {
  const Function& function;
  const Block* block = nullptr;  ///< None for the phase's own function.
  std::uint32_t nesting = 0;     ///< How many blocks it lies in, with its own.
  std::uint64_t runs = 1;        ///< The most in one run of the phase. It saturates.

  const Block::Loop* loop() const { return block && block->loop ? &*block->loop : nullptr; }
};

std::vector<Body> bodies(const Circuit& circuit, Phase phase);

/// "turn" for place 0, and else such as "turn, block 2".
std::string body_name(Phase phase, std::uint32_t place);

/// Whether it has only what the first stored formats hold: no table, block, temporary slot,
/// `reveal` or shown lane.
bool is_straight_line(const Circuit& circuit);

}  // namespace medc
