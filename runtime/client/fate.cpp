#include "runtime/client/fate.hpp"

#include <algorithm>

namespace medc::rt {
namespace {

class StatusVotes {
 public:
  void add(Status status) {
    const std::uint32_t votes = ++votes_[static_cast<std::size_t>(status)];
    ++total;
    if (votes <= most) return;
    most = votes;
    leader = status;
  }

  bool has(Status status) const { return votes_[static_cast<std::size_t>(status)] > 0; }

  Status leader = Status::counted;
  std::uint32_t most = 0;
  std::uint32_t total = 0;

 private:
  std::array<std::uint32_t, status_names.size()> votes_{};
};

}  // namespace

Fate::Fate(const Thresholds& thresholds, Goal goal)
    : witnesses_(thresholds.witnesses()), goal_(goal), said_(thresholds.n), lacking_(witnesses_) {}

void Fate::hear_door(AgentId server, Status status) {
  if (status == Status::busy) return;
  said_[server].door = status;
  weigh();
}

void Fate::hear_verdict(AgentId server, Status verdict) {
  if (said_[server].verdict) return;
  said_[server].verdict = verdict;
  weigh();
}

void Fate::weigh() {
  StatusVotes verdicts, refusals;
  holders_ = 0;
  for (const Said& said : said_) {
    if (said.verdict) verdicts.add(*said.verdict);
    if (said.door == Status::stored || (said.verdict && said.verdict != Status::closed)) {
      ++holders_;
    } else if (said.door) {
      refusals.add(*said.door);
    }
  }
  lacking_ = witnesses_ - std::min(verdicts.most, witnesses_);
  const bool is_local = refusals.leader == Status::too_many || refusals.leader == Status::full;
  outcome_.reset();
  if (lacking_ == 0) {
    outcome_ = verdicts.leader;
  } else if (holders_ >= witnesses_) {
    if (goal_ == Goal::stored) outcome_ = Status::stored;
  } else if (refusals.total + witnesses_ > said_.size() ||
             (refusals.most >= witnesses_ && !is_local)) {
    outcome_ = refusals.leader;
    // Honest servers can differ only among these, so a liar does not get to name another cause.
    for (const Status cause : {Status::closed, Status::full, Status::too_many}) {
      if (refusals.most < witnesses_ && refusals.has(cause)) outcome_ = cause;
    }
  }
}

AgentSet Fate::liars() const {
  AgentSet liars;
  for (AgentId server = 0; lacking_ == 0 && server < said_.size(); ++server) {
    liars[server] = said_[server].verdict && said_[server].verdict != outcome_;
  }
  return liars;
}

}  // namespace medc::rt
