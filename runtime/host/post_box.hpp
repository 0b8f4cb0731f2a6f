#pragma once

// Events on their way from the application's threads to the run's. They are numbered from 1, over
// all the starts that one journal has seen.

#include <atomic>
#include <mutex>
#include <optional>
#include <vector>

#include <medc/value.hpp>

namespace medc::rt {

class PostBox {
 public:
  /// `kept` is how many events the journal holds.
  explicit PostBox(std::uint64_t kept) : numbered_(kept), confirmed_(kept) {}

  /// Ignores an event whose number has been given out, and throws `Error` if it skips one. Returns
  /// the highest number so far.
  std::uint64_t add(Message event, std::optional<std::uint64_t> number);
  std::vector<Message> take();

  std::uint64_t confirmed() const { return confirmed_; }
  void confirm(std::uint64_t count) { confirmed_ = count; }

 private:
  std::mutex mutex_;
  std::vector<Message> waiting_;
  std::uint64_t numbered_;
  std::atomic<std::uint64_t> confirmed_;
};

}  // namespace medc::rt
