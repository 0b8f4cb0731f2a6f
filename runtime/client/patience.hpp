#pragma once

// How long a client waits. What it believes depends on none of this.

#include <algorithm>
#include <chrono>

namespace medc::rt::patience {

using Time = std::chrono::steady_clock::time_point;
using Span = std::chrono::milliseconds;

/// For a connection, and for a whole exchange, which gets a millisecond more for so many bytes.
inline constexpr Span connecting{10'000};
inline constexpr Span exchange{30'000};
inline constexpr std::size_t bytes_per_millisecond = 64;
/// For slower servers to take a batch that has its outcome. Between these bounds it is half of what
/// the outcome took, so a server that dawdles costs little. The last batches get the most.
inline constexpr Span least_grace{100};
inline constexpr Span most_grace{1000};
/// For verdicts that were asked of one server, before another is asked.
inline constexpr Span question{500};
/// Between questions about all envelopes, in case the one that stands for its batch is stuck.
inline constexpr Span sweep{2000};
/// Before envelopes that have no verdict are posted again. It doubles each time.
inline constexpr Span resending{10'000};
/// For a fetch that t + 1 servers have answered, while others are silent or say more.
inline constexpr Span dispute{2000};
/// Before a wait is first explained. It doubles each time.
inline constexpr Span notice{5000};

/// Pauses that grow by a quarter, so a wait lasts at most that much longer than it had to.
class Backoff {
 public:
  bool is_over(Time now) const { return now >= until_; }
  void pause(Time now) {
    until_ = now + pause_;
    pause_ = std::min(pause_ + pause_ / 4, Span(1000));
  }

 private:
  Time until_;
  Span pause_{20};
};

}  // namespace medc::rt::patience
