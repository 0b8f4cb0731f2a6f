#include "backend/llvm/tables.hpp"

#include <algorithm>
#include <cstring>
#include <numeric>
#include <vector>

#include "backend/llvm/host.hpp"

namespace medc::backend {
namespace {

std::vector<BigInt> read_integers(const Layout& layout, TypeId type, const std::uint8_t* memory) {
  std::vector<BigInt> integers;
  integers.reserve(layout.length(type, memory));
  layout.for_each_part(type, memory, [&](TypeId element, std::size_t at) {
    integers.push_back(layout.integer(element, memory + at, layout.size(element)));
  });
  return integers;
}

/// Makes a sequence of `length` zeros, and returns where they begin.
std::uint8_t* start_sequence(const Layout& layout, TypeId type, std::size_t length,
                             std::uint8_t* memory) {
  MEDC_ASSERT(length <= layout.type(type).length);
  layout.set_length(type, length, memory);
  std::uint8_t* first = memory + layout.first_element(type);
  std::fill_n(first, length * layout.size(layout.type(type).element), 0);
  return first;
}

void write_order(const Layout& layout, TypeId type, const std::vector<std::uint32_t>& order,
                 std::uint8_t* memory) {
  std::uint8_t* next = start_sequence(layout, type, order.size(), memory);
  for (const std::uint32_t place : order) {
    std::memcpy(next, &place, sizeof place);
    next += layout.size(layout.type(type).element);
  }
}

}  // namespace

void gather_elements(std::uint8_t* to, const std::uint8_t* from, std::uint64_t size,
                     std::uint64_t stride, std::uint64_t stored, std::uint64_t length) {
  if (stride == size) {
    std::copy_n(from, stored * size, to);
  } else {
    for (std::size_t i = 0; i < stored; ++i) std::copy_n(from + i * stride, size, to + i * size);
  }
  std::fill(to + stored * size, to + length * size, 0);
}

void rank_keys(Host* host, std::uint64_t type, std::uint8_t* result, std::uint64_t keys_type,
               const std::uint8_t* keys) {
  const auto key = read_integers(host->layout, static_cast<TypeId>(keys_type), keys);
  std::vector<std::uint32_t> sorted(key.size());
  std::iota(sorted.begin(), sorted.end(), 0);
  std::ranges::stable_sort(sorted, [&](auto a, auto b) { return key[a] < key[b]; });
  std::vector<std::uint32_t> order(key.size());
  for (std::uint32_t place = 0; place < sorted.size(); ++place) order[sorted[place]] = place;
  write_order(host->layout, static_cast<TypeId>(type), order, result);
}

void draw_order(Host* host, std::uint64_t type, std::uint8_t* result, std::uint64_t length) {
  std::vector<std::uint32_t> order(length);
  for (std::uint32_t i = 1; i < length; ++i) {
    const std::uint64_t j = host->random_below({i + 1})[0];
    order[i] = order.at(j);
    order[j] = i;
  }
  write_order(host->layout, static_cast<TypeId>(type), order, result);
}

void permute_elements(Host* host, std::uint64_t type_number, std::uint8_t* result,
                      std::uint64_t order_type, const std::uint8_t* order,
                      const std::uint8_t* sequence, std::uint64_t backward) {
  const Layout& layout = host->layout;
  const auto type = static_cast<TypeId>(type_number);
  const std::size_t length = layout.length(type, sequence);
  const std::size_t size = layout.size(layout.type(type).element);
  const auto places = read_integers(layout, static_cast<TypeId>(order_type), order);
  const std::uint8_t* from = sequence + layout.first_element(type);
  std::uint8_t* to = start_sequence(layout, type, length, result);
  for (std::size_t i = 0; i < std::min(length, places.size()); ++i) {
    const auto place = static_cast<std::size_t>(places[i].to_int64().value_or(-1));
    if (place >= length) continue;  // Not even a mistake in the library may leave the sequence.
    std::copy_n(from + (backward ? place : i) * size, size, to + (backward ? i : place) * size);
  }
}

}  // namespace medc::backend
