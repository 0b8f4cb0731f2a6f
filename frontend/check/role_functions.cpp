#include "frontend/check/role_functions.hpp"

#include <llvm/Support/SaveAndRestore.h>

#include <algorithm>
#include <utility>

#include "frontend/base/walk.hpp"
#include "frontend/check/statements.hpp"

namespace medc::frontend {
namespace {

/// False only if the body has no assignment, and no call in a place where one may act.
bool may_change_state(const Scope& role, const ast::Block& body) {
  return std::ranges::any_of(body, [&](const ast::Stmt& stmt) {
    const ast::Expr* value = whole_value_of(stmt);
    using enum ast::Stmt::Kind;
    return stmt.kind == assign || stmt.kind == push || stmt.kind == clear ||
           (value && calls_role_function(role, *value)) || may_change_state(role, stmt.body) ||
           may_change_state(role, stmt.otherwise);
  });
}

/// Whether a parameter can stand for this argument itself, which is cheap to read and which the
/// call cannot change. What conditions and loops say about the argument then holds in the body.
bool is_passed_by_name(const Checker& checker, ir::ExprId id, bool state_may_change) {
  const ir::Program& program = checker.program;
  const ir::Expr& expr = program[id];
  switch (expr.op) {
    case ir::ExprOp::literal:
    case ir::ExprOp::constant:
    case ir::ExprOp::self:
      return true;
    case ir::ExprOp::variable:
      return !state_may_change || program[expr.variable()].kind != ir::Variable::Kind::state;
    case ir::ExprOp::member:
      return is_passed_by_name(checker, expr.operands[0], state_may_change);
    default:
      break;
  }
  const ir::Expr* inner = &expr;
  while (inner->op == ir::ExprOp::convert) inner = &program[inner->operands[0]];
  if (inner->op != ir::ExprOp::variable) return false;
  const auto loop = checker.loops.find(inner->variable());
  return loop != checker.loops.end() && equals_counter(program, id, loop->second);
}

/// Checks the function's body for one call. The arguments are evaluated before `statement`.
ir::Routine check_copy(Checker& checker, const Scope& role, const Scope::Statement& statement,
                       const ast::Item& function, const std::vector<ir::ExprId>& arguments,
                       ir::SourceLocation call) {
  Scope scope(role.user, &role);
  scope.is_function_body = true;
  const bool state_may_change = may_change_state(role, function.body);
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const ast::Name name{function.parts[i].name.text, checker.terms[arguments[i]].location};
    scope.bind(name.text, is_passed_by_name(checker, arguments[i], state_may_change)
                              ? arguments[i]
                              : keep_in_let(checker.terms, name, arguments[i], statement));
  }
  const Context context =
      role.user == ir::Routine::User::agent ? Context::agent : Context::mediator;
  ir::Routine copy{function.name.text, role.user, function.name.location};
  checker.instances.enter(function, arguments, call, [&] {
    if (function.type) copy.result = ExprChecker(checker, scope).type(*function.type);
    copy = check_body(checker, scope, context, copy, function.body);
  });
  return copy;
}

/// What a statement does that an expression must not, or else nothing.
std::string act_of(const ir::Program& program, const ir::Stmt& stmt) {
  const auto* assign = std::get_if<ir::Assign>(&stmt.action);
  const auto* push = std::get_if<ir::Push>(&stmt.action);
  if (assign || push) {
    const ir::Variable& variable = program[assign ? assign->variable : push->variable];
    return variable.kind == ir::Variable::Kind::state ? "changes '" + variable.name + "'" : "";
  }
  if (std::holds_alternative<ir::Send>(stmt.action)) return "sends";
  if (std::holds_alternative<ir::Emit>(stmt.action)) return "emits";
  if (std::holds_alternative<ir::Output>(stmt.action)) return "outputs";
  return std::holds_alternative<ir::Stop>(stmt.action) ? "stops" : "";
}

void refuse_acts(const ir::Program& program, const ir::Block& body, const Scope& scope,
                 const ast::Expr& call) {
  for_each_stmt(program, body, [&](ir::StmtId id) {
    const std::string act = act_of(program, program[id]);
    if (act.empty()) return;
    const bool is_in_body = &scope != &scope.outermost();
    throw diagnose(DiagnosticKind::misplaced, call.location, "a call that " + act,
                   is_in_body ? "on its own, or as the whole value of a statement"
                              : "in a handler or a function")
        .note(program[id].location, "it " + act + " here")
        .help(is_in_body ? "call it first, as in 'let x = " + call.text + "(...);'"
                         : "call it in 'on start'");
  });
}

/// Puts a body that returns early before the current statement, and gives its value.
ir::ExprId append_inlined(Terms& terms, const Scope::Statement& statement, const ast::Name& name,
                          std::optional<TypeId> type, ir::Block body) {
  ir::Inlined inlined{std::move(body)};
  if (type) {
    inlined.result = statement.locals->emplace_back(
        terms.program.variables.add({ir::Variable::Kind::let, name.text, *type, name.location}));
  }
  const ir::ExprId value = type ? terms.variable(*inlined.result, Known::run_time)
                                : terms.zero(terms.types.nothing(), name.location);
  statement.before->push_back(terms.program.stmts.add({std::move(inlined), name.location}));
  return value;
}

/// Puts a body before the current statement, and gives its value. One that returns only at its end
/// needs no `Inlined`, and what it returns is evaluated as a part of that statement.
ir::ExprId append_copy(Terms& terms, const Scope::Statement& statement, const ir::Routine& copy,
                       ir::SourceLocation call) {
  const ir::Program& program = terms.program;
  statement.locals->insert(statement.locals->end(), copy.locals.begin(), copy.locals.end());
  ir::Block body = copy.body;
  const auto* last = body.empty() ? nullptr : std::get_if<ir::Return>(&program[body.back()].action);
  if (last) body.pop_back();
  if (can_return(program, body)) {
    return append_inlined(terms, statement, {copy.name, call}, copy.result, copy.body);
  }
  statement.before->insert(statement.before->end(), body.begin(), body.end());
  if (last && last->value) return *last->value;
  // If it has a result all the same, then it always stops.
  return terms.zero(copy.result.value_or(terms.types.nothing()), call);
}

}  // namespace

