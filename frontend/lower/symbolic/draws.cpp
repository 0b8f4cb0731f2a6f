// Executes the expressions that have an effect: draws, and `reveal`.

#include "frontend/base/limits.hpp"
#include "frontend/lower/symbolic/wide_loop.hpp"

namespace medc::frontend::lowering {

AxisId Executor::axis_of_effect(AxisId own) const {
  if (wide_loops_.empty()) return own;
  if (own != 0 || wide_loops_.size() > 1) throw NotWide{};
  return wide_loops_[0]->axis();
}

Cells Executor::draw(TypeId type, const std::optional<Interval>& between) {
  const Type& whole = program_[type];
  Cells value;
  if (shapes_.has_table(type) && !shapes_.is_table(type)) {
    for (std::size_t i = 0; i < whole.members.size() + whole.length; ++i) {
      const Cells part = draw(whole.has_elements() ? whole.element : whole.members[i].type, {});
      value.insert(value.end(), part.begin(), part.end());
    }
    return value;
  }
  spend(shapes_.size(type) * limits::cells_per_step * 4);
  const AxisId own = shapes_.is_table(type) ? sequences_.axis_for(type, {}) : 0;
  const AxisId axis = axis_of_effect(own);
  value.resize(shapes_.size(type));
  Cells offsets(value.size());
  for (const Part& part : shapes_.parts_of(type)) {
    const std::optional<Interval> range = between ? between : values_of(program_[part.type]);
    const std::uint32_t lanes = part.places.size();
    const Run least = words_.constant(range ? range->lo : 0);
    Run drawn =
        words_.source({.op = range ? WordOp::uniform : WordOp::random,
                       .lanes = lanes,
                       .range = range ? Interval{0, range->hi - range->lo} : words_.whole_field(),
                       .axis = axis});
    // Uniform bits are also a uniform signed value. Reading them so keeps the bit form.
    const bool whole_type = range && *range == values_of_width(range->bits(), true);
    drawn = whole_type ? words_.wrap(drawn, width_of(*range), true) : words_.add(drawn, least);
    Run offset = words_.subtract(drawn, least);
    if (axis != 0) offset = words_.along(offset, axis);
    if (own != 0) drawn = words_.along(drawn, own);
    for (std::uint32_t k = 0; k < lanes; ++k) {
      value[part.places[k]] = drawn[k];
      offsets[part.places[k]] = offset[k];
    }
  }
  if (!offsets.empty()) add_effect(Effect::Kind::draw, words_.one(), runs_of(offsets));
  return value;
}

Cells Executor::draw_order(Columns like, TypeId type) {
  sequences_.public_value(like.count, "the length of a list that is shuffled");
  const AxisId axis = axis_of_effect(like.axis);
  const Run order = words_.source(
      {.op = WordOp::shuffle, .range = words_.range(words_.positions(axis)), .axis = axis});
  add_effect(Effect::Kind::shuffle, words_.one(), {order});
  like.cells = {order[0]};
  return sequences_.close(like, type);
}

Cells Executor::reveal(Cells value, TypeId type) {
  const Run guard = sequences_.public_value(guard_unless_stopped(), "the condition of a 'reveal'");
  Run count;
  for (const Part& part : shapes_.parts_of(type)) {
    const bool is_column = part.table && !part.is_count;
    const AxisId own = is_column ? sequences_.axis_for(*part.table, count) : 0;
    const AxisId axis = axis_of_effect(own);
    const Cells cells = cells_at(value, part);
    // The runs are taken as they lie, since a cell that is repeated is also shown each time.
    std::size_t next = 0;
    for (const Run& run : runs_of(cells)) {
      Run shown = words_.reveal(guard, axis == 0 ? run : words_.along(run, axis), run.lanes);
      add_effect(Effect::Kind::reveal, words_.one(), {shown});
      shown = words_.narrow(shown, words_.range(run));
      if (own != 0) shown = words_.along(shown, own);
      for (std::uint32_t k = 0; k < run.lanes; ++k) value[part.places[next++]] = shown[k];
    }
    if (part.is_count) count = Run::of(value[part.places[0]]);
  }
  return value;
}

}  // namespace medc::frontend::lowering
