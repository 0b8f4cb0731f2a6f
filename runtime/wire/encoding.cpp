#include "runtime/wire/encoding.hpp"

#include <algorithm>

#include "runtime/field/scalar.hpp"
#include "runtime/wire/codec.hpp"

namespace medc::rt {
namespace {

bool is_signed_leaf(const Type& leaf) { return width_of(leaf).value_or(Width()).is_signed; }

std::size_t packed_bytes(const Type& leaf) {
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
  if (!values_of(leaf)->contains(BigInt::from_signed_words(value))) return std::nullopt;
  return value;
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
  const std::vector<const Type*> types = leaves(schema.types, kind.type);
  MEDC_ASSERT(message.fields.size() == types.size());
  Vec elements = field.zeros(upstream_width(schema));
  if (layout.flags != 0) elements.set(position, scalar::one);
  for (std::size_t leaf = 0, end = kind.start; leaf < types.size(); ++leaf) {
    const Scalar& value = message.fields[leaf];
    const std::size_t start = end;
    end += upstream_elements(*types[leaf]);
    if (types[leaf]->kind == Type::Kind::field) {
      elements.set(start, value);
      continue;
    }
    for (std::size_t bit = 0; start + bit < end; ++bit) {
      elements.set(start + bit, Scalar{scalar::bit(value, bit) ? 1U : 0U});
    }
  }
  return elements;
}

Bytes pack_upstream(const Schema& schema, const Message& message) {
  const std::vector<const Type*> types = leaves(schema.types, schema.messages[message.kind]);
  MEDC_ASSERT(message.fields.size() == types.size());
  Bytes packed = Writer().number(message.kind).take();
  for (std::size_t index = 0; index < types.size(); ++index) {
    for (std::size_t byte = 0; byte < packed_bytes(*types[index]); ++byte) {
      packed.push_back(static_cast<std::uint8_t>(message.fields[index][byte / 8] >> byte % 8 * 8));
    }
  }
  packed.shrink_to_fit();
  return packed;
}

Message unpack_upstream(const Schema& schema, ByteView packed) {
  Reader reader(packed);
  Message message{static_cast<std::uint32_t>(reader.number()), {}};
  for (const Type* leaf : leaves(schema.types, schema.messages[message.kind])) {
    Scalar& value = message.fields.emplace_back();
    const ByteView bytes = reader.bytes(packed_bytes(*leaf));
    for (std::size_t byte = 0; byte < bytes.size(); ++byte) {
      value[byte / 8] |= std::uint64_t{bytes[byte]} << byte % 8 * 8;
    }
  }
  return message;
}

std::optional<Message> decode_upstream(const Schema& schema, View elements) {
  const UpstreamLayout layout(schema);
  const std::optional<std::size_t> flagged = flagged_kind(elements.slice(0, layout.flags));
  if (!flagged || layout.kinds.empty()) return std::nullopt;
  Message message{schema.upstream[*flagged], {}};
  for (const UpstreamLayout::Kind& kind : layout.kinds) {
    const bool sent = &kind == &layout.kinds[*flagged];
    std::size_t offset = kind.start;
    for (const Type* leaf : leaves(schema.types, kind.type)) {
      const std::optional<Scalar> value =
          decode_upstream_leaf(*leaf, elements.slice(offset, upstream_elements(*leaf)));
      offset += upstream_elements(*leaf);
      if (!value || (!sent && *value != scalar::zero)) return std::nullopt;
      if (sent) message.fields.push_back(*value);
    }
  }
  return message;
}

Message decode_downstream(const Schema& schema, const Field& field, View elements) {
  std::size_t next = names_downstream_kind(schema) ? 1 : 0;
  // The remainder changes nothing unless a statistical check has failed, and then keeps this safe.
  const std::size_t position = next == 0 ? 0 : elements[0][0] % schema.downstream.size();
  Message message{schema.downstream.at(position), {}};
  for (const Type* leaf : leaves(schema.types, schema.messages[message.kind])) {
    const Scalar residue = elements[next++];
    const bool negative =
        is_signed_leaf(*leaf) && scalar::bit_width(residue) >= upstream_elements(*leaf);
    message.fields.push_back(negative ? scalar::sub(residue, field.prime()) : residue);
  }
  return message;
}

}  // namespace medc::rt
