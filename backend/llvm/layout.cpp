#include "backend/llvm/layout.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

#include "backend/representation.hpp"
#include "contract/base/basics.hpp"

namespace medc::backend {

static_assert(std::endian::native == std::endian::little);

Layout::Layout(const ir::Program& program, BigInt prime)
    : types_(program.types), prime_(std::move(prime)) {
  const unsigned exact_width = stored_exact_width(program);
  for (const Type& type : types_) {
    const auto part_holds_list = [&](const Member& member) { return holds_list(member.type); };
    sizes_.push_back(measure(type, exact_width));
    holds_list_.push_back(type.is_list() || (type.has_elements() && holds_list(type.element)) ||
                          std::ranges::any_of(type.members, part_holds_list));
  }
}

std::size_t Layout::measure(const Type& type, unsigned exact_width) const {
  if (type.has_elements()) {
    return (type.is_list() ? size(type.count) : 0) + type.length * size(type.element);
  }
  if (type.kind == Type::Kind::exact) return exact_width / 8;
  if (type.is_scalar()) {
    const std::size_t bytes = (values_of(type, prime_).bits() + 7) / 8;
    return bytes <= 8 ? std::bit_ceil(bytes) : (bytes + 7) / 8 * 8;
  }
  std::size_t total = 0;
  for (const Member& member : type.members) total += size(member.type);
  return total;
}

std::size_t Layout::offset(TypeId structure, std::uint32_t member) const {
  std::size_t total = 0;
  for (std::uint32_t i = 0; i < member; ++i) total += size(types_[structure].members[i].type);
  return total;
}

std::size_t Layout::first_element(TypeId sequence) const {
  return types_[sequence].is_list() ? size(types_[sequence].count) : 0;
}

bool Layout::is_signed(TypeId scalar) const {
  const Type& type = types_[scalar];
  return type.kind == Type::Kind::exact || width_of(type).value_or(Width()).is_signed;
}

std::size_t Layout::length(TypeId sequence, const std::uint8_t* memory) const {
  if (!types_[sequence].is_list()) return types_[sequence].length;
  std::size_t count = 0;
  std::memcpy(&count, memory, first_element(sequence));
  return count;
}

void Layout::set_length(TypeId sequence, std::size_t length, std::uint8_t* memory) const {
  if (types_[sequence].is_list()) std::memcpy(memory, &length, first_element(sequence));
}

BigInt Layout::integer(TypeId scalar, const std::uint8_t* memory, std::size_t bytes) const {
  const bool negative = is_signed(scalar) && memory[bytes - 1] >= 0x80;
  std::size_t below = (bytes - 1) / 8 * 8;
  std::uint64_t word = negative ? ~std::uint64_t{0} : 0;
  std::memcpy(&word, memory + below, bytes - below);
  BigInt value = negative ? BigInt(static_cast<std::int64_t>(word)) : BigInt(word);
  for (; below > 0; below -= 8) {
    std::memcpy(&word, memory + below - 8, 8);
    value = (value << 64) + word;
  }
  return value;
}

void Layout::copy(TypeId id, std::uint8_t* to, const std::uint8_t* from, bool to_state) const {
  const Type& type = types_[id];
  if (type.is_list()) {
    const auto bytes = [&](const std::uint8_t* list) {
      return first_element(id) + length(id, list) * size(type.element);
    };
    const std::size_t used = bytes(from);
    if (to_state && bytes(to) > used) std::memset(to + used, 0, bytes(to) - used);
    std::memmove(to, from, used);
  } else if (holds_list(id)) {
    for_each_part(id, from,
                  [&](TypeId part, std::size_t at) { copy(part, to + at, from + at, to_state); });
  } else {
    std::memmove(to, from, size(id));
  }
}

void Layout::write(TypeId type, const Value& value, std::uint8_t* memory) const {
  MEDC_ASSERT(value.size() == types_[type].leaves);
  write(type, value.data(), memory);
}

void Layout::write(TypeId id, const Scalar* leaves, std::uint8_t* memory) const {
  const Type& type = types_[id];
  if (type.is_scalar()) {
    std::memcpy(memory, leaves->data(), size(id));
    return;
  }
  if (type.is_list()) set_length(id, std::min<std::size_t>((*leaves++)[0], type.length), memory);
  for_each_part(id, memory, [&](TypeId part, std::size_t at) {
    write(part, leaves, memory + at);
    leaves += types_[part].leaves;
  });
}

Value Layout::read(TypeId type, const std::uint8_t* memory) const {
  Value value(types_[type].leaves);
  read(type, memory, value.data());
  return value;
}

void Layout::read(TypeId id, const std::uint8_t* memory, Scalar* leaves) const {
  const Type& type = types_[id];
  if (type.is_scalar()) {
    if (memory[size(id) - 1] >= 0x80 && is_signed(id)) leaves->fill(~std::uint64_t{0});
    std::memcpy(leaves->data(), memory, size(id));
    return;
  }
  if (type.is_list()) *leaves++ = {length(id, memory)};
  for_each_part(id, memory, [&](TypeId part, std::size_t at) {
    read(part, memory + at, leaves);
    leaves += types_[part].leaves;
  });
}

}  // namespace medc::backend
