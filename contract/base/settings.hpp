#pragma once

// What the agents of one protocol must agree on before they begin.

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "contract/base/big_int.hpp"

namespace medc {

/// Every count of agents that a protocol waits for or believes.
struct Thresholds {
  std::uint32_t n = 0;
  std::uint32_t t = 0;     ///< Malicious agents that cannot harm correctness or privacy.
  std::uint32_t live = 0;  ///< Malicious agents that cannot keep the run from finishing.

  /// The most agents that one may wait for. Two quorums share an honest agent.
  std::uint32_t quorum() const { return n - live; }
  /// So many agents include an honest one.
  std::uint32_t witnesses() const { return t + 1; }
  /// So many agents include enough honest ones to convince all, when at most `live` are malicious.
  std::uint32_t convincing() const { return t + live + 1; }
  /// So many shares on one polynomial of this degree prove it right.
  std::uint32_t to_decode(std::uint32_t degree) const { return degree + t + 1; }
  /// So many READY messages let an agent halt.
  std::uint32_t to_halt() const { return opens_products() ? 2 * t + 1 : convincing(); }
  /// Whether a quorum can open degree 2t, which is Theorem 2's n > 3t + live.
  bool opens_products() const { return to_decode(2 * t) <= quorum(); }
  /// Theorem 3's n > 2t + live.
  bool opens_shares() const { return to_decode(t) <= quorum(); }
};

/// The suite of protocols that the agents run. Generated code holds these numbers.
enum class Security : std::uint8_t { perfect = 0, statistical = 1, computational = 2 };

inline constexpr auto security_names =
    std::to_array<std::string_view>({"perfect", "statistical", "computational"});

inline std::string_view name_of(Security security) {
  return security_names[static_cast<std::size_t>(security)];
}

inline std::optional<Security> security_named(std::string_view name) {
  for (std::size_t index = 0; index < security_names.size(); ++index) {
    if (security_names[index] == name) return static_cast<Security>(index);
  }
  return std::nullopt;
}

struct Settings : Thresholds {
  // A program's header gives these.
  std::string name = {};
  std::uint32_t messages_per_agent = 0;  ///< N.
  bool fifo = true;
  BigInt prime = {};
  std::uint32_t clients = 0;                 ///< The most in a run. 0 if it takes no submissions.
  std::uint32_t submissions_per_client = 0;  ///< How many the mediator reads from each.

  // The command line gives these. No gate depends on them, so a `.mir` file does not hold them.
  Security security = Security::perfect;
  std::uint32_t epsilon_bits = 40;  ///< Statistical checks repeat until ε <= 2^-epsilon_bits.
};

}  // namespace medc
