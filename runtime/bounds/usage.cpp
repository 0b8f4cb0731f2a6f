#include "runtime/bounds/usage.hpp"

#include <cmath>

#include "runtime/agreement/core_set.hpp"
#include "runtime/envelope/envelope.hpp"
#include "runtime/field/scalar.hpp"
#include "runtime/node/tags.hpp"
#include "runtime/preprocessing/pseudorandom.hpp"
#include "runtime/preprocessing/random_pool.hpp"
#include "runtime/preprocessing/triples/triple_pool.hpp"
#include "runtime/sharing/pieces.hpp"

namespace medc::rt {
namespace {

Formula subsets(const Formula& n, const Formula& k) {
  return Formula::call("comb", {n, k}, subset_count(n.value, k.value));
}

double element_size(const Variables& of) { return of.words * sizeof(std::uint64_t); }

/// The most secrets that each agent deals at once.
Formula chunk_length(const Variables& of) {
  const Formula rows = floor(limits::pool_chunk_bytes / element_size(of) / (of.n * (of.t + 1)));
  const Formula slices =
      floor(2 * limits::pool_chunk_bytes / element_size(of) / (of.n * (of.t + 1) * (of.t + 2)));
  return restating(
      of.scheme->chunk_length(of.settings, of.words),
      shares_with_signatures(of.settings) ? max(slices, limits::least_statistical_chunk) : rows);
}

/// The expected tosses of a dealt coin until all honest agents hold one bit. Over a small field a
/// ticket is 0 more often than once in n, which makes the other side rarer.
Formula dealt_tosses(const Settings& settings) {
  const double n = settings.n;
  const double prime = std::round(std::exp2(scalar::log2(settings.prime.to_words())));
  const double tosses = std::pow(1 - std::ceil(prime / n) / prime, -n);
  return settings.live == 0 || tosses <= 4 ? 4 : Formula::variable("tosses", tosses);
}

/// The sizes of the dealings of triples.
struct TripleSizes {
  explicit TripleSizes(const Variables& of) {
    const Settings& settings = of.settings;
    const Scalar prime = settings.prime.to_words();
    const auto repeats = static_cast<std::size_t>(of.triple_repeats.value);
    const ProductProof one_group(prime, 1, repeats);
    group = one_group.triples();
    dealing = restating(one_group.dealing_size(), 3 * group + (group + 3) * of.triple_repeats)
                  .named("dealing");
    answer = restating(one_group.answer_size(), 3 * of.triple_repeats);

    Formula elements = chunk_length(of);
    if (settings.security == Security::computational) {
      const Formula halves = subsets(of.n - 1, of.t) + 3 * of.n;
      elements = max(floor(2 * limits::reshared_chunk_bytes / element_size(of) / halves),
                     4 * limits::least_statistical_chunk);
    } else {
      // A tiny field lacks the points for more than one.
      const double extracted = extraction_yield(settings, prime, settings.quorum());
      yield = floor((of.quorum + 1) / 2) - of.t;
      yield = restating(extracted, yield.value > extracted ? 1 : yield).named("extracted");
    }
    const std::size_t largest = largest_dealing(settings, of.words, *of.scheme);
    limit = restating(ProductProof::most_triples(prime, largest, repeats),
                      group * max(floor(elements / dealing), 1))
                .named("limit");
  }

  Formula group;    ///< The triples that one proof covers.
  Formula dealing;  ///< The elements that a group takes with its proof, and in its answer.
  Formula answer;
  Formula limit;      ///< The most triples that one agent deals for a chunk.
  Formula yield = 1;  ///< What the pool makes of one triple from each dealer.
};

class UsageCounter {
 public:
  UsageCounter(const Variables& of, Usage& usage)
      : of_(of), usage_(usage), with_triples_(multiplies_with_triples(of.settings)) {}

