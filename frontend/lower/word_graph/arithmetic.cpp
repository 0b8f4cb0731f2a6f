// The builder's sums, products and comparisons.

#include <algorithm>

#include "frontend/lower/word_graph/word_builder.hpp"

namespace medc::frontend::lowering {
namespace {

/// How many sums and selects may lie between a truncation and a comparison that is moved before it.
constexpr int steps_from_truncation = 4;

}  // namespace

Interval WordBuilder::in_domain(Interval range, Domain domain) const {
  if (domain == Domain::integer) return range;
  if (!is_single(range)) return whole_field_;
  const BigInt value = range.lo.mod(graph_.prime());
  return {value, value};
}

Run WordBuilder::add(Run a, Run b, Domain domain) {
  if (a == zero_) return b;
  if (b == zero_) return a;
  if (domain == Domain::integer) {
    if (const auto joined = join_if_disjoint(a, b)) return *joined;
  }
  if (b < a) std::swap(a, b);
  const Interval& x = range(a);
  const Interval& y = range(b);
  return make(WordOp::add, {a, b}, in_domain({x.lo + y.lo, x.hi + y.hi}, domain));
}

Run WordBuilder::subtract(Run a, Run b, Domain domain) {
  if (b == zero_) return a;
  if (a == b) return zero_;
  return make(WordOp::subtract, {a, b}, in_domain(difference_of(range(a), range(b)), domain));
}

Run WordBuilder::multiply(Run a, Run b, Domain domain) {
  if (a == zero_ || b == one_) return a;
  if (b == zero_ || a == one_) return b;
  if (b < a) std::swap(a, b);
  const Interval& x = range(a);
  const Interval& y = range(b);
  if (domain == Domain::field && !(is_single(x) && is_single(y))) {
    return make(WordOp::multiply, {a, b}, whole_field_);
  }
  const auto [lo, hi] = std::minmax({x.lo * y.lo, x.lo * y.hi, x.hi * y.lo, x.hi * y.hi});
  return make(WordOp::multiply, {a, b}, in_domain({lo, hi}, domain));
}

Run WordBuilder::inverse(Run a) {
  if (const BigInt* value = value_of(a)) return constant(value->inverse_mod(graph_.prime()));
  return make(WordOp::inverse, {a}, whole_field_);
}

Run WordBuilder::residue(Run a) {
  if (whole_field_.contains(range(a))) return a;
  return make(WordOp::add, {a}, in_domain(range(a), Domain::field));
}

Run WordBuilder::divide_naturals(Run a, Run b) {
  const Interval& x = range(a);
  const Interval& y = range(b);
  if (b == zero_) return zero_;
  if (is_single(y) && (y.lo & (y.lo - 1)).is_zero()) return shift_down(a, width_of(y) - 1);
  const BigInt least = y.lo.is_zero() ? 0 : x.lo / y.hi;
  return make(WordOp::divide, {a, b}, {least, x.hi / std::max(y.lo, BigInt(1))});
}

/// Compares a truncated table with a constant by comparing what was truncated. That needs no mask
/// of its own, and does not wait for the truncation.
std::optional<Run> WordBuilder::less_at_source(Run a, const BigInt& bound, int depth) {
  a = without_narrowing(a);
  if (const auto known = truncations_.find(a.word); known != truncations_.end()) {
    const auto [source, count] = known->second;
    return less(source.through(a),
                constant(bound > 0 ? bound << count : ((bound - 1) << count) + 1));
  }
  const WordOp op = op_of(a);
  const bool is_sum = match(a, WordOp::add) && range(a) != whole_field_;
  if (depth == 0 || (!is_sum && op != WordOp::select)) return std::nullopt;
  const std::size_t last = is_sum ? 1 : 2;
  const bool is_last = value_of(operand(a, last)) != nullptr;
  const BigInt* fixed = value_of(operand(a, is_last ? last : last - 1));
  if (fixed == nullptr) return std::nullopt;
  const std::optional<Run> other = less_at_source(operand(a, is_last ? last - 1 : last),
                                                  is_sum ? bound - *fixed : bound, depth - 1);
  if (is_sum || !other) return other;
  const Run decided = constant(*fixed < bound);
  return is_last ? select(operand(a, 0), *other, decided) : select(operand(a, 0), decided, *other);
}

Run WordBuilder::less(Run a, Run b) {
  const Interval& x = range(a);
  const Interval& y = range(b);
  if (x.hi < y.lo) return one_;
  if (x.lo >= y.hi || a == b) return zero_;
  if (!truncations_.empty() && (is_single(x) || is_single(y))) {
    const bool is_bound = is_single(y);
    const std::optional<Run> below =
        less_at_source(is_bound ? a : b, is_bound ? y.lo : x.lo + 1, steps_from_truncation);
    if (below) return is_bound ? *below : negation(*below);
  }
  if (b == zero_) return subtract(zero_, shift_down(a, width_of(x) - 1));
  if (is_flag(x) && is_flag(y)) return both(negation(a), b);
  return make(WordOp::less, {a, b}, {0, 1});
}

Run WordBuilder::equal(Run a, Run b) {
  const Interval& x = range(a);
  const Interval& y = range(b);
  if (x.hi < y.lo || y.hi < x.lo) return zero_;
  if (a == b || (is_single(x) && is_single(y))) return one_;
  if (is_flag(x) && is_flag(y)) return negation(bitwise(WordOp::bit_xor, a, b));
  return make(WordOp::equal, {std::min(a, b), std::max(a, b)}, {0, 1});
}

Run WordBuilder::least(Run a, Run b) {
  const Interval& x = range(a);
  const Interval& y = range(b);
  if (x.hi <= y.lo || y.hi <= x.lo) return x.hi <= y.lo ? a : b;
  return narrow(select(less(b, a), b, a), {std::min(x.lo, y.lo), std::min(x.hi, y.hi)});
}

Run WordBuilder::greatest(Run a, Run b) {
  const Interval& x = range(a);
  const Interval& y = range(b);
  if (x.lo >= y.hi || y.lo >= x.hi) return x.lo >= y.hi ? a : b;
  return narrow(select(less(b, a), a, b), {std::max(x.lo, y.lo), std::max(x.hi, y.hi)});
}

Cells WordBuilder::one_hot(Cell index, std::uint32_t count) {
  const Run run = Run::of(index);
  const Interval& reach = range(run);
  Cells flags(count, zero_[0]);
  if (count == 0 || reach.hi < 0 || reach.lo >= count) return flags;
  const auto first = static_cast<std::uint32_t>(*std::max(reach.lo, BigInt(0)).to_int64());
  const auto last = static_cast<std::uint32_t>(*std::min(reach.hi, BigInt(count - 1)).to_int64());
  const Run all =
      is_single(reach) ? one_ : make({WordOp::one_hot, last + 1, 0, {0, 1}}, std::span(&run, 1));
  for (std::uint32_t k = first; k <= last; ++k) flags[k] = all[k];
  return flags;
}

}  // namespace medc::frontend::lowering
