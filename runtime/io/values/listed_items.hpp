#pragma once

// Splits an array or a list that is written in one cell or string, such as "1 2 3", "1,5; 2,5" or
// "New York, Oslo".

#include <optional>
#include <string_view>
#include <vector>

#include "contract/values/schema.hpp"

namespace medc::rt {

/// A comma or space may belong to an item, so it separates only if the stronger separators leave
/// fewer items than an array's length, or leave a list only one. A gap is an empty item. Nothing if
/// two items of a list could be one number.
std::optional<std::vector<std::string_view>> listed_items(const Schema& schema, const Type& array,
                                                          std::string_view text);

bool is_number(const Type& type);

}  // namespace medc::rt
