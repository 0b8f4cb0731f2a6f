#pragma once

// What a simulated run is given: the program, the agents' inputs, and the options that choose the
// scheduler and the cheaters.
//
// The names are the paper's. π is the protocol as written, with a trusted mediator, and its runs
// are the ideal world. π′ is the compiled protocol, in which the agents simulate the mediator on
// shares.

#include <memory>
#include <span>

#include "contract/protocol.hpp"
#include "runtime/base/limits.hpp"
#include "runtime/engine/observer.hpp"
#include "runtime/envelope/shelf.hpp"
#include "runtime/io/client_files.hpp"
#include "runtime/io/events.hpp"
#include "runtime/node/turn_progress.hpp"
#include "sim/model/client_strategy.hpp"
#include "sim/model/debugger.hpp"
#include "sim/model/schedule.hpp"
#include "sim/model/strategy.hpp"

namespace medc::backend {
struct NativeCode;
}

namespace medc::sim {

/// A compiled program, ready for any number of runs.
struct Executable {
  /// The ideal world and `explore` do not use its circuit, which may be empty.
  Protocol protocol;
  /// From backend::compile_agent.
  std::shared_ptr<const backend::NativeCode> agent;
  /// From backend::compile_mediator. A run on the simulated network needs none.
  std::shared_ptr<const backend::NativeCode> mediator;
};

/// All that the applications give their agents, and all that clients submit.
struct Script {
  std::vector<Value> inputs;  ///< One per agent.
  /// One list per agent, or empty. Once an event is due, the scheduler decides when it arrives.
  rt::EventScript events;
  rt::ClientScript clients = {};

  std::span<const rt::ScriptedEvent> events_of(AgentId agent) const {
    if (events.empty()) return {};
    return events[agent];
  }
};

enum class World : std::uint8_t {
  sim,    ///< π′ on a simulated network.
  ideal,  ///< π with the trusted mediator.
};

/// Lets a test see inside a run on the simulated network. It cannot change the run.
class Watcher {
 public:
  virtual ~Watcher() = default;
  virtual void sent(AgentId /*from*/, AgentId /*to*/, ByteView /*message*/) {}
  /// A server has inspected an envelope, and found that its client may submit.
  virtual void inspected(AgentId /*server*/, const rt::Opened& /*opened*/) {}
  /// What a server is about to store for clients.
  virtual void answered(AgentId /*server*/, const rt::Answers& /*answers*/) {}
  /// These pass on what each honest agent tells its rt::Observer.
  virtual void opened(AgentId /*agent*/, rt::Purpose /*purpose*/, const rt::Path& /*path*/,
                      rt::View /*values*/) {}
  virtual void random_taken(AgentId /*agent*/, rt::View /*shares*/) {}
  virtual void progressed(AgentId /*agent*/, const rt::TurnProgress& /*progress*/) {}
};

struct RunOptions {
  World world = World::sim;
  std::uint64_t seed = 0;
  Schedule schedule;
  std::vector<Corruption> corrupt;  ///< Distinct agents, at most t.
  double latency = 0;               ///< Seconds per hop on the simulated clock.
  /// When nothing else can happen, everyone takes an idle turn. After so many rounds of those in
  /// which the mediator reads no message, the run ends as `out_of_budget`.
  std::uint64_t idle_budget = 1000;
  /// If set, the agents have these limits, and their channels are ordered and can be paused, like
  /// those of a real host that keeps a journal.
  std::optional<rt::Capacity> host_capacity;
  Watcher* watcher = nullptr;
  Debugger* debugger = nullptr;  ///< For the ideal world.
  /// `cheating_clients` picks them, from `seed`.
  ClientCorruption corrupt_clients = {};
  /// On the network, each envelope of an honest client reaches just one server, an honest one.
  bool reach_one_server = false;
  /// On the network, all clients post at the start, and nobody takes a turn until it is quiet.
  bool clients_first = false;
};

}  // namespace medc::sim
