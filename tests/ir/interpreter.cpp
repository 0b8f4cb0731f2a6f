#include "ir/circuit/interpreter.hpp"

#include <doctest/doctest.h>

#include <set>

#include "ir/formats/formats.hpp"
#include "tests/ir/circuits.hpp"

namespace medc::test {
namespace {

/// The value of %9, given %0 = (7, 9, 0, 100), %1 = (2, 0), and coins that are always 77.
ir::Lanes value_of_gate(const std::string& gates) {
  const Circuit circuit = ir::from_text(
      circuit_text("start { %0: public[4] = constant 7, 9, 0, 100  %1: public[2] = constant 2, 0 " +
                   gates + " %10: public[1] = constant 1 draw %9 if %10 }"));
  return ir::Interpreter(circuit, [](const BigInt&) { return 77; }).turn({}).draws.at(0);
}

}  // namespace

TEST_CASE("gates give the values worked out by hand") {
  using ir::Lanes;
  CHECK(value_of_gate("%9: public[4] = add %0, %1") == Lanes{9, 9, 2, 100});
  CHECK(value_of_gate("%9: public[4] = sub %1, %0") == Lanes{96, 92, 2, 1});
  CHECK(value_of_gate("%9: public[4] = mul %0, %0") == Lanes{49, 81, 0, 1});
  CHECK(value_of_gate("%9: public[4] = less %0, %1") == Lanes{0, 0, 1, 0});
  CHECK(value_of_gate("%9: public[4] = quotient %0, %1") == Lanes{3, 0, 0, 0});
  CHECK(value_of_gate("%9: public[4] = remainder %0, %1") == Lanes{1, 9, 0, 100});
  CHECK(value_of_gate("%9: public[4] = inverse %0") == Lanes{29, 45, 0, 100});
  CHECK(value_of_gate("%9: public[2] = sum %0") == Lanes{7, 8});
  CHECK(value_of_gate("%9: public[2] = pack %0") == Lanes{7, 7});
  CHECK(value_of_gate("%9: public[8] = bits %0") == Lanes{1, 1, 0, 0, 1, 0, 0, 0});
  CHECK(value_of_gate("%2: public[2] = iota %9: public[4] = select %2, %0, %1") ==
        Lanes{2, 9, 2, 100});
  CHECK(value_of_gate("%9: secret[7] = uniform 101") == Lanes{1, 0, 1, 1, 0, 0, 1});
  CHECK(value_of_gate("%2: secret[14] = uniform 101 %9: opened[2] = open_masked %1, %2") ==
        Lanes{79, 77});
}

TEST_CASE("gates on tables give the values worked out by hand") {
  // %2 is {7, 9, 0, 100}, %4 is {0, 1} with room for 5, and %3 is 2.
  const auto value = [](const std::string& gates) {
    return value_of_gate(
        "%2: public[1; 4] = table %0[0 next 1] rows 4  %3: public[1] = gather %1[0] "
        "%4: public[1; 5] = positions %3 " +
        gates);
  };
  using ir::Lanes;
  CHECK(value("%9: public[1; 5] = add %2, %4") == Lanes{7, 10});
  CHECK(value("%9: public[2; 5] = add %4, %1") == Lanes{2, 0, 3, 1});
  CHECK(value("%9: public[2; 5] = gather %4[0], %2[0]") == Lanes{0, 7, 1, 9});
  CHECK(value("%9: public[1] = entries %4") == Lanes{2});
  CHECK(value("%9: public[2; 3] = resize %3, %1") == Lanes{2, 0, 2, 0});
  CHECK(value("%9: public[1; 3] = resize %3, %2") == Lanes{7, 9});
  CHECK(value("%5: public[1] = constant -1  %9: public[1; 3] = resize %5, %4") == Lanes{0, 1, 0});
  CHECK(value("%9: public[5] = flatten %4") == Lanes{0, 1, 0, 0, 0});
  CHECK(value("%9: public[1] = total %2") == Lanes{15});
  CHECK(value("%9: public[1; 4] = prefix %2") == Lanes{0, 7, 16, 16});
  CHECK(value("%5: public[1; 5] = sub %3, %4  %9: public[1; 5] = take %5, %2") == Lanes{0, 9});
  CHECK(value("%9: public[1; 4] = take %2, %2") == Lanes{0, 0, 7, 0});
  CHECK(value("%9: public[1; 4] = put %2, %3, %2") == Lanes{2, 9, 0, 100});
  CHECK(value("%5: public[1; 3] = resize %3, %3  %9: public[1; 4] = put %5, %2, %2") ==
        Lanes{7, 9, 9, 100});
  // The lowest two bits make the keys 3, 1, 0, 0.
  const std::string order = "%5: public[2; 4] = bits %2  %6: public[1; 4] = rank %5 ";
  CHECK(value(order + "%9: public[1; 4] = reduce %6") == Lanes{3, 2, 0, 1});
  CHECK(value(order + "%9: public[1; 4] = permute %6, %2") == Lanes{0, 100, 9, 7});
  CHECK(value(order + "%9: public[1; 4] = unpermute %6, %2") == Lanes{100, 0, 7, 9});
  CHECK(value("%9: public[1; 5] = reveal %4, %2 reveal %9 if %4") == Lanes{0, 9});
  CHECK_THROWS_WITH(value("%9: public[1; 4] = rank %2"),
                    "in `start`, the `rank` of %9 is given keys that are not bits");
  CHECK_THROWS_WITH(value("%9: public[1; 4] = permute %2, %2"),
                    "in `start`, the `permute` of %9 is given a table that is no order");
  CHECK_THROWS_WITH(value("%9: public[1; 4] = unpermute %4, %2"),
                    "in `start`, the `unpermute` of %9 is given an order of 2 for a table of 4");
}

TEST_CASE("draws and reveals leave out what is under a guard of 0, and a shuffle gives its coins") {
  const Circuit circuit = ir::from_text(circuit_text(R"(start {
    %0: public[1] = constant 4  %1: public[8] = constant 1, 0, 0, 0, 0, 1, 1, 1
    %2: public[2; 4] = table %1[0 for 2 next 2] rows 4  %3: secret[2; 9] = random %0
    %4: public[1; 4] = gather %2[0]  %5: public[2; 9] = reveal %4, %3
    %6: secret[1; 9] = shuffle %0  %7: public[1] = constant 1
    draw %3 if %2  reveal %5 if %4  shuffle %6 if %7  draw %6 if %7 })"));
  const ir::Lanes coins{10, 11, 12, 13, 14, 15, 16, 17, 0, 2, 1};
  std::size_t tossed = 0;
  const ir::TurnOutcome outcome =
      ir::Interpreter(circuit, [&](const BigInt&) { return coins.at(tossed++); }).turn({});
  CHECK(outcome.draws == std::vector<ir::Lanes>{{10, 15, 16, 17}, {0, 2, 1}, {1, 3, 2, 0}});
  CHECK(outcome.revealed == std::vector<ir::Lanes>{{10, 11, 16, 17}});
}

TEST_CASE("blocks hand on their values, loop within their bound, and end at a stop") {
  const Circuit circuit = ir::from_text(circuit_text(R"(shown 0 for 2
    slot 0: public[1] temporary as "left"  slot 1: public[1] temporary as "sum"
    slot 2: public[1; 2] as "cut"
    message {
      %0: public[2] = shown  %1: public[1] = gather %0[0]  %2: public[1; 9] = positions %1
      store %1 in 0  store %2 in 2
      while slot 0 at most 4 {
        %0: public[1] = state 0  %1: public[1] = state 1  %2: public[1] = constant 1
        %3: public[1] = sub %0, %2  %4: public[1] = add %0, %1  store %3 in 0  store %4 in 1
        then { %0: public[2] = shown  %1: public[1] = gather %0[1]  stop if %1 }
      }
      then { %0: public[1] = state 1  %1: public[1] = constant 1  send %0 to 0 if %1 }
    })"));
  ir::Interpreter mediator(circuit, {});
  const auto sent = [&](int count, int stops) {
    const ir::Received message{0, 1, {count, stops, 0, 0}};
    return mediator.turn({&message, 1}).sends;
  };
  using Sends = std::vector<ir::Sent>;
  CHECK(sent(3, 0) == Sends{{0, {3 + 2 + 1}}});
  CHECK(mediator.state() == std::vector<ir::Lanes>{{0}, {0}, {0, 1}});
  CHECK(sent(0, 1) == Sends{{0, {0}}});
  CHECK(sent(7, 0) == Sends{{0, {7 + 6 + 5 + 4}}});
  CHECK(sent(7, 1).empty());
}

TEST_CASE("a loop that reads and writes single entries does not copy its table") {
  Circuit circuit = ir::from_text(circuit_text(R"(
    slot 0: public[1] temporary as "i"  slot 1: public[1; 1000] as "table"
    start {
      %0: public[1] = constant 50  %1: public[1] = constant 100  %2: public[1] = mul %0, %1
      %3: public[1; 1000] = resize %2, %0  store %0 in 0  store %3 in 1
      while slot 0 at most 50 {
        %0: public[1] = state 0  %1: public[1; 1000] = state 1  %2: public[1] = constant 1
        %3: public[1; 1000] = put %0, %0, %1  %4: public[1; 1000] = select %2, %3, %1
        %5: public[1] = take %0, %1  %6: public[1] = sub %0, %2
        draw %5 if %2  store %6 in 0  store %4 in 1
      }
    })"));
  circuit.header.prime = 10'007;
  std::set<const BigInt*> places;
  ir::Interpreter mediator(circuit, {}, [&](const ir::Call& call) {
    if (call.body == 1) places.insert(call.state[1].lanes().data());
  });
  CHECK(mediator.turn({}).draws == std::vector<ir::Lanes>(50, {50}));
  CHECK(mediator.state()[1][7] == 7);
  CHECK(places.size() == 1);
}

TEST_CASE("a turn runs its functions in order, ignores invalid messages, and ends at a stop") {
  const Circuit circuit = ir::from_text(circuit_text(R"(
    slot 0: secret[1] as "total"
    validate { %0: secret[4] = message %1: secret[1] = gather %0[3] check %1 }
    start { %0: public[1] = constant 50 store %0 in 0 }
    message {
      %0: secret[4] = message %1: secret[1] = gather %0[0] %2: secret[1] = gather %0[1]
      %3: secret[1] = state 0 %4: secret[1] = add %1, %3 %5: public[1] = constant 1
      send %4 to 3 if %5  stop if %2  send %1 to 3 if %5  store %4 in 0
    }
    turn { %0: public[1] = constant 1 send %0 to 1 if %0 }
    idle { %0: public[1] = constant 1 send %0 to 2 if %0 })"));
  ir::Interpreter mediator(circuit, {});
  using Sends = std::vector<ir::Sent>;
  const ir::Received plain{0, 1, {4, 0, 0, 0}};
  const ir::Received invalid{1, 1, {9, 1, 0, 1}};
  const ir::Received stopping{2, 1, {6, 1, 0, 0}};
  CHECK(mediator.turn({}).sends == Sends{{1, {1}}});
  CHECK(mediator.turn({&invalid, 1}).sends == Sends{{2, {1}}});
  CHECK(mediator.turn(std::array{invalid, plain}).sends == Sends{{1, {1}}, {3, {54}}, {3, {4}}});
  const ir::TurnOutcome last = mediator.turn(std::array{stopping, plain});
  CHECK(last.sends == Sends{{3, {60}}});
  CHECK(last.stopped);
}

}  // namespace medc::test
