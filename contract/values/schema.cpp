#include "contract/values/schema.hpp"

#include <algorithm>
#include <map>

namespace medc {
namespace {

/// Copies a type, after its parts, unless it has been copied.
TypeId copy_type(const Types& from, TypeId id, Types& to, std::map<TypeId, TypeId>& copies) {
  if (const auto known = copies.find(id); known != copies.end()) return known->second;
  Type type = from[id];
  if (type.has_elements()) type.element = copy_type(from, type.element, to, copies);
  if (type.is_list()) type.count = copy_type(from, type.count, to, copies);
  for (Member& member : type.members) member.type = copy_type(from, member.type, to, copies);
  return copies[id] = to.add(std::move(type));
}

std::uint32_t kind_flags(const Schema& schema) {
  return schema.upstream.size() > 1 ? schema.upstream.size() : 0;
}

}  // namespace

bool Group::handles_event(std::uint32_t kind) const {
  return !std::ranges::binary_search(unhandled_events, kind);
}

std::size_t Schema::group_number(std::uint32_t agent) const {
  const auto own = std::ranges::find_if(
      groups, [&](const Group& group) { return std::ranges::binary_search(group.members, agent); });
  return own == groups.end() ? 0 : own - groups.begin();
}

Schema without_inner_types(const Schema& schema) {
  Schema outer;
  std::map<TypeId, TypeId> copies;
  const auto copy = [&](TypeId id) { return copy_type(schema.types, id, outer.types, copies); };
  outer.groups = schema.groups;
  for (Group& group : outer.groups) {
    group.inputs_type = copy(group.inputs_type);
    group.output_type = copy(group.output_type);
  }
  for (const TypeId message : schema.messages) outer.messages.push_back(copy(message));
  for (const TypeId event : schema.events) outer.events.push_back(copy(event));
  outer.upstream = schema.upstream;
  outer.downstream = schema.downstream;
  outer.public_kinds = schema.public_kinds;
  outer.submissions = schema.submissions;
  outer.replies = schema.replies;
  outer.published = schema.published;
  return outer;
}

Schema client_schema(const Schema& schema) {
  Schema seen = schema;
  seen.upstream = schema.submissions;
  seen.downstream = schema.replies;
  seen.public_kinds.clear();
  return seen;
}

Schema public_schema(const Schema& schema) {
  Schema seen = schema;
  seen.downstream = schema.published;
  return seen;
}

std::uint32_t upstream_elements(const Type& leaf) {
  return leaf.kind == Type::Kind::field ? 1 : width_of(leaf).value().bits;
}

std::uint64_t upstream_elements(const Types& types, TypeId id) {
  const Type& type = types[id];
  if (type.is_scalar()) return upstream_elements(type);
  if (type.has_elements()) {
    return type.length * (upstream_elements(types, type.element) + (type.is_list() ? 1 : 0));
  }
  std::uint64_t elements = 0;
  for (const Member& member : type.members) elements += upstream_elements(types, member.type);
  return elements;
}

std::uint64_t upstream_width(const Schema& schema) {
  std::uint64_t width = kind_flags(schema);
  for (const std::uint32_t kind : schema.upstream) {
    width += upstream_elements(schema.types, schema.messages[kind]);
  }
  return std::max<std::uint64_t>(width, 1);
}

UpstreamLayout::UpstreamLayout(const Schema& schema) : flags(kind_flags(schema)), width(flags) {
  for (const std::uint32_t number : schema.upstream) {
    kinds.push_back({schema.messages[number], width});
    width += upstream_elements(schema.types, kinds.back().type);
  }
}

std::size_t downstream_width(const Schema& schema) {
  std::size_t widest = 0;
  for (const std::uint32_t kind : schema.downstream) {
    widest = std::max(widest, schema.types[schema.messages[kind]].leaves);
  }
  return std::max<std::size_t>(widest + (names_downstream_kind(schema) ? 1 : 0), 1);
}

}  // namespace medc
