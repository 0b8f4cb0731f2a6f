#pragma once

// The first frame on a stream, inside TLS. Nothing else is read or sent until both hellos agree.

#include <optional>
#include <string>

#include "runtime/base/digest.hpp"
#include "runtime/net/release.hpp"

namespace medc::rt {

/// What the agents of one run must have in common.
struct RunIdentity {
  std::string name;
  std::string settings;  ///< The protocol's name and settings in words, to tell what differs.
  Digest protocol{};
  Digest roster{};
};

/// Random, and the same only for an agent that was restored from its journal. Zero is none.
using Incarnation = std::array<std::uint8_t, 16>;

struct Hello {
  RunIdentity run;
  AgentId from = 0;
  AgentId to = 0;
  Incarnation sender{};
  Incarnation receiver{};  ///< The one that the sender has met, if any.
};

/// Its first 16 hexadecimal digits.
std::string abbreviate(const Digest& digest);

Bytes encode_hello(const Hello& hello);
std::optional<Hello> decode_hello(ByteView bytes);

/// How the other side's run differs, as the end of a sentence about it; nothing if it does not.
std::optional<std::string> difference(const RunIdentity& ours, const RunIdentity& theirs);
std::optional<std::string> difference(const Hello& ours, const Hello& theirs);

}  // namespace medc::rt
