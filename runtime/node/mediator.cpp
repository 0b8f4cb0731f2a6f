#include "runtime/node/mediator.hpp"

#include "runtime/agreement/core_set.hpp"
#include "runtime/evaluator/demand.hpp"
#include "runtime/evaluator/outbox.hpp"
#include "runtime/field/scalar.hpp"
#include "runtime/node/batch.hpp"
#include "runtime/node/tags.hpp"
#include "runtime/node/validity.hpp"

namespace medc::rt {

Mediator::Mediator(Context& context, const Protocol& protocol, Suite& suite, InputSharings& inputs,
                   Intake* intake, Delivery& delivery, HaltingDriver& halting)
    : context_(context),
      protocol_(protocol),
      scheme_(suite.scheme()),
      evaluator_(context, suite, protocol.settings()),
      arithmetic_(evaluator_.arithmetic()),
      graph_(evaluator_.graph()),
      inputs_(inputs),
      intake_(intake),
      delivery_(delivery),
      halting_(halting),
      trace_(evaluator_, protocol.circuit),
      read_(context.n()) {
  if (intake != nullptr) submissions_.emplace(evaluator_, trace_, *intake);
  arithmetic_.expect(initial_demand(protocol));
  running_ = run();
}

Task<> Mediator::run() {
  for (bool halted = false; !halted; ++turn_) {
    arithmetic_.expect({.random_values = coins_per_core_set(context_.thresholds())});
    awaits_proceed_ = true;
    co_await context_.until([this] { return !awaits_proceed_; });
    halted = co_await take_turn();
  }
  if (intake_ != nullptr) {
    intake_->close();
    context_.step().answers.ended = true;
  }
  delivery_.send_stop(read_);
  halting_.say_done();
}

Task<bool> Mediator::take_turn() {
  Batch batch = co_await agree_on_batch(arithmetic_, protocol_, scheme_, inputs_, intake_, turn_);
  arithmetic_.begin_turn();
  if (submissions_) batch.labels = co_await submissions_->take(batch);
  std::vector<Incoming> messages = co_await valid_messages(std::move(batch.labels));
  co_await trace_.open_shown(messages);
  co_await run_handlers(std::move(messages));
  const Outcome outcome = co_await finish_turn();
  arithmetic_.end_turn();
  context_.observer().mediator_sent(outcome.counts, outcome.halted);
  co_await deliver(outcome.counts);
  if (submissions_) co_await submissions_->answer(outcome.publications);
  if (!outcome.halted) trace_.next_turn();
  co_return outcome.halted;
}

Task<std::vector<Incoming>> Mediator::valid_messages(std::vector<Label> batch) {
  std::vector<Incoming> messages;
  for (Vec& shares : inputs_.use(batch)) {
    messages.push_back({graph_.input({std::move(shares), 1}), {}, batch[messages.size()]});
  }
  std::vector<std::vector<Ref>> checks;
  checks.reserve(messages.size());
  for (const Incoming& message : messages) checks.push_back(co_await trace_.checks_of(message));
  const std::vector<bool> passes = co_await open_checks(evaluator_, std::move(checks));

  std::vector<Incoming> valid;
  std::vector<Label> read;
  std::vector<Label> invalid;
  for (std::size_t index = 0; index < batch.size(); ++index) {
    if (passes[index]) {
      valid.push_back(std::move(messages[index]));
      read.push_back(batch[index]);
    } else {
      context_.blame(batch[index].sender, FaultKind::invalid_message);
      invalid.push_back(batch[index]);
    }
  }
  messages.clear();
  context_.observer().mediator_turn(turn_, read, invalid);
  co_return valid;
}

Task<> Mediator::run_handlers(std::vector<Incoming> messages) {
  if (turn_ == 0) co_await trace_.run(Phase::start);
  bool has_read = !messages.empty();
  if (submissions_) {
    const bool counted = co_await submissions_->read();
    has_read = has_read || counted;
  }
  for (Incoming& message : messages) {
    // A stop under a secret condition must not show which messages came after it.
    if (trace_.running()->is_zero()) break;
    ++read_[message.label.sender];
    co_await trace_.run(Phase::message, std::move(message));
  }
  const Phase last = turn_ == 0 || has_read ? Phase::turn : Phase::idle;
  messages.clear();
  co_await trace_.run(last);
}

Task<Mediator::Outcome> Mediator::finish_turn() {
  std::vector<Ref> facts;
  for (const std::vector<Guarded>& sends : trace_.sends()) {
    MEDC_ASSERT(scalar::less(Scalar{sends.size()}, context_.field().prime()));
    facts.push_back(count_sends(graph_, sends));
  }
  facts.push_back(trace_.running());
  if (submissions_) facts.push_back(count_sends(graph_, trace_.publications()));
  co_await trace_.settle(facts);

  Vec values = concatenate(context_.field(), facts);
  if (std::any_of(facts.begin(), facts.end(), [](const Ref& fact) { return fact->degree != 0; })) {
    values = co_await arithmetic_.reveal(Purpose::outbox, std::move(values));
  }
  Outcome outcome;
  for (AgentId agent = 0; agent < context_.n(); ++agent) {
    // A count exceeds the sends only if a statistical check has failed. The cap keeps that safe.
    outcome.counts.push_back(
        std::min<std::uint64_t>(values[agent][0], trace_.sends()[agent].size()));
  }
  outcome.halted = values[context_.n()] == scalar::zero;
  if (submissions_) {
    outcome.publications = at_most(values[context_.n() + 1], trace_.publications().size());
  }
  co_return outcome;
}

Task<> Mediator::deliver(std::vector<std::uint64_t> counts) {
  const std::vector<std::vector<Guarded>>& sends = trace_.sends();
  std::vector<std::vector<Ref>> parts(context_.n());
  std::vector<Ref> targets;
  Ref messages;
  for (AgentId to = 0; to < context_.n(); ++to) {
    if (counts[to] == 0) continue;
    // What is sent to all is compacted once.
    if (to == 0 || counts[to] != counts[to - 1] || sends[to] != sends[to - 1]) {
      messages = compact_sends(graph_, sends[to], counts[to]);
    }
    parts[to] = attach_tags(graph_, messages, delivery_.tags());
    targets.insert(targets.end(), parts[to].begin(), parts[to].end());
  }
  if (targets.empty()) co_return;
  co_await evaluator_.evaluate(std::move(targets));

  const std::size_t width = downstream_width(protocol_.schema);
  Vec shares = context_.field().vec(width * (1 + 2 * delivery_.tags()));
  for (AgentId to = 0; to < context_.n(); ++to) {
    for (std::uint64_t message = 0; message < counts[to]; ++message) {
      for (std::size_t part = 0; part < parts[to].size(); ++part) {
        shares.span(part * width, width)
            .assign(parts[to][part]->value.view(message * width, width));
      }
      delivery_.send_shares(to, shares);
    }
  }
}

}  // namespace medc::rt
