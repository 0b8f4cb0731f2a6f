#pragma once

// Keeps from toml++ the texts that it does not survive. Version 3.3 asserts on a table header with
// no name, on a wrong closing bracket and on half a date. It recurses once for each part of a
// dotted key, and its test for white space is undefined on many characters beyond ASCII. No roster
// needs any of these, so each is refused first. Whatever else is wrong is left for toml++ to say.

#include <string>
#include <string_view>

namespace medc::rt {

/// Throws `Error`, naming `file` and the line.
void screen_roster(std::string_view text, const std::string& file);

/// Throws `Error`, for a text that passed the screen and still breaks an assertion of toml++.
[[noreturn]] void refuse_unforeseen_toml();

}  // namespace medc::rt
