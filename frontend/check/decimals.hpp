#pragma once

// Decimals such as 0.1, which no binary fraction holds, once they are no longer literals.
//
// Such a value has 32 fractional bits, and its type remembers a denominator, here 10. So it passes
// through arrays, choices, variables and calls as any number does, and where it must be exact, its
// numerator is had by rounding.

#include "frontend/check/terms.hpp"

namespace medc::frontend {

/// The least denominator that serves both, or `lost_denominator`.
std::uint32_t common_denominator(std::uint32_t a, std::uint32_t b);
/// That of a type of decimals, 1 for a whole number, and 0 for any other.
std::uint32_t denominator_of(const ir::Type& leaf);
/// Whether the type holds decimals that its bits only come close to.
bool is_inexact(const ir::Type& leaf);

/// The integer that gives `value` when divided by `denominator`, which is a multiple of its own.
ir::ExprId numerator_of(Terms& terms, ir::ExprId value, std::uint32_t denominator);
/// The quotient of an integer and a denominator, in the `exact` type `leaf`.
ir::ExprId quotient_of(Terms& terms, ir::ExprId numerator, std::uint32_t denominator,
                       ir::TypeId leaf);

/// Says that an inexact decimal goes on as its bits alone.
void warn_of_cut_decimal(Terms& terms, ir::ExprId value);

}  // namespace medc::frontend
