#include "frontend/check/statements.hpp"

#include <llvm/Support/SaveAndRestore.h>

#include <algorithm>

#include "frontend/base/walk.hpp"
#include "frontend/check/body_checker.hpp"
#include "frontend/check/role_functions.hpp"
#include "frontend/check/typing/conversions.hpp"

namespace medc::frontend {
namespace {

bool is_revealing(const ir::Program& program, ir::ExprId id) {
  const ir::Expr& expr = program[id];
  return expr.op == ir::ExprOp::reveal ||
         (expr.op == ir::ExprOp::call && program[expr.routine()].reveals);
}

bool calls_debugged(const Checker& checker, ir::ExprId id) {
  const ir::Expr& expr = checker.program[id];
  return expr.op == ir::ExprOp::call && checker.debugged.contains(expr.routine());
}

/// Whether an expression prints, asserts or reveals, and so must run even if its value is unused.
bool is_noticed(const Checker& checker, ir::ExprId root) {
  bool found = false;
  for_each_expr(checker.program, root, [&](ir::ExprId id) {
    found = found || is_revealing(checker.program, id) || calls_debugged(checker, id);
  });
  return found;
}

}  // namespace

void BodyChecker::check(const ast::Block& body) {
  const std::size_t failures = checker_.failures;
  const bool can_end = block(body, routine_.body);
  if (!routine_.result) routine_.result = widened_.result;
  if (routine_.result && (can_end || bare_return_) && checker_.failures == failures) {
    throw diagnose(DiagnosticKind::missing_return, bare_return_.value_or(routine_.location),
                   routine_.name)
        .help("end every path with 'return value;'");
  }
}

bool BodyChecker::block(const ast::Block& stmts, ir::Block& out) {
  const std::size_t mark = scope_.mark();
  bool passes = true;
  for (auto stmt = stmts.begin(); passes && stmt != stmts.end(); ++stmt) {
    const bool failed = !checker_.attempt([&] { passes = statement(*stmt, out); });
    if (failed && stmt->kind <= StmtKind::constant) scope_.bind(stmt->name.text, std::nullopt);
    // Whether a call stops may depend on constants, which differ in the copies of a body.
    const bool call_stops = stmt->kind == StmtKind::expression && !passes && is_only_copy();
    const bool leaves = stmt->kind == StmtKind::leave || stmt->kind == StmtKind::jump;
    if (!leaves && stmt->kind != StmtKind::stop && !call_stops) continue;
    if (!failed && stmt + 1 != stmts.end()) {
      checker_.diagnostics.report(DiagnosticKind::unreachable_statement, stmt[1].location)
          .note(stmt->location, "control leaves here");
    }
    passes = failed && stmt->kind != StmtKind::leave;
  }
  scope_.forget_since(mark);
  return passes;
}

bool BodyChecker::statement(const ast::Stmt& stmt, ir::Block& out) {
  const DepthGuard depth_guard(checker_.depth, stmt.location);
  terms_.budget.spend(1, stmt.location);
  const llvm::SaveAndRestore<Scope::Statement> current(
      scope_.statement, {&out, &routine_.locals, whole_value_of(stmt)});
  switch (stmt.kind) {
    case StmtKind::let:
    case StmtKind::var:
    case StmtKind::constant:
      declaration(stmt, out);
      return true;
    case StmtKind::assign:
    case StmtKind::push:
    case StmtKind::clear:
      assignment(stmt, out);
      return true;
    case StmtKind::branch:
      return branch(stmt, out);
    case StmtKind::loop:
      return loop(stmt, out);
    case StmtKind::jump:
      jump(stmt, out);
      return false;
    case StmtKind::block:
      return block(stmt.body, out);
    case StmtKind::leave:
      append(out, {leave(stmt), stmt.location});
      return false;
    case StmtKind::assertion:
      assertion(stmt, out);
      return true;
    case StmtKind::expression:
      if (exprs_.calls_built_in(*stmt.value, "publish") && stmt.value->operands.size() == 1) {
        return statement({.kind = StmtKind::publish,
                          .location = stmt.location,
                          .value = stmt.value->operands[0]},
                         out);
      }
      return bare_expression(*stmt.value, out);
    default:
      check_command(checker_, scope_, context_, stmt);
      return stmt.kind != StmtKind::stop;
  }
}

void BodyChecker::declaration(const ast::Stmt& stmt, ir::Block& out) {
  ir::ExprId value = first_value(checker_, scope_, stmt);
  if (stmt.kind == StmtKind::constant) return scope_.bind(stmt.name.text, value);
  if (stmt.kind == StmtKind::let) return scope_.bind(stmt.name.text, keep(stmt.name, value, out));
  if (!stmt.type) {
    TypeTable& types = terms_.types;
    const TypeId type = unbounded_type(types, terms_.type_of(value));
    TypeId leaf = types.innermost(type);
    if (const auto wider = widened_.leaves.find(&stmt); wider != widened_.leaves.end()) {
      leaf = common_type(types, leaf, wider->second).value_or(leaf);
    }
    value = convert_to_store(terms_, value, types.with_leaf(type, leaf));
  }
  const ir::VariableId variable = add_local(VariableKind::var, stmt.name, terms_.type_of(value));
  if (!stmt.type) untyped_[variable] = &stmt;
  append(out, {ir::Declare{variable, value}, stmt.location});
  scope_.bind(stmt.name.text, terms_.variable(variable, Known::run_time));
}

bool BodyChecker::branch(const ast::Stmt& stmt, ir::Block& out) {
  ir::If result;
  if (checker_.attempt([&] { result.condition = exprs_.condition(*stmt.value); })) {
    if (const auto known = terms_.try_evaluate(result.condition)) {
      return block(known->is_zero() ? stmt.otherwise : stmt.body, out);
    }
    note_run_time_choice(result.condition);
  }
  const bool then_passes = block(stmt.body, result.then_block);
  const bool else_passes = block(stmt.otherwise, result.else_block);
  append(out, {std::move(result), stmt.location});
  return then_passes || else_passes;
}

ir::Return BodyChecker::leave(const ast::Stmt& stmt) {
  if (!stmt.value) {
    bare_return_ = stmt.location;
    return {};
  }
  if (!scope_.is_function_body) {
    throw diagnose(DiagnosticKind::misplaced, stmt.location, "'return' with a value",
                   "in a function")
        .help(context_ == Context::agent ? "an agent gives its result with 'output'" : "");
  }
  if (routine_.result) return {exprs_.stored(*stmt.value, *routine_.result)};
  const ir::ExprId value = exprs_.value(*stmt.value);
  if (!widened_.result) widened_.result = terms_.type_of(value);
  const TypeId common = require_common_type(terms_, *widened_.result, value);
  if (std::exchange(*widened_.result, common) != common) throw Widened();
  return {convert_to_store(terms_, value, common)};
}

// Outside a test, the compiler checks what it can: it builds in constant arguments, and unrolls a
// short loop for a condition on its counter.
void BodyChecker::assertion(const ast::Stmt& stmt, ir::Block& out) {
  const std::size_t first = out.size();
  const llvm::SaveAndRestore<bool> skipped(
      checker_.is_skipped, checker_.is_skipped || scope_.user != ir::Routine::User::test);
  const ir::ExprId condition = exprs_.condition(*stmt.value);
  const Known known = terms_.known(condition);
  if (known == Known::constant && context_ != Context::test) {
    if (!terms_.evaluator.evaluate(condition)[0].is_zero()) return;
    throw diagnose(DiagnosticKind::assertion_failed, stmt.location, stmt.text);
  }
  append(out, {ir::Assert{condition, stmt.text}, stmt.location});
  if (scope_.user == ir::Routine::User::test) return;
  checker_.instances.retry_with_constants();
  if (known == Known::unrolled && checker_.rolled_loops > 0 &&
      checker_.rolled_iterations <= limits::short_length) {
    throw Unroll();
  }
  require_skippable("assert", out, first);
}

void BodyChecker::print(const ast::Expr& call, ir::Block& out) {
  const std::size_t first = out.size();
  const llvm::SaveAndRestore<bool> skipped(checker_.is_skipped, true);
  ir::Print print;
  for (const ast::Expr& part : call.operands) {
    if (part.kind == ast::Expr::Kind::string) {
      print.parts.emplace_back(part.text);
    } else {
      print.parts.emplace_back(exprs_.value(part));
    }
  }
  append(out, {std::move(print), call.location});
  require_skippable("print", out, first);
}

void BodyChecker::require_skippable(std::string_view word, const ir::Block& out,
                                    std::size_t first) const {
  const ir::Block added(out.begin() + first, out.end());
  for_each_expr(checker_.program, added, [&](ir::ExprId id) {
    if (terms_.known(id) != Known::drawn) return;
    throw diagnose(DiagnosticKind::effect_is_skipped, checker_.program[out.back()].location, word)
        .help(terms_[id].op == ir::ExprOp::reveal
                  ? "it sees secrets as they are, so leave out 'reveal'"
                  : "compute the value first, with 'let'");
  });
}

bool BodyChecker::bare_expression(const ast::Expr& expr, ir::Block& out) {
  if (exprs_.calls_built_in(expr, "print")) {
    print(expr, out);
    return true;
  }
  const bool is_call = expr.kind == ast::Expr::Kind::call;
  const std::size_t first = out.size();
  const ir::ExprId value = is_call ? exprs_.call(expr) : exprs_.value(expr);
  if (calls_role_function(scope_, expr)) {
    const ast::Block& body = scope_.find_function(expr.text)->body;
    if (is_noticed(checker_, value)) keep({"unused", expr.location}, value, out);
    if (out.size() > first) return !always_stops(checker_.program, out);
    // Only a formula is surely called for its value. Constants may have emptied any other body.
    if (body.size() != 1 || body[0].kind != StmtKind::leave) return true;
  }
  if (terms_.type_of(value) != terms_.types.nothing()) {
    throw diagnose(DiagnosticKind::unused_value, expr.location)
        .help(exprs_.calls_built_in(expr, "reveal")
                  ? "only its result is public: write 'let shown = reveal(...);'"
              : is_call           ? "a function cannot change its arguments; store its result"
              : expr.text == "==" ? "to assign, write '='"
                                  : "store it, or write 'return' or 'send' before it");
  }
  if (scope_.user == ir::Routine::User::test || is_noticed(checker_, value)) {
    append(out, {ir::Evaluate{value}, expr.location});
  }
  return true;
}

ir::ExprId keep_in_let(Terms& terms, const ast::Name& name, ir::ExprId value,
                       const Scope::Statement& statement) {
  if (terms[value].op == ir::ExprOp::literal) return value;
  const ir::VariableId variable = statement.locals->emplace_back(terms.program.variables.add(
      {ir::Variable::Kind::let, name.text, terms.type_of(value), name.location}));
  statement.before->push_back(
      terms.program.stmts.add({ir::Declare{variable, value}, name.location}));
  if (terms.known(value) == Known::constant) terms.evaluator.define(variable, value);
  return terms.variable(variable, std::min(terms.known(value), Known::run_time));
}

ir::ExprId read_counter(Terms& terms, const ir::For& loop) {
  const Known latest = std::max(terms.known(loop.lo), terms.known(loop.hi));
  return terms.variable(loop.counter, std::clamp(latest, Known::unrolled, Known::run_time));
}

ir::ExprId first_value(Checker& checker, Scope& scope, const ast::Stmt& declaration) {
  ExprChecker exprs(checker, scope);
  const ast::Name& name = declaration.name;
  if (declaration.value) {
    return declaration.kind == ast::Stmt::Kind::constant
               ? exprs.constant(name, declaration.type, *declaration.value)
               : exprs.initial(declaration.type, *declaration.value);
  }
  if (declaration.kind != ast::Stmt::Kind::var) {
    throw diagnose(DiagnosticKind::missing_value, name.location, name.text)
        .help("give it one, or declare it with 'var'");
  }
  if (!declaration.type) {
    throw diagnose(DiagnosticKind::missing_type, name.location, name.text)
        .help("write 'var " + name.text + ": u32;', for example");
  }
  return checker.terms.zero(exprs.type(*declaration.type), name.location);
}

ir::Routine check_body(Checker& checker, Scope& scope, Context context, const ir::Routine& routine,
                       const ast::Block& body) {
  const std::size_t mark = scope.mark();
  for (WidenedTypes widened;; scope.forget_since(mark)) {
    try {
      ir::Routine checked = routine;
      BodyChecker(checker, scope, context, checked, widened).check(body);
      checked.draws |= scope.draws;
      return checked;
    } catch (const Widened&) {
      checker.terms.budget.spend(Checker::cost_of_throw, routine.location);
    }
  }
}

ir::RoutineId check_routine(Checker& checker, Scope& scope, Context context,
                            const ir::Routine& routine, const ast::Block& body) {
  ir::Program& program = checker.program;
  ir::Routine checked = check_body(checker, scope, context, routine, body);
  bool is_debugged = false;
  for_each_stmt(program, checked.body, [&](ir::StmtId id) {
    const auto& action = program[id].action;
    is_debugged |=
        std::holds_alternative<ir::Print>(action) || std::holds_alternative<ir::Assert>(action);
  });
  for_each_expr(program, checked.body, [&](ir::ExprId id) {
    checked.reveals |= is_revealing(program, id);
    is_debugged |= calls_debugged(checker, id);
  });
  const ir::RoutineId id = program.routines.add(std::move(checked));
  if (is_debugged) checker.debugged.insert(id);
  return id;
}

}  // namespace medc::frontend
