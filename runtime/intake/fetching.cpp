#include "runtime/intake/fetching.hpp"

#include "runtime/intake/bundles.hpp"
#include "runtime/wire/codec.hpp"

namespace medc::rt {

Fetching::Fetching(Context& context, const Envelopes& envelopes, Ledger& ledger, Shelf& shelf)
    : Instance(context, Layer::intake, Path(Root::intake)),
      envelopes_(envelopes),
      ledger_(ledger),
      shelf_(shelf),
      window_(std::clamp<std::size_t>(limits::fetched_bytes_per_peer / envelopes.size(), 1,
                                      limits::bundle_digests)),
      peers_(context.n()) {}

void Fetching::offer_to_others(EnvelopeId id) {
  ledger_[id].attested = true;
  ++attested_;
}

void Fetching::miss(EnvelopeId id, const AgentSet& attesters) {
  for (AgentId peer = 0; peer < context().n(); ++peer) {
    if (attesters[peer] && peer != self()) peers_[peer].to_ask.push_back({missed_++, id});
  }
}

bool Fetching::has_room(const Peer& peer, std::uint64_t missed) const {
  return !peer.to_ask.empty() && peer.to_ask.front().number < missed && peer.unanswered < window_;
}

bool Fetching::can_fetch(std::uint64_t missed) const {
  return std::ranges::any_of(peers_, [&](const Peer& peer) { return has_room(peer, missed); });
}

void Fetching::fetch(std::uint64_t missed) {
  for (AgentId attester = 0; attester < context().n(); ++attester) {
    Peer& peer = peers_[attester];
    Bytes digests;
    for (; has_room(peer, missed); peer.to_ask.pop_front()) {
      const Ledger::Entry& entry = ledger_[peer.to_ask.front().id];
      if (entry.held()) continue;
      append(digests, entry.digest);
      ++peer.unanswered;
      context().allow(queue_cost(limits::path_bytes + envelopes_.size()));
    }
    if (!digests.empty()) send(attester, IntakeStep::want_copies, digests);
  }
}

void Fetching::recover_seeds(EnvelopeId id, const AgentSet& attesters) {
  AgentSet& asked = recoveries_[id].asked;
  context().allow(queue_cost(limits::path_bytes + envelopes_.layout().box_bytes));
  send((attesters & ~asked).reset(self()), IntakeStep::want_seeds, ledger_[id].digest);
  asked |= attesters;
}

void Fetching::end_step() {
  for (Peer& peer : peers_) peer.copies_in_step = 0;
}

bool Fetching::handle(AgentId from, Packet& packet) {
  if (!packet.elements.empty()) return false;
  switch (const auto step = packet.step<IntakeStep>()) {
    case IntakeStep::want_copies:
    case IntakeStep::want_seeds:
      return serve(from, step, packet.control);
    case IntakeStep::copy:
      if (peers_[from].unanswered == 0 || packet.control.size() != envelopes_.size()) return false;
      --peers_[from].unanswered;
      context().step().copies.push_back(std::move(packet.control));
      return true;
    case IntakeStep::seeds:
      return take_seeds(from, packet.control);
  }
  return false;
}

bool Fetching::serve(AgentId to, IntakeStep request, ByteView digests) {
  const std::vector<EnvelopeDigest> wanted = digests_in(digests);
  const bool copies = request == IntakeStep::want_copies;
  if (copies) peers_[to].copies_in_step += wanted.size();
  if (wanted.empty() || (copies ? peers_[to].copies_in_step > window_ : wanted.size() > 1))
    return false;
  for (const EnvelopeDigest& digest : wanted) {
    const std::optional<EnvelopeId> id = ledger_.find(digest);
    if (!id || !ledger_[*id].attested) continue;
    if (++peers_[to].requests > requests_per_attestation * attested_) return false;
    const Opened opened = shelf_.get(digest);
    if (copies) {
      send(to, IntakeStep::copy, opened.envelope);
      continue;
    }
    Writer answer;
    answer.bytes(digest);
    Reader seeds(opened.seeds);
    for (const std::size_t set : envelopes_.sets_of(self())) {
      const ByteView seed = seeds.bytes(seed_bytes);
      if (!envelopes_.sets()[set][to]) answer.bytes(seed);
    }
    send(to, IntakeStep::seeds, answer.take());
  }
  return true;
}

bool Fetching::take_seeds(AgentId from, ByteView control) {
  Reader reader(control);
  const std::optional<EnvelopeId> id = ledger_.find(read_raw<EnvelopeDigest>(reader));
  const auto recovery = id ? recoveries_.find(*id) : recoveries_.end();
  if (recovery == recoveries_.end()) return id.has_value();
  std::map<std::size_t, Bytes>& found = recovery->second.seeds;
  Opened opened = shelf_.get(ledger_[*id].digest);
  for (const std::size_t set : envelopes_.sets_of(self())) {
    if (envelopes_.sets()[set][from]) continue;
    const ByteView seed = reader.bytes(seed_bytes);
    if (reader.failed()) return false;
    if (!envelopes_.is_seed(opened.envelope, set, seed)) {
      context().blame(from, FaultKind::wrong_seed);
      return true;
    }
    found.try_emplace(set, seed.begin(), seed.end());
  }
  if (found.size() == envelopes_.sets_of(self()).size()) {
    opened.seeds.clear();
    for (const auto& each : found) append(opened.seeds, each.second);
    shelf_.put(opened);
    ledger_[*id].has_seeds = true;
    recoveries_.erase(recovery);
  }
  return reader.finished();
}

}  // namespace medc::rt
