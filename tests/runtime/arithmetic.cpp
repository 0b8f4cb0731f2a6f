#include "runtime/suite/arithmetic.hpp"

#include <doctest/doctest.h>

#include "runtime/bounds/repetitions.hpp"
#include "runtime/evaluator/evaluator.hpp"
#include "runtime/evaluator/local_gates.hpp"
#include "runtime/evaluator/outbox.hpp"
#include "runtime/evaluator/sampling.hpp"
#include "tests/runtime/fixtures.hpp"

namespace medc::rt {
namespace {

/// Five agents with a suite each, of whom one misbehaves.
struct Calculators : Cluster {
  Calculators(Security security, const Scalar& prime, std::uint64_t seed)
      : Cluster({5, 1, 1}, prime, seed) {
    protocol.settings() = {{5, 1, 1}, "", 0,       true, BigInt::from_unsigned_words(prime),
                           0,         0,  security};
    corrupt.set(seed % 5);
    misbehave(*this);
    for (AgentId agent = 0; agent < 5; ++agent) {
      suites.emplace_back((*this)[agent], protocol, repetitions_for(protocol));
      agents.emplace_back((*this)[agent], suites.back(), protocol.settings());
    }
  }

  Vec secrets_computed_by(const std::function<Task<Vec>(AgentId)>& compute) {
    std::vector<Task<Vec>> tasks;
    for (AgentId agent = 0; agent < 5; ++agent) tasks.push_back(compute(agent));
    run();
    std::optional<Vec> secrets = secrets_from(*this, tasks);
    REQUIRE(secrets);
    return std::move(*secrets);
  }

