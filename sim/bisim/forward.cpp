#include "sim/bisim/forward.hpp"

#include <deque>
#include <map>
#include <set>

#include "runtime/evaluator/demand.hpp"
#include "runtime/node/delivery.hpp"
#include "sim/ideal/scheduler.hpp"
#include "sim/network/network.hpp"

namespace medc::sim {
namespace {

RunOptions seeded(std::uint64_t seed) {
  RunOptions options;
  options.seed = seed;
  return options;
}

/// Makes the real agents take exactly the turns that a scheduler of the ideal world asks for. This
/// is the scheduler σ′ in the proof of the paper's Theorem 2(a).
///
/// It holds back the sharing of each message to the mediator, the shares of each message from it,
/// and every `proceed`, and delivers all else at once. To have a message read, it lets that
/// message's traffic through, and a client posts only when its submission is to be read. To have a
/// turn taken, it delivers the `proceed`s.
class Translator {
 public:
  Translator(const Executable& executable, const Script& script, const Plot& plot,
             std::uint64_t seed)
      : network_(executable, script, seeded(seed), plot) {
    for (const auto& entry : plot) {
      network_.deliver(network_.local(Parcel::Kind::agent_proceed, entry.first));
    }
    settle();
  }

  /// Returns the turns that the agents took. If π′ is correct, that is just the one planned.
  Trace bring_about(const Plan& plan) {
    for (const Item& item : plan.items) {
      if (item.kind == Item::Kind::event) {
        network_.deliver(network_.local(Parcel::Kind::event, item.agent));
      } else if (item.kind == Item::Kind::submission) {
        network_.post(network_.roll().positions_of(item.agent)[item.number - 1]);
      } else {
        open({!plan.actor, item.agent, item.number});
      }
      settle();
    }
    if (plan.actor) network_.deliver(network_.local(Parcel::Kind::agent_proceed, *plan.actor));
    for (AgentId agent = 0; !plan.actor && agent < network_.size(); ++agent) {
      const rt::Node* node = network_.running(agent);
      if (node == nullptr || !node->awaits_mediator_proceed()) continue;
      network_.deliver(network_.local(Parcel::Kind::mediator_proceed, agent));
    }
    settle();
    return network_.recorder().take_turns();
  }

  RunResult conclude() { return network_.conclude(Ending::finished); }

 private:
  /// Identifies a message of π, for which many packets of π′ stand.
  struct MessageId {
    bool upstream = false;
    AgentId agent = 0;
    std::uint64_t number = 0;  // 0 for STOP.
    auto operator<=>(const MessageId&) const = default;
  };

  static std::optional<MessageId> id_of(const Parcel& parcel) {
    if (parcel.kind != Parcel::Kind::message) return std::nullopt;
    const rt::Header header = header_of(parcel).value();
    if (const std::optional<rt::Label> label = label_of(header)) {
      return MessageId{true, label->sender, label->tag};
    }
    if (header.layer != rt::Layer::delivery) return std::nullopt;
    // STOP counts as received once it and the halting quorum have come, so holding it is enough.
    const bool stop = header.step == static_cast<std::uint8_t>(rt::DeliveryStep::stop);
    return MessageId{false, parcel.to, stop ? 0 : header.path.components().back() + 1};
  }

  void open(const MessageId& id) {
    opened_.insert(id);
    const auto held = held_.extract(id);
    if (held) moving_.insert(moving_.end(), held.mapped().begin(), held.mapped().end());
  }

  /// Delivers all that is not held back, until the network is quiet.
  void settle() {
    while (true) {
      for (Parcel& parcel : network_.outbox()) {
        const std::optional<MessageId> id = id_of(parcel);
        if (id && !opened_.contains(*id)) {
          held_[*id].push_back(std::move(parcel));
        } else {
          moving_.push_back(std::move(parcel));
        }
      }
      network_.outbox().clear();
      if (!moving_.empty()) {
        network_.deliver(moving_.front());
        moving_.pop_front();
      } else if (!network_.search_deferred()) {
        return;
      }
    }
  }

