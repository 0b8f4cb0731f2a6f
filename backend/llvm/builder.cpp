#include "backend/llvm/builder.hpp"

#include <llvm/IR/Module.h>

#include "backend/representation.hpp"

namespace medc::backend {

Builder::Builder(llvm::Function& function)
    : llvm::IRBuilder<>(function.getContext()), function_(function) {
  enter(new_block("entry"));
}

llvm::Value* Builder::integer(const BigInt& value, unsigned width) {
  return getInt(llvm::APInt(width, words_of(value, (width + 63) / 64)));
}

llvm::Value* Builder::integer(const BigInt& value) {
  return integer(value, signed_width({value, value}));
}

llvm::Value* Builder::resize(llvm::Value* scalar, unsigned width) {
  return CreateIntCast(scalar, getIntNTy(width), /*isSigned=*/width_of(scalar) > 1);
}

llvm::Value* Builder::is_below(llvm::Value* scalar, std::uint64_t end) {
  return CreateICmpULT(scalar, integer(end, width_of(scalar)));
}

llvm::Value* Builder::is_below(llvm::Value* scalar, llvm::Value* end) {
  return CreateICmpULT(scalar, resize(end, width_of(scalar)));
}

llvm::Value* Builder::least(llvm::Value* x, llvm::Value* y) {
  return x == y ? x : CreateSelect(CreateICmpSLT(x, y), x, y);
}

llvm::Value* Builder::greatest(llvm::Value* x, llvm::Value* y) {
  return CreateSelect(CreateICmpSLT(x, y), y, x);
}

llvm::AllocaInst* Builder::stack_slot(unsigned width, const llvm::Twine& name) {
  llvm::BasicBlock& entry = function_.getEntryBlock();
  llvm::AllocaInst* slot =
      llvm::IRBuilder<>(&entry, entry.begin()).CreateAlloca(getIntNTy(width), nullptr, name);
  slot->setAlignment(llvm::Align(8));
  return slot;
}

llvm::Value* Builder::advance(llvm::Value* pointer, std::size_t bytes) {
  return bytes == 0 ? pointer : CreateGEP(getInt8Ty(), pointer, getInt64(bytes));
}

llvm::Value* Builder::advance(llvm::Value* pointer, llvm::Value* index, std::size_t stride) {
  return CreateGEP(getInt8Ty(), pointer, CreateMul(resize(index, 64), getInt64(stride)));
}

llvm::Value* Builder::load(llvm::Value* pointer, unsigned width) {
  llvm::Type* type = getIntNTy(width);
  return CreateAlignedLoad(type, CreatePointerCast(pointer, type->getPointerTo()), llvm::Align(1));
}

void Builder::store(llvm::Value* pointer, llvm::Value* scalar) {
  CreateAlignedStore(scalar, CreatePointerCast(pointer, scalar->getType()->getPointerTo()),
                     llvm::Align(1));
}

void Builder::copy(llvm::Value* to, llvm::Value* from, std::size_t bytes) {
  if (bytes > 0) CreateMemMove(to, llvm::Align(1), from, llvm::Align(1), bytes);
}

void Builder::call_host(const char* name, llvm::ArrayRef<llvm::Value*> arguments) {
  llvm::SmallVector<llvm::Value*> values;
  llvm::SmallVector<llvm::Type*> types;
  for (llvm::Value* argument : arguments) {
    const bool is_pointer = argument->getType()->isPointerTy();
    values.push_back(is_pointer ? CreatePointerCast(argument, getInt8PtrTy()) : argument);
    types.push_back(values.back()->getType());
  }
  llvm::FunctionType* type = llvm::FunctionType::get(getVoidTy(), types, /*isVarArg=*/false);
  CreateCall(function_.getParent()->getOrInsertFunction(name, type), values);
}

void Builder::when(llvm::Value* condition, Action then, Action otherwise) {
  llvm::BasicBlock* then_block = new_block("then");
  llvm::BasicBlock* else_block = new_block("else");
  llvm::BasicBlock* join = new_block("join");
  CreateCondBr(condition, then_block, else_block);
  enter(then_block);
  then();
  CreateBr(join);
  enter(else_block);
  otherwise();
  CreateBr(join);
  enter(join);
}

llvm::Value* Builder::choose(llvm::Value* condition, Producer then, Producer otherwise) {
  llvm::SmallVector<std::pair<llvm::Value*, llvm::BasicBlock*>, 2> sides;
  const auto produce = [&](Producer producer) {
    llvm::Value* value = producer();
    sides.emplace_back(value, GetInsertBlock());
  };
  when(
      condition, [&] { produce(then); }, [&] { produce(otherwise); });
  llvm::PHINode* chosen = CreatePHI(sides.front().first->getType(), 2);
  for (const auto& [value, block] : sides) chosen->addIncoming(value, block);
  return chosen;
}

void Builder::loop(llvm::Value* first, llvm::Value* end,
                   llvm::function_ref<void(llvm::Value*)> body) {
  llvm::BasicBlock* before = GetInsertBlock();
  llvm::BasicBlock* head = new_block("loop");
  llvm::BasicBlock* inside = new_block("body");
  llvm::BasicBlock* after = new_block("done");
  CreateBr(head);
  enter(head);
  llvm::PHINode* counter = CreatePHI(first->getType(), 2);
  counter->addIncoming(first, before);
  CreateCondBr(CreateICmpSLT(counter, end), inside, after);
  enter(inside);
  body(counter);
  counter->addIncoming(CreateAdd(counter, integer(1, width_of(counter))), GetInsertBlock());
  CreateBr(head);
  enter(after);
}

void Builder::leave(llvm::Value* result) {
  Insert(llvm::ReturnInst::Create(getContext(), result));
  enter(new_block("unreached"));
}

void Builder::with_end(llvm::function_ref<void(llvm::BasicBlock*)> body) {
  llvm::BasicBlock* end = new_block("end");
  body(end);
  CreateBr(end);
  enter(end);
}

void Builder::jump(llvm::BasicBlock* target) {
  CreateBr(target);
  enter(new_block("unreached"));
}

llvm::BasicBlock* Builder::new_block(const char* name) {
  return llvm::BasicBlock::Create(getContext(), name, &function_);
}

void Builder::enter(llvm::BasicBlock* block) {
  if (block != &function_.back()) block->moveAfter(&function_.back());
  SetInsertPoint(block);
}

}  // namespace medc::backend
