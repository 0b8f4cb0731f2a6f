#pragma once

// The line that shows a person at a terminal how far a long turn has got.

#include <atomic>
#include <chrono>
#include <optional>

#include "runtime/command/printer.hpp"
#include "runtime/node/turn_progress.hpp"

namespace medc::rt {

class StatusLine {
 public:
  using Time = std::chrono::steady_clock::time_point;

  /// The printer must outlive it.
  explicit StatusLine(Printer& printer) : printer_(printer) {}
  StatusLine(const StatusLine&) = delete;
  ~StatusLine() { erase(); }

  /// Redraws the line now and then, once a turn has worked for a second, and erases it after that
  /// turn. One thread calls this.
  void update(const TurnProgress& progress, Time now);
  /// Makes way for a message. Any thread may call this.
  void erase();

 private:
  Printer& printer_;
  std::uint64_t turn_ = 0;
  std::optional<Time> due_;
  std::atomic<bool> drawn_ = false;
};

/// Whether the descriptor is a terminal on which a line can be redrawn.
bool redraws_lines(int descriptor);

}  // namespace medc::rt
