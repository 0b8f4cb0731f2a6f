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

/// The wire without the constants that were added to it, and their sum.
std::pair<Wire, BigInt> without_offset(const Emitter& emitter, Wire wire) {
  const Gates& gates = emitter.gates();
  const Op op = gates[wire].op;
  for (std::size_t side = op == Op::add ? 0 : 1; (op == Op::add || op == Op::sub) && side < 2;
       ++side) {
    const Wire term = gates.operands(wire)[side];
    if (gates[term].op != Op::constant || gates[term].lanes != 1) continue;
    const auto [base, offset] = without_offset(emitter, gates.operands(wire)[1 - side]);
    return {base, op == Op::add ? offset + gates.values(term)[0] : offset - gates.values(term)[0]};
  }
  return {wire, 0};
}

}  // namespace

// As integers, value = lo + sum + p·wrapped - mask.
Masked::Masked(Emitter& gates, Wire value, const Interval& range, std::uint32_t width)
    : gates_(gates), value_(value), range_(range) {
  const auto [base, offset] = without_offset(gates, value);
  const BigInt most = range.hi - range.lo;
  const BigInt least = (range.lo - offset).mod(gates.prime());
  const auto [known, is_new] = gates.openings.try_emplace({base, least, least + most});
  if (is_new) {
    known->second = open(gates, gates.plus(value, -range.lo));
    known->second.wrapped = wrapped_around(gates, known->second, most);
  }
  opening_ = known->second;
  mask_ = gates.resized(opening_.mask, width, false);
}

Bits Masked::minuend() {
  const BigInt& prime = gates_.prime();
  const auto bits_plus = [&](const BigInt& most, const BigInt& offset) {
    return gates_.wire_of(bits_of_sum(gates_, opening_.sum, most, offset, mask_.size()));
  };
  const Wire plain = bits_plus(prime - 1, range_.lo);
  const Wire restored = bits_plus(range_.hi - range_.lo, range_.lo + prime);
  return gates_.rows_of(gates_.chosen(opening_.wrapped, restored, plain), gates_.lanes(value_));
}

Bits Masked::bits() { return part_of(subtract_bits(gates_, minuend(), mask_), 0, mask_.size()); }

Wire Masked::shifted_down(std::uint32_t count) {
  const BigInt unit = BigInt::power_of_two(count);
  const std::uint32_t lanes = gates_.lanes(value_);
  // Where p is -1 modulo the unit, wrapping only takes 1 more away. The minuend is then public,
  // which makes the comparison a third cheaper.
  const bool takes_one = (gates_.prime() + 1).mod(unit).is_zero();
  const Bits low = takes_one
                       ? bits_of_sum(gates_, opening_.sum, gates_.prime() - 1, range_.lo, count)
                       : part_of(minuend(), 0, count);
  const Bits mask = part_of(mask_, 0, count);
  Wire raised = gates_.add(value_, gates_.packed(mask, false));
  Wire borrow = 0;
  if (takes_one) {
    raised = gates_.add(raised, opening_.wrapped);
    borrow = less_on_bits(gates_, joined(gates_.constant_bits(0, 1, lanes), low),
                          joined({{opening_.wrapped, 0, lanes}}, mask), false);
  } else {
    borrow = less_on_bits(gates_, low, mask, false);
  }
  return gates_.sub(gates_.divided(gates_.sub(raised, gates_.packed(low, false)), unit), borrow);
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
