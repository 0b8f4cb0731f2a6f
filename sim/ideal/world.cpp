#include "sim/ideal/world.hpp"

#include <algorithm>
#include <unordered_map>
#include <utility>

namespace medc::sim {

void add_revelation(Turn& turn, Revelation revelation) {
  constexpr std::size_t shown = 16;
  auto same = std::ranges::find(turn.revelations, revelation.location, &Revelation::location);
  if (same == turn.revelations.end()) return turn.revelations.push_back(std::move(revelation));
  for (std::string& text : revelation.first) {
    if (same->first.size() < shown) same->first.push_back(std::move(text));
  }
  for (std::string& json : revelation.json) same->json.push_back(std::move(json));
}

void sort_sent(Turn& turn) {
  std::stable_sort(turn.sent.begin(), turn.sent.end(),
                   [](const Envelope& a, const Envelope& b) { return a.agent < b.agent; });
  std::stable_sort(turn.replies.begin(), turn.replies.end(),
                   [](const Reply& a, const Reply& b) { return a.recipient < b.recipient; });
}

/// Passes what a handler tells of its comparisons on to whoever tosses its coins, and its remarks
/// to the debugger. It throws a failed assertion.
class IdealWorld::Listener : public backend::ComparisonListener, public backend::RemarkListener {
 public:
  Listener(const IdealWorld& world, Actor actor, const Coins& coins)
      : debugger_(world.debugger_), actor_(actor), tosser_(coins.listener) {}

  void only_compared() override {
    if (tosser_ != nullptr) tosser_->only_compared();
  }
  void margin(const BigInt& margin) override {
    if (tosser_ != nullptr) tosser_->margin(margin);
  }
  bool wants(backend::Remark::Kind kind) const override {
    return debugger_ != nullptr && debugger_->wants(actor_, kind);
  }
  void hear(const backend::Remark& remark) override {
    if (remark.kind == backend::Remark::Kind::failed_assertion) throw Failure{actor_, remark};
    debugger_->hear(actor_, remark);
  }

 private:
  Debugger* debugger_;
  Actor actor_;
  backend::ComparisonListener* tosser_;
};

/// Carries out what an agent's handler asks for, and records it in the turn.
class IdealWorld::AgentCalls final : public AgentEffects, public Listener {
 public:
  AgentCalls(IdealWorld& world, AgentId self, const Coins& coins, Turn& record)
      : Listener(world, self, coins),
        world_(world),
        self_(self),
        agent_(world.agents_[self]),
        coins_(coins),
        record_(record) {}

  void send(Message message) override {
    if (world_.spent(self_)) {
      ++agent_.dropped_sends;
      return;
    }
    agent_.up.waiting.push_back({self_, ++agent_.up.sent, std::move(message)});
    record_.sent.push_back(agent_.up.waiting.back());
  }
  void emit(Message event) override {
    ++agent_.emitted;
    record_.emitted.push_back(std::move(event));
  }
  void output(Value value) override { agent_.output = record_.output = std::move(value); }
  Scalar random_below(const Scalar& bound) override {
    return record_.draws.emplace_back(coins_(bound));
  }

 private:
  const IdealWorld& world_;
  AgentId self_;
  Agent& agent_;
  const Coins& coins_;
  Turn& record_;
};

class IdealWorld::MediatorCalls final : public backend::MediatorEffects, public Listener {
 public:
  MediatorCalls(IdealWorld& world, const Coins& coins, Turn& record)
      : Listener(world, the_mediator, coins), world_(world), coins_(coins), record_(record) {}

