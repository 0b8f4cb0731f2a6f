#pragma once

// The clients' part of the ideal world: a channel from each to the mediator, the numbers by which
// the mediator knows them, and what it has told them. No call takes longer with more clients.

#include <memory>
#include <string>

#include "sim/model/roll.hpp"
#include "sim/model/trace.hpp"

namespace medc::sim {

class IdealClients {
 public:
  /// The protocol and the script must outlive it and its copies.
  IdealClients(const Protocol& protocol, const rt::ClientScript& script, Cheats cheats);

  const Roll& roll() const { return *roll_; }
  /// How many of the sender's submissions have a verdict.
  std::uint32_t read(std::uint32_t sender) const { return senders_[sender].read; }
  bool all_read() const { return unread_ == 0; }
  Turnout turnout() const { return {static_cast<std::uint32_t>(heard_.size()), honest_verdicts_}; }
  /// The senders, by the numbers that the mediator has given them.
  const std::vector<std::uint32_t>& heard() const { return heard_; }
  const Notices& notices() const { return notices_; }

  /// Gives the sender's next submission its verdict. `rival` is as in `Item`.
  Submission take(std::uint32_t sender, bool rival);
  void reply(std::uint32_t client, const Message& message, Turn& record);
  void publish(const Message& message, Turn& record);

 private:
  struct Sender {
    std::uint32_t read = 0;
    std::uint32_t counted = 0;
    std::uint32_t client = 0;
  };

  rt::Status verdict_on(const Sender& sender, bool valid) const;

  const Settings* settings_;
  std::shared_ptr<const Roll> roll_;
  std::vector<Sender> senders_;
  std::vector<std::uint32_t> heard_;
  std::size_t unread_ = 0;
  std::size_t honest_verdicts_ = 0;
  Notices notices_;
};

/// What the clients know after these turns, if they have learnt all that there is.
ClientResults client_results(const Roll& roll, const Trace& trace);

}  // namespace medc::sim