  Network network_;
  std::deque<Parcel> moving_;
  std::map<MessageId, std::vector<Parcel>> held_;
  std::set<MessageId> opened_;
};

/// Follows a `TurnSchedule`, keeping each turn of the mediator within the senders' windows.
class TurnScheduler {
 public:
  TurnScheduler(const TurnSchedule& schedule, const Protocol& protocol)
      : turns_(schedule.turns),
        scheduler_(schedule.rest, schedule.seed, idle_budget),
        window_(rt::input_window(protocol)) {}

  std::optional<Plan> next(const IdealWorld& world) {
    std::optional<Plan> plan = wanted(world);
    if (plan && !plan->actor) cut_to_windows(world, *plan);
    return plan;
  }
  bool has_cut() const { return cut_; }

 private:
  void cut_to_windows(const IdealWorld& world, Plan& plan) {
    std::map<AgentId, Item> oldest;
    for (const Channel& channel : world.channels(the_mediator)) {
      oldest.try_emplace(channel.front().agent, channel.front());
    }
    const auto too_far = [&](const Item& item) {
      return item.kind == Item::Kind::message &&
             item.number >= oldest.at(item.agent).number + window_;
    };
    if (std::erase_if(plan.items, too_far) == 0) return;
    cut_ = true;
    if (plan.items.empty()) plan.items.push_back(oldest.begin()->second);
  }

  std::optional<Plan> wanted(const IdealWorld& world) {
    while (!turns_.empty()) {
      const Plan plan = world.feasible(plan_of(turns_.front()));
      turns_ = turns_.subspan(1);
      const bool does_something =
          !plan.items.empty() || !world.started(plan.actor) || world.idles(plan.actor);
      if (does_something && !world.halted(plan.actor)) return plan;
    }
    return scheduler_.next(world);
  }

  static constexpr std::uint64_t idle_budget = 50;
  std::span<const Turn> turns_;
  IdealScheduler scheduler_;
  std::uint32_t window_;
  bool cut_ = false;
};

void record_ending(const IdealWorld& world, ForwardRun& result) {
  result.outputs = world.outputs();
  result.notices = world.clients().notices();
  result.finished = world.finished();
}

Violation check_turn_taken(Plan plan, const Trace& taken) {
  if (taken.empty()) return "a turn that the scheduler asked for was not taken";
  if (taken.size() > 1 || taken[0].agent != plan.actor) {
    return "a turn was taken that the scheduler did not ask for";
  }
  if (taken[0].stop && !plan.actor) {
    // It does not reach the submissions after a stop.
    const auto end = std::ranges::find(plan.items, Item::Kind::message, &Item::kind);
    const auto reached =
        std::min<std::ptrdiff_t>(std::ssize(taken[0].submissions), end - plan.items.begin());
    plan.items.erase(plan.items.begin() + reached, end);
  }
  if (plan_of(taken[0]).items != plan.items) {
    return "a turn read other messages than the scheduler delivered, or in another order";
  }
  return std::nullopt;
}

}  // namespace

ForwardRun run_without_mediator(const Executable& executable, const Script& script,
                                const TurnSchedule& schedule, std::uint64_t seed) {
  Translator translator(executable, script, schedule.plot, seed);
  Replay replay(executable, script, {}, schedule.plot);
  TurnScheduler scheduler(schedule, executable.protocol);
  ForwardRun result;
  Trace mediator_turns;
  while (const std::optional<Plan> plan = scheduler.next(replay.world())) {
    const Trace taken = translator.bring_about(*plan);
    result.violation = check_turn_taken(*plan, taken);
    if (!result.violation) result.violation = replay.follow(taken[0]);
    if (result.violation) return result;
    if (!plan->actor) mediator_turns.push_back(taken[0]);
  }
  result.tosses = replay.tosses();
  result.cut = scheduler.has_cut();
  const RunResult real = translator.conclude();
  result.violation = replay.follow(real);
  if (!result.violation)
    result.violation = replay.check_beliefs(real.clients, mediator_turns, true);
  record_ending(replay.world(), result);
  return result;
}

}  // namespace medc::sim
