#pragma once

// Each agent's attestations, as a sequence of reliable broadcasts. To attest an envelope is to say
// "I hold it, its key may submit, and the seeds in my box are right".
//
// A bundle is a list of digests, end to end. It is not empty, and an agent's bundles together have
// no more digests than it can have admitted envelopes. An agent follows one bundle of each sender
// at a time, and none after one that breaks these rules. So all honest agents come to hold the same
// sequence from each sender, and a turn can name any number of attestations by n counts.

#include <functional>

#include "runtime/broadcast/driver.hpp"
#include "runtime/intake/ledger.hpp"

namespace medc::rt {

/// For each agent, a number of its bundles.
using BundleCounts = std::vector<std::uint64_t>;

/// The digests in a bundle or a request. None unless the bytes are whole digests, and not too many.
std::vector<EnvelopeDigest> digests_in(ByteView bytes);

class Bundles {
 public:
  /// Is told of each attestation once, if the envelope has no verdict yet.
  using Listener = std::function<void(AgentId attester, EnvelopeId id)>;

  Bundles(Context& context, const Settings& settings, Ledger& ledger, Listener listener);

  /// It goes in this agent's next bundle, which follows when the last has been delivered.
  void attest(EnvelopeId id) { unsent_.push_back(id); }
  const BundleCounts& delivered() const { return delivered_; }
  /// The envelopes that the delivered bundles complete, and the agreed ones do not.
  std::size_t unagreed() const { return unagreed_; }
  std::size_t unsent() const { return unsent_.size(); }

  /// A turn has agreed on so many bundles, all delivered. Gives the envelopes that they complete.
  std::vector<EnvelopeId> agree(const BundleCounts& counts);

 private:
  Task<> follow(AgentId sender);
  Bytes next_bundle();

  Context& context_;
  Ledger& ledger_;
  Listener listener_;
  std::uint64_t most_attestations_;
  std::deque<EnvelopeId> unsent_;
  BundleCounts delivered_;
  std::vector<std::deque<std::vector<EnvelopeId>>> awaiting_agreement_;
  std::size_t unagreed_ = 0;
  std::vector<Task<>> following_;
};

}  // namespace medc::rt
