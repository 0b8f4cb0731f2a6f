// Turns an ideal world into keys, by which a search recognises a state that it has seen.

#include "sim/ideal/world.hpp"

namespace medc::sim {
namespace {

template <class Plain>
void append_plain(std::string& key, const Plain* items, std::size_t count = 1) {
  key.append(reinterpret_cast<const char*>(items), count * sizeof(Plain));
}

void append_count(std::string& key, std::size_t count) {
  const auto narrow = static_cast<std::uint32_t>(count);
  append_plain(key, &narrow);
}

/// All messages of one kind have the same length, so different lists give different bytes.
void append_envelopes(std::string& key, const std::vector<Envelope>& envelopes) {
  append_count(key, envelopes.size());
  for (const Envelope& envelope : envelopes) {
    append_count(key, envelope.number);
    append_count(key, envelope.message->kind);
    append_plain(key, envelope.message->fields.data(), envelope.message->fields.size());
  }
}

void append_messages(std::string& key, const std::vector<Message>& messages) {
  append_count(key, messages.size());
  for (const Message& message : messages) {
    append_count(key, message.kind);
    append_plain(key, message.fields.data(), message.fields.size());
  }
}

/// How many of a sender's submissions were counted follows from these.
void append_clients(std::string& key, const IdealClients& clients, bool listening) {
  append_messages(key, clients.notices().published);
  for (const std::vector<Message>& replies : clients.notices().replies) {
    append_messages(key, replies);
  }
  if (!listening) return;
  for (std::uint32_t sender = 0; sender < clients.roll().senders(); ++sender) {
    append_count(key, clients.read(sender));
  }
  append_plain(key, clients.heard().data(), clients.heard().size());
}

}  // namespace

void IdealWorld::describe(Actor actor, std::string& key) const {
  key.clear();
  append_plain(key, &progress(actor));
  const bool listening = !halted(the_mediator);
  if (!actor) {
    key += failure_ ? '!' : '.';
    if (listening) append_plain(key, mediator_.state().data(), mediator_.state().size());
    if (protocol_->settings().clients == 0) return;
    key += takes_submissions() ? '+' : '-';
    append_clients(key, clients_, listening);
    return;
  }
  const Agent& agent = agents_[*actor];
  if (listening) {
    append_count(key, agent.up.sent);
    append_envelopes(key, agent.up.waiting);
    // The tags of a `fifo` channel follow from their count.
    if (!protocol_->settings().fifo) {
      append_count(key, agent.used_tags.size());
      append_plain(key, agent.used_tags.data(), agent.used_tags.size());
    }
  }
  if (!agent.progress.halted) {
    append_plain(key, agent.role.state().data(), agent.role.state().size());
    append_envelopes(key, agent.down.waiting);
    const auto events = script_->events_of(*actor);
    append_count(key, agent.events_read);
    append_count(key, agent.events_due);
    if (protocol_->settings().clients > 0) append_count(key, agent.events_allowed);
    append_count(key, agent.events_due < events.size() ? agent.emitted : 0);
  }
  append_count(key, agent.output.has_value());
  if (agent.output) append_plain(key, agent.output->data(), agent.output->size());
}

}  // namespace medc::sim
