#include "sim/explore/calm.hpp"

#include <string>
#include <utility>

#include "sim/ideal/scheduler.hpp"

namespace medc::sim {
namespace {

IdealScheduler calm_scheduler() { return {Schedule{}, 0, RunOptions().idle_budget}; }

/// All the runs that have come to one state after so many turns.
struct Strand {
  IdealWorld world;
  IdealScheduler scheduler;
  Actor last_idler;  ///< Whose idle turn is next depends on it.
  CalmOutcome so_far;
};

/// Strands by their states.
using Strands = std::map<std::string, Strand>;

void add_strand(Strands& strands, Strand strand) {
  std::string key = std::to_string(strand.last_idler.value_or(strand.world.size()));
  std::string part;
  for (AgentId agent = 0; agent <= strand.world.size(); ++agent) {
    strand.world.describe(agent < strand.world.size() ? Actor(agent) : the_mediator, part);
    key.append(":").append(std::to_string(part.size())).append(":").append(part);
  }
  if (const auto known = strands.find(key); known != strands.end()) {
    known->second.so_far.chance = known->second.so_far.chance + strand.so_far.chance;
  } else {
    strands.emplace(std::move(key), std::move(strand));
  }
}

/// The handlers that a turn runs.
std::vector<Action> steps_of(const Plan& plan, bool is_first) {
  const Actor actor = plan.actor;
  std::vector<Action> steps;
  if (is_first) {
    steps.emplace_back([=](IdealWorld& world, const Coins& coins, Turn& turn) {
      world.start(actor, coins, turn);
    });
  }
  for (const Item& item : plan.items) {
    steps.emplace_back([=](IdealWorld& world, const Coins& coins, Turn& turn) {
      world.read(actor, item, coins, turn);
    });
  }
  steps.emplace_back(
      [=](IdealWorld& world, const Coins& coins, Turn& turn) { world.end(actor, coins, turn); });
  return steps;
}

class CalmSearch {
 public:
  CalmSearch(std::uint64_t most_branches, std::uint64_t most_steps)
      : most_branches_(most_branches), most_steps_(most_steps) {}

  std::optional<std::map<Results, CalmOutcome>> from(const IdealWorld& start) && {
    add_strand(next_, {start, calm_scheduler(), the_mediator, {Chance::certain(), {}}});
    while (!next_.empty()) {
      Strands strands = std::exchange(next_, {});
      while (!strands.empty()) {
        if (!take_turn(std::move(strands.extract(strands.begin()).mapped()))) return std::nullopt;
      }
    }
    return std::move(outcomes_);
  }

 private:
  /// These two return false if the search must be given up.
  bool take_turn(Strand strand) {
    const std::optional<Plan> plan = strand.scheduler.next(strand.world);
    if (!plan) {
      if (strand.world.finished()) {
        const auto [known, fresh] = outcomes_.try_emplace(strand.world.results(), strand.so_far);
        if (!fresh) known->second.chance = known->second.chance + strand.so_far.chance;
      }
      return !strand.scheduler.out_of_budget();
    }
    const bool is_first = !strand.world.started(plan->actor);
    if (!is_first && plan->items.empty()) strand.last_idler = plan->actor;
    Strands strands;
    strands.emplace("", std::move(strand));
    for (const Action& step : steps_of(*plan, is_first)) {
      for (const auto& entry : std::exchange(strands, {})) {
        if (!take_step(entry.second, step, strands)) return false;
      }
    }
    for (auto& entry : strands) add_strand(next_, std::move(entry.second));
    return true;
  }

  bool take_step(const Strand& strand, const Action& step, Strands& after) {
    std::optional<std::vector<Branch>> branches = all_branches(strand.world, step, most_branches_);
    if (!branches) return false;
    for (Branch& branch : *branches) {
      CalmOutcome so_far{strand.so_far.chance * branch.chance, strand.so_far.draws};
      so_far.draws.insert(so_far.draws.end(), branch.record.draws.begin(),
                          branch.record.draws.end());
      add_strand(after,
                 {std::move(branch.world), strand.scheduler, strand.last_idler, std::move(so_far)});
    }
    steps_ += branches->size();
    // A strand is held whole, so far fewer are allowed than steps.
    return steps_ <= most_steps_ && after.size() + next_.size() <= 4 * most_branches_;
  }

  std::uint64_t most_branches_;
  std::uint64_t most_steps_;
  std::uint64_t steps_ = 0;
  Strands next_;
  std::map<Results, CalmOutcome> outcomes_;
};

}  // namespace

std::optional<std::map<Results, CalmOutcome>> chances_under_calm(const IdealWorld& start,
                                                                 std::uint64_t most_branches,
                                                                 std::uint64_t most_steps) {
  return CalmSearch(most_branches, most_steps).from(start);
}

Trace calm_run(IdealWorld world, std::span<const Scalar> draws) {
  IdealScheduler scheduler = calm_scheduler();
  std::size_t used = 0;
  const Coins coins = [&](const Scalar&) { return used < draws.size() ? draws[used++] : Scalar{}; };
  Trace trace;
  while (const std::optional<Plan> plan = scheduler.next(world)) {
    trace.push_back(world.take_turn(*plan, coins));
  }
  return trace;
}

}  // namespace medc::sim
