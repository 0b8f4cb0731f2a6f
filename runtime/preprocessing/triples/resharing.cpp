// Makes triples from pseudorandom sharing, for the computational suite where n <= 3t + live.
//
// a and b are pseudorandom sharings. The products of the agents' shares lie on a polynomial of
// degree 2t through a·b, so sharings of any 2t + 1 of them interpolate to a sharing of a·b. Agent
// j's shares are sums over the keys that j holds, and so all agents have shares of them for free.
// The same keys give a pad that j knows and all have shares of. So j deals by broadcasting its
// products and their proof, less the pad, and nothing else is sent or opened.

#include <deque>

#include "runtime/broadcast/payloads.hpp"
#include "runtime/preprocessing/triples/dealings.hpp"

namespace medc::rt {
namespace {

/// Payloads of finished chunks, kept for slower agents. They are sent unasked once too many are
/// kept, or before so much else has been sent that a slower agent would not read as far.
class RetainedPayloads {
 public:
  explicit RetainedPayloads(Context& context) : context_(context) {}

  void add(std::unique_ptr<Payloads> payloads) {
    payloads->finish();
    std::erase_if(kept_, [](const auto& kept) { return !kept->needed_by_others(); });
    kept_.push_back(std::move(payloads));
    context_.set_alarm(context_.capacity().backlog_bytes / 2, [this] {
      for (const auto& kept : kept_) kept->release();
    });
    if (kept_.size() <= limits::retained_triple_chunks) return;
    kept_.front()->release();
    kept_.pop_front();
  }

 private:
  Context& context_;
  std::deque<std::unique_ptr<Payloads>> kept_;
};

/// For the keys that this agent holds, the weights that turn their streams into shares.
struct KeyWeights {
  KeyWeights(const Context& context, const PseudorandomKeys& keys)
      : of_share(context.n()), of_pad(context.n()) {
    const Field& field = context.field();
    for (const PseudorandomKeys::Key& key : keys.keys()) {
      own_share.push_back(key.weight);
      own_pad.push_back(vanishing_at(context.field(), key.outsiders, secret_point));
      const Scalar unit = field.mul(key.weight, field.inverse(own_pad.back()));
      for (AgentId dealer = 0; dealer < context.n(); ++dealer) {
        of_share[dealer].push_back(
            field.mul(unit, vanishing_at(context.field(), key.outsiders, point_of(dealer))));
        of_pad[dealer].push_back(key.outsiders[dealer] ? Scalar{} : key.weight);
      }
    }
  }

  std::vector<Scalar> own_share;
  std::vector<Scalar> own_pad;
  /// By dealer: this agent's share of the dealer's share, and of its pad.
  std::vector<std::vector<Scalar>> of_share;
  std::vector<std::vector<Scalar>> of_pad;
};

class ResharedDealings final : public Dealings {
 public:
  ResharedDealings(Context& context, const PseudorandomKeys& keys, const KeyWeights& weights,
                   RetainedPayloads& retained, std::uint64_t chunk, const ProductProof& proof)
      : context_(context),
        keys_(keys),
        weights_(weights),
        retained_(retained),
        path_(path_of(TriplePart::dealings, chunk)),
        count_(proof.triples()),
        padded_size_(proof.dealing_size() - 2 * count_),
        payloads_(std::make_unique<Payloads>(context, path_, padded_size_)),
        streams_(context.field().vec(keys.keys().size() * 2 * count_)),
        factors_(context.field().vec(2 * count_)),
        shares_(context.n()) {
    const Field& field = context.field();
    for (std::size_t key = 0; key < keys.keys().size(); ++key) {
      PseudorandomKeys::generator(keys.keys()[key], path_)
          .fill(field, streams_.span(key * 2 * count_, 2 * count_));
    }
    field.combine(factors_, blocks_of(streams_, keys.keys().size()), weights.own_share);

    Vec dealing = field.vec(proof.dealing_size());
    dealing.span(0, 2 * count_).assign(factors_);
    proof.prove(context, dealing);
    Vec payload = field.vec(padded_size_);
    generate_pad(payload, context.self(), weights.own_pad);
    field.sub(payload, dealing.view(2 * count_, padded_size_), payload);
    payloads_->broadcast(payload);
  }

