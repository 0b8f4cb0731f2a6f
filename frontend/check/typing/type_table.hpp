#pragma once

// Interns types, so that equal types have one id. A type past a limit throws a `Diagnostic`.

#include <map>
#include <tuple>

#include "contract/values/type.hpp"
#include "ir/program/ids.hpp"

namespace medc::frontend {

using TypeKind = Type::Kind;

/// Stands for any denominator so large that the 32 fractional bits of a decimal no longer determine
/// its numerator.
inline constexpr std::uint32_t lost_denominator = (1U << 31) - 1;

class TypeTable {
 public:
  explicit TypeTable(Types& types) : types_(types) {}

  TypeId boolean() { return intern({TypeKind::boolean}); }
  TypeId field() { return intern({TypeKind::field}); }
  TypeId exact(std::uint32_t fraction = 0, std::uint32_t denominator = 0);
  TypeId sized(TypeKind kind, std::uint32_t bits, std::uint32_t fraction = 0);
  TypeId id(std::uint32_t agents);
  /// For the one number of clients that a program has.
  TypeId client(std::uint32_t clients);
  /// The nameless empty structure.
  TypeId nothing() { return intern({.kind = TypeKind::structure, .leaves = 0}); }
  TypeId array(TypeId element, std::uint32_t length, ir::SourceLocation location);
  TypeId list(TypeId element, std::uint32_t most, ir::SourceLocation location);
  /// An array or list like `shape`, but of other elements.
  TypeId with_element(TypeId shape, TypeId element, ir::SourceLocation location = {});
  /// Adds a structure or enumeration, which is distinct from every other type.
  TypeId declare(Type type, ir::SourceLocation location);
  /// A structure that the library makes up. It is one type for each name and members.
  TypeId record(const std::string& name, std::vector<Member> members, ir::SourceLocation location);
  /// The arrays and lists of `shape`, if it has any, around `leaf`.
  TypeId with_leaf(TypeId shape, TypeId leaf);

  const Type& operator[](TypeId type) const { return types_[type]; }
  TypeId innermost(TypeId type) const { return medc::innermost(types_, type); }
  const Type& leaf(TypeId type) const { return types_[innermost(type)]; }
  bool is_array(TypeId type) const { return types_[type].kind == TypeKind::array; }
  bool is_list(TypeId type) const { return types_[type].is_list(); }
  bool is_sequence(TypeId type) const { return types_[type].has_elements(); }
  bool holds_list(TypeId type) const { return extents_[type].holds_list; }
  bool same_dimensions(TypeId a, TypeId b) const;
  std::string name(TypeId type) const { return medc::to_string(types_, type); }

 private:
  /// What the limits count. Unlike `Type::leaves`, an empty part counts as one.
  struct Extent {
    std::size_t depth = 1;
    std::size_t members = 1;
    std::size_t scalars = 1;
    bool holds_list = false;
  };

  TypeId intern(Type type, ir::SourceLocation location = {});
  Extent extent_of(const Type& type) const;

  Types& types_;
  std::optional<TypeId> client_;
  Table<TypeId, Extent> extents_;
  std::map<std::tuple<TypeKind, std::uint32_t, std::uint32_t, std::uint32_t, TypeId, std::uint32_t>,
           TypeId>
      interned_;
  std::map<std::pair<std::string, std::vector<TypeId>>, TypeId> records_;
};

/// Whether it is an integer, `fixed` or id. Such a value may be stored as any other number.
bool is_number(const Type& type);
/// Whether it is a number, bool or enum without a fraction. Such a value may count, index or shift.
bool is_whole(const Type& type);

}  // namespace medc::frontend
