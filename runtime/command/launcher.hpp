#pragma once

// Runs all the agents of one run as processes on the loopback interface.
//
// Keys, roster and inputs pass through descriptors and never touch a disk. Each agent inherits a
// socket that is listening already, so no other process can take its port first. No agent outlives
// the call or the caller. If the run has clients, the agents serve them over HTTP on loopback too.

#include <chrono>
#include <optional>
#include <string>
#include <vector>

#include "runtime/host/report.hpp"
#include "runtime/net/roster/roster.hpp"

namespace medc::rt {

inline constexpr const char* loopback_run_name = "loopback";

/// A line for an agent's standard input, without its end.
struct EventLine {
  std::string text;
  std::size_t after = 0;  ///< It is written once the agent has emitted so many events.
  /// It also waits until so many clients have been heard, or without a number, for all of them.
  std::optional<std::uint32_t> after_clients = {};
};

struct AgentPlan {
  /// The path of a program that takes the agent flags, and its first arguments: the launcher adds
  /// roster, key, run name, input, report and spill folder. Empty for an agent that is absent.
  std::vector<std::string> command;
  std::string input;  ///< As in an `--input` file.
  std::vector<EventLine> events;
  /// The run is over once every honest agent has finished or failed.
  bool honest = true;
  std::optional<std::chrono::milliseconds> kill_after;
};

struct AgentOutcome {
  std::optional<AgentReport> report;  ///< Present exactly if the agent finished.
  std::string output;                 ///< Its output in JSON, if it finished.
  std::vector<std::string> emitted;   ///< One JSON object each, without its number.
  std::string errors;                 ///< Its standard error.
};

/// The clients of a run on loopback.
class LoopbackClients {
 public:
  virtual ~LoopbackClients() = default;

  /// The keys that may submit, of which there is at least one.
  virtual std::vector<ClientKey> invited() const = 0;
  /// Runs on a thread of its own once the agents have been started, until all clients are heard.
  virtual void submit(const Roster& roster) = 0;
  // Another thread calls these two, before, during or after `submit`.
  virtual std::uint32_t heard() const = 0;
  /// Makes `submit` return soon.
  virtual void cancel() = 0;
  /// Comes after `submit` and the run, while the agents still serve. `finished` tells whether all
  /// the honest ones have given their output.
  virtual void collect(const Roster& roster, bool finished) = 0;
};

/// One plan and one outcome per agent. Whoever has not finished after `timeout` is killed. Throws
/// `Error` if the processes cannot be started, and whatever `clients` throws.
std::vector<AgentOutcome> launch_agents(const std::vector<AgentPlan>& plans,
                                        std::optional<std::chrono::milliseconds> timeout = {},
                                        LoopbackClients* clients = nullptr);

}  // namespace medc::rt
