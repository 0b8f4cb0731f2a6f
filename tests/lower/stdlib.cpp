// The standard library: its own tests as circuits, and its results against plain C++.

#include <doctest/doctest.h>
#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "contract/circuit/verify.hpp"
#include "tests/lower/harness.hpp"

namespace medc::test {
namespace {

/// How often each answer comes, over every way in which the coins can fall.
std::map<Numbers, int> distribution_of(Function function) {
  std::vector<std::pair<BigInt, BigInt>> tosses;  // Each coin and its bound.
  std::size_t next = 0;
  function.coins = [&](const BigInt& bound) {
    if (next == tosses.size()) tosses.emplace_back(0, bound);
    return tosses[next++].first;
  };
  std::map<Numbers, int> counts;
  do {
    next = 0;
    ++counts[function({})];
    while (!tosses.empty() && (tosses.back().first += 1) == tosses.back().second) tosses.pop_back();
  } while (!tosses.empty());
  return counts;
}

void check_uniform(const std::map<Numbers, int>& counts, std::size_t outcomes) {
  CHECK(counts.size() == outcomes);
  for (const auto& [answer, count] : counts) REQUIRE(count == counts.begin()->second);
}

TEST_CASE("the library's tests pass as circuits on secrets") {
  for (const std::string module :
       {"array", "math", "linear", "sort", "table", "random", "privacy", "mechanism"}) {
    frontend::Compiled compiled = compile_path("stdlib/" + module + ".med");
    CHECK(compiled.diagnostics.render() == "");
    CHECK_FALSE(compiled.program->tests.empty());
    for (const ir::Test& test : compiled.program->tests) {
      CAPTURE(test.name);
      const auto circuit = compile_test(*compiled.program, test, compiled.diagnostics);
      REQUIRE(circuit);
      CHECK_FALSE(verify(circuit->circuit));
      const auto failure = first_failure(*circuit, 1);
      CHECK_MESSAGE(!failure, (failure ? failure->text : ""));
    }
  }
}

TEST_CASE("a test works on secrets, and names the assertion that fails") {
  frontend::Compiled compiled = compile_text(R"(
fn larger(a, b) { return a > b ? a : b; }
test "larger" {
  let rounds = 2;
  for k in 0..rounds { assert larger(2000, 3000 + k) >= 3000; }
  assert larger(2000, 3000) == 2000, "the wrong one";
})");
  const auto test =
      compile_test(*compiled.program, compiled.program->tests[0], compiled.diagnostics);
  CHECK(costs_of(test->circuit, Phase::message).total.mul > 0);
  CHECK(first_failure(*test, 1).value().text == "the wrong one");
}

TEST_CASE("sorting is right and stable at every length") {
  const ir::Coins coins = ir::seeded_coins(2);
  for (const int length : {1, 2, 3, 5, 6, 7, 11, 16, 21}) {
    Function function({"keys: [int<3>; L]", "sorted: [i8; L], order: [u8; L]",
                       "sorted: sort(m.keys), order: sort_by_key(m.keys, indices(L))", "",
                       fmt::format("import std.array; import std.sort; const L = {};", length)});
    for (int run = 0; run < 10; ++run) {
      Numbers keys;
      for (int k = 0; k < length; ++k) keys.push_back(coins(8) - 4);
      std::vector<int> order(length);
      std::iota(order.begin(), order.end(), 0);
      std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return keys[a] < keys[b]; });
      Numbers expected;
      for (const int k : order) expected.push_back(keys[k]);
      expected.insert(expected.end(), order.begin(), order.end());
      REQUIRE(to_text(function(keys)) == to_text(expected));
    }
  }
}

TEST_CASE("every order is exactly as likely as every other") {
  const std::string imports = "import std.random;";
  check_uniform(
      distribution_of(Function({"", "r: [u8; 4]", "r: shuffle([5, 6, 7, 8])", "", imports})), 24);
  const auto counts =
      distribution_of(Function({"", "r: [id; 5]", "r: derangement(5)", "", imports}));
  check_uniform(counts, 44);
  for (const auto& [next, count] : counts) {
    for (int k = 0; k < 5; ++k) REQUIRE(next[k] != k);
  }
}

TEST_CASE("a choice by constant weights is exact") {
  const Function function({"", "r: u8", "r: weighted([1, 0, 4, 2])", "", "import std.random;"});
  CHECK(distribution_of(function) == std::map<Numbers, int>{{{0}, 1}, {{2}, 4}, {{3}, 2}});
}

TEST_CASE("a choice by secret weights gives each index its share of the draws") {
  Function function({"w: [u8; 3]", "r: u8", "r: weighted(m.w)", "", "import std.random;"});
  Numbers chosen;
  for (int eighth = 0; eighth < 8; ++eighth) {
    function.coins = [&](const BigInt& bound) { return bound * eighth / 8; };
    chosen.push_back(function({30, 0, 50})[0]);
  }
  CHECK(to_text(chosen) == "0 0 0 2 2 2 2 2");
}

/// Gale and Shapley's algorithm, one proposal at a time. The proposers' lists come first.
Numbers match_in_turn(const std::vector<std::vector<int>>& lists) {
  const int size = lists.size() / 2;
  std::vector<int> tried(size);
  std::vector<int> held(size, -1);
  for (int first = 0; first < size; ++first) {
    for (int proposer = first; proposer >= 0;) {
      const int receiver = lists[proposer][tried[proposer]++];
      const std::vector<int>& list = lists[size + receiver];
      if (std::find(list.begin(), list.end(), proposer) <
          std::find(list.begin(), list.end(), held[receiver])) {
        std::swap(proposer, held[receiver]);
      }
    }
  }
  Numbers partners(size);
  for (int receiver = 0; receiver < size; ++receiver) partners[held[receiver]] = receiver;
  return partners;
}

TEST_CASE("deferred acceptance finds the proposers' best stable matching") {
  Function function({"p: [[uint<2>; 4]; 4], r: [[uint<2>; 4]; 4]", "partners: [u8; 4]",
                     "partners: deferred_acceptance(m.p, m.r)", "", "import std.mechanism;"});
  const ir::Coins coins = ir::seeded_coins(4);
  for (int run = 0; run < 40; ++run) {
    std::vector<std::vector<int>> lists(8, {0, 1, 2, 3});
    Numbers inputs;
    for (std::vector<int>& list : lists) {
      for (int k = 1; k < 4; ++k) std::swap(list[k], list[*coins(k + 1).to_int64()]);
      inputs.insert(inputs.end(), list.begin(), list.end());
    }
    REQUIRE(to_text(function(inputs)) == to_text(match_in_turn(lists)));
  }
}

}  // namespace
}  // namespace medc::test
