#pragma once

// What names an envelope, and what the agents have to say to clients.

#include <array>
#include <string_view>

#include "contract/base/basics.hpp"

namespace medc::rt {

/// An Ed25519 public key, which is all the identity that a client has.
using ClientKey = std::array<std::uint8_t, 32>;
/// The SHA-256 of an envelope without its signature.
using EnvelopeDigest = std::array<std::uint8_t, 32>;

/// What anyone can read off an envelope.
struct Heading {
  EnvelopeDigest digest{};
  ClientKey client{};
  std::uint64_t serial = 0;  ///< From 1 to 2^53. A client's later envelopes have higher ones.
  std::uint64_t after = 0;   ///< The serial of the envelope that must be read first, or 0.

  bool operator==(const Heading&) const = default;
};

/// What has become of an envelope. Stores hold these numbers.
enum class Status : std::uint8_t {
  // The verdicts of a turn, on which all honest agents agree.
  counted = 0,
  ignored = 1,   ///< It holds no value of a submission's type.
  stale = 2,     ///< An envelope of this client with as high a serial has been read.
  too_many = 3,  ///< The client has used up its submissions. At the door: its envelopes.
  full = 4,      ///< The run has all its clients. At the door: all the keys that it keeps.
  // What one agent says at the door.
  stored,
  busy,
  closed,
  uninvited,
  malformed,
  wrong_version,
  wrong_run,
  wrong_signature,
};

inline constexpr auto status_names = std::to_array<std::string_view>(
    {"counted", "ignored", "stale", "too-many", "full", "stored", "busy", "closed", "uninvited",
     "malformed", "wrong-version", "wrong-run", "wrong-signature"});

inline std::string_view name_of(Status status) {
  return status_names[static_cast<std::size_t>(status)];
}
/// One sentence for a person, without its full stop.
std::string_view reason_for(Status status);

/// The verdict of a turn on one envelope.
struct Decision {
  Heading heading;
  Status verdict = Status::counted;
  // Only a counted envelope has these, which are the handler's `c` and `tag`.
  std::uint32_t client = 0;
  std::uint32_t tag = 0;

  bool operator==(const Decision&) const = default;
};

struct Reply {
  Heading envelope;          ///< The client's last counted one, whose seeds give the pad.
  std::uint64_t number = 0;  ///< Counts the client's replies from 1.
  Bytes padded;              ///< Field elements, as `Envelopes::pack` writes them.

  bool operator==(const Reply&) const = default;
};

/// Over a run, each of these lists is the same at every honest agent, as far as it has come.
struct Answers {
  std::vector<Decision> decisions;
  std::vector<Reply> replies;
  std::vector<Bytes> published;  ///< Field elements, as `Envelopes::pack` writes them.
  bool ended = false;            ///< The mediator has stopped, and nothing more will follow.
};

}  // namespace medc::rt
