// What a condition tells about the values in it.

#include <algorithm>

#include "frontend/ranges/analyser.hpp"

namespace medc::frontend {
namespace {

using ir::ExprOp;

/// How many `let`s deep a condition is read, as in `let ok = a < b; if ok { ... }`.
constexpr std::size_t deepest_definition = 3;

}  // namespace

Analyser::Outcomes Analyser::split(ir::ExprId condition, State state) {
  if (!state.reachable) return {};
  const ir::Expr& expr = program_[condition];
  const DepthGuard depth_guard(depth_, expr.location);
  budget_.spend(4 + state.slots.cost_of_copy() + state.facts.size(), expr.location);
  const bool is_and = expr.op == ExprOp::logical_and;
  Outcomes result;
  if (expr.op == ExprOp::logical_not) {
    result = split(expr.operands[0], std::move(state));
    std::swap(result.yes, result.no);
  } else if (expr.op == ExprOp::reveal) {
    result = split(expr.operands[0], std::move(state));
  } else if (is_and || expr.op == ExprOp::logical_or) {
    Outcomes first = split(expr.operands[0], std::move(state));
    result = split(expr.operands[1], std::move(is_and ? first.yes : first.no));
    (is_and ? result.no : result.yes).join(std::move(is_and ? first.no : first.yes));
  } else if (expr.op >= ExprOp::equal && expr.op <= ExprOp::greater_equal &&
             !is_field(program_[expr.operands[0]].type)) {
    result = split_comparison(expr, std::move(state));
  } else {
    return split_flag(condition, std::move(state));
  }
  record(condition, {!result.no.reachable && result.yes.reachable, result.yes.reachable});
  return result;
}

Analyser::Outcomes Analyser::split_comparison(const ir::Expr& expr, State state) {
  const ir::ExprId left = expr.operands[0];
  const ir::ExprId right = expr.operands[1];
  const Interval a = scalar(left, state);
  const Interval b = scalar(right, state);
  const Interval before =
      apply_facts({a.lo - b.hi, a.hi - b.lo}, numbering_.of(left), numbering_.of(right), state);
  const auto given = [&](bool outcome, State after) {
    const Interval difference = difference_given(expr.op, outcome, before);
    if (is_empty(difference)) return State();
    if (difference == before) return after;
    narrow(left, meet(a, {b.lo + difference.lo, b.hi + difference.hi}), after);
    narrow(right, meet(b, {a.lo - difference.hi, a.hi - difference.lo}), after);
    if (a.lo != a.hi && b.lo != b.hi) {
      after.learn({numbering_.of(left), numbering_.of(right), difference});
    }
    return after;
  };
  State yes = given(true, state);
  return {std::move(yes), given(false, std::move(state))};
}

Analyser::Outcomes Analyser::split_flag(ir::ExprId flag, State state) {
  const Interval range = scalar(flag, state);
  const ValueNumber number = numbering_.of(flag);
  const auto defined = std::find_if(state.facts.begin(), state.facts.end(), [&](const Fact& fact) {
    return fact.definition && fact.left == number;
  });
  Outcomes result;
  if (defined != state.facts.end() && definitions_followed_ < deepest_definition) {
    const llvm::SaveAndRestore<bool> trial(recording_, false);
    ++definitions_followed_;
    result = split(*defined->definition, state);
    --definitions_followed_;
  } else {
    result = {state, state};
  }
  narrow(flag, meet(range, {1, 1}), result.yes);
  narrow(flag, meet(range, {0, 0}), result.no);
  return result;
}

void Analyser::narrow(ir::ExprId id, const Interval& range, State& state) {
  if (is_empty(range)) state.reachable = false;
  id = unconverted(program_, id);
  const ir::Expr& expr = program_[id];
  if (!state.reachable || expr.op == ExprOp::literal) return;
  if (const auto slot = slot_named_by(id)) {
    Interval& known = state.slots[*slot].range;
    known = meet(known, range);
    state.reachable = !is_empty(known);
    return;
  }
  state.learn({numbering_.of(id), ValueNumber::none, range});
  const bool is_sum = expr.op == ExprOp::add;
  if (!is_sum && expr.op != ExprOp::subtract) return;
  const Interval a = trial_scalar(expr.operands[0], state);
  const Interval b = trial_scalar(expr.operands[1], state);
  narrow(expr.operands[0], meet(a, bound_of(is_sum ? ExprOp::subtract : ExprOp::add, range, b)),
         state);
  narrow(expr.operands[1],
         meet(b, bound_of(ExprOp::subtract, is_sum ? range : a, is_sum ? a : range)), state);
}

std::optional<std::size_t> Analyser::slot_named_by(ir::ExprId id) const {
  const ir::Expr& expr = program_[id];
  if (expr.op == ExprOp::variable) return layout_.offset_of(expr.variable());
  if (is_length(expr)) return slot_named_by(expr.operands[0]);
  if (expr.op != ExprOp::member) return std::nullopt;
  const auto whole = slot_named_by(expr.operands[0]);
  if (!whole) return std::nullopt;
  return *whole + layout_.offset_of_member(program_[expr.operands[0]].type, expr.index);
}

Interval Analyser::apply_facts(Interval range, ValueNumber left, ValueNumber right,
                               const State& state) {
  for (const Fact& fact : state.facts) {
    const bool is_reversed = fact.left == right && fact.right == left;
    if (fact.definition || !(is_reversed || (fact.left == left && fact.right == right))) continue;
    const Interval& known = fact.difference;
    Interval narrowed = meet(range, is_reversed ? Interval{-known.hi, -known.lo} : known);
    // Facts that contradict each other mean that control never comes here, so any range will do.
    if (!is_empty(narrowed)) range = std::move(narrowed);
  }
  return range;
}

}  // namespace medc::frontend
