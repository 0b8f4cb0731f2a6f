#pragma once

// One run as its clients see it.

#include <string>
#include <vector>

#include "runtime/client/courier.hpp"
#include "runtime/envelope/envelope.hpp"
#include "runtime/net/roster/roster.hpp"

namespace medc::rt {

struct Venue {
  /// Throws if the protocol has no clients, or the roster cannot serve it. Keeps `protocol`.
  Venue(const Protocol& protocol, const std::string& roster_path, const std::string& run_name);

  const Protocol& protocol;
  Roster roster;
  RunKeys keys;
  std::vector<Url> urls;
  Envelopes envelopes;
};

/// Throws unless the path is empty, or names a file of certificates.
void check_ca_file(const std::string& path);

}  // namespace medc::rt