  Protocol protocol;
  std::deque<Suite> suites;
  std::deque<Evaluator> agents;
};

Task<Vec> sample_one_request(Arithmetic& arithmetic, UniformRequest request) {
  std::vector<UniformRequest> requests(1, request);
  std::vector<Vec> samples = co_await sample_uniform(arithmetic, requests);
  co_return std::move(samples[0]);
}

/// Send k has the guard `guards[k]` and the value 10 + k.
Task<Vec> compact_shared_sends(Evaluator& evaluator, View guards, std::size_t count) {
  Graph& graph = evaluator.graph();
  std::vector<Guarded> sends;
  for (std::size_t slot = 0; slot < guards.size; ++slot) {
    sends.push_back({graph.input({Vec(guards.slice(slot, 1)), 1}), graph.number(10 + slot)});
  }
  const std::vector<Ref> messages{compact_sends(graph, sends, count)};
  co_await evaluator.evaluate(messages);
  co_return concatenate(graph.field(), messages);
}

/// Evaluates shares that are values in the clear, and gives the rounds that it would have taken.
std::size_t work_out(const Field& field, Vertex& vertex,
                     std::map<std::uint64_t, std::size_t>& depths, std::size_t& multiplications) {
  std::size_t& depth = depths[vertex.serial];
  if (vertex.done()) return depth;
  for (const Ref& operand : vertex.operands) {
    depth = std::max(depth, work_out(field, *operand, depths, multiplications));
  }
  if (vertex.op == Op::mul) {
    multiplications += vertex.shape.lanes;
    ++depth;
    vertex.op = Op::product;
  }
  compute(field, vertex);
  return depth;
}

}  // namespace

TEST_CASE("a layer wider than a slice and than a chunk of the pool is multiplied") {
  for (const Security security : {Security::perfect, Security::computational}) {
    Calculators five(security, p61, 3);
    const std::size_t length = limits::opening_slice + 5000;
    const Vec a = five.random().elements(five.field(), length);
    Vec expected = five.random().elements(five.field(), length);
    std::vector<Vec> left = share_out(five, a, 1);
    std::vector<Vec> right = share_out(five, expected, 1);
    five.field().mul(expected, expected, a);
    const Vec product = five.secrets_computed_by([&](AgentId agent) {
      return five.agents[agent].arithmetic().multiply(std::move(left[agent]),
                                                      std::move(right[agent]));
    });
    CHECK((product.view() == expected.view()));
  }
}

TEST_CASE("values below a bound are bits, and uniform, even where the field often forces a retry") {
  constexpr std::size_t count = 3000;
  for (const std::uint64_t bound : {2, 3, 5, 7}) {
    Calculators five(bound % 4 == 3 ? Security::perfect : Security::computational, Scalar{7},
                     bound);
    const Vec bits = five.secrets_computed_by([&](AgentId agent) {
      return sample_one_request(five.agents[agent].arithmetic(), {Scalar{bound}, count});
    });
    std::vector<double> seen(bound);
    for (std::size_t index = 0; index < count; ++index) {
      std::uint64_t value = 0;
      for (std::size_t row = 0; row * count < bits.size(); ++row) {
        REQUIRE(bits[row * count + index][0] <= 1);
        value |= bits[row * count + index][0] << row;
      }
      REQUIRE(value < bound);
      ++seen[value];
    }
    const double expected = static_cast<double>(count) / static_cast<double>(bound);
    double chi_squared = 0;
    for (const double times : seen)
      chi_squared += (times - expected) * (times - expected) / expected;
    CHECK(chi_squared < 27.9);  // Exceeded once in 10,000 with six degrees of freedom.
  }
}

TEST_CASE("compaction keeps the sends that fired, in order, for every pattern of five") {
  Calculators five(Security::computational, p61, 1);
  for (unsigned fired = 1; fired < 32; ++fired) {
    Vec guards = five.field().zeros(5);
    std::vector<std::uint64_t> expected;
    for (std::size_t slot = 0; slot < 5; ++slot) {
      if (((fired >> slot) & 1) == 0) continue;
      guards.set(slot, Scalar{1});
      expected.push_back(10 + slot);
    }
    const std::vector<Vec> shares = share_out(five, guards, 1);
    const Vec messages = five.secrets_computed_by([&](AgentId agent) {
      return compact_shared_sends(five.agents[agent], shares[agent], expected.size());
    });
    CHECK((messages.view() == View{expected.data(), expected.size(), 1}));
  }
}

TEST_CASE("compaction of any length is right, and costs no more than is reported") {
  Cluster cluster({5, 1, 1}, p61, 1);
  const Field& field = cluster.field();
  constexpr std::uint32_t width = 2;
  for (std::size_t length = 2; length <= 140; length += 1 + length / 20) {
    for (const std::uint64_t odds : {2, 3, 10, 50}) {
      // Values in the clear that pass for shares, so that one agent can work the graph out.
      Graph graph(field, false);
      std::vector<Guarded> sends;
      std::vector<std::uint64_t> expected;
      for (std::uint64_t send = 0; send < length; ++send) {
        const std::uint64_t fires = (cluster.random().below(odds) == 0) == (odds < 10) ? 1 : 0;
        const std::array<std::uint64_t, width> value{send, 1000 + send};
        sends.push_back({graph.input({Vec(View{&fires, 1, 1}), 1}),
                         graph.input({Vec(View{value.data(), width, 1}), 1})});
        if (fires == 1) expected.insert(expected.end(), value.begin(), value.end());
      }
      if (expected.empty()) continue;
      const Ref messages = compact_sends(graph, sends, expected.size() / width);

      std::size_t multiplications = 0;
      std::map<std::uint64_t, std::size_t> depths;
      const std::size_t depth = work_out(field, *messages, depths, multiplications);
      CAPTURE(length);
      CHECK((messages->value.view() == View{expected.data(), expected.size(), 1}));
      const CompactionCost most = compaction_cost(static_cast<double>(length), width);
      CHECK(multiplications <= length * most.multiplications_per_send);
      CHECK(depth <= most.rounds);
    }
  }
}

}  // namespace medc::rt
