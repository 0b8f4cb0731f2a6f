#include "contract/circuit/costs.hpp"

#include <doctest/doctest.h>

#include "contract/circuit/reordering.hpp"
#include "ir/formats/formats.hpp"
#include "tests/ir/circuits.hpp"

namespace medc::test {
namespace {

Costs costs_of(const std::string& functions) {
  return medc::costs(ir::from_text(
      circuit_text(R"(slot 0: secret[1] as "x" slot 1: public[1] as "done" )" + functions)));
}

/// A `turn` that squares x for a send and doubles it for the next turn, with the given stop.
Cost cost_with_stop(const std::string& guard) {
  return costs_of(R"(turn {
    %0: secret[1] = state 0  %1: public[1] = state 1  %2: public[1] = constant 1
    %3: secret[1] = mul %0, %0  %4: secret[1] = add %0, %0  %5: secret[1] = mul %1, %0
    send %3 to 0 if %5  store %4 in 0  stop if )" +
                  guard + "}")
      .total;
}

}  // namespace

TEST_CASE("gates are counted by lanes, as often as their function can run") {
  const Costs costs = costs_of(R"(
    validate { %0: secret[4] = message %1: secret[4] = product %0, %0 check %1 }
    start { at "a.med":3 in "on start"
      %0: secret[14] = uniform 101  %1: secret[2] = random  %2: opened[2] = open_masked %1, %0
      %3: opened[2] = mul %2, %2  %4: opened[1] = sum %3  store %4 in 0 }
    message { at "a.med":7 in "on Bid"
      %0: secret[4] = message  %1: secret[4] = mul %0, %0
      at "a.med":8 in "on Bid"
      %2: secret[4] = product %1, %0  %3: secret[1] = sum %2  %4: secret[1] = reduce %3
      store %4 in 0 })");
  CHECK(costs.total == Cost{.mul = 10 * (4 + 4 + 1),
                            .linear = 10 * (4 + 4 + 3) + 26,
                            .random = 16,
                            .random_bits = 14,
                            .opened = 2});
  CHECK(costs.depth == 2);
  CHECK(costs.run_depth == 10 + 1 + 20);
  REQUIRE(costs.handlers.size() == 3);
  CHECK(costs.handlers[0].name == "on Bid");
  CHECK(costs.handlers[0].depth == 2);
  CHECK(costs.handlers[1].name == "validate");
  CHECK(costs.lines.back().line == 8);
  CHECK(costs.lines.back().cost == Cost{.mul = 10, .linear = 70});
}

TEST_CASE("what is needed only when a public stop fires is counted once") {
  CHECK(cost_with_stop("%0") == Cost{.mul = 11, .linear = 22});
  CHECK(cost_with_stop("%1") == Cost{.mul = 1, .linear = 22});
  CHECK(cost_with_stop("%2") == Cost{.mul = 1, .linear = 2});
}

TEST_CASE("a table counts as full, a loop as often as it may run, and rounds add up over blocks") {
  const Costs costs = costs_of(R"(start { at "a.med":1
      %0: secret[1] = state 0  %1: public[1] = state 1  %2: secret[3; 20] = random %1
      %3: secret[3; 20] = mul %0, %2  %4: secret[3] = total %3
      %5: public[3] = reveal %1, %4  reveal %5 if %1
    while slot 1 at most 7 { at "a.med":2
      %0: secret[1] = state 0  %1: secret[1] = mul %0, %0  store %1 in 0
      while slot 1 at most 10 { at "a.med":1
        %0: secret[1] = state 0  %1: secret[1] = mul %0, %0  %2: public[1] = constant 1
        send %1 to 2 if %2 } } })");
  CHECK(costs.total == Cost{.mul = 60 + 7 + 70, .linear = 60, .random = 60, .opened = 3});
  CHECK(costs.depth == 2 + 7 + 70);
  CHECK(costs.outboxes[2].in_a_run == 70);
  REQUIRE(costs.lines.size() == 2);
  CHECK(costs.lines[0].depth == 2 + 70);
  CHECK(costs.lines[1].cost == Cost{.mul = 7});
}

TEST_CASE("counts saturate") {
  const Costs costs = costs_of(R"(message { while slot 1 at most 4294967296 {
    while slot 1 at most 4294967296 { %0: secret[1] = state 0  %1: secret[1] = mul %0, %0
      %2: secret[1] = add %0, %1  store %2 in 0 } } })");
  for (const std::uint64_t count : {costs.total.mul, costs.total.c(), costs.c_own(), costs.depth,
                                    costs.run_depth, costs.lines.at(0).depth}) {
    CHECK(count == countless);
  }
  CHECK(costs.total.random == 0);
}

