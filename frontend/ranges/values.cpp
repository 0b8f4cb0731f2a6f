// The ranges of expressions.

#include <algorithm>

#include "frontend/base/arithmetic.hpp"
#include "frontend/ranges/analyser.hpp"

namespace medc::frontend {
namespace {

using ir::ExprOp;

/// Folds a constant's leaves, from `leaf` on, into the intervals of its type, from `slot` on.
void gather_leaves(const ir::Program& program, const Layout& layout, TypeId id, const BigInt*& leaf,
                   std::optional<Interval>* slot) {
  const Type& type = program[id];
  if (type.is_scalar()) {
    const BigInt value = type.kind == Type::Kind::field ? 0 : *leaf;
    *slot = hull(slot->value_or(Interval{value, value}), {value, value});
    ++leaf;
  }
  if (type.has_elements()) {
    const BigInt* const end = leaf + type.leaves;
    const std::int64_t held = type.is_list() ? *leaf->to_int64() : type.length;
    if (type.is_list()) gather_leaves(program, layout, type.count, leaf, slot++);
    for (std::int64_t i = 0; i < held; ++i)
      gather_leaves(program, layout, type.element, leaf, slot);
    leaf = end;
  }
  for (const Member& member : type.members) {
    gather_leaves(program, layout, member.type, leaf, slot);
    slot += layout.size_of(member.type);
  }
}

}  // namespace

Ranges Analyser::value(ir::ExprId id, const State& state) {
  const ir::Expr& expr = program_[id];
  const DepthGuard depth_guard(depth_, expr.location);
  Ranges ranges = compute(id, state);
  budget_.spend(1 + ranges.size() / 4, expr.location);
  if (ranges.size() != 1 && !layout_.has_one_range(expr.type)) return ranges;
  Interval& range = ranges.back();
  if (!state.facts.empty() && !expr.operands.empty()) {
    range = apply_facts(range, numbering_.of(id), ValueNumber::none, state);
  }
  // A large integer needs a heap allocation, so it counts as more work.
  if (!range.hi.to_int64() || !range.lo.to_int64()) budget_.count(4);
  record(id, range);
  return ranges;
}

Interval Analyser::trial_scalar(ir::ExprId id, const State& state) {
  const llvm::SaveAndRestore<bool> trial(recording_, false);
  return scalar(id, state);
}

Ranges Analyser::compute(ir::ExprId id, const State& state) {
  const ir::Expr& expr = program_[id];
  const std::size_t size = layout_.size_of(expr.type);
  Ranges result;
  switch (expr.op) {
    case ExprOp::literal:
      return {is_field(expr.type) ? Interval() : Interval{expr.value, expr.value}};
    case ExprOp::zero:
      return Ranges(size);
    case ExprOp::constant:
      return constant(expr);
    case ExprOp::variable:
      for (std::size_t i = 0; i < size; ++i) {
        result.push_back(state.slots[layout_.offset_of(expr.variable()) + i].range);
      }
      return result;
    case ExprOp::array:
    case ExprOp::repeat:
    case ExprOp::column:
    case ExprOp::resize:
    case ExprOp::slice:
    case ExprOp::concat:
    case ExprOp::rank:
    case ExprOp::random_order:
    case ExprOp::permute:
    case ExprOp::unpermute:
      return make_sequence(expr, state);
    case ExprOp::length:
      result = {sequence(expr.operands[0], state).length};
      if (!is_length(expr)) result[0].hi = program_[program_[expr.operands[0]].type].length;
      return result;
    case ExprOp::reveal:
      return value(expr.operands[0], state);
    case ExprOp::structure:
      for (const ir::ExprId operand : expr.operands) {
        for (Interval& range : value(operand, state)) result.push_back(std::move(range));
      }
      return result;
    case ExprOp::member: {
      result = value(expr.operands[0], state);
      const auto first =
          result.begin() + layout_.offset_of_member(program_[expr.operands[0]].type, expr.index);
      return {first, first + size};
    }
    case ExprOp::element:
      return element(id, state);
    case ExprOp::blend:
      return blend(expr, state);
    case ExprOp::select:
      return choose(expr, state);
    case ExprOp::logical_and:
    case ExprOp::logical_or: {
      const Outcomes outcomes = split(id, state);
      return {{!outcomes.no.reachable && outcomes.yes.reachable, outcomes.yes.reachable}};
    }
    case ExprOp::call:
      return within_call(program_.files, expr.location, [&] { return call(expr, state); });
    case ExprOp::self:
      return {self_};
    case ExprOp::call_circuit:
    case ExprOp::random_value:
      for (const ir::ExprId operand : expr.operands) value(operand, state);
      return layout_.all_of(expr.type);
    case ExprOp::random_between: {
      const Interval lo = scalar(expr.operands[0], state);
      return {{lo.lo, std::max(lo.hi, scalar(expr.operands[1], state).hi - 1)}};
    }
    default:
      return operate(id, state);
  }
}

Ranges Analyser::constant(const ir::Expr& expr) {
  const auto [entry, is_new] = constants_.try_emplace(expr.index);
  if (is_new) {
    std::vector<std::optional<Interval>> slots(layout_.size_of(expr.type));
    const BigInt* leaf = program_.constants[expr.index].leaves.data();
    gather_leaves(program_, layout_, expr.type, leaf, slots.data());
    for (const auto& slot : slots) entry->second.push_back(slot.value_or(Interval()));
  }
  return entry->second;
}

Ranges Analyser::choose(const ir::Expr& expr, const State& state) {
  std::optional<Ranges> result;
  const auto consider = [&](ir::ExprId side, const State& given) {
    if (!given.reachable) return;
    const Ranges ranges = value(side, given);
    if (!result) result = ranges;
    include(*result, ranges);
  };
  const Outcomes outcomes = split(expr.operands[0], state);
  consider(expr.operands[1], outcomes.yes);
  consider(expr.operands[2], outcomes.no);
  return result.value_or(Ranges(layout_.size_of(expr.type)));
}

Ranges Analyser::blend(const ir::Expr& expr, const State& state) {
  const Ranges flags = value(expr.operands[0], state);
  const Ranges a = value(expr.operands[1], state);
  const Ranges b = value(expr.operands[2], state);
  Ranges result = a;
  include(result, b);
  if (flags.size() > 1) result[0] = lesser(flags[0], lesser(a[0], b[0]));
  return result;
}

/// An operation on one or two scalars, or on their like in sequences. There the interval of the
/// elements is the last, and only a list's length can come before it.
Ranges Analyser::operate(ir::ExprId id, const State& state) {
  const ir::Expr& expr = program_[id];
  Ranges result = value(expr.operands[0], state);
  Interval& range = result.back();
  if (expr.operands.size() == 1) {
    range = expr.op == ExprOp::convert ? convert(id, range) : arithmetic(expr, range, range, state);
    return result;
  }
  const Ranges other = value(expr.operands[1], state);
  range = arithmetic(expr, range, other.back(), state);
  if (result.size() > 1) result[0] = lesser(result[0], other[0]);
  return result;
}

Interval Analyser::convert(ir::ExprId id, const Interval& given) {
  ir::Expr& expr = program_.exprs[id];
  const Type& from = program_[innermost(program_.types, program_[expr.operands[0]].type)];
  const Type& to = program_[innermost(program_.types, expr.type)];
  Interval scaled{rescale(given.lo, from.fraction, to.fraction),
                  rescale(given.hi, from.fraction, to.fraction)};
  if (to.kind == Type::Kind::exact) {
    return to.fraction > from.fraction ? bound_of(ExprOp::add, scaled, {}) : scaled;
  }
  if (to.kind == Type::Kind::field) {
    const ir::Header& header = program_.header;
    const BigInt& least_prime = header.prime_is_fixed ? header.prime : ir::built_in_primes()[0];
    if (recording_ && (scaled.lo < 0 || scaled.hi >= least_prime)) expr.fits = false;
    return {};
  }
  const Interval& all = layout_.all_of(expr.type).back();
  const bool is_residue = from.kind == Type::Kind::field;
  if (!is_residue && all.contains(scaled)) return scaled;
  if (recording_) expr.fits = false;
  if (ir::is_client(to)) return all;
  const Interval wrapped{wrap(scaled.lo, to), wrap(scaled.hi, to)};
  const bool stays_whole = wrapped.hi - wrapped.lo == scaled.hi - scaled.lo;
  return !is_residue && stays_whole ? wrapped : all;
}

Interval Analyser::arithmetic(const ir::Expr& expr, const Interval& a, const Interval& b,
                              const State& state) {
  const ir::ExprId left = expr.operands.front();
  const ir::ExprId right = expr.operands.back();
  if (is_field(program_[left].type)) return {0, !is_field(expr.type)};
  Interval result = bound_of(expr.op, a, b);
  if (expr.op == ExprOp::subtract && !state.facts.empty()) {
    return apply_facts(result, numbering_.of(left), numbering_.of(right), state);
  }
  if (expr.op == ExprOp::multiply && result.lo < 0 && numbering_.of(left) == numbering_.of(right)) {
    result.lo = 0;
  }
  return result;
}

Interval Analyser::distance(ir::ExprId lo, ir::ExprId hi, const Interval& plain,
                            const State& state) {
  const ir::Expr& end = program_[hi];
  const bool is_offset =
      end.op == ExprOp::add && numbering_.of(end.operands[0]) == numbering_.of(lo);
  return is_offset ? trial_scalar(end.operands[1], state) : plain;
}

Ranges Analyser::call(const ir::Expr& expr, const State& state) {
  std::vector<Ranges> arguments;
  std::vector<BigInt> ends;
  for (const ir::ExprId operand : expr.operands) {
    for (const Interval& range : arguments.emplace_back(value(operand, state))) {
      ends.insert(ends.end(), {range.lo, range.hi});
    }
  }
  const std::tuple key(expr.routine(), recording_, std::move(ends));
  if (const auto known = results_.find(key); known != results_.end()) return known->second;

  // Remembering the result costs more than a step.
  budget_.count(10);
  const Ranges result = run_routine(expr.routine(), arguments, {true})
                            .value.value_or(Ranges(layout_.size_of(expr.type)));
  if (recording_ && layout_.has_one_range(expr.type)) {
    Interval& all = program_.routines[expr.routine()].result_range;
    all =
        recorded_results_.insert(expr.routine()).second ? result.back() : hull(all, result.back());
  }
  return results_[key] = result;
}

bool Analyser::is_field(TypeId type) const {
  return program_[innermost(program_.types, type)].kind == Type::Kind::field;
}

void Analyser::record(ir::ExprId id, const Interval& range) {
  if (!recording_) return;
  Interval& all = program_.exprs[id].range;
  all = recorded_exprs_[index_of(id)] ? hull(all, range) : range;
  recorded_exprs_[index_of(id)] = true;
}

void Analyser::record(ir::VariableId variable, const Ranges& ranges) {
  if (!recording_ || ranges.empty() || !layout_.has_one_range(program_[variable].type)) return;
  Interval& all = program_.variables[variable].range;
  all = recorded_variables_[index_of(variable)] ? hull(all, ranges.back()) : ranges.back();
  recorded_variables_[index_of(variable)] = true;
}

}  // namespace medc::frontend
