#pragma once

// Gets from an envelope's attesters what an agent lacks: the envelope, or the seeds of a bad box.
//
// An agent asks every attester, so no timeout decides whom to ask next. A complete envelope has
// n − live attesters. Without the t that may be malicious and the t that lack a given seed, one is
// left, since n > 2t + live. So every seed comes, and its hash in the envelope shows that it is
// right. An attester hands over only the seeds that the one who asks should have had anyway.

#include "runtime/engine/instance.hpp"
#include "runtime/envelope/envelope.hpp"
#include "runtime/intake/ledger.hpp"

namespace medc::rt {

enum class IntakeStep : std::uint8_t {
  want_copies,  ///< Control: digests that the recipient has attested, end to end.
  copy,         ///< Control: one of those envelopes.
  want_seeds,   ///< Control: one such digest.
  seeds,        ///< Control: that digest, then the seeds of the sets that have neither agent.
};

/// An honest agent asks an attester for an envelope at most twice, and for its seeds once.
inline constexpr std::uint64_t requests_per_attestation = 3;

class Fetching final : public Instance {
 public:
  Fetching(Context& context, const Envelopes& envelopes, Ledger& ledger, Shelf& shelf);

  /// This agent will serve an envelope to those who ask.
  void offer_to_others(EnvelopeId id);
  /// Notes that these attesters have an envelope that this agent lacks.
  void miss(EnvelopeId id, const AgentSet& attesters);
  // These are as `Node`'s.
  std::uint64_t missed() const { return missed_; }
  bool can_fetch(std::uint64_t missed) const;
  void fetch(std::uint64_t missed);

  /// Asks for the seeds of an envelope that is held, unless it has asked these attesters before.
  void recover_seeds(EnvelopeId id, const AgentSet& attesters);
  /// The step's messages leave. Until they do, an honest peer cannot ask for more than a window of
  /// copies, so no step need hold more.
  void end_step();

 private:
  struct Missed {
    std::uint64_t number = 0;
    EnvelopeId id = 0;
  };

  struct Peer {
    std::deque<Missed> to_ask;
    std::size_t unanswered = 0;  // This agent's requests for copies.
    std::uint64_t requests = 0;  // The peer's, of either kind.
    std::size_t copies_in_step = 0;
  };

  struct Recovery {
    AgentSet asked;
    std::map<std::size_t, Bytes> seeds;  // By set.
  };

  bool handle(AgentId from, Packet& packet) override;
  bool serve(AgentId to, IntakeStep request, ByteView digests);
  bool take_seeds(AgentId from, ByteView control);
  bool has_room(const Peer& peer, std::uint64_t missed) const;

  const Envelopes& envelopes_;
  Ledger& ledger_;
  Shelf& shelf_;
  std::size_t window_;
  std::vector<Peer> peers_;
  std::uint64_t missed_ = 0;
  std::uint64_t attested_ = 0;
  std::unordered_map<EnvelopeId, Recovery> recoveries_;
};

}  // namespace medc::rt
