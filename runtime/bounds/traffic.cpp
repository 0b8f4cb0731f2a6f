#include "runtime/bounds/traffic.hpp"

#include "runtime/bounds/usage.hpp"
#include "runtime/intake/fetching.hpp"
#include "runtime/sharing/pieces.hpp"

namespace medc::rt {
namespace {

/// What one sharing sends.
struct SharingTraffic {
  explicit SharingTraffic(const Variables& of) {
    shares_with_signatures(of.settings) ? with_signatures(of) : with_stars(of);
    constexpr std::size_t length = 1000;
    const Traffic actual = of.scheme->traffic(of.settings, length);
    messages = restating(actual.messages, messages).named("S");
    restating(actual.elements, fixed_elements + length * elements_per_value);
  }

  void with_stars(const Variables& of) {
    const Formula& n = of.n;
    messages = n - 1 + (n - 1) * (n - 2) * (n + 1) / 2 + 3 * of.pairs;
    elements_per_value = (n - 1) * (n + of.t - 1);
  }

  /// The sizes are those of a `SharingShape` of `unit` secrets.
  void with_signatures(const Variables& of) {
    constexpr double unit = 256;
    const Formula &n = of.n, &t = of.t, &repeats = of.signature_repeats;
    messages = 2 * (n - 1) + (3 * of.live + 7) * of.pairs + of.quorum * of.live;
    const Formula columns = ceil(sqrt(2 * unit * (t + 1))).named("columns");
    const Formula rows = (ceil(unit / columns) + repeats).named("rows");
    const Formula keys = (t + 1) * repeats;
    const Formula tag = ((t + 1) * (t + 2) / 2 * rows).named("tag");
    const Formula signature = (keys * (t * (t + 1) * rows + columns + tag)).named("signature");
    const Formula sample = (repeats * (keys + columns + (t + 1) * rows)).named("sample");
    const Formula proof = (rows * ((t + 1) * columns + n * t * keys)).named("proof");
    fixed_elements =
        ((n - 1) * (tag * columns + n * (signature + n * sample)) + of.quorum * of.live * proof)
            .named("U");
    elements_per_value = fixed_elements / unit;
  }

  Formula messages, fixed_elements, elements_per_value;
};

Formula broadcast_messages(const Variables& of) { return (of.n - 1 + 2 * of.pairs).named("B"); }

Formula coin_messages(const Variables& of, const SharingTraffic& sharing) {
  return (of.n * (sharing.messages + 2 * broadcast_messages(of) + of.pairs) + 6 * of.pairs)
      .named("C");
}

/// For envelopes and seeds. Each is answered by one message.
Formula requests(const Variables& of) {
  return (requests_per_attestation * of.attestations * of.pairs).named("requests");
}

/// The digests in bundles and requests, what answers those, and the counts in proposals.
Formula intake_bytes(const Variables& of, const Formula& digits) {
  if (of.settings.clients == 0) return 0;
  constexpr double digest = sizeof(EnvelopeDigest);
  return of.n * (digest * of.attestations + of.n * digits * of.turns) * broadcast_messages(of) +
         requests(of) * (digest + of.envelope);
}

Formula count_messages(const Variables& of, const Usage& usage, const SharingTraffic& sharing) {
  // A round is at most six steps and a pooled coin. One round of five and the decision follow the
  // round that settles the bit, which in a disputed agreement is the second on average.
  constexpr double disputed_steps = 2 * 7 + 6;
  const double decided_steps = 12 + coins_after_deciding(of.settings);
  const Formula core_set =
      ((decided_steps * of.quorum + disputed_steps * of.live) * of.pairs).named("A");
  return usage.sharings * sharing.messages + usage.broadcasts * broadcast_messages(of) +
         usage.core_sets * core_set + usage.dealt_coins * coin_messages(of, sharing) +
         usage.hops * of.pairs + usage.payload_messages + 2 * requests(of);
}

Formula count_elements(const Variables& of, const Usage& usage, const SharingTraffic& sharing) {
  const Formula tossing = coins_after_deciding(of.settings) > 0 ? of.n : of.live;
  const Formula coin_shares =
      limits::pooled_coins * tossing * usage.core_sets + of.n * usage.dealt_coins;
  const Formula delivered = of.sends * of.downstream * (1 + 2 * of.tags);
  return usage.shared_values * sharing.elements_per_value +
         usage.all_sharings * sharing.fixed_elements +
         (usage.opened_values + coin_shares + delivered) * of.pairs + usage.payload_elements;
}

/// The bytes that are not field elements.
Formula count_other_bytes(const Variables& of, const Usage& usage, const SharingTraffic& sharing,
                          const Formula& messages) {
  // A header holds one count, as seven bits to a byte. Besides that, a ballot's has 11 bytes, and a
  // sharing's 8 and a set of agents. The keys' paths are one longer, and a dealt coin's up to four.
  // That of a long message's piece is up to two longer.
  const Formula digits = ceil(log2(usage.largest_count) / 7).named("digits");
  const Formula set = ceil(of.n / 8);
  const Formula fixed = shares_with_signatures(of.settings) ? 30 + set : max(11, 8 + set);
  const Formula header = fixed + digits +
                         (of.settings.security == Security::computational ? 1 : 0) +
                         (of.upstream.value > piece_length || of.switches.value > 0 ? 2 : 0);
  // A message that more than `live` honest agents propose is read in that turn. A malicious agent's
  // proposal may name a whole window of every sender.
  const Formula window = of.n * min(of.messages_per_agent, limits::most_input_window);
  // With clients an honest agent's may too, since a message waits for envelopes.
  const Formula labels =
      (of.settings.clients > 0 ? of.n * of.turns * window
                               : of.n * of.inputs + 2 * of.live * of.turns * window)
          .named("proposed");
  return header * messages + 4 * usage.dealt_coins * coin_messages(of, sharing) +
         (digits + 1) * labels * broadcast_messages(of) + intake_bytes(of, digits);
}

}  // namespace

TrafficBounds::TrafficBounds(const Variables& of) {
  const Usage usage(of);
  const SharingTraffic sharing(of);
  messages = ceil(count_messages(of, usage, sharing));
  elements = ceil(count_elements(of, usage, sharing));
  bytes = ceil(of.words * sizeof(std::uint64_t) * elements.named("elements") +
               count_other_bytes(of, usage, sharing, messages.named("messages")));
  // The paper's variables come first.
  for (const Formula& formula :
       {of.n, of.t, of.live, of.messages_per_agent, of.work, of.rounds, bytes}) {
    glossary.add(formula);
  }
}

}  // namespace medc::rt
