#pragma once

// The third stage of lowering, which decides how the words will become gates and emits none yet. It
// has three steps: `flatten_sums`, `choose_forms`, and for each function `make_batches`.

#include "frontend/lower/word_graph/module.hpp"

namespace medc::frontend::lowering {

/// Turns each tree of additions whose partial sums nothing else reads into one addition of all its
/// terms, so that a loop that totals an array becomes one `sum` gate and not a chain.
void flatten_sums(Module& module);

/// The ways in which a word can be computed by gates.
enum class Method : std::uint8_t {
  plain,       ///< Arithmetic on values in field form.
  clear,       ///< A gate that works on public values only.
  bits,        ///< On the operands' bits.
  lookup,      ///< A polynomial in an operand that has few values.
  masked,      ///< With an operand in field form opened under a mask.
  reciprocal,  ///< Division through a fixed-point reciprocal, from the dividend's bits.
};

/// Whether a function of such a value is cheaper as a polynomial than through a mask.
bool is_small(const Graph& graph, const Interval& range);

struct Form {
  bool secret = false;
  /// Whether users may ask for its bits. If its method does not give bits, it is decomposed once.
  bool has_bits = false;
  Method method = Method::plain;  ///< For a `state` word, `bits` means that the slot holds bits.
};

/// Chooses for each word its method, and between the two forms of a secret integer: one field
/// element, or one element per bit.
///
/// Sums and products need the field form, which bits give for free. Comparisons and bitwise
/// operations are cheap on bits, which the field form gives only for a mask of random bits. Selects
/// and state can carry either form, at one multiplication for each bit. So the words that selects,
/// state and comparisons tie together form a group, and each group takes the form that costs it
/// less: its sources are decomposed once each, or there is a mask at every use.
std::vector<Form> choose_forms(const Module& module, const std::vector<bool>& secret);

/// Lists of words, in an order in which operands come first. Constants belong to no batch.
struct Batches {
  std::vector<WordId> words;
  std::vector<std::uint32_t> starts{0};

  std::uint32_t size() const { return starts.size() - 1; }
  std::span<const WordId> operator[](std::uint32_t batch) const {
    return std::span(words).subspan(starts[batch], starts[batch + 1] - starts[batch]);
  }
};

/// Gathers like words that are ready in the same round into batches, each of which becomes one
/// sequence of vector gates. This is what turns unrolled loops, sorting networks and imported
/// circuits into few gates. It takes only the body's own words that `wanted` ones need.
///
/// Words from different source lines stay apart, so that costs can be reported by line. So do the
/// sides of a public branch, so that the runtime can skip the side not taken.
Batches make_batches(const Graph& graph, const std::vector<Form>& forms, std::uint32_t body,
                     std::span<const WordId> wanted);

}  // namespace medc::frontend::lowering
