// What the gates that reorder a table ask of the agents. It depends on the suite, which chooses how
// to shuffle and how many bits of a key to sort by at once.
#pragma once

#include <cstdint>
#include <vector>

#include "contract/base/settings.hpp"
#include "contract/circuit/ops.hpp"

namespace medc {

/// The most that one such gate takes.
struct Reordering {
  double multiplications = 0;
  double linear = 0;
  double random_values = 0;
  double opened = 0;
  double orders = 0;    ///< Secret uniform orders that are prepared.
  double shuffled = 0;  ///< Field elements that are put through one of those.
  double rounds = 0;
  double switches = 0;  ///< What each dealer shares for those orders, if they are networks.
};

/// The switches in a Waksman network, and its layers.
std::uint64_t network_switches(std::uint32_t entries);
std::uint32_t network_layers(std::uint32_t entries);

/// How the agents reorder tables of one length. All of them must choose alike, so this is part of
/// the wire protocol, and the choices are made in whole numbers.
class ReorderingPlan {
 public:
  /// A table is shuffled a few lanes at a time, which bounds the memory that it takes.
  static constexpr std::uint32_t elements_per_pass = 1U << 21;

  /// The settings must outlive the plan.
  ReorderingPlan(const Settings& settings, std::uint32_t entries);

  /// Whether secret orders come from pseudorandom keys, or from networks that agents deal.
  bool uses_keys() const { return uses_keys_; }
  std::uint32_t lanes_per_pass() const;
  /// The bits in each digit of a radix sort, lowest digit first.
  std::vector<std::uint32_t> digit_widths(std::uint32_t key_bits) const;
  /// As `cost_of_reordering`, for this length alone.
  Reordering cost(Op op, std::uint32_t lanes) const;

 private:
  void add_order(Reordering& cost) const;
  void add_passes(Reordering& cost, std::uint32_t lanes) const;
  void add_digit(Reordering& cost, std::uint32_t width) const;

  const Settings& settings_;
  std::uint32_t entries_;
  bool uses_keys_ = false;
  std::uint64_t price_of_shuffle_ = 0;  // For one entry and digit.
};

/// `op` is `shuffle`, `rank`, `permute` or `unpermute`, on secrets. `lanes` are those of its last
/// operand. It holds for any table of at most so many entries. The check of a switch counts as a
/// multiplication.
Reordering cost_of_reordering(const Settings& settings, Op op, std::uint32_t entries,
                              std::uint32_t lanes);

}  // namespace medc
