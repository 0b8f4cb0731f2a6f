#pragma once

// The ways of running one program, each held to the mediator that LLVM compiled. Every function
// says what differs, or gives an empty text.

#include <cstdint>
#include <string>

#include "contract/circuit/circuit.hpp"
#include "ir/program/program.hpp"

namespace medc::test {

/// `lowered` is the circuit before the passes. Runs it in the clear, then again after the passes,
/// and then perhaps on shares, with messages, coins and a schedule that the seed picks.
std::string mediators_differ(const ir::Program& program, const Circuit& lowered, std::uint64_t seed,
                             bool on_shares);

}  // namespace medc::test
