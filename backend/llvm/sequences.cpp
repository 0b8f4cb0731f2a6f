// A routine's operations on arrays and lists in LLVM IR. Each is a loop or a call to the host, so
// the code does not grow with their lengths.

#include <utility>

#include "backend/llvm/host.hpp"
#include "backend/llvm/routine_emitter.hpp"

namespace medc::backend {

RoutineEmitter::Sequence RoutineEmitter::elements_of(const ir::Expr& expr) {
  const Type& type = program_[expr.type];
  switch (expr.op) {
    case ir::ExprOp::repeat: {
      llvm::Value* first = evaluate(expr.operands[0]);
      if (program_[type.element].is_scalar()) {
        llvm::Value* scalar = std::exchange(first, allocate(layout_.size(type.element)));
        store(type.element, first, scalar);
      }
      llvm::Value* length = b_.getInt64(type.length);
      return {type.element, first, 0, length, length};
    }
    case ir::ExprOp::column: {
      Sequence rows = elements_of(program_[expr.operands[0]]);
      rows.first = b_.advance(rows.first, layout_.offset(rows.element, expr.index));
      rows.element = type.element;
      return rows;
    }
    case ir::ExprOp::resize:
      return resized(elements_of(program_[expr.operands[0]]), type);
    case ir::ExprOp::slice:
      return slice(expr);
    default:
      return elements_at(expr.type, compute(expr));
  }
}

RoutineEmitter::Sequence RoutineEmitter::elements_at(TypeId id, llvm::Value* pointer) {
  const Type& type = program_[id];
  llvm::Value* length = type.is_list() ? load(type.count, pointer) : b_.getInt64(type.length);
  return {type.element, b_.advance(pointer, layout_.first_element(id)), layout_.size(type.element),
          length, length};
}

RoutineEmitter::Sequence RoutineEmitter::slice(const ir::Expr& expr) {
  const ir::Expr& whole = program_[expr.operands[0]];
  Sequence part = elements_of(whole);
  const auto bound = [&](ir::ExprId id) {
    llvm::Value* value = evaluate(id);
    value = b_.least(value, b_.integer(program_[whole.type].length, width_of(value)));
    return b_.resize(b_.greatest(value, b_.integer(0, width_of(value))), 64);
  };
  llvm::Value* lo = bound(expr.operands[1]);
  llvm::Value* hi = bound(expr.operands[2]);
  part.first = b_.advance(part.first, lo, part.stride);
  part.length = b_.greatest(b_.CreateSub(hi, lo), b_.getInt64(0));
  part.stored = b_.greatest(b_.CreateSub(b_.least(part.stored, hi), lo), b_.getInt64(0));
  return resized(part, program_[expr.type]);
}

RoutineEmitter::Sequence RoutineEmitter::resized(Sequence sequence, const Type& type) {
  llvm::Value* room = b_.getInt64(type.length);
  sequence.length = type.is_list() ? b_.least(sequence.length, room) : room;
  sequence.stored = b_.least(sequence.stored, room);
  return sequence;
}

llvm::Value* RoutineEmitter::element_at(const Sequence& sequence, llvm::Value* index) {
  llvm::Value* pointer = b_.advance(sequence.first, index, sequence.stride);
  llvm::Value* zeros = module_.zeros(layout_.size(sequence.element));
  return load(sequence.element,
              b_.CreateSelect(b_.is_below(index, sequence.stored), pointer, zeros));
}

/// Gives a list its length, and returns where the elements go.
llvm::Value* RoutineEmitter::start_sequence(TypeId type, llvm::Value* pointer,
                                            llvm::Value* length) {
  if (program_[type].is_list()) store(program_[type].count, pointer, length);
  return b_.advance(pointer, layout_.first_element(type));
}

void RoutineEmitter::gather(llvm::Value* to, const Sequence& sequence) {
  b_.call_host(symbol::gather, {to, sequence.first, b_.getInt64(layout_.size(sequence.element)),
                                b_.getInt64(sequence.stride), sequence.stored, sequence.length});
}

/// Copies what `elements_of` finds into a temporary.
llvm::Value* RoutineEmitter::collect(const ir::Expr& expr) {
  llvm::Value* result = allocate(layout_.size(expr.type));
  const std::size_t top = frame_top_;
  const Sequence sequence = elements_of(expr);
  gather(start_sequence(expr.type, result, sequence.length), sequence);
  frame_top_ = top;
  return result;
}

llvm::Value* RoutineEmitter::element(const ir::Expr& expr) {
  const ir::Expr& whole = program_[expr.operands[0]];
  const Sequence sequence = elements_of(whole);
  llvm::Value* index = evaluate(expr.operands[1]);
  if (!expr.fits || program_[whole.type].is_list()) {
    watch_index(expr.operands[1], index, sequence.length, b_.getTrue());
  }
  return element_at(sequence, index);
}

llvm::Value* RoutineEmitter::concat(const ir::Expr& expr) {
  const ir::Expr& left = program_[expr.operands[0]];
  const ir::Expr& right = program_[expr.operands[1]];
  const Type& type = program_[expr.type];
  MEDC_ASSERT(type.length >= program_[left.type].length + program_[right.type].length);
  llvm::Value* result = allocate(layout_.size(expr.type));
  const std::size_t top = frame_top_;
  const Sequence head = elements_of(left);
  const Sequence tail = elements_of(right);
  llvm::Value* first = start_sequence(expr.type, result, b_.CreateAdd(head.length, tail.length));
  gather(first, head);
  gather(b_.advance(first, head.length, layout_.size(type.element)), tail);
  frame_top_ = top;
  return result;
}

llvm::Value* RoutineEmitter::elementwise(const ir::Expr& expr) {
  llvm::Value* result = allocate(layout_.size(expr.type));
  const std::size_t top = frame_top_;
  llvm::SmallVector<Sequence, 3> operands;
  for (const ir::ExprId operand : expr.operands) operands.push_back(elements_of(program_[operand]));
  elementwise(expr, expr.type, result, operands);
  frame_top_ = top;
  return result;
}

/// One dimension. The first operand has no more of them than any other.
void RoutineEmitter::elementwise(const ir::Expr& expr, TypeId type, llvm::Value* result,
                                 llvm::ArrayRef<Sequence> operands) {
  const TypeId part = program_[type].element;
  llvm::Value* length = operands[0].length;
  for (const Sequence& operand : operands) length = b_.least(length, operand.length);
  llvm::Value* first = start_sequence(type, result, length);
  b_.loop(b_.getInt64(0), length, [&](llvm::Value* index) {
    llvm::Value* place = b_.advance(first, index, layout_.size(part));
    if (program_[operands[0].element].has_elements()) {
      llvm::SmallVector<Sequence, 3> rows;
      for (const Sequence& operand : operands) {
        rows.push_back(elements_at(operand.element, element_at(operand, index)));
      }
      return elementwise(expr, part, place, rows);
    }
    llvm::SmallVector<llvm::Value*, 3> values;
    for (const Sequence& operand : operands) values.push_back(element_at(operand, index));
    store(part, place,
          expr.op == ir::ExprOp::blend ? b_.CreateSelect(values[0], values[1], values[2])
                                       : apply(expr, values));
  });
}

llvm::Value* RoutineEmitter::reorder(const ir::Expr& expr) {
  llvm::Value* result = allocate(layout_.size(expr.type));
  const std::size_t top = frame_top_;
  llvm::Value* type = type_number(expr.type);
  const ir::Expr& first = program_[expr.operands[0]];
  if (expr.op == ir::ExprOp::random_order) {
    b_.call_host(symbol::random_order, {host_, type, result, elements_of(first).length});
  } else if (expr.op == ir::ExprOp::rank) {
    b_.call_host(symbol::rank, {host_, type, result, type_number(first.type), compute(first)});
  } else {
    MEDC_ASSERT(layout_.size(program_[expr.operands[1]].type) == layout_.size(expr.type));
    const auto operands = evaluate_operands(expr);
    b_.call_host(symbol::permute, {host_, type, result, type_number(first.type), operands[0],
                                   operands[1], b_.getInt64(expr.op == ir::ExprOp::unpermute)});
  }
  frame_top_ = top;
  return result;
}

}  // namespace medc::backend
