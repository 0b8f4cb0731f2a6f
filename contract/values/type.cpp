#include "contract/values/type.hpp"

#include <algorithm>
#include <bit>

namespace medc {
namespace {

void append_leaves(const Types& types, TypeId id, std::vector<const Type*>& out) {
  const Type& type = types[id];
  if (type.is_scalar()) out.push_back(&type);
  for (const Member& member : type.members) append_leaves(types, member.type, out);
  if (!type.has_elements()) return;
  if (type.is_list()) out.push_back(&types[type.count]);
  for (std::uint32_t index = 0; index < type.length; ++index) {
    append_leaves(types, type.element, out);
  }
}

/// How many values an id or an enumeration has.
std::size_t choices_of(const Type& type) {
  return type.kind == Type::Kind::id ? type.length : type.enumerators.size();
}

}  // namespace

std::size_t Interval::bits() const {
  if (lo >= 0) return std::max<std::size_t>(hi.bit_width(), 1);
  return std::max(-lo - 1, hi).bit_width() + 1;
}

Interval hull(const Interval& a, const Interval& b) {
  return {std::min(a.lo, b.lo), std::max(a.hi, b.hi)};
}

TypeId Types::add(Type type) {
  type.leaves = type.is_scalar() || type.is_list() ? 1 : 0;
  if (type.has_elements()) type.leaves += (*this)[type.element].leaves * type.length;
  for (const Member& member : type.members) type.leaves += (*this)[member.type].leaves;
  return Table::add(std::move(type));
}

std::vector<const Type*> leaves(const Types& types, TypeId type) {
  std::vector<const Type*> all;
  all.reserve(types[type].leaves);
  append_leaves(types, type, all);
  return all;
}

TypeId innermost(const Types& types, TypeId type) {
  while (types[type].has_elements()) type = types[type].element;
  return type;
}

bool holds_list(const Types& types, TypeId id) {
  const Type& type = types[id];
  if (type.has_elements()) return type.is_list() || holds_list(types, type.element);
  return std::ranges::any_of(type.members,
                             [&](const Member& member) { return holds_list(types, member.type); });
}

std::optional<Width> width_of(const Type& type) {
  switch (type.kind) {
    case Type::Kind::boolean:
      return Width{1};
    case Type::Kind::unsigned_integer:
      return Width{type.bits};
    case Type::Kind::signed_integer:
    case Type::Kind::fixed:
      return Width{type.bits, true};
    case Type::Kind::id:
    case Type::Kind::enumeration:
      return Width{static_cast<std::uint32_t>(std::bit_width(choices_of(type) - 1))};
    case Type::Kind::field:
    case Type::Kind::structure:
    case Type::Kind::array:
    case Type::Kind::list:
    case Type::Kind::exact:
      break;
  }
  return std::nullopt;
}

std::optional<Interval> values_of(const Type& type) {
  const std::optional<Width> width = width_of(type);
  if (!width) return std::nullopt;
  if (const std::size_t choices = choices_of(type)) return Interval{0, choices - 1};
  const BigInt count = BigInt::power_of_two(width->bits);
  const BigInt least = width->is_signed ? -(count >> 1) : 0;
  return Interval{least, least + count - 1};
}

Interval values_of(const Type& scalar, const BigInt& prime) {
  return scalar.kind == Type::Kind::field ? Interval{0, prime - 1} : values_of(scalar).value();
}

std::string to_string(const Types& types, TypeId id) {
  const Type& type = types[id];
  const std::string bits = std::to_string(type.bits);
  const bool has_alias = type.bits == 8 || type.bits == 16 || type.bits == 32 || type.bits == 64;
  switch (type.kind) {
    case Type::Kind::boolean:
      return "bool";
    case Type::Kind::unsigned_integer:
      if (!type.name.empty()) return type.name;
      return has_alias ? "u" + bits : "uint<" + bits + ">";
    case Type::Kind::signed_integer:
      return has_alias ? "i" + bits : "int<" + bits + ">";
    case Type::Kind::fixed:
      return "fixed<" + bits + ", " + std::to_string(type.fraction) + ">";
    case Type::Kind::field:
      return "field";
    case Type::Kind::id:
      return "id";
    case Type::Kind::array:
      return "[" + to_string(types, type.element) + "; " + std::to_string(type.length) + "]";
    case Type::Kind::list:
      return "list<" + to_string(types, type.element) + ", " + std::to_string(type.length) + ">";
    case Type::Kind::exact:
      return type.fraction == 0 ? "integer" : "fixed<_, " + std::to_string(type.fraction) + ">";
    case Type::Kind::enumeration:
    case Type::Kind::structure:
      break;
  }
  return type.name.empty() ? "nothing" : type.name;
}

}  // namespace medc
