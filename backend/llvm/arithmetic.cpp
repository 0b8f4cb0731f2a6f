#include "backend/llvm/arithmetic.hpp"

#include "backend/llvm/host.hpp"
#include "backend/representation.hpp"

namespace medc::backend {
namespace {

constexpr unsigned scalar_bits = 256;

}  // namespace

unsigned register_width(const Type& scalar, const Interval& range, const BigInt& prime) {
  if (scalar.kind == Type::Kind::boolean) return 1;
  return signed_width(scalar.kind == Type::Kind::exact ? range : values_of(scalar, prime));
}

llvm::Value* Arithmetic::apply(const ir::Expr& expr, llvm::ArrayRef<llvm::Value*> operands) {
  const TypeId result = innermost(program_.types, expr.type);
  llvm::Value* x = operands.front();
  llvm::Value* y = operands.back();
  ir::ExprOp op = expr.op;
  if (op == ir::ExprOp::logical_not) return b_.CreateNot(x);
  if (op == ir::ExprOp::convert) return wrap(before_wrap(expr, x), program_[result]);
  if (op == ir::ExprOp::negate) {
    op = ir::ExprOp::subtract;
    x = b_.integer(0);
  }
  if (program_[result].kind == Type::Kind::field) return on_field(op, x, y);
  const unsigned common =
      std::max({width_of(x), width_of(y), register_width(program_[result], expr.range, prime_)});
  return on_integers(op, b_.resize(x, common), b_.resize(y, common));
}

llvm::Value* Arithmetic::before_wrap(const ir::Expr& convert, llvm::Value* x) {
  const TypeId source = innermost(program_.types, program_[convert.operands[0]].type);
  const TypeId result = innermost(program_.types, convert.type);
  x = b_.resize(x, std::max(width_of(x), 64U));
  return rescale(x, program_[source].fraction, program_[result].fraction);
}

llvm::Value* Arithmetic::on_integers(ir::ExprOp op, llvm::Value* x, llvm::Value* y) {
  switch (op) {
    case ir::ExprOp::add:
      return b_.CreateAdd(x, y);
    case ir::ExprOp::subtract:
      return b_.CreateSub(x, y);
    case ir::ExprOp::multiply:
      return multiply(x, y);
    case ir::ExprOp::divide:
      return divide(x, y).quotient;
    case ir::ExprOp::remainder:
      return divide(x, y).remainder;
    case ir::ExprOp::shift_left:
      return b_.CreateShl(x, shift_count(y));
    case ir::ExprOp::shift_right:
      return b_.CreateAShr(x, shift_count(y));
    case ir::ExprOp::bit_and:
      return b_.CreateAnd(x, y);
    case ir::ExprOp::bit_or:
      return b_.CreateOr(x, y);
    case ir::ExprOp::bit_xor:
      return b_.CreateXor(x, y);
    case ir::ExprOp::equal:
      return b_.CreateICmpEQ(x, y);
    case ir::ExprOp::not_equal:
      return b_.CreateICmpNE(x, y);
    case ir::ExprOp::less:
      return b_.CreateICmpSLT(x, y);
    case ir::ExprOp::less_equal:
      return b_.CreateICmpSLE(x, y);
    case ir::ExprOp::greater:
      return b_.CreateICmpSGT(x, y);
    case ir::ExprOp::greater_equal:
      return b_.CreateICmpSGE(x, y);
    default:
      internal_error("an operation on two integers", __FILE__, __LINE__);
  }
}

// LLVM would expand a wide product inline, which is slow to compile.
llvm::Value* Arithmetic::multiply(llvm::Value* x, llvm::Value* y) {
  const unsigned bits = width_of(x);
  if (bits <= 128) return b_.CreateMul(x, y);
  llvm::Value* product = b_.stack_slot(bits);
  b_.call_host(symbol::multiply_words, {product, spill(x), spill(y), b_.getInt64(bits / 64)});
  return b_.load(product, bits);
}

Arithmetic::Division Arithmetic::divide(llvm::Value* x, llvm::Value* y) {
  const unsigned bits = width_of(x);
  if (bits > 64) {
    llvm::Value* quotient = b_.stack_slot(bits);
    llvm::Value* remainder = b_.stack_slot(bits);
    b_.call_host(symbol::divide_words,
                 {quotient, remainder, spill(x), spill(y), b_.getInt64(bits / 64)});
    return {b_.load(quotient, bits), b_.load(remainder, bits)};
  }
  // The processor may trap on 0 and on -1. Dividing by either is the same as multiplying by it.
  llvm::Value* traps = b_.is_below(b_.CreateAdd(y, b_.getInt64(1)), 2);
  llvm::Value* divided = b_.CreateSDiv(x, b_.CreateSelect(traps, b_.getInt64(1), y));
  llvm::Value* quotient = b_.CreateSelect(traps, b_.CreateMul(x, y), divided);
  return {quotient, b_.CreateSub(x, b_.CreateMul(quotient, y))};
}

// A count past the width changes nothing more: the value has only its sign left, or was zero.
llvm::Value* Arithmetic::shift_count(llvm::Value* count) {
  const unsigned bits = width_of(count);
  llvm::Value* zero = b_.integer(0, bits);
  llvm::Value* limit =
      b_.CreateSelect(b_.CreateICmpSLT(count, zero), zero, b_.integer(bits - 1, bits));
  return b_.CreateSelect(b_.is_below(count, bits), count, limit);
}

llvm::Value* Arithmetic::modulo(llvm::Value* x, const BigInt& modulus) {
  const unsigned bits = std::max(width_of(x), signed_width({modulus, modulus}));
  llvm::Value* divisor = b_.integer(modulus, bits);
  return lift(divide(b_.resize(x, bits), divisor).remainder, divisor);
}

/// Adds the modulus to a negative value.
llvm::Value* Arithmetic::lift(llvm::Value* x, llvm::Value* modulus) {
  llvm::Value* negative = b_.CreateICmpSLT(x, b_.integer(0, width_of(x)));
  return b_.CreateSelect(negative, b_.CreateAdd(x, modulus), x);
}

llvm::Value* Arithmetic::on_field(ir::ExprOp op, llvm::Value* x, llvm::Value* y) {
  if (op == ir::ExprOp::multiply) return call_modulo(symbol::multiply_modulo, {x, y});
  if (op == ir::ExprOp::divide) {
    return call_modulo(symbol::multiply_modulo, {x, call_modulo(symbol::invert_modulo, {y})});
  }
  llvm::Value* prime = b_.integer(prime_);
  x = b_.resize(x, width_of(prime));
  y = b_.resize(y, width_of(prime));
  if (op == ir::ExprOp::add) y = b_.CreateSub(prime, y);
  return lift(b_.CreateSub(x, y), prime);
}

llvm::Value* Arithmetic::call_modulo(const char* name, llvm::ArrayRef<llvm::Value*> residues) {
  llvm::Value* result = b_.stack_slot(scalar_bits);
  llvm::SmallVector<llvm::Value*> arguments{result};
  for (llvm::Value* residue : residues) arguments.push_back(spill(b_.resize(residue, scalar_bits)));
  arguments.push_back(spill(b_.integer(prime_, scalar_bits)));
  b_.call_host(name, arguments);
  return b_.CreateZExtOrTrunc(b_.load(result, scalar_bits),
                              b_.getIntNTy(signed_width({0, prime_ - 1})));
}

llvm::Value* Arithmetic::rescale(llvm::Value* x, std::uint32_t from, std::uint32_t to) {
  if (from == to) return x;
  const std::uint32_t distance = from < to ? to - from : from - to;
  const unsigned bits = width_of(x) + (distance + 63) / 64 * 64;
  x = b_.resize(x, bits);
  if (from < to) return b_.CreateShl(x, distance);
  llvm::Value* toward_zero = b_.integer(BigInt::power_of_two(distance) - 1, bits);
  return b_.CreateAShr(lift(x, toward_zero), distance);
}

llvm::Value* Arithmetic::wrap(llvm::Value* x, const Type& type) {
  switch (type.kind) {
    case Type::Kind::exact:
      return x;
    case Type::Kind::field:
    case Type::Kind::id:
    case Type::Kind::enumeration:
      return modulo(x, values_of(type, prime_).hi + 1);
    case Type::Kind::unsigned_integer:
    case Type::Kind::signed_integer:
    case Type::Kind::fixed: {
      const Interval range = values_of(type, prime_);
      const Width width = width_of(type).value();
      const unsigned bits = signed_width(range);
      if (ir::is_client(type)) {
        return b_.CreateSelect(b_.is_below(x, *range.hi.to_int64()), b_.resize(x, bits),
                               b_.integer(range.hi, bits));
      }
      x = b_.resize(x, bits);
      if (!width.is_signed) return b_.CreateAnd(x, b_.integer(range.hi, bits));
      return b_.CreateAShr(b_.CreateShl(x, bits - width.bits), bits - width.bits);
    }
    case Type::Kind::boolean:
    case Type::Kind::structure:
    case Type::Kind::array:
    case Type::Kind::list:
      break;
  }
  internal_error("a type that can be converted to", __FILE__, __LINE__);
}

llvm::Value* Arithmetic::random_between(llvm::Value* host, llvm::Value* lo, llvm::Value* hi) {
  const unsigned bits = std::max(width_of(lo), width_of(hi)) + 64;
  lo = b_.resize(lo, bits);
  hi = b_.resize(hi, bits);
  llvm::Value* bound =
      b_.CreateSelect(b_.CreateICmpSLT(lo, hi), b_.CreateSub(hi, lo), b_.integer(1, bits));
  llvm::Value* offset = b_.stack_slot(scalar_bits);
  b_.call_host(symbol::random_below, {host, offset, spill(b_.resize(bound, scalar_bits))});
  return b_.CreateAdd(lo, b_.CreateZExtOrTrunc(b_.load(offset, scalar_bits), lo->getType()));
}

llvm::Value* Arithmetic::spill(llvm::Value* x) {
  llvm::Value* slot = b_.stack_slot(width_of(x));
  b_.store(slot, x);
  return slot;
}

}  // namespace medc::backend
