#include "frontend/base/arithmetic.hpp"

#include <algorithm>

#include "ir/program/program.hpp"

namespace medc::frontend {
namespace {

std::size_t shift_count(const BigInt& count) {
  const BigInt longest = 2 * ir::widest_integer_bits;
  return *std::clamp(count, BigInt(0), longest).to_int64();
}

}  // namespace

BigInt apply(ir::ExprOp op, const BigInt& a, const BigInt& b) {
  using enum ir::ExprOp;
  switch (op) {
    case negate:
      return -a;
    case add:
      return a + b;
    case subtract:
      return a - b;
    case multiply:
      return a * b;
    case divide:
      return a / b;
    case remainder:
      return a % b;
    case shift_left:
      return a << shift_count(b);
    case shift_right:
      return a >> shift_count(b);
    case bit_and:
      return a & b;
    case bit_or:
      return a | b;
    case bit_xor:
      return a ^ b;
    case logical_not:
      return a.is_zero();
    case equal:
      return a == b;
    case not_equal:
      return a != b;
    case less:
      return a < b;
    case less_equal:
      return a <= b;
    case greater:
      return a > b;
    default:
      return a >= b;
  }
}

BigInt rescale(const BigInt& value, std::uint32_t from, std::uint32_t to) {
  if (to == from) return value;
  return to > from ? value << (to - from) : value / BigInt::power_of_two(from - to);
}

BigInt wrap(const BigInt& value, const Type& type) {
  const std::optional<Interval> values = values_of(type);
  if (!values) return value;
  if (ir::is_client(type) && !values->contains(value)) return values->hi;
  return (value - values->lo).mod(values->hi - values->lo + 1) + values->lo;
}

std::string to_decimal(const BigInt& value, std::uint32_t fraction) {
  constexpr int shown_digits = 6;
  const BigInt one = BigInt::power_of_two(fraction);
  std::string text = (value < 0 ? "-" : "") + (value.abs() / one).to_string();
  BigInt rest = value.abs() % one;
  for (int digit = 0; digit < shown_digits && !rest.is_zero(); ++digit) {
    text += (digit == 0 ? "." : "") + (rest * 10 / one).to_string();
    rest = rest * 10 % one;
  }
  return text;
}

}  // namespace medc::frontend
