// The built-in functions that any program can call.

#include <llvm/Support/SaveAndRestore.h>

#include "frontend/check/expressions.hpp"
#include "frontend/check/typing/sequences.hpp"

namespace medc::frontend {

std::optional<ir::ExprId> ExprChecker::call_built_in(const ast::Expr& expr) {
  const std::string& name = expr.text;
  if (name == "len") return length(expr);
  if (name == "is_static") return is_static(expr);
  if (name == "random") return random(expr);
  if (name == "reveal") return reveal(expr);
  if (name == "is_array" || name == "is_list") {
    require_arguments(expr, 1);
    const TypeKind kind = name == "is_list" ? TypeKind::list : TypeKind::array;
    return terms_.boolean(types_[type_only(expr.operands[0])].kind == kind, expr.location);
  }
  if (name == "capacity") {
    require_arguments(expr, 1);
    const ir::ExprId sequence = require_sequence(terms_, value(expr.operands[0]));
    return terms_.integer(types_[terms_.type_of(sequence)].length, expr.location);
  }
  if (name == "concat") {
    require_arguments(expr, 2);
    const ir::ExprId first = value(expr.operands[0]);
    return concatenation(terms_, first, value(expr.operands[1]), expr.location);
  }
  if (name == "print") {
    throw diagnose(DiagnosticKind::no_result, expr.location, name)
        .help("it is a statement of its own");
  }
  if (!checker_.globals.is_in_library(expr.location)) return std::nullopt;
  return call_library_built_in(expr);
}

TypeId ExprChecker::type_only(const ast::Expr& argument) {
  const llvm::SaveAndRestore<bool> unevaluated(wants_only_type_, true);
  return terms_.type_of(value(argument));
}

ir::ExprId ExprChecker::reveal(const ast::Expr& expr) {
  require_arguments(expr, 1);
  const ir::ExprId operand = value(expr.operands[0]);
  if (scope_.user != ir::Routine::User::agent) {
    return terms_.add({ir::ExprOp::reveal, terms_.type_of(operand), expr.location, {operand}},
                      Known::drawn);
  }
  if (checker_.program.files[expr.location.file].standard) return operand;
  throw diagnose(DiagnosticKind::misplaced, expr.location, "'reveal'", "in the mediator")
      .help("an agent or a constant has its values in the clear, so leave it out");
}

ir::ExprId ExprChecker::length(const ast::Expr& expr) {
  require_arguments(expr, 1);
  if (const auto enumeration = named_enumeration(expr.operands[0])) {
    return terms_.integer(types_[*enumeration].enumerators.size(), expr.location);
  }
  return terms_.length(require_sequence(terms_, value(expr.operands[0])), expr.location);
}

ir::ExprId ExprChecker::is_static(const ast::Expr& expr) {
  require_arguments(expr, 1);
  const bool answer = terms_.known(value(expr.operands[0])) <= Known::unrolled;
  if (!answer) checker_.instances.retry_with_constants();
  return terms_.boolean(answer, expr.location);
}

ir::ExprId ExprChecker::random(const ast::Expr& expr) {
  using Kind = ast::Expr::Kind;
  const ast::Expr* argument = expr.operands.size() == 1 ? &expr.operands[0] : nullptr;
  const auto is = [&](Kind kind) { return argument && argument->kind == kind; };
  scope_.draws = true;
  if (is(Kind::sized_type) || is(Kind::list_type) || is(Kind::repeat) ||
      (is(Kind::name) && (!scope_.find(argument->text) || predeclared_type(argument->text)) &&
       argument->text != "n")) {
    const TypeId drawn = type(*argument);
    if (types_.holds_list(drawn)) {
      throw diagnose(DiagnosticKind::type_mismatch, argument->location, "a type without a list",
                     types_.name(drawn))
          .help("a list's length is public; draw an array, as in 'random([u8; 10])'");
    }
    return terms_.add({ir::ExprOp::random_value, drawn, expr.location}, Known::drawn);
  }
  if (!is(Kind::span)) {
    throw diagnose(DiagnosticKind::wrong_kind, expr.location, "a type or a range to draw from",
                   "something else")
        .help("write 'random(u8)' or 'random(0..n)', for example");
  }
  const auto [lo, hi] = static_bounds(*argument, "a bound of 'random'");
  if (terms_[lo].op == ir::ExprOp::literal && terms_[hi].op == ir::ExprOp::literal &&
      terms_[hi].value <= terms_[lo].value) {
    throw diagnose(DiagnosticKind::empty_random, argument->location, terms_[lo].value,
                   terms_[hi].value)
        .help("the upper bound is excluded");
  }
  return terms_.add({ir::ExprOp::random_between, types_.exact(), expr.location, {lo, hi}},
                    Known::drawn);
}

}  // namespace medc::frontend
