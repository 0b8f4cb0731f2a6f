#pragma once

// Seeded random choices for the simulator. A seed gives the same choices on every machine, which
// the standard library's distributions do not promise. They are not cryptographic, and no real
// secret depends on them.

#include <random>
#include <utility>
#include <vector>

#include "contract/base/basics.hpp"
#include "runtime/field/generator.hpp"

namespace medc::sim {

/// What a sequence of choices is for. One seed gives each purpose a sequence of its own, so that
/// more choices for one purpose do not shift those of another.
enum class Stream : std::uint8_t { agents, schedule, pace, coalition, member, setting, clients };

class Dice {
 public:
  Dice(std::uint64_t seed, Stream stream, std::uint64_t index = 0);

  std::uint64_t word() { return engine_(); }
  /// A number below `bound`, which is small enough for the bias to be negligible.
  std::uint64_t below(std::uint64_t bound) { return word() % bound; }
  Scalar below(const Scalar& bound);
  bool one_in(std::uint64_t odds) { return below(odds) == 0; }
  /// A number below 2^bits, with every order of magnitude as likely as any other.
  std::uint64_t magnitude(unsigned bits) { return below(std::uint64_t{2} << below(bits)); }
  rt::Seed seed();

  template <class Items>
  auto pick(const Items& items) {
    return items[below(items.size())];
  }
  template <class Item>
  void shuffle(std::vector<Item>& items) {
    for (std::size_t left = items.size(); left > 1; --left) {
      std::swap(items[left - 1], items[below(left)]);
    }
  }
  /// `count` of the agents in `among`, or all of them if there are fewer.
  AgentSet subset(const AgentSet& among, std::size_t count);

 private:
  std::mt19937_64 engine_;
};

AgentSet all_agents(std::size_t n);

}  // namespace medc::sim
