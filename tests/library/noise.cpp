// The noise against its law: exactly, from the constants that the compiler worked out, and by a
// test of fit on seeded draws, which shows that those constants are used rightly.

#include <doctest/doctest.h>
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "tests/library/calls.hpp"

namespace medc::test {
namespace {

// A `long double` has 64 bits of precision, which is ample for a distance of 2^-40.
using Law = std::map<std::int64_t, long double>;

Law true_law(bool gaussian, long double scale) {
  Law law;
  long double total = 0;
  const auto reach = static_cast<std::int64_t>((gaussian ? 12 : 60) * scale) + 2;
  for (std::int64_t k = -reach; k <= reach; ++k) {
    const long double z = std::abs(k) / scale;
    total += law[k] = std::exp(gaussian ? -z * z / 2 : -z);
  }
  for (auto& entry : law) entry.second /= total;
  return law;
}

/// The law of factor·A + B.
Law combined(std::int64_t factor, const Law& a, const Law& b) {
  Law law;
  for (const auto& [x, p] : a) {
    for (const auto& [y, q] : b) law[factor * x + y] += p * q;
  }
  return law;
}

long double distance_between(Law a, const Law& b) {
  for (const auto& [k, chance] : b) a[k] -= chance;
  long double total = 0;
  for (const auto& entry : a) total += std::abs(entry.second);
  return total / 2;
}

/// The chances in each constant of that name, in the order in which they were worked out.
std::vector<std::vector<long double>> chances_named(const Calls& calls, const std::string& name) {
  std::vector<std::vector<long double>> found;
  for (const ir::Constant& constant : calls.program().constants) {
    if (constant.name != name) continue;
    std::vector<long double>& chances = found.emplace_back();
    for (const BigInt& leaf : constant.leaves)
      chances.push_back(std::ldexp(1.0L * *leaf.to_int64(), -56));
  }
  return found;
}

Law law_of_tails(const std::vector<long double>& tails) {
  Law law{{0, 1 - tails[0]}};
  for (std::int64_t k = 1; k <= std::ssize(tails); ++k) {
    law[k] = law[-k] = (tails[k - 1] - (k < std::ssize(tails) ? tails[k] : 0)) / 2;
  }
  return law;
}

Calls sampler(const std::string& function, const std::string& scale, std::size_t count) {
  return Calls({.shape = Shape::list,
                .room = count,
                .inputs = {{"wanted", "bool"}},
                .outputs = {{"int<60>", "noise"}},
                .body = fmt::format("var noise = wanted ? 0 : 0;\n"
                                    "for i in 0..len(noise) {{ noise[i] = {}({}); }}",
                                    function, scale),
                .declarations = "import std.privacy;"});
}

constexpr std::size_t noise_draws = 20'000;

/// Pearson's test, on cells that expect at least 400 draws each.
void check_fit(Calls& calls, const Law& law) {
  Column draws = calls.natively({Column(noise_draws)})[0];
  std::ranges::sort(draws);
  double statistic = 0;
  int freedom = -1;
  double expected = 0;
  double left = noise_draws;
  auto start = draws.begin();
  const auto close_cell = [&](auto end, double due) {
    statistic += std::pow(end - std::exchange(start, end) - due, 2) / due;
    ++freedom;
  };
  for (const auto& [k, chance] : law) {
    expected += static_cast<double>(chance) * noise_draws;
    if (expected < 400 || left - expected < 400) continue;
    close_cell(std::ranges::upper_bound(draws, k), expected);
    left -= std::exchange(expected, 0);
  }
  close_cell(draws.end(), left);
  REQUIRE(freedom >= 2);
  CHECK(statistic < freedom + 4 * std::sqrt(2 * freedom) + 4);
  calls.as_circuit({Column(4)});
}

TEST_CASE("discrete_laplace is within 2^-40 of its law, and its draws fit it") {
  for (const std::string scale : {"0.3", "1", "12.7"}) {
    CAPTURE(scale);
    Calls calls = sampler("discrete_laplace", scale, noise_draws);
    const std::vector<long double> chances = chances_named(calls, "BIT_CHANCES").at(0);
    Law geometric{{0, 1}};
    for (std::size_t bit = chances.size(); bit-- > 0;) {
      geometric = combined(2, geometric, {{0, 1 - chances[bit]}, {1, chances[bit]}});
    }
    const Law law = true_law(false, std::stold(scale));
    CHECK(distance_between(combined(-1, geometric, geometric), law) < std::ldexp(1.0L, -40));
    check_fit(calls, law);
  }
}

TEST_CASE("discrete_gaussian is within 2^-40 of its law, and its draws fit it") {
  for (const auto& trial : {std::pair("0.6", 0), {"7.99", 0}, {"8", 1}, {"200.1", 5}}) {
    const std::string sigma = trial.first;
    const int steps = trial.second;
    CAPTURE(sigma);
    Calls calls = sampler("discrete_gaussian", sigma, noise_draws);
    const auto tails = chances_named(calls, "TAILS");
    Law made = law_of_tails(tails.at(0));
    for (int step = 0; step < steps; ++step) made = combined(2, made, law_of_tails(tails.at(1)));
    const Law law = true_law(true, std::stold(sigma));
    CHECK(distance_between(made, law) < std::ldexp(1.0L, -40));
    check_fit(calls, law);
  }
}

TEST_CASE("noise of the greatest scale has the right spread") {
  constexpr std::size_t count = 4'000;
  for (const auto& [function, variance] :
       {std::pair("discrete_laplace", 2.0), {"discrete_gaussian", 1.0}}) {
    Calls calls = sampler(function, "1 << 48", count);
    const Column draws = calls.natively({Column(count)})[0];
    double squares = 0;
    double odd = 0;
    for (const std::int64_t draw : draws) {
      squares += std::pow(std::ldexp(draw, -48), 2);
      odd += draw & 1;
    }
    CHECK(std::abs(squares / count / variance - 1) < 0.15);
    CHECK(std::abs(odd / count - 0.5) < 0.04);
  }
}

}  // namespace
}  // namespace medc::test
