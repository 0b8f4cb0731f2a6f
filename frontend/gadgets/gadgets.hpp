#pragma once

// Gadgets: subcircuits for the integer operations that a field lacks. Each adds gates to a circuit
// and works on all lanes of its wires at once. They know nothing of the typed program.
//
// An integer comes in one of two forms. In *field form* it is one field element, and its wire is a
// `Wire`. In *bit form* each of its bits is a field element, and it is a `Bits`.

#include <functional>

#include "frontend/gadgets/emitter.hpp"

namespace medc::frontend::gadgets {

// Addition of integers given as equally many bits (adder.cpp). The carries come from Sklansky's
// parallel prefix network, so the depth is logarithmic.

/// Row i of the result is the carry out of place i. `makes` says which places generate a carry, and
/// `passes` which propagate one. No place does both.
Bits carries_of(Emitter& gates, Bits makes, Bits passes);

/// Returns a + b, in one bit more than the operands have.
Bits add_bits(Emitter& gates, const Bits& a, const Bits& b);
/// Returns a - b modulo 2^width, followed by one more bit that says whether a >= b.
Bits subtract_bits(Emitter& gates, const Bits& a, const Bits& b);

// Table lookup (lookup.cpp). Any function of a secret with few possible values is a polynomial in
// that secret. For m values it takes ceil(log2(m - 1)) rounds, about sqrt(2m) multiplications for
// one function, and no randomness.

using IntegerFunction = std::function<BigInt(const BigInt& value)>;

/// Returns `table(value)`. The range has at most p values, and outside it the result is garbage.
Wire look_up(Emitter& gates, Wire value, const Interval& range, const IntegerFunction& table);
/// Returns the value's bits in two's complement.
Bits look_up_bits(Emitter& gates, Wire value, const Interval& range);

// Comparison of integers given as equally many bits (comparison.cpp), in logarithmic depth and
// without randomness.

/// Returns whether a < b. For k = 2^d secret bits it takes 1.5k - 1 multiplications in d + 1
/// rounds. The prime must be odd.
Wire less_on_bits(Emitter& gates, Bits a, Bits b, bool with_sign);
Wire equal_on_bits(Emitter& gates, const Bits& a, const Bits& b);
/// Row i of the result is whether the value equals i, for i below `count`.
Bits one_hot_of_bits(Emitter& gates, const Bits& bits, bool with_sign, std::uint32_t count);

// From the field form of an integer to its bits (masking.cpp), for a range of at most p values. A
// secret is opened under a mask that is uniform in the whole field and whose bits are shared. The
// opening therefore shows nothing, whether or not the value lies in its range.

/// Opens a secret under a mask, unless that has been done to it or to it plus a constant. Its
/// lowest bits are then the difference of two integers in bit form, one from the opened value and
/// the other the mask.
class Masked {
 public:
  Masked(Emitter& gates, Wire value, const Interval& range, std::uint32_t width);

  /// The lowest `width` bits.
  Bits bits();
  /// Returns value / 2^count rounded down, in field form. It costs one comparison. `count` is at
  /// most `width`.
  Wire shifted_down(std::uint32_t count);

 private:
  Bits minuend();

  Emitter& gates_;
  Wire value_;
  Interval range_;
  Opening opening_;
  Bits mask_;
};

/// Whether a secret is below zero.
Wire is_negative(Emitter& gates, Wire value, const Interval& range);
/// Whether a secret is zero in the field.
Wire is_zero(Emitter& gates, Wire value);
/// The `range.bits()` bits of a value that is not secret.
Bits public_bits(Emitter& gates, Wire value, const Interval& range);

// Exact quotients of integers that are not negative, and inverses in the field (division.cpp). Each
// gives 0 for a divisor of 0.

/// Divides with one subtraction for each bit of the dividend. The quotient has as many bits.
Bits long_division(Emitter& gates, const Bits& dividend, const Bits& divisor);

/// Whether the field has room for `divide_by_reciprocal` at these widths.
bool reciprocal_fits(const BigInt& prime, std::uint32_t dividend_width,
                     std::uint32_t divisor_width);
/// Divides by multiplying with a fixed-point reciprocal. It costs two masks and two comparisons,
/// whatever the width. The divisor must be public or have few bits.
Wire divide_by_reciprocal(Emitter& gates, const Bits& dividend, const Bits& divisor);

/// Inverts by Fermat's little theorem, in a round and at most two multiplications per bit of p.
Wire field_inverse(Emitter& gates, Wire value);

}  // namespace medc::frontend::gadgets
