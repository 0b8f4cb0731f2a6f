// One pass of a radix sort on shares.
#pragma once

#include "runtime/suite/arithmetic.hpp"

namespace medc::rt {

/// Shares of each digit's place in a stable sort, from shares of digits below 2^width. It opens
/// only masked products. The field must have that many elements.
Task<Vec> counting_sort(Arithmetic& arithmetic, View digits, std::uint32_t width);

}  // namespace medc::rt