TEST_CASE("a sort costs what the suite says, and more after a secret stop") {
  const std::string sort = R"(then { %0: public[1] = state 1  %1: secret[4; 50] = uniform %0, 16
    %2: secret[1; 50] = rank %1  draw %2 if %0 })";
  const Circuit circuit = ir::from_text(circuit_text(""));
  const Reordering ranking = cost_of_reordering(circuit.header, Op::rank, 50, 4);
  const Costs plain = costs_of("start { " + sort + "}");
  CHECK(plain.total.mul == saturated_count(ranking.multiplications));
  CHECK(plain.total.shuffled == saturated_count(ranking.shuffled));
  CHECK(plain.depth == saturated_count(ranking.rounds));
  const Costs careful = costs_of("start { %0: secret[1] = state 0  stop if %0 " + sort + "}");
  CHECK(careful.total.mul == plain.total.mul + 200);
  CHECK(careful.depth == plain.depth + 1);
}

TEST_CASE("a loop that runs only when a public stop fires is counted once") {
  const auto multiplications = [](const std::string& count, const std::string& in_loop) {
    return costs_of(R"(slot 2: public[1] temporary as "left" slot 3: public[1] temporary as "ends"
      message {
        %0: public[1] = state 1  %1: public[1] = tag  %2: public[1] = mul %0, %1
        store %0 in 3  store )" +
                    count + R"( in 2
        while slot 2 at most 7 {
          %0: secret[1] = state 0  %1: secret[1] = mul %0, %0  %2: public[1] = tag
          store %1 in 0 )" +
                    in_loop + R"( }
        then { %0: public[1] = state 3  stop if %0 } })")
        .total.mul;
  };
  CHECK(multiplications("%2", "") == 7);
  CHECK(multiplications("%1", "") == 70);
  CHECK(multiplications("%2", "store %2 in 3") == 70);
}

TEST_CASE("a temporary value that only a stopping block reads is counted once") {
  const auto multiplications = [](const std::string& between) {
    return costs_of(R"(slot 2: secret[1] temporary as "" slot 3: public[1] temporary as "waits"
      turn {
        %0: secret[1] = state 0  %1: secret[1] = mul %0, %0  %2: public[1] = state 1
        store %1 in 2  store %2 in 3 )" +
                    between + R"(
        then {
          %0: public[1] = constant 1  %1: public[1] = state 3  %2: public[1] = sub %0, %1
          %3: secret[1] = state 2  send %3 to 0 if %2  stop if %2 } })")
        .total.mul;
  };
  CHECK(multiplications("") == 1);
  CHECK(multiplications("while slot 1 at most 3 {}") == 11);
}

TEST_CASE("what is revealed to decide a stop is counted in every run") {
  CHECK(costs_of(R"(turn {
    %0: secret[1] = state 0  %1: secret[1] = mul %0, %0  %2: public[1] = constant 1
    %3: public[1] = reveal %2, %1  reveal %3 if %2  stop if %3 })")
            .total == Cost{.mul = 11, .opened = 11});
}

TEST_CASE("with triples every product of secrets is a multiplication") {
  const Circuit circuit = ir::from_text(circuit_text(R"(slot 0: secret[1] as "x"
    validate { %0: secret[4] = message %1: secret[4] = product %0, %0 check %1 }
    message { %0: secret[4] = message  %1: secret[4] = product %0, %0  %2: secret[1] = sum %1
      %3: secret[1] = reduce %2  store %3 in 0 })"));
  CHECK(medc::costs(circuit).total.mul == 10 * (4 + 1));
  CHECK(medc::costs(circuit, Products::by_triples).total.mul == 10 * (4 + 4));
}

TEST_CASE("after a stop under a secret guard, every guard and every outbox is secret") {
  const Costs costs = costs_of(R"(turn {
    %0: secret[1] = state 0  %1: public[1] = state 1  %2: secret[1] = add %0, %1
    send %0 to 0 if %1  stop if %0  send %0 to 1 if %1  send %0 to 2 if %2  send %0 to 3 if %2 })");
  CHECK(costs.total.mul == 11);
  CHECK_FALSE(costs.outboxes[0].secret);
  CHECK(costs.outboxes[1].secret);
  CHECK(costs.outboxes[2].in_a_run == 11);
  CHECK_FALSE(costs.outboxes[2].like_the_last);
  CHECK(costs.outboxes[3].like_the_last);
}

TEST_CASE("the costs of lines and of handlers add up to the total") {
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    const Costs costs = medc::costs(random_circuit(seed));
    for (const auto& shares : {costs.lines, costs.handlers}) {
      Cost total;
      for (const CostShare& share : shares) total += share.cost;
      CHECK(total == costs.total);
    }
  }
}

}  // namespace medc::test
