#pragma once

// How far the mediator's current turn has got, from `Observer::progressed`.

#include <fmt/core.h>

#include <cstdint>
#include <string>

namespace medc::rt {

struct TurnProgress {
  std::uint64_t turn = 0;  ///< From 0.
  std::uint64_t done = 0;
  /// 0 between turns. It grows as the turn goes on, since a reveal or a loop may bring more work.
  std::uint64_t known = 0;
};

/// As in "turn 2: 1.5 of 6.0 million multiplications".
inline std::string describe(const TurnProgress& progress) {
  constexpr double million = 1e6;
  const auto done = static_cast<double>(progress.done), known = static_cast<double>(progress.known);
  const std::string counts =
      known < million ? fmt::format("{} of {}", progress.done, progress.known)
                      : fmt::format("{:.1f} of {:.1f} million", done / million, known / million);
  return fmt::format("turn {}: {} multiplications", progress.turn + 1, counts);
}

}  // namespace medc::rt
