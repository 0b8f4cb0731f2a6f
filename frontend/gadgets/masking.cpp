// Conversion from field form to bit form, by opening a value under a random mask.

#include <algorithm>

#include "frontend/gadgets/gadgets.hpp"

namespace medc::frontend::gadgets {
namespace {

Bits residue_bits(Emitter& gates, Wire residue, std::uint32_t width) {
  const std::uint32_t used = std::min<std::uint32_t>(width, gates.prime().bit_width());
  return gates.resized(gates.rows_of(gates.bits(residue, used), gates.lanes(residue)), width,
                       false);
}

/// The lowest bits of the integer residue + offset, for a public residue of at most `most`.
Bits bits_of_sum(Emitter& gates, Wire residue, BigInt most, BigInt offset, std::uint32_t width) {
  const BigInt modulus = BigInt::power_of_two(width);
  offset = offset.mod(modulus);
  if (most >= modulus && !offset.is_zero()) {
    residue = gates.remainder(residue, gates.constant(modulus));
    most = modulus - 1;
  }
  if (most + offset < gates.prime()) return residue_bits(gates, gates.plus(residue, offset), width);
  const Bits addend = gates.constant_bits(offset, width, gates.lanes(residue));
  return part_of(add_bits(gates, residue_bits(gates, residue, width), addend), 0, width);
}

struct Opening {
  Wire sum;  ///< Of the value and the mask, modulo p.
  Bits mask;
};

Opening open(Emitter& gates, Wire value) {
  const std::uint32_t lanes = gates.lanes(value);
  const Wire mask = gates.gates()[value].is_table()
                        ? gates.uniform(gates.prime(), lanes, gates.count_of(value))
                        : gates.uniform(gates.prime(), lanes);
  return {gates.open_masked(value, mask), gates.rows_of(mask, gates.lanes(value))};
}

/// Whether a value of at most `most` and its mask came to p or more.
Wire wrapped_around(Emitter& gates, const Opening& opening, const BigInt& most) {
  // If they did, the sum is below `most`. When `most` is small enough, a mask in the lower half
  // never wraps, and one in the upper half gives so small a sum only by wrapping. The mask's top
  // bit then replaces a whole comparison.
  if (gates.prime() - most >= BigInt::power_of_two(opening.mask.size() - 1)) {
    const Wire small = gates.less(opening.sum, gates.constant(most));
    return gates.mul(small, gates.wire_of({opening.mask.back()}));
  }
  return less_on_bits(gates, residue_bits(gates, opening.sum, opening.mask.size()), opening.mask,
                      false);
}

}  // namespace

Masked::Masked(Emitter& gates, Wire value, const Interval& range, std::uint32_t width)
    : gates_(gates), value_(value) {
  // As integers, value = lo + sum + p·wrapped - mask.
  const BigInt& prime = gates.prime();
  const Opening opening = open(gates, gates.plus(value, -range.lo));
  const Wire wrapped = wrapped_around(gates, opening, range.hi - range.lo);
  const Wire plain = gates.wire_of(bits_of_sum(gates, opening.sum, prime - 1, range.lo, width));
  const Wire restored =
      gates.wire_of(bits_of_sum(gates, opening.sum, range.hi - range.lo, range.lo + prime, width));
  minuend_ = gates.rows_of(gates.chosen(wrapped, restored, plain), gates.lanes(value));
  mask_ = gates.resized(opening.mask, width, false);
}

Bits Masked::bits() { return part_of(subtract_bits(gates_, minuend_, mask_), 0, mask_.size()); }

Wire Masked::shifted_down(std::uint32_t count) {
  const Bits minuend = part_of(minuend_, 0, count);
  const Bits mask = part_of(mask_, 0, count);
  const Wire borrow = less_on_bits(gates_, minuend, mask, false);
  const Wire raised = gates_.add(value_, gates_.packed(mask, false));
  const Wire multiple = gates_.sub(raised, gates_.packed(minuend, false));
  return gates_.sub(gates_.divided(multiple, BigInt::power_of_two(count)), borrow);
}

Wire is_negative(Emitter& gates, Wire value, const Interval& range) {
  const std::uint32_t below_sign = std::max<std::size_t>(hull(range, {-1, 0}).bits() - 1, 1);
  return gates.times(Masked(gates, value, range, below_sign).shifted_down(below_sign), -1);
}

Wire is_zero(Emitter& gates, Wire value) {
  const Opening opening = open(gates, value);
  return equal_on_bits(gates, residue_bits(gates, opening.sum, opening.mask.size()), opening.mask);
}

Bits public_bits(Emitter& gates, Wire value, const Interval& range) {
  if (range.lo >= 0 && range.hi < gates.prime()) return residue_bits(gates, value, range.bits());
  return bits_of_sum(gates, gates.plus(value, -range.lo), range.hi - range.lo, range.lo,
                     range.bits());
}

}  // namespace medc::frontend::gadgets
