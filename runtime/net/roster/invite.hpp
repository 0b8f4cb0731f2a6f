#pragma once

// Makes invitations, for `medc invite`, and reads the organiser's table of them. Secrets are
// written with mode 0600, and no file is ever overwritten. A function that fails throws, and leaves
// no file.

#include <string>
#include <vector>

#include "runtime/envelope/keys.hpp"

namespace medc::rt {

/// One name a line, or the column `name` or `client` of a table.
std::vector<std::string> read_invitee_names(const std::string& path);

/// Writes `invited.txt` and `invitations.csv` to `folder`. Those past the names have none. With the
/// address of a `form`, each also gets a link.
void write_invitations(const std::string& folder, std::uint32_t count,
                       const std::vector<std::string>& names, const std::string& form);

/// Writes a client's own invitation, unless the file holds one. Returns its line for `invited.txt`.
std::string write_own_invitation(const std::string& path);

/// The invitation of each client, by name if both it and the table have names, and else in order.
std::vector<KeyBytes> read_invitations(const std::string& path,
                                       const std::vector<std::string>& clients);

}  // namespace medc::rt
