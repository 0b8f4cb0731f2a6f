// The ranges of arrays and lists: of their lengths, and of the elements that they hold.

#include <algorithm>

#include "frontend/ranges/analyser.hpp"

namespace medc::frontend {
namespace {

using ir::ExprOp;

void include_zero(Ranges& ranges) { include(ranges, Ranges(ranges.size())); }

Interval clamped(const Interval& range, const BigInt& most) {
  return {std::clamp<BigInt>(range.lo, 0, most), std::clamp<BigInt>(range.hi, 0, most)};
}

}  // namespace

Analyser::Sequence Analyser::sequence(ir::ExprId id, const State& state) {
  const Type& type = program_[program_[id].type];
  Ranges ranges = value(id, state);
  if (!type.is_list()) return {{type.length, type.length}, std::move(ranges)};
  return {ranges[0], {ranges.begin() + 1, ranges.end()}};
}

Ranges Analyser::make_sequence(const ir::Expr& expr, const State& state) {
  const Type& type = program_[expr.type];
  Sequence made;
  if (expr.op == ExprOp::array || expr.op == ExprOp::repeat) {
    made = from_elements(expr, state);
  } else {
    made = expr.op == ExprOp::slice ? slice(expr, state) : sequence(expr.operands[0], state);
  }
  if (expr.op == ExprOp::column) {
    const TypeId row = program_[program_[expr.operands[0]].type].element;
    const auto first = made.element.begin() + layout_.offset_of_member(row, expr.index);
    made.element = Ranges(first, first + layout_.size_of(type.element));
  } else if (expr.op == ExprOp::concat) {
    const Sequence rest = sequence(expr.operands[1], state);
    if (made.length.hi == 0) made.element = rest.element;
    if (rest.length.hi > 0) include(made.element, rest.element);
    made.length = bound_of(ExprOp::add, made.length, rest.length);
  } else if (expr.op == ExprOp::rank || expr.op == ExprOp::random_order) {
    made.element = {{0, std::max<BigInt>(made.length.hi - 1, 0)}};
  } else if (expr.op == ExprOp::permute || expr.op == ExprOp::unpermute) {
    made = sequence(expr.operands[1], state);
  }

  if (type.is_list()) {
    made.element.insert(made.element.begin(), clamped(made.length, type.length));
  } else if (made.length.lo < type.length) {
    include_zero(made.element);
  }
  return made.element;
}

Analyser::Sequence Analyser::from_elements(const ir::Expr& expr, const State& state) {
  const Type& type = program_[expr.type];
  if (expr.operands.empty()) return {{}, Ranges(layout_.size_of(type.element))};
  const BigInt length = expr.op == ExprOp::repeat ? type.length : expr.operands.size();
  Sequence made{{length, length}, value(expr.operands[0], state)};
  for (std::size_t i = 1; i < expr.operands.size(); ++i) {
    include(made.element, value(expr.operands[i], state));
  }
  // A value that is spread over several dimensions also fills the list among them.
  if (made.element.size() < layout_.size_of(type.element)) {
    const BigInt& room = layout_.all_of(type.element)[0].hi;
    made.element.insert(made.element.begin(), {room, room});
  }
  return made;
}

Analyser::Sequence Analyser::slice(const ir::Expr& expr, const State& state) {
  const ir::ExprId whole = expr.operands[0];
  const BigInt room = program_[program_[whole].type].length;
  Sequence part = sequence(whole, state);
  const Interval lo = clamped(scalar(expr.operands[1], state), room);
  const Interval hi = clamped(scalar(expr.operands[2], state), room);
  const bool ends_with_list =
      numbering_.of(expr.operands[2]) == numbering_.of_length(numbering_.of(whole));
  if (hi.hi > part.length.lo && !ends_with_list) include_zero(part.element);
  // Bringing the bounds into range can only shorten the distance between them.
  const Interval plain = bound_of(ExprOp::subtract, hi, lo);
  const BigInt most = distance(expr.operands[1], expr.operands[2], plain, state).hi;
  part.length = clamped(lesser(plain, {most, most}), room);
  return part;
}

Ranges Analyser::element(ir::ExprId id, const State& state) {
  ir::Expr& expr = program_.exprs[id];
  const ir::Expr& whole = program_[expr.operands[0]];
  const bool is_list = program_[whole.type].is_list();
  Sequence read = sequence(expr.operands[0], state);
  const Interval index = scalar(expr.operands[1], state);
  const bool fits = is_within(expr.operands[1], index, whole.type);
  if (recording_) {
    const bool is_first = !recorded_exprs_[index_of(id)];
    expr.fits = fits && (is_first || expr.fits);
    // A value of several intervals leaves no other record that it was reached.
    if (!layout_.has_one_range(expr.type)) recorded_exprs_[index_of(id)] = true;
  }
  bool is_held = fits;
  if (is_list && fits) {
    const ValueNumber length = numbering_.of_length(numbering_.of(expr.operands[0]));
    const Interval excess = bound_of(ExprOp::subtract, index, read.length);
    is_held = apply_facts(excess, numbering_.of(expr.operands[1]), length, state).hi < 0;
  }
  if (!is_held) include_zero(read.element);
  if (is_held && index.lo == index.hi && whole.op == ExprOp::constant &&
      program_[expr.type].is_scalar() && !is_field(expr.type)) {
    const std::size_t leaf = *index.lo.to_int64() + (is_list ? 1 : 0);
    const BigInt& known = program_.constants[whole.index].leaves[leaf];
    return {{known, known}};
  }
  return std::move(read.element);
}

bool Analyser::is_within(ir::ExprId index, const Interval& range, TypeId sequence) {
  const std::uint32_t length = program_[sequence].length;
  if (range.lo >= 0 && range.hi < length) return true;
  if (!recording_) return false;
  ir::ExprId written = index;
  while (program_[written].op == ExprOp::convert) written = program_[written].operands[0];
  const bool is_agent =
      program_[program_[written].type].kind == Type::Kind::id && range.hi - range.lo < length;
  if (is_agent || range.lo == range.hi) {
    findings_.stray_indices.insert({index, {range.hi, sequence, is_agent}});
  }
  return false;
}

}  // namespace medc::frontend
