#pragma once

// Takes envelopes in, and gives each turn its batch of them. docs/security-clients.md has the
// argument.
//
// An agent that holds an envelope with a good box attests it (bundles.hpp). One that sees an
// attestation of an envelope that it lacks fetches it (fetching.hpp), and attests it too. So an
// honest client need reach only one honest agent. A turn agrees on how many bundles of each agent
// count, and all else follows from that (ledger.hpp).

#include "runtime/intake/bundles.hpp"
#include "runtime/intake/fetching.hpp"

namespace medc::rt {

class Intake {
 public:
  /// The protocol and the shelf must outlive it.
  Intake(Context& context, const Protocol& protocol, Shelf& shelf);

  // These are as `Node`'s.
  Status admission(const Heading& heading) const;
  bool cares_for(const Heading& heading) const;
  void offer(const Opened& opened);
  bool swamped() const;
  Fetching& fetching() { return fetching_; }

  /// Whether a turn would find an envelope complete, or read one.
  bool has_news() const { return waiting() > 0; }
  const BundleCounts& bundles() const { return bundles_.delivered(); }
  /// The envelopes that a turn reads if it has agreed on these counts. Their seeds are then held.
  Task<std::vector<EnvelopeId>> take(BundleCounts agreed);
  /// Whether that waits for an envelope or its seeds.
  bool awaits_peers() const { return taking_; }
  /// No turn will follow.
  void close() { closed_ = true; }

  Ledger& ledger() { return ledger_; }
  const Envelopes& envelopes() const { return envelopes_; }
  Opened read(EnvelopeId id) { return shelf_.get(ledger_[id].digest); }

 private:
  void attested(AgentId attester, EnvelopeId id);
  std::size_t waiting() const {
    return bundles_.unagreed() + (ledger_.fallen_due() - ledger_.taken());
  }

  Context& context_;
  Shelf& shelf_;
  Envelopes envelopes_;
  Ledger ledger_;
  Fetching fetching_;
  Bundles bundles_;
  bool taking_ = false;
  bool closed_ = false;
};

}  // namespace medc::rt
