#pragma once

// The unit that a network scheduler orders.

#include <memory>

#include "runtime/engine/observer.hpp"

namespace medc::sim {

/// Something that waits to be delivered to an agent: a message from an agent, an event from
/// its application, or a `proceed`, which lets it take its own turn or its part in the mediator's.
/// With clients, it may also be an envelope, or the moment to fetch those that the agent lacks.
/// Only a message comes `from` another agent.
struct Parcel {
  enum class Kind : std::uint8_t {
    message,
    event,
    agent_proceed,
    mediator_proceed,
    envelope,
    fetch
  };
  static constexpr std::size_t kinds = 6;

  Kind kind = Kind::message;
  AgentId from = 0;
  AgentId to = 0;
  std::uint64_t round = 0;  ///< The longest chain of messages that ends with its delivery.
  std::shared_ptr<const Bytes> bytes;
};

// The paper lets a scheduler see which protocol instance a message belongs to. These two functions
// read that and no more.

/// Returns nothing if the parcel is not a message, or if its header is malformed.
inline std::optional<rt::Header> header_of(const Parcel& parcel) {
  return parcel.kind == Parcel::Kind::message ? rt::decode_header(*parcel.bytes) : std::nullopt;
}

/// If the header belongs to the sharing of a message to the mediator, says which message that is.
inline std::optional<rt::Label> label_of(const rt::Header& header) {
  if (header.path.root() != rt::Root::input) return std::nullopt;
  const std::vector<std::uint64_t> parts = header.path.components();
  if (parts.size() < 3) return std::nullopt;
  return rt::Label{static_cast<AgentId>(parts[1]), static_cast<std::uint32_t>(parts[2])};
}

}  // namespace medc::sim
