#pragma once

// What a client believes of a list that grows alike at all honest servers. An item is believed once
// t + 1 servers have put it at the same place, and the list is complete once t + 1 have ended with
// just the believed items. Of each server it keeps only the last page, so lies cannot fill it.

#include <algorithm>
#include <vector>

#include "contract/base/settings.hpp"
#include "runtime/client/statement.hpp"

namespace medc::rt {

template <class Item>
class Testimony {
 public:
  explicit Testimony(const Thresholds& thresholds)
      : witnesses_(thresholds.witnesses()), said_(thresholds.n) {}

  /// The page must start among the believed items, or just after them.
  void hear(AgentId server, Page<Item> page, bool ended) {
    MEDC_ASSERT(page.from <= believed_.size());
    Said& said = said_[server] = {{}, page.count, true, ended};
    for (std::size_t index = page.items.size(); index-- > 0;) {
      if (page.from + index >= believed_.size()) {
        said.ahead.push_back(std::move(page.items[index]));
      } else if (page.items[index] != believed_[page.from + index]) {
        liars_.set(server);
      }
    }
    while (believe_next()) continue;
  }

  const std::vector<Item>& believed() const { return believed_; }
  /// The servers that have contradicted it.
  const AgentSet& liars() const { return liars_; }

  /// Whether the server says that the believed items are all that there will be.
  bool is_closed_by(AgentId server) const {
    return said_[server].ended && said_[server].count == believed_.size();
  }
  bool has_heard(AgentId server) const { return said_[server].heard; }
  /// How many items the server has given beyond the believed ones.
  std::size_t lead_of(AgentId server) const { return said_[server].ahead.size(); }
  /// Whether the server has more to give, and all that it gave so far has been weighed.
  bool awaits_page(AgentId server) const {
    return said_[server].count > believed_.size() && lead_of(server) == 0;
  }

 private:
  struct Said {
    std::vector<Item> ahead;  ///< Backwards, so the last follows the believed items.
    std::uint64_t count = 0;
    bool heard = false;
    bool ended = false;
  };

  bool believe_next() {
    const auto has_witnesses = [this](const Said& one) {
      return !one.ahead.empty() && std::ranges::count_if(said_, [&](const Said& other) {
                                     return !other.ahead.empty() &&
                                            other.ahead.back() == one.ahead.back();
                                   }) >= witnesses_;
    };
    const auto witness = std::ranges::find_if(said_, has_witnesses);
    if (witness == said_.end()) return false;
    believed_.push_back(witness->ahead.back());
    for (AgentId server = 0; server < said_.size(); ++server) {
      std::vector<Item>& ahead = said_[server].ahead;
      if (ahead.empty()) continue;
      if (ahead.back() != believed_.back()) liars_.set(server);
      ahead.pop_back();
    }
    return true;
  }

  std::ptrdiff_t witnesses_;
  std::vector<Said> said_;
  std::vector<Item> believed_;
  AgentSet liars_;
};

}  // namespace medc::rt
