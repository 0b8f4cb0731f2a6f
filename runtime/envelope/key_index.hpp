#pragma once

// Finds a number by a key or a digest, in eight bytes for each slot, since a server meets millions
// of them. It keeps only a short hash of each key, and the caller confirms a match. The hash is
// keyed, so that nobody can choose keys that collide.

#include <optional>

#include "runtime/envelope/keys.hpp"

namespace medc::rt {

class KeyIndex {
 public:
  explicit KeyIndex(const KeyBytes& secret) : secret_(secret) { require_sodium(); }

  /// The number for which `matches` holds, among those that may have been given this key.
  template <class Matches>
  std::optional<std::uint32_t> find(const KeyBytes& key, Matches matches) const {
    const std::uint32_t hash = hash_of(key);
    for (std::size_t at = home(hash); slots_[at].hash != 0; at = home(at + 1)) {
      if (slots_[at].hash == hash && matches(slots_[at].number)) return slots_[at].number;
    }
    return {};
  }
  void add(const KeyBytes& key, std::uint32_t number);
  /// The key must have been added with the number `old`.
  void renumber(const KeyBytes& key, std::uint32_t old, std::uint32_t number);

 private:
  struct Slot {
    std::uint32_t hash = 0;  // Never 0 in a slot that is used.
    std::uint32_t number = 0;
  };

  std::uint32_t hash_of(const KeyBytes& key) const;
  std::size_t home(std::size_t hash) const { return hash & (slots_.size() - 1); }
  void place(Slot slot);

  KeyBytes secret_;
  std::vector<Slot> slots_ = std::vector<Slot>(16);
  std::size_t used_ = 0;
};

}  // namespace medc::rt
