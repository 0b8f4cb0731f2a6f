#pragma once

// Carries envelopes from the desk to the node, and decides when the node asks its peers for those
// that it lacks. Most of those are on their way from their clients, and fetching them at once would
// multiply the traffic. Any moment for that is a legal schedule.

#include "runtime/host/durable_agent.hpp"
#include "runtime/host/front_office.hpp"

namespace medc::rt {

class Porter {
 public:
  /// Offers the node what the store has kept from a start without a journal.
  Porter(FrontOffice& office, DurableAgent& agent);

  /// Offers what the desk has ready.
  void collect();
  /// Returns when it next has something to do.
  Clock::time_point fetch(Clock::time_point now);
  /// Once the store is committed: tells the clients.
  void confirm();

 private:
  /// The node had missed so many envelopes at this time.
  struct Missed {
    Clock::time_point at;
    std::uint64_t count = 0;
  };

  void offer(Writer& envelopes);

  FrontOffice& office_;
  DurableAgent& agent_;
  const Node& node_;
  std::vector<Tray> unconfirmed_;
  std::deque<Missed> recent_;
  std::uint64_t overdue_ = 0;  // So many of the missed envelopes may be fetched.
  Clock::time_point last_posted_;
};

}  // namespace medc::rt
