#pragma once

// The commands `submit` and `fetch`, of `medc` and of every generated agent that has clients.

#include <chrono>
#include <optional>
#include <string>
#include <vector>

#include "contract/protocol.hpp"

namespace CLI {
class App;
}

namespace medc::rt {

struct ClientFlags {
  std::string roster;
  std::string run_name;
  std::string receipt;
  std::string ca_file;
  std::optional<std::chrono::milliseconds> timeout;
  bool json = false;
  bool quiet = false;
};

struct SubmitFlags : ClientFlags {
  std::string input;
  std::string invitation;
  std::string clients;  ///< This and `invitations` stand in for those two.
  std::string invitations;
  bool no_wait = false;
};

struct FetchFlags : ClientFlags {
  std::string client;  ///< A name, among many receipts.
  bool until_end = false;
};

/// `flags` is filled when `app` parses.
void add_client_flags(CLI::App& app, SubmitFlags& flags);
void add_client_flags(CLI::App& app, FetchFlags& flags);

/// Returns the exit status, having printed any error: 0 done, 1 bad input or not counted, 3 timed
/// out.
int run_client_command(const Protocol& protocol, const SubmitFlags& flags);
int run_client_command(const Protocol& protocol, const FetchFlags& flags);

/// Runs a generated agent's `submit` or `fetch`, if its first argument is one of those.
std::optional<int> client_main(const Protocol& protocol, int argc, const char* const* argv);

}  // namespace medc::rt
