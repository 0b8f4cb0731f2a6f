#include "runtime/client/venue.hpp"

#include <fmt/core.h>

#include "runtime/base/limits.hpp"
#include "runtime/io/text/user_text.hpp"
#include "runtime/net/roster/roster.hpp"

namespace medc::rt {
namespace {

RunKeys read_run(const Protocol& protocol, const std::string& roster_path,
                 const std::string& run_name, std::vector<Url>& urls) {
  if (protocol.settings().clients == 0) {
    throw Error(Error::Kind::setup, protocol.settings().name +
                                        " has no clients: its header does not say `clients = K`");
  }
  if (run_name.empty() || run_name.size() > limits::run_name_bytes) {
    throw Error(Error::Kind::setup,
                fmt::format("a run needs a name, of at most {} bytes", limits::run_name_bytes));
  }
  const Roster roster = load_roster(roster_path);
  RunKeys keys = run_keys(protocol, roster, run_name, roster_path);
  urls.reserve(roster.agents.size());
  for (const RosterEntry& agent : roster.agents) urls.push_back(agent.url.value());
  return keys;
}

}  // namespace

Venue::Venue(const Protocol& protocol, const std::string& roster_path, const std::string& run_name)
    : protocol(protocol),
      keys(read_run(protocol, roster_path, run_name, urls)),
      envelopes(protocol) {}

void check_ca_file(const std::string& path) {
  if (path.empty()) return;
  if (read_text(path, limits::input_file_bytes).find("CERTIFICATE-----") == std::string::npos) {
    throw InputError(path + ": it holds no certificate in PEM");
  }
}

}  // namespace medc::rt
