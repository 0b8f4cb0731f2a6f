#include "runtime/intake/intake.hpp"

namespace medc::rt {

Intake::Intake(Context& context, const Protocol& protocol, Shelf& shelf)
    : context_(context),
      shelf_(shelf),
      envelopes_(protocol),
      ledger_(protocol, context.capacity(), context.generator().split()),
      fetching_(context, envelopes_, ledger_, shelf),
      bundles_(context, protocol.settings(), ledger_,
               [this](AgentId attester, EnvelopeId id) { attested(attester, id); }) {}

Status Intake::admission(const Heading& heading) const {
  if (!closed_) return ledger_.admission(heading);
  const std::optional<EnvelopeId> id = ledger_.find(heading.digest);
  return id && ledger_[*id].held() ? Status::stored : Status::closed;
}

bool Intake::cares_for(const Heading& heading) const { return !closed_ && ledger_.wants(heading); }

void Intake::offer(const Opened& opened) {
  if (!cares_for(opened.heading)) return;
  const bool admitted = ledger_.admission(opened.heading) == Status::stored;
  const EnvelopeId id = ledger_.enter(opened.heading.digest);
  Ledger::Pending& pending = *ledger_.pending(id);
  pending.refused = !admitted;
  if (!admitted) return;
  shelf_.put(opened);
  ledger_.hold(id, opened.heading);
  const bool has_seeds = ledger_[id].has_seeds = !opened.seeds.empty();
  if (ledger_.complete(id)) {
    if (!has_seeds) fetching_.recover_seeds(id, pending.attesters);
  } else if (has_seeds) {
    fetching_.offer_to_others(id);
    bundles_.attest(id);
  }
}

void Intake::attested(AgentId attester, EnvelopeId id) {
  Ledger::Pending& pending = *ledger_.pending(id);
  const bool complete = ledger_.complete(id);
  if (ledger_[id].held()) {
    if (complete && !ledger_[id].has_seeds) fetching_.recover_seeds(id, pending.attesters);
  } else if (complete && std::exchange(pending.refused, false)) {
    // The copies that came too early were thrown away, and there is room for it now.
    fetching_.miss(id, pending.attesters);
  } else {
    fetching_.miss(id, AgentSet().set(attester));
  }
}

bool Intake::swamped() const { return waiting() + bundles_.unsent() >= limits::waiting_envelopes; }

Task<std::vector<EnvelopeId>> Intake::take(BundleCounts agreed) {
  taking_ = true;
  const std::vector<EnvelopeId> completed = bundles_.agree(agreed);
  for (const EnvelopeId id : completed) {
    co_await context_.until([&] { return ledger_[id].held(); });
  }
  std::vector<EnvelopeId> batch = ledger_.next_batch(completed);
  for (const EnvelopeId id : batch) co_await context_.until([&] { return ledger_[id].has_seeds; });
  taking_ = false;
  co_return batch;
}

}  // namespace medc::rt
