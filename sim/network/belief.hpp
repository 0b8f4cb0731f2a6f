#pragma once

// What a client believes about one thing, when some of the servers that it asks may lie.

#include <algorithm>
#include <vector>

#include "contract/base/basics.hpp"
#include "contract/base/settings.hpp"

namespace medc::sim {

template <class Claim>
class Belief {
 public:
  /// The server's word arrives in this round.
  void hear(const Thresholds& thresholds, AgentId server, const Claim& claim, std::uint64_t round) {
    if (settled_) return;
    auto same = std::ranges::find(rivals_, claim, &Rival::claim);
    if (same == rivals_.end()) same = rivals_.insert(same, {claim, {}, 0});
    same->servers.set(server);
    same->round = std::max(same->round, round);
    settled_ = same->servers.count() >= thresholds.witnesses();
    if (settled_) std::iter_swap(same, rivals_.begin());
  }

  /// Null until t + 1 servers have said the same.
  const Claim* claim() const { return settled_ ? &rivals_.front().claim : nullptr; }
  /// When they had.
  std::uint64_t round() const { return rivals_.front().round; }

 private:
  struct Rival {
    Claim claim;
    AgentSet servers;
    std::uint64_t round = 0;
  };

  std::vector<Rival> rivals_;
  bool settled_ = false;
};

}  // namespace medc::sim
