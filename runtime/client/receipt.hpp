#pragma once

// A receipt is all that a client keeps of a run: its key, and what it has sent. It is one line of
// JSON, which docs/client-protocol.md describes, and a file may hold many. Whatever fails throws.

#include <deque>
#include <optional>
#include <string>

#include "runtime/envelope/envelope.hpp"
#include "runtime/system/replacement.hpp"

namespace medc::rt {

struct Receipt {
  struct Sent {
    Stub stub;
    Bytes envelope = {};  ///< Kept until it is decided, to be sent again.
    std::optional<Status> status = {};
    /// A salted digest of the submission, kept until a command for this client has finished. By
    /// this a command that is tried again knows what it has sealed already.
    std::optional<Digest> unfinished = {};
  };

  std::string name;
  KeyBytes secret{};
  ClientKey key{};
  std::vector<Sent> sent = {};  ///< Oldest first.
  bool in_use = false;          ///< This command submits for it. It is not stored.
};

/// One for each client, in the file's order. It is an error if any is of another run.
std::deque<Receipt> load_receipts(const std::string& path, const Digest& run);

/// The receipts of one command that submits. New envelopes are appended to the file before they are
/// sent, and at the end the file is replaced by one with a line for each client.
class ReceiptBook {
 public:
  /// Makes the file if need be, and locks it. With an empty path nothing is written.
  ReceiptBook(const std::string& path, const Digest& run);
  ReceiptBook(const ReceiptBook&) = delete;
  ReceiptBook& operator=(const ReceiptBook&) = delete;
  ~ReceiptBook();

  const std::string& path() const { return file_.name(); }
  std::size_t size() const { return put_away_ + receipts_.size(); }
  Receipt& operator[](std::size_t slot) { return receipts_.at(slot - put_away_); }
  void add(Receipt receipt) { receipts_.push_back(std::move(receipt)); }

  /// Adds an envelope to a receipt. It is safe from a crash once `sync` has returned.
  void record(std::size_t slot, Receipt::Sent sent);
  void sync();
  /// The receipts before this slot are finished. Once they are many, they leave memory.
  void put_away(std::size_t end);
  /// The last call, unless the path is empty. `finished` says that every envelope has its outcome.
  void save(bool finished);

 private:
  void draft(const Receipt& receipt);

  Digest run_;
  File file_;
  std::uint64_t length_ = 0;  ///< Of the file, without what a crash left of a last line.
  std::string unsynced_;
  std::size_t put_away_ = 0;
  std::deque<Receipt> receipts_;
  std::optional<Replacement> draft_;
  std::string undrafted_;
};

}  // namespace medc::rt
