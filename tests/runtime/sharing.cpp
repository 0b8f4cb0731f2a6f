#include <doctest/doctest.h>

#include "runtime/sharing/pieces.hpp"
#include "runtime/sharing/stars/perfect_sharing.hpp"
#include "runtime/sharing/stars/star.hpp"
#include "runtime/wire/codec.hpp"
#include "tests/runtime/fixtures.hpp"

namespace medc::rt {
namespace {

/// Agents release and destroy a sharing as soon as they complete it, as the runtime may.
Task<Vec> share_and_leave(Context& context, AgentId dealer, View secrets) {
  const auto sharing = PerfectScheme().create(context, Path(Root::input), dealer, secrets.size);
  if (context.self() == dealer) sharing->deal(secrets);
  co_await context.until([&] { return sharing->complete(); });
  sharing->release();
  co_return Vec(sharing->shares());
}

std::vector<Task<Vec>> run_sharing(Cluster& cluster, AgentId dealer, View secrets) {
  std::vector<Task<Vec>> tasks;
  for (AgentId agent = 0; agent < cluster[0].n(); ++agent) {
    tasks.push_back(share_and_leave(cluster[agent], dealer, secrets));
  }
  cluster.run();
  return tasks;
}

}  // namespace

TEST_CASE("a star is found whenever a quorum forms a clique") {
  Cluster cluster({2, 0, 0}, p61, 1);
  Generator& random = cluster.random();
  for (int trial = 0; trial < 2000; ++trial) {
    const std::size_t missing = 1 + random.below(4);
    const std::size_t n = 4 * missing + 1;
    AgentSet outsiders;
    while (outsiders.count() < missing) outsiders.set(random.below(n));
    std::vector<AgentSet> neighbours(n);
    for (std::size_t a = 0; a < n; ++a) {
      for (std::size_t b = 0; b <= a; ++b) {
        const bool in_clique = a == b || (!outsiders[a] && !outsiders[b]);
        neighbours[a][b] = neighbours[b][a] = in_clique || random.below(1 + trial % 8) != 0;
      }
    }
    const std::optional<AgentSet> star = find_star(neighbours, missing);
    REQUIRE(star);
    std::size_t centre = 0;
    for (const AgentId agent : members(*star, n)) centre += (*star & ~neighbours[agent]).none();
    CHECK(star->count() >= n - missing);
    CHECK(centre >= n - 2 * missing);
  }
}

TEST_CASE("an honest dealer's secrets are shared, whatever the others send") {
  for (std::uint64_t seed = 0; seed < 240; ++seed) {
    const Thresholds& thresholds = perfect_thresholds[seed % perfect_thresholds.size()];
    Cluster cluster(thresholds, p61, seed);
    cluster.corrupt = cluster.random_agents(thresholds.live);
    cluster.slow = cluster.random_agents(seed % 2);
    misbehave(cluster);
    const Vec secrets = cluster.random().elements(cluster.field(), 3);
    auto tasks = run_sharing(cluster, cluster.honest()[0], secrets);
    const std::optional<Vec> shared = secrets_from(cluster, tasks);
    REQUIRE(shared);
    CHECK((shared->view() == secrets.view()));
    CHECK((cluster.blamed & ~cluster.corrupt).none());
  }
}

TEST_CASE("agents whom the dealer cheats or ignores still get right shares") {
  for (std::uint64_t seed = 0; seed < 120; ++seed) {
    const Thresholds thresholds = seed % 2 == 0 ? Thresholds{5, 1, 1} : Thresholds{9, 2, 2};
    Cluster cluster(thresholds, p61, seed);
    cluster.corrupt.set(0);
    const AgentSet victims = cluster.random_agents(thresholds.live);
    cluster.tamper = [&](AgentId, AgentId to, Packet& packet) {
      if (!victims[to] || !is_step(packet, Layer::sharing, SharingStep::row)) return true;
      shift(cluster.field(), packet.elements, cluster.random().below(packet.elements.size()));
      return seed % 3 != 0;
    };
    const Vec secrets = cluster.random().elements(cluster.field(), 3);
    auto tasks = run_sharing(cluster, 0, secrets);
    const std::optional<Vec> shared = secrets_from(cluster, tasks);
    REQUIRE(shared);
    CHECK((shared->view() == secrets.view()));
  }
}

TEST_CASE("an agent who decoded its row before a wrong one came cannot join two stars") {
  // Agent 3's wrong row fits the victim's. Were it to check points against that row, and send
  // points of the right one, the victim would see itself in a star whose centre is 0, 1, 3, 4
  // and 5.
  constexpr AgentId victim = 2, late = 3;
  for (std::uint64_t seed = 0; seed < 8; ++seed) {
    Cluster cluster({9, 2, 2}, p61, seed);
    const Field& field = cluster.field();
    const auto add = [&](Vec& elements, std::initializer_list<std::int64_t> terms) {
      std::size_t index = 0;
      for (const std::int64_t term : terms) {
        const Scalar size = field.from(std::abs(term));
        elements.set(index, field.add(elements[index], term < 0 ? field.negate(size) : size));
        ++index;
      }
    };
    struct Waiting {
      AgentId from, to;
      Bytes bytes;
    };
    std::array<std::vector<Waiting>, 3> phases;
    // All count as corrupt here only so that `tamper` can play the scheduler too.
    cluster.corrupt.set();
    cluster.tamper = [&](AgentId from, AgentId to, Packet& packet) {
      const bool row = is_step(packet, Layer::sharing, SharingStep::row);
      const bool point = is_step(packet, Layer::sharing, SharingStep::point);
      if (to == victim && row) add(packet.elements, {90, -33, 3});  // 3(y − 5)(y − 6)
      if (to == late && row) add(packet.elements, {-18, 11, -1});   // −(y − 2)(y − 9)
      if (to == victim && from == 1 && point) add(packet.elements, {36});
      if (to == victim ? row || (from == 1 && point) : !(to == late && row)) return true;
      const bool shown = is_step(packet, Layer::sharing, SharingStep::matched) &&
                         (from != 8 || !Reader(packet.control).agents(9)[7]);
      phases[row ? 0 : (shown ? 1 : 2)].push_back(
          {from, to, encode_packet(packet.header, packet.control, packet.elements)});
      return false;
    };
    std::vector<std::unique_ptr<Sharing>> sharings;
    for (AgentId agent = 0; agent < 9; ++agent) {
      sharings.push_back(PerfectScheme().create(cluster[agent], Path(Root::input), 0, 1));
    }
    sharings[0]->deal(cluster.random().elements(field, 1));
    for (std::vector<Waiting>& phase : phases) {
      cluster.run();
      REQUIRE(sharings[late]->complete());
      for (const Waiting& each : phase) REQUIRE(cluster[each.to].receive(each.from, each.bytes));
    }
    cluster.tamper = nullptr;
    cluster.run();

    std::map<AgentId, View> shares;
    for (AgentId agent = 2; agent < 9; ++agent) {
      REQUIRE(sharings[agent]->complete());
      shares[agent] = sharings[agent]->shares();
    }
    CHECK(cluster.secrets_of(shares).has_value());
  }
}

TEST_CASE(
    "a malicious dealer's sharing completes consistently for all honest agents, or for none") {
  std::size_t completed = 0;
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    const Thresholds thresholds = seed % 2 == 0 ? Thresholds{5, 1, 1} : Thresholds{9, 2, 2};
    Cluster cluster(thresholds, Scalar{11}, seed);
    cluster.corrupt = cluster.random_agents(thresholds.t);
    misbehave(cluster);
    const Vec secrets = cluster.random().elements(cluster.field(), 2);
    auto tasks = run_sharing(cluster, members(cluster.corrupt, thresholds.n)[0], secrets);
    const std::vector<AgentId> honest = cluster.honest();
    if (std::none_of(honest.begin(), honest.end(), [&](AgentId a) { return tasks[a].done(); }))
      continue;
    ++completed;
    CHECK(secrets_from(cluster, tasks).has_value());
    CHECK((cluster.blamed & ~cluster.corrupt).none());
  }
  CHECK(completed > 50);
  CHECK(completed < 400);
}