  void send(AgentId recipient, const Message& message) override {
    Link& link = world_.agents_[recipient].down;
    link.waiting.push_back({recipient, ++link.sent, message});
    record_.sent.push_back(link.waiting.back());
  }
  void reply(std::uint32_t client, const Message& message) override {
    world_.clients_.reply(client, message, record_);
  }
  void publish(const Message& message) override { world_.clients_.publish(message, record_); }
  void stop() override { world_.mediator_progress_.halted = record_.stop = true; }
  void reveal(const ir::SourceLocation& location, const Value& residues,
              const std::function<std::string(backend::Form)>& text) override {
    record_.revealed.insert(record_.revealed.end(), residues.begin(), residues.end());
    if (world_.debugger_ == nullptr) return;
    add_revelation(record_, {location, {text(backend::Form::source)}, {text(backend::Form::json)}});
  }
  Scalar random_below(const Scalar& bound) override {
    return record_.draws.emplace_back(coins_(bound));
  }

 private:
  IdealWorld& world_;
  const Coins& coins_;
  Turn& record_;
};

IdealWorld::IdealWorld(const Executable& executable, const Script& script,
                       const AgentSet& malicious, Debugger* debugger, Cheats cheats)
    : protocol_(&executable.protocol),
      script_(&script),
      debugger_(debugger),
      mediator_(executable.mediator),
      clients_(executable.protocol, script.clients, std::move(cheats)) {
  for (AgentId agent = 0; agent < protocol_->settings().n; ++agent) {
    agents_.emplace_back(backend::NativeAgent(executable.agent, agent, script.inputs[agent]));
    if (malicious[agent]) progress(agent) = {.started = true, .halted = true};
  }
  allow_events();
}

bool IdealWorld::spent(AgentId agent) const {
  return agents_[agent].up.sent == protocol_->settings().messages_per_agent;
}

bool IdealWorld::ends_quietly(AgentId agent) const {
  struct Detector final : AgentEffects {
    void send(Message /*message*/) override { called = true; }
    void emit(Message /*event*/) override { called = true; }
    void output(Value /*value*/) override { called = true; }
    Scalar random_below(const Scalar& /*bound*/) override {
      called = true;
      return {};
    }
    bool called = false;
  } detector;
  const ByteView before = agents_[agent].role.state();
  backend::NativeAgent trial = agents_[agent].role;
  trial.on_turn(detector);
  return !detector.called && std::equal(before.begin(), before.end(), trial.state().begin());
}

bool IdealWorld::finished() const {
  if (failure_) return false;
  const auto is_done = [this](Actor actor) {
    if (protocol_->stops) return !actor || halted(actor);
    return started(actor) && !in_turn(actor) && channels(actor).empty();
  };
  for (AgentId agent = 0; agent < size(); ++agent) {
    if (!is_done(agent)) return false;
  }
  return is_done(the_mediator) && (protocol_->stops || clients_.all_read());
}

Outputs IdealWorld::outputs() const {
  Outputs outputs;
  for (const Agent& agent : agents_) outputs.push_back(agent.output);
  return outputs;
}

void IdealWorld::add_channels(const Link& link, std::vector<Channel>& channels) const {
  Channel in_order;
  for (const Envelope& envelope : link.waiting) {
    const Item item{Item::Kind::message, envelope.agent, envelope.number};
    if (!protocol_->settings().fifo) {
      channels.push_back({item});
    } else if (envelope.number == link.read + in_order.size() + 1) {
      in_order.push_back(item);
    }
  }
  if (!in_order.empty()) channels.push_back(std::move(in_order));
}

std::vector<Channel> IdealWorld::channels(Actor actor) const {
  std::vector<Channel> channels;
  if (halted(actor)) return channels;
  if (!actor) {
    for (const Agent& agent : agents_) add_channels(agent.up, channels);
    return channels;
  }
  const Agent& agent = agents_[*actor];
  add_channels(agent.down, channels);
  const bool fifo = protocol_->settings().fifo;
  const bool none_lost = agent.down.read + agent.down.waiting.size() == agent.down.sent;
  if (halted(the_mediator) && (none_lost || !fifo)) {
    if (!fifo || channels.empty()) channels.emplace_back();
    channels.back().push_back({Item::Kind::stop, *actor});
  }
  if (agent.events_read < agent.events_due) {
    channels.emplace_back(agent.events_due - agent.events_read, Item{Item::Kind::event, *actor});
  }
  return channels;
}

Plan IdealWorld::feasible(const Plan& plan) const {
  std::vector<Channel> open = channels(plan.actor);
  Plan kept{plan.actor, {}};
  std::unordered_map<std::uint32_t, std::uint32_t> last_read;
  bool takes = !plan.actor && takes_submissions();
  for (const Item& item : plan.items) {
    if (item.kind == Item::Kind::submission) {
      std::uint32_t& last =
          last_read.try_emplace(item.agent, clients_.read(item.agent)).first->second;
      if (!takes || item.number != last + 1 || last == clients_.roll().reach(item.agent)) continue;
      ++last;
      kept.items.push_back(item);
      continue;
    }
    const auto channel = std::find_if(open.begin(), open.end(), [&](const Channel& items) {
      return !items.empty() && items.front() == item;
    });
    if (channel == open.end()) continue;
    channel->erase(channel->begin());
    kept.items.push_back(item);
    takes = false;
    if (item.kind == Item::Kind::stop) break;
  }
  return kept;
}

void IdealWorld::until_failure(const std::function<void()>& handle) {
  try {
    if (!failure_) handle();
  } catch (const Failure& failure) {
    failure_ = std::make_shared<Failure>(failure);
  }
}

void IdealWorld::start(Actor actor, const Coins& coins, Turn& record) {
  progress(actor) = {.started = true, .halted = false, .in_turn = true, .heard = true};
  until_failure([&] {
    if (actor) {
      AgentCalls effects(*this, *actor, coins, record);
      agents_[*actor].role.on_start(effects);
    } else {
      MediatorCalls effects(*this, coins, record);
      mediator_.on_start(effects);
    }
  });
}

void IdealWorld::read(Actor actor, const Item& item, const Coins& coins, Turn& record) {
  progress(actor).in_turn = true;
  until_failure(
      [&] { actor ? agent_reads(item, coins, record) : mediator_reads(item, coins, record); });
}

void IdealWorld::mediator_reads(const Item& item, const Coins& coins, Turn& record) {
  if (item.kind == Item::Kind::submission) return mediator_reads_submission(item, coins, record);
  past_submissions_ = true;
  const Envelope envelope = take(agents_[item.agent].up, item.number);
  if (!envelope.message) {
    record.ignored.push_back(envelope);
    return;
  }
  record.read.push_back(envelope);
  mediator_progress_.heard = true;
  if (mediator_progress_.halted) return;
  ++agents_[item.agent].handled;
  MediatorCalls effects(*this, coins, record);
  mediator_.on_message(*envelope.message, envelope.agent, envelope.number, effects);
}

void IdealWorld::mediator_reads_submission(const Item& item, const Coins& coins, Turn& record) {
  if (mediator_progress_.halted) return;
  const Submission& submission =
      record.submissions.emplace_back(clients_.take(item.agent, item.rival));
  if (!submission.message) return;
  mediator_progress_.heard = true;
  MediatorCalls effects(*this, coins, record);
  mediator_.on_submission(*submission.message, submission.client, submission.tag, effects);
}

void IdealWorld::agent_reads(const Item& item, const Coins& coins, Turn& record) {
  Agent& agent = agents_[item.agent];
  AgentCalls effects(*this, item.agent, coins, record);
  agent.progress.heard = true;
  switch (item.kind) {
    case Item::Kind::message:
      record.read.push_back(take(agent.down, item.number));
      agent.role.on_message(*record.read.back().message, effects);
      break;
    case Item::Kind::event:
      record.events.push_back(script_->events_of(item.agent)[agent.events_read++].event);
      record.read_before_event.push_back(static_cast<std::uint32_t>(record.read.size()));
      agent.role.on_event(record.events.back(), effects);
      break;
    case Item::Kind::stop:
      agent.role.on_stop(effects);
      agent.progress.halted = record.stop = true;
      break;
    case Item::Kind::submission:
      break;
  }
}

void IdealWorld::end(Actor actor, const Coins& coins, Turn& record) {
  Progress& state = progress(actor);
  const bool heard = std::exchange(state.heard, false);
  state.in_turn = false;
  record.agent = actor;
  until_failure([&] {
    if (!state.halted && actor) {
      AgentCalls effects(*this, *actor, coins, record);
      backend::NativeAgent& role = agents_[*actor].role;
      heard ? role.on_turn(effects) : role.on_idle(effects);
      release_events(*actor);
    } else if (!state.halted) {
      MediatorCalls effects(*this, coins, record);
      heard ? mediator_.on_turn(effects) : mediator_.on_idle(effects);
    }
  });
  if (actor) return;
  sort_sent(record);
  past_submissions_ = false;
  if (!state.halted && clients_.roll().size() > 0) allow_events();
}

Turn IdealWorld::take_turn(const Plan& plan, const Coins& coins) {
  const bool compares = debugger_ != nullptr && debugger_->wants_changes();
  Bytes before;
  if (compares) {
    const ByteView state = plan.actor ? agents_[*plan.actor].role.state() : mediator_.state();
    before.assign(state.begin(), state.end());
  }
  Turn record;
  if (!started(plan.actor)) start(plan.actor, coins, record);
  for (const Item& item : plan.items) read(plan.actor, item, coins, record);
  end(plan.actor, coins, record);
  if (compares) {
    record.changes = plan.actor ? agents_[*plan.actor].role.changes_since(before)
                                : mediator_.changes_since(before);
  }
  return record;
}

bool IdealWorld::send_as(const Envelope& envelope) {
  Agent& agent = agents_[envelope.agent];
  const std::uint32_t tag = envelope.number;
  if (tag == 0 || tag > protocol_->settings().messages_per_agent ||
      std::ranges::binary_search(agent.used_tags, tag)) {
    return false;
  }
  agent.used_tags.insert(std::ranges::upper_bound(agent.used_tags, tag), tag);
  agent.up.waiting.insert(std::ranges::upper_bound(agent.up.waiting, tag, {}, &Envelope::number),
                          envelope);
  ++agent.up.sent;
  return true;
}

void IdealWorld::carry_out(const Plot& plot) {
  for (const auto& [agent, messages] : plot) {
    for (const auto& [tag, message] : messages) MEDC_ASSERT(send_as({agent, tag, message}));
  }
}

std::vector<std::uint32_t> IdealWorld::free_tags(AgentId agent) const {
  const Settings& settings = protocol_->settings();
  std::vector<std::uint32_t> tags;
  for (std::uint32_t tag = 1; tag <= settings.messages_per_agent; ++tag) {
    if (!tags.empty() && tag - tags.front() == tag_choices(settings)) break;
    if (!std::ranges::binary_search(agents_[agent].used_tags, tag)) tags.push_back(tag);
  }
  return tags;
}

void IdealWorld::allow_events() {
  for (AgentId agent = 0; agent < size(); ++agent) {
    std::uint32_t& allowed = agents_[agent].events_allowed;
    while (awaits_clients(agent) &&
           clients_.roll().allows(script_->events_of(agent)[allowed], clients_.turnout())) {
      ++allowed;
    }
    release_events(agent);
  }
}

void IdealWorld::release_events(AgentId agent) {
  const auto events = script_->events_of(agent);
  Agent& state = agents_[agent];
  while (state.events_due < state.events_allowed &&
         events[state.events_due].after <= state.emitted) {
    ++state.events_due;
  }
}

Envelope IdealWorld::take(Link& link, std::uint32_t number) {
  const auto found =
      std::find_if(link.waiting.begin(), link.waiting.end(),
                   [&](const Envelope& envelope) { return envelope.number == number; });
  MEDC_ASSERT(found != link.waiting.end());
  Envelope envelope = std::move(*found);
  link.waiting.erase(found);
  ++link.read;
  return envelope;
}

}  // namespace medc::sim
