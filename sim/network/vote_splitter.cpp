// The `split-coin` schedule: the attack that keeps the 2014 binary agreement of Mostéfaoui, Moumen
// and Raynal from ending. A few victims hear nothing of a round, while the other agents are led to
// end it undecided and toss its coin. Once t + 1 shares of the coin have been sent, the scheduler
// knows its value. It then gives the victims the ballots for the other value first, so that the
// next round begins split again.

#include <map>

#include "runtime/agreement/coin.hpp"
#include "runtime/agreement/driver.hpp"
#include "runtime/broadcast/broadcast.hpp"
#include "runtime/field/scalar.hpp"
#include "runtime/sharing/stars/perfect_sharing.hpp"
#include "runtime/suite/suite.hpp"
#include "sim/model/dice.hpp"
#include "sim/network/scheduler.hpp"
#include "sim/network/shares.hpp"

namespace medc::sim {
namespace {

/// A round's path, to which its ballots and its coin each add their `RoundPart`.
using RoundName = std::vector<std::uint64_t>;

class VoteSplitter final : public Scheduler {
 public:
  VoteSplitter(const Settings& settings, const RunOptions& options)
      : thresholds_(settings),
        signed_sharings_(rt::shares_with_signatures(settings)),
        field_(rt::Field::create(settings.prime.to_words())),
        dice_(options.seed, Stream::schedule) {
    const AgentSet honest = all_agents(thresholds_.n) & ~agents_of(options.corrupt);
    victims_ = dice_.subset(honest, std::max(1U, thresholds_.live));
    doubters_ = dice_.subset(honest, honest.count() / 2);
    doubted_ = dice_.subset(all_agents(thresholds_.n), thresholds_.live);
  }

  void add(Parcel parcel) override {
    const std::optional<rt::Header> header = header_of(parcel);
    if (!header) return push(Tier::ordinary, std::move(parcel));
    std::vector<std::uint64_t> path = header->path.components();
    if (header->layer == rt::Layer::agreement)
      return add_ballot(std::move(path), std::move(parcel));
    if (header->layer == rt::Layer::opening) read_coin(path, parcel);
    // Agents vote differently on a dealer or proposer whom only some of them have heard.
    const std::uint64_t origin = completes(*header, path);
    const bool disputed = doubters_[parcel.to] && origin < thresholds_.n && doubted_[origin];
    push(disputed ? Tier::disputed : Tier::ordinary, std::move(parcel));
  }

  std::optional<Parcel> next() override {
    const auto stuck = [&] {
      return queue_.empty() || queue_.lowest().tier == static_cast<std::uint64_t>(Tier::disputed);
    };
    // If the others cannot reach the coin without the victims, guess it and let the victims go on.
    if (stuck() && !held_.empty()) expose(RoundName(held_.begin()->first), dice_.one_in(2));
    if (queue_.empty()) return std::nullopt;
    ++now_;
    return queue_.pop();
  }

 private:
  enum class Tier : std::uint8_t { ordinary, unwelcome, disputed };

  void push(Tier tier, Parcel parcel) {
    queue_.push({static_cast<std::uint64_t>(tier), now_ + dice_.magnitude(8)}, std::move(parcel));
  }

  /// If this is the last step of a sharing or a broadcast, returns its dealer or proposer, and
  /// otherwise n. Only the last step can be kept from some agents while the others finish.
  std::uint64_t completes(const rt::Header& header, const std::vector<std::uint64_t>& path) const {
    const rt::Root root = header.path.root();
    if (root == rt::Root::input || path.size() < 4) return thresholds_.n;
    if (!signed_sharings_ && header.is(rt::Layer::sharing, rt::SharingStep::ready)) {
      return path.back();
    }
    if (!header.is(rt::Layer::broadcast, rt::BroadcastStep::ready)) return thresholds_.n;
    // A statistical sharing ends with the broadcast of its committee, two levels down.
    return root == rt::Root::turn ? path.back() : path[path.size() - 3];
  }

  void add_ballot(RoundName round, Parcel parcel) {
    round.pop_back();
    const auto coin = coins_.find(round);
    if (victims_[parcel.to] && coin == coins_.end()) {
      return held_[round].push_back(std::move(parcel));
    }
    const std::optional<rt::Packet> packet = rt::decode_packet(*field_, *parcel.bytes);
    const auto is_for = [&](bool bit) {
      return packet && rt::read_ballot(packet->control) == rt::ballot_for(bit);
    };
    const bool shunned = victims_[parcel.to] ? coin->second : parcel.to % 2 == 0;
    const bool wanted = victims_[parcel.to] ? is_for(!shunned) : !is_for(shunned);
    push(wanted ? Tier::ordinary : Tier::unwelcome, std::move(parcel));
  }

  /// A pooled coin is opened at round / coin. A dealt one is 0 if a ticket below that is.
  void read_coin(const std::vector<std::uint64_t>& path, const Parcel& parcel) {
    const auto ticket = component_of(rt::DealtCoinPart::ticket);
    const std::size_t size = path.size();
    const bool dealt = size > 4 && path[size - 3] == component_of(rt::RoundPart::coin) &&
                       path[size - 2] == ticket &&
                       held_.contains(RoundName(path.begin(), path.end() - 3));
    const RoundName round(path.begin(), path.end() - (dealt ? 3 : 1));
    if (!held_.contains(round)) return;
    std::optional<rt::Packet> packet = rt::decode_packet(*field_, *parcel.bytes);
    if (!packet || packet->elements.size() != 1) return;
    SharedVector& shares = shares_.try_emplace(path, *field_, thresholds_.t).first->second;
    if (shares.honest_shares() == thresholds_.witnesses()) return;
    shares.add(parcel.from, packet->elements, true);
    if (shares.honest_shares() != thresholds_.witnesses()) return;
    const Scalar value = shares.value().value()[0];
    if (!dealt) {
      expose(round, rt::scalar::bit(value, 0));
    } else if (rt::scalar::remainder(value, Scalar{thresholds_.n}) == rt::scalar::zero) {
      expose(round, false);
    } else if (++nonzero_tickets_[round] == thresholds_.quorum()) {
      expose(round, true);
    }
  }

  void expose(const RoundName& round, bool coin) {
    coins_[round] = coin;
    auto held = held_.extract(round);
    for (Parcel& parcel : held.mapped()) add(std::move(parcel));
  }

  Thresholds thresholds_;
  bool signed_sharings_;
  std::shared_ptr<const rt::Field> field_;
  Dice dice_;
  AgentSet victims_;
  AgentSet doubters_;
  AgentSet doubted_;
  RankedQueue queue_;
  std::uint64_t now_ = 0;
  std::map<RoundName, std::vector<Parcel>> held_;
  std::map<RoundName, bool> coins_;
  std::map<RoundName, std::uint32_t> nonzero_tickets_;
  std::map<std::vector<std::uint64_t>, SharedVector> shares_;
};

}  // namespace

std::unique_ptr<Scheduler> make_vote_splitter(const Settings& settings, const RunOptions& options) {
  return std::make_unique<VoteSplitter>(settings, options);
}

}  // namespace medc::sim
