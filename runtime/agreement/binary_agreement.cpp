#include "runtime/agreement/binary_agreement.hpp"

namespace medc::rt {

BinaryAgreement::BinaryAgreement(Context& context, Path path, const SharingScheme& scheme,
                                 View coin_shares)
    : Instance(context, Layer::agreement, std::move(path)),
      scheme_(scheme),
      coin_shares_(coin_shares) {
  // An agent that learns the decision from others skips the rounds, which on average bring less.
  context.allow(32 * queue_cost(limits::path_bytes) * context.n());
}

bool BinaryAgreement::handle(AgentId from, Packet& packet) {
  const std::optional<Ballot> ballot = read_ballot(packet, Ballot::one);
  if (static_cast<AgreementStep>(packet.header.step) != AgreementStep::decide || !ballot) {
    return false;
  }
  const std::size_t support = deciders_[static_cast<std::size_t>(*ballot)].set(from).count();
  if (support >= thresholds().witnesses()) decide(*ballot == Ballot::one);
  if (support >= thresholds().convincing()) finished_ = true;
  return true;
}

void BinaryAgreement::decide(bool bit) {
  if (decision_) return;
  decision_ = bit;
  send_all(AgreementStep::decide, std::array{static_cast<std::uint8_t>(ballot_for(bit))});
}

GradedRound& BinaryAgreement::add_round(bool estimate) {
  rounds_.push_back(
      std::make_unique<GradedRound>(context(), path() / rounds_.size() / 0, estimate));
  return *rounds_.back();
}

Task<bool> BinaryAgreement::toss_coin(std::size_t round) {
  co_await context().until([&] { return rounds_[round]->may_need_coin(); });
  const Path name = path() / round / 1;
  coins_.push_back(round < coin_shares_.size
                       ? toss_shared_coin(context(), name, coin_shares_.slice(round, 1))
                       : toss_dealt_coin(context(), name, scheme_));
  const Coin& coin = *coins_.back();
  co_await context().until([&] { return coin.value().has_value(); });
  co_return *coin.value();
}

Task<> BinaryAgreement::run_rounds(bool estimate) {
  while (!finished_) {
    GradedRound& round = add_round(estimate);
    round.begin();
    co_await context().until([&] { return round.result() || round.unanimous(); });
    if (const std::optional<bool> bit = round.unanimous()) {
      // Every honest agent gets grade 2 from this round alone.
      decide(*bit);
      co_return;
    }
    const Graded result = *round.result();
    if (result.grade == 2) {
      decide(result.bit);
      // Those with grade 1 need one more round, in which all hold this bit. They begin it. They saw
      // a split, so a malicious agent cannot make anyone play such a round after an unsplit one.
      co_await context().until([&] { return round.split(); });
      add_round(result.bit);
      co_return;
    }
    // An agent with grade 1 tosses too, or a lone agent with grade 0 would wait for ever.
    tosses_.push_back(toss_coin(rounds_.size() - 1));
    estimate = result.bit;
    if (result.grade == 0) estimate = co_await tosses_.back();
  }
}

}  // namespace medc::rt
