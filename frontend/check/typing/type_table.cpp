#include "frontend/check/typing/type_table.hpp"

#include <algorithm>
#include <bit>

#include "frontend/diagnostics/budget.hpp"
#include "ir/program/expr.hpp"

namespace medc::frontend {

TypeId TypeTable::exact(std::uint32_t fraction, std::uint32_t denominator) {
  return intern({.kind = TypeKind::exact, .fraction = fraction, .denominator = denominator});
}

TypeId TypeTable::sized(TypeKind kind, std::uint32_t bits, std::uint32_t fraction) {
  return intern({.kind = kind, .bits = bits, .fraction = fraction});
}

TypeId TypeTable::id(std::uint32_t agents) {
  return intern({.kind = TypeKind::id, .length = agents});
}

TypeId TypeTable::client(std::uint32_t clients) {
  const auto bits = static_cast<std::uint32_t>(std::bit_width(clients));
  if (!client_) client_ = declare({TypeKind::unsigned_integer, ir::client_type_name, bits}, {});
  return *client_;
}

TypeId TypeTable::array(TypeId element, std::uint32_t length, ir::SourceLocation location) {
  return intern({.kind = TypeKind::array, .length = length, .element = element}, location);
}

TypeId TypeTable::list(TypeId element, std::uint32_t most, ir::SourceLocation location) {
  if (holds_list(element)) {
    throw diagnose(DiagnosticKind::list_in_list, location, name(element))
        .help("use an array for the inner or the outer one");
  }
  const TypeId count = sized(TypeKind::unsigned_integer, std::bit_width(std::max(most, 1U)));
  return intern({.kind = TypeKind::list, .length = most, .element = element, .count = count},
                location);
}

TypeId TypeTable::with_element(TypeId shape, TypeId element, ir::SourceLocation location) {
  const std::uint32_t length = types_[shape].length;
  return is_list(shape) ? list(element, length, location) : array(element, length, location);
}

TypeId TypeTable::declare(Type type, ir::SourceLocation location) {
  const Extent extent = extent_of(type);
  if (extent.depth > limits::nesting) {
    throw diagnose(DiagnosticKind::nested_too_deeply, location, limits::nesting);
  }
  if (extent.members > limits::members) {
    throw diagnose(DiagnosticKind::type_too_large, location, limits::members, "members");
  }
  if (extent.scalars > limits::leaves) {
    throw diagnose(DiagnosticKind::type_too_large, location, limits::leaves, "scalars");
  }
  extents_.add(extent);
  return types_.add(std::move(type));
}

TypeId TypeTable::record(const std::string& name, std::vector<Member> members,
                         ir::SourceLocation location) {
  std::pair key(name, std::vector<TypeId>());
  for (const Member& member : members) key.second.push_back(member.type);
  if (const auto known = records_.find(key); known != records_.end()) return known->second;
  const TypeId id =
      declare({.kind = TypeKind::structure, .name = name, .members = std::move(members)}, location);
  return records_[key] = id;
}

TypeId TypeTable::with_leaf(TypeId shape, TypeId leaf) {
  if (!is_sequence(shape)) return leaf;
  return with_element(shape, with_leaf(types_[shape].element, leaf));
}

bool TypeTable::same_dimensions(TypeId a, TypeId b) const {
  if (!is_sequence(a) || !is_sequence(b)) return is_sequence(a) == is_sequence(b);
  return is_list(a) == is_list(b) && types_[a].length == types_[b].length &&
         same_dimensions(types_[a].element, types_[b].element);
}

TypeId TypeTable::intern(Type type, ir::SourceLocation location) {
  const std::tuple key(type.kind, type.bits, type.fraction, type.length, type.element,
                       type.denominator);
  if (const auto known = interned_.find(key); known != interned_.end()) return known->second;
  const TypeId id = declare(std::move(type), location);
  return interned_[key] = id;
}

TypeTable::Extent TypeTable::extent_of(const Type& type) const {
  if (type.has_elements()) {
    const Extent& element = extents_[type.element];
    return {element.depth + 1, element.members, element.scalars * std::max(type.length, 1U),
            type.is_list() || element.holds_list};
  }
  if (type.members.empty()) return {};
  Extent total{0, 0, 0};
  for (const Member& member : type.members) {
    const Extent& part = extents_[member.type];
    total = {std::max(total.depth, part.depth + 1), total.members + part.members,
             total.scalars + part.scalars, total.holds_list || part.holds_list};
  }
  return total;
}

bool is_number(const Type& type) {
  switch (type.kind) {
    case TypeKind::unsigned_integer:
    case TypeKind::signed_integer:
    case TypeKind::fixed:
    case TypeKind::id:
    case TypeKind::exact:
      return true;
    case TypeKind::boolean:
    case TypeKind::field:
    case TypeKind::enumeration:
    case TypeKind::structure:
    case TypeKind::array:
    case TypeKind::list:
      break;
  }
  return false;
}

bool is_whole(const Type& type) {
  return type.is_scalar() && type.kind != TypeKind::field && type.fraction == 0;
}

}  // namespace medc::frontend
