#pragma once

// The n agents of π′, honest and corrupt, each running the real `rt::Node`. No message moves by
// itself: a driver takes what the agents send from the outbox, and delivers what it likes, when it
// likes.

#include "runtime/host/deferred.hpp"
#include "runtime/node/node.hpp"
#include "sim/adversary/saboteur.hpp"
#include "sim/model/malice.hpp"
#include "sim/network/parcel.hpp"
#include "sim/network/recorder.hpp"
#include "sim/network/streams.hpp"

namespace medc::sim {

class Network {
 public:
  /// The executable and the script must outlive the network. It ignores `options.schedule`. The
  /// agents of the plot are corrupt too, and each is a `Puppet`.
  Network(const Executable& executable, const Script& script, const RunOptions& options,
          const Plot& plot = {});

  AgentId size() const { return static_cast<AgentId>(hosts_.size()); }
  bool honest(AgentId agent) const { return !corrupt_[agent]; }
  /// Null if the agent is silent or has halted.
  const rt::Node* running(AgentId agent) const;
  bool event_due(AgentId agent) const;
  /// Whether every honest agent has halted.
  bool finished() const { return honest_running_ == 0; }
  std::uint64_t rounds() const { return result_.rounds; }
  Recorder& recorder() { return recorder_; }

  /// Makes an event or a `proceed` for the agent, stamped with its current round.
  Parcel local(Parcel::Kind kind, AgentId agent) const {
    return {kind, agent, agent, hosts_[agent].round, nullptr};
  }
  void deliver(const Parcel& parcel);

  // These are for a protocol with clients.
  const Roll& roll() const { return clients_->roll(); }
  /// Puts in the outbox all that is posted for this position of the script.
  void post(std::size_t position) { clients_->post(position, rounds(), outbox_); }
  /// Events go by this, which stands still until it is updated.
  const Turnout& turnout() const { return turnout_; }
  /// Returns whether it has changed.
  bool update_turnout();

  /// Offers every node the messages that it could not take earlier, and returns whether there was
  /// anything new to offer. The driver must call this before it concludes that the network is
  /// quiet.
  bool search_deferred();
  /// Messages that were just sent, or whose paused channel has resumed. The driver empties it.
  std::vector<Parcel>& outbox() { return outbox_; }

  /// Gathers the result. Call it once, when the run is over.
  RunResult conclude(Ending ending);

 private:
  /// One agent's node, with the state that a real host would keep beside it.
  struct Host {
    std::unique_ptr<Saboteur> saboteur;
    rt::MemoryShelf shelf;
    std::unique_ptr<rt::Node> node;
    std::uint64_t turn = 0;  // The mediator's, to which the node's next answers belong.
    std::uint64_t round = 0;
    std::map<AgentId, rt::Deferred> deferred;  // By sender, made on first use.
    std::vector<std::uint64_t> received_cost;
    std::size_t emitted = 0;
    std::size_t events_posted = 0;
  };

  void apply(const Parcel& parcel);
  void receive(Host& host, const Parcel& parcel);
  /// Retries deferred messages and collects what the node sent. It follows every call on a node.
  void follow_up(AgentId agent);
  void apply_limits(AgentId agent);
  void take_envelope(AgentId agent, ByteView envelope);
  void collect(AgentId agent);
  void send(AgentId agent, std::vector<rt::Outgoing>& messages);
  void answer(AgentId agent, rt::Answers& answers);
  void note_faults(AgentId agent, std::vector<rt::Fault>& faults);

  const Script& script_;
  Watcher* watcher_;
  AgentSet corrupt_;
  std::unique_ptr<Clients> clients_;
  Turnout turnout_;
  Recorder recorder_;
  std::size_t element_size_;
  std::vector<Host> hosts_;
  std::size_t honest_running_ = 0;
  std::optional<Streams> streams_;
  std::vector<Parcel> outbox_;
  AgentSet blamed_;
  RunResult result_;
};

}  // namespace medc::sim
