#include "backend/llvm/routine_emitter.hpp"

#include <llvm/IR/Module.h>

namespace medc::backend {
namespace {

std::string symbol_of(const ir::Routine& routine) {
  switch (routine.user) {
    case ir::Routine::User::agent:
      return "agent." + routine.name;
    case ir::Routine::User::mediator:
      return "mediator." + routine.name;
    default:
      return "test";  // Its name is any text. LLVM numbers symbols that clash.
  }
}

}  // namespace

RoutineEmitter::RoutineEmitter(ModuleEmitter& module, ir::RoutineId id)
    : module_(module),
      program_(module.program()),
      layout_(module.layout()),
      id_(id),
      routine_(program_[id]),
      function_(declare()),
      b_(function_),
      arithmetic_(b_, program_, layout_.prime()),
      host_(function_.getArg(0)),
      state_(function_.getArg(1)),
      frame_(function_.getArg(2)) {}

EmittedRoutine RoutineEmitter::emit() && {
  host_->setName("host");
  state_->setName("state");
  frame_->setName("frame");
  llvm::Argument* argument = function_.arg_begin() + 3;
  if (routine_.result && !program_[*routine_.result].is_scalar()) {
    result_ = argument++;
    result_->setName("result");
  }
  for (const ir::VariableId parameter : routine_.parameters) {
    argument->setName(program_[parameter].name);
    given_.insert(parameter);
    if (in_stack_slot(parameter)) {
      define(parameter);
      write(parameter, argument++);
    } else {
      locals_[parameter] = argument++;
    }
  }
  run(routine_.body);
  if (routine_.result) {
    b_.CreateUnreachable();
  } else {
    b_.CreateRetVoid();
  }
  return {&function_, frame_peak_};
}

llvm::Type* RoutineEmitter::passed_as(TypeId type, const Interval& range) const {
  llvm::LLVMContext& context = module_.module().getContext();
  if (!program_[type].is_scalar()) return llvm::Type::getInt8PtrTy(context);
  return llvm::Type::getIntNTy(context, register_width(program_[type], range, layout_.prime()));
}

llvm::Function& RoutineEmitter::declare() {
  llvm::LLVMContext& context = module_.module().getContext();
  llvm::SmallVector<llvm::Type*> parameters(3, llvm::Type::getInt8PtrTy(context));
  llvm::Type* result = llvm::Type::getVoidTy(context);
  if (routine_.result) {
    llvm::Type* passed = passed_as(*routine_.result, routine_.result_range);
    if (passed->isPointerTy()) {
      parameters.push_back(passed);
    } else {
      result = passed;
    }
  }
  for (const ir::VariableId id : routine_.parameters) {
    parameters.push_back(passed_as(program_[id].type, program_[id].range));
  }
  llvm::Function* function = llvm::Function::Create(
      llvm::FunctionType::get(result, parameters, /*isVarArg=*/false),
      llvm::Function::ExternalLinkage, symbol_of(routine_), module_.module());
  function->setHasUWTable();  // An effect may throw.
  return *function;
}

llvm::Value* RoutineEmitter::allocate(std::size_t bytes) {
  llvm::Value* pointer = b_.advance(frame_, frame_top_);
  frame_top_ += bytes;
  frame_peak_ = std::max(frame_peak_, frame_top_);
  return pointer;
}

llvm::Value* RoutineEmitter::load(TypeId type, llvm::Value* pointer) {
  if (!program_[type].is_scalar()) return pointer;
  llvm::Value* stored = b_.load(pointer, 8 * layout_.size(type));
  if (program_[type].kind == Type::Kind::exact) return stored;
  return b_.CreateIntCast(stored, passed_as(type, {}), layout_.is_signed(type));
}

void RoutineEmitter::store(TypeId type, llvm::Value* pointer, llvm::Value* value, bool to_state) {
  if (program_[type].is_scalar()) {
    b_.store(pointer, b_.resize(value, 8 * layout_.size(type)));
  } else if (layout_.holds_list(type)) {
    b_.call_host(symbol::copy, {host_, type_number(type), pointer, value, b_.getInt64(to_state)});
  } else {
    b_.copy(pointer, value, layout_.size(type));
  }
}

llvm::Value* RoutineEmitter::fit(llvm::Value* value, llvm::Type* type) {
  return type->isPointerTy() ? value : b_.resize(value, type->getIntegerBitWidth());
}

bool RoutineEmitter::in_stack_slot(ir::VariableId id) const {
  const ir::Variable& variable = program_[id];
  return program_[variable.type].is_scalar() && variable.kind != ir::Variable::Kind::input &&
         variable.kind != ir::Variable::Kind::state;
}

llvm::Value* RoutineEmitter::address(ir::VariableId id) {
  const auto local = locals_.find(id);
  return local != locals_.end() ? local->second : b_.advance(state_, module_.state_offset(id));
}

llvm::Value* RoutineEmitter::read(ir::VariableId id) {
  if (!in_stack_slot(id)) return load(program_[id].type, address(id));
  auto* slot = llvm::cast<llvm::AllocaInst>(address(id));
  return b_.CreateLoad(slot->getAllocatedType(), slot);
}

void RoutineEmitter::write(ir::VariableId id, llvm::Value* value) {
  const bool to_state = program_[id].kind == ir::Variable::Kind::state;
  if (!in_stack_slot(id)) return store(program_[id].type, address(id), value, to_state);
  auto* slot = llvm::cast<llvm::AllocaInst>(address(id));
  b_.CreateStore(fit(value, slot->getAllocatedType()), slot);
}

void RoutineEmitter::define(ir::VariableId id) {
  const ir::Variable& variable = program_[id];
  if (in_stack_slot(id)) {
    const unsigned width = register_width(program_[variable.type], variable.range, layout_.prime());
    locals_[id] = b_.stack_slot(width, variable.name);
  } else {
    locals_[id] = allocate(layout_.size(variable.type));
  }
}

}  // namespace medc::backend