TEST_CASE("a long vector is shared in pieces, with a slow agent and one who spoils its packets") {
  const PerfectScheme scheme;
  Cluster cluster({5, 1, 1}, Scalar{(std::uint64_t{1} << 61) - 1}, 7);
  cluster.corrupt.set(4);
  cluster.slow.set(2);
  cluster.tamper = [&](AgentId, AgentId, Packet& packet) {
    if (!packet.elements.empty()) shift(cluster.field(), packet.elements, 0);
    return true;
  };
  std::size_t longest = 0;
  cluster.watch = [&](AgentId, AgentId, Packet& packet) {
    longest = std::max(longest, packet.elements.size());
  };
  const Vec secrets =
      cluster.random().elements(cluster.field(), (pieces_in_flight + 1) * piece_length + 3);
  std::vector<std::unique_ptr<Sharing>> sharings(5);
  for (AgentId agent = 0; agent < 5; ++agent) {
    sharings[agent] = share_in_pieces(cluster[agent], scheme, Path(Root::input), 0, secrets.size());
  }
  sharings[0]->deal(secrets);
  cluster.run();
  std::map<AgentId, View> shares;
  for (const AgentId agent : cluster.honest()) {
    REQUIRE(sharings[agent]->complete());
    shares[agent] = sharings[agent]->shares();
  }
  CHECK(cluster.secrets_of(shares).value().view() == secrets.view());
  CHECK(longest == 2 * piece_length);
}

}  // namespace medc::rt
