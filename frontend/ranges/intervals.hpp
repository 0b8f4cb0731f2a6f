#pragma once

// Interval arithmetic. Bounds saturate at `endless()`, which lies past what a program may use.

#include "ir/program/expr.hpp"

namespace medc::frontend {

const Interval& endless();

bool is_empty(const Interval& range);
/// The intersection, which may be empty.
Interval meet(const Interval& a, const Interval& b);
/// Holds the lesser of a value of `a` and one of `b`.
Interval lesser(const Interval& a, const Interval& b);

/// Returns an interval that holds the result of an operation from `ExprOp::negate` to
/// `ExprOp::greater_equal` on any values of `a` and `b`. A unary one ignores `b`.
Interval bound_of(ir::ExprOp op, const Interval& a, const Interval& b);

/// The part of `difference` for which `a op b` comes out as `outcome`, where `difference` holds
/// a - b. May be empty.
Interval difference_given(ir::ExprOp op, bool outcome, const Interval& difference);

}  // namespace medc::frontend
