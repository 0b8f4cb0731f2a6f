#include "runtime/node/submissions.hpp"

#include "runtime/evaluator/outbox.hpp"
#include "runtime/intake/replies.hpp"
#include "runtime/node/validity.hpp"

namespace medc::rt {

// On `fifo` channels a proposal that lists a message lists its sender's earlier ones, so none of
// those waits for longer.
std::vector<Label> Barrier::pass(const Batch& batch, std::uint64_t fallen_due,
                                 std::uint64_t taken) {
  std::set<Label> known;
  for (Waiting& message : waiting_) {
    known.insert(message.label);
    if (!message.behind) message.behind = fallen_due;
  }
  for (const Label label : batch.labels) {
    if (known.contains(label)) continue;
    waiting_.push_back({label, {}});
    if (batch.witnessed.contains(label)) waiting_.back().behind = fallen_due;
  }
  const auto passes = [&](const Waiting& message) {
    return message.behind && *message.behind <= taken;
  };
  std::vector<Label> passing;
  for (const Waiting& message : waiting_) {
    if (passes(message)) passing.push_back(message.label);
  }
  std::erase_if(waiting_, passes);
  return passing;
}

Task<std::vector<Label>> Submissions::take(Batch batch) {
  const std::vector<EnvelopeId> ids = co_await intake_.take(batch.bundles);
  std::vector<std::vector<Ref>> checks;
  checks.reserve(ids.size());
  for (const EnvelopeId id : ids) {
    Vec shares = intake_.envelopes().shares(intake_.read(id), context_.self());
    taken_.push_back({id, evaluator_.graph().input({std::move(shares), 1})});
    Incoming incoming{taken_.back().shares, {}, {}};
    checks.push_back(co_await trace_.checks_of(std::move(incoming), Phase::validate_submission));
  }
  valid_ = co_await open_checks(evaluator_, std::move(checks), Phase::validate_submission);
  co_return barrier_.pass(batch, intake_.ledger().fallen_due(), intake_.ledger().taken());
}

Task<bool> Submissions::read() {
  bool counted = false;
  // As with messages, a stop under a secret condition must not show which came after it.
  for (std::size_t index = 0; index < taken_.size() && !trace_.running()->is_zero(); ++index) {
    const Decision decision = intake_.ledger().decide(taken_[index].id, valid_[index]);
    context_.observer().submission_decided(decision, taken_[index].shares->value);
    context_.step().answers.decisions.push_back(decision);
    if (decision.verdict != Status::counted) continue;
    counted = true;
    Incoming incoming{std::move(taken_[index].shares), {}, {decision.client, decision.tag}};
    co_await trace_.run(Phase::submission, std::move(incoming));
  }
  taken_.clear();
  co_return counted;
}

Task<> Submissions::answer(std::uint64_t publications) {
  co_await open_replies(evaluator_, intake_, trace_.replies());
  if (publications == 0) co_return;
  Graph& graph = evaluator_.graph();
  const Ref all =
      graph.open(Purpose::answer, compact_sends(graph, trace_.publications(), publications));
  std::vector<Ref> targets{all};
  co_await evaluator_.evaluate(std::move(targets));
  const std::size_t width = all->value.size() / publications;
  for (std::size_t first = 0; first < all->value.size(); first += width) {
    context_.step().answers.published.push_back(
        intake_.envelopes().pack(all->value.view(first, width)));
  }
}

}  // namespace medc::rt
