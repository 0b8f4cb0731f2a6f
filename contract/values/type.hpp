#pragma once

// The types of values, for the compiler and the runtime alike. A value is a list of scalars, its
// leaves: the members of a structure and the elements of an array, in order.
//
// Every scalar but `field` is an integer underneath: a bool is 0 or 1, an enum or id is its index,
// and a `fixed` is its value times 2^fraction.

#include <optional>
#include <string>
#include <vector>

#include "contract/base/big_int.hpp"
#include "contract/base/table.hpp"

namespace medc {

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

/// Within one program, equal types have one id.
enum class TypeId : std::uint32_t {};

struct Member {
  std::string name;
  TypeId type{};
};

struct Type {
  /// Generated code and journals hold these numbers, so a new kind takes a new one.
  enum class Kind : std::uint8_t {
    boolean = 0,
    unsigned_integer = 1,
    signed_integer = 2,
    fixed = 3,
    field = 4,
    id = 5,
    enumeration = 6,
    structure = 7,
    array = 8,
    /// An integer (or with `fraction` above 0 a fixed-point number) of no declared width. The range
    /// of the expression or variable bounds it. Never part of a structure, input or output.
    exact = 9,
    /// Up to `length` elements. Its leaves are how many it holds, and then `length` elements, of
    /// which those that it does not hold are zero. No element holds a list.
    list = 10,
  };
  Kind kind = Kind::boolean;
  std::string name = {};       ///< Of a structure or enumeration.
  std::uint32_t bits = 0;      ///< K of `uint`, `int` and `fixed`: 1 to 255.
  std::uint32_t fraction = 0;  ///< F of `fixed` and `exact`.
  std::uint32_t length = 0;    ///< Of an array, possibly 0; a list's most; for an id, n.
  TypeId element = {};
  std::vector<Member> members = {};
  std::vector<std::string> enumerators = {};
  std::size_t leaves = 1;  ///< The scalars in one value. `Types::add` counts them.
  /// If not 0, this `exact` holds decimal literals: each value stands for a multiple of
  /// 1 / `denominator`, and is less than its last bit away. Only the checker looks at this.
  std::uint32_t denominator = 0;
  TypeId count = {};  ///< Of a list's first leaf: the narrowest `uint` that holds `length`.

  bool is_list() const { return kind == Kind::list; }
  bool has_elements() const { return kind == Kind::array || kind == Kind::list; }
  bool is_scalar() const { return kind != Kind::structure && !has_elements(); }
};

class Types : public Table<TypeId, Type> {
 public:
  /// The type's parts must have been added.
  TypeId add(Type type);
};

/// The type of each leaf of a value, in order.
std::vector<const Type*> leaves(const Types& types, TypeId type);
/// What is left of a type without its arrays and lists: a scalar or a structure.
TypeId innermost(const Types& types, TypeId type);

/// Whether it is a list, or has one among its parts.
bool holds_list(const Types& types, TypeId type);
/// All the values of a scalar type; nothing for `field`, `exact`, structures and arrays.
std::optional<Interval> values_of(const Type& type);
/// The same, where the values of `field` are its least residues.
Interval values_of(const Type& scalar, const BigInt& prime);
/// Whether `values_of` has negative values, and how many bits tell them apart. A type of one value
/// needs none.
struct Width {
  std::uint32_t bits = 0;
  bool is_signed = false;
};
/// Nothing where `values_of` gives nothing.
std::optional<Width> width_of(const Type& type);
/// The type as a program would write it.
std::string to_string(const Types& types, TypeId type);

}  // namespace medc
