#include "frontend/check/effects.hpp"

#include <algorithm>
#include <set>

#include "frontend/base/walk.hpp"

namespace medc::frontend {
namespace {

class EffectFinder {
 public:
  explicit EffectFinder(const ir::Program& program) : program_(program) {}

  bool finds_in(ir::RoutineId routine) {
    if (seen_.insert(routine).second) may_pass(program_[routine].body);
    return found_;
  }

 private:
  /// Looks at the statements that can run. Returns false if control surely leaves the block.
  bool may_pass(const ir::Block& block) {
    return std::ranges::all_of(block, [this](ir::StmtId id) { return may_pass(program_[id]); });
  }

  bool may_pass(const ir::Stmt& stmt) {
    for (const ir::ExprId root : exprs_of(stmt)) {
      for_each_expr(program_, root, [this](ir::ExprId id) {
        if (program_[id].op == ir::ExprOp::call) finds_in(program_[id].routine());
        found_ = found_ || program_[id].op == ir::ExprOp::reveal;
      });
    }
    if (const auto* branch = std::get_if<ir::If>(&stmt.action)) {
      const Interval& truth = program_[branch->condition].range;
      const bool passes_then = truth.hi == 1 && may_pass(branch->then_block);
      const bool passes_else = truth.lo == 0 && may_pass(branch->else_block);
      return passes_then || passes_else;
    }
    if (const auto* loop = std::get_if<ir::For>(&stmt.action)) {
      if (program_[loop->lo].range.lo < program_[loop->hi].range.hi) may_pass(loop->body);
    } else if (const auto* inlined = std::get_if<ir::Inlined>(&stmt.action)) {
      may_pass(inlined->body);
    } else if (const auto* store = std::get_if<ir::Assign>(&stmt.action)) {
      found_ = found_ || changes_state(*store);
    } else if (const auto* push = std::get_if<ir::Push>(&stmt.action)) {
      found_ = found_ || program_[push->variable].kind == ir::Variable::Kind::state;
    } else if (is_any<ir::Send, ir::Emit, ir::Output, ir::Stop>(stmt)) {
      found_ = true;
    }
    return !is_any<ir::Return, ir::Break, ir::Continue>(stmt);
  }

  template <class... Actions>
  static bool is_any(const ir::Stmt& stmt) {
    return (std::holds_alternative<Actions>(stmt.action) || ...);
  }

  bool changes_state(const ir::Assign& store) const {
    return program_[store.variable].kind == ir::Variable::Kind::state &&
           !(store.path.empty() && is_just(store.value, store.variable));
  }

  /// Whether the expression is the variable's own value, as `count + STEP` is if `STEP` is 0.
  bool is_just(ir::ExprId id, ir::VariableId variable) const {
    const ir::Expr& expr = program_[id];
    if (expr.op == ir::ExprOp::variable) return expr.variable() == variable;
    const Type& type = program_[expr.type];
    if (!type.is_scalar() || type.kind == Type::Kind::field || type.fraction != 0) return false;
    if (expr.op == ir::ExprOp::convert) {
      return expr.fits && program_[program_[expr.operands[0]].type].fraction == 0 &&
             is_just(expr.operands[0], variable);
    }
    return (expr.op == ir::ExprOp::add || expr.op == ir::ExprOp::subtract) &&
           program_[expr.operands[1]].range == Interval{0, 0} &&
           is_just(expr.operands[0], variable);
  }

  const ir::Program& program_;
  std::set<ir::RoutineId> seen_;
  bool found_ = false;
};

}  // namespace

bool has_effect(const ir::Program& program, ir::RoutineId routine) {
  return EffectFinder(program).finds_in(routine);
}

}  // namespace medc::frontend
