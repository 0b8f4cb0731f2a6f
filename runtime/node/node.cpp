#include "runtime/node/node.hpp"

#include <algorithm>

#include "runtime/node/agent_turns.hpp"
#include "runtime/node/batch.hpp"
#include "runtime/node/mediator.hpp"
#include "runtime/node/pace.hpp"
#include "runtime/preprocessing/triples/triple_pool.hpp"
#include "runtime/sharing/pieces.hpp"

namespace medc::rt {

struct Node::Parts final : AgentEffects {
  Parts(const Protocol& compiled, const Repetitions& repetitions, AgentId self,
        std::unique_ptr<AgentRole> agent, const Seed& seed, Observer* observer, unsigned threads,
        const Capacity& capacity, Shelf* shelf)
      : protocol(compiled),
        context(compiled.settings(), self, seed, observer, threads, capacity),
        role(std::move(agent)),
        role_generator(context.generator().split()),
        suite(context, compiled, repetitions),
        inputs(context, compiled, suite.scheme()),
        intake(compiled.settings().clients > 0 ? std::make_unique<Intake>(context, compiled, *shelf)
                                               : nullptr),
        delivery(context, compiled),
        halting(context),
        pace(context),
        mediator(context, compiled, suite, inputs, intake.get(), delivery, halting) {
    context.on_unclaimed([this](const Path& path) {
      if (path.root() == Root::input) inputs.claim(path);
      if (path.root() == Root::delivery) delivery.claim(path);
    });
    context.settle();
  }

  void send(Message message) override {
    if (!inputs.send(message)) ++context.step().dropped_sends;
  }
  void emit(Message event) override { context.step().emitted.push_back(std::move(event)); }
  void output(Value value) override { last_output = std::move(value); }
  Scalar random_below(const Scalar& bound) override {
    const Scalar value = role_generator.below(bound);
    context.observer().agent_drew(value);
    return value;
  }

  /// Lets the context's work come to rest, and moves what that delivered to the role's inbox.
  void settle() {
    context.settle();
    for (auto& arrived = delivery.arrived(); !arrived.empty(); arrived.pop_front()) {
      if (stop_arrived) continue;
      positions.push_back(arrived.front().position);
      inbox.push_back({Arrival::Kind::message, std::move(arrived.front().message)});
    }
    if (!stop_arrived && delivery.stopped() && halting.may_halt()) {
      stop_arrived = true;
      inbox.push_back({Arrival::Kind::stop, {}});
    }
  }

  void take_agent_turn() {
    const std::size_t events = inbox.size() - positions.size() - (stop_arrived ? 1 : 0);
    context.observer().agent_turn(positions, stop_arrived, events);
    halted = run_agent_turn(*role, *this, !std::exchange(started, true), inbox);
    messages_read += positions.size();
    inbox.clear();
    positions.clear();
    if (halted && intake) intake->close();
    if (halted) return;
    pace.report({messages_read, inputs.sent()});
    settle();
  }

  bool expects(AgentId agent) const {
    const std::optional<Pace::Status>& status = pace.status(agent);
    return !status || status->read < delivery.sent_to(agent) ||
           !inputs.completed({agent, std::min(status->sent, inputs.last_in_window(agent))});
  }

  const Protocol& protocol;
  Context context;
  std::unique_ptr<AgentRole> role;
  Generator role_generator;
  Suite suite;
  InputSharings inputs;
  std::unique_ptr<Intake> intake;
  Delivery delivery;
  HaltingDriver halting;
  Pace pace;
  Mediator mediator;

