#include "runtime/intake/bundles.hpp"

#include "runtime/wire/codec.hpp"

namespace medc::rt {
namespace {

constexpr std::size_t most_bundle_bytes = limits::bundle_digests * sizeof(EnvelopeDigest);

}  // namespace

std::vector<EnvelopeDigest> digests_in(ByteView bytes) {
  if (bytes.size() % sizeof(EnvelopeDigest) != 0 || bytes.size() > most_bundle_bytes) return {};
  std::vector<EnvelopeDigest> digests(bytes.size() / sizeof(EnvelopeDigest));
  Reader reader(bytes);
  for (EnvelopeDigest& digest : digests) digest = read_raw<EnvelopeDigest>(reader);
  return digests;
}

Bundles::Bundles(Context& context, const Settings& settings, Ledger& ledger, Listener listener)
    : context_(context),
      ledger_(ledger),
      listener_(std::move(listener)),
      most_attestations_(most_client_keys(settings) * envelopes_per_key(settings)),
      delivered_(context.n()),
      awaiting_agreement_(context.n()) {
  for (AgentId sender = 0; sender < context.n(); ++sender) following_.push_back(follow(sender));
}

Bytes Bundles::next_bundle() {
  Bytes bundle;
  for (; !unsent_.empty() && bundle.size() < most_bundle_bytes; unsent_.pop_front()) {
    append(bundle, ledger_[unsent_.front()].digest);
  }
  return bundle;
}

Task<> Bundles::follow(AgentId sender) {
  for (std::uint64_t attestations = 0;; ++delivered_[sender]) {
    BroadcastDriver broadcast(context_, Path(Root::intake) / sender / delivered_[sender], sender,
                              most_bundle_bytes);
    const auto is_delivered = [&] { return broadcast.delivered().has_value(); };
    if (sender == context_.self()) {
      co_await context_.until([&] { return !unsent_.empty() || is_delivered(); });
      if (!is_delivered()) broadcast.broadcast(next_bundle());
    }
    co_await context_.until(is_delivered);

    const std::vector<EnvelopeDigest> digests = digests_in(*broadcast.delivered());
    attestations += digests.size();
    if (digests.empty() || attestations > most_attestations_) {
      context_.blame(sender, FaultKind::bad_bundle);
      co_return;
    }
    std::vector<EnvelopeId>& fresh = awaiting_agreement_[sender].emplace_back();
    for (const EnvelopeDigest& digest : digests) {
      const EnvelopeId id = ledger_.enter(digest);
      Ledger::Pending* const pending = ledger_.pending(id);
      if (pending == nullptr || !insert(pending->attesters, sender)) continue;
      fresh.push_back(id);
      if (pending->attesters.count() == context_.thresholds().quorum()) ++unagreed_;
      listener_(sender, id);
    }
  }
}

std::vector<EnvelopeId> Bundles::agree(const BundleCounts& counts) {
  std::vector<EnvelopeId> completed;
  for (AgentId sender = 0; sender < context_.n(); ++sender) {
    std::deque<std::vector<EnvelopeId>>& bundles = awaiting_agreement_[sender];
    for (; delivered_[sender] - bundles.size() < counts[sender]; bundles.pop_front()) {
      for (const EnvelopeId id : bundles.front()) {
        Ledger::Pending* const pending = ledger_.pending(id);
        if (pending == nullptr) continue;
        if (pending->agreed.set(sender).count() == context_.thresholds().quorum()) {
          completed.push_back(id);
        }
      }
    }
  }
  unagreed_ -= completed.size();
  return completed;
}

}  // namespace medc::rt
