#include "runtime/shuffle/shuffle.hpp"

#include <doctest/doctest.h>

#include <deque>
#include <numeric>
#include <set>

#include "contract/circuit/reordering.hpp"
#include "runtime/agreement/core_set.hpp"
#include "runtime/bounds/repetitions.hpp"
#include "runtime/field/implementations.hpp"
#include "runtime/sharing/stars/perfect_sharing.hpp"
#include "runtime/shuffle/shuffler.hpp"
#include "runtime/suite/arithmetic.hpp"
#include "tests/runtime/fixtures.hpp"

namespace medc::rt {
namespace {

using Numbers = std::vector<std::uint64_t>;
using enum Security;

struct Setting {
  Security security;
  Thresholds thresholds;
  Scalar prime = p61;
};

/// Keys, networks with local products, and networks with each kind of triple.
const std::vector<Setting> shuffling_suites{{computational, {5, 1, 1}},
                                            {perfect, {5, 1, 1}},
                                            {statistical, {4, 1, 1}},
                                            {computational, {4, 1, 1}}};

bool deals_switches(const Packet& packet) {
  const Path& path = packet.header.path;
  return is_step(packet, Layer::sharing, SharingStep::row) && path.root() == Root::shuffle &&
         path.components()[2] == component_of(NetworkPart::dealings);
}

struct Tally : Observer {
  void multiplied(std::size_t count) override { multiplications += static_cast<double>(count); }
  void opened(Purpose purpose, const Path& path, View values) override {
    if (path.root() == Root::opening) ++openings;
    if (purpose != Purpose::order) return;
    Numbers& numbers = orders.emplace_back();
    for (std::size_t index = 0; index < values.size; ++index) numbers.push_back(values[index][0]);
  }

  double multiplications = 0;
  double openings = 0;
  std::vector<Numbers> orders;  // And the checks of switches.
};

/// Agents with a shuffler each. The first `live` are corrupt.
struct Shufflers : Tally, Cluster {
  Shufflers(const Setting& setting, std::uint64_t seed)
      : Cluster(setting.thresholds, setting.prime, seed, this) {
    protocol.settings() = {
        setting.thresholds, "", 0, true, BigInt::from_unsigned_words(setting.prime), 0, 0,
        setting.security};
    corrupt = first_agents(setting.thresholds.live);
    const Repetitions repetitions = repetitions_for(protocol);
    for (AgentId agent = 0; agent < setting.thresholds.n; ++agent) {
      suites.emplace_back((*this)[agent], protocol, repetitions);
      arithmetic.emplace_back((*this)[agent], suites.back());
      agents.emplace_back(arithmetic.back(), suites.back());
    }
  }

  /// What the honest agents hold shares of, once each has run `compute` on its shares of the input.
  Numbers result_of(const Numbers& input,
                    const std::function<Task<Vec>(Shuffler&, View)>& compute) {
    Vec secrets = field().vec(input.size());
    for (std::size_t index = 0; index < input.size(); ++index)
      secrets.set(index, field().from(input[index]));
    const std::vector<Vec> shares = share_out(*this, secrets, protocol.settings().t);
    std::vector<Task<Vec>> tasks;
    for (AgentId agent = 0; agent < agents.size(); ++agent)
      tasks.push_back(compute(agents[agent], shares[agent]));
    run();
    const std::optional<Vec> result = secrets_from(*this, tasks);
    REQUIRE(result);
    CHECK((blamed & ~corrupt).none());
    Numbers numbers;
    for (std::size_t index = 0; index < result->size(); ++index)
      numbers.push_back((*result)[index][0]);
    return numbers;
  }

  Numbers ranks_of(const Numbers& keys, std::size_t bits) {
    Numbers lanes;
    for (std::size_t bit = 0; bit < bits; ++bit) {
      for (const std::uint64_t key : keys) lanes.push_back(key >> bit & 1);
    }
    return result_of(
        lanes, [&](Shuffler& shuffler, View shares) { return shuffler.rank(shares, keys.size()); });
  }

  /// Rewrites the corrupt agents' dealings of switches, alike for every recipient. Agent 1's never
  /// arrive, so that theirs are needed.
  void deal_switches(const std::function<void(Vec&)>& change) {
    watch = [](AgentId from, AgentId, Packet& packet) {
      if (from == 1 && deals_switches(packet)) packet.header.path = packet.header.path / 99;
    };
    tamper = [change](AgentId, AgentId, Packet& packet) {
      if (deals_switches(packet)) change(packet.elements);
      // Their own shares are of other switches, and would be caught first.
      return packet.header.path.root() != Root::opening;
    };
  }