  void count() {
    usage_.sharings = of_.upstream.value > piece_length
                          ? of_.inputs * ceil(of_.upstream / piece_length)
                          : of_.inputs;
    usage_.shared_values = of_.inputs * of_.upstream;
    usage_.broadcasts = of_.n * (of_.turns + of_.attestations);
    usage_.core_sets = of_.turns;
    add_openings();
    of_.settings.security == Security::computational ? add_keys() : add_random_values();
    const Work& total = of_.cost.total;
    if (with_triples_ &&
        total.multiplications + total.revealed_products + of_.tag_values.value > 0) {
      add_triples();
    }
    if (total.switches > 0) add_networks();
    if (total.shuffled > 0 && of_.settings.security == Security::computational && !with_triples_)
      add_keyed_shuffles();
    // Delivery, each agent's status after every message that it reads or sends, and halting.
    usage_.hops += 2 * of_.sends;
    usage_.hops = (usage_.hops + of_.messages_per_agent + 4).named("hops");

    usage_.sharings = usage_.sharings.named("sharings");
    usage_.opened_values = usage_.opened_values.named("opened");
    usage_.core_sets = usage_.core_sets.named("core_sets");
    add_coins();
    usage_.shared_values = usage_.shared_values.named("shared");
    usage_.largest_count = usage_.core_sets + usage_.hops + of_.orders + of_.attestations;
  }

 private:
  /// A multiplication with a triple opens two values, and a random bit then a third.
  void add_openings() {
    const Formula values = with_triples_ ? 2 * of_.work + of_.besides : of_.work;
    // A turn may also open how many messages each agent is sent, and whether it was the last.
    usage_.opened_values = (values + of_.turns * (of_.n + 1)).named("values");
    // Masked values are opened beside a round's products, and long openings go in slices.
    const Formula openings = (of_.rounds * (of_.cost.total.masked_openings > 0 ? 2 : 1) +
                              usage_.opened_values / limits::opening_slice)
                                 .named("openings");
    usage_.hops = openings + min(openings, usage_.opened_values / limits::second_hop_saving);
  }

  Formula coins_of_a_core_set() const {
    return restating(coins_per_core_set(of_.settings), limits::pooled_coins * of_.n);
  }

  Formula coins_of_all_turns() const { return coins_of_a_core_set() * (of_.turns + 1); }

  /// How many times larger the whole run is than what is prepared before its first turn.
  Formula spread() const {
    const Formula size = of_.work + of_.besides + coins_of_all_turns();
    const Formula times = max(of_.turns / turns_prepared, size / limits::initial_preprocessing);
    return (times * of_.resampling.value_or(1)).named("spread");
  }

  /// What a pool's largest chunk yields.
  Formula largest_yield() const {
    const PoolSizes sizes(of_.settings, *of_.scheme, of_.words);
    const Formula columns = max(chunk_length(of_), 2 * set_aside_each * of_.n);
    return restating(sizes.yield(sizes.most_columns),
                     (of_.quorum - of_.t) * columns - set_aside_each * of_.n)
        .named("most");
  }

  /// A pool that is asked for `total` random sharings, and for `first` of them at the outset.
  void add_pool(const Formula& chunks, const Formula& total, const Formula& first) {
    usage_.sharings += of_.n * chunks;
    // A chunk is begun only for a demand that those before it do not cover, so only the last can
    // be left over. It exceeds that demand only if it is no larger than the first.
    const Formula made = total + min(chunks - 1, 1) * first + set_aside_each * of_.n * chunks;
    usage_.shared_values += of_.n * (made / (of_.quorum - of_.t) + chunks);
    usage_.core_sets += chunks;
    unpooled_ += min(ceil(first / largest_yield()), limits::pool_chunks_in_flight);
  }

  /// Without triples, opening a product takes up to t + 1 random sharings.
  void add_random_values() {
    const Formula each = with_triples_ ? 1 : of_.t + 1;
    const Formula total =
        (each * (with_triples_ ? of_.besides : of_.work) + coins_of_all_turns()).named("randoms");
    const Formula full = total / largest_yield();
    // No chunk is smaller than the first, which left out the tags.
    const Formula by_size = max(spread() + of_.tag_values / coins_of_a_core_set(), full);
    // A chunk that is not full ends a demand. There is one at the outset and one after the last
    // turn. A turn has one for its coins, one for its handlers, and perhaps one each for validation
    // and delivery.
    const Work& work = of_.cost.total;
    const double demands = 2 + (work.revealed_products > work.sampled ? 1 : 0) +
                           (work.secret_outbox || with_triples_ ? 1 : 0);
    const Formula by_demand = full + demands * of_.turns + 2;
    // With resampling the total is only an expectation, and any round may make a demand.
    Formula chunks =
        of_.resampling ? min(by_size + 1, by_demand + of_.rounds) : ceil(min(by_size, by_demand));
    // Where a turn is worked off in parts, any round may too, and the first chunk may be small.
    if (of_.cost.interrupted) chunks = by_demand + of_.rounds + of_.orders;
    add_pool(chunks.named("chunks"), total,
             min(total, limits::initial_preprocessing * each).named("first"));
  }

