#include "sim/ideal/scheduler.hpp"

#include <algorithm>
#include <bit>

#include "runtime/evaluator/demand.hpp"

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
    Plan plan{actor, round_robin(channels)};
    if (!actor && schedule_.kind == Schedule::Kind::single && !channels.empty()) {
      plan.items = {dice_.pick(channels).front()};
    }
    // Clients wait until the agents are quiet, but the first turn of `calm` reads both.
    const bool reads_both = !world.started(actor) && schedule_.kind == Schedule::Kind::calm;
    if (!actor && (channels.empty() || reads_both)) {
      const std::vector<Item> first = submissions(world);
      plan.items.insert(plan.items.begin(), first.begin(), first.end());
    }
    if (plan.items.empty() && world.started(actor)) continue;
    // An event that has waited for clients comes when the network is quiet.
    const auto is_event = [](const Item& item) { return item.kind == Item::Kind::event; };
    if (world.clients().roll().size() > 0 && !plan.items.empty() &&
        plan.items[0].kind == Item::Kind::message) {
      std::erase_if(plan.items, is_event);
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
    if (!actor && world.takes_submissions() && (channels.empty() || dice_.one_in(2))) {
      Plan plan{actor, submissions(world)};
      if (dice_.one_in(2)) channels.clear();
      for (const Item& item : some_of(std::move(channels))) plan.items.push_back(item);
      return plan;
    }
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

void IdealScheduler::interleave_clients(const Roll& roll) {
  order_.resize(roll.size());
  for (std::size_t position = 0; position < roll.size(); ++position) {
    order_[position] = roll[position].client;
  }
  dice_.shuffle(order_);
  std::vector<std::uint32_t> placed(roll.senders());
  for (std::size_t& entry : order_) entry = roll.positions_of(entry)[placed[entry]++];
}

// Others may have planned turns too, so this goes by what the world has read.
std::vector<Item> IdealScheduler::submissions(const IdealWorld& world) {
  if (!world.takes_submissions()) return {};
  const IdealClients& clients = world.clients();
  const Roll& roll = clients.roll();
  if (most_submissions_ == 0) {
    most_submissions_ =
        schedule_.kind == Schedule::Kind::single ? 1 : rt::envelopes_per_turn(world.protocol());
    if (!schedule_.patient()) interleave_clients(roll);
  }
  const auto position_at = [&](std::size_t index) {
    return order_.empty() ? index : order_[index];
  };
  while (roll.reach_at(position_at(first_unread_)) <=
         clients.read(roll[position_at(first_unread_)].client)) {
    ++first_unread_;
  }
  const std::size_t end =
      schedule_.patient()
          ? roll.end_of_batch(first_unread_, most_submissions_, world.script().events,
                              clients.turnout())
          : std::min(roll.size(), first_unread_ + 1 + dice_.magnitude(std::bit_width(roll.size())));
  std::vector<Item> items;
  for (std::size_t index = first_unread_; index < end; ++index) {
    const std::size_t position = position_at(index);
    const std::uint32_t sender = roll[position].client;
    for (std::uint32_t number = std::max(roll.number_at(position), clients.read(sender) + 1);
         number <= roll.reach_at(position); ++number) {
      items.push_back({Item::Kind::submission, sender, number});
      if (items.size() == most_submissions_) return items;
    }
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
