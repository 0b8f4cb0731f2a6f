// Drives the ideal world with its scheduler, and has the corrupt agents misbehave.

#include <algorithm>
#include <map>

#include "sim/ideal/scheduler.hpp"
#include "sim/run/run.hpp"

namespace medc::sim {
namespace {

class IdealRun {
 public:
  IdealRun(const Executable& executable, const Script& script, const RunOptions& options)
      : options_(options),
        world_(
            executable, script, {}, options.debugger,
            cheating_clients(script.clients.names.size(), options.corrupt_clients, options.seed)),
        scheduler_(options.schedule, options.seed, options.idle_budget),
        coins_(options.seed, Stream::agents),
        adversary_(options.seed, Stream::coalition),
        corrupt_(agents_of(options.corrupt)),
        clocks_(world_.size() + 1) {
    result_.bytes.resize(world_.size());
    for (const Corruption& member : options.corrupt) {
      if (member.strategy == Strategy::silent) scheduler_.silence(member.agent);
    }
  }

  RunResult run() && {
    const Coins coins = [this](const Scalar& bound) { return coins_.below(bound); };
    while (!finished()) {
      const std::optional<Plan> plan = scheduler_.next(world_);
      if (!plan) break;
      Turn turn = world_.take_turn(*plan, coins);
      account(turn);
      if (options_.schedule.relaxed()) lose_messages(turn);
      if (turn.agent && corrupt_[*turn.agent]) {
        misbehave(*turn.agent);
      } else {
        if (options_.debugger != nullptr) options_.debugger->turn_taken(turn);
        result_.trace.push_back(std::move(turn));
      }
    }
    conclude();
    return std::move(result_);
  }

 private:
  bool finished() const {
    for (AgentId agent = 0; agent < world_.size(); ++agent) {
      if (!corrupt_[agent] && !world_.halted(agent)) return false;
    }
    return true;
  }

  /// Counts what an agent sent, and stamps the turn with the length of its longest causal chain.
  void account(Turn& turn) {
    std::uint64_t& clock = clocks_[turn.agent.value_or(world_.size())];
    const bool upstream = turn.agent.has_value();
    if (!turn.submissions.empty()) clock = std::max<std::uint64_t>(clock, 1);
    for (const Envelope& envelope : turn.read) {
      clock = std::max(clock, arrivals_[{!upstream, envelope.agent, envelope.number}]);
    }
    if (upstream && turn.stop) clock = std::max(clock, clocks_.back() + 1);
    for (const Envelope& envelope : turn.sent) {
      arrivals_[{upstream, envelope.agent, envelope.number}] = clock + 1;
    }
    turn.round = clock;
    result_.rounds = std::max(result_.rounds, clock);
    if (!upstream) return;
    const Protocol& protocol = world_.protocol();
    const std::size_t element_bytes = (protocol.settings().prime.bit_width() + 7) / 8;
    if (!turn.sent.empty()) {
      result_.bytes[*turn.agent] +=
          turn.sent.size() * upstream_width(protocol.schema) * element_bytes;
    }
    if (!corrupt_[*turn.agent]) result_.messages += turn.sent.size();
  }

  void lose_messages(const Turn& turn) {
    constexpr std::uint64_t odds = 8;
    for (const Envelope& envelope : turn.sent) {
      if (!adversary_.one_in(odds)) continue;
      std::erase(turn.agent ? world_.upstream(envelope.agent) : world_.downstream(envelope.agent),
                 envelope);
    }
  }

  void misbehave(AgentId agent) {
    const auto member = std::find_if(options_.corrupt.begin(), options_.corrupt.end(),
                                     [&](const Corruption& one) { return one.agent == agent; });
    std::vector<Envelope>& envelopes = world_.upstream(agent);
    switch (member->strategy) {
      case Strategy::crash:
        if (adversary_.one_in(2)) scheduler_.silence(agent);
        break;
      case Strategy::bad_dealer:
        envelopes.clear();
        break;
      case Strategy::malformed:
        for (Envelope& envelope : envelopes) envelope.message.reset();
        break;
      case Strategy::skip_tag:
        std::erase_if(envelopes, [](const Envelope& envelope) { return envelope.number == 1; });
        break;
      default:
        break;
    }
  }

  void conclude() {
    if (const Failure* failure = world_.failure()) {
      result_.ending = Ending::failed;
      result_.failure = *failure;
    } else if (!finished()) {
      result_.ending = scheduler_.out_of_budget() ? Ending::out_of_budget : Ending::stalled;
    }
    result_.outputs = world_.outputs();
    result_.clients = client_results(world_.clients().roll(), result_.trace);
    for (AgentId agent = 0; agent < world_.size(); ++agent) {
      result_.terminated.push_back(!corrupt_[agent] && world_.halted(agent));
      result_.unread.push_back(result_.terminated.back() ? world_.unread(agent) : 0);
      if (corrupt_[agent]) {
        result_.outputs[agent].reset();
      } else {
        result_.dropped_sends += world_.dropped_sends(agent);
        result_.overspent[agent] = world_.dropped_sends(agent) > 0;
      }
    }
  }

  const RunOptions& options_;
  IdealWorld world_;
  IdealScheduler scheduler_;
  Dice coins_;
  Dice adversary_;
  AgentSet corrupt_;
  std::vector<std::uint64_t> clocks_;  // The mediator's is last.
  std::map<std::tuple<bool, AgentId, std::uint32_t>, std::uint64_t> arrivals_;
  RunResult result_;
};

}  // namespace

RunResult run_ideal(const Executable& executable, const Script& script, const RunOptions& options) {
  return IdealRun(executable, script, options).run();
}

}  // namespace medc::sim
