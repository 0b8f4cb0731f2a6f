#pragma once

// The typing rules of the operations on whole arrays and lists.

#include <initializer_list>

#include "frontend/check/typing/terms.hpp"

namespace medc::frontend {

/// Returns the value, or throws unless it is an array or a list.
ir::ExprId require_sequence(const Terms& terms, ir::ExprId value);

/// A sequence as `type`, which has the same elements. Any value of that very type stays as it is.
ir::ExprId resized(Terms& terms, ir::ExprId value, TypeId type);
/// Prepares the operands of an element-wise operation. If one is a list, each that is a sequence
/// becomes a list with the room of the smallest, since the result is as long as the shortest.
void align_lists(Terms& terms, std::initializer_list<ir::ExprId*> operands);

ir::ExprId column_of(Terms& terms, ir::ExprId rows, std::uint32_t member,
                     ir::SourceLocation location);
/// The bounds are `exact`, and literals if they are constant.
ir::ExprId slice_of(Terms& terms, ir::ExprId sequence, ir::ExprId lo, ir::ExprId hi,
                    ir::SourceLocation location);
ir::ExprId concatenation(Terms& terms, ir::ExprId a, ir::ExprId b, ir::SourceLocation location);

}  // namespace medc::frontend
