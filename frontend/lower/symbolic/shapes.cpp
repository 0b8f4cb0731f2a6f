#include "frontend/lower/symbolic/shapes.hpp"

#include <algorithm>

#include "contract/values/schema.hpp"
#include "frontend/base/limits.hpp"
#include "frontend/lower/word_graph/graph.hpp"

namespace medc::frontend::lowering {

Shapes::Shapes(const Types& types, const BigInt& prime, std::set<std::uint32_t> flat,
               std::set<std::uint32_t> tall)
    : types_(types), prime_(prime), flat_(std::move(flat)), tall_(std::move(tall)) {
  while (const std::optional<std::uint32_t> length = length_to_flatten()) flat_.insert(*length);
  // A type comes after its parts.
  for (std::uint32_t index = 0; index < types.size(); ++index) {
    const Type& type = types[TypeId{index}];
    bool has = is_table(TypeId{index});
    std::uint32_t cells = type.is_scalar() || type.is_list() ? 1 : 0;
    if (type.has_elements()) {
      cells += size(type.element) * (has ? 1 : type.length);
      has = has || has_table(type.element);
    }
    for (const Member& member : type.members) {
      cells += size(member.type);
      has = has || has_table(member.type);
    }
    sizes_.push_back(cells);
    has_table_.push_back(has);
  }
}

bool Shapes::is_table(TypeId id) const {
  const Type& type = types_[id];
  const bool is_long = type.length > limits::short_length || tall_.contains(type.length);
  // A table's positions are elements of the field, and so are their sums and differences.
  return type.is_list() ||
         (type.has_elements() && is_long && prime_ > BigInt(type.length) * 4 &&
          !flat_.contains(type.length) && type.leaves > 0 && !holds_list(types_, type.element));
}

/// A column cannot hold tables. Of two long arrays within each other, the shorter gives way.
std::optional<std::uint32_t> Shapes::length_to_flatten() const {
  std::vector<std::uint32_t> inner_lengths;
  for (std::uint32_t index = 0; index < types_.size(); ++index) {
    const Type& type = types_[TypeId{index}];
    std::uint32_t inner = type.has_elements() ? inner_lengths[index_of(type.element)] : 0;
    for (const Member& member : type.members) {
      inner = std::max(inner, inner_lengths[index_of(member.type)]);
    }
    const bool is = is_table(TypeId{index});
    if (is && inner > 0) return type.is_list() ? inner : std::min(inner, type.length);
    inner_lengths.push_back(is && !type.is_list() ? type.length : inner);
  }
  return std::nullopt;
}

std::uint32_t Shapes::offset_of(TypeId structure, std::uint32_t member) const {
  std::uint32_t offset = 0;
  for (std::uint32_t i = 0; i < member; ++i) offset += size(types_[structure].members[i].type);
  return offset;
}

std::uint32_t Shapes::step_of(TypeId type, Unit unit) const {
  return unit == Unit::cells ? size(type) : upstream_elements(types_, type);
}

std::vector<Part> Shapes::parts_by_row(TypeId array, Unit unit) const {
  const Type& whole = types_[array];
  const std::vector<Part> of_row = parts_of(whole.element, unit);
  const std::uint32_t step = step_of(whole.element, unit);
  std::vector<Part> parts;
  for (std::uint32_t row = 0; row < whole.length; ++row) {
    for (Part part : of_row) {
      part.path = "[" + std::to_string(row) + "]" + part.path;
      for (std::uint32_t& place : part.places) place += row * step;
      parts.push_back(std::move(part));
    }
  }
  return parts;
}

std::vector<Part> Shapes::parts_of(TypeId type, Unit unit) const {
  const Type& whole = types_[type];
  if (size(type) == 0) return {};
  if (whole.is_scalar()) return {{"", type, {0}}};
  std::vector<Part> parts;
  if (is_table(type)) {
    if (whole.is_list()) parts.push_back({"", whole.count, {0}, type, true});
    for (Part& part : parts_of(whole.element, unit)) {
      part.table = type;
      for (std::uint32_t& place : part.places) place += whole.is_list() ? 1 : 0;
      parts.push_back(std::move(part));
    }
  } else if (whole.has_elements()) {
    if (has_table(type)) return parts_by_row(type, unit);
    parts = parts_of(whole.element, unit);
    const std::uint32_t step = step_of(whole.element, unit);
    for (Part& part : parts) {
      const std::size_t each = part.places.size();
      for (std::size_t i = each; i < each * whole.length; ++i) {
        part.places.push_back(part.places[i - each] + step);
      }
    }
  }
  std::uint32_t offset = 0;
  for (const Member& member : whole.members) {
    for (Part& part : parts_of(member.type, unit)) {
      part.path = "." + member.name + part.path;
      for (std::uint32_t& place : part.places) place += offset;
      parts.push_back(std::move(part));
    }
    offset += step_of(member.type, unit);
  }
  return parts;
}

std::vector<Part> Shapes::parts_of_variable(TypeId type) const {
  const Type& whole = types_[type];
  const bool has_wide_rows = whole.has_elements() && !is_table(type) &&
                             whole.length <= most_agents && size(whole.element) >= wide_lanes;
  return has_wide_rows ? parts_by_row(type, Unit::cells) : parts_of(type);
}

}  // namespace medc::frontend::lowering
