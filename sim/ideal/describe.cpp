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

}  // namespace

void IdealWorld::describe(Actor actor, std::string& key) const {
  key.clear();
  append_plain(key, &progress(actor));
  const bool listening = !halted(the_mediator);
  if (!actor) {
    key += failure_ ? '!' : '.';
    if (listening) append_plain(key, mediator_.state().data(), mediator_.state().size());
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
    append_count(key, agent.events_due < events.size() ? agent.emitted : 0);
  }
  append_count(key, agent.output.has_value());
  if (agent.output) append_plain(key, agent.output->data(), agent.output->size());
}

}  // namespace medc::sim
