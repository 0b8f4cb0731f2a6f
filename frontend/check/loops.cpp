// Checks `for`, `break` and `continue`.

#include <llvm/Support/SaveAndRestore.h>

#include <algorithm>

#include "frontend/check/body_checker.hpp"
#include "frontend/ranges/ranges.hpp"

namespace medc::frontend {

/// Whether to warn that a range runs backward. A function or an inner loop may well get an empty
/// range for some of its constants, and `1..N` or `0..N - 1` is empty for some settings.
bool BodyChecker::is_reversed(const ast::Expr& span, ir::ExprId lo, ir::ExprId hi) const {
  if (terms_[lo].op != ir::ExprOp::literal || terms_[hi].op != ir::ExprOp::literal) return false;
  const auto is_number = [](const ast::Expr& bound) {
    const bool is_negated = bound.kind == ast::Expr::Kind::unary;
    return (is_negated ? bound.operands[0] : bound).kind == ast::Expr::Kind::number;
  };
  if (terms_[lo].value <= terms_[hi].value - (span.text == "..=" ? 1 : 0)) return false;
  if (is_number(span.operands[1])) return true;
  return is_only_copy() && terms_[lo].value > 1;
}

BodyChecker::Iterations BodyChecker::iterations_of(const ast::Expr& source, ir::Block& out) {
  if (source.kind == ast::Expr::Kind::span) {
    const auto [lo, hi] = exprs_.bounds(source);
    if (is_reversed(source, lo, hi)) checker_.warn(reversed_range(source.location));
    return {lo, hi};
  }
  const ir::ExprId array = keep({"items", source.location}, array_to_visit(source), out);
  ir::ExprId length = terms_.length(terms_.copy(array, source.location), source.location);
  if (const auto known = terms_.try_evaluate(length)) {
    length = terms_.integer(*known, source.location);
  }
  return {terms_.integer(0, source.location), length, array};
}

/// A loop's body is checked once, unless it needs the counter as a constant, as in the length of
/// an array. Then the loop is unrolled here.
bool BodyChecker::loop(const ast::Stmt& stmt, ir::Block& out) {
  const Iterations iterations = iterations_of(*stmt.value, out);
  const bool is_constant = terms_[iterations.lo].op == ir::ExprOp::literal &&
                           terms_[iterations.hi].op == ir::ExprOp::literal;
  if (is_constant && terms_[iterations.hi].value <= terms_[iterations.lo].value) return true;
  const std::size_t mark = scope_.mark();
  try {
    const llvm::SaveAndRestore<std::size_t> inside(checker_.rolled_loops,
                                                   checker_.rolled_loops + 1);
    const BigInt count =
        is_constant ? terms_[iterations.hi].value - terms_[iterations.lo].value : 1;
    const BigInt in_all = std::min(count * checker_.rolled_iterations, BigInt(limits::leaves));
    const llvm::SaveAndRestore<std::size_t> counted(checker_.rolled_iterations, *in_all.to_int64());
    note_run_time_choice(iterations.lo);
    note_run_time_choice(iterations.hi);
    return rolled(stmt, iterations, out);
  } catch (const Unroll&) {
    scope_.forget_since(mark);
    terms_.budget.spend(Checker::cost_of_throw, stmt.location);
  }
  return is_constant ? unrolled(stmt, iterations, out) : rolled(stmt, iterations, out);
}

// An assertion on a counter may be meant for only the iterations that a run gets to.
void BodyChecker::note_run_time_choice(ir::ExprId value) {
  if (checker_.rolled_loops > 0 && terms_.known(value) > Known::unrolled) {
    checker_.rolled_iterations = limits::leaves;
  }
}

bool BodyChecker::rolled(const ast::Stmt& stmt, const Iterations& iterations, ir::Block& out) {
  const ast::Name name{iterations.array ? "index" : stmt.name.text, stmt.name.location};
  ir::For result{add_local(VariableKind::counter, name, terms_.types.exact()),
                 iterations.lo,
                 iterations.hi,
                 {}};
  checker_.loops[result.counter] = result;
  const llvm::SaveAndRestore<std::optional<Loop>> innermost(loop_, Loop());
  iteration(stmt, iterations, read_counter(terms_, result), result.body);
  append(out, {std::move(result), stmt.location});
  return true;
}

// A copy of the body that jumps stands in a loop of one iteration, which both kinds of jump leave.
// A `break` also sets a flag, which rules out the later copies.
bool BodyChecker::unrolled(const ast::Stmt& stmt, const Iterations& iterations, ir::Block& out) {
  const std::size_t failures = checker_.failures;
  const llvm::SaveAndRestore<std::size_t> inside(unrolled_loops_, unrolled_loops_ + 1);
  const BigInt end = terms_[iterations.hi].value;
  const llvm::SaveAndRestore<std::optional<Loop>> innermost(loop_, Loop{.is_unrolled = true});
  const ir::SourceLocation place = stmt.location;
  for (BigInt k = terms_[iterations.lo].value; k < end && checker_.failures == failures; k += 1) {
    const bool may_have_left = loop_->has_left.has_value();
    loop_->breaks = loop_->continues = false;
    ir::Block copy;
    const bool passes = iteration(stmt, iterations, terms_.integer(k, stmt.name.location), copy);
    if (loop_->breaks || loop_->continues) {
      ir::For once{add_local(VariableKind::counter, {"once", place}, terms_.types.exact()),
                   terms_.integer(0, place), terms_.integer(1, place), std::exchange(copy, {})};
      append(copy, {std::move(once), place});
    }
    if (may_have_left) {
      const ir::ExprId has_left = terms_.variable(*loop_->has_left, Known::run_time);
      append(out, {ir::If{has_left, {}, std::move(copy)}, place});
    } else {
      if (loop_->has_left) {
        append(out, {ir::Declare{*loop_->has_left, terms_.boolean(false, place)}, place});
      }
      out.insert(out.end(), copy.begin(), copy.end());
    }
    if (!passes && !loop_->continues) return loop_->has_left.has_value();
  }
  return true;
}

void BodyChecker::jump(const ast::Stmt& stmt, ir::Block& out) {
  const ir::SourceLocation place = stmt.location;
  if (!loop_) {
    throw diagnose(DiagnosticKind::misplaced, place, "'" + stmt.text + "'", "in a loop")
        .help("leave a function or a handler with 'return'");
  }
  const bool breaks = stmt.text == "break";
  (breaks ? loop_->breaks : loop_->continues) = true;
  if (!breaks && !loop_->is_unrolled) return append(out, {ir::Continue{}, place});
  if (breaks && loop_->is_unrolled) {
    if (!loop_->has_left) {
      loop_->has_left = add_local(VariableKind::var, {"has_left", place}, terms_.types.boolean());
    }
    append(out, {ir::Assign{*loop_->has_left, {}, terms_.boolean(true, place)}, place});
  }
  append(out, {ir::Break{}, place});
}

bool BodyChecker::iteration(const ast::Stmt& stmt, const Iterations& iterations, ir::ExprId current,
                            ir::Block& out) {
  if (iterations.array) {
    const ir::SourceLocation place = stmt.value->location;
    const ir::ExprId element =
        terms_.element(terms_.copy(*iterations.array, place), current, place);
    current = keep(stmt.name, element, out);
  }
  const std::size_t mark = scope_.mark();
  scope_.bind(stmt.name.text, current);
  const bool passes = block(stmt.body, out);
  scope_.forget_since(mark);
  return passes;
}

ir::ExprId BodyChecker::array_to_visit(const ast::Expr& source) {
  const ir::ExprId array = exprs_.value(source);
  if (terms_.types.is_sequence(terms_.type_of(array))) return array;
  throw diagnose(DiagnosticKind::type_mismatch, source.location, "a range, an array or a list",
                 terms_.type_name(array))
      .help("write 'for i in 0..count'");
}

}  // namespace medc::frontend
