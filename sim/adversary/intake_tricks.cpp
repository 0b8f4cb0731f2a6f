#include "runtime/broadcast/broadcast.hpp"
#include "runtime/intake/bundles.hpp"
#include "runtime/intake/fetching.hpp"
#include "runtime/wire/codec.hpp"
#include "sim/adversary/tricks.hpp"

namespace medc::sim::tricks {
namespace {

constexpr std::size_t digest_bytes = sizeof(rt::EnvelopeDigest);

bool is_bundle_step(const rt::Header& header, rt::BroadcastStep step) {
  return header.is(rt::Layer::broadcast, step) && header.path.root() == rt::Root::intake;
}

/// Keeps the first few, which are the ones that clients may have corrected since.
void keep_digests(Kit& kit, ByteView digests) {
  constexpr std::size_t most = 64 * digest_bytes;
  const std::size_t whole = digests.size() - digests.size() % digest_bytes;
  rt::append(kit.attested, digests.first(std::min(whole, most - kit.attested.size())));
}

Bytes false_bundle(Kit& kit, ByteView honest) {
  Bytes bundle;
  rt::append(bundle, kit.dice.seed());
  // The oldest waits for the next bundle, and the others go newest first.
  const std::vector<rt::EnvelopeDigest> digests = rt::digests_in(honest);
  for (std::size_t index = digests.size(); index-- > 1;) rt::append(bundle, digests[index]);
  rt::append(bundle, kit.held_back);
  kit.held_back.assign(digests.front().begin(), digests.front().end());
  rt::append(bundle, kit.attested);
  keep_digests(kit, honest);
  constexpr std::size_t most = rt::limits::bundle_digests * digest_bytes;
  bundle.resize(std::min(bundle.size(), most));
  // These get a cheater caught, so in most runs it keeps to what cannot be proved.
  if (kit.variant(5) == 0 && kit.dice.one_in(2)) bundle.resize(kit.dice.below(digest_bytes));
  while (kit.variant(5) == 1 && bundle.size() < most) rt::append(bundle, kit.dice.seed());
  return bundle;
}

}  // namespace

void withhold_envelopes(Kit& kit, Draft& draft) {
  if (draft.is(rt::Layer::intake, rt::IntakeStep::copy) ||
      draft.is(rt::Layer::intake, rt::IntakeStep::seeds)) {
    return;
  }
  const bool hidden = kit.variant(3) == 0 || (kit.variant(3) == 1 && kit.is_victim(draft.to));
  if (!hidden || !is_bundle_step(draft.packet.header, rt::BroadcastStep::send)) kit.send(draft);
}

void wrong_seeds(Kit& kit, Draft& draft) {
  Bytes& control = draft.packet.control;
  if (draft.is(rt::Layer::intake, rt::IntakeStep::seeds)) {
    for (std::size_t seed = digest_bytes; seed < control.size(); seed += rt::seed_bytes) {
      control[seed] ^= 1;
    }
  } else if (draft.is(rt::Layer::intake, rt::IntakeStep::copy)) {
    const bool swapped = !kit.memory.empty() && kit.dice.one_in(2);
    const Bytes earlier = swapped ? *kit.dice.pick(kit.memory) : Bytes();
    kit.remember(control);
    if (earlier.size() == control.size()) {
      control = earlier;
    } else {
      control[kit.dice.below(control.size())] ^= 1;
    }
  }
  kit.send(draft);
}

void attest_falsely(Kit& kit, Draft& draft) {
  const rt::Header& header = draft.packet.header;
  if (is_bundle_step(header, rt::BroadcastStep::send)) {
    if (kit.bundle.first != header.path) {
      kit.bundle = {header.path, false_bundle(kit, draft.packet.control)};
    }
    draft.packet.control = kit.bundle.second;
  }
  kit.send(draft);
  if (is_bundle_step(header, rt::BroadcastStep::ready) && header.path.components()[1] == draft.to) {
    draft.packet.header = {rt::Layer::intake, static_cast<std::uint8_t>(rt::IntakeStep::want_seeds),
                           rt::Path(rt::Root::intake)};
    kit.send(draft);
  }
}

void note_bundle(Kit& kit, ByteView message) {
  const std::optional<rt::Header> header = rt::decode_header(message);
  if (!header || !is_bundle_step(*header, rt::BroadcastStep::send)) return;
  if (const auto packet = rt::decode_packet(*kit.field, message))
    keep_digests(kit, packet->control);
}

void forge_answers(Kit& kit, rt::Answers& answers) {
  const Schema& schema = kit.protocol.schema;
  const std::size_t each = (kit.protocol.settings().prime.bit_width() + 7) / 8;
  // What it says must still be read as a message, so it spares the element that names the kind.
  const auto change = [&](Bytes& packed, std::size_t kinds) {
    const std::size_t first = kinds > 1 ? each : 0;
    if (first < packed.size()) add_one(*kit.field, std::span(packed).subspan(first, each));
  };
  for (rt::Decision& decision : answers.decisions) {
    const bool counted = decision.verdict == rt::Status::counted;
    decision.verdict = counted ? rt::Status::ignored : rt::Status::counted;
  }
  for (rt::Reply& reply : answers.replies) change(reply.padded, schema.replies.size());
  for (Bytes& publication : answers.published) change(publication, schema.published.size());
  if (kit.variant(2) == 0 && !schema.published.empty() && !answers.decisions.empty() &&
      !std::exchange(kit.invented, true)) {
    answers.published.emplace_back(each * kit.protocol.circuit.header.publication_width);
  }
}

}  // namespace medc::sim::tricks
