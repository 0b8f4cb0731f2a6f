// The library on arrays and lists of every shape, with many ties, against plain C++.

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "tests/library/calls.hpp"

namespace medc::test {
namespace {

/// Runs `check(calls, length, other)` for each length of each layout. `other` is a second length.
void in_every_layout(Calls::Text text, const auto& check) {
  for (const Layout& layout : every_layout()) {
    text.shape = layout.shape;
    text.room = layout.room;
    CAPTURE(static_cast<int>(layout.shape));
    Calls calls(text);
    const std::vector<std::size_t>& lengths = layout.lengths;
    for (std::size_t i = 0; i < lengths.size(); ++i) {
      CAPTURE(lengths[i]);
      check(calls, lengths[i], lengths[(i + 2) % lengths.size()]);
    }
  }
}

std::int64_t at_or_zero(const Column& column, std::int64_t index) {
  return index >= 0 && index < std::ssize(column) ? column[index] : 0;
}

Column stable_order(const Column& keys) {
  Column order(keys.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::int64_t index) { return keys[index]; });
  return order;
}

Column ascending(Column values) {
  std::ranges::sort(values);
  return values;
}

TEST_CASE("totals and extremes of every shape") {
  in_every_layout(
      {.inputs = {{"x", "i8"}},
       .outputs = {{"i32", "[sum(x), dot(x, indices(x)), count(x > 0), min_of(x), max_of(x)]"},
                   {"i32", "[argmin(x), argmax(x)]"}},
       .declarations = "import std.array;"},
      [](Calls& calls, std::size_t length, std::size_t other) {
        // Values of one sign show whether the zeros behind a list take part.
        const Column x =
            random_column(calls.coins, length, other % 2 == 0 ? 3 : -20, other % 2 == 0 ? 20 : -3);
        Column totals(3);
        for (std::size_t i = 0; i < length; ++i) {
          totals = {totals[0] + x[i], totals[1] + x[i] * static_cast<int>(i),
                    totals[2] + (x[i] > 0 ? 1 : 0)};
        }
        const Column places{std::ranges::min_element(x) - x.begin(),
                            std::ranges::max_element(x) - x.begin()};
        for (const std::int64_t place : places) totals.push_back(at_or_zero(x, place));
        require_same(calls.as_circuit({x}), {totals, places});
      });
}

TEST_CASE("sorts and quantiles of every shape") {
  in_every_layout(
      {.inputs = {{"x", "int<4>"}},
       .outputs = {{"i8", "sort(x)"},
                   {"i16", "sort_by_key(x, indices(x))"},
                   {"i8", "top_k(x, 3)"},
                   {"i8", "concat([median(x)], concat(quantiles(x, 3), quantiles(x, [0.1, 1])))"}},
       .declarations = "import std.array; import std.sort;"},
      [](Calls& calls, std::size_t length, std::size_t /*other*/) {
        const Column x = random_column(calls.coins, length, -8, 7);
        const Column sorted = ascending(x);
        const Column top(sorted.rbegin(), sorted.rbegin() + std::min<int>(length, 3));
        const std::int64_t last = std::ssize(x) - 1;
        Column cuts{last / 2, last / 3, 2 * last / 3, last / 10, last};
        for (std::int64_t& cut : cuts) cut = at_or_zero(sorted, cut);
        require_same(calls.as_circuit({x}), {sorted, stable_order(x), top, cuts});
      });
}

TEST_CASE("compact, filter, distinct, group_sum and histogram of every shape") {
  in_every_layout(
      {.inputs = {{"keys", "int<5>"}, {"rows", "Row"}},
       .outputs = {{"Row", "compact(keys > 2, rows)"},
                   {"Row", "filter(keys > 2, rows)"},
                   {"i8", "distinct(keys)"},
                   {"i8", "groups.key"},
                   {"u32", "groups.sum"},
                   {"u16", "histogram(keys, 5)"},
                   {"u16", "histogram(keys, 65)"}},
       .body = "let groups = group_sum(keys, rows.amount);",
       .declarations = "import std.table; struct Row { amount: u8, paid: bool }"},
      [](Calls& calls, std::size_t length, std::size_t /*other*/) {
        const Column keys = random_column(calls.coins, length, -3, 9);
        const Column amounts = random_column(calls.coins, length, 0, 255);
        Column rows;
        Column kept;
        Column counts(65);
        std::map<std::int64_t, std::int64_t> groups;
        for (std::size_t i = 0; i < length; ++i) {
          rows.insert(rows.end(), {amounts[i], amounts[i] % 2});
          if (keys[i] > 2) kept.insert(kept.end(), rows.end() - 2, rows.end());
          if (keys[i] >= 0) ++counts[keys[i]];
          groups[keys[i]] += amounts[i];
        }
        Column compacted = kept;
        compacted.resize(rows.size());
        Column seen;
        Column sums;
        for (const auto& [key, sum] : groups) {
          seen.push_back(key);
          sums.push_back(sum);
        }
        require_same(calls.as_circuit({keys, rows}),
                     {compacted, kept, seen, seen, sums, Column(&counts[0], &counts[5]), counts});
      });
}

TEST_CASE("join and lookup of every shape") {
  in_every_layout({.inputs = {{"left", "int<5>"}, {"rows", "[u8; 2]"}, {"right", "int<6>"}},
                   .outputs = {{"bool", "matches.found"},
                               {"[u8; 2]", "matches.row"},
                               {"[u8; 2]", "lookup(rows, right)"}},
                   .body = "let matches = join(left, rows, right);",
                   .declarations = "import std.table;"},
                  [](Calls& calls, std::size_t length, std::size_t other) {
                    const Column left = random_column(calls.coins, length, -4, 12);
                    const Column rows = random_column(calls.coins, 2 * length, 1, 255);
                    Column right = random_column(calls.coins, other, -6, 17);
                    // The zeros behind a list must match nothing.
                    if (other > 0) right.back() = 0;
                    Columns expected(3);
                    for (const std::int64_t key : right) {
                      const std::int64_t first = std::ranges::find(left, key) - left.begin();
                      expected[0].push_back(first < std::ssize(left) ? 1 : 0);
                      for (const int part : {0, 1}) {
                        expected[1].push_back(at_or_zero(rows, 2 * first + part));
                        expected[2].push_back(at_or_zero(rows, 2 * key + part));
                      }
                    }
                    require_same(calls.as_circuit({left, rows, right}), expected);
                  });
}

TEST_CASE("auctions of every shape") {
  in_every_layout({.inputs = {{"bids", "uint<4>"}, {"asks", "uint<4>"}},
                   .outputs = {{"u8", "[uniform_price(bids, 2), clearing_price(bids, asks)]"},
                               {"bool", "uniform_price_winners(bids, 2)"}},
                   .declarations = "import std.mechanism;"},
                  [](Calls& calls, std::size_t length, std::size_t other) {
                    const Column bids = random_column(calls.coins, length, 1, 15);
                    const Column asks = random_column(calls.coins, other, 1, 15);
                    Column offers = bids;
                    offers.insert(offers.end(), asks.begin(), asks.end());
                    Column wins(length);
                    Column left = bids;
                    for (std::size_t unit = 0; unit < 2 && unit < length; ++unit) {
                      const auto best = std::ranges::max_element(left);
                      wins[best - left.begin()] = 1;
                      *best = 0;
                    }
                    const Column prices{at_or_zero(ascending(left), std::ssize(left) - 1),
                                        at_or_zero(ascending(offers), std::ssize(bids) - 1)};
                    require_same(calls.as_circuit({bids, asks}), {prices, wins});
                  });
}

/// Counts ballots of four choices as officials do, stopping at the first majority.
std::int64_t runoff_winner(const Column& ballots) {
  Column standing{0, 1, 2, 3};
  while (true) {
    std::map<std::int64_t, int> votes;
    int cast = 0;
    for (auto ballot = ballots.begin(); ballot != ballots.end(); ballot += 4) {
      const auto choice = std::find_first_of(ballot, ballot + 4, standing.begin(), standing.end());
      if (choice == ballot + 4) continue;
      ++votes[*choice];
      ++cast;
    }
    const auto votes_of = [&](std::int64_t candidate) { return votes[candidate]; };
    const std::int64_t leader = std::ranges::max(standing, {}, votes_of);
    if (standing.size() == 1 || 2 * votes[leader] > cast) return leader;
    const std::int64_t last =
        *std::ranges::min_element(standing.rbegin(), standing.rend(), {}, votes_of);
    std::erase(standing, last);
  }
}

TEST_CASE("ballots of every shape") {
  in_every_layout({.inputs = {{"ballots", "[uint<3>; 4]"}, {"votes", "int<3>"}},
                   .outputs = {{"u8", "[instant_runoff(ballots)]"},
                               {"u16", "borda(ballots)"},
                               {"u16", "plurality(votes, 3)"}},
                   .declarations = "import std.mechanism;"},
                  [](Calls& calls, std::size_t length, std::size_t /*other*/) {
                    for (int run = 0; run < 30; ++run) {
                      const Column ballots = random_column(calls.coins, 4 * length, 0, 4);
                      const Column votes = random_column(calls.coins, length, -1, 3);
                      Columns expected{{runoff_winner(ballots)}, Column(4), {}};
                      for (auto ballot = ballots.begin(); ballot != ballots.end(); ballot += 4) {
                        if (ascending({ballot, ballot + 4}) != Column{0, 1, 2, 3}) continue;
                        for (int place = 0; place < 4; ++place)
                          expected[1][ballot[place]] += 3 - place;
                      }
                      for (const int candidate : {0, 1, 2}) {
                        expected[2].push_back(std::ranges::count(votes, candidate));
                      }
                      const Columns inputs{ballots, votes};
                      require_same(run == 0 ? calls.as_circuit(inputs) : calls.natively(inputs),
                                   expected);
                    }
                  });
}

TEST_CASE("a matching with a side that is short leaves someone over") {
  Calls calls({Shape::secret_list,
               3,
               {{"proposers", "[uint<2>; 3]"}, {"receivers", "[uint<2>; 3]"}},
               {{"u8", "deferred_acceptance(proposers, receivers)"}},
               "",
               "import std.mechanism;"});
  const Column proposers{2, 0, 1, 0, 1, 2, 0, 2, 1};
  require_same(calls.as_circuit({proposers, {2, 1, 0, 1, 0, 2}}), {{3, 1, 0}});
  require_same(calls.as_circuit({{0, 1, 2}, {2, 1, 0, 1, 0, 2}}), {{0}});
}

TEST_CASE("a long array or a list is shuffled by the same draws as a short array") {
  for (const Shape shape : {Shape::array, Shape::list}) {
    Calls calls({shape, 260, {{"x", "u16"}}, {{"u16", "shuffle(x)"}}, "", "import std.random;"});
    const Column x = random_column(calls.coins, shape == Shape::array ? 260 : 11, 0, 60'000);
    CHECK(ascending(calls.as_circuit({x})[0]) == ascending(x));
    const ir::Coins same = ir::seeded_coins(7);
    Column expected = x;
    for (std::size_t i = 1; i < x.size(); ++i) {
      std::swap(expected[i], expected[*same(i + 1).to_int64()]);
    }
    calls.coins = ir::seeded_coins(7);
    require_same(calls.natively({x}), {expected});
  }
}

TEST_CASE("weights in a list choose as those in an array do") {
  Calls calls(
      {Shape::secret_list, 9, {{"w", "u8"}}, {{"u8", "[weighted(w)]"}}, "", "import std.random;"});
  Column chosen;
  for (int eighth = 0; eighth < 8; ++eighth) {
    calls.coins = [&](const BigInt& bound) { return bound * eighth / 8; };
    chosen.push_back(calls.as_circuit({{30, 0, 50}})[0][0]);
  }
  require_same({chosen}, {{0, 0, 0, 2, 2, 2, 2, 2}});
}

TEST_CASE("a long derangement moves everything, and has as many cycles as a uniform one") {
  constexpr int size = 270;
  constexpr int runs = 1500;
  Calls calls({.outputs = {{"u16", "derangement(270)"}}, .declarations = "import std.random;"});
  Column places(size);
  std::iota(places.begin(), places.end(), 0);
  double cycles = 0;
  double pairs = 0;
  for (int run = 0; run < runs; ++run) {
    const Column next = (run == 0 ? calls.as_circuit({}) : calls.natively({}))[0];
    REQUIRE(ascending(next) == places);
    std::vector<bool> seen(size);
    for (int start = 0; start < size; ++start) {
      int length = 0;
      for (std::int64_t at = start; !seen[at]; at = next[at], ++length) seen[at] = true;
      if (length == 1) FAIL("an index stays in its place");
      cycles += length > 0 ? 1 : 0;
      pairs += length == 2 ? 1 : 0;
    }
  }
  // A uniform derangement has about 1 / k cycles of each length k from 2 on.
  double expected = 0;
  for (int length = 2; length <= size; ++length) expected += 1.0 / length;
  CHECK(std::abs(cycles / runs - expected) < 0.2);
  CHECK(std::abs(pairs / runs - 0.5) < 0.07);
}

}  // namespace
}  // namespace medc::test
