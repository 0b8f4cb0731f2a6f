#pragma once

// The submissions of a script, by client, as the trusted mediator meets them. It says all that a
// cheating client may achieve, so a run in which one achieves more fails its replay.

#include "runtime/base/limits.hpp"
#include "runtime/io/client_files.hpp"
#include "runtime/io/events.hpp"
#include "sim/model/client_strategy.hpp"

namespace medc::sim {

/// A flood has so many envelopes for all servers, and then so many for each server alone, which is
/// more than a server keeps to spare.
inline constexpr std::uint32_t flood_to_all = 4;
inline constexpr std::uint32_t flood_to_each = rt::limits::spare_envelopes + 4;

/// How far the mediator had come with the clients at the end of its last turn, unless it stopped in
/// that turn. Events wait for this.
struct Turnout {
  std::uint32_t heard = 0;
  std::size_t honest_verdicts = 0;

  bool operator==(const Turnout&) const = default;
};

/// The message of the same kind that holds zeros.
inline Message blank(const Message& message) {
  return {message.kind, Value(message.fields.size())};
}

/// A *sender* is a position in the script's names, and a *position* is one in its submissions.
class Roll {
 public:
  /// The script must outlive it. Without `cheats`, all are honest.
  Roll(const Protocol& protocol, const rt::ClientScript& script, Cheats cheats = {});

  std::uint32_t senders() const { return static_cast<std::uint32_t>(positions_.size()); }
  std::size_t size() const { return numbers_.size(); }
  const Cheats& cheats() const { return cheats_; }
  bool honest(std::uint32_t sender) const { return !cheats_[sender]; }
  std::size_t honest_submissions() const { return honest_submissions_; }

  const rt::ScriptedSubmission& operator[](std::size_t position) const {
    return script_.submissions[position];
  }
  /// Counts the sender's submissions from 1.
  std::uint32_t number_at(std::size_t position) const { return numbers_[position]; }
  const std::vector<std::size_t>& positions_of(std::uint32_t sender) const {
    return positions_[sender];
  }

  /// The most submissions of the sender that can reach the mediator.
  std::uint32_t reach(std::uint32_t sender) const;
  /// How many of them can, once it has posted for this position.
  std::uint32_t reach_at(std::size_t position) const;
  /// Null if it is no value of its type.
  const Message* content(std::uint32_t sender, std::uint32_t number) const;

  /// Whether the event need not wait for more clients. Cheaters cannot hold it up.
  bool allows(const rt::ScriptedEvent& event, const Turnout& turnout) const;
  /// A patient schedule posts from `first` to this position at once. It pauses at the client for
  /// whom an event waits.
  std::size_t end_of_batch(std::size_t first, std::size_t most, const rt::EventScript& events,
                           const Turnout& turnout) const;

 private:
  const rt::ClientScript& script_;
  Cheats cheats_;
  std::uint32_t flood_;
  bool has_invalid_values_ = false;
  std::vector<std::uint32_t> numbers_;
  std::vector<std::vector<std::size_t>> positions_;
  std::size_t honest_submissions_ = 0;
};

}  // namespace medc::sim
