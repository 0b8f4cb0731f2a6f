#pragma once

// The first stage of lowering: symbolic execution, which runs the typed program on words in place
// of numbers and so builds the word graph. Both functions throw `TooLarge` past a limit, and
// `NotPublic` where a secret would have to steer the circuit.

#include <map>

#include "frontend/lower/symbolic/sequences.hpp"
#include "frontend/lower/word_graph/module.hpp"
#include "ir/program/program.hpp"

namespace medc::frontend::lowering {

/// Runs each of the mediator's handlers once, on an unknown state and an unknown message. `sizes`
/// are as `lower` takes them.
Module execute_mediator(const ir::Program& program, const UpstreamLayout& layout,
                        const std::map<std::string, std::uint32_t>& sizes);

struct ExecutedTest {
  Module module;  ///< The test is its `message` body.
  std::vector<BigInt> message;
  std::vector<const ir::Stmt*> assertions;
};

/// Runs a test with its constants replaced by the fields of a message, so that they are secret.
ExecutedTest execute_test(const ir::Program& program, const ir::Test& test);

}  // namespace medc::frontend::lowering
