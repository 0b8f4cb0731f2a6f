#include "sim/run/run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

namespace medc::sim {
namespace {

/// Whether the mediator has had a turn, and all that was sent between it and honest agents has been
/// read. Otherwise a run in which nothing more happens has stalled, and is not just quiet.
bool all_was_read(const Trace& trace, const AgentSet& corrupt) {
  const auto honest = [&](const Envelope& envelope) { return !corrupt[envelope.agent]; };
  std::int64_t unread = 0;
  for (const Turn& turn : trace) {
    unread += std::ranges::count_if(turn.sent, honest) - std::ranges::count_if(turn.read, honest);
  }
  return unread == 0 && std::ranges::any_of(trace, [](const Turn& turn) { return !turn.agent; });
}

bool honest_clients_were_read(const Script& script, const RunOptions& options,
                              const ClientResults& results) {
  const rt::ClientScript& clients = script.clients;
  const Cheats cheats =
      cheating_clients(clients.names.size(), options.corrupt_clients, options.seed);
  for (std::size_t position = 0; position < clients.submissions.size(); ++position) {
    if (!cheats[clients.submissions[position].client] && !results.verdicts[position]) return false;
  }
  return true;
}

}  // namespace

void check_options(const Thresholds& thresholds, const RunOptions& options) {
  const auto check_exists = [&](AgentId agent, std::string_view verb) {
    if (agent < thresholds.n) return;
    throw std::invalid_argument(fmt::format("there is no agent {} to {}: the agents are 0 to {}",
                                            agent, verb, thresholds.n - 1));
  };
  if (options.schedule.kind == Schedule::Kind::starve) {
    check_exists(options.schedule.victim, "starve");
  }
  AgentSet corrupt;
  for (const Corruption& member : options.corrupt) {
    check_exists(member.agent, "corrupt");
    if (corrupt[member.agent]) {
      throw std::invalid_argument(fmt::format("agent {} is corrupted twice", member.agent));
    }
    corrupt.set(member.agent);
  }
  if (corrupt.count() > thresholds.t) {
    throw std::invalid_argument(
        fmt::format("{} of the agents would be corrupt, but the protocol withstands only t = {}",
                    corrupt.count(), thresholds.t));
  }
}

RunResult run(const Executable& executable, const Script& script, const RunOptions& options) {
  check_options(executable.protocol.settings(), options);
  MEDC_ASSERT(script.inputs.size() == executable.protocol.settings().n);
  RunResult result = options.world == World::ideal ? run_ideal(executable, script, options)
                                                   : run_network(executable, script, options);
  if (!executable.protocol.stops && !result.failure &&
      all_was_read(result.trace, agents_of(options.corrupt)) &&
      honest_clients_were_read(script, options, result.clients)) {
    result.ending = Ending::quiet;
  }
  result.seconds = static_cast<double>(result.rounds) * options.latency;
  return result;
}

}  // namespace medc::sim
