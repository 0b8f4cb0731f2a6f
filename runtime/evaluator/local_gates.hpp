#pragma once

#include "runtime/evaluator/vertex.hpp"

namespace medc::rt {

/// Gives a local vertex its value, from those of its operands, and in the place of one that has no
/// other use. The same arithmetic serves values and shares, because a known value is its own
/// sharing of degree 0.
void compute(const Field& field, Vertex& vertex);

/// Fills `out` with an operand's value, repeated over the lanes and entries of the shape.
void spread(Span out, Shape shape, const Vertex& operand);

}  // namespace medc::rt
