// The graph's gates that move the entries of tables.
//
// Changing one entry, or the number of entries, makes an *edit*: an earlier table and a set of
// patches. Reading one entry of an edit finds the patch or goes to the earlier table. So each takes
// a constant time, and waits only for that entry. An edit is worked out when it is used whole.

#include "contract/base/basics.hpp"
#include "runtime/evaluator/graph.hpp"
#include "runtime/evaluator/local_gates.hpp"
#include "runtime/evaluator/patches.hpp"

namespace medc::rt {
namespace {

/// An edit is worked out once it has a patch for one in so many entries.
constexpr std::size_t entries_per_patch = 16;

/// Whether it is a table with its operand in every entry.
bool repeats_its_operand(const Vertex& vertex) {
  return !vertex.done() && vertex.op == Op::resize && !vertex.is_edit();
}

bool is_known_position(const Ref& at) { return at->known() && !at->shape.table; }

}  // namespace

Ref Graph::positions(std::uint32_t entries) { return local(Op::positions, {1, entries, true}, {}); }

Ref Graph::edit(const Ref& table, std::uint32_t entries) {
  const bool again = table->is_edit();
  Ref ref = local(Op::resize, {table->shape.lanes, entries, true},
                  {again ? table->operands[0] : table}, {}, table->degree);
  ref->masked = table->masked;
  ref->extra = std::make_shared<Vertex::Extra>();
  ref->extra->kept = std::min(entries, again ? table->extra->kept : table->shape.entries);
  if (!again) return ref;
  const Patches::Set& patches = table->extra->patches;
  ref->extra->patches =
      entries < table->shape.entries ? Patches::before(patches, entries) : patches;
  return ref;
}

Ref Graph::resize(const Ref& a, std::uint32_t entries) {
  const Shape shape{a->shape.lanes, entries, true};
  if (a->shape == shape) return a;
  if (entries == 0) return local(Op::resize, shape, {});
  if (a->shape.table) {
    const bool stays_constant = a->is_zero() || (a->is_one() && entries < a->shape.entries);
    return stays_constant ? widen(a, shape) : edit(a, entries);
  }
  Ref ref = local(Op::resize, shape, {a});
  ref->constant = a->constant;
  return ref;
}

Ref Graph::slice(const Ref& table, std::uint32_t first, std::uint32_t entries) {
  Ref ref = local(Op::resize, {table->shape.lanes, entries, true}, {table});
  ref->first = first;
  return ref;
}

Ref Graph::entry(const Ref& table, std::uint32_t position) {
  const Shape shape{table->shape.lanes};
  if (position >= table->shape.entries || table->is_zero()) return zeros(shape);
  if (table->is_edit()) {
    if (Ref patch = Patches::find(table->extra->patches, position)) return patch;
    return position < table->extra->kept ? entry(table->operands[0], position) : zeros(shape);
  }
  if (repeats_its_operand(*table)) return table->operands[0];
  if (table->op == Op::positions) return number(position);
  Ref ref = local(Op::take, shape, {number(position), table});
  if (table->done()) compute(field_, *ref);
  return ref;
}

Ref Graph::take(const Ref& at, const Ref& table) {
  if (is_known_position(at)) return entry(table, at_most(at->value[0], table->shape.entries));
  const Shape shape = at->shape.with_lanes(table->shape.lanes);
  if (table->is_zero()) return zeros(shape);
  if (at->op == Op::positions) return resize(table, shape.entries);
  return local(Op::take, shape, {at, table});
}

Ref Graph::put(const Ref& at, const Ref& values, const Ref& table) {
  const Shape& shape = table->shape;
  if (!is_known_position(at) || values->shape.table) {
    std::vector<Ref> operands{at, values};
    const Shape written = shortest(1, operands);
    if (written.entries == 0) return table;
    operands = cut(written, std::move(operands));
    operands.push_back(table);
    return local(Op::put, shape, std::move(operands));
  }
  const std::uint32_t position = at_most(at->value[0], shape.entries);
  if (position == shape.entries) return table;
  // The patch must be older than the edit, whose operand it may become.
  Ref patch = widen(values, {shape.lanes});
  Ref ref = edit(table, shape.entries);
  ref->degree = std::max(ref->degree, patch->degree);
  ref->masked = ref->masked || patch->masked;
  ref->extra->patches = Patches::with(ref->extra->patches, position, std::move(patch));
  ++patches_made_;
  return ref;
}

Ref Graph::shuffle(std::uint32_t entries) {
  if (entries <= 1) return positions(entries);
  return append(Op::shuffle, Vertex::Job::reorder, {1, entries, true}, 1, {});
}

Ref Graph::rank(const Ref& bits) {
  const Shape shape = bits->shape.with_lanes(1);
  if (shape.entries <= 1 || bits->is_zero()) return positions(shape.entries);
  if (bits->degree == 0) return local(Op::rank, shape, {bits});
  return append(Op::rank, Vertex::Job::reorder, shape, 1, {bits});
}

Ref Graph::reorder(Op op, const Ref& order, const Ref& table) {
  const std::uint32_t entries = order->shape.entries;
  // A part of an order is no order, and to open it would leak. So it is the table that gives way.
  if (table->shape.entries != entries) {
    return resize(reorder(op, order, resize(table, entries)), table->shape.entries);
  }
  if (entries <= 1 || order->op == Op::positions || table->is_zero()) return table;
  if (order->degree == 0) return local(op, table->shape, {order, table});
  return append(op, Vertex::Job::reorder, table->shape, 1, {order, table});
}

void list_unsettled(const Ref& value, std::vector<Ref>& targets) {
  if (value->done() || value->op == Op::positions) return;
  if (value->op != Op::resize) return targets.push_back(value);
  if (value->is_edit() && value->extra->patches) {
    const Patches& patches = *value->extra->patches;
    if (patches.size() * entries_per_patch > value->shape.entries) return targets.push_back(value);
    patches.list_new(targets);
  }
  list_unsettled(value->operands[0], targets);
}

}  // namespace medc::rt
