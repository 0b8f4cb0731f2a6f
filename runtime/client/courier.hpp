#pragma once

// A courier carries envelopes to the servers of one run, and brings back what t + 1 of them have
// signed. It may act for any number of clients. It works only inside its calls, on the caller's
// thread, and t servers that lie, dawdle or are dead can neither fool it nor stop it.
//
// A call that waits throws `Error`: `timed_out`, with what is wrong with each server; `cancelled`;
// or `WrongRun`.

#include <chrono>
#include <functional>
#include <memory>
#include <optional>

#include <medc/error.hpp>

#include "runtime/client/parcel.hpp"
#include "runtime/envelope/keys.hpp"
#include "runtime/net/roster/address.hpp"

namespace medc::rt {

/// t + 1 servers have signed that they serve another run.
class WrongRun : public Error {
 public:
  explicit WrongRun(const std::string& text) : Error(Kind::setup, text) {}
};

struct CourierOptions {
  std::string ca_file = {};  ///< The certificates to trust, in place of the system's.
  /// For all calls together, from the courier's making.
  std::optional<std::chrono::milliseconds> timeout = {};
  /// The longest wait in which nothing new is believed. It does not bound `await_end`.
  std::optional<std::chrono::milliseconds> patience = {};
  Goal goal = Goal::verdict;
  /// Gets each awaited parcel, in the order of posting, with a verdict or a refusal, or `stored` if
  /// that is the goal. One that the run ended without reading is `closed`.
  std::function<void(const Heading&, Status)> on_outcome = {};
  /// Gets a sentence about a server that lies, or about a long wait.
  std::function<void(const std::string&)> on_warning = {};
  /// Asked every few milliseconds. True has the effect of `cancel`.
  std::function<bool()> cancelled = {};
};

class Courier {
 public:
  /// `urls` has one entry for each agent. The protocol must outlive the courier.
  Courier(const Protocol& protocol, RunKeys keys, std::vector<Url> urls, CourierOptions options);
  ~Courier();

  /// Returns once the last of these is under way. All servers get the same batches in the same
  /// order, and no more is unread at a time than one turn reads.
  void post(std::vector<Parcel> parcels);
  /// Returns once every parcel has its outcome, and slower servers have had a short grace.
  void flush();
  /// Goes on with what has been posted until `done`, which it asks every few milliseconds.
  void work_until(const std::function<bool()>& done);
  /// So many parcels fill one request.
  std::size_t batch_size() const;

  /// What has been published so far.
  Publications published();
  /// All that is ever published.
  Publications await_end();
  /// What the servers have for each of these clients so far, or with `to_the_end` all that they
  /// will ever have.
  std::vector<ClientAnswers> answers(std::span<const ClientKey> clients, bool to_the_end);

  /// Makes the present call throw, and every later one. Any thread may call this.
  void cancel();

 private:
  class Work;
  std::unique_ptr<Work> work_;
};

}  // namespace medc::rt
