#pragma once

// Which rows of leaves are values of a type: each scalar is in its range, and each list is zero
// past its count.

#include <functional>
#include <span>
#include <vector>

#include "contract/values/type.hpp"

namespace medc {

/// `leaves` has as many as the type.
bool is_value_of(const Types& types, TypeId type, const BigInt& prime,
                 std::span<const BigInt::Words> leaves);

/// A value whose scalars, and the counts of whose lists, `choose` picks from the given intervals.
std::vector<BigInt::Words> choose_value(const Types& types, TypeId type, const BigInt& prime,
                                        const std::function<BigInt(const Interval&)>& choose);

}  // namespace medc
