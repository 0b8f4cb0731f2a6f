#pragma once

// What each gate computes, in the clear.

#include <functional>

#include "contract/circuit/circuit.hpp"

namespace medc::ir {

/// Least residues. Here a table is its entries, one after another.
using Lanes = std::vector<BigInt>;

/// Gives a value in [0, bound).
using Coins = std::function<BigInt(const BigInt& bound)>;

/// A message, or a submission whose `sender` is its client's number.
struct Received {
  std::uint32_t sender = 0;
  std::uint32_t tag = 1;
  Lanes elements;
};

/// What gates read besides their operands. A gate that has operands needs only the prime.
struct Environment {
  const BigInt& prime;
  const Received* message = nullptr;
  const Coins* coins = nullptr;
  std::span<const LaneRange> shown = {};
};

/// The value of a gate, given those of `gates.operands(wire)`. It is not for `state`, `entries`,
/// `take` and `put`, which the interpreter does without reading a whole table. Throws
/// std::runtime_error if `rank` is given no bits, or `permute` or `unpermute` no order.
Lanes evaluate(const Gates& gates, Wire wire, std::span<const std::span<const BigInt>> operands,
               const Environment& environment);

/// Throws std::runtime_error for a table that would take gigabytes.
void require_room(std::size_t entries, std::size_t lanes);

/// The number, or `most` if that is less.
std::size_t at_most(const BigInt& number, std::size_t most);

/// The offsets from which `shuffle` makes this order.
Lanes offsets_of(std::span<const BigInt> order);

/// The lowest bits of some values, in rows.
Lanes bit_rows(std::span<const BigInt> values, std::size_t rows);

}  // namespace medc::ir
