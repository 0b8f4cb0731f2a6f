#pragma once

// Facts about a function's wires that the verifier, the passes and the costs share.

#include "contract/circuit/circuit.hpp"

namespace medc {

/// Whether it is the one-lane constant `value`, or repeats it.
bool is_all(const Gates& gates, Wire wire, int value);

/// Whether it only records randomness, so that agents see nothing of it.
inline bool is_draw(const Effect& effect) {
  return effect.kind == Effect::Kind::draw || effect.kind == Effect::Kind::shuffle;
}

inline bool is_multiplication(Op op) { return op == Op::mul || op == Op::product; }

/// Whether it is a `mul` or `product` of two secrets.
bool multiplies_secrets(const Gates& gates, Wire wire);

/// For each wire, whether it holds a `product` of secrets that no `reduce` has dealt with.
std::vector<bool> unreduced_wires(const Gates& gates);

/// For each wire, whether its gate needs messages. Randomness is made beforehand.
std::vector<bool> interactive_wires(const Gates& gates);

/// For each wire, the rounds that its own gate takes: several if it reorders a table.
std::vector<std::uint32_t> own_rounds(const Settings& settings, const Gates& gates);

/// The greatest `round` among a gate's operands, or 0.
std::uint32_t latest_operand(const Gates& gates, Wire wire, std::span<const std::uint32_t> round);

/// For each wire, the rounds that it takes to compute.
std::vector<std::uint32_t> depths(const Settings& settings, const Gates& gates);

/// For each wire, whether one of `wanted` depends on it.
std::vector<bool> needed_wires(const Gates& gates, std::span<const Wire> wanted);

inline constexpr Wire no_wire = ~Wire{0};

/// For each wire, the gate that alone reads it, as one operand; else `no_wire`. With
/// `of_values`, an `entries` gate is no reader.
std::vector<Wire> sole_readers(const Function& function, bool of_values = false);

/// Whether the runtime can branch on the wire.
inline bool is_switch(const Gate& gate) {
  return gate.secrecy == Secrecy::known && gate.lanes == 1 && !gate.is_table();
}

// The rest tell when the runtime needs each gate. It skips the side of a `select` that a switch
// does not choose, the other factor of a product with a switch that is 0, and the value of an
// effect whose guard is such a product.

/// For each wire, the switch that makes it zero when it is 0 (itself, or a factor's), or `no_wire`.
std::vector<Wire> governing_switches(const Gates& gates);

/// A number for each wire. Wires with the same number are needed in the same turns.
std::vector<std::uint32_t> need_classes(const Function& function);

/// For each wire, whether it can be needed in a run of the function that no switch stops.
std::vector<bool> needed_unless_stopping(const Function& function);
/// The same for the runtime, whose gates do not say which wires are switches.
std::vector<bool> needed_unless_stopping(const Function& function,
                                         const std::vector<bool>& switches);
/// The same for each of a phase's `bodies`, in a run of the phase that no switch stops.
std::vector<std::vector<bool>> needed_unless_stopping(const Circuit& circuit, Phase phase);

}  // namespace medc
