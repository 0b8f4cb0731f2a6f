#include "sim/network/recorder.hpp"

#include <algorithm>
#include <utility>

#include "runtime/field/scalar.hpp"
#include "runtime/wire/encoding.hpp"

namespace medc::sim {
namespace {

/// The draws from which `ir::ExprOp::random_order` makes this order. Nothing if it is no order.
std::optional<std::vector<Scalar>> draws_for_order(rt::View places) {
  const std::size_t length = places.size;
  std::vector<std::size_t> order(length);
  std::vector<std::size_t> index_of_place(length, length);
  for (std::size_t i = 0; i < length; ++i) {
    order[i] = places[i][0];
    if (!rt::scalar::less(places[i], {length}) || index_of_place[order[i]] != length) {
      return std::nullopt;
    }
    index_of_place[order[i]] = i;
  }
  // Step i put the value i at the index that it drew, so the steps can be undone from the last.
  std::vector<Scalar> draws(std::max<std::size_t>(length, 1) - 1);
  for (std::size_t i = draws.size(); i > 0; --i) {
    const std::size_t j = index_of_place[i];
    draws[i - 1] = {j};
    order[j] = order[i];
    index_of_place[order[j]] = j;
  }
  return draws;
}

}  // namespace

/// Passes what one agent's node reports to the recorder.
class Recorder::Probe final : public rt::Observer {
 public:
  Probe(Recorder& recorder, AgentId self)
      : recorder_(recorder), self_(self), honest_(!recorder.corrupt_[self]) {}

  Turn& turn() { return recorder_.turns_[turn_]; }
  void read_next(const Message& message) {
    const auto number = static_cast<std::uint32_t>(positions_.at(turn().read.size()) + 1);
    turn().read.push_back({self_, number, message});
    recorder_.last_read_[self_] = std::max(recorder_.last_read_[self_], number);
  }

  void agent_turn(std::span<const std::uint64_t> received, bool /*stop*/,
                  std::size_t /*events*/) override {
    if (!honest_) return;
    positions_.assign(received.begin(), received.end());
    turn_ = recorder_.turns_.size();
    begin_turn().agent = self_;
  }
  void agent_drew(const Scalar& value) override {
    if (honest_) turn().draws.push_back(value);
  }
  void agent_sent(rt::Label label, const Message& message) override {
    if (honest_) turn().sent.push_back({self_, label.tag, message});
  }
  void input_shared(rt::Label label, rt::View shares) override {
    recorder_.add_shares(label, self_, shares);
  }

  void mediator_turn(std::uint64_t /*turn*/, std::span<const rt::Label> read,
                     std::span<const rt::Label> invalid) override {
    if (!honest_) return;
    SharedTurn& shared = shared_turn();
    if (shared.begun.none()) {
      shared.read.assign(read.begin(), read.end());
      shared.invalid.assign(invalid.begin(), invalid.end());
      recorder_.messages_heard_ += read.size() + invalid.size();
      begin_turn();
    }
    shared.begun.set(self_);
    if (!std::ranges::equal(read, shared.read) || !std::ranges::equal(invalid, shared.invalid)) {
      recorder_.disagree("what the mediator read");
    }
  }
  void submission_decided(const rt::Decision& decision, rt::View shares) override {
    recorder_.answers_.value().add_shares(decision, self_, shares, honest_);
  }
  void mediator_drew(const Scalar& guard, rt::View values) override {
    add_draw(guard, values, false);
  }
  void mediator_shuffled(const Scalar& guard, rt::View order) override {
    add_draw(guard, order, true);
  }
  void mediator_revealed(rt::View values) override {
    for (std::size_t lane = 0; lane < values.size; ++lane) revealed_.push_back(values[lane]);
  }
  void mediator_sent(std::span<const std::uint64_t> counts, bool halted) override {
    SharedTurn& shared = shared_turn();
    rt::Vec draws = recorder_.field_->vec(draws_.size());
    for (std::size_t index = 0; index < draws_.size(); ++index) draws.set(index, draws_[index]);
    shared.draws.add(self_, draws, honest_);
    if (honest_ && shared.finished.none()) {
      shared.counts.assign(counts.begin(), counts.end());
      shared.halted = halted;
      shared.revealed = revealed_;
      shared.draw_shapes = draw_shapes_;
    }
    if (honest_ && (!std::ranges::equal(counts, shared.counts) || halted != shared.halted)) {
      recorder_.disagree("what the mediator sent");
    }
    if (honest_ && revealed_ != shared.revealed) recorder_.disagree("what the mediator revealed");
    shared.finished[self_] = honest_;
    draws_.clear();
    draw_shapes_.clear();
    revealed_.clear();
    ++mediator_turns_;
  }