  bool bound(AgentId dealer) const override { return payloads_->settled(dealer); }

  Task<View> shares(AgentId dealer) override {
    if (!shares_[dealer].empty()) co_return shares_[dealer].view();
    const View payload = co_await payloads_->fetch(dealer);
    const Field& field = context_.field();
    Vec& dealing = shares_[dealer] = field.vec(2 * count_ + padded_size_);
    field.combine(dealing.span(0, 2 * count_), blocks_of(streams_, keys_.keys().size()),
                  weights_.of_share[dealer]);
    const Span padded = dealing.span(2 * count_, padded_size_);
    generate_pad(padded, dealer, weights_.of_pad[dealer]);
    field.add(padded, padded, payload);
    co_return dealing.view();
  }

  Task<Triples> combine(std::vector<AgentId> dealers, std::vector<View> dealings) override {
    retained_.add(std::move(payloads_));
    AgentSet used;
    for (const AgentId dealer : dealers) used.set(dealer);
    for (View& dealing : dealings) dealing = dealing.slice(2 * count_, count_);
    Triples triples{Vec(factors_.view(0, count_)), Vec(factors_.view(count_, count_)),
                    context_.field().vec(count_)};
    context_.interpolator().interpolate(triples.c, used, dealings, secret_point);
    co_return triples;
  }

 private:
  void generate_pad(Span out, AgentId dealer, std::span<const Scalar> weights) const {
    KeyStreams(context_, keys_, path_ / dealer, weights).generate(out);
  }

  Context& context_;
  const PseudorandomKeys& keys_;
  const KeyWeights& weights_;
  RetainedPayloads& retained_;
  Path path_;
  std::size_t count_;
  std::size_t padded_size_;
  std::unique_ptr<Payloads> payloads_;
  Vec streams_;  // For each key, its part of a and then of b.
  Vec factors_;  // Shares of a, then of b.
  std::vector<Vec> shares_;
};

class ResharingMethod final : public TripleMethod {
 public:
  ResharingMethod(Context& context, const PseudorandomKeys& keys)
      : context_(context), keys_(keys), retained_(context) {}

  std::size_t dealers_used(std::size_t /*core_size*/) const override {
    return 2 * context_.thresholds().t + 1;
  }
  std::size_t least_yield() const override { return 1; }
  std::size_t largest_dealing() const override {
    return largest_reshared_dealing(context_.thresholds(), context_.field().words());
  }
  Task<std::unique_ptr<Dealings>> deal(std::uint64_t chunk, const ProductProof& proof) override {
    co_await context_.until([this] { return keys_.ready(); });
    if (!weights_) weights_.emplace(context_, keys_);
    co_return std::make_unique<ResharedDealings>(context_, keys_, *weights_, retained_, chunk,
                                                 proof);
  }

 private:
  Context& context_;
  const PseudorandomKeys& keys_;
  std::optional<KeyWeights> weights_;
  RetainedPayloads retained_;
};

}  // namespace

std::size_t largest_reshared_dealing(const Thresholds& thresholds, std::size_t words) {
  // In halves of a dealing: the streams of each key held, and each dealer's payload and shares.
  const auto halves =
      static_cast<std::size_t>(subset_count(thresholds.n - 1, thresholds.t)) + 3 * thresholds.n;
  return std::max(2 * limits::reshared_chunk_bytes / (halves * words * sizeof(std::uint64_t)),
                  4 * limits::least_statistical_chunk);
}

std::unique_ptr<TripleMethod> reshared_triples(Context& context, const PseudorandomKeys& keys) {
  return std::make_unique<ResharingMethod>(context, keys);
}

}  // namespace medc::rt
