#include "sim/network/network.hpp"

#include "backend/llvm/jit.hpp"
#include "runtime/bounds/repetitions.hpp"
#include "sim/adversary/puppet.hpp"
#include "sim/model/dice.hpp"

namespace medc::sim {
namespace {

/// Copies the content of the mediator's messages from the turns in which honest agents read them.
void fill_in_downstream(Trace& trace) {
  std::map<std::pair<AgentId, std::uint32_t>, Envelope*> sent;
  for (Turn& turn : trace) {
    if (!turn.agent) {
      for (Envelope& envelope : turn.sent) sent[{envelope.agent, envelope.number}] = &envelope;
      continue;
    }
    for (const Envelope& envelope : turn.read) {
      const auto found = sent.find({envelope.agent, envelope.number});
      if (found != sent.end()) *found->second = envelope;
    }
  }
}

rt::Deferred::Offer offer_to(rt::Node& node, AgentId from) {
  return [&node, from](ByteView message) { return node.receive(from, message); };
}

}  // namespace

Network::Network(const Executable& executable, const Script& script, const RunOptions& options,
                 const Plot& plot)
    : script_(script),
      watcher_(options.watcher),
      corrupt_(agents_of(options.corrupt) | agents_of(plot)),
      clients_(
          executable.protocol.settings().clients == 0
              ? nullptr
              : std::make_unique<Clients>(executable.protocol, script.clients, options, corrupt_)),
      recorder_(executable.protocol, corrupt_, options.watcher, clients_.get()),
      element_size_(rt::Field::create(executable.protocol.settings().prime.to_words())->words() *
                    sizeof(std::uint64_t)),
      hosts_(executable.protocol.settings().n),
      honest_running_(hosts_.size() - corrupt_.count()) {
  result_.bytes.resize(size());
  if (options.host_capacity) streams_.emplace(size());
  AgentSet absent;
  for (const Corruption& member : options.corrupt) {
    absent[member.agent] = member.strategy == Strategy::silent;
  }
  Dice seeds(options.seed, Stream::agents);
  for (AgentId agent = 0; agent < size(); ++agent) {
    const rt::Seed seed = seeds.seed();
    if (absent[agent]) continue;
    Host& host = hosts_[agent];
    std::unique_ptr<AgentRole> role = recorder_.watch(
        agent,
        std::make_unique<backend::NativeAgent>(executable.agent, agent, script.inputs[agent]));
    if (plot.contains(agent)) {
      role = std::make_unique<Puppet>(plot.at(agent));
    } else if (corrupt_[agent]) {
      host.saboteur =
          std::make_unique<Saboteur>(executable.protocol, agent, options.corrupt, options.seed);
    }
    host.node = std::make_unique<rt::Node>(
        executable.protocol, rt::repetitions_for(executable.protocol), agent, std::move(role), seed,
        &recorder_.observer(agent), 1, options.host_capacity.value_or(rt::Capacity()), &host.shelf);
    host.received_cost.resize(size());
    collect(agent);
  }
}

const rt::Node* Network::running(AgentId agent) const {
  const rt::Node* node = hosts_[agent].node.get();
  return node != nullptr && !node->halted() ? node : nullptr;
}

bool Network::event_due(AgentId agent) const {
  const Host& host = hosts_[agent];
  const auto events = script_.events_of(agent);
  if (host.events_posted == events.size()) return false;
  const rt::ScriptedEvent& next = events[host.events_posted];
  return next.after <= host.emitted && (!clients_ || roll().allows(next, turnout_));
}

bool Network::update_turnout() {
  const Turnout now = recorder_.turnout();
  return std::exchange(turnout_, now) != now;
}

void Network::deliver(const Parcel& parcel) {
  if (!streams_ || parcel.from == parcel.to) return apply(parcel);
  if (const std::optional<Parcel> arrival = streams_->deliver(parcel)) apply(*arrival);
}

void Network::apply(const Parcel& parcel) {
  if (running(parcel.to) == nullptr) return;
  Host& host = hosts_[parcel.to];
  rt::Node& node = *host.node;
  host.round = std::max(host.round, parcel.round);
  if (honest(parcel.to)) result_.rounds = std::max(result_.rounds, host.round);
  recorder_.set_round(host.round);
  switch (parcel.kind) {
    case Parcel::Kind::message:
      receive(host, parcel);
      break;
    case Parcel::Kind::event:
      node.post(script_.events_of(parcel.to)[host.events_posted++].event);
      break;
    case Parcel::Kind::agent_proceed:
      node.proceed_agent();
      break;
    case Parcel::Kind::mediator_proceed:
      node.proceed_mediator();
      break;
    case Parcel::Kind::envelope:
      take_envelope(parcel.to, *parcel.bytes);
      break;
    case Parcel::Kind::fetch:
      node.fetch(node.envelopes_missed());
      break;
  }
  follow_up(parcel.to);
}

void Network::receive(Host& host, const Parcel& parcel) {
  host.received_cost[parcel.from] += rt::queue_cost(parcel.bytes->size());
  if (host.saboteur && honest(parcel.from)) host.saboteur->overhear(*parcel.bytes);
  if (host.node->receive(parcel.from, *parcel.bytes)) return;
  // With so large a budget nothing goes to disk.
  rt::Deferred& deferred = host.deferred.try_emplace(parcel.from, SIZE_MAX, "").first->second;
  deferred.keep(*parcel.bytes, host.node->epoch());
}

bool Network::search_deferred() {
  bool searched = false;
  for (AgentId agent = 0; agent < size(); ++agent) {
    Host& host = hosts_[agent];
    for (auto& [from, deferred] : host.deferred) {
      if (running(agent) == nullptr || !deferred.search_due(host.node->epoch())) continue;
      recorder_.set_round(host.round);
      deferred.search(host.node->epoch(), offer_to(*host.node, from));
      follow_up(agent);
      searched = true;
    }
  }
  return searched;
}

void Network::follow_up(AgentId agent) {
  Host& host = hosts_[agent];
  rt::Node& node = *host.node;
  // A copy that `collect` offers may let the node take more of what was deferred.
  for (std::optional<std::uint64_t> epoch; epoch != node.epoch();) {
    for (bool offered = true; std::exchange(offered, false);) {
      for (auto& [from, deferred] : host.deferred) {
        if (!deferred.oldest_due(node.epoch())) continue;
        deferred.offer_oldest(node.epoch(), offer_to(node, from));
        offered = true;
      }
    }
    epoch = node.epoch();
    collect(agent);
  }
  if (streams_) apply_limits(agent);
  if (honest(agent) && node.halted()) --honest_running_;
}

void Network::apply_limits(AgentId agent) {
  const Host& host = hosts_[agent];
  for (AgentId peer = 0; peer < size(); ++peer) {
    const auto deferred = host.deferred.find(peer);
    const rt::Backlog backlog{deferred == host.deferred.end() ? 0 : deferred->second.cost(),
                              host.received_cost[peer]};
    streams_->set_reading(agent, peer, !host.node->may_stop_reading(backlog), outbox_);
  }
}

void Network::take_envelope(AgentId agent, ByteView envelope) {
  const std::optional<rt::Opened> opened = clients_->inspect(agent, envelope);
  if (!opened) return;
  if (watcher_ != nullptr) watcher_->inspected(agent, *opened);
  hosts_[agent].node->offer({&*opened, 1});
}

void Network::answer(AgentId agent, rt::Answers& answers) {
  Host& host = hosts_[agent];
  const std::uint64_t turn = std::exchange(host.turn, host.node->turns_taken());
  if (watcher_ != nullptr) watcher_->answered(agent, answers);
  if (honest(agent)) recorder_.answered(agent, turn, answers);
  if (host.saboteur) host.saboteur->forge(answers);
  clients_->hear(agent, answers, host.round);
}

void Network::collect(AgentId agent) {
  Host& host = hosts_[agent];
  rt::Step step = host.node->take_step();
  host.emitted += step.emitted.size();
  if (host.saboteur) {
    step.messages = host.saboteur->rewrite(std::move(step.messages));
  } else if (honest(agent)) {
    result_.dropped_sends += step.dropped_sends;
    if (step.dropped_sends > 0) result_.overspent.set(agent);
    note_faults(agent, step.faults);
  }
  if (clients_) answer(agent, step.answers);
  send(agent, step.messages);
  for (const Bytes& copy : step.copies) take_envelope(agent, copy);
  if (!step.copies.empty()) collect(agent);
}

void Network::send(AgentId agent, std::vector<rt::Outgoing>& messages) {
  const Host& host = hosts_[agent];
  const Bytes* last = nullptr;
  Traffic* traffic = nullptr;
  std::size_t elements = 0;
  for (rt::Outgoing& message : messages) {
    if (message.to == agent) {
      outbox_.push_back({Parcel::Kind::message, agent, agent, host.round, message.bytes});
      continue;
    }
    const Bytes& bytes = *message.bytes;
    result_.bytes[agent] += bytes.size();
    if (honest(agent)) {
      if (std::exchange(last, &bytes) != &bytes) {
        traffic =
            &result_.traffic[static_cast<std::size_t>(rt::decode_header(bytes).value().layer)];
        elements = rt::element_bytes(bytes).size() / element_size_;
      }
      ++result_.messages;
      ++traffic->messages;
      traffic->bytes += bytes.size();
      traffic->elements += elements;
    }
    if (watcher_ != nullptr) watcher_->sent(agent, message.to, bytes);
    outbox_.push_back(
        {Parcel::Kind::message, agent, message.to, host.round + 1, std::move(message.bytes)});
    if (streams_) streams_->send(outbox_.back());
  }
}

void Network::note_faults(AgentId agent, std::vector<rt::Fault>& faults) {
  for (rt::Fault& fault : faults) {
    if (blamed_[fault.agent]) continue;
    blamed_.set(fault.agent);
    result_.faults.push_back(
        {fault.agent, std::string(name_of(fault.kind)), agent, recorder_.turns_begun()});
  }
}

RunResult Network::conclude(Ending ending) {
  result_.ending = ending;
  for (AgentId agent = 0; agent < size(); ++agent) {
    const rt::Node* node = honest(agent) ? hosts_[agent].node.get() : nullptr;
    result_.outputs.push_back(node != nullptr ? node->output() : std::nullopt);
    result_.terminated.push_back(node != nullptr && node->halted());
    result_.unread.push_back(node != nullptr ? node->unread_messages() : 0);
  }
  result_.multiplications = recorder_.multiplications();
  result_.stream_waits = streams_ ? streams_->waits() : 0;
  result_.trace = recorder_.take_turns();
  fill_in_downstream(result_.trace);
  for (Caught& fault : result_.faults) {
    fault.after_turns = std::min(fault.after_turns, result_.trace.size());
  }
  if (clients_) result_.clients = clients_->results();
  result_.disagreement = recorder_.disagreement();
  return std::move(result_);
}

}  // namespace medc::sim
