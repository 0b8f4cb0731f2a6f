#pragma once

// From a client's untyped answers to those of a protocol's own types.

#include <variant>

#include <medc/client.hpp>
#include <medc/generated/codec.hpp>

namespace medc::generated {

/// `Kinds` are the kinds of message of the variant's alternatives, in their order.
template <class Variant, auto... Kinds>
std::vector<Variant> decode_each(const std::vector<Message>& messages) {
  std::vector<Variant> decoded;
  const auto add = [&]<std::size_t... Index>([[maybe_unused]] const Message& message,
                                             std::index_sequence<Index...>) {
    ((message.kind == static_cast<std::uint32_t>(Kinds)
          ? decoded.push_back(decode<std::variant_alternative_t<Index, Variant>>(message.fields))
          : void()),
     ...);
  };
  for (const Message& message : messages)
    add(message, std::make_index_sequence<sizeof...(Kinds)>());
  return decoded;
}

}  // namespace medc::generated
