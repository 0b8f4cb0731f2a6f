// Running sums of a vector, which a table's totals and a counting sort both take.
#pragma once

#include "runtime/field/field.hpp"

namespace medc::rt {

/// Replaces each element by `start` plus those before it, and returns `start` plus them all.
Scalar sum_prefixes(const Field& field, Span values, const Scalar& start = {});

}  // namespace medc::rt
