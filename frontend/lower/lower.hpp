#pragma once

// Lowering turns the mediator of a typed program into a circuit.
//
// It works on an intermediate form, the word graph (word_graph/). A *word* is a vector of whole
// integers with a known range, and the graph has no calls or branches. The stages are:
//
//   symbolic/  runs the program with words in place of numbers, which builds the graph;
//   secrecy/   finds the words that are secret, and the sends and stops that can show a secret;
//   plan/      chooses how each word is computed, and groups like words into batches;
//   expand/    turns each batch into gates, using the subcircuits of frontend/gadgets/.
//
// `lower` in lower.cpp calls them in that order. The passes of ir/passes/ then optimise the gates.

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "contract/circuit/circuit.hpp"
#include "frontend/diagnostics/diagnostics.hpp"
#include "ir/program/program.hpp"

namespace medc::frontend {

using ListSizes = std::map<std::string, std::uint32_t>;

/// Returns the mediator's circuit before the passes, or nothing after reporting that it is too
/// large. It also fills in `program.leaks`, and warns of those that are not marked `visibly`.
///
/// With `sizes`, the mediator's lists of those names are taken to hold at most so many elements.
/// The circuit is then only good for counting costs. A name that no list has is an
/// `invalid_argument`.
std::optional<Circuit> lower(ir::Program& program, Diagnostics& diagnostics,
                             const ListSizes& sizes = {});

/// A `test` block as a mediator that is sent the test's constants, so that it has to work on
/// secrets. It answers one message with one send to agent 0 for each assertion that fails, holding
/// the assertion's position in `assertions`.
struct TestCircuit {
  struct Assertion {
    ir::SourceLocation location;
    std::string text;
  };
  Circuit circuit;              ///< After the passes.
  std::vector<BigInt> message;  ///< The elements of the message to send.
  std::vector<Assertion> assertions;
};

/// Returns nothing after reporting that the circuit is too large.
std::optional<TestCircuit> compile_test(const ir::Program& program, const ir::Test& test,
                                        Diagnostics& diagnostics);

/// Evaluates the circuit in the clear, and gives the first assertion that fails, if one does.
std::optional<TestCircuit::Assertion> first_failure(const TestCircuit& test, std::uint64_t seed);

}  // namespace medc::frontend
