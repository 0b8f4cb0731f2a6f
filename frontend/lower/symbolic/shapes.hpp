#pragma once

// How a value of each type lies in cells.
//
// A structure is its members in turn, and a short array its elements. A long array is a *table*:
// it has only the cells of one element, and each of those is a column. A list is its count, and
// then such columns. So the cells of a value do not grow with its length.

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "contract/values/type.hpp"

namespace medc::frontend::lowering {

/// The cells of a value that differ only in the indices of short arrays. They make one word.
struct Part {
  std::string path;  ///< Such as ".price"; empty outside structures.
  TypeId type{};
  std::vector<std::uint32_t> places;
  std::optional<TypeId> table = {};  ///< The long array or list that they belong to.
  /// It is that list's count, and comes just before the parts that are its columns.
  bool is_count = false;
};

class Shapes {
 public:
  /// Arrays of the lengths in `flat` are not tables, however long they are. Those of the other
  /// lengths in `tall` are, however short.
  Shapes(const Types& types, const BigInt& prime, std::set<std::uint32_t> flat,
         std::set<std::uint32_t> tall);

  const Type& operator[](TypeId type) const { return types_[type]; }
  bool is_table(TypeId type) const;
  bool has_table(TypeId type) const { return has_table_[index_of(type)]; }
  std::uint32_t size(TypeId type) const { return sizes_[index_of(type)]; }
  std::uint32_t offset_of(TypeId structure, std::uint32_t member) const;

  /// What the `places` of a part count: cells, or the elements of an upstream message. There the
  /// places of a column are those of its first entry, and a count's is that entry's flag.
  enum class Unit : std::uint8_t { cells, upstream };
  std::vector<Part> parts_of(TypeId type, Unit unit = Unit::cells) const;
  /// As `parts_of`, but each of a few wide rows has parts of its own, such as "[2].price", so that
  /// writing one row does not copy the others.
  std::vector<Part> parts_of_variable(TypeId type) const;

 private:
  std::optional<std::uint32_t> length_to_flatten() const;
  std::uint32_t step_of(TypeId type, Unit unit) const;
  std::vector<Part> parts_by_row(TypeId array, Unit unit) const;

  const Types& types_;
  BigInt prime_;
  std::set<std::uint32_t> flat_;
  std::set<std::uint32_t> tall_;
  std::vector<std::uint32_t> sizes_;
  std::vector<bool> has_table_;
};

}  // namespace medc::frontend::lowering
