#pragma once

// Who may submit. An invitation is a client's signing key, and the servers hold a list of the
// public halves. docs/client-protocol.md gives the formats. Whatever fails throws, naming the file
// and the line. No message quotes a line, which may hold an invitation.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/envelope/answers.hpp"
#include "runtime/envelope/keys.hpp"

namespace medc::rt {

/// The first line of a list of invited keys. Each further line is one key, as in a roster.
inline constexpr std::string_view invited_heading = "medc invited 1";

/// Sorted and distinct.
std::vector<ClientKey> load_invited(const std::string& path);

/// "invite1-" and the secret in 64 hexadecimal digits.
std::string format_invitation(const KeyBytes& secret);
/// Takes that text, or a link that has it after `#`.
std::optional<KeyBytes> parse_invitation(std::string_view text);
/// Takes either of those, or the path of a file that holds one.
KeyBytes find_invitation(const std::string& given);

}  // namespace medc::rt
