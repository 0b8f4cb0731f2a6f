#include "frontend/lower/symbolic/least_work.hpp"

#include <algorithm>

#include "frontend/base/limits.hpp"
#include "frontend/base/walk.hpp"

namespace medc::frontend::lowering {

LeastWork::LeastWork(const ir::Program& program) : program_(program) {
  // A routine comes after all that it calls.
  for (const ir::Routine& routine : program.routines) {
    routines_.push_back(measure(routine.body).cells);
  }
}

double LeastWork::of_loop(const ir::For& loop, const BigInt& iterations) const {
  const BigInt counted = std::clamp(iterations, BigInt(0), BigInt::power_of_two(62));
  return counted.is_zero() ? 0 : iterations_.at(&loop) * counted.to_int64().value_or(0);
}

LeastWork::Work LeastWork::measure(const ir::Block& block) {
  Work total;
  for (const ir::StmtId id : block) {
    const Work work = measure(program_[id]);
    if (!total.may_leave) total = {total.cells + work.cells, work.may_leave};
  }
  return total;
}

LeastWork::Work LeastWork::measure(const ir::Stmt& stmt) {
  Work work{0, std::holds_alternative<ir::Return>(stmt.action) ||
                   std::holds_alternative<ir::Stop>(stmt.action) ||
                   std::holds_alternative<ir::Break>(stmt.action) ||
                   std::holds_alternative<ir::Continue>(stmt.action)};
  if (std::holds_alternative<ir::Assert>(stmt.action) ||
      std::holds_alternative<ir::Print>(stmt.action))
    return work;
  for (const ir::ExprId expr : exprs_of(stmt)) work.cells += measure(expr);
  if (const auto* branch = std::get_if<ir::If>(&stmt.action)) {
    const Work a = measure(branch->then_block);
    const Work b = measure(branch->else_block);
    return {work.cells + std::min(a.cells, b.cells), a.may_leave || b.may_leave};
  }
  if (const auto* inlined = std::get_if<ir::Inlined>(&stmt.action)) {
    // It may hold a `stop`.
    return measure(inlined->body);
  }
  const auto* loop = std::get_if<ir::For>(&stmt.action);
  if (loop == nullptr) return work;
  const Work body = measure(loop->body);
  iterations_[loop] = body.may_leave ? 0 : 1 + body.cells;
  // A loop need not be unrolled, so its body counts once.
  const ir::Expr& lo = program_[loop->lo];
  const ir::Expr& hi = program_[loop->hi];
  const bool runs =
      lo.op == ir::ExprOp::literal && hi.op == ir::ExprOp::literal && lo.value < hi.value;
  return {runs ? of_loop(*loop, 1) : 0, body.may_leave};
}

// Only calls count.
double LeastWork::measure(ir::ExprId id) const {
  const ir::Expr& expr = program_[id];
  if (expr.op == ir::ExprOp::select) {
    return measure(expr.operands[0]) +
           std::min(measure(expr.operands[1]), measure(expr.operands[2]));
  }
  if (expr.op == ir::ExprOp::logical_and || expr.op == ir::ExprOp::logical_or) {
    return measure(expr.operands[0]);
  }
  double cells = expr.op == ir::ExprOp::call ? limits::cells_per_step + routines_[expr.index] : 0;
  for (const ir::ExprId operand : expr.operands) cells += measure(operand);
  return cells;
}

}  // namespace medc::frontend::lowering
