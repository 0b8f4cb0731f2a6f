#pragma once

// The types of the typed program. Equal types have one `TypeId`.
//
// Every scalar but `field` is an integer underneath: a bool is 0 or 1, an enum or id is its index,
// and a `fixed` is its value times 2^fraction. Only `ExprOp::convert` looks at `fraction`.

#include <optional>

#include "ir/big_int.hpp"
#include "ir/program/ids.hpp"

namespace medc::ir {

/// The integers from `lo` to `hi`, both included.
struct Interval {
  BigInt lo;
  BigInt hi;

  bool operator==(const Interval&) const = default;
  bool contains(const BigInt& value) const { return lo <= value && value <= hi; }
  bool contains(const Interval& other) const { return lo <= other.lo && other.hi <= hi; }
  /// The fewest bits that hold every value: two's complement if `lo` is negative. At least 1.
  std::size_t bits() const;
};

Interval hull(const Interval& a, const Interval& b);

struct Member {
  std::string name;
  TypeId type{};
};

struct Type {
  enum class Kind : std::uint8_t {
    boolean,
    unsigned_integer,
    signed_integer,
    fixed,
    field,
    id,
    enumeration,
    structure,
    array,
    /// An integer (or with `fraction` above 0 a fixed-point number) of no declared width. The range
    /// of the expression or variable bounds it. Never part of a structure, input or output.
    exact,
  };
  Kind kind = Kind::boolean;
  std::string name = {};       ///< Of a structure or enumeration.
  std::uint32_t bits = 0;      ///< K of `uint`, `int` and `fixed`: 1 to 255.
  std::uint32_t fraction = 0;  ///< F of `fixed` and `exact`.
  std::uint32_t length = 0;    ///< Of an array, possibly 0; for an id, n.
  TypeId element = {};
  std::vector<Member> members = {};
  std::vector<std::string> enumerators = {};
  std::size_t leaves = 1;  ///< The scalars in one value.
  /// If not 0, this `exact` holds decimal literals: each value stands for a multiple of
  /// 1 / `denominator`, and is less than its last bit away. Only the checker looks at this.
  std::uint32_t denominator = 0;

  bool is_scalar() const { return kind != Kind::structure && kind != Kind::array; }
};

/// A type's parts come before it.
using Types = Table<TypeId, Type>;

/// What is left of a type without its array dimensions: a scalar or a structure.
TypeId innermost(const Types& types, TypeId type);
/// All the values of a scalar type; nothing for `field`, `exact`, structures and arrays.
std::optional<Interval> values_of(const Type& type);
/// The type as a program would write it.
std::string to_string(const Types& types, TypeId type);

}  // namespace medc::ir
