#pragma once

// What the gadgets emit gates with: the circuit's builder, extended by integers in bit form.

#include <map>
#include <tuple>
#include "contract/values/type.hpp"

#include "ir/circuit/builder.hpp"

namespace medc::frontend::gadgets {

/// A vector of integers in bit form, lowest bit first. Entry i, called a row, holds bit i of every
/// integer, one in each lane. A value has at least one row. Slicing and joining emit no gates.
using Bits = std::vector<Piece>;

inline std::uint32_t lanes_of(const Bits& bits) { return bits.front().count; }
Bits part_of(const Bits& bits, std::size_t first, std::size_t count, std::size_t step = 1);
Bits joined(Bits low, const Bits& high);

/// A secret that has been opened under a mask.
struct Opening {
  Wire sum = 0;  ///< Of the secret and the mask, modulo p.
  Bits mask;
  Wire wrapped = 0;  ///< Whether they came to p or more.
};

class Emitter : public ir::Builder {
 public:
  using Builder::Builder;

  /// By the secret and the ends of its range. All gadgets on one secret can share its opening.
  std::map<std::tuple<Wire, BigInt, BigInt>, Opening> openings;

  Wire plus(Wire a, const BigInt& b) { return b.is_zero() ? a : add(a, constant(b)); }
  Wire times(Wire a, const BigInt& b) { return b == 1 ? a : mul(a, constant(b)); }
  Wire divided(Wire a, const BigInt& b) { return times(a, b.mod(prime()).inverse_mod(prime())); }
  Wire negation(Wire flags) { return sub(constant(1), flags); }
  /// Multiplies without communication. A product of two secrets is then a sharing of twice the
  /// degree, which may only be added to others until it has been `degree_reduced`. So a sum of
  /// products costs one multiplication in all.
  Wire unreduced_product(Wire a, Wire b) {
    return is_secret(a) && is_secret(b) ? product(a, b) : mul(a, b);
  }
  /// Brings a wire back to the usual degree. It costs one multiplication a lane if an
  /// `unreduced_product` of two secrets went into the wire, and otherwise nothing.
  Wire degree_reduced(Wire a);
  /// Returns `flag ? a : b`. The flag is tiled over the values.
  Wire chosen(Wire flag, Wire a, Wire b);

  Bits rows_of(Wire wire, std::uint32_t lanes) const;
  Wire wire_of(const Bits& bits) { return gather(bits); }
  Bits constant_bits(const BigInt& value, std::uint32_t width, std::uint32_t lanes);
  /// Drops high bits, or extends with zeros or the sign.
  Bits resized(Bits bits, std::uint32_t width, bool with_sign);
  Bits flipped(const Bits& bits) { return rows_of(negation(wire_of(bits)), lanes_of(bits)); }
  /// Converts from bit form to field form.
  Wire packed(const Bits& bits, bool with_sign);

 private:
  std::vector<bool> unreduced_;  ///< For the wires looked at so far.
};

}  // namespace medc::frontend::gadgets
