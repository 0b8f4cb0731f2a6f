// What the passes on words save, and what the reference programs cost.

#include <doctest/doctest.h>

#include <algorithm>

#include "tests/lower/harness.hpp"

namespace medc::test {
namespace {

constexpr std::uint64_t bits_of_one_mask = 61;

std::string secret_slots(const Circuit& circuit) {
  std::string names;
  for (const Slot& slot : circuit.slots) {
    if (slot.secrecy == Secrecy::secret) names += slot.name + " ";
  }
  return names;
}

TEST_CASE("two 32-bit inputs compare in 47 multiplications, 6 rounds and no random bits") {
  for (const char* inputs : {"a: u32, b: u32", "a: i32, b: i32"}) {
    const Function function({inputs, "r: bool", "r: m.a < m.b"});
    CHECK(function.cost().mul == 47);
    CHECK(function.depth() == 6);
    CHECK(function.cost().random == 0);
  }
}

TEST_CASE("forms: bits stay bits through selects, and sums stay in field form") {
  const Function through({"a: u32, b: u32, c: bool", "r: bool", "r: (m.c ? m.a : m.b) < 1000"});
  CHECK(through.cost().random == 0);
  const Function summed({"a: u32, b: u32, c: bool", "r: u64", "r: (m.c ? m.a : m.b) + m.a"});
  CHECK(summed.cost().mul == 1);
}

TEST_CASE("forms: a value is masked once however often its bits are used") {
  const Function once({"a: u16, b: u16", "r: bool", "r: m.a * m.b < 1000"});
  CHECK(once.cost().random_bits == bits_of_one_mask);
  const Function often({"a: u16, b: u16", "r: [bool; 3], low: u8",
                        "r: [s < 1000, s == 77, s > m.a], low: (s >> 3) as u8",
                        "let s = m.a * m.b;"});
  CHECK(often.cost().random_bits == bits_of_one_mask);
  const Function sorted(
      {"a: [u16; 8]", "r: [u32; 8]", "r: sort(m.a * m.a)", "", "import std.sort;"});
  CHECK(sorted.cost().random_bits == 8 * bits_of_one_mask);
}

TEST_CASE("forms: the bits of a sum of two inputs come from an adder") {
  Function function({"a: u32, b: i16", "r: i64", "r: ((m.a + m.b) ^ (m.b - m.a)) as i64"});
  CHECK(function.cost().random == 0);
  CHECK(function({4000000000, -77}) == Numbers{(4000000000 - 77) ^ (-77 - 4000000000)});
}

TEST_CASE("forms: a value with few possibilities needs no mask") {
  const Function function({"a: [bool; 9]", "r: bool, third: u8",
                           "r: count(m.a) > 4, third: count(m.a) / 3", "", "import std.array;"});
  CHECK(function.cost().random == 0);
}

TEST_CASE("a minimum and a maximum share their comparison and their product") {
  const Function function({"a: u32, b: u32", "low: u32, high: u32",
                           "low: m.a < m.b ? m.a : m.b, high: m.a > m.b ? m.a : m.b"});
  CHECK(function.cost().mul == 48);
}

TEST_CASE("sums: conditional steps and histogram updates do not wait for each other") {
  const Function total({"c: [bool; 50], x: [u8; 50]", "r: u16", "r: total",
                        "var total = 0; for k in 0..50 { if m.c[k] { total += m.x[k]; } }"});
  CHECK(total.depth() == 1);
  CHECK(total.gates() < 20);
  const Function histogram({"v: [uint<2>; 50]", "r: [u8; 4]", "r: tally",
                            "var tally = [0; 4]; for k in 0..50 { tally[m.v[k]] += 1; }"});
  CHECK(histogram.depth() == 1);
}

TEST_CASE("batches: the gates of a loop do not grow with it") {
  const auto gates_for = [](const std::string& length) {
    return Function({"a: [i16; L]", "r: [bool; L]", "r: r",
                     "var r: [bool; L]; for k in 1..L { r[k] = m.a[k - 1] < m.a[k]; }",
                     "const L = " + length + ";"})
        .gates();
  };
  CHECK(gates_for("200") == gates_for("40"));
  CHECK(gates_for("40000") == gates_for("400"));
}

TEST_CASE("batches: what nothing reads is left out") {
  const Function function({"a: [u32; 9]", "r: bool", "r: r[4]",
                           "var r: [bool; 8]; for k in 0..8 { r[k] = m.a[k] < m.a[k + 1]; }"});
  CHECK(function.cost().mul == 47);
}

TEST_CASE("secrecy: state that depends on public facts alone is public, even past a secret stop") {
  const Circuit auction = *compile_path("examples/vickrey.med").circuit;
  CHECK(secret_slots(auction) == "best second winner ");
  CHECK(secret_slots(*compile_path("examples/clock_auction.med").circuit) == "staying ");
}

TEST_CASE("secrecy: each secret slot says which line makes it so, and how") {
  const frontend::Compiled compiled = compile_text(R"(protocol p(n = 5, t = 1, N = 1);
    message In { x: u8 }
    agent() {}
    mediator {
      var last: u8; var who: id; var copy: u8;
      on In(m) from i { last = m.x;
                        if m.x > 3 { who = i; } }
      on turn { copy = last; }
      on idle { stop; }
    })");
  const std::vector<Slot>& slots = compiled.circuit.value().slots;
  CHECK(slots[0].reason == "line 6 assigns it, and the value depends on a message");
  CHECK(slots[1].reason == "line 7 assigns it, and a condition or an index depends on a message");
  CHECK(slots[2].reason == "line 8 assigns it, and the value depends on the secret 'last'");
}

TEST_CASE("a bid takes 8 rounds and no randomness") {
  const Circuit auction = *compile_path("examples/vickrey.med").circuit;
  CHECK(costs_of(auction, Phase::message).depth <= 8);
  CHECK(medc::costs(auction).total.random == 0);
}

TEST_CASE("a million multiplications in ten layers are a few dozen gates") {
  const Circuit wide = *compile_path("bench/workloads/wide.med").circuit;
  CHECK(wide.message.gates.size() < 60);
  CHECK(costs_of(wide, Phase::message).total.mul <= 1'000'001);
}

TEST_CASE("the middle of 256 values takes only the comparators that it needs") {
  const frontend::Compiled middle = compile_path("bench/workloads/middle.med");
  const Cost cost = costs_of(*middle.circuit, Phase::message).total;
  CHECK(cost.mul + cost.random < 225'000);
  CHECK(middle.circuit->message.gates.size() < 6'000);

  const ir::Coins coins = ir::seeded_coins(3);
  Numbers values;
  for (int k = 0; k < 256; ++k) values.push_back(coins(BigInt::power_of_two(32)) - 2147483648);
  const ir::Received message{0, 1, encode(*middle.program, 0, values)};
  const ir::TurnOutcome outcome = ir::Interpreter(*middle.circuit, coins).turn({&message, 1});
  std::sort(values.begin(), values.end());
  CHECK(outcome.sends.at(0).elements == Numbers{values[128].mod(middle.circuit->header.prime)});
}

}  // namespace
}  // namespace medc::test
