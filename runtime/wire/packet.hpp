#pragma once

// A packet is one message of one protocol instance, from one agent to another. It does not name its
// sender, which a cheater could forge: the authenticated channel that it came on does.

#include <compare>
#include <optional>
#include <string>

#include "contract/base/basics.hpp"
#include "runtime/field/field.hpp"

namespace medc::rt {

/// The first component of a path.
enum class Root : std::uint8_t {
  input,     ///< input / sender / tag: the sharing of a message to the mediator.
  turn,      ///< turn / k / `TurnPart`: agreement on the batch of turn k, counted from 0.
  opening,   ///< opening / k: the k-th opening of the circuit's evaluation.
  random,    ///< random / `RandomStream`: random sharings, and the keys for pseudorandom ones.
  triples,   ///< triples / `TriplePart`: Beaver triples.
  delivery,  ///< Shares of the mediator's messages, and STOP; see `DeliveryStep`.
  halting,
  pace,
  shuffle,  ///< shuffle / k: the k-th making or use of a secret order.
  intake,   ///< intake / sender / k: a bundle. Envelopes and seeds are fetched under intake itself.
};

/// A named part of a protocol, which stands in a path as its number.
template <class T>
concept PathPart = std::is_enum_v<T>;
constexpr std::uint64_t component_of(PathPart auto part) {
  return static_cast<std::uint64_t>(part);
}

/// The name of a protocol instance, which is its parent's name and one more component. A component
/// is an index, such as an agent or a round, or a part that the parent's header lists in an enum.
class Path {
 public:
  Path() = default;
  explicit Path(Root root) { *this = *this / root; }
  Path operator/(std::uint64_t component) const;
  Path operator/(PathPart auto part) const { return *this / component_of(part); }
  /// The path without its last component.
  Path parent() const;
  Root root() const { return static_cast<Root>(encoded_[0]); }
  std::vector<std::uint64_t> components() const;
  /// Whether this is `ancestor` or lies below it.
  bool within(const Path& ancestor) const { return encoded_.starts_with(ancestor.encoded_); }
  const std::string& encoded() const { return encoded_; }
  static std::optional<Path> decode(ByteView bytes);
  auto operator<=>(const Path&) const = default;

 private:
  std::string encoded_;  // One varint per component.
};

/// The kind of protocol that a packet belongs to. Each kind lists its steps in its own header.
enum class Layer : std::uint8_t {
  broadcast,
  agreement,
  coin,
  sharing,
  signature,
  opening,
  triples,
  delivery,
  halting,
  pace,
  intake,
};
inline constexpr std::size_t layer_count = 11;
std::string_view name_of(Layer layer);

struct Header {
  template <class StepName>
  bool is(Layer of_layer, StepName named) const {
    return layer == of_layer && step == static_cast<std::uint8_t>(named);
  }

  Layer layer = Layer::broadcast;
  std::uint8_t step = 0;
  Path path;
};

struct Packet {
  /// The step as its protocol names it. A cheater may have sent a number that has no name.
  template <class StepName>
  StepName step() const {
    return static_cast<StepName>(header.step);
  }

  Header header;
  Bytes control;  ///< Varints and sets of agents; see codec.hpp.
  Vec elements;
};

Bytes encode_packet(const Header& header, ByteView control, View elements);
/// Nothing if the bytes are malformed or an element is not reduced.
std::optional<Packet> decode_packet(const Field& field, ByteView bytes);
/// Reads no further than the header.
std::optional<Header> decode_header(ByteView bytes);
/// The part of a well-formed packet that holds its field elements.
ByteView element_bytes(ByteView packet);

}  // namespace medc::rt
