#include "sim/adversary/crowd.hpp"

#include <algorithm>
#include <cstring>

#include "runtime/field/scalar.hpp"
#include "runtime/wire/codec.hpp"
#include "runtime/wire/encoding.hpp"
#include "sim/adversary/kit.hpp"

namespace medc::sim {
namespace {

rt::Seed derived_seed(const rt::Seed& secret, std::string_view purpose, std::uint64_t index) {
  return rt::sha256(rt::Writer().bytes(secret).bytes(rt::bytes_of(purpose)).number(index).take());
}

template <class Plain>
void overwrite(Bytes& envelope, std::size_t offset, const Plain& value) {
  std::memcpy(&envelope[offset], &value, sizeof value);
}

}  // namespace

/// Makes what one client posts for one of its submissions.
class Crowd::Player {
 public:
  Player(const Crowd& crowd, std::size_t position)
      : crowd_(crowd),
        envelopes_(crowd.envelopes_),
        settings_(crowd.protocol_.settings()),
        everyone_(all_agents(settings_.n)),
        position_(position),
        scripted_(crowd.roll_[position]),
        serial_(crowd.roll_.number_at(position)),
        signer_(signer(crowd.secret_, scripted_.client)),
        elements_(envelopes_.encode(scripted_.submission)),
        random_(derived_seed(crowd.secret_, "envelope", position)) {}

  /// The envelope of an honest client. It comes first from the generator, so others can remake it.
  rt::Sealed honest() { return seal(elements_); }

  std::vector<Posting> play(ClientStrategy strategy) {
    switch (strategy) {
      case ClientStrategy::bad_box:
        return {to_all(with_bad_boxes(settings_.live, false))};
      case ClientStrategy::bad_seeds:
        return {to_all(with_bad_boxes(settings_.live, true))};
      case ClientStrategy::unopenable:
        return {to_all(with_bad_boxes(settings_.live + 1, random_.below(2) == 0))};
      case ClientStrategy::equivocate:
        return equivocate();
      case ClientStrategy::out_of_range:
        return {to_all(seal(out_of_range()))};
      case ClientStrategy::copy:
        return {to_all(as_own(of_a_rival()))};
      case ClientStrategy::shifted_copy:
        return {to_all(as_own(shifted(of_a_rival())))};
      case ClientStrategy::transplant:
        return transplant();
      case ClientStrategy::issuer: {
        const rt::Sealed own = honest();
        return {{as_own(shifted(own.envelope)), everyone_, false}, to_all(own)};
      }
      case ClientStrategy::bad_signature: {
        rt::Sealed own = honest();
        own.envelope[envelopes_.layout().signature + random_.below(32)] ^= 1;
        return {to_all(std::move(own))};
      }
      case ClientStrategy::replay:
        return replay();
      case ClientStrategy::other_run:
        return {to_all(
            envelopes_.seal(other_run(), signer_, serial_, serial_ - 1, elements_, random_))};
      case ClientStrategy::orphan:
        return {to_all(seal(elements_, 2 * serial_, 2 * serial_ - 1))};
      case ClientStrategy::flood:
        return flood();
      case ClientStrategy::uninvited:
      case ClientStrategy::mixed:
        break;
    }
    return {to_all(honest())};
  }

  Posting to_all(rt::Sealed sealed) const { return {std::move(sealed), everyone_}; }

 private:
  using Layout = rt::EnvelopeLayout;

  rt::Sealed seal(rt::View elements) { return seal(elements, serial_, serial_ - 1); }
  rt::Sealed seal(rt::View elements, std::uint64_t serial, std::uint64_t after) {
    return envelopes_.seal(crowd_.keys_, signer_, serial, after, elements, random_);
  }

  rt::RunKeys other_run() const {
    rt::RunKeys keys = crowd_.keys_;
    keys.run[0] ^= 1;
    return keys;
  }

  /// Gives an envelope this client's heading and signature. With `seeds`, it boxes them anew.
  rt::Sealed as_own(Bytes envelope, Bytes seeds = {}) {
    overwrite(envelope, Layout::run, crowd_.keys_.run);
    overwrite(envelope, Layout::client, signer_.key());
    overwrite(envelope, Layout::serial, serial_);
    overwrite(envelope, Layout::after, serial_ - 1);
    if (!seeds.empty()) envelopes_.box(envelope, crowd_.keys_, seeds, random_);
    envelopes_.sign(envelope, signer_);
    return {{envelopes_.heading(envelope), std::move(seeds)}, std::move(envelope)};
  }

  Bytes shifted(Bytes envelope) const {
    add_one(envelopes_.field(),
            std::span(envelope).subspan(Layout::masked, envelopes_.layout().element_bytes));
    return envelope;
  }

  rt::Sealed of_a_stranger() {
    return envelopes_.seal(crowd_.keys_, rt::Signer(random_.split()), serial_, serial_ - 1,
                           elements_, random_);
  }

  Bytes of_a_rival() {
    const std::vector<std::size_t>& rivals = crowd_.honest_positions_;
    if (rivals.empty()) return of_a_stranger().envelope;
    return Player(crowd_, rivals[random_.below(rivals.size())]).honest().envelope;
  }