  std::vector<Arrival> inbox;
  std::vector<std::uint64_t> positions;  // Of the messages in the inbox.
  std::uint64_t messages_read = 0;
  std::optional<Value> last_output;
  bool started = false;
  bool stop_arrived = false;
  bool halted = false;
};

Node::Node(const Protocol& protocol, const Repetitions& repetitions, AgentId self,
           std::unique_ptr<AgentRole> role, const Seed& seed, Observer* observer, unsigned threads,
           const Capacity& capacity, Shelf* shelf) {
  MEDC_ASSERT(shelf != nullptr || protocol.settings().clients == 0);
  parts_ = std::make_unique<Parts>(protocol, repetitions, self, std::move(role), seed, observer,
                                   threads, capacity, shelf);
}

Node::~Node() = default;

bool Node::receive(AgentId from, ByteView message) {
  if (parts_->halted) return true;
  const bool taken = parts_->context.receive(from, message);
  parts_->settle();
  return taken;
}

std::uint64_t Node::epoch() const {
  return parts_->context.router().epoch() + (parts_->halted ? 1 : 0);
}

std::size_t Node::max_message_bytes() const {
  const Protocol& protocol = parts_->protocol;
  const Thresholds& thresholds = protocol.settings();
  const std::size_t words = parts_->context.field().words();
  const SharingScheme& scheme = parts_->suite.scheme();
  const std::size_t shared = std::max(std::min(upstream_width(protocol.schema), piece_length),
                                      scheme.chunk_length(thresholds, words));
  const std::size_t of_triples = multiplies_with_triples(protocol.settings())
                                     ? largest_triple_packet(protocol.settings(), words, scheme)
                                     : 0;
  const std::size_t elements =
      std::max({scheme.largest_packet(thresholds, shared), of_triples, 4 * limits::opening_slice,
                downstream_width(protocol.schema) * (1 + 2 * parts_->delivery.tags())});
  const std::size_t envelope = parts_->intake ? parts_->intake->envelopes().size() : 0;
  return limits::packet_slack + most_proposal_bytes(protocol.settings()) +
         std::max(elements * words * sizeof(std::uint64_t), envelope);
}

bool Node::may_stop_reading(const Backlog& backlog) const {
  // What this agent has asked for comes behind all that the peer had sent by then.
  if (parts_->intake && parts_->intake->awaits_peers() && !backlog.caught) return false;
  const Context& context = parts_->context;
  const std::uint64_t ahead = context.capacity().backlog_bytes + parts_->inputs.cost_of_windows() +
                              parts_->delivery.cost_of_undecoded();
  return !parts_->halted &&
         (backlog.deferred > ahead || backlog.journalled > ahead + context.allowance());
}

void Node::post(Message event) {
  if (!parts_->stop_arrived) parts_->inbox.push_back({Arrival::Kind::event, std::move(event)});
}

Status Node::admission(const Heading& heading) const { return parts_->intake->admission(heading); }
bool Node::cares_for(const Heading& heading) const { return parts_->intake->cares_for(heading); }

void Node::offer(std::span<const Opened> envelopes) {
  if (parts_->halted) return;
  for (const Opened& opened : envelopes) parts_->intake->offer(opened);
  parts_->settle();
}

std::uint64_t Node::envelopes_missed() const {
  return parts_->intake ? parts_->intake->fetching().missed() : 0;
}

bool Node::can_fetch(std::uint64_t missed) const {
  return parts_->intake && !parts_->halted && parts_->intake->fetching().can_fetch(missed);
}

void Node::fetch(std::uint64_t missed) {
  if (can_fetch(missed)) parts_->intake->fetching().fetch(missed);
}

bool Node::swamped() const { return parts_->intake->swamped(); }

void Node::proceed_agent() {
  if (!parts_->halted) parts_->take_agent_turn();
}

bool Node::agent_has_news() const { return !parts_->started || !parts_->inbox.empty(); }

bool Node::awaits_mediator_proceed() const {
  return !parts_->halted && parts_->mediator.awaits_proceed();
}

void Node::proceed_mediator() {
  if (!awaits_mediator_proceed()) return;
  parts_->mediator.proceed();
  parts_->settle();
}

bool Node::mediator_has_news() const {
  return turns_taken() == 0 || !parts_->inputs.waiting().empty() ||
         (parts_->intake && parts_->intake->has_news());
}

AgentSet Node::expected_agents() const {
  AgentSet expected;
  for (AgentId agent = 0; agent < parts_->context.n(); ++agent) {
    expected[agent] = parts_->expects(agent);
  }
  return expected;
}

std::uint64_t Node::turns_taken() const { return parts_->mediator.turns_taken(); }

Step Node::take_step() {
  if (parts_->intake) parts_->intake->fetching().end_step();
  return std::exchange(parts_->context.step(), {});
}

void Node::receive_own_packets() {
  Context& context = parts_->context;
  if (context.thresholds().t > 0) return;
  const auto own = [&](const Outgoing& message) { return message.to == context.self(); };
  std::vector<Outgoing>& messages = context.step().messages;
  while (std::any_of(messages.begin(), messages.end(), own)) {
    for (const Outgoing& message : messages) {
      if (own(message)) context.receive(message.to, *message.bytes);
    }
    std::erase_if(messages, own);
    parts_->settle();
  }
}

const std::optional<Value>& Node::output() const { return parts_->last_output; }
bool Node::halted() const { return parts_->halted; }

std::uint32_t Node::unread_messages() const {
  if (!parts_->halted) return 0;
  const std::uint32_t sent = parts_->inputs.sent();
  return sent - std::min<std::uint64_t>(sent, parts_->delivery.read_by_mediator());
}

}  // namespace medc::rt
