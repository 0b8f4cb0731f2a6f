#pragma once

// What a client believes of one envelope, from what each server has said of it. At most t of them
// lie, so t + 1 that say the same include an honest one.
//
// Honest servers agree on verdicts, and on most refusals. But `too_many` and `full` at the door
// speak only of one server's own store, and one honest server that takes an envelope is enough. So
// those are final only once n - t servers have refused, which leaves too few to say `stored`.

#include <optional>
#include <vector>

#include "contract/base/settings.hpp"
#include "runtime/client/parcel.hpp"

namespace medc::rt {

class Fate {
 public:
  Fate(const Thresholds& thresholds, Goal goal);

  /// A server's answer to a post, in place of any earlier one.
  void hear_door(AgentId server, Status status);
  /// A verdict, or `closed` if the server has ended without one. Only its first counts.
  void hear_verdict(AgentId server, Status verdict);

  const std::optional<Status>& outcome() const { return outcome_; }
  /// How many servers say that they have it.
  std::uint32_t holders() const { return holders_; }
  /// The fewest further verdicts that could be enough.
  std::uint32_t verdicts_lacking() const { return lacking_; }
  bool has_verdict_of(AgentId server) const { return said_[server].verdict.has_value(); }
  /// The servers whose verdict is not the believed one.
  AgentSet liars() const;

 private:
  struct Said {
    std::optional<Status> door;
    std::optional<Status> verdict;
  };

  void weigh();

  std::uint32_t witnesses_;
  Goal goal_;
  std::vector<Said> said_;
  std::uint32_t holders_ = 0;
  std::uint32_t lacking_;
  std::optional<Status> outcome_;
};

}  // namespace medc::rt
