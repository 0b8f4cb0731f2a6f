#include "runtime/envelope/key_index.hpp"

#include <sodium.h>

#include <algorithm>
#include <utility>

namespace medc::rt {

std::uint32_t KeyIndex::hash_of(const KeyBytes& key) const {
  std::uint64_t hash = 0;
  crypto_shorthash(reinterpret_cast<std::uint8_t*>(&hash), key.data(), key.size(), secret_.data());
  return std::max<std::uint32_t>(hash, 1);
}

void KeyIndex::place(Slot slot) {
  std::size_t at = home(slot.hash);
  while (slots_[at].hash != 0) at = home(at + 1);
  slots_[at] = slot;
}

void KeyIndex::add(const KeyBytes& key, std::uint32_t number) {
  if (4 * ++used_ > 3 * slots_.size()) {
    for (const Slot slot : std::exchange(slots_, std::vector<Slot>(2 * slots_.size()))) {
      if (slot.hash != 0) place(slot);
    }
  }
  place({hash_of(key), number});
}

void KeyIndex::renumber(const KeyBytes& key, std::uint32_t old, std::uint32_t number) {
  const std::uint32_t hash = hash_of(key);
  std::size_t at = home(hash);
  for (; slots_[at].hash != hash || slots_[at].number != old; at = home(at + 1)) {
    MEDC_ASSERT(slots_[at].hash != 0);
  }
  slots_[at].number = number;
}

}  // namespace medc::rt
