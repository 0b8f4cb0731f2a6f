#include "sim/explore/moves.hpp"

#include <algorithm>

#include "sim/model/dice.hpp"

namespace medc::sim {
namespace {

/// Ends the actor's turn if nothing is lost by that.
void close_turn(Branch& branch, Actor actor) {
  const Coins zeros = [](const Scalar&) { return Scalar{}; };
  IdealWorld& world = branch.world;
  if (world.failure() != nullptr) return;
  if (world.halted(actor)) world.end(actor, zeros, branch.record);
  if (actor && world.in_turn(actor) && world.ends_quietly(*actor)) {
    world.end(actor, zeros, branch.record);
  }
}

Move try_coins(const IdealWorld& world, Actor actor, const Action& act, std::uint64_t most) {
  constexpr std::uint64_t samples = 16;
  Move move{actor, std::nullopt, {}};
  if (std::optional<std::vector<Branch>> branches = all_branches(world, act, most)) {
    move.branches = std::move(*branches);
  } else {
    move.sampled = true;
    Dice dice(0, Stream::agents);
    while (move.branches.size() < std::min(samples, most)) {
      Branch& branch = move.branches.emplace_back(Branch{world, {}});
      act(
          branch.world, [&](const Scalar& bound) { return dice.below(bound); }, branch.record);
    }
  }
  for (Branch& branch : move.branches) close_turn(branch, actor);
  return move;
}

void add_moves(const IdealWorld& world, Actor actor, std::uint64_t most, std::vector<Move>& moves) {
  const auto add = [&](const Action& act) { moves.push_back(try_coins(world, actor, act, most)); };
  if (!world.started(actor)) {
    add([&](IdealWorld& next, const Coins& coins, Turn& turn) { next.start(actor, coins, turn); });
    return;
  }
  if (world.in_turn(actor) || world.idles(actor)) {
    add([&](IdealWorld& next, const Coins& coins, Turn& turn) { next.end(actor, coins, turn); });
  }
  for (const Channel& channel : world.channels(actor)) {
    const Item item = channel.front();
    add([&](IdealWorld& next, const Coins& coins, Turn& turn) {
      next.read(actor, item, coins, turn);
    });
    if (!actor) moves.back().hears = item.agent;
  }
}

/// The mediator's moves, among which it may read any client's next submission, and whatever a
/// malicious agent can send.
void add_mediator_moves(const IdealWorld& world, const Malice& malice, std::uint64_t most,
                        std::vector<Move>& moves) {
  add_moves(world, the_mediator, most, moves);
  if (!world.started(the_mediator)) return;
  const IdealClients& clients = world.clients();
  for (std::uint32_t sender = 0; world.takes_submissions() && sender < clients.roll().senders();
       ++sender) {
    const Item item{Item::Kind::submission, sender, clients.read(sender) + 1};
    if (item.number > clients.roll().reach(sender)) continue;
    const Action submit = [&](IdealWorld& next, const Coins& coins, Turn& turn) {
      next.read(the_mediator, item, coins, turn);
    };
    moves.push_back(try_coins(world, the_mediator, submit, most));
  }
  Envelope envelope;
  const Action read = [&](IdealWorld& next, const Coins& coins, Turn& turn) {
    next.send_as(envelope);
    next.read(the_mediator, {Item::Kind::message, envelope.agent, envelope.number}, coins, turn);
  };
  for (const auto& [agent, messages] : malice) {
    for (const std::uint32_t tag : world.free_tags(agent)) {
      for (const Message& message : messages) {
        envelope = {agent, tag, message};
        moves.emplace_back(try_coins(world, the_mediator, read, most)).hears = agent;
      }
    }
  }
}

/// Whether the agent's next step is fixed, whatever the mediator may still send to it.
bool has_one_way(const IdealWorld& world, AgentId agent) {
  if (!world.started(agent)) return true;
  if (!world.protocol().settings().fifo || world.idles(agent) || world.awaits_clients(agent)) {
    return false;
  }
  const std::vector<Channel> channels = world.channels(agent);
  return channels.size() == 1 && channels[0].front().kind == Item::Kind::message;
}

/// The agent who alone may move: one in mid-turn, or the first to outlive the mediator.
std::optional<AgentId> sole_agent(const IdealWorld& world) {
  for (AgentId agent = 0; agent < world.size(); ++agent) {
    if (world.in_turn(agent)) return agent;
  }
  for (AgentId agent = 0; world.halted(the_mediator) && agent < world.size(); ++agent) {
    if (!world.halted(agent)) return agent;
  }
  return std::nullopt;
}

}  // namespace

std::vector<Move> moves_from(const IdealWorld& world, const Malice& malice,
                             std::uint64_t most_branches) {
  std::vector<Move> moves;
  if (world.failure() != nullptr) return moves;
  if (world.in_turn(the_mediator)) {
    add_mediator_moves(world, malice, most_branches, moves);
    return moves;
  }
  if (const std::optional<AgentId> agent = sole_agent(world)) {
    add_moves(world, *agent, most_branches, moves);
    return moves;
  }
  if (world.halted(the_mediator)) return moves;
  for (AgentId agent = 0; agent < world.size(); ++agent) {
    if ((world.spent(agent) && world.protocol().stops) || world.halted(agent)) continue;
    add_moves(world, agent, most_branches, moves);
    if (!has_one_way(world, agent)) continue;
    const std::vector<Branch>& branches = moves.back().branches;
    if (std::none_of(branches.begin(), branches.end(),
                     [&](const Branch& branch) { return branch.world.in_turn(agent); })) {
      moves.erase(moves.begin(), moves.end() - 1);
      return moves;
    }
  }
  add_mediator_moves(world, malice, most_branches, moves);
  return moves;
}

void extend(Trace& trace, bool continues, Actor actor, const Turn& record) {
  if (!continues) trace.emplace_back().agent = actor;
  Turn& turn = trace.back();
  const auto append = [](auto& to, const auto& more) {
    to.insert(to.end(), more.begin(), more.end());
  };
  turn.read_before_event.resize(turn.events.size() + record.events.size(),
                                static_cast<std::uint32_t>(turn.read.size()));
  append(turn.events, record.events);
  append(turn.read, record.read);
  append(turn.submissions, record.submissions);
  append(turn.sent, record.sent);
  append(turn.replies, record.replies);
  append(turn.published, record.published);
  sort_sent(turn);
  append(turn.emitted, record.emitted);
  append(turn.draws, record.draws);
  append(turn.revealed, record.revealed);
  for (const Revelation& revelation : record.revelations) add_revelation(turn, revelation);
  turn.stop = turn.stop || record.stop;
  if (record.output) turn.output = record.output;
}

}  // namespace medc::sim
