// The builder's operations on the bits of integers.

#include <algorithm>

#include "frontend/lower/word_graph/word_builder.hpp"

namespace medc::frontend::lowering {
namespace {

/// How many sums and products deep a wrap looks for earlier ones.
constexpr int wraps_looked_through = 3;

Interval bitwise_range(WordOp op, const Interval& a, const Interval& b) {
  if (is_single(a) && is_single(b)) {
    const BigInt value = op == WordOp::bit_and  ? a.lo & b.lo
                         : op == WordOp::bit_or ? a.lo | b.lo
                                                : a.lo ^ b.lo;
    return {value, value};
  }
  const Interval both = hull(a, b);
  if (op != WordOp::bit_and || (is_signed(a) && is_signed(b))) {
    return values_of_width(both.bits(), is_signed(both));
  }
  return {0, is_signed(a) ? b.hi : is_signed(b) ? a.hi : std::min(a.hi, b.hi)};
}

}  // namespace

Run WordBuilder::bitwise(WordOp op, Run a, Run b) {
  if (value_of(a) != nullptr || (value_of(b) == nullptr && b < a)) std::swap(a, b);
  if (a == b) return op == WordOp::bit_xor ? zero_ : a;
  if (b == zero_) return op == WordOp::bit_and ? b : a;
  if (is_flag(range(a)) && is_flag(range(b))) {
    if (op == WordOp::bit_and) return both(a, b);
    if (op == WordOp::bit_or) return either(a, b);
    if (b == one_) return negation(a);
  }
  if (op == WordOp::bit_and) {
    const BigInt* mask = value_of(b);
    if (mask != nullptr && mask->sign() > 0 && (*mask & (*mask + 1)).is_zero()) {
      return wrap(a, width_of(range(b)), false);
    }
  } else if (const auto joined = join_if_disjoint(a, b)) {
    return *joined;
  }
  return make(op, {a, b}, bitwise_range(op, range(a), range(b)));
}

/// A value that equals `a` modulo 2^width, without the wraps near its top. Wrapping commutes with
/// sums and products, so a total that is stored again and again is wrapped once, where it is used.
Run WordBuilder::without_wrapping(Run a, std::uint32_t width, int depth) {
  const Run inner = without_narrowing(a);
  const Word& word = graph_[inner.word];
  if (word.op == WordOp::wrap) return width_of(word.range) >= width ? operand(inner, 0) : a;
  const bool commutes = word.op >= WordOp::add && word.op <= WordOp::multiply;
  if (!commutes || depth == 0 || word.operand_count != 2 || word.range == whole_field_) return a;
  const std::array given{operand(inner, 0), operand(inner, 1)};
  const Run left = without_wrapping(given[0], width, depth - 1);
  const Run right = without_wrapping(given[1], width, depth - 1);
  if (left == given[0] && right == given[1]) return a;
  if (word.op == WordOp::multiply) return multiply(left, right);
  return word.op == WordOp::add ? add(left, right) : subtract(left, right);
}

Run WordBuilder::wrap(Run a, std::uint32_t width, bool with_sign) {
  if (width == 0) return zero_;
  Interval target = values_of_width(width, with_sign);
  if (target.contains(range(a))) return a;
  if (const BigInt* value = value_of(a)) return constant(wrapped(*value, target));
  // A value of few bits is cheap to wrap as it is, and one near the field's size is dear.
  if (range(a).bits() > widest_lookup) {
    const Run exact = without_wrapping(a, width, wraps_looked_through);
    if (range(exact).bits() + 2 <= graph_.prime().bit_width()) a = exact;
  }
  return target.contains(range(a)) ? a : make(WordOp::wrap, {a}, std::move(target));
}

Run WordBuilder::shift_down(Run a, std::uint32_t count) {
  const Interval& x = range(a);
  // Shifting a signed value past its sign bit changes nothing more.
  if (is_signed(x)) count = std::min(count, width_of(x) - 1);
  if (count == 0) return a;
  return make(WordOp::shift_down, {a}, {x.lo >> count, x.hi >> count}, count);
}

Run WordBuilder::truncate(Run a, std::uint32_t count) {
  if (const auto known = truncations_.find(without_narrowing(a).word);
      known != truncations_.end()) {
    return truncate(known->second.first.through(without_narrowing(a)),
                    known->second.second + count);
  }
  const Run floor = shift_down(a, count);
  const Interval& x = range(a);
  if (!is_signed(x)) return floor;
  const BigInt divisor = BigInt::power_of_two(count);
  const Interval quotient{x.lo / divisor, x.hi / divisor};
  const Run negative = less(a, zero_);
  Run source = without_narrowing(a);
  while (op_of(source) == WordOp::resize) source = without_narrowing(operand(source, 1));
  const WordOp op = op_of(source);
  const bool is_sum =
      op == WordOp::total || (axis_of(a) != 0 && op >= WordOp::add && op <= WordOp::multiply);
  if (is_sum && graph_.fits(x)) {
    // A sum has no bits at hand, and a table's shifts and comparisons share one mask.
    const Run ceiling = shift_down(add(a, constant(divisor - 1)), count);
    const Run chosen = select_entries(negative, ceiling, floor);
    if (op_of(chosen) == WordOp::select) truncations_.try_emplace(chosen.word, a, count);
    return narrow(chosen, quotient);
  }
  const Run inexact = negation(equal(wrap(a, std::min(count, width_of(x)), false), zero_));
  return narrow(add(floor, both(negative, inexact)), quotient);
}

Run WordBuilder::join(Run low, Run high, std::uint32_t count) {
  if (count == 0) return high;
  const Interval& x = range(low);
  const Interval& y = range(high);
  return make(WordOp::join, {low, high}, {x.lo + (y.lo << count), x.hi + (y.hi << count)}, count);
}

std::optional<Run> WordBuilder::join_if_disjoint(Run a, Run b) {
  for (const auto& [low, shifted] : {std::pair(a, b), std::pair(b, a)}) {
    const auto parts = match(shifted, WordOp::join);
    const std::uint32_t count = graph_[shifted.word].immediate;
    if (parts && (*parts)[0] == zero_ && !is_signed(range(low)) && range(low).bits() <= count) {
      return join(low, (*parts)[1], count);
    }
  }
  return std::nullopt;
}

Run WordBuilder::narrow(Run a, const Interval& known) {
  const Interval& x = range(a);
  if (known.contains(x)) return a;
  Interval common{std::max(x.lo, known.lo), std::min(x.hi, known.hi)};
  // The ranges can be disjoint only in code that never runs, so any value will do.
  if (common.hi < common.lo) return constant(known.lo);
  return make(WordOp::narrow, {a}, std::move(common));
}

}  // namespace medc::frontend::lowering
