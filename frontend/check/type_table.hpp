#pragma once

// Makes types, each once. A type past a limit is refused with a thrown `Diagnostic`.

#include <map>
#include <tuple>

#include "ir/program/type.hpp"

namespace medc::frontend {

using TypeKind = ir::Type::Kind;

/// Stands for any denominator of decimals that is too large for their 32 bits to tell the
/// numerator.
inline constexpr std::uint32_t lost_denominator = (1U << 31) - 1;

class TypeTable {
 public:
  explicit TypeTable(ir::Types& types) : types_(types) {}

  ir::TypeId boolean() { return intern({TypeKind::boolean}); }
  ir::TypeId field() { return intern({TypeKind::field}); }
  ir::TypeId exact(std::uint32_t fraction = 0, std::uint32_t denominator = 0);
  ir::TypeId sized(TypeKind kind, std::uint32_t bits, std::uint32_t fraction = 0);
  ir::TypeId id(std::uint32_t agents);
  /// The nameless empty structure.
  ir::TypeId nothing() { return intern({.kind = TypeKind::structure, .leaves = 0}); }
  ir::TypeId array(ir::TypeId element, std::uint32_t length, ir::SourceLocation location);
  /// A structure or enumeration, which differs from every other.
  ir::TypeId declare(ir::Type type, ir::SourceLocation location);
  /// The array dimensions of `shape`, if it has any, around `leaf`.
  ir::TypeId with_leaf(ir::TypeId shape, ir::TypeId leaf);

  const ir::Type& operator[](ir::TypeId type) const { return types_[type]; }
  ir::TypeId innermost(ir::TypeId type) const { return ir::innermost(types_, type); }
  const ir::Type& leaf(ir::TypeId type) const { return types_[innermost(type)]; }
  bool is_array(ir::TypeId type) const { return types_[type].kind == TypeKind::array; }
  bool same_dimensions(ir::TypeId a, ir::TypeId b) const;
  std::string name(ir::TypeId type) const { return ir::to_string(types_, type); }

 private:
  /// What the limits count. Unlike `Type::leaves`, an empty part counts as one.
  struct Extent {
    std::size_t depth = 1;
    std::size_t members = 1;
    std::size_t scalars = 1;
  };

  ir::TypeId intern(ir::Type type, ir::SourceLocation location = {});
  Extent extent_of(const ir::Type& type) const;

  ir::Types& types_;
  ir::Table<ir::TypeId, Extent> extents_;
  std::map<
      std::tuple<TypeKind, std::uint32_t, std::uint32_t, std::uint32_t, ir::TypeId, std::uint32_t>,
      ir::TypeId>
      interned_;
};

/// An integer, `fixed` or id: what may be stored as any other number.
bool is_number(const ir::Type& type);
/// A number, bool or enum without a fraction: what may count, index or shift.
bool is_whole(const ir::Type& type);

}  // namespace medc::frontend
