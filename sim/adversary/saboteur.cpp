#include "sim/adversary/saboteur.hpp"

#include "runtime/suite/suite.hpp"
#include "sim/adversary/tricks.hpp"

namespace medc::sim {
namespace {

void play(Strategy strategy, Kit& kit, Draft& draft);

/// Plays honestly for a while, and then picks a strategy for each instance, the same throughout the
/// coalition. So it reaches steps that a cheater who is caught early never takes part in.
void chaos(Kit& kit, Draft& draft) {
  const std::uint64_t choice = kit.common_number(draft.packet.header.path) >> 16;
  if (tricks::is_dealing(draft) && draft.root() == rt::Root::input && choice % 4 != 0) {
    return tricks::nudge_message(kit, draft);
  }
  const std::size_t count = strategies_for(kit.protocol.settings());
  const auto strategy = static_cast<Strategy>(choice / 4 % (2 * count));
  const bool playable = static_cast<std::size_t>(strategy) < count && strategy != Strategy::chaos &&
                        strategy != Strategy::skip_tag;
  if (kit.drafts < kit.starts_at || !playable) return kit.send(draft);
  play(strategy, kit, draft);
}

void play(Strategy strategy, Kit& kit, Draft& draft) {
  static constexpr std::array<Trick, strategy_count> by_strategy{
      [](Kit& /*kit*/, Draft& /*draft*/) {},
      tricks::crash,
      tricks::garbage,
      tricks::equivocate,
      tricks::bad_dealer,
      tricks::malformed,
      tricks::replay,
      tricks::flood,
      tricks::withhold,
      tricks::partial_dealer,
      tricks::phantom_proposer,
      tricks::skip_tag,
      tricks::split_votes,
      tricks::mangle,
      chaos,
      tricks::forge_signature,
      tricks::disown_signature,
      tricks::starve_share,
      tricks::wrong_triples,
      tricks::forge_delivery,
      tricks::fixed_order,
      tricks::wrong_switches,
      tricks::withhold_envelopes,
      tricks::wrong_seeds,
      tricks::attest_falsely,
      tricks::false_counts,
      [](Kit& forger, Draft& honest) { forger.send(honest); }};
  if (!applies(strategy, kit.protocol.settings())) return kit.send(draft);
  by_strategy[static_cast<std::size_t>(strategy)](kit, draft);
}

}  // namespace

bool applies(Strategy strategy, const Settings& settings) {
  if (static_cast<std::size_t>(strategy) >= strategies_for(settings)) return false;
  if (strategy == Strategy::wrong_triples) return rt::multiplies_with_triples(settings);
  const bool attacks_signatures = strategy == Strategy::forge_signature ||
                                  strategy == Strategy::disown_signature ||
                                  strategy == Strategy::starve_share;
  return !attacks_signatures || rt::shares_with_signatures(settings);
}

Saboteur::Saboteur(const Protocol& protocol, AgentId self, const std::vector<Corruption>& coalition,
                   std::uint64_t seed)
    : kit_(std::make_unique<Kit>(protocol, self, agents_of(coalition), seed)) {
  for (const Corruption& member : coalition) {
    if (member.agent == self) strategy_ = member.strategy;
  }
}

Saboteur::~Saboteur() = default;

std::vector<rt::Outgoing> Saboteur::rewrite(std::vector<rt::Outgoing> messages) {
  for (rt::Outgoing& message : messages) {
    Draft draft{message.to, rt::decode_packet(*kit_->field, *message.bytes).value()};
    message.bytes.reset();
    ++kit_->drafts;
    play(strategy_, *kit_, draft);
  }
  return std::exchange(kit_->outgoing, {});
}

void Saboteur::overhear(ByteView message) {
  if (strategy_ == Strategy::replay || strategy_ == Strategy::chaos) kit_->remember(message);
  if (strategy_ == Strategy::attest_falsely) tricks::note_bundle(*kit_, message);
}

void Saboteur::forge(rt::Answers& answers) {
  const bool forges = strategy_ == Strategy::forge_answers || strategy_ == Strategy::garbage ||
                      strategy_ == Strategy::chaos;
  if (forges) tricks::forge_answers(*kit_, answers);
  if (strategy_ == Strategy::silent || kit_->crashed) answers = {};
}

}  // namespace medc::sim