  void add_keys() {
    const Formula values =
        (elements_per_key(of_.settings.prime.to_words()) * subsets(of_.n, of_.t)).named("keys");
    add_pool(ceil(values / largest_yield()).named("chunks"), values, values);
    usage_.hops += 1;
    usage_.opened_values += values;
  }

  void add_triples() {
    const Formula& n = of_.n;
    const TripleSizes sizes(of_);
    const double least = limits::least_triples_dealt;
    const Formula needed = max(of_.work / sizes.yield, least).named("triples");
    // Chunks double from the first until they reach the limit. The first left out the tags.
    Formula growth = min(needed, sizes.limit) / least;
    if (!of_.cost.interrupted) {
      growth = min(growth, max(spread(), 1) + of_.tag_values / (least / 2 * sizes.yield));
    }
    const Formula chunks =
        (ceil(log2(max(growth, 1))) + ceil(needed / sizes.limit)).named("triple_chunks");
    // A dealer who is caught is still in the chunks that were under way.
    const Formula retries =
        (of_.live * min(chunks, limits::triple_chunks_in_flight)).named("retries");
    const Formula attempts = (chunks + retries).named("attempts");
    usage_.triple_checks = of_.t * attempts;
    usage_.core_sets += attempts;
    unpooled_ += retries;

    // The last chunk may be all but unused, and every chunk is rounded up to whole groups.
    const Formula largest = (min(needed, sizes.limit) / sizes.group + 1).named("largest");
    const Formula groups = (needed / sizes.group + largest + chunks).named("groups");
    usage_.hops += 4 * attempts;
    usage_.opened_values += attempts * of_.triple_repeats;
    usage_.opened_values += n * sizes.answer * (groups + retries * largest);
    if (of_.settings.security == Security::computational) {
      // Each payload goes to everyone, and every other agent may have to send everyone a copy.
      usage_.broadcasts += n * chunks;
      usage_.payload_messages = chunks * (2 * n + 1) * of_.pairs;
      usage_.payload_elements = groups * (sizes.dealing - 2 * sizes.group) * (n - 1) * of_.pairs;
      return;
    }
    usage_.sharings += n * chunks;
    usage_.shared_values += n * groups * sizes.dealing;
    usage_.hops += 2 * chunks;
    usage_.opened_values += sizes.group * (n - 1) * groups;

    // The coins and challenges of several chunks come together, from a pool of their own.
    const Formula each =
        restating(randomness_per_triple_chunk(of_.settings, of_.triple_repeats.value),
                  coins_of_a_core_set() + (of_.live + 1) * of_.triple_repeats);
    const Formula refill = (limits::triple_chunks_per_refill * each).named("refill");
    const Formula total =
        (ceil(chunks / limits::triple_chunks_per_refill) * refill).named("challenges");
    add_pool(ceil(total / min(refill, largest_yield())).named("refills"), total, refill);
  }

  /// The checks of the switches, and their use, are among the multiplications.
  void add_networks() {
    const Formula dealers = of_.t + of_.live + 1;
    usage_.sharings += dealers * (of_.orders + of_.switches / chunk_length(of_));
    usage_.shared_values += dealers * of_.switches;
    usage_.core_sets += of_.orders;
  }

  /// Each step is among the rounds, which pays for one slice of it.
  void add_keyed_shuffles() {
    const Formula handed =
        (subsets(of_.n, of_.t) * of_.t * (2 * of_.t + of_.live + 1) * of_.shuffled).named("handed");
    usage_.payload_messages += handed / limits::shuffle_slice;
    usage_.payload_elements += handed;
  }

