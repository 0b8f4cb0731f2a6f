#pragma once

// All of an agent that a restart must bring back: its node, what the node has deferred, and its
// links. The state is a function of its origin and the calls applied, so repeating those gives an
// agent that sends the very same bytes.

#include "runtime/host/deferred.hpp"
#include "runtime/host/front_office.hpp"
#include "runtime/host/interceptor.hpp"
#include "runtime/host/journal_records.hpp"
#include "runtime/host/report.hpp"
#include "runtime/host/setup.hpp"
#include "runtime/node/node.hpp"
#include "runtime/node/turn_progress.hpp"

namespace medc::rt {

/// What has happened, and the application has not been told yet.
struct Notifications {
  std::vector<Message> emitted;
  std::vector<Cheater> cheaters;
  std::size_t dropped_sends = 0;
};

class AgentState : private Observer {
 public:
  /// `office` is null if there are no clients.
  AgentState(const Setup& setup, const Origin& origin, std::unique_ptr<AgentRole> role,
             Interceptor* interceptor, FrontOffice* office);

  /// Whether the call is one that the host could make now.
  bool allows(const Call& call) const;
  /// Applies any allowed call except `step`.
  void apply(const Call& call);
  /// Queues what the node has to send, and returns it.
  std::vector<Outgoing> step();

  const Node& node() const { return node_; }
  const std::vector<AgentId>& peers() const { return peer_ids_; }
  Link& link(AgentId peer) { return peers_[peer].link; }
  const Link& link(AgentId peer) const { return peers_[peer].link; }
  const Deferred& deferred(AgentId peer) const { return peers_[peer].deferred; }
  const LinkLimits& link_limits() const { return link_limits_; }
  const AgentSet& caught() const { return caught_; }
  Backlog backlog(AgentId peer) const;
  const AgentReport& report() const { return report_; }
  const TurnProgress& turn_progress() const { return progress_; }
  /// Whether the latest turn has read a message or an envelope.
  bool turn_has_read() const { return turn_has_read_; }
  Notifications& notifications() { return notifications_; }

 private:
  struct Peer {
    Link link;
    Deferred deferred;
    std::uint64_t received_cost = 0;
  };

  void pass_on(const Call& call);
  void receive(const Call& call);
  Deferred::Offer offer_from(AgentId peer);
  bool wants_effects() const override { return false; }
  void mediator_turn(std::uint64_t turn, std::span<const Label> read,
                     std::span<const Label> invalid) override;
  void submission_decided(const Decision& /*decision*/, View /*shares*/) override {
    turn_has_read_ = true;
  }
  void progressed(std::uint64_t done, std::uint64_t known) override {
    progress_ = {progress_.turn, done, known};
  }
  void mediator_sent(std::span<const std::uint64_t> /*counts*/, bool /*halted*/) override {
    progress_ = {progress_.turn + 1};
  }

  const Setup& setup_;
  Interceptor* interceptor_;
  FrontOffice* office_;
  AgentReport report_;
  Notifications notifications_;
  TurnProgress progress_;
  bool turn_has_read_ = false;
  AgentSet caught_;
  Node node_;
  LinkLimits link_limits_;
  std::vector<Peer> peers_;  // By index; this agent's own is unused.
  std::vector<AgentId> peer_ids_;
};

}  // namespace medc::rt
