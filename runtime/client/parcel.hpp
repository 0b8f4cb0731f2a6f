#pragma once

// What a client hands to a courier, and what it gets back.

#include <compare>
#include <optional>
#include <vector>

#include "runtime/envelope/answers.hpp"

namespace medc::rt {

struct Parcel {
  Heading heading;
  Bytes envelope;                  ///< Of the protocol's size.
  AgentSet to = AgentSet().set();  ///< The servers to post it to. Any may give its verdict.
  /// If not, it is offered to those servers, and nobody waits to hear what becomes of it.
  bool awaited = true;
};

/// How long a client stays with an envelope.
enum class Goal : std::uint8_t { stored, verdict };

/// An envelope of which nothing is known yet is "pending".
inline std::string_view name_of(const std::optional<Status>& status) {
  return status ? name_of(*status) : "pending";
}

struct Verdict {
  EnvelopeDigest digest{};
  std::uint64_t serial = 0;
  Status status = Status::counted;

  auto operator<=>(const Verdict&) const = default;
};

struct PaddedReply {
  EnvelopeDigest digest{};   ///< Of the envelope whose stub takes off the pad.
  std::uint64_t number = 0;  ///< From 1.
  Bytes padded;              ///< As `Envelopes::unpad` takes it.

  bool operator==(const PaddedReply&) const = default;
};

struct ClientAnswers {
  std::vector<Verdict> verdicts;     ///< By ascending serial.
  std::vector<PaddedReply> replies;  ///< In order, with no gap.
  bool ended = false;                ///< There will be no more of either.
};

struct Publications {
  std::vector<Bytes> published;  ///< In order, as `Envelopes::read_publication` takes them.
  bool ended = false;            ///< There will be no more.
};

}  // namespace medc::rt
