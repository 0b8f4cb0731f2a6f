#include "runtime/host/agent_state.hpp"

#include "runtime/base/limits.hpp"
#include "runtime/bounds/repetitions.hpp"

namespace medc::rt {

AgentState::AgentState(const Setup& setup, const Origin& origin, std::unique_ptr<AgentRole> role,
                       Interceptor* interceptor, FrontOffice* office)
    : setup_(setup),
      interceptor_(interceptor),
      office_(office),
      node_(setup.protocol, repetitions_for(setup.protocol), setup.self, std::move(role),
            origin.seed, this, setup.threads(), Capacity(),
            office != nullptr ? &office->store() : nullptr),
      link_limits_{setup.share_of(limits::queue_bytes), node_.max_message_bytes()} {
  if (interceptor_ != nullptr) interceptor_->begin(setup.self);
  peers_.reserve(setup.n());
  for (AgentId peer = 0; peer < setup.n(); ++peer) {
    Hello hello = origin.hello;
    hello.to = peer;
    peers_.push_back({Link(hello, link_limits_, setup.options.spill),
                      Deferred(setup.share_of(limits::deferred_bytes), setup.options.spill)});
    if (peer != setup.self) peer_ids_.push_back(peer);
  }
}

bool AgentState::allows(const Call& call) const {
  switch (call.kind) {
    case Call::Kind::meet:
    case Call::Kind::receive:
    case Call::Kind::offer_oldest:
    case Call::Kind::search:
      return call.peer < setup_.n() && call.peer != setup_.self;
    case Call::Kind::post:
      return !flaw_in_event(setup_.protocol, event_of(call));
    case Call::Kind::proceed_mediator:
      return node_.awaits_mediator_proceed();
    case Call::Kind::offer:
      return office_ != nullptr && envelopes_of(call, office_->envelopes());
    case Call::Kind::proceed_agent:
    case Call::Kind::fetch:
    case Call::Kind::step:
      return true;
  }
  return false;
}

void AgentState::apply(const Call& call) {
  pass_on(call);
  node_.receive_own_packets();
}

void AgentState::pass_on(const Call& call) {
  switch (call.kind) {
    case Call::Kind::meet: {
      Reader reader(call.bytes);
      return link(call.peer).meet(read_raw<Incarnation>(reader));
    }
    case Call::Kind::receive:
      return receive(call);
    case Call::Kind::offer_oldest:
      return peers_[call.peer].deferred.offer_oldest(node_.epoch(), offer_from(call.peer));
    case Call::Kind::search:
      return peers_[call.peer].deferred.search(node_.epoch(), offer_from(call.peer));
    case Call::Kind::post:
      return node_.post(event_of(call));
    case Call::Kind::proceed_agent:
      return node_.proceed_agent();
    case Call::Kind::proceed_mediator:
      return node_.proceed_mediator();
    case Call::Kind::offer:
      return node_.offer(envelopes_of(call, office_->envelopes()).value());
    case Call::Kind::fetch:
      return node_.fetch(call.number);
    case Call::Kind::step:
      MEDC_ASSERT(call.kind != Call::Kind::step);
  }
}

void AgentState::receive(const Call& call) {
  Peer& peer = peers_[call.peer];
  peer.link.count_arrival(call.bytes.size());
  peer.received_cost += queue_cost(call.bytes.size());
  // A cheater could have fallen silent here, so no guarantee is lost by not listening.
  if (caught_[call.peer]) return;
  report_.rounds = std::max(report_.rounds, call.number);
  if (interceptor_ != nullptr) interceptor_->heard(call.peer, call.bytes);
  if (!node_.receive(call.peer, call.bytes)) peer.deferred.keep(call.bytes, node_.epoch());
}

Deferred::Offer AgentState::offer_from(AgentId peer) {
  return [this, peer](ByteView message) { return node_.receive(peer, message); };
}

std::vector<Outgoing> AgentState::step() {
  Step step = node_.take_step();
  if (interceptor_ != nullptr) interceptor_->rewrite(step.messages);
  if (office_ != nullptr) {
    if (interceptor_ != nullptr) interceptor_->forge(step.answers);
    office_->take(step);
  }
  for (const Outgoing& message : step.messages) {
    ++report_.messages;
    report_.bytes += message.bytes->size();
    link(message.to).send({message.bytes, report_.rounds + 1});
  }
  for (const Fault& fault : step.faults) {
    caught_.set(fault.agent);
    peers_[fault.agent].deferred.clear();
    report_.faults.push_back({fault.agent, std::string(name_of(fault.kind))});
    notifications_.cheaters.push_back(report_.faults.back());
  }
  for (Message& event : step.emitted) notifications_.emitted.push_back(std::move(event));
  notifications_.dropped_sends += step.dropped_sends;
  return std::move(step.messages);
}

Backlog AgentState::backlog(AgentId peer) const {
  return {peers_[peer].deferred.cost(),
          setup_.options.journal.empty() ? 0 : peers_[peer].received_cost, caught_[peer]};
}

void AgentState::mediator_turn(std::uint64_t, std::span<const Label> read, std::span<const Label>) {
  report_.turns.emplace_back(read.begin(), read.end());
  turn_has_read_ = !read.empty();
}

}  // namespace medc::rt