  void multiplied(std::size_t count) override {
    multiplied_ += count;
    if (honest_) recorder_.multiplications_ = std::max(recorder_.multiplications_, multiplied_);
  }
  void opened(rt::Purpose purpose, const rt::Path& path, rt::View values) override {
    if (watched()) recorder_.watcher_->opened(self_, purpose, path, values);
  }
  void random_taken(rt::View shares) override {
    if (watched()) recorder_.watcher_->random_taken(self_, shares);
  }
  void progressed(std::uint64_t done, std::uint64_t known) override {
    if (watched()) recorder_.watcher_->progressed(self_, {mediator_turns_, done, known});
  }

 private:
  bool watched() const { return honest_ && recorder_.watcher_ != nullptr; }
  void add_draw(const Scalar& guard, rt::View values, bool is_order) {
    draw_shapes_.push_back({values.size, is_order});
    draws_.push_back(guard);
    for (std::size_t lane = 0; lane < values.size; ++lane) draws_.push_back(values[lane]);
  }
  Turn& begin_turn() {
    Turn& turn = recorder_.turns_.emplace_back();
    turn.round = recorder_.round_;
    return turn;
  }
  SharedTurn& shared_turn() {
    if (recorder_.shared_.size() == mediator_turns_) {
      recorder_.shared_.emplace_back(recorder_.no_shares());
    }
    return recorder_.shared_[mediator_turns_];
  }

  Recorder& recorder_;
  AgentId self_;
  bool honest_;
  std::size_t turn_ = 0;
  std::vector<std::uint64_t> positions_;
  std::size_t mediator_turns_ = 0;
  std::uint64_t multiplied_ = 0;
  std::vector<Scalar> draws_;
  std::vector<DrawShape> draw_shapes_;
  std::vector<Scalar> revealed_;
};

/// Stands between the runtime and an agent's code, and records the calls in both directions.
class Recorder::WatchedRole final : public AgentRole, AgentEffects {
 public:
  WatchedRole(std::unique_ptr<AgentRole> role, Probe& probe)
      : role_(std::move(role)), probe_(probe) {}

  void on_start(AgentEffects& effects) override { role_->on_start(relay(effects)); }
  void on_message(const Message& message, AgentEffects& effects) override {
    probe_.read_next(message);
    role_->on_message(message, relay(effects));
  }
  void on_event(const Message& event, AgentEffects& effects) override {
    Turn& turn = probe_.turn();
    turn.events.push_back(event);
    turn.read_before_event.push_back(static_cast<std::uint32_t>(turn.read.size()));
    role_->on_event(event, relay(effects));
  }
  void on_turn(AgentEffects& effects) override { role_->on_turn(relay(effects)); }
  void on_idle(AgentEffects& effects) override { role_->on_idle(relay(effects)); }
  void on_stop(AgentEffects& effects) override {
    probe_.turn().stop = true;
    role_->on_stop(relay(effects));
  }

 private:
  AgentEffects& relay(AgentEffects& effects) {
    effects_ = &effects;
    return *this;
  }
  void send(Message message) override { effects_->send(std::move(message)); }
  void emit(Message event) override {
    probe_.turn().emitted.push_back(event);
    effects_->emit(std::move(event));
  }
  void output(Value value) override {
    probe_.turn().output = value;
    effects_->output(std::move(value));
  }
  Scalar random_below(const Scalar& bound) override { return effects_->random_below(bound); }

