#pragma once

// Lines for a descriptor, written by a thread of their own, so that a reader who has stopped does
// not stop the agent. Any thread may print.

#include <functional>
#include <memory>
#include <string>

namespace medc::rt {

class Printer {
 public:
  /// It is full while `limit` bytes are unwritten. After a failed write it calls `on_failure`, and
  /// drops all lines.
  Printer(int descriptor, std::size_t limit, std::function<void()> on_failure = {});
  Printer(const Printer&) = delete;
  Printer& operator=(const Printer&) = delete;
  /// Drains as far as the reader keeps up.
  ~Printer();

  bool full() const;
  /// Waits while it is full.
  void print(const std::string& line);
  /// Drops the line if it is full.
  void offer(const std::string& line, const char* end = "\n");
  /// Waits until all is written or has failed.
  void drain() const;
  /// The same, but only for as long as the reader keeps up.
  void drain_if_read() const;
  /// The errno of the write that failed, or 0.
  int failure() const;

 private:
  struct Queue;
  std::shared_ptr<Queue> queue_;  // Shared with the thread, which a write may block for ever.
};

/// Hands on what has been written, as far as it can: a file is synced, and the reader of a pipe
/// gets a moment to empty it. Returns the errno that says why some is lost, or 0.
int hand_over(int descriptor);

/// Whether a short write would not block.
bool takes_bytes(int descriptor);

}  // namespace medc::rt
