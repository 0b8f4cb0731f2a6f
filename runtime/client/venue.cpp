#include "runtime/client/venue.hpp"

#include <fmt/core.h>

#include "runtime/base/limits.hpp"
#include "runtime/io/text/user_text.hpp"

namespace medc::rt {
namespace {

Roster roster_of_run(const Protocol& protocol, const std::string& roster_path,
                     const std::string& run_name) {
  if (protocol.settings().clients == 0) {
    throw Error(Error::Kind::setup, protocol.settings().name +
                                        " has no clients: its header does not say `clients = K`");
  }
  if (run_name.empty() || run_name.size() > limits::run_name_bytes) {
    throw Error(Error::Kind::setup,
                fmt::format("a run needs a name, of at most {} bytes", limits::run_name_bytes));
  }
  return load_roster(roster_path);
}

}  // namespace

Venue::Venue(const Protocol& protocol, const std::string& roster_path, const std::string& run_name)
    : protocol(protocol),
      roster(roster_of_run(protocol, roster_path, run_name)),
      keys(run_keys(protocol, roster, run_name, roster_path)),
      urls(roster.urls()),
      envelopes(protocol) {}

void check_ca_file(const std::string& path) {
  if (path.empty()) return;
  if (read_text(path, limits::input_file_bytes).find("CERTIFICATE-----") == std::string::npos) {
    throw InputError(path + ": it holds no certificate in PEM");
  }
}

}  // namespace medc::rt
