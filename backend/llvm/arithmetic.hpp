#pragma once

// The language's operations on scalars, in LLVM IR. It trusts the checker's ranges for widths only:
// every conversion wraps, whether or not it was proved to fit.

#include "backend/llvm/builder.hpp"
#include "ir/program/program.hpp"

namespace medc::backend {

/// The width of a scalar in a register; `range` matters only to an `exact`.
unsigned register_width(const Type& scalar, const Interval& range, const BigInt& prime);

class Arithmetic {
 public:
  Arithmetic(Builder& builder, const ir::Program& program, const BigInt& prime)
      : b_(builder), program_(program), prime_(prime) {}

  /// One element of an operation from `convert` to `greater_equal`, at any width that holds it.
  llvm::Value* apply(const ir::Expr& expr, llvm::ArrayRef<llvm::Value*> operands);

  /// The operand of a `convert` with the new fraction, before it wraps.
  llvm::Value* before_wrap(const ir::Expr& convert, llvm::Value* x);

  /// lo plus a uniform offset below max(hi - lo, 1).
  llvm::Value* random_between(llvm::Value* host, llvm::Value* lo, llvm::Value* hi);

  /// Puts a scalar of whole words on the stack.
  llvm::Value* spill(llvm::Value* x);

 private:
  struct Division {
    llvm::Value* quotient;
    llvm::Value* remainder;
  };

  llvm::Value* on_integers(ir::ExprOp op, llvm::Value* x, llvm::Value* y);
  llvm::Value* multiply(llvm::Value* x, llvm::Value* y);
  Division divide(llvm::Value* x, llvm::Value* y);
  llvm::Value* shift_count(llvm::Value* count);
  llvm::Value* modulo(llvm::Value* x, const BigInt& modulus);
  llvm::Value* lift(llvm::Value* x, llvm::Value* modulus);

  llvm::Value* on_field(ir::ExprOp op, llvm::Value* x, llvm::Value* y);
  llvm::Value* call_modulo(const char* name, llvm::ArrayRef<llvm::Value*> residues);

  llvm::Value* rescale(llvm::Value* x, std::uint32_t from, std::uint32_t to);
  llvm::Value* wrap(llvm::Value* x, const Type& type);

  Builder& b_;
  const ir::Program& program_;
  const BigInt& prime_;
};

}  // namespace medc::backend
