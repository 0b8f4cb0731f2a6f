#pragma once

// LLVM's builder, extended by the conventions of this backend.
//
// A bool is an i1, and any other scalar a signed integer of whole words. Arrays, lists and
// structures are never first-class values: they are pointers to bytes. Every access casts its
// pointer, which costs nothing under opaque pointers and keeps the same code valid under typed
// ones.

#include <llvm/IR/IRBuilder.h>

#include "contract/base/big_int.hpp"

namespace medc::backend {

inline unsigned width_of(const llvm::Value* scalar) {
  return scalar->getType()->getIntegerBitWidth();
}

class Builder : public llvm::IRBuilder<> {
 public:
  /// Begins the body of `function`.
  explicit Builder(llvm::Function& function);

  llvm::Value* integer(const BigInt& value, unsigned width);
  /// An integer constant of the least width that holds it.
  llvm::Value* integer(const BigInt& value);
  /// Keeps the value if it fits, and otherwise its lowest bits.
  llvm::Value* resize(llvm::Value* scalar, unsigned width);
  /// Whether 0 <= scalar < end.
  llvm::Value* is_below(llvm::Value* scalar, std::uint64_t end);
  /// The same for an end of 64 bits that is not negative.
  llvm::Value* is_below(llvm::Value* scalar, llvm::Value* end);
  /// Of two signed integers of one width.
  llvm::Value* least(llvm::Value* x, llvm::Value* y);
  llvm::Value* greatest(llvm::Value* x, llvm::Value* y);

  llvm::AllocaInst* stack_slot(unsigned width, const llvm::Twine& name = "");
  llvm::Value* advance(llvm::Value* pointer, std::size_t bytes);
  llvm::Value* advance(llvm::Value* pointer, llvm::Value* index, std::size_t stride);
  llvm::Value* load(llvm::Value* pointer, unsigned width);
  void store(llvm::Value* pointer, llvm::Value* scalar);
  /// The two may overlap.
  void copy(llvm::Value* to, llvm::Value* from, std::size_t bytes);

  /// Calls one of host.hpp's functions.
  void call_host(const char* name, llvm::ArrayRef<llvm::Value*> arguments);

  using Action = llvm::function_ref<void()>;
  using Producer = llvm::function_ref<llvm::Value*()>;
  void when(
      llvm::Value* condition, Action then, Action otherwise = [] {});
  /// Runs only one of the two, which give the same type.
  llvm::Value* choose(llvm::Value* condition, Producer then, Producer otherwise);
  /// Counts from `first` to just below `end`, which have one width.
  void loop(llvm::Value* first, llvm::Value* end, llvm::function_ref<void(llvm::Value*)> body);
  /// Returns `result`, or nothing if it is null. Code may follow, and is never reached.
  void leave(llvm::Value* result);
  /// Gives `body` the place after it, to which it may `jump`.
  void with_end(llvm::function_ref<void(llvm::BasicBlock*)> body);
  /// As after `leave`, code may follow.
  void jump(llvm::BasicBlock* target);

 private:
  llvm::BasicBlock* new_block(const char* name);
  void enter(llvm::BasicBlock* block);

  llvm::Function& function_;
};

}  // namespace medc::backend
