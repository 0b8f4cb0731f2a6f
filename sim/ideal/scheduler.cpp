#include "sim/ideal/scheduler.hpp"

#include <algorithm>

namespace medc::sim {
namespace {

/// The first of every channel, then the second, and so on.
std::vector<Item> round_robin(const std::vector<Channel>& channels) {
  std::vector<Item> items;
  std::size_t longest = 0;
  for (const Channel& channel : channels) longest = std::max(longest, channel.size());
  for (std::size_t depth = 0; depth < longest; ++depth) {
    for (const Channel& channel : channels) {
      if (depth < channel.size()) items.push_back(channel[depth]);
    }
  }
  return items;
}

}  // namespace

IdealScheduler::IdealScheduler(const Schedule& schedule, std::uint64_t seed,
                               std::uint64_t idle_budget)
    : schedule_(schedule), dice_(seed, Stream::schedule), idle_budget_(idle_budget) {}

std::optional<Plan> IdealScheduler::next(const IdealWorld& world) {
  if (world.failure() != nullptr) return std::nullopt;
  std::optional<Plan> plan;
  if (schedule_.patient()) {
    plan = calm_turn(world);
  } else {
    if (schedule_.kind == Schedule::Kind::starve) plan = random_turn(world, schedule_.victim);
    if (!plan) plan = random_turn(world, std::nullopt);
  }
  if (!plan) return idle_turn(world);
  if (!plan->actor && !plan->items.empty()) idle_rounds_ = 0;
  return plan;
}

/// The actors that can still take a turn, with the mediator last.
std::vector<Actor> IdealScheduler::movers(const IdealWorld& world) const {
  std::vector<Actor> actors;
  for (AgentId agent = 0; agent < world.size(); ++agent) {
    if (!silent_[agent] && !world.halted(agent)) actors.emplace_back(agent);
  }
  if (!world.halted(the_mediator)) actors.push_back(the_mediator);
  return actors;
}

std::optional<Plan> IdealScheduler::calm_turn(const IdealWorld& world) {
  for (const Actor actor : movers(world)) {
    const std::vector<Channel> channels = world.channels(actor);
    if (channels.empty() && world.started(actor)) continue;
    Plan plan{actor, round_robin(channels)};
    if (!actor && schedule_.kind == Schedule::Kind::single && !channels.empty()) {
      plan.items = {dice_.pick(channels).front()};
    }
    // STOP gets a turn to itself, as on the network, where halting takes longer than a delivery.
    if (plan.items.size() > 1) {
      std::erase_if(plan.items, [](const Item& item) { return item.kind == Item::Kind::stop; });
    }
    return plan;
  }
  return std::nullopt;
}

std::optional<Plan> IdealScheduler::random_turn(const IdealWorld& world, Actor starved) {
  std::vector<Actor> actors = movers(world);
  dice_.shuffle(actors);
  // The mediator is usually passed over, so that it gets to read long batches.
  if (!actors.empty() && !actors.front() && !dice_.one_in(4)) {
    std::swap(actors.front(), actors.back());
  }
  for (const Actor actor : actors) {
    if (starved && actor == starved) continue;
    std::vector<Channel> channels = world.channels(actor);
    std::erase_if(channels, [&](const Channel& items) { return items.front().agent == starved; });
    const bool may_be_empty = !world.started(actor) || world.idles(actor);
    if (may_be_empty && dice_.one_in(2 * actors.size())) return Plan{actor, {}};
    if (!channels.empty() || !world.started(actor)) {
      return Plan{actor, some_of(std::move(channels))};
    }
  }
  return std::nullopt;
}

std::vector<Item> IdealScheduler::some_of(std::vector<Channel> channels) {
  std::vector<Item> items;
  const std::uint64_t odds = 2 + dice_.magnitude(4);
  while (!channels.empty()) {
    const auto channel = channels.begin() + dice_.below(channels.size());
    items.push_back(channel->front());
    channel->erase(channel->begin());
    if (channel->empty()) channels.erase(channel);
    if (items.back().kind == Item::Kind::stop || dice_.one_in(odds)) break;
  }
  return items;
}

std::optional<Plan> IdealScheduler::idle_turn(const IdealWorld& world) {
  const std::vector<Actor> actors = movers(world);
  const auto cannot_idle = [&](Actor actor) {
    return !world.idles(actor) || std::find(actors.begin(), actors.end(), actor) == actors.end();
  };
  std::erase_if(idle_queue_, cannot_idle);
  if (idle_queue_.empty()) {
    idle_queue_.assign(actors.rbegin(), actors.rend());
    std::erase_if(idle_queue_, cannot_idle);
    if (idle_queue_.empty() || ++idle_rounds_ > idle_budget_) return std::nullopt;
  }
  const Plan plan{idle_queue_.back(), {}};
  idle_queue_.pop_back();
  return plan;
}

}  // namespace medc::sim
