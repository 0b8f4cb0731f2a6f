#include "runtime/shuffle/network.hpp"

#include <bit>

namespace medc::rt {
namespace {

/// Sets the switches of one network after another, from the outside in. A network at depth d has
/// the positions that are `residue` modulo 2^d.
class NetworkRouter {
 public:
  explicit NetworkRouter(const Permutation& permutation)
      : layers_(switch_layers(permutation.size())),
        on_(layers_.empty() ? 0 : layers_.back().first + layers_.back().switches),
        sources_(permutation.size() + 1),
        sides_(permutation.size() + 1) {
    for (std::size_t size = permutation.size(); size > 1; size = (size + 1) / 2) {
      places_.emplace_back(size + 1);
    }
    if (places_.empty()) return;
    std::copy(permutation.begin(), permutation.end(), places_[0].begin());
    set_network(0, 0, static_cast<std::uint32_t>(permutation.size()));
  }

  std::vector<bool> take() { return std::move(on_); }

 private:
  enum Side : std::uint8_t { even, odd, undecided };

  void set_network(std::size_t depth, std::size_t residue, std::uint32_t size) {
    Permutation& places = places_[depth];
    choose_sides(places, size);
    const std::size_t before = layers_[depth].first + residue;
    const std::size_t after = layers_[layers_.size() - 1 - depth].first + residue;
    for (std::size_t pair = 0; 2 * pair + 1 < size; ++pair) {
      on_[before + (pair << depth)] = sides_[2 * pair] == odd;
      if (2 * pair + 2 < size) on_[after + (pair << depth)] = sides_[sources_[2 * pair]] == odd;
    }
    for (const Side side : {even, odd}) {
      const std::uint32_t half = (size + 1 - side) / 2;
      if (half < 2) continue;
      for (std::size_t pair = 0; pair < half; ++pair) {
        const bool swapped = 2 * pair + 1 < size && on_[before + (pair << depth)];
        places_[depth + 1][pair] = places[2 * pair + (side ^ swapped)] / 2;
      }
      set_network(depth + 1, residue + (std::size_t{side} << depth), half);
    }
  }

  /// Neighbours must go through different inner networks, and so must entries that become
  /// neighbours. Those two rules join the entries in cycles, along which the sides alternate.
  void choose_sides(Permutation& places, std::uint32_t size) {
    // A last entry without a neighbour gets one that stays where it is.
    if (size % 2 == 1) places[size] = size;
    size += size % 2;
    for (std::uint32_t entry = 0; entry < size; ++entry) sources_[places[entry]] = entry;
    std::fill_n(sides_.begin(), size, undecided);
    const auto follow_cycle = [&](std::uint32_t entry) {
      for (; sides_[entry] == undecided; entry = sources_[places[entry ^ 1] ^ 1]) {
        sides_[entry] = even;
        sides_[entry ^ 1] = odd;
      }
    };
    // The last two places have no switch.
    follow_cycle(sources_[size - 2]);
    for (std::uint32_t entry = 0; entry < size; entry += 2) follow_cycle(entry);
  }

  std::vector<SwitchLayer> layers_;
  std::vector<bool> on_;
  std::vector<Permutation> places_;  // Of the network that is being set, at each depth.
  Permutation sources_;
  std::vector<Side> sides_;
};

}  // namespace

std::vector<SwitchLayer> switch_layers(std::size_t entries) {
  std::vector<SwitchLayer> layers;
  std::size_t first = 0;
  const auto add = [&](std::size_t stride, std::size_t lower_positions_below) {
    const std::size_t whole = lower_positions_below / (2 * stride) * stride;
    const std::size_t switches = whole + std::min(lower_positions_below % (2 * stride), stride);
    layers.push_back({stride, first, switches});
    first += switches;
  };
  for (std::size_t stride = 1; stride < entries; stride *= 2) add(stride, entries - stride);
  for (std::size_t stride = std::bit_ceil(entries) / 4; stride > 0; stride /= 2) {
    add(stride, entries - 2 * stride);
  }
  return layers;
}

std::vector<bool> route(const Permutation& permutation) {
  return NetworkRouter(permutation).take();
}

}  // namespace medc::rt
