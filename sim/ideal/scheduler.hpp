#pragma once

// The scheduler of the ideal world. `calm`, `single` and `starve` mean here what they mean on the
// network. The other schedules differ only in how they treat the messages of π′, which do not exist
// here, so they all act as `random`.

#include "sim/ideal/world.hpp"
#include "sim/model/dice.hpp"
#include "sim/model/schedule.hpp"

namespace medc::sim {

class IdealScheduler {
 public:
  IdealScheduler(const Schedule& schedule, std::uint64_t seed, std::uint64_t idle_budget);

  /// The agent gets no more turns.
  void silence(AgentId agent) { silent_.set(agent); }
  /// Picks a feasible turn. Returns nothing if there is none, or if the idle budget is spent.
  std::optional<Plan> next(const IdealWorld& world);
  bool out_of_budget() const { return idle_rounds_ > idle_budget_; }

 private:
  std::vector<Actor> movers(const IdealWorld& world) const;
  std::optional<Plan> calm_turn(const IdealWorld& world);
  std::optional<Plan> random_turn(const IdealWorld& world, Actor starved);
  std::optional<Plan> idle_turn(const IdealWorld& world);
  std::vector<Item> some_of(std::vector<Channel> channels);
  /// The next few submissions, if the mediator can read any.
  std::vector<Item> submissions(const IdealWorld& world);
  void interleave_clients(const Roll& roll);

  Schedule schedule_;
  Dice dice_;
  AgentSet silent_;
  std::vector<Actor> idle_queue_;
  std::uint64_t idle_rounds_ = 0;  ///< Since the mediator last read something.
  std::uint64_t idle_budget_;
  std::vector<std::size_t> order_;    ///< Of the script's submissions. Empty for the script's own.
  std::size_t first_unread_ = 0;      ///< In that order.
  std::size_t most_submissions_ = 0;  ///< In one turn.
};

}  // namespace medc::sim