  rt::Sealed with_bad_boxes(std::size_t count, bool opening) {
    rt::Sealed own = honest();
    const rt::Seed for_boxes = random_.split();
    // Boxes that are made from one seed have one sender's key, so they can be swapped.
    const auto boxed = [&](ByteView seeds) {
      Bytes envelope = own.envelope;
      rt::Generator generator(for_boxes);
      envelopes_.box(envelope, crowd_.keys_, seeds, generator);
      return envelope;
    };
    own.envelope = boxed(own.stub.seeds);
    Dice dice(random_.below(UINT64_MAX), Stream::clients);
    const AgentSet victims = dice.subset(crowd_.honest_servers_, count);
    const Layout& layout = envelopes_.layout();
    for (AgentId server = 0; server < settings_.n; ++server) {
      if (!victims[server]) continue;
      const std::size_t box = layout.boxes + server * layout.box_bytes;
      if (opening) {
        Bytes seeds = own.stub.seeds;
        seeds[dice.pick(envelopes_.sets_of(server)) * rt::seed_bytes] ^= 1;
        std::memcpy(&own.envelope[box], &boxed(seeds)[box], layout.box_bytes);
      } else {
        own.envelope[box + dice.below(layout.box_bytes)] ^= 1;
      }
    }
    envelopes_.sign(own.envelope, signer_);
    own.stub.heading = envelopes_.heading(own.envelope);
    return own;
  }

  std::vector<Posting> equivocate() {
    const AgentSet some = all_agents(1 + random_.below(settings_.n));
    const AgentSet others = some == everyone_ ? everyone_ : everyone_ & ~some;
    return {{honest(), some}, {seal(envelopes_.encode(blank(scripted_.submission))), others}};
  }

  /// One wrong element is the hardest to notice. A submission of `field`s cannot have one.
  rt::Vec out_of_range() {
    constexpr int tries = 8;
    const rt::Field& field = envelopes_.field();
    const Schema schema = client_schema(crowd_.protocol_.schema);
    const Scalar wrong = random_.below(2) == 0 ? field.from(2) : field.negate(rt::scalar::one);
    rt::Vec elements(elements_.view());
    for (int attempt = 0; attempt < tries; ++attempt) {
      elements.set(random_.below(elements.size()), wrong);
      if (!rt::decode_upstream(schema, elements)) return elements;
    }
    for (std::size_t index = 0; index < elements.size(); ++index)
      elements.set(index, field.from(2));
    if (!rt::decode_upstream(schema, elements)) return elements;
    return rt::Vec(elements_.view());
  }

  /// Each differs from a good envelope in one thing that the hashes of its seeds are bound to.
  std::vector<Posting> transplant() {
    std::array sources{
        of_a_stranger(), seal(elements_, serial_ + 1, serial_ - 1),
        envelopes_.seal(other_run(), signer_, serial_, serial_ - 1, elements_, random_)};
    std::vector<Posting> postings;
    postings.reserve(sources.size());
    for (rt::Sealed& source : sources) {
      postings.push_back(to_all(as_own(std::move(source.envelope), std::move(source.stub.seeds))));
    }
    return postings;
  }

  std::vector<Posting> replay() {
    std::vector<Posting> postings{to_all(honest())};
    const auto again = [&](std::size_t position) {
      rt::Sealed old = Player(crowd_, position).honest();
      old.stub.seeds.clear();
      postings.push_back({std::move(old), everyone_, false});
    };
    again(crowd_.roll_.positions_of(scripted_.client).front());
    const std::vector<std::size_t>& rivals = crowd_.honest_positions_;
    const std::uint64_t earlier = std::ranges::lower_bound(rivals, position_) - rivals.begin();
    if (earlier > 0) again(rivals[random_.below(earlier)]);
    return postings;
  }

  std::vector<Posting> flood() {
    std::vector<Posting> postings{to_all(honest())};
    for (std::uint64_t serial = serial_ + 1; serial <= crowd_.roll_.reach_at(position_); ++serial) {
      const AgentSet servers =
          serial <= serial_ + flood_to_all ? everyone_ : AgentSet().set(serial % settings_.n);
      postings.push_back({seal(elements_, serial, serial_), servers, false});
    }
    return postings;
  }

  const Crowd& crowd_;
  const rt::Envelopes& envelopes_;
  const Settings& settings_;
  AgentSet everyone_;
  std::size_t position_;
  const rt::ScriptedSubmission& scripted_;
  std::uint64_t serial_;
  rt::Signer signer_;
  rt::Vec elements_;
  rt::Generator random_;
};

Crowd::Crowd(const Protocol& protocol, const rt::ClientScript& script, Cheats cheats,
             rt::RunKeys keys, const rt::Seed& secret, const AgentSet& corrupt)
    : protocol_(protocol),
      roll_(protocol, script, std::move(cheats)),
      keys_(std::move(keys)),
      secret_(secret),
      honest_servers_(all_agents(protocol.settings().n) & ~corrupt),
      envelopes_(protocol) {
  for (std::size_t position = 0; position < roll_.size(); ++position) {
    if (roll_.honest(roll_[position].client)) honest_positions_.push_back(position);
  }
}

rt::Signer Crowd::signer(const rt::Seed& secret, std::uint32_t client) {
  return rt::Signer(derived_seed(secret, "key", client));
}

std::vector<Posting> Crowd::postings(std::size_t position) const {
  Player player(*this, position);
  const std::optional<ClientStrategy> strategy = cheats()[roll_[position].client];
  if (strategy) return player.play(*strategy);
  std::vector<Posting> postings;
  postings.push_back(player.to_all(player.honest()));
  return postings;
}

}  // namespace medc::sim