void declare_functions(Checker& checker, Scope& role, const std::vector<ast::Item>& functions) {
  for (const ast::Item& function : functions) {
    const auto [first, is_new] = role.functions.emplace(function.name.text, &function);
    if (!is_new) checker.complain(duplicate_of(function.name, first->second->name.location));
    check_distinct(checker, function.parts);
  }
}

void check_uncalled_functions(Checker& checker, const Scope& role) {
  const llvm::SaveAndRestore<bool> guessing(checker.guessing_arguments, true);
  for (const auto& entry : role.functions) {
    const ast::Item& function = *entry.second;
    if (!checker.instances.can_check_alone(function)) continue;
    checker.attempt([&] {
      Scope parameters(role.user, &role);
      ir::Routine unused;
      check_copy(checker, role, {&unused.body, &unused.locals}, function,
                 ExprChecker(checker, parameters).any_arguments(function), function.name.location);
    });
  }
}

bool calls_role_function(const Scope& scope, const ast::Expr& expr) {
  return expr.kind == ast::Expr::Kind::call && scope.find_function(expr.text);
}

const ast::Expr* whole_value_of(const ast::Stmt& stmt) {
  // Real agents skip an assertion, so nothing in it may act.
  const bool may_act = stmt.value && stmt.kind != ast::Stmt::Kind::assertion;
  const ast::Expr* value = may_act ? &*stmt.value : nullptr;
  while (value && value->kind == ast::Expr::Kind::unary && value->text == "!") {
    value = value->operands.data();
  }
  return value;
}

// A checked block ends at the first statement that control cannot pass.
bool always_stops(const ir::Program& program, const ir::Block& block) {
  if (block.empty()) return false;
  const auto& last = program[block.back()].action;
  const auto* branch = std::get_if<ir::If>(&last);
  if (!branch) return std::holds_alternative<ir::Stop>(last);
  return always_stops(program, branch->then_block) && always_stops(program, branch->else_block);
}

ir::ExprId expand_call(Checker& checker, Scope& scope, const ast::Item& function,
                       const std::vector<ir::ExprId>& arguments, const ast::Expr& call) {
  if (!scope.statement.before) {
    throw diagnose(DiagnosticKind::misplaced, call.location, "a call of a role's function",
                   "in a statement")
        .help("compute a type's size with a 'const', or with a function outside the role");
  }
  const ir::Routine copy =
      check_copy(checker, scope.outermost(), scope.statement, function, arguments, call.location);
  if (&call != scope.statement.whole_value) refuse_acts(checker.program, copy.body, scope, call);
  scope.draws |= copy.draws;
  const ir::ExprId value = append_copy(checker.terms, scope.statement, copy, call.location);
  checker.returned_values.emplace_back(
      value, std::exchange(checker.program.exprs[value].location, call.location));
  return value;
}

// The operation becomes the body of a function, such as `if a { ...; return b; } return false;`.
ir::ExprId SkippableOperands::guard(ir::ExprId operation) {
  Terms& terms = checker_.terms;
  if (end() == begin_ || scope_.outermost().functions.empty()) return operation;
  const ir::Expr expr = terms[operation];
  const bool is_choice = expr.op == ir::ExprOp::select;
  const bool is_or = expr.op == ir::ExprOp::logical_or;
  const bool skips = is_choice || is_or || expr.op == ir::ExprOp::logical_and;
  if (!skips || expr.operands[0] != first_ || terms.known(first_) == Known::constant) {
    return operation;
  }
  const auto add = [&](auto action) {
    return terms.program.stmts.add({std::move(action), expr.location});
  };
  ir::Block& before = *scope_.statement.before;
  ir::If branch{first_,
                {before.begin() + begin_, before.begin() + middle_},
                {before.begin() + middle_, before.end()}};
  before.resize(begin_);
  branch.then_block.push_back(add(ir::Return{expr.operands[1]}));
  branch.else_block.push_back(
      add(ir::Return{is_choice ? expr.operands[2] : terms.boolean(is_or, expr.location)}));
  if (is_or) std::swap(branch.then_block, branch.else_block);

  // The left side of `&&` or `||` also stays in the expression, where it narrows what it compares.
  const bool keeps_left = !is_choice && terms.known(first_) != Known::drawn;
  if (keeps_left) branch.condition = terms.copy(first_, terms[first_].location);
  const ir::ExprId value = append_inlined(terms, scope_.statement, {"chosen", expr.location},
                                          expr.type, {add(std::move(branch))});
  return keeps_left ? terms.add({expr.op, expr.type, expr.location, {first_, value}}) : value;
}

}  // namespace medc::frontend
