#include <doctest/doctest.h>

#include <map>
#include <numeric>

#include "contract/circuit/reordering.hpp"
#include "runtime/shuffle/network.hpp"

namespace medc::rt {
namespace {

/// Where the switches take each entry.
Permutation carried_out(const std::vector<bool>& switches, std::size_t entries) {
  Permutation held(entries), places(entries);
  std::iota(held.begin(), held.end(), 0);
  for (const SwitchLayer& layer : switch_layers(entries)) {
    for (std::size_t k = 0; k < layer.switches; ++k) {
      if (!switches.at(layer.first + k)) continue;
      std::swap(held.at(layer.position(k)), held.at(layer.position(k) + layer.stride));
    }
  }
  for (std::uint32_t place = 0; place < entries; ++place) places[held[place]] = place;
  return places;
}

}  // namespace

TEST_CASE("a network carries out every permutation of up to seven entries") {
  for (std::size_t entries = 1; entries <= 7; ++entries) {
    Permutation wanted(entries);
    std::iota(wanted.begin(), wanted.end(), 0);
    do {
      REQUIRE(carried_out(route(wanted), entries) == wanted);
    } while (std::next_permutation(wanted.begin(), wanted.end()));
  }
}

TEST_CASE("a network of any size has as many switches as Waksman's, and is routed") {
  Generator generator(Seed{1});
  std::size_t switches = 0;
  for (std::uint32_t entries = 1; entries <= 20'001; ++entries) {
    switches += std::bit_width(entries - 1);
    if (entries > 300 && entries % 4096 > 1 && entries < 20'000) continue;
    const Permutation wanted = random_permutation(generator, entries);
    const std::vector<bool> setting = route(wanted);
    REQUIRE(setting.size() == switches);
    REQUIRE(network_switches(entries) == switches);
    REQUIRE(network_layers(entries) == switch_layers(entries).size());
    REQUIRE(carried_out(setting, entries) == wanted);
  }
}

TEST_CASE("the generator's permutations are uniform") {
  constexpr double each = 400;
  Generator generator(Seed{2});
  std::map<Permutation, double> seen;
  for (int draw = 0; draw < 120 * each; ++draw) ++seen[random_permutation(generator, 5)];
  double chi_square = 0;
  for (const auto& [permutation, count] : seen)
    chi_square += (count - each) * (count - each) / each;
  CHECK(seen.size() == 120);
  CHECK(chi_square < 185);  // With 119 degrees of freedom, once in 10,000.
}

}  // namespace medc::rt
