#pragma once

// How native code keeps values in memory: leaf after leaf, little-endian and without padding.
//
// Nothing reads a list's places past its count, so they may hold anything, and work on a list takes
// time in proportion to its length. In a role's state they are zero, so that equal states are equal
// bytes.

#include <cstdint>
#include <vector>

#include <medc/value.hpp>

#include "ir/program/program.hpp"

namespace medc::backend {

class Layout {
 public:
  Layout(const ir::Program& program, BigInt prime);

  const BigInt& prime() const { return prime_; }
  const Type& type(TypeId id) const { return types_[id]; }
  std::size_t size(TypeId type) const { return sizes_[index_of(type)]; }
  std::size_t offset(TypeId structure, std::uint32_t member) const;
  /// Where the elements of an array or list begin.
  std::size_t first_element(TypeId sequence) const;
  bool holds_list(TypeId type) const { return holds_list_[index_of(type)]; }
  /// Whether a scalar in memory is extended with its sign.
  bool is_signed(TypeId scalar) const;

  /// Calls `visit(scalar type)` for each leaf in order.
  template <class Visit>
  void for_each_leaf(TypeId id, const Visit& visit) const {
    const Type& type = types_[id];
    if (type.is_scalar()) return visit(id);
    for (const Member& member : type.members) for_each_leaf(member.type, visit);
    if (type.is_list()) visit(type.count);
    if (!type.has_elements() || types_[type.element].leaves == 0) return;
    for (std::uint32_t i = 0; i < type.length; ++i) for_each_leaf(type.element, visit);
  }

  /// How many elements an array or list holds.
  std::size_t length(TypeId sequence, const std::uint8_t* memory) const;
  /// Does nothing to an array.
  void set_length(TypeId sequence, std::size_t length, std::uint8_t* memory) const;
  /// A scalar that takes `bytes`, which for an `exact` may be any number of words.
  BigInt integer(TypeId scalar, const std::uint8_t* memory, std::size_t bytes) const;

  /// Calls `visit(type, offset)` for each member of a structure, or each element that is held.
  template <class Visit>
  void for_each_part(TypeId id, const std::uint8_t* memory, const Visit& visit) const {
    const Type& type = types_[id];
    std::size_t offset = first_element(id);
    const std::size_t parts = type.has_elements() ? length(id, memory) : type.members.size();
    for (std::size_t i = 0; i < parts; ++i) {
      const TypeId part = type.has_elements() ? type.element : type.members[i].type;
      visit(part, offset);
      offset += size(part);
    }
  }

  /// With `to_state`, it clears the places that a list no longer holds.
  void copy(TypeId type, std::uint8_t* to, const std::uint8_t* from, bool to_state) const;

  // For types that hold no `exact`.
  void write(TypeId type, const Value& value, std::uint8_t* memory) const;
  Value read(TypeId type, const std::uint8_t* memory) const;

 private:
  std::size_t measure(const Type& type, unsigned exact_width) const;
  void write(TypeId id, const Scalar* leaves, std::uint8_t* memory) const;
  void read(TypeId id, const std::uint8_t* memory, Scalar* leaves) const;

  Types types_;
  BigInt prime_;
  std::vector<std::size_t> sizes_;
  std::vector<bool> holds_list_;
};

}  // namespace medc::backend