  Protocol protocol;
  std::deque<Suite> suites;
  std::deque<Arithmetic> arithmetic;
  std::deque<Shuffler> agents;
};

Numbers counting_to(std::size_t size) {
  Numbers numbers(size);
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

Numbers drawn_below(Generator& random, std::uint64_t bound, std::size_t count) {
  Numbers numbers(count);
  for (std::uint64_t& number : numbers) number = random.below(bound);
  return numbers;
}

Numbers stable_ranks(const Numbers& keys) {
  Numbers sorted = counting_to(keys.size()), ranks(keys.size());
  std::stable_sort(sorted.begin(), sorted.end(), [&](auto a, auto b) { return keys[a] < keys[b]; });
  for (std::size_t place = 0; place < keys.size(); ++place) ranks[sorted[place]] = place;
  return ranks;
}

Task<Vec> shuffled_once(Shuffler& shuffler, View table) {
  const Shuffler::Order order = co_await shuffler.random_order(table.size);
  Task<Vec> permuting = shuffler.permute(order, Vec(table));
  co_return co_await permuting;
}

/// The input is an order and then a table. The result is the table permuted, and then unpermuted.
Task<Vec> both_ways(Shuffler& shuffler, View input, std::size_t entries) {
  Task<Shuffler::Order> preparing = shuffler.prepare(Vec(input.slice(0, entries)));
  const Shuffler::Order order = co_await preparing;
  const View table = input.slice(entries, input.size - entries);
  Vec both(2 * table.size, table.words);
  for (const std::size_t way : {0, 1}) {
    Task<Vec> moving =
        way == 0 ? shuffler.permute(order, Vec(table)) : shuffler.unpermute(order, Vec(table));
    const Vec moved = co_await moving;
    both.span(way * table.size, table.size).assign(moved);
  }
  co_return both;
}

void check_both_ways(Shufflers& cluster, std::size_t entries, std::size_t lanes) {
  const Permutation order = random_permutation(cluster.random(), entries);
  const Numbers table = drawn_below(cluster.random(), 7, lanes * entries);
  Numbers input(order.begin(), order.end()), expected(2 * table.size());
  input.insert(input.end(), table.begin(), table.end());
  for (std::size_t start = 0; start < table.size(); start += entries) {
    for (std::size_t entry = 0; entry < entries; ++entry) {
      expected[start + order[entry]] = table[start + entry];
      expected[table.size() + start + entry] = table[start + order[entry]];
    }
  }
  CHECK(cluster.result_of(input, [&](Shuffler& shuffler, View shares) {
    return both_ways(shuffler, shares, entries);
  }) == expected);
}

/// Whether orders of four entries pass a chi-square test that uniform ones fail once in 10,000.
bool looks_uniform(const std::vector<Numbers>& orders) {
  std::map<Numbers, double> seen;
  for (const Numbers& order : orders) ++seen[order];
  const double each = static_cast<double>(orders.size()) / 24;
  double chi_square = 0;
  Numbers order = counting_to(4);
  do {
    chi_square += (seen[order] - each) * (seen[order] - each) / each;
  } while (std::next_permutation(order.begin(), order.end()));
  return seen.size() == 24 && chi_square < 57.1;
}

}  // namespace

TEST_CASE("a table goes both ways through a shared order, in spite of cheaters") {
  std::vector<Setting> settings = shuffling_suites;
  settings.insert(settings.end(), {{statistical, {5, 1, 1}},
                                   {computational, {8, 2, 1}},
                                   {computational, {7, 1, 1}, mersenne127},
                                   {computational, {4, 1, 0}, Scalar{13}},
                                   {perfect, {8, 2, 1}, Scalar{13}},
                                   {perfect, {2, 0, 0}, mersenne127},
                                   {computational, {3, 0, 0}},
                                   {perfect, {1, 0, 0}},
                                   {computational, {1, 0, 0}}});
  for (std::size_t seed = 0; seed < settings.size(); ++seed) {
    CAPTURE(seed);
    Shufflers cluster(settings[seed], seed);
    misbehave(cluster);
    cluster.slow = cluster.random_agents(1);
    for (const std::size_t entries : {1, 2, 13}) check_both_ways(cluster, entries, 3);
  }
}

TEST_CASE("a shuffle that is longer than a slice, a chunk or a pass goes in bounded packets") {
  Shufflers keyed({computational, {5, 1, 1}}, 1), dealt({perfect, {2, 0, 0}}, 2),
      alone({computational, {1, 0, 0}}, 3);
  std::size_t longest = 0;
  keyed.watch = [&](AgentId, AgentId, Packet& packet) {
    longest = std::max(longest, packet.elements.size());
  };
  misbehave(keyed);
  check_both_ways(keyed, 3001, 7);
  CHECK(longest == limits::shuffle_slice);

  REQUIRE(network_switches(15'500) > dealt.suites[0].scheme().chunk_length({2, 0, 0}, 1));
  check_both_ways(dealt, 15'500, 1);
  check_both_ways(alone, 1000, ReorderingPlan::elements_per_pass / 1000 + 2);
}

TEST_CASE("ranks are those of a stable sort, in spite of cheaters") {
  std::vector<Setting> settings = shuffling_suites;
  settings.insert(settings.end(),
                  {{computational, {9, 2, 2}, mersenne127},
                   {perfect, {5, 1, 1}, Scalar{7}},
                   {computational, {5, 1, 1}, Scalar{~0ULL - 18, ~0ULL, ~0ULL, ~0ULL >> 1}},
                   {computational, {5, 1, 1}, Scalar{0xffff'ffff'ffff'ffc5}},
                   {perfect, {1, 0, 0}, Scalar{2}}});
  for (std::size_t seed = 0; seed < settings.size(); ++seed) {
    CAPTURE(seed);
    Shufflers cluster(settings[seed], seed);
    misbehave(cluster);
    const Scalar& prime = settings[seed].prime;
    const std::size_t most = prime[0] < 100 ? prime[0] : 41;
    for (const std::size_t bits : {1, 2, 13}) {
      Numbers keys = drawn_below(cluster.random(), std::uint64_t{1} << bits, most);
      keys.back() = keys.front();
      CHECK(cluster.ranks_of(keys, bits) == stable_ranks(keys));
    }
    CHECK(cluster.ranks_of({5}, 3) == Numbers{0});
  }
  Shufflers silent({computational, {5, 1, 1}}, 1);
  silent.tamper = [](AgentId, AgentId, Packet&) { return false; };
  const Numbers keys = drawn_below(silent.random(), std::uint64_t{1} << 32, 1100);
  CHECK(silent.ranks_of(keys, 32) == stable_ranks(keys));
}

TEST_CASE("shuffles of four entries are uniform, though a cheater deals a fixed permutation") {
  constexpr std::size_t draws = 192;
  for (const Setting& setting : shuffling_suites) {
    Shufflers cluster(setting, 5);
    std::size_t fixed = 0;
    cluster.deal_switches([&](Vec& dealing) {
      dealing.span().fill(Scalar{});
      ++fixed;
    });
    std::vector<Numbers> orders;
    while (orders.size() < draws)
      orders.push_back(cluster.result_of(counting_to(4), shuffled_once));
    CHECK(looks_uniform(orders));
    CHECK((fixed == 0) == ReorderingPlan(cluster.protocol.settings(), 4).uses_keys());

    // So it would be if the cheater's network were the only one, a fifth of the time.
    std::fill_n(orders.begin(), draws / 5, counting_to(4));
    CHECK_FALSE(looks_uniform(orders));
  }
}

TEST_CASE("a dealer whose switches are not bits is caught, and the others' networks do the work") {
  for (const Setting& setting : std::span(shuffling_suites).subspan(1)) {
    Shufflers cluster(setting, 6);
    cluster.deal_switches([&](Vec& dealing) {
      shift(cluster.field(), dealing, 1);
      shift(cluster.field(), dealing, 1);
    });
    Numbers shuffled = cluster.result_of(counting_to(20), shuffled_once);
    CHECK(cluster.blamed == cluster.corrupt);
    CHECK(shuffled != counting_to(20));
    std::sort(shuffled.begin(), shuffled.end());
    CHECK(shuffled == counting_to(20));
  }
}

TEST_CASE("what a sort opens is uniform, for equal keys as for distinct ones") {
  for (const Numbers& keys : {Numbers(4, 0), Numbers{~0ULL, 2, 1, 0}}) {
    Shufflers cluster({computational, {5, 1, 1}}, 7);
    while (cluster.orders.size() < 240) REQUIRE(cluster.ranks_of(keys, 64) == stable_ranks(keys));
    CHECK(looks_uniform(cluster.orders));
  }
}

TEST_CASE("an agent who is left out of a step decodes neither the values nor its old shares") {
  for (const Thresholds& thresholds : {Thresholds{5, 1, 1}, Thresholds{8, 2, 1}}) {
    Shufflers cluster({computational, thresholds}, 8);
    REQUIRE(ReorderingPlan(cluster.protocol.settings(), 4).uses_keys());
    std::map<std::pair<Path, AgentId>, std::map<AgentId, Vec>> heard;
    cluster.watch = [&](AgentId from, AgentId to, Packet& packet) {
      if (packet.header.path.root() != Root::shuffle) return;
      heard[{packet.header.path, to}][from] = Vec(packet.elements.view());
    };
    // Every share is 1, so whatever fresh randomness does not hide is seen twice.
    Vec ones = cluster.field().vec(4);
    ones.span().fill(Scalar{1});
    for (int use = 0; use < 2; ++use) {
      cluster.result_of({0},
                        [&](Shuffler& shuffler, View) { return shuffled_once(shuffler, ones); });
    }
    REQUIRE_FALSE(heard.empty());
    std::set<Scalar> seen{Scalar{1}};
    std::set<Path> steps;
    for (const auto& [place, packets] : heard) {
      AgentSet senders;
      std::vector<View> shares;
      for (const auto& [from, elements] : packets) {
        senders.set(from);
        shares.push_back(elements);
      }
      CHECK(shares.size() == 2 * thresholds.t + 1 + thresholds.live);
      std::vector<std::uint64_t> points{point_of(place.second)};
      if (steps.insert(place.first).second) points.push_back(secret_point);
      for (const std::uint64_t point : points) {
        Vec decoded = cluster.field().vec(4);
        cluster[0].interpolator().interpolate(decoded, senders, shares, point);
        for (std::size_t entry = 0; entry < 4; ++entry) REQUIRE(seen.insert(decoded[entry]).second);
      }
    }
  }
}

TEST_CASE("shares of something that is no order still only reorder a table") {
  for (const Numbers& order :
       {Numbers{0, 0, 1}, Numbers{0, 1, 3}, Numbers{0, 1, (1ULL << 32) + 2}}) {
    Shufflers cluster({computational, {5, 1, 1}}, 9);
    Numbers input = order;
    input.insert(input.end(), {10, 11, 12});
    Numbers moved = cluster.result_of(
        input, [](Shuffler& shuffler, View shares) { return both_ways(shuffler, shares, 3); });
    std::sort(moved.begin(), moved.end());
    CHECK(moved == Numbers{10, 10, 11, 11, 12, 12});
  }
}

TEST_CASE("the cost of a sort is what a run counts") {
  for (const Setting& setting : shuffling_suites) {
    constexpr std::uint32_t entries = 23, bits = 14;
    Shufflers cluster(setting, 10);
    std::set<std::uint64_t> uses;
    std::set<Path> steps;
    cluster.watch = [&](AgentId, AgentId, Packet& packet) {
      const Path& path = packet.header.path;
      if (path.root() != Root::shuffle) return;
      if (packet.header.layer == Layer::agreement) uses.insert(path.components()[1]);
      if (path.components().size() == 4 && packet.header.layer == Layer::opening)
        steps.insert(path.parent());
    };
    cluster.ranks_of(drawn_below(cluster.random(), 1 << bits, entries), bits);
    double orders = 0, opened = 0, checks = 0;
    for (const Numbers& values : cluster.orders) {
      const bool is_order = values.size() == entries;
      orders += is_order ? 1 : 0;
      (is_order ? opened : checks) += static_cast<double>(values.size());
    }
    const Settings& settings = cluster.protocol.settings();
    const Reordering cost = ReorderingPlan(settings, entries).cost(Op::rank, bits);
    CHECK(cost.multiplications == cluster.multiplications + checks);
    CHECK(cost.opened == opened + (settings.opens_products() ? 0 : checks));
    CHECK(cost.orders == orders);
    CHECK(cost.shuffled == 3 * entries * orders);
    CHECK(cost.switches * settings.witnesses() == checks);
    CHECK(cost.random_values == uses.size() * coins_per_core_set(settings));
    CHECK(cost.rounds == cluster.openings + static_cast<double>(steps.size()));
  }
}

TEST_CASE("the cost of a reordering holds for every shorter table") {
  for (const Setting& setting : {shuffling_suites[0], shuffling_suites[1], shuffling_suites[2],
                                 Setting{computational, {13, 3, 3}}}) {
    const Settings settings{setting.thresholds, "", 0, true, BigInt::from_unsigned_words(p61), 0, 0,
                            setting.security};
    for (const Op op : {Op::shuffle, Op::rank, Op::permute}) {
      const Reordering most = cost_of_reordering(settings, op, 300, 32);
      for (std::uint32_t entries = 0; entries <= 300; ++entries) {
        const Reordering cost = ReorderingPlan(settings, entries).cost(op, 32);
        REQUIRE((cost.multiplications <= most.multiplications && cost.orders <= most.orders &&
                 cost.shuffled <= most.shuffled && cost.rounds <= most.rounds &&
                 cost.switches <= most.switches));
      }
    }
  }
}

TEST_CASE("networks are dealt where there would be too many keys") {
  const auto uses_keys = [](const Thresholds& thresholds) {
    const Settings settings{thresholds, "",           0, true, BigInt::from_unsigned_words(p61), 0,
                            0,          computational};
    return ReorderingPlan(settings, 1000).uses_keys();
  };
  CHECK(uses_keys({5, 1, 1}));
  CHECK(uses_keys({9, 2, 2}));
  CHECK_FALSE(uses_keys({17, 4, 4}));
  CHECK_FALSE(uses_keys({4, 1, 1}));
}

}  // namespace medc::rt
