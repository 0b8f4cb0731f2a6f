#pragma once

// The passes, in the order in which they run. Each takes a verified circuit to a verified one with
// the same effects in the same order and the same state, and none merges two random gates.

#include "contract/circuit/circuit.hpp"

namespace medc::ir {

struct Pass {
  std::string_view name;
  std::string_view summary;
  void (*rewrite)(Circuit& circuit, Function& function);     ///< For each function and block.
  void (*prepare)(Circuit& circuit, Phase phase) = nullptr;  ///< What looks across blocks.

  void run(Circuit& circuit) const;
};

/// To see one pass's result, run those up to it.
std::span<const Pass> pipeline();

/// Runs the passes, and then the verifier, so that no circuit leaves the compiler unverified. A
/// flaw is a bug in the lowering or a pass, and throws std::logic_error.
void optimise(Circuit& circuit, std::span<const Pass> passes = pipeline());

// Each pass rewrites one function of the circuit. Its contract opens the file of its name.
void fold_constants(Circuit& circuit, Function& function);
void merge_common_gates(Circuit& circuit, Function& function);
void remove_dead_gates(Circuit& circuit, Function& function);
void remove_dead_stores(Circuit& circuit, Phase phase);
void balance_products(Circuit& circuit, Function& function);
void fuse_products(Circuit& circuit, Function& function);
void flatten_sums(Circuit& circuit, Function& function);
void vectorise_gates(Circuit& circuit, Function& function);

}  // namespace medc::ir
