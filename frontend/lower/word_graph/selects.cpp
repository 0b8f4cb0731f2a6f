// The builder's choices between values.

#include <algorithm>

#include "frontend/lower/word_graph/word_builder.hpp"

namespace medc::frontend::lowering {
namespace {

/// If the flag is 1 minus another, that other.
std::optional<Run> negated_by(const WordBuilder& words, const Run& flag) {
  const auto terms = words.match(flag, WordOp::subtract);
  if (!terms || (*terms)[0] != words.one()) return std::nullopt;
  return (*terms)[1];
}

}  // namespace

Run WordBuilder::negation(Run flag) {
  const std::optional<Run> other = negated_by(*this, flag);
  return other ? *other : subtract(one_, flag);
}

Run WordBuilder::without_narrowing(Run a) const {
  while (graph_[a.word].op == WordOp::narrow) a = graph_.operands(a.word)[0].through(a);
  return a;
}

std::optional<Run> WordBuilder::step_from(Run base, Run sum) const {
  const auto terms = match(without_narrowing(sum), WordOp::add);
  for (std::size_t side = 0; terms && side < 2; ++side) {
    if (without_narrowing((*terms)[side]) == without_narrowing(base)) return (*terms)[1 - side];
  }
  return std::nullopt;
}

std::pair<Run, BigInt> WordBuilder::split_offset(Run a) const {
  a = without_narrowing(a);
  const bool subtracts = op_of(a) == WordOp::subtract;
  const auto terms = match(a, subtracts ? WordOp::subtract : WordOp::add);
  if (!terms || range(a) == whole_field_) return {a, 0};
  for (std::size_t side = subtracts ? 1 : 0; side < 2; ++side) {
    const BigInt* offset = value_of((*terms)[side]);
    if (offset == nullptr) continue;
    const auto [base, more] = split_offset((*terms)[1 - side]);
    return {base, subtracts ? more - *offset : more + *offset};
  }
  return {a, 0};
}

/// Rewrites a choice between `base + step` and `base` as `base` plus a chosen step, so that the
/// iterations of a loop that counts or totals do not wait for each other.
std::optional<Run> WordBuilder::select_as_sum(Run flag, Run changed, Run base, bool when_set) {
  Interval result = hull(range(changed), range(base));
  changed = without_narrowing(changed);
  for (const WordOp op : {WordOp::add, WordOp::subtract}) {
    auto terms = match(changed, op);
    if (!terms) continue;
    if (op == WordOp::add && without_narrowing((*terms)[1]) == base) {
      std::swap((*terms)[0], (*terms)[1]);
    }
    if (without_narrowing((*terms)[0]) != base || value_of(base) != nullptr) continue;
    const Run step = select(when_set ? flag : negation(flag), (*terms)[1], zero_);
    return make(op, {base, step}, std::move(result));
  }
  return std::nullopt;
}

/// The same where the sum is wrapped: the choice is made first, so that the wrap can be put off.
std::optional<Run> WordBuilder::select_under_wrap(Run flag, Run changed, Run base, bool when_set) {
  const Interval& target = range(changed);
  if (op_of(changed) != WordOp::wrap || !target.contains(range(base))) return std::nullopt;
  const Run exact = without_wrapping(base, width_of(target), 0);
  const std::optional<Run> sum = select_as_sum(flag, operand(changed, 0), exact, when_set);
  if (!sum || !graph_.fits(range(*sum))) return std::nullopt;
  return wrap(*sum, width_of(target), is_signed(target));
}

Run WordBuilder::public_part(Run flag) {
  if (is_public(flag) && !varies(flag)) return flag;
  if (op_of(flag) != WordOp::select) return one_;
  const std::array parts{operand(flag, 0), operand(flag, 1), operand(flag, 2)};
  if (parts[1] != zero_ && parts[2] != zero_) return one_;
  const Run first = public_part(parts[2] == zero_ ? parts[0] : negation(parts[0]));
  return both(first, public_part(parts[2] == zero_ ? parts[1] : parts[2]));
}

Run WordBuilder::where_set(Run flag, Run a) const {
  // Each step looks at one more factor of a conjunction, and few have more than this.
  constexpr int most_factors = 8;
  const std::function<std::optional<bool>(Run, Run, int)> settles =
      [&](Run known, Run condition, int factors) -> std::optional<bool> {
    if (known == condition) return true;
    if (negated_by(*this, known) == condition) return false;
    if (factors == 0 || op_of(known) != WordOp::select) return std::nullopt;
    const bool is_first_set = operand(known, 2) == zero_;
    if (!is_first_set && operand(known, 1) != zero_) return std::nullopt;
    if (operand(known, 0) == condition) return is_first_set;
    const auto by_rest = settles(operand(known, is_first_set ? 1 : 2), condition, factors - 1);
    return by_rest || !is_first_set ? by_rest : settles(operand(known, 0), condition, factors - 1);
  };
  while (op_of(a) == WordOp::select) {
    const std::optional<bool> is_set = settles(flag, operand(a, 0), most_factors);
    if (!is_set) break;
    a = operand(a, *is_set ? 1 : 2);
  }
  return a;
}

Run WordBuilder::select(Run flag, Run a, Run b) {
  if (flag == one_ || a == b) return a;
  if (flag == zero_) return b;
  // A secret exit under a public branch must not make secret what only that branch has changed.
  if (graph_[flag.word].secret && !graph_[b.word].secret && where_set(flag, b) == a) return b;
  const auto holds_elements = [&](const Run& run) { return axis_of(run) != 0 && !varies(run); };
  const bool as_wholes = !holds_elements(flag) && holds_elements(a) && holds_elements(b);
  if (as_wholes) return select_tables(flag, a, b);
  const Run chosen = select_entries(flag, a, b);
  if (axis_of(flag) == 0 || (value_of(a) == nullptr) == (value_of(b) == nullptr)) return chosen;
  // Range analysis does not follow a whole array's conditions, and so misses that it was clamped.
  const Interval& x = range(a);
  const Interval& y = range(b);
  if (!graph_.fits(hull(x, y)) || (axis_of(a) != axis_of(flag) && axis_of(b) != axis_of(flag)))
    return chosen;
  if (flag == less(a, b)) return narrow(chosen, {std::min(x.lo, y.lo), std::min(x.hi, y.hi)});
  if (flag == less(b, a)) return narrow(chosen, {std::max(x.lo, y.lo), std::max(x.hi, y.hi)});
  return chosen;
}

Run WordBuilder::select_entries(Run flag, Run a, Run b) {
  if (const std::optional<Run> other = negated_by(*this, flag)) return select(*other, b, a);
  // A choice by the same flag within one side is already decided.
  const auto decided = [&](Run side, std::size_t taken) {
    if (graph_[side.word].op != WordOp::select) return side;
    const std::span<const Run> inner = graph_.operands(side.word);
    return inner[0].through(side) == flag ? inner[taken].through(side) : side;
  };
  if (decided(a, 1) != a || decided(b, 2) != b) return select(flag, decided(a, 1), decided(b, 2));
  if (a == one_ && b == zero_) return flag;
  if (a == zero_ && b == one_) return negation(flag);
  if (const auto sum = select_as_sum(flag, a, b, true)) return *sum;
  if (const auto sum = select_as_sum(flag, b, a, false)) return *sum;
  if (const auto sum = select_under_wrap(flag, a, b, true)) return *sum;
  if (const auto sum = select_under_wrap(flag, b, a, false)) return *sum;

  // When the choice is between the two values compared, ties do not matter: so a minimum and a
  // maximum share one comparison, whichever way round each was written.
  if (const auto compared = match(flag, WordOp::less)) {
    const auto [x, y] = *compared;
    if (std::minmax(a, b) == std::minmax(x, y) &&
        entry({WordOp::less, flag.lanes, 0, {0, 1}}, std::array{y, x}) < flag.word) {
      return select(less(y, x), b, a);
    }
  }

  Word word{WordOp::select, std::max({flag.lanes, a.lanes, b.lanes}), 0, hull(range(a), range(b))};
  // The second half of a swap needs no multiplication.
  if (const std::array mirrored{flag, b, a}; entry(word, mirrored) < graph_.size()) {
    return make(WordOp::rejected, {a, b, make(word, mirrored)}, word.range);
  }
  return make(std::move(word), std::array{flag, a, b});
}

Run WordBuilder::choose(std::span<const Run> flags_then_values, bool one_is_set) {
  const std::size_t count = flags_then_values.size() / 2;
  std::vector<Run> flags;
  std::vector<Run> values;
  Word word{.op = WordOp::choose};
  for (std::size_t i = 0; i < count; ++i) {
    const Run& flag = flags_then_values[i];
    const Run& value = flags_then_values[count + i];
    if (flag == one_) return value;
    if (flag == zero_) continue;
    word.range = one_is_set && flags.empty() ? range(value) : hull(word.range, range(value));
    word.lanes = std::max({word.lanes, flag.lanes, value.lanes});
    flags.push_back(flag);
    values.push_back(value);
  }
  flags.insert(flags.end(), values.begin(), values.end());
  return make(std::move(word), flags);
}

bool WordBuilder::chooses_from(const Run& a, std::span<const Cell> flags,
                               std::span<const Cell> values) const {
  const std::span<const Run> operands = graph_.operands(a.word);
  if (graph_[a.word].op != WordOp::choose || operands.size() != 2 * flags.size()) return false;
  for (std::size_t i = 0; i < flags.size(); ++i) {
    if (operands[i][a.start] != flags[i] || operands[flags.size() + i][a.start] != values[i]) {
      return false;
    }
  }
  return true;
}

Cells WordBuilder::update(std::span<const Cell> flags, Cell value, std::span<const Cell> old) {
  // `a[i] += step` need not read `a[i]`, so the updates of a histogram do not wait for each other.
  const Run written = Run::of(value);
  if (const auto terms = match(without_narrowing(written), WordOp::add)) {
    for (const int read : {0, 1}) {
      if (!chooses_from(without_narrowing((*terms)[read]), flags, old)) continue;
      return map({flags, old}, [&](std::span<const Run> runs) {
        const Run step = select(runs[0], (*terms)[1 - read], zero_);
        return make(WordOp::add, {runs[1], step}, hull(range(written), range(runs[1])));
      });
    }
  }
  return map({flags, old},
             [&](std::span<const Run> runs) { return select(runs[0], written, runs[1]); });
}

}  // namespace medc::frontend::lowering
