#pragma once

// The language's operations on single integers, for constant evaluation and range analysis.

#include "ir/program/expr.hpp"

namespace medc::frontend {

/// Applies an operation from `ExprOp::negate` to `ExprOp::greater_equal`. A unary one ignores `b`.
/// A left shift stops a little past `ir::widest_integer_bits`, where its result is refused anyway.
BigInt apply(ir::ExprOp op, const BigInt& a, const BigInt& b);

/// Converts a number with `from` fractional bits to one with `to`, truncating toward zero.
BigInt rescale(const BigInt& value, std::uint32_t from, std::uint32_t to);
/// Brings a value into the range of a scalar type, as `ir::ExprOp::convert` does. `field` and
/// `exact` take it as it is.
BigInt wrap(const BigInt& value, const Type& type);

/// Writes a number with `fraction` fractional bits in decimal.
std::string to_decimal(const BigInt& value, std::uint32_t fraction);

}  // namespace medc::frontend
