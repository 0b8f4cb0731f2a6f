#pragma once

#include <random>

#include "contract/circuit/circuit.hpp"

namespace medc::test {

/// The text of a circuit over F_101 with n = 5, N = 2 and messages of 4 lanes up and 1 down. `body`
/// begins on line 4.
std::string circuit_text(const std::string& body);

/// A valid straight-line circuit, with the loops and chains that passes look for.
Circuit random_circuit(std::uint64_t seed);
/// One that also has tables of uneven entries, blocks, loops and temporary slots. The two use every
/// gate.
Circuit random_circuit_with_tables(std::uint64_t seed);
/// The same, with submissions of four lanes that reply and publish.
Circuit random_circuit_with_clients(std::uint64_t seed);

inline std::uint32_t below(std::mt19937_64& engine, std::size_t bound) { return engine() % bound; }

}  // namespace medc::test
