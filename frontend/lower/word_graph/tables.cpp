// The builder's operations on tables.

#include <algorithm>

#include "contract/circuit/limits.hpp"
#include "frontend/lower/word_graph/word_builder.hpp"

namespace medc::frontend::lowering {
namespace {

/// How many writes at other constant positions a read looks past.
constexpr int puts_looked_through = 64;

Interval with_zero(const Interval& range) { return hull(range, {0, 0}); }

}  // namespace

AxisId WordBuilder::add_axis(Run count, bool is_loop) {
  if (varies(count)) throw NotWide{};
  const BigInt most = circuit_limits::entries_per_table;
  const auto length = *std::clamp(range(count).hi, BigInt(1), most).to_int64();
  graph_.axes.push_back({count[0], static_cast<std::uint32_t>(length), is_loop});
  return graph_.axes.size() - 1;
}

AxisId WordBuilder::axis(Run count) {
  const auto known = axes_.find(count[0]);
  if (known != axes_.end()) return known->second;
  const AxisId added = add_axis(count, false);
  return axes_[count[0]] = added;
}

/// The word has the lanes of its last operand. Its axis is also its immediate, so that words which
/// differ only in their axis are not taken for the same.
Run WordBuilder::make_table(WordOp op, AxisId axis, std::initializer_list<Run> operands,
                            Interval range) {
  Word word{op, 1, axis, std::move(range)};
  for (const Run& operand : operands) word.lanes = std::max(word.lanes, operand.lanes);
  word.axis = axis;
  const std::uint32_t lanes = word.lanes;
  WordId& found = entry(word, operands);
  if (found >= graph_.size()) found = append(std::move(word), operands);
  return whole_word(found, lanes);
}

Run WordBuilder::positions(AxisId axis) {
  // Two values at least, since a word of one value is taken for a constant.
  const Interval all{0, std::max(graph_.axes[axis].length, 2U) - 1};
  return make_table(WordOp::positions, axis, {count_of(axis)}, all);
}

Run WordBuilder::without_repeating(Run a) const {
  return op_of(a) == WordOp::resize && axis_of(operand(a, 1)) == 0 ? operand(a, 1) : a;
}

Run WordBuilder::resized(Run a, AxisId axis) {
  if (axis_of(a) == axis) return a;
  const Run count = count_of(axis);
  const auto covers = [&](AxisId whole) {
    return count_of(whole) == count || range(count_of(whole)).lo >= range(count).hi;
  };
  if (op_of(a) == WordOp::resize && covers(axis_of(a))) return resized(operand(a, 1), axis);
  if (op_of(a) == WordOp::positions && covers(axis_of(a))) return positions(axis);
  const bool adds_zeros = axis_of(a) != 0 && !covers(axis_of(a));
  return make_table(WordOp::resize, axis, {count, a}, adds_zeros ? with_zero(range(a)) : range(a));
}

Run WordBuilder::along(Run a, AxisId axis) {
  if (axis_of(a) != axis && varies(a)) throw NotWide{};
  return resized(a, axis);
}

bool WordBuilder::has_entry(AxisId axis, const Run& at) const {
  return !is_signed(range(at)) && range(at).hi < range(count_of(axis)).lo;
}

Run WordBuilder::take(Run at, Run table) {
  if (op_of(at) == WordOp::positions) return resized(table, axis_of(at));
  const BigInt* known = value_of(at);
  for (int hops = 0; known != nullptr && hops < puts_looked_through; ++hops) {
    if (op_of(table) != WordOp::put || value_of(operand(table, 0)) == nullptr) break;
    if (operand(table, 0) == at) break;
    table = operand(table, 2);
  }
  const bool is_inside = has_entry(axis_of(table), at);
  if (is_inside && without_repeating(table) != table) return without_repeating(table);
  if (is_inside && op_of(table) == WordOp::positions) return at;
  if (is_inside && known != nullptr) {
    if (op_of(table) == WordOp::put && operand(table, 0) == at) return operand(table, 1);
    if (op_of(table) == WordOp::table) {
      auto position = static_cast<std::uint32_t>(*known->to_int64());
      for (const Run& run : graph_.operands(table.word)) {
        if (position < run.lanes) return Run::of(run[position]);
        position -= run.lanes;
      }
    }
  }
  const Interval values = is_inside ? range(table) : with_zero(range(table));
  if (is_single(values)) return constant(values.lo);
  return make_table(WordOp::take, axis_of(at), {at, table}, values);
}

Run WordBuilder::put(Run at, Run value, Run table) {
  if (axis_of(value) != 0 && axis_of(value) != axis_of(at)) throw NotWide{};
  return make_table(WordOp::put, axis_of(table), {at, value, table},
                    hull(range(value), range(table)));
}

Run WordBuilder::carried(Run table, Interval range) {
  Word word{WordOp::carried, table.lanes, 0, std::move(range)};
  word.axis = axis_of(table);
  return whole_word(append(std::move(word), {&table, 1}), table.lanes);
}

Run WordBuilder::overwritten(Run table) {
  if (op_of(table) != WordOp::put) return table;
  const Run at = operand(table, 0);
  const bool is_whole =
      op_of(at) == WordOp::positions && count_of(axis_of(at)) == count_of(axis_of(table));
  return is_whole ? resized(operand(table, 1), axis_of(table)) : table;
}

Run WordBuilder::select_tables(Run flag, Run a, Run b) {
  const bool is_dear = varies(flag) || !is_public(flag);
  if (axis_of(a) != axis_of(b)) {
    const std::array counts{count_of(axis_of(a)), count_of(axis_of(b))};
    const AxisId common =
        axis(is_dear ? greatest(counts[0], counts[1]) : select(flag, counts[0], counts[1]));
    return select(flag, along(a, common), along(b, common));
  }
  // Choosing the one entry that was written saves choosing all the others.
  const bool is_first = a.word > b.word;
  const Run later = is_first ? a : b;
  if (op_of(later) == WordOp::put && (is_dear || varies(operand(later, 0)))) {
    const Run at = operand(later, 0);
    const Run value = operand(later, 1);
    const Run before = operand(later, 2);
    const Run rest = is_first ? select(flag, before, b) : select(flag, a, before);
    const Run old = take(at, rest);
    return put(at, is_first ? select(flag, value, old) : select(flag, old, value), rest);
  }
  const Run chosen = select_entries(flag, without_repeating(a), without_repeating(b));
  return along(chosen, axis_of(a));
}

Run WordBuilder::table(std::span<const Cell> entries) {
  const AxisId all = axis(constant(entries.size()));
  const Runs runs = runs_of(entries);
  if (runs.size() == 1 && runs[0].stride == 0) return along(Run::of(entries[0]), all);
  Word word{WordOp::table, 1, all, range(runs[0])};
  word.axis = all;
  for (const Run& run : runs) {
    if (axis_of(run) != 0) throw NotWide{};
    word.range = hull(word.range, range(run));
  }
  return along(make(std::move(word), runs), all);
}

Run WordBuilder::flatten(std::span<const Cell> columns) {
  const Runs runs = runs_of(columns);
  const std::uint32_t lanes = columns.size() * graph_.axes[axis_of(runs[0])].length;
  Word word{WordOp::flatten, lanes};
  for (const Run& run : runs) word.range = hull(word.range, range(run));
  return make(std::move(word), runs);
}

Run WordBuilder::total(Run a, AxisId axis, Domain domain) {
  a = without_repeating(a);
  if (axis_of(a) == 0) return multiply(a, count_of(axis), domain);
  if (axis_of(a) != axis) throw NotWide{};
  const Interval each = with_zero(range(a));
  const BigInt length = graph_.axes[axis].length;
  const Interval all = in_domain({each.lo * length, each.hi * length}, domain);
  return is_single(all) ? zero_ : make_table(WordOp::total, 0, {a}, all);
}

Run WordBuilder::prefix(Run a, AxisId axis, Domain domain) {
  a = without_repeating(a);
  if (axis_of(a) == 0) return multiply(a, positions(axis), domain);
  const Interval all = range(total(a, axis, domain));
  return is_single(all) ? zero_ : make_table(WordOp::prefix, axis, {a}, all);
}

// The flags for the low half of the index's bits, times those for the high half. So it costs little
// more than a multiplication for each entry.
Run WordBuilder::one_hot_table(Run index, AxisId axis) {
  const std::uint32_t width = width_of(range(positions(axis)));
  const std::function<Run(std::uint32_t, std::uint32_t, AxisId)> flags_for =
      [&](std::uint32_t first, std::uint32_t bits, AxisId entries) {
        const Run at = positions(entries);
        if (bits == 1) return equal(at, wrap(shift_down(index, first), 1, false));
        const auto part = [&](std::uint32_t from, std::uint32_t count, Run position) {
          const AxisId fewer = this->axis(constant(BigInt::power_of_two(count)));
          return take(position, along(flags_for(from, count, fewer), fewer));
        };
        const Run low = part(first, bits / 2, wrap(at, bits / 2, false));
        return both(low, part(first + bits / 2, bits - bits / 2, shift_down(at, bits / 2)));
      };
  const Run is_near = equal(shift_down(index, width), zero_);
  return both(is_near, flags_for(0, width, axis));
}

Run WordBuilder::rank(std::span<const Run> keys) {
  Word word{WordOp::rank, 1, 0, range(positions(axis_of(keys[0])))};
  word.axis = axis_of(keys[0]);
  return make(std::move(word), keys);
}

Run WordBuilder::reorder(WordOp op, Run order, Run table) {
  if (without_repeating(table) != table) return table;
  return make_table(op, axis_of(table), {order, table}, range(table));
}

// Each is a word of its own, since the trusted mediator also shows a value as often as it is asked.
Run WordBuilder::reveal(Run guard, Run a, std::uint32_t lanes) {
  const std::array operands{guard, a};
  return whole_word(append({WordOp::reveal, lanes, 0, with_zero(range(a))}, operands), lanes);
}

}  // namespace medc::frontend::lowering
