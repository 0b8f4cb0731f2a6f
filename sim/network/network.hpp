#pragma once

// The n agents of π′, honest and corrupt, with nothing between them. Whoever drives the network
// takes the messages that they send and delivers what it likes, when it likes.

#include "runtime/host/deferred.hpp"
#include "runtime/node/node.hpp"
#include "sim/adversary/saboteur.hpp"
#include "sim/network/parcel.hpp"
#include "sim/network/recorder.hpp"
#include "sim/network/streams.hpp"
#include "sim/subject.hpp"

namespace medc::sim {

class Network {
 public:
  /// The subject and the script must outlive it. The options' schedule is the driver's business.
  Network(const Subject& subject, const Script& script, const RunOptions& options);

  AgentId size() const { return static_cast<AgentId>(stations_.size()); }
  bool honest(AgentId agent) const { return !corrupt_[agent]; }
  /// Null if the agent is silent or has halted.
  const rt::Node* running(AgentId agent) const;
  bool event_due(AgentId agent) const;
  /// Whether every honest agent has halted.
  bool finished() const { return honest_running_ == 0; }
  std::uint64_t rounds() const { return result_.rounds; }
  Recorder& recorder() { return recorder_; }

  /// A parcel that an agent sends to itself now.
  Parcel local(Parcel::Kind kind, AgentId agent) const {
    return {kind, agent, agent, stations_[agent].round, nullptr};
  }
  void deliver(const Parcel& parcel);
  /// Offers every node all that it has deferred, which the driver must do before it takes the
  /// network for quiet. Returns whether any node was offered something new.
  bool search_deferred();
  /// Messages that were sent, or whose channel has stopped and moves again. The driver empties it.
  std::vector<Parcel>& outbox() { return outbox_; }

  /// Once, at the end.
  RunResult conclude(Ending ending);

 private:
  struct Station {
    std::unique_ptr<Saboteur> saboteur;
    std::unique_ptr<rt::Node> node;
    std::uint64_t round = 0;
    std::map<AgentId, rt::Deferred> deferred;  // By sender, once there is need.
    std::vector<std::uint64_t> received_cost;
    std::size_t emitted = 0;
    std::size_t events_posted = 0;
  };

  void apply(const Parcel& parcel);
  void receive(Station& station, const Parcel& parcel);
  /// After any call on a running node.
  void follow_up(AgentId agent);
  void apply_limits(AgentId agent);
  void collect(AgentId agent);
  void note_faults(AgentId agent, std::vector<rt::Fault>& faults);

  const Script& script_;
  Watcher* watcher_;
  AgentSet corrupt_;
  Recorder recorder_;
  std::vector<Station> stations_;
  std::size_t honest_running_ = 0;
  std::optional<Streams> streams_;
  std::vector<Parcel> outbox_;
  AgentSet blamed_;
  RunResult result_;
};

}  // namespace medc::sim
