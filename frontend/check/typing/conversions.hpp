#pragma once

// The rules for which type may become which. Each function adds the conversion to the expression,
// or refuses by throwing a `Diagnostic`.

#include "frontend/check/typing/terms.hpp"

namespace medc::frontend {

/// Gives every leaf the scalar type `leaf`, and checks nothing.
ir::ExprId convert_leaves(Terms& terms, ir::ExprId value, TypeId leaf, bool cast = false);
/// Repeats a scalar in every element of the dimensions of `shape`. A sequence stays as it is.
ir::ExprId broadcast(Terms& terms, ir::ExprId value, TypeId shape);

/// The implicit conversion of a stored value, an argument or a result.
ir::ExprId convert_to_store(Terms& terms, ir::ExprId value, TypeId type);
/// The explicit conversion `value as type`.
ir::ExprId convert_by_cast(Terms& terms, ir::ExprId value, TypeId type,
                           ir::SourceLocation location);
/// Converts an index, bound, length or recipient to an `exact` integer.
ir::ExprId convert_to_integer(Terms& terms, ir::ExprId value);

/// A type in which values of both types can be stored without loss, if there is one.
std::optional<TypeId> common_type(TypeTable& types, TypeId a, TypeId b);
/// As `common_type`, but throws if there is none.
TypeId require_common_type(Terms& terms, TypeId type, ir::ExprId value);
/// The type of a `var` that starts with a value of this type and declares none.
TypeId unbounded_type(TypeTable& types, TypeId type);

}  // namespace medc::frontend
