#include "frontend/ranges/intervals.hpp"

#include <algorithm>

#include "frontend/base/arithmetic.hpp"
#include "ir/program/program.hpp"

namespace medc::frontend {
namespace {

using ir::ExprOp;

/// For an operation that is monotone in each operand while the other stays fixed.
Interval at_corners(ExprOp op, const Interval& a, const Interval& b) {
  const auto [lo, hi] = std::minmax(
      {apply(op, a.lo, b.lo), apply(op, a.lo, b.hi), apply(op, a.hi, b.lo), apply(op, a.hi, b.hi)});
  return {lo, hi};
}

Interval bound_of_quotient(const Interval& a, const Interval& b) {
  if (!b.contains(0)) return at_corners(ExprOp::divide, a, b);
  Interval result{0, 0};
  if (b.hi > 0) result = hull(result, at_corners(ExprOp::divide, a, {1, b.hi}));
  if (b.lo < 0) result = hull(result, at_corners(ExprOp::divide, a, {b.lo, -1}));
  return result;
}

Interval bound_of_remainder(const Interval& a, const Interval& b) {
  Interval with_zero = hull(a, {0, 0});
  if (b.contains(0)) return with_zero;
  if (b.lo == b.hi && a.lo / b.lo == a.hi / b.lo) return {a.lo % b.lo, a.hi % b.lo};
  const BigInt largest = std::max(b.lo.abs(), b.hi.abs()) - 1;
  return meet(with_zero, {-largest, largest});
}

Interval bound_of_bitwise(ExprOp op, const Interval& a, const Interval& b) {
  if (a.lo == a.hi && b.lo == b.hi) return at_corners(op, a, b);
  const std::size_t bits = hull(a, b).bits();
  if (op == ExprOp::bit_and && (a.lo >= 0 || b.lo >= 0)) {
    return {0, a.lo < 0 ? b.hi : (b.lo < 0 ? a.hi : std::min(a.hi, b.hi))};
  }
  if (a.lo < 0 || b.lo < 0) {
    return {-BigInt::power_of_two(bits - 1), BigInt::power_of_two(bits - 1) - 1};
  }
  return {op == ExprOp::bit_or ? std::max(a.lo, b.lo) : BigInt(0),
          std::min(BigInt::power_of_two(bits) - 1, a.hi + b.hi)};
}

Interval unsaturated_bound(ExprOp op, const Interval& a, const Interval& b) {
  switch (op) {
    case ExprOp::negate:
      return {-a.hi, -a.lo};
    case ExprOp::add:
      return {a.lo + b.lo, a.hi + b.hi};
    case ExprOp::subtract:
      return {a.lo - b.hi, a.hi - b.lo};
    case ExprOp::multiply:
    case ExprOp::shift_left:
    case ExprOp::shift_right:
      return at_corners(op, a, b);
    case ExprOp::divide:
      return bound_of_quotient(a, b);
    case ExprOp::remainder:
      return bound_of_remainder(a, b);
    case ExprOp::bit_and:
    case ExprOp::bit_or:
    case ExprOp::bit_xor:
      return bound_of_bitwise(op, a, b);
    case ExprOp::logical_not:
      return {1 - a.hi, 1 - a.lo};
    default: {
      const Interval difference = unsaturated_bound(ExprOp::subtract, a, b);
      return {is_empty(difference_given(op, false, difference)),
              !is_empty(difference_given(op, true, difference))};
    }
  }
}

}  // namespace

const Interval& endless() {
  static const BigInt end = BigInt::power_of_two(ir::widest_integer_bits + 8);
  static const Interval everything{-end, end};
  return everything;
}

bool is_empty(const Interval& range) { return range.hi < range.lo; }

Interval meet(const Interval& a, const Interval& b) {
  return {std::max(a.lo, b.lo), std::min(a.hi, b.hi)};
}

Interval lesser(const Interval& a, const Interval& b) {
  return {std::min(a.lo, b.lo), std::min(a.hi, b.hi)};
}

Interval bound_of(ExprOp op, const Interval& a, const Interval& b) {
  Interval result = unsaturated_bound(op, a, b);
  for (BigInt* end : {&result.lo, &result.hi}) {
    if (!end->to_int64()) *end = std::clamp(*end, endless().lo, endless().hi);
  }
  return result;
}

Interval difference_given(ExprOp op, bool outcome, const Interval& difference) {
  const auto at_most = [&](int most) { return meet(difference, {difference.lo, most}); };
  const auto at_least = [&](int least) { return meet(difference, {least, difference.hi}); };
  switch (op) {
    case ExprOp::less:
      return outcome ? at_most(-1) : at_least(0);
    case ExprOp::less_equal:
      return outcome ? at_most(0) : at_least(1);
    case ExprOp::greater:
      return outcome ? at_least(1) : at_most(0);
    case ExprOp::greater_equal:
      return outcome ? at_least(0) : at_most(-1);
    default:
      if (outcome == (op == ExprOp::equal)) return meet(difference, {0, 0});
      if (difference.lo.is_zero()) return at_least(1);
      return difference.hi.is_zero() ? at_most(-1) : difference;
  }
}

}  // namespace medc::frontend