  std::unique_ptr<AgentRole> role_;
  Probe& probe_;
  AgentEffects* effects_ = nullptr;
};

Recorder::Recorder(const Protocol& protocol, const AgentSet& corrupt, Watcher* watcher,
                   const Clients* clients)
    : protocol_(protocol),
      field_(rt::Field::create(protocol.settings().prime.to_words())),
      corrupt_(corrupt),
      watcher_(watcher),
      sent_to_(protocol.settings().n),
      last_read_(sent_to_.size()) {
  if (clients != nullptr) answers_.emplace(protocol, *clients);
  for (AgentId agent = 0; agent < sent_to_.size(); ++agent) {
    probes_.push_back(std::make_unique<Probe>(*this, agent));
  }
}

Recorder::~Recorder() = default;

rt::Observer& Recorder::observer(AgentId agent) { return *probes_[agent]; }

std::unique_ptr<AgentRole> Recorder::watch(AgentId agent, std::unique_ptr<AgentRole> role) {
  if (corrupt_[agent]) return role;
  return std::make_unique<WatchedRole>(std::move(role), *probes_[agent]);
}

void Recorder::answered(AgentId agent, std::uint64_t turn, const rt::Answers& answers) {
  answers_.value().add(agent, turn, answers);
}

Turnout Recorder::turnout() {
  if (!answers_) return {};
  while (shared_in_turnout_ < shared_.size() && !shared_[shared_in_turnout_].halted &&
         shared_[shared_in_turnout_].finished.count() > protocol_.settings().t) {
    ++shared_in_turnout_;
  }
  return answers_->turnout_after(shared_in_turnout_);
}

Trace Recorder::take_turns() {
  const std::size_t keep = turns_to_keep();
  Trace finished;
  for (Turn& turn : turns_) {
    if (!turn.agent && shared_taken_ == keep) continue;
    if (!turn.agent && answers_) answers_->fill_in(shared_taken_, turn);
    if (!turn.agent) fill_in(shared_[shared_taken_++], turn);
    finished.push_back(std::move(turn));
  }
  if (answers_ && !answers_->dispute().empty()) disagree(answers_->dispute());
  taken_ += turns_.size();
  turns_.clear();
  return finished;
}

/// A turn of the mediator has happened once t + 1 honest agents have finished it, or one has read
/// what it sent.
std::size_t Recorder::turns_to_keep() const {
  std::size_t keep = shared_taken_;
  std::vector<std::uint32_t> sent_before = sent_to_;
  for (std::size_t index = shared_taken_; index < shared_.size(); ++index) {
    const SharedTurn& shared = shared_[index];
    if (shared.finished.count() > protocol_.settings().t) keep = index + 1;
    for (AgentId agent = 0; agent < shared.counts.size(); ++agent) {
      if (shared.counts[agent] != 0 && last_read_[agent] > sent_before[agent]) keep = index + 1;
      sent_before[agent] += shared.counts[agent];
    }
  }
  return keep;
}

void Recorder::fill_in(const SharedTurn& shared, Turn& turn) {
  turn.read = envelopes_for(shared.read);
  turn.ignored = envelopes_for(shared.invalid);
  turn.stop = shared.halted;
  turn.revealed = shared.revealed;
  for (AgentId agent = 0; agent < shared.counts.size(); ++agent) {
    for (std::uint64_t count = 0; count < shared.counts[agent]; ++count) {
      turn.sent.push_back({agent, ++sent_to_[agent], std::nullopt});
    }
  }
  if (!shared.draw_shapes.empty()) fill_in_draws(shared, turn);
}

void Recorder::fill_in_draws(const SharedTurn& shared, Turn& turn) {
  const std::optional<rt::Vec> draws = shared.draws.value();
  if (!draws) return disagree("the mediator's coins");
  std::size_t start = 0;
  for (const DrawShape& shape : shared.draw_shapes) {
    const bool happened = (*draws)[start] == rt::scalar::one;
    const rt::View values = draws->view().slice(start + 1, shape.length);
    start += 1 + shape.length;
    if (!happened) continue;
    if (!shape.is_order) {
      for (std::size_t lane = 0; lane < values.size; ++lane) turn.draws.push_back(values[lane]);
    } else if (const auto steps = draws_for_order(values)) {
      turn.draws.insert(turn.draws.end(), steps->begin(), steps->end());
    } else {
      disagree("the order of a shuffle");
    }
  }
}

Recorder::Input& Recorder::input_of(rt::Label label) {
  return inputs_.try_emplace(label, Input{no_shares()}).first->second;
}

void Recorder::add_shares(rt::Label label, AgentId agent, rt::View shares) {
  Input& input = input_of(label);
  if (input.envelope) return;
  input.shares.add(agent, shares, !corrupt_[agent]);
  if (input.shares.honest_shares() == probes_.size() - corrupt_.count()) read_shares(label, input);
}

void Recorder::read_shares(rt::Label label, Input& input) {
  const std::optional<rt::Vec> elements = std::exchange(input.shares, no_shares()).value();
  if (!elements) disagree("a message to the mediator");
  input.envelope = {label.sender, label.tag,
                    elements ? rt::decode_upstream(protocol_.schema, *elements) : std::nullopt};
}

std::vector<Envelope> Recorder::envelopes_for(const std::vector<rt::Label>& labels) {
  std::vector<Envelope> envelopes;
  for (const rt::Label& label : labels) {
    Input& input = input_of(label);
    if (!input.envelope) read_shares(label, input);
    envelopes.push_back(std::move(*input.envelope));
    inputs_.erase(label);
  }
  return envelopes;
}

void Recorder::disagree(std::string_view about) {
  if (disagreement_.empty()) disagreement_ = "honest agents disagree on " + std::string(about);
}

}  // namespace medc::sim
