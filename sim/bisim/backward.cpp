#include "sim/bisim/backward.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "sim/adversary/saboteur.hpp"
#include "sim/model/dice.hpp"

namespace medc::sim {
namespace {

Strategy pick_strategy(const Settings& settings, Dice& dice) {
  while (true) {
    const auto strategy = static_cast<Strategy>(dice.below(strategies_for(settings)));
    if (applies(strategy, settings)) return strategy;
  }
}

/// Looks for an honest actor that has yet to start, or to read what another honest actor sent.
Violation find_stall(const IdealWorld& world, const AgentSet& corrupt) {
  const auto waiting = [&](Actor actor) {
    const std::vector<Channel> channels = world.channels(actor);
    return !world.started(actor) ||
           std::any_of(channels.begin(), channels.end(),
                       [&](const Channel& items) { return !corrupt[items.front().agent]; });
  };
  if (waiting(the_mediator)) return "the run stalled before a turn of the mediator";
  const IdealClients& clients = world.clients();
  if (!world.halted(the_mediator) &&
      clients.turnout().honest_verdicts < clients.roll().honest_submissions()) {
    return "the run stalled before an honest client was heard";
  }
  for (AgentId agent = 0; agent < world.size(); ++agent) {
    if (!corrupt[agent] && waiting(agent)) {
      return fmt::format("the run stalled before a turn of agent {}", agent);
    }
  }
  return std::nullopt;
}

/// For a run in which every honest envelope was due before any agent sent a message.
Violation find_overtaking(const IdealWorld& world, const Trace& trace) {
  const Roll& roll = world.clients().roll();
  std::size_t read = 0;
  for (const Turn& turn : trace) {
    for (const Submission& submission : turn.submissions) {
      read += roll.honest(submission.sender) ? 1 : 0;
    }
    // A submission's handler may stop the mediator, and then no message of that turn is handled.
    const bool cut_short =
        turn.stop && std::ranges::all_of(turn.read, [&](const Envelope& message) {
          return world.unread(message.agent) > 0;
        });
    if (turn.agent || turn.read.empty() || read == roll.honest_submissions() || cut_short) continue;
    return "an agent's message overtook a submission that was due before it was sent";
  }
  return std::nullopt;
}

Violation check_cotermination(const Thresholds& thresholds, std::size_t honest,
                              const RunResult& run) {
  const std::size_t halted = std::count(run.terminated.begin(), run.terminated.end(), true);
  const std::size_t enough = thresholds.opens_products() ? 1 : thresholds.witnesses();
  if (halted < enough || halted == honest) return std::nullopt;
  return fmt::format("{} of the {} honest agents halted, and the others never will", halted,
                     honest);
}

}  // namespace

RunOptions hostile_options(const Protocol& protocol, std::uint64_t seed) {
  const Thresholds& thresholds = protocol.settings();
  Dice dice(seed, Stream::setting);
  RunOptions options;
  options.seed = seed;
  options.schedule.kind = dice.one_in(4) ? Schedule::Kind::random
                                         : static_cast<Schedule::Kind>(dice.below(schedule_kinds));
  options.schedule.victim = static_cast<AgentId>(dice.below(thresholds.n));

  const std::array<std::uint64_t, 4> sizes{thresholds.t, thresholds.t, thresholds.live,
                                           dice.below(thresholds.t + 1)};
  const AgentSet coalition = dice.subset(all_agents(thresholds.n), dice.pick(sizes));
  const Strategy common = pick_strategy(protocol.settings(), dice);
  const bool united = !dice.one_in(3);
  for (AgentId agent = 0; agent < thresholds.n; ++agent) {
    if (!coalition[agent]) continue;
    options.corrupt.push_back({agent, united ? common : pick_strategy(protocol.settings(), dice)});
  }
  if (protocol.settings().clients > 0 && !dice.one_in(4)) {
    options.corrupt_clients.fraction = dice.pick(std::array{0.1, 0.25, 0.5});
    if (dice.one_in(2)) {
      options.corrupt_clients.strategy =
          static_cast<ClientStrategy>(dice.below(client_strategy_count));
    }
  }
  return options;
}

std::string flags_for(const RunOptions& options) {
  std::string flags =
      fmt::format("--seed {} --schedule {}", options.seed, name_of(options.schedule));
  for (const Corruption& member : options.corrupt) {
    flags += fmt::format(" --corrupt {}:{}", member.agent, name_of(member.strategy));
  }
  if (options.corrupt_clients.fraction > 0) {
    flags += fmt::format(" --corrupt-clients {}:{}", options.corrupt_clients.fraction,
                         name_of(options.corrupt_clients.strategy));
  }
  return flags;
}

Violation check_backward(const Executable& executable, const Script& script,
                         const RunOptions& options, const RunResult& run) {
  const Thresholds& thresholds = executable.protocol.settings();
  const AgentSet corrupt = agents_of(options.corrupt);
  Replay replay(
      executable, script, corrupt, {}, nullptr,
      cheating_clients(script.clients.names.size(), options.corrupt_clients, options.seed));
  if (Violation violation = replay.follow(run)) return violation;
  for (const Caught& fault : run.faults) {
    if (corrupt[fault.agent]) continue;
    return fmt::format("agent {} blamed honest agent {}: {}", fault.by, fault.agent, fault.kind);
  }
  const bool lively = !options.schedule.relaxed() && corrupt.count() <= thresholds.live;
  if (Violation violation =
          replay.check_beliefs(run.clients, run.trace, lively || run.ending == Ending::finished)) {
    return violation;
  }
  if (lively && options.clients_first) {
    if (Violation violation = find_overtaking(replay.world(), run.trace)) return violation;
  }
  if (run.ending == Ending::finished || options.schedule.relaxed()) return std::nullopt;
  if (Violation violation = check_cotermination(thresholds, thresholds.n - corrupt.count(), run)) {
    return violation;
  }
  return lively ? find_stall(replay.world(), corrupt) : std::nullopt;
}

}  // namespace medc::sim
