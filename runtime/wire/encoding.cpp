#include "runtime/wire/encoding.hpp"

#include <algorithm>
#include <utility>

#include "runtime/field/scalar.hpp"
#include "runtime/wire/codec.hpp"

namespace medc::rt {
namespace {

bool is_signed_leaf(const Type& leaf) { return width_of(leaf).value_or(Width()).is_signed; }

std::size_t packed_bytes(const Type& leaf) {
  if (leaf.is_list()) return sizeof(leaf.length);
  return leaf.kind == Type::Kind::field ? sizeof(Scalar) : (upstream_elements(leaf) + 7) / 8;
}

std::optional<Scalar> decode_upstream_leaf(const Type& leaf, View elements) {
  if (leaf.kind == Type::Kind::field) return elements[0];
  Scalar value{};
  for (std::size_t index = 0; index < elements.size; ++index) {
    if (scalar::less(scalar::one, elements[index])) return std::nullopt;
    if (elements[index] == scalar::one) scalar::set_bit(value, index);
  }
  if (is_signed_leaf(leaf) && scalar::bit(value, elements.size - 1)) {
    for (std::size_t index = elements.size; index < 256; ++index) scalar::set_bit(value, index);
  }
  const bool has_gaps = leaf.kind == Type::Kind::id || leaf.kind == Type::Kind::enumeration;
  if (has_gaps && values_of(leaf)->hi < value[0]) return std::nullopt;
  return value;
}

bool all_zero(View elements) {
  return std::all_of(elements.data, elements.data + elements.size * elements.words,
                     [](std::uint64_t word) { return word == 0; });
}

/// Hands `visit` the type and the position of each leaf that is no list's padding. For a list's
/// count the type is the list's, and `visit` gives back the count.
template <class Visit>
void for_each_held_leaf(const Types& types, TypeId id, std::size_t position, const Visit& visit) {
  const Type& type = types[id];
  if (type.is_scalar()) visit(type, position);
  for (const Member& member : type.members) {
    for_each_held_leaf(types, member.type, position, visit);
    position += types[member.type].leaves;
  }
  if (!type.has_elements()) return;
  const std::uint64_t count = type.is_list() ? visit(type, position++) : type.length;
  MEDC_ASSERT(count <= type.length);
  for (std::uint64_t index = 0; index < count; ++index) {
    for_each_held_leaf(types, type.element, position + index * types[type.element].leaves, visit);
  }
}

/// `elements` are zero, and begin where the value does. Returns how many the value takes.
std::size_t write_upstream(const Types& types, TypeId id, const Scalar* leaves, Span elements) {
  const Type& type = types[id];
  if (type.kind == Type::Kind::field) {
    elements.set(0, *leaves);
    return 1;
  }
  if (type.is_scalar()) {
    const std::size_t bits = upstream_elements(type);
    for (std::size_t bit = 0; bit < bits; ++bit) {
      elements.data[bit * elements.words] = scalar::bit(*leaves, bit) ? 1 : 0;
    }
    return bits;
  }
  std::size_t used = 0;
  const auto write_part = [&](TypeId part) {
    used += write_upstream(types, part, leaves, elements.slice(used, elements.size - used));
    leaves += types[part].leaves;
  };
  for (const Member& member : type.members) write_part(member.type);
  if (!type.has_elements()) return used;
  const std::uint64_t count = type.is_list() ? (*leaves++)[0] : type.length;
  MEDC_ASSERT(count <= type.length);
  for (std::uint64_t index = 0; index < count; ++index) {
    if (type.is_list()) elements.set(used++, scalar::one);
    write_part(type.element);
  }
  return type.is_list() ? upstream_elements(types, id) : used;
}

/// Takes a value off the front of `rest`, and appends its leaves. False if there is none.
bool read_upstream(const Types& types, TypeId id, View& rest, Value& out) {
  const auto take = [&rest](std::size_t count) {
    return std::exchange(rest, rest.slice(count, rest.size - count)).slice(0, count);
  };
  const Type& type = types[id];
  if (type.is_scalar()) {
    const std::optional<Scalar> leaf = decode_upstream_leaf(type, take(upstream_elements(type)));
    if (leaf) out.push_back(*leaf);
    return leaf.has_value();
  }
  for (const Member& member : type.members) {
    if (!read_upstream(types, member.type, rest, out)) return false;
  }
  if (!type.has_elements()) return true;
  const std::size_t start = out.size();
  if (type.is_list()) out.emplace_back();
  std::uint64_t count = 0;
  for (; count < type.length && (!type.is_list() || rest[0] == scalar::one); ++count) {
    if (type.is_list()) take(1);
    if (!read_upstream(types, type.element, rest, out)) return false;
  }
  if (!type.is_list()) return true;
  out[start] = {count};
  out.resize(start + type.leaves);
  return all_zero(take((type.length - count) * (1 + upstream_elements(types, type.element))));
}

/// The position in `Schema::upstream` that the flags name.
std::optional<std::size_t> flagged_kind(View flags) {
  if (flags.size == 0) return 0;
  std::optional<std::size_t> flagged;
  for (std::size_t index = 0; index < flags.size; ++index) {
    if (flags[index] == scalar::zero) continue;
    if (flags[index] != scalar::one || flagged) return std::nullopt;
    flagged = index;
  }
  return flagged;
}

}  // namespace

Vec encode_upstream(const Schema& schema, const Field& field, const Message& message) {
  const UpstreamLayout layout(schema);
  const std::size_t position =
      std::ranges::find(schema.upstream, message.kind) - schema.upstream.begin();
  const UpstreamLayout::Kind& kind = layout.kinds.at(position);
  MEDC_ASSERT(message.fields.size() == schema.types[kind.type].leaves);
  Vec elements = field.zeros(upstream_width(schema));
  if (layout.flags != 0) elements.set(position, scalar::one);
  write_upstream(schema.types, kind.type, message.fields.data(),
                 elements.span(kind.start, elements.size() - kind.start));
  return elements;
}

Bytes pack_upstream(const Schema& schema, const Message& message) {
  const TypeId type = schema.messages[message.kind];
  MEDC_ASSERT(message.fields.size() == schema.types[type].leaves);
  Bytes packed = Writer().number(message.kind).take();
  for_each_held_leaf(schema.types, type, 0, [&](const Type& leaf, std::size_t position) {
    const Scalar& value = message.fields[position];
    for (std::size_t byte = 0, size = packed_bytes(leaf); byte < size; ++byte) {
      packed.push_back(static_cast<std::uint8_t>(value[byte / 8] >> byte % 8 * 8));
    }
    return value[0];
  });
  packed.shrink_to_fit();
  return packed;
}

Message unpack_upstream(const Schema& schema, ByteView packed) {
  Reader reader(packed);
  Message message{static_cast<std::uint32_t>(reader.number()), {}};
  const TypeId type = schema.messages[message.kind];
  message.fields.resize(schema.types[type].leaves);
  for_each_held_leaf(schema.types, type, 0, [&](const Type& leaf, std::size_t position) {
    Scalar& value = message.fields[position];
    const ByteView bytes = reader.bytes(packed_bytes(leaf));
    for (std::size_t byte = 0; byte < bytes.size(); ++byte) {
      value[byte / 8] |= std::uint64_t{bytes[byte]} << byte % 8 * 8;
    }
    return value[0];
  });
  return message;
}

std::optional<Message> decode_upstream(const Schema& schema, View elements) {
  const UpstreamLayout layout(schema);
  const std::optional<std::size_t> flagged = flagged_kind(elements.slice(0, layout.flags));
  if (!flagged || layout.kinds.empty()) return std::nullopt;
  const UpstreamLayout::Kind& kind = layout.kinds[*flagged];
  Message message{schema.upstream[*flagged], {}};
  message.fields.reserve(schema.types[kind.type].leaves);
  View rest = elements.slice(kind.start, layout.width - kind.start);
  const bool valid = all_zero(elements.slice(layout.flags, kind.start - layout.flags)) &&
                     read_upstream(schema.types, kind.type, rest, message.fields) && all_zero(rest);
  return valid ? std::optional(std::move(message)) : std::nullopt;
}

// The remainder and the minimum change nothing unless a statistical check has failed, and then keep
// the message safe to use.
Message decode_downstream(const Schema& schema, const Field& field, View elements) {
  const std::size_t first = names_downstream_kind(schema) ? 1 : 0;
  Message message{schema.downstream.at(first == 0 ? 0 : elements[0][0] % schema.downstream.size()),
                  {}};
  const TypeId type = schema.messages[message.kind];
  message.fields.resize(schema.types[type].leaves);
  for_each_held_leaf(schema.types, type, 0, [&](const Type& leaf, std::size_t position) {
    Scalar& value = message.fields[position] = elements[first + position];
    if (leaf.is_list()) {
      value = {std::min<std::uint64_t>(value[0], leaf.length)};
    } else if (is_signed_leaf(leaf) && scalar::bit_width(value) >= upstream_elements(leaf)) {
      value = scalar::sub(value, field.prime());
    }
    return value[0];
  });
  return message;
}

}  // namespace medc::rt
