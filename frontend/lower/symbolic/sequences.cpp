#include "frontend/lower/symbolic/sequences.hpp"

#include <algorithm>

namespace medc::frontend::lowering {
namespace {

void extend(Cells& cells, std::span<const Cell> more) {
  cells.insert(cells.end(), more.begin(), more.end());
}

}  // namespace

Cells Sequences::each(std::span<const Cell> cells, const std::function<Run(Run)>& operation) {
  return words_.map({cells}, [&](std::span<const Run> runs) { return operation(runs[0]); });
}

Cells Sequences::along(std::span<const Cell> cells, AxisId axis) {
  return each(cells, [&](Run run) { return words_.along(run, axis); });
}

Run Sequences::public_value(Run value, std::string what) {
  if (words_.is_public(value)) return value;
  throw NotPublic{value[0], std::move(what), words_.graph().sites[words_.context().site].location};
}

AxisId Sequences::axis_for(TypeId type, Run count) {
  const bool is_counted = shapes_[type].is_list() && words_.is_public(count);
  return words_.axis(is_counted ? count : words_.constant(shapes_[type].length));
}

Columns Sequences::open(std::span<const Cell> value, TypeId type) {
  const Type& whole = shapes_[type];
  const Run count = whole.is_list() ? Run::of(value[0]) : words_.constant(whole.length);
  Columns columns{count, axis_for(type, count)};
  if (shapes_.is_table(type)) {
    columns.cells = along(value.subspan(whole.is_list() ? 1 : 0), columns.axis);
    return columns;
  }
  const std::uint32_t width = shapes_.size(whole.element);
  Cells entries(whole.length);
  for (std::uint32_t leaf = 0; leaf < width; ++leaf) {
    for (std::uint32_t i = 0; i < whole.length; ++i) entries[i] = value[i * width + leaf];
    columns.cells.push_back(
        (entries.empty() ? words_.along(words_.zero(), columns.axis) : words_.table(entries))[0]);
  }
  return columns;
}

Cells Sequences::close(const Columns& columns, TypeId type) {
  const Type& whole = shapes_[type];
  const Run room = words_.constant(whole.length);
  const Run count = whole.is_list() ? words_.least(columns.count, room) : room;
  Cells cells = along(along(columns.cells, columns.axis), axis_for(type, count));
  if (whole.is_list()) cells.insert(cells.begin(), count[0]);
  if (shapes_.is_table(type)) return cells;
  Cells elements(cells.size() * whole.length);
  for (std::uint32_t leaf = 0; leaf < cells.size() && whole.length > 0; ++leaf) {
    const Run flat = words_.flatten({&cells[leaf], 1});
    const Run entries = words_.narrow(flat, words_.range(Run::of(cells[leaf])));
    for (std::uint32_t i = 0; i < whole.length; ++i) elements[i * cells.size() + leaf] = entries[i];
  }
  return elements;
}

Cells Sequences::of_elements(const Cells& elements, TypeId type) {
  if (!shapes_.is_table(type)) return elements;
  const std::uint32_t width = shapes_.size(shapes_[type].element);
  Cells columns;
  Cells entries(width == 0 ? 0 : elements.size() / width);
  for (std::uint32_t leaf = 0; leaf < width; ++leaf) {
    for (std::uint32_t i = 0; i < entries.size(); ++i) entries[i] = elements[i * width + leaf];
    const Run zeros = words_.along(words_.zero(), words_.axis(words_.zero()));
    columns.push_back((entries.empty() ? zeros : words_.table(entries))[0]);
  }
  return columns;
}

Cells Sequences::from_leaves(std::span<const Cell> leaves, TypeId type) {
  if (!shapes_.has_table(type)) return {leaves.begin(), leaves.end()};
  const Type& whole = shapes_[type];
  Cells value;
  if (whole.is_list()) {
    const BigInt* count = words_.value_of(Run::of(leaves[0]));
    const std::size_t held = count == nullptr ? whole.length : *count->to_int64();
    const auto elements = leaves.subspan(1, held * shapes_[whole.element].leaves);
    value.push_back(leaves[0]);
    extend(value, of_elements({elements.begin(), elements.end()}, type));
    return value;
  }
  if (shapes_.is_table(type)) return of_elements({leaves.begin(), leaves.end()}, type);
  for (std::size_t i = 0; i < whole.members.size() + whole.length; ++i) {
    const TypeId part = whole.has_elements() ? whole.element : whole.members[i].type;
    extend(value, from_leaves(leaves.first(shapes_[part].leaves), part));
    leaves = leaves.subspan(shapes_[part].leaves);
  }
  return value;
}

void Sequences::append_leaves(std::span<const Cell> value, TypeId type, Runs& leaves) {
  const Type& whole = shapes_[type];
  if (!shapes_.has_table(type)) {
    for (const Run& run : runs_of(value)) leaves.push_back(run);
  } else if (shapes_.is_table(type)) {
    const Columns columns = open(value, type);
    if (whole.is_list()) leaves.push_back(columns.count);
    const std::uint32_t lanes = columns.cells.size() * whole.length;
    if (lanes == 0) return;
    leaves.push_back(
        words_.flatten(along(columns.cells, words_.axis(words_.constant(whole.length)))));
    leaves.back().lanes = lanes;
  } else {
    for (std::size_t i = 0; i < whole.members.size() + whole.length; ++i) {
      const TypeId part = whole.has_elements() ? whole.element : whole.members[i].type;
      append_leaves(value.first(shapes_.size(part)), part, leaves);
      value = value.subspan(shapes_.size(part));
    }
  }
}

Cells Sequences::zero(TypeId type) {
  Cells value = cells_of(words_.zero(), shapes_.size(type));
  if (!shapes_.has_table(type)) return value;
  for (const Part& part : shapes_.parts_of(type)) {
    if (!part.table || part.is_count) continue;
    const Type& table = shapes_[*part.table];
    const AxisId axis = words_.axis(words_.constant(table.is_list() ? 0 : table.length));
    for (const std::uint32_t place : part.places)
      value[place] = words_.along(words_.zero(), axis)[0];
  }
  return value;
}

Cells Sequences::repeat(const Cells& element, TypeId type) {
  if (shapes_.is_table(type)) {
    const Run count = words_.constant(shapes_[type].length);
    return close({count, words_.axis(count), element}, type);
  }
  Cells all;
  for (std::uint32_t i = 0; i < shapes_[type].length; ++i) extend(all, element);
  return all;
}

Cells Sequences::map(TypeId type, std::span<const std::span<const Cell>> operands,
                     const WordBuilder::Operation& operation) {
  if (!shapes_.has_table(type)) return words_.map(operands, operation);
  const Type& whole = shapes_[type];
  std::vector<std::span<const Cell>> parts(operands.begin(), operands.end());
  if (!shapes_.is_table(type)) {
    const std::uint32_t step = shapes_.size(whole.element);
    Cells result;
    for (std::uint32_t row = 0; row < whole.length; ++row) {
      for (std::size_t i = 0; i < parts.size(); ++i)
        parts[i] = operands[i].subspan(row * step, step);
      extend(result, map(whole.element, parts, operation));
    }
    return result;
  }
  Run count = words_.constant(whole.length);
  for (std::size_t i = 0; whole.is_list() && i < parts.size(); ++i) {
    count = words_.least(Run::of(parts[i][0]), count);
    parts[i] = parts[i].subspan(1);
  }
  Columns result{count, axis_for(type, count)};
  if (parts[0].empty()) return close(result, type);
  result.cells = words_.map(parts, [&](std::span<const Run> columns) {
    // What is the same in every entry is worked on once, and may be a constant.
    Runs runs;
    for (const Run& column : columns) {
      const Run repeated = words_.without_repeating(column);
      runs.push_back(repeated != column ? repeated : words_.along(column, result.axis));
    }
    return operation(runs);
  });
  return close(padded(result), type);
}

Run Sequences::holds(Run count, Run index) {
  const auto flags = flags_.find(words_.without_narrowing(count)[0]);
  const bool is_listed = flags != flags_.end() && words_.is_public(index);
  return is_listed ? words_.take(index, flags->second) : words_.less(index, count);
}

Columns Sequences::padded(Columns columns) {
  if (words_.is_public(columns.count)) return columns;
  const Run held = holds(columns.count, words_.positions(columns.axis));
  columns.cells =
      each(columns.cells, [&](Run run) { return words_.select(held, run, words_.zero()); });
  return columns;
}

/// Modulo p, an index far outside could look like one inside.
Run Sequences::position(Run index, AxisId axis) {
  const Interval reach{-1, words_.graph().axes[axis].length};
  if (words_.graph().fits(hull(words_.range(index), reach))) return index;
  const Run inside = words_.both(words_.less(words_.constant(-1), index),
                                 words_.less(index, words_.constant(reach.hi)));
  return words_.narrow(words_.select(inside, index, words_.constant(-1)), {-1, reach.hi - 1});
}

Cells Sequences::element(const Columns& columns, Run index) {
  if (words_.is_public(index)) {
    const Run at = position(index, columns.axis);
    return each(columns.cells, [&](Run column) { return words_.take(at, column); });
  }
  words_.context().indexes = true;
  const Run flags = words_.one_hot_table(index, columns.axis);
  Cells found = each(columns.cells, [&](Run column) {
    const Run chosen = words_.along(words_.select(flags, column, words_.zero()), columns.axis);
    return words_.narrow(words_.total(chosen, columns.axis), hull(words_.range(column), {0, 0}));
  });
  words_.context().indexes = false;
  return found;
}

Cells Sequences::put(Run at, std::span<const Cell> value, std::span<const Cell> columns) {
  if (columns.empty()) return {};
  return words_.map({value, columns},
                    [&](std::span<const Run> runs) { return words_.put(at, runs[0], runs[1]); });
}

Columns Sequences::with_element(Columns columns, Run index, const Cells& value, const Cells& old) {
  if (value.empty()) return columns;
  const Run held = words_.is_public(columns.count) ? words_.one() : holds(columns.count, index);
  const bool is_public = words_.is_public(index);
  words_.context().indexes = !is_public;
  const Run at = is_public ? position(index, columns.axis)
                           : words_.both(held, words_.one_hot_table(index, columns.axis));
  columns.cells = words_.map({value, old, columns.cells}, [&](std::span<const Run> runs) {
    if (runs[0] == runs[1]) return runs[2];
    if (is_public) return words_.put(at, words_.select(held, runs[0], words_.zero()), runs[2]);
    // `a[i] += step` need not read `a[i]`, so the updates of a histogram do not wait for each
    // other.
    const std::optional<Run> step = words_.step_from(runs[1], runs[0]);
    if (!step) return words_.select(at, runs[0], runs[2]);
    const Run sum = words_.add(runs[2], words_.select(at, *step, words_.zero()));
    return words_.narrow(sum, hull(words_.range(runs[0]), words_.range(runs[2])));
  });
  words_.context().indexes = false;
  return columns;
}

Cells Sequences::column(std::span<const Cell> value, TypeId type, std::uint32_t member,
                        TypeId result) {
  const Type& whole = shapes_[type];
  const std::uint32_t offset = shapes_.offset_of(whole.element, member);
  const std::uint32_t size = shapes_.size(shapes_[result].element);
  if (shapes_.is_table(type)) {
    Columns columns = open(value, type);
    columns.cells = {columns.cells.begin() + offset, columns.cells.begin() + offset + size};
    return close(columns, result);
  }
  Cells elements;
  for (std::uint32_t i = 0; i < whole.length; ++i) {
    extend(elements, value.subspan(i * shapes_.size(whole.element) + offset, size));
  }
  return of_elements(elements, result);
}

Cells Sequences::resize(std::span<const Cell> value, TypeId type, TypeId result) {
  if (!are_flat(type, result)) return close(open(value, type), result);
  Cells cells = zero(result);
  std::copy_n(value.begin(), std::min(value.size(), cells.size()), cells.begin());
  return cells;
}

Cells Sequences::slice(std::span<const Cell> value, TypeId type, Run lo, Run hi, TypeId result) {
  const auto bound = [&](Run given) {
    const Run natural = words_.greatest(public_value(given, "a slice's bound"), words_.zero());
    return words_.least(natural, words_.constant(shapes_[type].length));
  };
  lo = bound(lo);
  const Run count = words_.greatest(words_.subtract(bound(hi), lo), words_.zero());
  if (const BigInt* first = words_.value_of(lo); first != nullptr && are_flat(type, result)) {
    const std::size_t start = *first->to_int64() * shapes_.size(shapes_[type].element);
    return resize(value.subspan(start), type, result);
  }
  const AxisId axis = words_.axis(count);
  const Run at = words_.add(words_.positions(axis), lo);
  return close({count, axis, element(open(value, type), at)}, result);
}

Cells Sequences::cut(Columns columns, Run count, TypeId result) {
  if (words_.without_narrowing(count) == words_.without_narrowing(columns.count))
    return close(columns, result);
  columns.count = words_.greatest(count, words_.zero());
  return close(padded(columns), result);
}

Cells Sequences::grown(std::span<const Cell> list, TypeId type, Run added,
                       const std::function<Cells(const Columns&, Run)>& place) {
  const Run count = public_value(Run::of(list[0]), "the length of a list that grows");
  const Run more = words_.least(words_.add(count, added), words_.constant(shapes_[type].length));
  Columns longer{more, words_.axis(more)};
  longer.cells = along(open(list, type).cells, longer.axis);
  longer.cells = each(place(longer, count), [&](Run run) { return words_.overwritten(run); });
  return close(longer, type);
}

Cells Sequences::concat(std::span<const Cells> values, std::span<const TypeId> types,
                        TypeId result) {
  if (are_flat(types[0], types[1]) && !shapes_[result].is_list()) {
    Cells elements = values[0];
    extend(elements, values[1]);
    return of_elements(elements, result);
  }
  const Columns front = open(values[0], types[0]);
  const Columns back = open(values[1], types[1]);
  const std::string what = "the length of a list that is joined";
  const Run count = words_.add(public_value(front.count, what), public_value(back.count, what));
  const AxisId axis = words_.axis(count);
  const Run at = words_.add(words_.positions(back.axis), front.count);
  return close({count, axis, put(at, back.cells, along(front.cells, axis))}, result);
}

/// What is public is worked on in the clear, so that garbage in it shows nothing new.
Run Sequences::guard_for(const Columns& columns, Run guard) {
  const bool is_public =
      words_.is_public(columns.count) && words_.is_public(Run::of(columns.cells[0]));
  return is_public ? words_.public_part(guard) : guard;
}

Columns Sequences::rank(Columns keys, Run guard) {
  guard = guard_for(keys, guard);
  const Run key = words_.select(guard, Run::of(keys.cells[0]), words_.zero());
  Runs digits{words_.along(key, keys.axis)};
  if (!words_.is_public(keys.count)) {
    // The entries past the count stay at the end.
    const Run unused = words_.negation(holds(keys.count, words_.positions(keys.axis)));
    digits.push_back(words_.along(words_.both(guard, unused), keys.axis));
  }
  keys.cells = {words_.rank(digits)[0]};
  return padded(keys);
}

Columns Sequences::reorder(WordOp op, const Columns& order, Columns columns, Run guard) {
  const Run in_place = words_.positions(columns.axis);
  Run places = words_.along(words_.without_narrowing(Run::of(order.cells[0])), columns.axis);
  if (words_.op_of(places) != WordOp::shuffle) {
    guard = words_.is_public(columns.count) ? guard_for(order, guard)
                                            : words_.both(guard, holds(columns.count, in_place));
    places = words_.along(words_.select(guard, places, in_place), columns.axis);
  }
  columns.cells = each(columns.cells, [&](Run run) { return words_.reorder(op, places, run); });
  return columns;
}

}  // namespace medc::frontend::lowering
