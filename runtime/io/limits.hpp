#pragma once

#include <cstddef>

#include "runtime/base/limits.hpp"

namespace medc::rt::limits {

/// The values, or cells, that one record may hold beyond those of its type.
inline constexpr std::size_t spare_record_values = std::size_t{1} << 16;
/// One row, or one JSON string, may have so many bytes, and some more for each value of its type.
inline constexpr std::size_t spare_record_bytes = std::size_t{4} << 20;
inline constexpr std::size_t record_bytes_per_value = 128;

/// What a message shows of one text from a file, and of one list of names.
inline constexpr std::size_t excerpt_bytes = 60;
inline constexpr std::size_t listed_names = 12;

/// A line holds every agent's entry as an inline table.
inline constexpr std::size_t roster_line_bytes = std::size_t{64} << 10;
inline constexpr std::size_t roster_lines = 10'000;
inline constexpr std::size_t roster_nesting = 8;

}  // namespace medc::rt::limits
