#pragma once

// The hello is the first frame on a stream, inside TLS. It says which release, run and agent is
// speaking, and nothing else is read or sent until the two sides' hellos agree.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "runtime/base/digest.hpp"

namespace medc::rt {

/// The project's version, which journals record.
inline constexpr std::string_view this_release = "0.2.0";
/// Changes whenever agents of two releases could not run together, or replay each other's journals.
inline constexpr std::uint64_t wire_version = 4;

/// This release spoke wire version 1 and wrote journals of version 1, and named itself in neither.
inline constexpr std::string_view first_release = "0.1.0";

/// What the agents of one run must have in common.
struct RunIdentity {
  std::string name;
  std::string settings;  ///< The protocol's name and settings in words, to tell what differs.
  Digest protocol{};
  Digest roster{};
};

/// Tells one start of an agent from another. It is random, and stays the same only when the agent
/// is restored from its journal. Zero stands for no incarnation.
using Incarnation = std::array<std::uint8_t, 16>;

struct Hello {
  RunIdentity run;
  AgentId from = 0;
  AgentId to = 0;
  Incarnation sender{};
  Incarnation receiver{};  ///< The one that the sender has met, if any.
};

/// The digest's first 16 hexadecimal digits.
std::string abbreviate(const Digest& digest);

Bytes encode_hello(const Hello& hello);
std::optional<Hello> decode_hello(ByteView bytes);

/// How the other side's run differs, as the end of a sentence about it; nothing if it does not.
std::optional<std::string> difference(const RunIdentity& ours, const RunIdentity& theirs);
std::optional<std::string> difference(const Hello& ours, const Hello& theirs);

}  // namespace medc::rt
