// A routine's expressions in LLVM IR.

#include "backend/llvm/host.hpp"
#include "backend/llvm/routine_emitter.hpp"

namespace medc::backend {
namespace {

/// Tells the host the differences whose signs decide a comparison, as comparisons.hpp describes.
void tell_margins(Builder& b, llvm::Value* host, ir::ExprOp op, llvm::Value* x, llvm::Value* y) {
  constexpr unsigned bits = 256;
  const auto tell = [&](llvm::Value* left, llvm::Value* right) {
    llvm::Value* margin = b.stack_slot(bits);
    b.store(margin, b.CreateSub(b.resize(left, bits), b.resize(right, bits)));
    b.call_host(symbol::margin, {host, margin});
  };
  if (op != ir::ExprOp::greater && op != ir::ExprOp::less_equal) tell(x, y);
  if (op != ir::ExprOp::less && op != ir::ExprOp::greater_equal) tell(y, x);
}

}  // namespace

llvm::Value* RoutineEmitter::evaluate(ir::ExprId id) {
  const ir::Expr& expr = program_[id];
  return fit(compute(expr), passed_as(expr.type, expr.range));
}

llvm::Value* RoutineEmitter::compute(const ir::Expr& expr) {
  switch (expr.op) {
    case ir::ExprOp::literal:
      return literal(expr);
    case ir::ExprOp::zero:
      return load(expr.type, module_.zeros(layout_.size(expr.type)));
    case ir::ExprOp::constant:
      return module_.constant(expr.index);
    case ir::ExprOp::variable:
      return read(expr.variable());
    case ir::ExprOp::self:
      return b_.load(state_, 8 * inputs_offset);
    case ir::ExprOp::array:
    case ir::ExprOp::structure:
      return concatenate(expr);
    case ir::ExprOp::repeat:
    case ir::ExprOp::column:
    case ir::ExprOp::resize:
    case ir::ExprOp::slice:
      return collect(expr);
    case ir::ExprOp::length:
      return elements_of(program_[expr.operands[0]]).length;
    case ir::ExprOp::concat:
      return concat(expr);
    case ir::ExprOp::rank:
    case ir::ExprOp::random_order:
    case ir::ExprOp::permute:
    case ir::ExprOp::unpermute:
      return reorder(expr);
    case ir::ExprOp::reveal:
      return reveal(expr);
    case ir::ExprOp::member: {
      const std::size_t offset = layout_.offset(program_[expr.operands[0]].type, expr.index);
      return load(expr.type, b_.advance(evaluate(expr.operands[0]), offset));
    }
    case ir::ExprOp::element:
      return element(expr);
    case ir::ExprOp::select:
    case ir::ExprOp::logical_and:
    case ir::ExprOp::logical_or:
      return conditional(expr);
    case ir::ExprOp::call:
      return call(expr);
    case ir::ExprOp::call_circuit:
      return call_circuit(expr);
    case ir::ExprOp::random_value:
      return random_value(expr);
    case ir::ExprOp::random_between: {
      const auto bounds = evaluate_operands(expr);
      llvm::Value* drawn = arithmetic_.random_between(host_, bounds[0], bounds[1]);
      if (expr.stretches) b_.call_host(symbol::only_compared, {host_});
      return drawn;
    }
    default: {
      if (!program_[expr.type].is_scalar()) return elementwise(expr);
      const auto operands = evaluate_operands(expr);
      if (expr.stretches) tell_margins(b_, host_, expr.op, operands[0], operands[1]);
      return apply(expr, operands);
    }
  }
}

llvm::SmallVector<llvm::Value*, 3> RoutineEmitter::evaluate_operands(const ir::Expr& expr) {
  llvm::SmallVector<llvm::Value*, 3> values;
  for (const ir::ExprId operand : expr.operands) values.push_back(evaluate(operand));
  return values;
}

llvm::Value* RoutineEmitter::literal(const ir::Expr& expr) {
  const bool reduce = program_[expr.type].kind == Type::Kind::field;
  return b_.integer(reduce ? expr.value.mod(layout_.prime()) : expr.value);
}

/// The operands, one after another in a temporary.
llvm::Value* RoutineEmitter::concatenate(const ir::Expr& expr) {
  std::size_t bytes = 0;
  for (const ir::ExprId operand : expr.operands) bytes += layout_.size(program_[operand].type);
  llvm::Value* whole = allocate(bytes);
  const std::size_t top = frame_top_;
  std::size_t offset = 0;
  for (const ir::ExprId operand : expr.operands) {
    const TypeId type = program_[operand].type;
    llvm::Value* part = evaluate(operand);
    store(type, b_.advance(whole, offset), part);
    offset += layout_.size(type);
    frame_top_ = top;
  }
  return whole;
}

llvm::Value* RoutineEmitter::apply(const ir::Expr& expr, llvm::ArrayRef<llvm::Value*> scalars) {
  llvm::Value* result = arithmetic_.apply(expr, scalars);
  if (expr.op == ir::ExprOp::convert) watch_wrap(expr, scalars[0], result);
  return result;
}

llvm::Value* RoutineEmitter::conditional(const ir::Expr& expr) {
  llvm::Value* condition = evaluate(expr.operands[0]);
  llvm::Type* type = passed_as(expr.type, expr.range);
  const auto unchanged = [&] { return condition; };
  const auto second = [&] { return fit(evaluate(expr.operands[1]), type); };
  if (expr.op == ir::ExprOp::logical_and) return b_.choose(condition, second, unchanged);
  if (expr.op == ir::ExprOp::logical_or) return b_.choose(condition, unchanged, second);
  return b_.choose(condition, second, [&] { return fit(evaluate(expr.operands[2]), type); });
}

llvm::Value* RoutineEmitter::call(const ir::Expr& expr) {
  const EmittedRoutine& callee = module_.routines().at(expr.routine());
  const std::optional<TypeId> type = program_[expr.routine()].result;
  llvm::SmallVector<llvm::Value*> arguments{host_, state_, nullptr};
  llvm::Value* result = nullptr;
  if (type && !program_[*type].is_scalar()) {
    result = arguments.emplace_back(allocate(layout_.size(*type)));
  }
  const std::size_t top = frame_top_;
  for (const ir::ExprId operand : expr.operands) {
    llvm::Type* parameter = callee.function->getArg(arguments.size())->getType();
    arguments.push_back(fit(evaluate(operand), parameter));
  }
  arguments[2] = allocate(callee.frame_bytes);
  frame_top_ = top;
  if (module_.makes_remarks() && !in_library(expr.location) &&
      in_library(program_[expr.routine()].location)) {
    b_.call_host(symbol::call_library,
                 {host_, site({.location = expr.location, .routine = expr.routine()})});
  }
  llvm::Value* returned = b_.CreateCall(callee.function, arguments);
  return result != nullptr ? result : returned;
}

llvm::Value* RoutineEmitter::call_circuit(const ir::Expr& expr) {
  llvm::Value* inputs = concatenate(expr);
  llvm::Value* outputs = allocate(layout_.size(expr.type));
  b_.call_host(symbol::evaluate_gates, {module_.circuit(expr.index), inputs, outputs});
  return outputs;
}

llvm::Value* RoutineEmitter::random_value(const ir::Expr& expr) {
  llvm::Value* result = allocate(layout_.size(expr.type));
  b_.call_host(symbol::random_value, {host_, type_number(expr.type), result});
  if (expr.stretches) b_.call_host(symbol::only_compared, {host_});
  return load(expr.type, result);
}

}  // namespace medc::backend
