// Checks the statements that change a variable: assignments, `push` and `clear`.

#include <algorithm>

#include "frontend/check/body_checker.hpp"
#include "frontend/check/role_functions.hpp"
#include "frontend/check/typing/conversions.hpp"

namespace medc::frontend {

void BodyChecker::assignment(const ast::Stmt& stmt, ir::Block& out) {
  const std::size_t first = out.size();
  const ir::ExprId target = exprs_.value(*stmt.target);
  const bool is_compound = !stmt.text.empty();
  ir::Assign assign;
  describe_place(*stmt.target, target, assign, is_compound ? &out : nullptr);
  const std::size_t after_place = out.size();
  TypeId type = terms_.type_of(target);
  if (stmt.kind != StmtKind::assign && !terms_.types.is_list(type)) {
    throw diagnose(DiagnosticKind::type_mismatch, stmt.target->location, "a list",
                   terms_.types.name(type))
        .help("only a list changes its length; declare one as in 'var rows: list<u8, 100>;'");
  }
  if (stmt.kind == StmtKind::clear) {
    assign.value = terms_.zero(type, stmt.location);
    assign.clears = true;
    return append(out, {std::move(assign), stmt.location});
  }
  if (stmt.kind == StmtKind::push) type = terms_.types[type].element;
  const bool is_untyped = terms_.leaf_of(target).kind == TypeKind::exact;
  ir::ExprId value =
      is_compound || is_untyped ? exprs_.value(*stmt.value) : exprs_.stored(*stmt.value, type);
  // A call that may act runs before any part of the place is worked out.
  if (calls_role_function(scope_, *whole_value_of(stmt))) {
    std::rotate(out.begin() + first, out.begin() + after_place, out.end());
  }
  if (is_compound) {
    const ir::ExprId old = terms_.copy(target, stmt.target->location);
    value = binary_operation(terms_, stmt.text, old, value, stmt.location);
  }
  if (is_untyped) widen_to_hold(assign.variable, type, value);
  assign.value = convert_to_store(terms_, value, type);
  if (stmt.kind == StmtKind::assign) return append(out, {std::move(assign), stmt.location});
  append(out, {ir::Push{assign.variable, std::move(assign.path), assign.value}, stmt.location});
}

/// Fills in the variable and path that `assign` writes. A compound assignment reads the place
/// too, and a random index must be drawn only once, so it is kept in a `let` appended to `draws`.
void BodyChecker::describe_place(const ast::Expr& written, ir::ExprId id, ir::Assign& assign,
                                 ir::Block* draws) {
  ir::Expr& expr = checker_.program.exprs[id];
  if (written.kind == ast::Expr::Kind::name || expr.op == ir::ExprOp::literal) {
    assign.variable = assignable_variable(written, expr);
  } else if (expr.op == ir::ExprOp::column) {
    throw diagnose(DiagnosticKind::not_assignable, written.location, "a column")
        .help("assign it row by row, as in 'rows[i]." + written.text + " = ...;'");
  } else if (expr.op == ir::ExprOp::slice) {
    throw diagnose(DiagnosticKind::not_assignable, written.location, "a slice")
        .help("assign its elements in a loop, or build the whole with 'concat'");
  } else if (written.kind == ast::Expr::Kind::member) {
    describe_place(written.operands[0], expr.operands[0], assign, draws);
    assign.path.push_back({std::nullopt, expr.index});
  } else if (written.kind == ast::Expr::Kind::index) {
    describe_place(written.operands[0], expr.operands[0], assign, draws);
    ir::ExprId& index = expr.operands[1];
    if (draws && terms_.known(index) == Known::drawn) {
      index = keep({"index", terms_[index].location}, index, *draws);
    }
    assign.path.push_back({index});
  } else {
    throw diagnose(DiagnosticKind::not_assignable, written.location, "a computed value");
  }
}

ir::VariableId BodyChecker::assignable_variable(const ast::Expr& written,
                                                const ir::Expr& expr) const {
  const bool is_named = written.kind == ast::Expr::Kind::name;
  Diagnostic error = diagnose(DiagnosticKind::not_assignable, written.location,
                              is_named ? "'" + written.text + "'" : "a constant");
  if (expr.op != ir::ExprOp::variable) throw error.help("only a 'var' can change");
  const VariableKind kind = checker_.program[expr.variable()].kind;
  // A parameter of a role's function may stand for a variable of its caller.
  const bool is_own = index_of(expr.variable()) >= first_variable_;
  if (kind == VariableKind::state || (kind == VariableKind::var && is_own)) {
    return expr.variable();
  }
  throw error.help(kind == VariableKind::let && is_own
                       ? "declare it with 'var' instead of 'let'"
                       : "copy it first: 'var " + written.text + " = " + written.text + ";'");
}

void BodyChecker::widen_to_hold(ir::VariableId variable, TypeId place, ir::ExprId value) {
  TypeTable& types = terms_.types;
  const TypeId common = common_type(types, place, terms_.type_of(value)).value_or(place);
  if (types.innermost(common) == types.innermost(place)) return;
  widened_.leaves[untyped_.at(variable)] = types.innermost(common);
  throw Widened();
}

}  // namespace medc::frontend