  /// An agreement deals coins if its core set has none from the pool, or if those all fail.
  void add_coins() {
    const Formula unpooled = unpooled_.named("unpooled");
    const Formula tosses = dealt_tosses(of_.settings);
    const Formula unsettled =
        unpooled + (usage_.core_sets - unpooled) / std::exp2(limits::pooled_coins);
    usage_.dealt_coins =
        (tosses * of_.live * unsettled + coins_after_deciding(of_.settings) * of_.quorum * unpooled)
            .named("coins");
    usage_.all_sharings = usage_.sharings + of_.n * usage_.dealt_coins;
    usage_.shared_values += of_.n * of_.n * usage_.dealt_coins;
  }

  /// What a pool keeps of each chunk for the coins of later ones, for each agent.
  static constexpr double set_aside_each = limits::pool_chunks_in_flight * limits::pooled_coins;

  const Variables& of_;
  Usage& usage_;
  bool with_triples_;
  Formula unpooled_;  // The core sets whose coins are all dealt.
};

}  // namespace

Variables::Variables(const Protocol& protocol, const Repetitions& repetitions, const Cost& gates)
    : settings(protocol.settings()),
      cost(run_cost(protocol)),
      scheme(sharing_scheme(settings, repetitions)),
      words(Field::create(settings.prime.to_words())->words()) {
  const auto variable = Formula::variable;
  n = variable("n", settings.n);
  t = variable("t", settings.t);
  live = settings.live == settings.t ? t : variable("live", settings.live);
  messages_per_agent = variable("N", settings.messages_per_agent);
  pairs = (n * (n - 1)).named("P");
  quorum = (n - live).named("q");
  signature_repeats = variable("signature_repeats", repetitions.of_signatures);
  triple_repeats = variable("triple_repeats", repetitions.of_triples);

  const Formula senders =
      protocol.senders >= settings.n ? n : min(n, variable("senders", protocol.senders) + t);
  inputs = senders * messages_per_agent;
  // A turn after the first reads a message. Only malicious agents' messages can be invalid.
  turns = cost.one_message ? min(inputs, t * messages_per_agent + 1) + 1 : inputs + 1;
  if (settings.clients > 0) {
    const Formula keys = 2 * variable("clients", settings.clients) + limits::spare_client_keys;
    const Formula each =
        variable("submissions", settings.submissions_per_client) + limits::spare_envelopes;
    attestations = (keys * each).named("attested");
    envelope = variable("envelope", EnvelopeLayout(protocol.circuit.header).size);
    const Formula complete =
        restating(most_complete_envelopes(settings), floor(n * attestations / quorum));
    turns = 2 * (inputs + complete.named("complete")) + 1;
  }
  if (cost.one_turn || !protocol.responsive()) turns = cost.turns;
  turns = turns.named("turns");

  sends = variable("sends", cost.total.sends);
  upstream = variable("upstream", upstream_width(protocol.schema));
  downstream = variable("downstream", downstream_width(protocol.schema));
  if (!settings.opens_products()) tags = variable("tags", tags_per_value(protocol));
  tag_values = (tags * n * sends * downstream).named("tagged");
  rounds = variable("run_depth", cost.rounds + (tags.value > 0 ? 2 * cost.turns : 0));

  const Work& total = cost.total;
  if (total.orders > 0) {
    orders = variable("orders", total.orders);
    shuffled = variable("shuffled", total.shuffled);
    switches = variable("switches", total.switches);
  }
  const double checks = total.revealed_products - total.sampled;
  const double resampled = std::round(total.resampled);
  if (resampled > 0) {
    resampling = variable("resampling", std::ceil(100 + 100 * resampled / total.sampled) / 100);
  }
  const double drawn =
      resampled + total.random_values - (cost.turns + 1) * coins_per_core_set(settings);
  const double others = drawn + tag_values.value + total.masked_openings;
  const double all = others + checks + total.multiplications + 2 * tag_values.value;
  // The report counts a check as a multiplication, unless it takes a triple and is then opened.
  besides = variable("r", std::max(all - static_cast<double>(gates.mul),
                                   others + (settings.opens_products() ? 0 : checks)));
  work = (variable("c", gates.c()) - variable("linear", gates.linear) + besides).named("work");
}

Usage::Usage(const Variables& of) { UsageCounter(of, *this).count(); }

double triples_in_a_chunk(const Variables& of) {
  const TripleSizes sizes(of);
  return sizes.limit.value * sizes.yield.value;
}

}  // namespace medc::rt
