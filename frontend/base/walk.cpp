#include "frontend/base/walk.hpp"

#include <algorithm>

namespace medc::frontend {
namespace {

struct ExprCollector {
  using List = std::vector<ir::ExprId>;

  List operator()(const ir::Declare& stmt) const { return {stmt.value}; }
  List operator()(const ir::Assign& stmt) const { return of_store(stmt); }
  List operator()(const ir::Push& stmt) const { return of_store(stmt); }
  static List of_store(const auto& stmt) {
    List list;
    for (const ir::PlaceStep& step : stmt.path) {
      if (step.element) list.push_back(*step.element);
    }
    list.push_back(stmt.value);
    return list;
  }
  List operator()(const ir::If& stmt) const { return {stmt.condition}; }
  List operator()(const ir::For& stmt) const { return {stmt.lo, stmt.hi}; }
  List operator()(const ir::Break& /*stmt*/) const { return {}; }
  List operator()(const ir::Continue& /*stmt*/) const { return {}; }
  List operator()(const ir::Inlined& /*stmt*/) const { return {}; }
  List operator()(const ir::Return& stmt) const { return stmt.value ? List{*stmt.value} : List(); }
  List operator()(const ir::Evaluate& stmt) const { return {stmt.call}; }
  List operator()(const ir::Send& stmt) const {
    return stmt.recipient ? List{stmt.message, *stmt.recipient} : List{stmt.message};
  }
  List operator()(const ir::Emit& stmt) const { return {stmt.event}; }
  List operator()(const ir::Output& stmt) const { return {stmt.value}; }
  List operator()(const ir::Stop& /*stmt*/) const { return {}; }
  List operator()(const ir::Assert& stmt) const { return {stmt.condition}; }
  List operator()(const ir::Print& stmt) const {
    List list;
    for (const auto& part : stmt.parts) {
      if (const auto* value = std::get_if<ir::ExprId>(&part)) list.push_back(*value);
    }
    return list;
  }
};

}  // namespace

void for_each_stmt(const ir::Program& program, const ir::Block& block,
                   const std::function<void(ir::StmtId)>& visit) {
  for (const ir::StmtId id : block) {
    visit(id);
    if (const auto* branch = std::get_if<ir::If>(&program[id].action)) {
      for_each_stmt(program, branch->then_block, visit);
      for_each_stmt(program, branch->else_block, visit);
    } else if (const auto* loop = std::get_if<ir::For>(&program[id].action)) {
      for_each_stmt(program, loop->body, visit);
    } else if (const auto* inlined = std::get_if<ir::Inlined>(&program[id].action)) {
      for_each_stmt(program, inlined->body, visit);
    }
  }
}

bool can_return(const ir::Program& program, const ir::Block& block) {
  return std::ranges::any_of(block, [&](ir::StmtId id) {
    const auto& action = program[id].action;
    if (const auto* branch = std::get_if<ir::If>(&action)) {
      return can_return(program, branch->then_block) || can_return(program, branch->else_block);
    }
    const auto* loop = std::get_if<ir::For>(&action);
    return loop ? can_return(program, loop->body) : std::holds_alternative<ir::Return>(action);
  });
}

std::vector<ir::ExprId> exprs_of(const ir::Stmt& stmt) {
  return std::visit(ExprCollector(), stmt.action);
}

void for_each_expr(const ir::Program& program, ir::ExprId root,
                   const std::function<void(ir::ExprId)>& visit) {
  for (const ir::ExprId operand : program[root].operands) for_each_expr(program, operand, visit);
  visit(root);
}

void for_each_expr(const ir::Program& program, const ir::Block& block,
                   const std::function<void(ir::ExprId)>& visit) {
  for_each_stmt(program, block, [&](ir::StmtId stmt) {
    for (const ir::ExprId root : exprs_of(program[stmt])) for_each_expr(program, root, visit);
  });
}

bool equals_counter(const ir::Program& program, ir::ExprId id, const ir::For& loop) {
  const ir::Expr& expr = program[id];
  if (expr.op == ir::ExprOp::variable) return expr.variable() == loop.counter;
  const Type& type = program[expr.type];
  if (expr.op != ir::ExprOp::convert || !type.is_scalar() || type.fraction != 0 ||
      !equals_counter(program, expr.operands[0], loop)) {
    return false;
  }
  if (type.kind == Type::Kind::exact) return true;
  const ir::Expr& lo = program[loop.lo];
  const ir::Expr& hi = program[loop.hi];
  const std::optional<Interval> values = values_of(type);
  return values && lo.op == ir::ExprOp::literal && hi.op == ir::ExprOp::literal &&
         values->contains(Interval{lo.value, hi.value - 1});
}

std::vector<ir::RoutineId> handlers_of(const ir::Role& role) {
  std::vector<ir::RoutineId> routines;
  for (const auto& routine : {role.on_start, role.on_turn, role.on_idle, role.on_stop}) {
    if (routine) routines.push_back(*routine);
  }
  for (const auto* handlers : {&role.on_message, &role.on_event}) {
    for (const ir::Handler& handler : *handlers) routines.push_back(handler.routine);
  }
  return routines;
}

std::vector<ir::RoutineId> handlers_of(const std::vector<ir::Role>& roles) {
  std::vector<ir::RoutineId> handlers;
  for (const ir::Role& role : roles) {
    for (const ir::RoutineId handler : handlers_of(role)) handlers.push_back(handler);
  }
  return handlers;
}

std::set<std::uint32_t> kinds_sent_by(const ir::Program& program, const ir::Role& role,
                                      ir::Send::To to) {
  std::set<std::uint32_t> kinds;
  for (const ir::StmtId id : stmts_of_role<ir::Send>(program, role)) {
    const auto& send = std::get<ir::Send>(program[id].action);
    if (send.to == to) kinds.insert(send.kind);
  }
  return kinds;
}

}  // namespace medc::frontend
