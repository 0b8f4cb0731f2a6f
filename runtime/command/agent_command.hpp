#pragma once

// The agent command runs one agent as a process. It is both `medc agent` and every generated agent.
//
// Standard input takes events, one JSON object a line. Standard output gets emitted events in the
// same form with their numbers, answers to numbered posts, and then the output, as the last line.
// If the mediator never stops, it also gets each new output. Progress and errors go to standard
// error.

#include <string>
#include <vector>

#include <medc/run.hpp>

#include "contract/protocol.hpp"
#include "runtime/host/interceptor.hpp"

namespace CLI {
class App;
}

namespace medc::rt {

struct AgentFlags {
  Options options;
  std::vector<std::string> input;  ///< As `gather_input` takes them.
  int input_fd = -1;   ///< A whole input from a descriptor, so that it need not touch a disk.
  int listen_fd = -1;  ///< A socket that is listening already.
  int http_fd = -1;    ///< The same, for clients.
  std::string report;  ///< Where to write an `AgentReport`.
  bool quiet = false;
  std::optional<std::chrono::milliseconds> until_quiet;  ///< As in `HostExtras`.
};

/// `flags` is filled when `app` parses.
void add_agent_flags(CLI::App& app, AgentFlags& flags);

/// Returns the exit status, having printed any error: 0 done, 1 bad input, 3 did not finish. It
/// takes over the process, and may end it. `code` is as in `Program`.
int run_agent_command(const Protocol& protocol, const RoleFactory& make_role,
                      const AgentFlags& flags, Interceptor* interceptor = nullptr,
                      const std::string& code = {});

}  // namespace medc::rt
