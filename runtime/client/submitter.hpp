#pragma once

// Submits for one client or for a million: finds each one's key, seals on all cores, writes the
// receipts, and only then hands the envelopes to a courier. Envelopes of earlier commands that have
// no verdict yet go first. If such a command did not finish, and this one repeats its submissions,
// they are not sealed again, so trying again never counts anything twice.

#include <deque>
#include <optional>
#include <span>

#include "runtime/client/receipt.hpp"
#include "runtime/client/venue.hpp"
#include "runtime/io/client_files.hpp"
#include "runtime/system/thread.hpp"

namespace medc::rt {

struct Submitters {
  ClientScript script;
  /// One invitation for each client, or none. Without them a client has the key of its receipt, or
  /// a fresh one.
  std::vector<KeyBytes> secrets = {};
  /// The one client is whoever the receipt belongs to, whatever its name.
  bool alone = false;
};

class Submitter {
 public:
  /// Keeps references to the first three. It sets `options.on_outcome` itself.
  Submitter(const Venue& venue, const Submitters& who, ReceiptBook& book, CourierOptions options);

  /// Throws as a courier does. Either way it saves the receipts.
  void run();

  /// For each submission of the script, as far as it has an outcome.
  const std::vector<std::optional<Status>>& outcomes() const { return outcomes_; }
  /// How many of them an earlier command had sealed.
  std::size_t repeated() const { return repeated_; }

 private:
  /// An envelope of the book, and the row of the script for which it stands, if any.
  struct Place {
    std::size_t slot = 0;
    std::size_t index = 0;
    std::optional<std::size_t> row = {};
  };
  struct Job {
    std::size_t row = 0;
    KeyBytes secret{};
    std::uint64_t serial = 0;
    std::uint64_t after = 0;
    Receipt::Sent sent = {};
  };

  void assign_slots();
  void resend();
  void send_rows();
  std::vector<Job> next_jobs();
  void seal(std::span<Job> jobs) const;
  void settle(Status status);
  bool repeats(const Receipt::Sent& sent, std::size_t row) const;
  /// How many of a client's last envelopes its first rows repeat.
  std::size_t repeated_tail(std::span<const Receipt::Sent> sent,
                            std::span<const std::size_t> rows) const;
  std::size_t slot_of(std::size_t row) const { return slots_[who_.script.submissions[row].client]; }

  const Venue& venue_;
  const Submitters& who_;
  ReceiptBook& book_;
  Courier courier_;
  Generator random_{fresh_seed()};
  std::vector<std::uint32_t> slots_;      ///< By client.
  std::vector<std::uint32_t> unsettled_;  ///< By slot, the outcomes that are yet to come.
  std::size_t first_unsettled_ = 0;
  std::vector<bool> is_sealed_;  ///< By row, whether an earlier command did that.
  std::size_t repeated_ = 0;
  std::size_t next_row_ = 0;
  std::deque<Place> under_way_;
  std::vector<std::optional<Status>> outcomes_;
};

}  // namespace medc::rt
