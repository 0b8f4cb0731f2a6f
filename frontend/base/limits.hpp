#pragma once

#include "contract/base/basics.hpp"
#include "contract/circuit/limits.hpp"

/// Every bound on what the compiler accepts. A program that exceeds one gets an error at its place.
namespace medc::frontend::limits {

// Source files.

inline constexpr std::size_t source_bytes = std::size_t{1} << 20;  ///< All `.med` files together.
inline constexpr std::size_t nesting = 256;       ///< Of expressions, blocks, `else if` and types.
inline constexpr std::size_t operators = 16'384;  ///< In one chain without brackets.
inline constexpr std::size_t bristol_bytes = std::size_t{64} << 20;
inline constexpr std::size_t bristol_wires = std::size_t{1} << 22;

// Programs.

inline constexpr std::size_t messages_per_agent = circuit_limits::messages_per_agent;
inline constexpr std::size_t type_bits = 255;
inline constexpr std::size_t prime_bits = circuit_limits::prime_bits;
inline constexpr std::size_t leaves = std::size_t{1} << 24;  ///< Scalars in one value.
inline constexpr std::size_t members = 10'000;  ///< In one structure and those inside it.

// The checker's effort.

inline constexpr std::size_t total_depth = 2'000;  ///< Nesting, summed over a chain of calls.
inline constexpr std::size_t call_depth = 256;
inline constexpr std::size_t instances = 20'000;
inline constexpr std::size_t checked_nodes = 2'000'000;
inline constexpr std::size_t evaluation_steps = 10'000'000;  ///< For all constants together.
inline constexpr std::size_t range_steps = 20'000'000;
inline constexpr std::size_t diagnostics = 50;  ///< Errors shown, and as many warnings.
inline constexpr std::size_t shown_word = 200;  ///< Bytes of one name or path in a diagnostic.
inline constexpr std::size_t shown_text =
    1'000;  ///< Bytes of one of its arguments, or of its help.

// Lowering.
/// An array of more elements than this is a table in the circuit, and a loop of more iterations is
/// not unrolled if it can be helped.
inline constexpr std::size_t short_length = 256;
/// Nor is a shorter loop whose iterations come to more operations than this.
inline constexpr std::size_t unrolled_operations = 30'000;
/// A loop is not made wide if loops of unknown count within it would unroll to more than this.
inline constexpr std::size_t operations_in_wide_loop = 100'000;
/// The longest array that all iterations of a loop can index by a secret at once.
inline constexpr std::size_t looked_up_length = 4'096;

inline constexpr std::size_t unrolled_steps = std::size_t{1} << 24;  ///< Expressions evaluated.
inline constexpr std::size_t cells_per_step = 16;  ///< Moving so many scalars counts as a step.
/// Operations on scalars or on whole arrays, counted with loops unrolled and calls inlined.
inline constexpr std::size_t operations = 3'500'000;
inline constexpr std::size_t operands = std::size_t{1} << 24;
inline constexpr std::size_t gates = std::size_t{1} << 22;  ///< Vector gates, before the passes.
inline constexpr std::size_t message_elements = std::size_t{1} << 28;

}  // namespace medc::frontend::limits
