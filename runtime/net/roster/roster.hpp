#pragma once

// The roster says who the agents are. It is a TOML file with one [[agent]] table for each, in the
// order of their indices.

#include <optional>
#include <string>
#include <vector>

#include "contract/base/basics.hpp"
#include "runtime/base/digest.hpp"
#include "runtime/net/roster/address.hpp"
#include "runtime/net/roster/key.hpp"

namespace medc::rt {

struct RosterEntry {
  std::string name;  ///< May be empty.
  Address address;
  std::optional<Address> listen;
  PublicKey key{};
  // Only a protocol with clients needs these.
  std::optional<KeyBytes> inbox = {};
  std::optional<Url> url = {};

  /// This is `listen` if that is given.
  Address listening_address() const;
};

struct Roster {
  std::vector<RosterEntry> agents;

  std::optional<AgentId> owner_of(const PublicKey& key) const;
  /// A digest of the keys in order. Names and addresses may differ between the agents' copies.
  Digest identity() const;
  /// Every entry must have one.
  std::vector<Url> urls() const;
};

/// Throws `Error`, with `place` before the cause, unless this can be an agent's name.
void check_agent_name(const std::string& name, const std::string& place);

/// Throws `Error`, naming `file` and the line.
Roster parse_roster(std::string_view text, const std::string& file);
Roster load_roster(const std::string& path);

/// Throws `Error`, naming `roster_path`, unless the roster has n agents that can all serve clients.
RunKeys run_keys(const Protocol& protocol, const Roster& roster, const std::string& run_name,
                 const std::string& roster_path);

/// Each entry carries the format's version, so entries joined end to end are a roster. That is 1
/// unless the entry has an inbox or a URL.
std::string format_entry(const RosterEntry& entry);
std::string format_roster(const Roster& roster);

}  // namespace medc::rt
