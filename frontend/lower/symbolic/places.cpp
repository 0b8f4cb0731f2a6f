// Reading and writing parts of sequences and structures, at indices that need not be constant.

#include <algorithm>

#include "frontend/base/limits.hpp"
#include "frontend/lower/symbolic/wide_loop.hpp"

namespace medc::frontend::lowering {

Cells Executor::read_part(ir::ExprId id) {
  const auto is_step = [&](ir::ExprId part) {
    return program_[part].op == ir::ExprOp::member || program_[part].op == ir::ExprOp::element;
  };
  std::vector<const ir::Expr*> steps;
  for (; is_step(id); id = program_[id].operands[0]) steps.push_back(&program_[id]);

  // A variable is read in place, so that one element does not cost a copy of the array.
  Cells computed;
  std::span<const Cell> whole;
  if (program_[id].op == ir::ExprOp::variable) {
    whole = variables_[program_[id].variable()];
  } else {
    whole = computed = evaluate(id);
  }
  std::optional<Columns> walked;
  if (program_[id].op == ir::ExprOp::variable) walked = stand_in(program_[id].variable());
  if (walked && steps.empty()) throw NotWide{};
  if (steps.empty()) return {whole.begin(), whole.end()};

  Candidates candidates;
  TypeId type = program_[id].type;
  for (auto next = steps.rbegin(); next != steps.rend(); type = (*next++)->type) {
    const ir::Expr& step = **next;
    if (step.op == ir::ExprOp::member) {
      candidates.advance(shapes_.offset_of(type, step.index));
      continue;
    }
    const Attribution attribution(*this, step.operands[1]);
    const Run index = Run::of(evaluate(step.operands[1])[0]);
    if (walked) {
      whole = computed = sequences_.element(*std::exchange(walked, {}), index);
      continue;
    }
    const bool is_table = shapes_.is_table(type);
    if (const BigInt* known = words_.value_of(index);
        !is_table && known != nullptr && *known >= 0 && *known < program_[type].length) {
      index_into(candidates, type, index, step.fits);
      continue;
    }
    // The row is selected first and then its element. That costs a multiplication for each row and
    // each column, where selecting at once would cost one for each element.
    if (candidates.is_certain()) {
      whole = whole.subspan(candidates.offsets[0], shapes_.size(type));
    } else {
      whole = computed = read(whole, candidates, type);
    }
    candidates = {};
    if (!is_table) spend(whole.size());
    if (is_table || is_looked_up(whole, type, index)) {
      count_index(type, index);
      whole = computed = sequences_.element(sequences_.open(whole, type), index);
    } else {
      index_into(candidates, type, index, step.fits);
    }
  }
  return read(whole, candidates, type);
}

std::optional<Columns> Executor::stand_in(ir::VariableId array) {
  for (const WideLoop* loop : wide_loops_) {
    if (loop->walks(array)) return loop->columns_of(array);
  }
  return std::nullopt;
}

/// Whether a short array is better made a table, for all the iterations of a wide loop to read.
bool Executor::is_looked_up(std::span<const Cell> array, TypeId type, Run index) {
  return words_.varies(index) && words_.is_public(index) && !shapes_.has_table(type) &&
         std::ranges::none_of(array, [&](Cell cell) { return words_.varies(Run::of(cell)); });
}

void Executor::count_index(TypeId table, Run index) {
  const std::uint32_t length = program_[table].length;
  if (program_[table].is_list() || !shapes_.is_table(table)) return;
  // Each iteration needs a flag for each element, and only cells can be lanes beside its axis.
  if (words_.varies(index) && !words_.is_public(index) && length <= limits::looked_up_length)
    throw BetterFlat{length};
  if (words_.value_of(index) == nullptr) return;
  const std::size_t many = std::max<std::size_t>(4 * limits::short_length, length / 2);
  if (++constant_indices_[length] > many) throw BetterFlat{length};
}

void Executor::index_into(Candidates& candidates, TypeId type, Run index, bool fits) {
  const Type& array = program_[type];
  const std::uint32_t step = shapes_.size(array.element);
  const Interval inside{0, BigInt(array.length) - 1};
  const BigInt* known = words_.value_of(index);
  if (known != nullptr && inside.contains(*known))
    return candidates.advance(*known->to_int64() * step);
  if (fits && known == nullptr && array.length > 0) index = words_.narrow(index, inside);
  if (known == nullptr) spend(array.length * limits::cells_per_step * 4);
  const Cells flags = words_.one_hot(index[0], array.length);
  Candidates narrower{{}, {}, candidates.one_is_set && inside.contains(words_.range(index))};
  for (std::size_t i = 0; i < candidates.offsets.size(); ++i) {
    spend(flags.size() * limits::cells_per_step / 4);
    const Cells both = candidates.flags.empty()
                           ? flags
                           : words_.select(candidates.flags[i], flags, Cells{words_.zero()[0]});
    for (std::uint32_t k = 0; k < array.length; ++k) {
      if (both[k] == words_.zero()[0]) continue;
      narrower.offsets.push_back(candidates.offsets[i] + k * step);
      narrower.flags.push_back(both[k]);
    }
  }
  candidates = std::move(narrower);
}

Cells Executor::read(std::span<const Cell> whole, const Candidates& candidates, TypeId type) {
  const std::size_t size = shapes_.size(type);
  if (candidates.offsets.empty() || size == 0) return sequences_.zero(type);
  std::vector<std::span<const Cell>> values;
  for (const Cell& flag : candidates.flags) values.emplace_back(&flag, 1);
  for (const std::uint32_t offset : candidates.offsets)
    values.push_back(whole.subspan(offset, size));
  if (candidates.flags.empty()) return {values[0].begin(), values[0].end()};
  spend(values.size() * size);
  if (!shapes_.has_table(type)) {
    return words_.map(values, [&](std::span<const Run> runs) {
      return words_.choose(runs, candidates.one_is_set);
    });
  }
  // Tables may differ in length, and a select by a public flag does not even copy them.
  const std::size_t count = candidates.flags.size();
  Cells chosen = candidates.one_is_set ? Cells(values.back().begin(), values.back().end())
                                       : sequences_.zero(type);
  for (std::size_t i = 0; i < count; ++i) {
    chosen = words_.select(candidates.flags[i], values[count + i], chosen);
  }
  return chosen;
}

Executor::Place Executor::find_place(ir::VariableId variable, std::span<const ir::PlaceStep> path) {
  assignment_sites_[index_of(variable)] = words_.context().site;
  Place place{program_[variable].type};
  const bool is_walked = stand_in(variable).has_value();
  if (is_walked && path.empty()) throw NotWide{};
  for (const ir::PlaceStep& step : path) {
    const Type& whole = program_[place.type];
    if (!step.element) {
      place.parts.advance(shapes_.offset_of(place.type, step.member));
      place.type = whole.members[step.member].type;
      continue;
    }
    const Attribution attribution(*this, *step.element);
    const Run index = Run::of(evaluate(*step.element)[0]);
    if (shapes_.is_table(place.type) || (is_walked && !place.table)) {
      count_index(place.type, index);
      place.table = place.type;
      place.tables = std::exchange(place.parts, {});
      place.index = index;
    } else {
      const bool is_at_client = phase_ == Phase::submission &&
                                words_.op_of(words_.without_narrowing(index)) == WordOp::sender;
      if (is_at_client && !approach_.tall.contains(whole.length)) throw BetterTall{whole.length};
      index_into(place.parts, place.type, index, step.fits);
    }
    place.type = whole.element;
  }
  return place;
}

void Executor::write(std::span<const Cell> whole, const Place& place, const Cells& value,
                     const Writer& writer) {
  const std::vector<std::uint32_t>& offsets = place.parts.offsets;
  const Cells& flags = place.parts.flags;
  if (flags.empty()) {
    if (!offsets.empty()) writer(offsets[0], value);
    return;
  }
  spend(offsets.size() * value.size() * limits::cells_per_step / 4);
  // The selects are vectorised along whichever is longer: the value, or the list of places.
  if (value.size() >= offsets.size() || shapes_.has_table(place.type)) {
    for (std::size_t i = 0; i < offsets.size(); ++i) {
      writer(offsets[i], words_.select(flags[i], value, whole.subspan(offsets[i], value.size())));
    }
    return;
  }
  for (std::uint32_t leaf = 0; leaf < value.size(); ++leaf) {
    Cells old;
    for (const std::uint32_t offset : offsets) old.push_back(whole[offset + leaf]);
    const Cells updated = words_.update(flags, value[leaf], old);
    for (std::size_t i = 0; i < offsets.size(); ++i) writer(offsets[i] + leaf, {&updated[i], 1});
  }
}

void Executor::write_entry(ir::VariableId variable, const Place& place, const Cells& value) {
  // The iterations of a wide loop cannot each have a table of their own.
  for (const WideLoop* loop : wide_loops_) {
    if (loop->axis() == words_.axis_of(place.index) && !loop->changes(variable)) throw NotWide{};
  }
  for (std::size_t i = 0; i < place.tables.offsets.size(); ++i) {
    const std::uint32_t offset = place.tables.offsets[i];
    const std::optional<Columns> walked = stand_in(variable);
    const Columns table =
        walked ? *walked
               : sequences_.open(variables_[variable].subspan(offset, shapes_.size(*place.table)),
                                 *place.table);
    const Cells old = sequences_.element(table, place.index);
    Cells element = old;
    write(old, place, value, [&](std::uint32_t at, std::span<const Cell> cells) {
      std::ranges::copy(cells, element.begin() + at);
    });
    if (!place.tables.flags.empty()) element = words_.select(place.tables.flags[i], element, old);
    const Columns written = sequences_.with_element(table, place.index, element, old);
    variables_.write(variable, offset,
                     walked ? written.cells : sequences_.close(written, *place.table));
  }
}

}  // namespace medc::frontend::lowering
