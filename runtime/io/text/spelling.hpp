#pragma once

// Comparing the names of people and firms, which unlike a program's names may hold any character.

#include <string>
#include <string_view>

namespace medc::rt {

/// Writes each common Latin letter and its accent as one character. Some systems store them apart.
std::string with_joined_accents(std::string_view name);

/// What is left of a name without ASCII case, repeated spaces and a final full stop.
std::string rough_spelling(std::string_view name);

}  // namespace medc::rt
