// Drives the simulated network with a scheduler.

#include <bit>

#include "runtime/evaluator/demand.hpp"
#include "sim/model/dice.hpp"
#include "sim/network/network.hpp"
#include "sim/network/scheduler.hpp"
#include "sim/run/run.hpp"

namespace medc::sim {
namespace {

class NetworkRun {
 public:
  NetworkRun(const Executable& executable, const Script& script, const RunOptions& options)
      : protocol_(executable.protocol),
        script_(script),
        options_(options),
        network_(executable, script, options),
        scheduler_(make_scheduler(protocol_.settings(), options)),
        dice_(options.seed, Stream::pace),
        clients_dice_(options.seed, Stream::pace, 1),
        offers_(network_.size()),
        holds_turns_(options.clients_first) {
    renew_allowances();
  }

  RunResult run() {
    if (options_.clients_first) post_up_to(script_.clients.submissions.size());
    schedule_all_work();
    while (!network_.finished()) {
      if (!options_.schedule.patient()) move_clients();
      if (const std::optional<Parcel> parcel = scheduler_->next()) {
        offered(parcel->to, parcel->kind) = false;
        network_.deliver(*parcel);
        schedule_work_of(parcel->to);
      } else if (network_.search_deferred()) {
        schedule_all_work();
      } else if (!wake_network()) {
        const bool spent = idle_rounds_ > options_.idle_budget;
        return network_.conclude(spent ? Ending::out_of_budget : Ending::stalled);
      }
    }
    return network_.conclude(Ending::finished);
  }

 private:
  using Kind = Parcel::Kind;

  struct Offers {
    std::array<bool, Parcel::kinds> offered{};  // By kind: the scheduler holds such a parcel.
    std::uint64_t idle_agent_turns = 0;
    std::uint64_t idle_mediator_turns = 0;
  };

  bool& offered(AgentId agent, Kind kind) {
    return offers_[agent].offered[static_cast<std::size_t>(kind)];
  }

  void offer(AgentId agent, Kind kind, std::uint64_t not_before = 0) {
    if (std::exchange(offered(agent, kind), true)) return;
    Parcel parcel = network_.local(kind, agent);
    parcel.round = std::max(parcel.round, not_before);
    scheduler_->add(std::move(parcel));
  }

  void offer_idle(AgentId agent, Kind kind, std::uint64_t& allowance) {
    if (allowance == 0 || offered(agent, kind)) return;
    --allowance;
    offer(agent, kind);
  }

  void schedule_all_work() {
    for (AgentId agent = 0; agent < network_.size(); ++agent) schedule_work_of(agent);
  }

  /// Gives the scheduler all that has been sent, and any event or turn that the agent is ready for.
  void schedule_work_of(AgentId agent) {
    for (Parcel& parcel : network_.outbox()) scheduler_->add(std::move(parcel));
    network_.outbox().clear();
    if (network_.recorder().messages_heard() != messages_heard_) renew_allowances();
    const rt::Node* node = network_.running(agent);
    if (node == nullptr) return;
    if (node->can_fetch(node->envelopes_missed())) offer(agent, Kind::fetch);
    if (holds_turns_) return;
    if (network_.event_due(agent)) offer(agent, Kind::event);
    if (node->agent_has_news()) {
      offer(agent, Kind::agent_proceed);
    } else if (protocol_.agent_idles) {
      offer_idle(agent, Kind::agent_proceed, offers_[agent].idle_agent_turns);
    }
    if (options_.schedule.patient() || !node->awaits_mediator_proceed()) return;
    if (protocol_.responsive() || node->mediator_has_news()) {
      offer(agent, Kind::mediator_proceed);
    } else {
      offer_idle(agent, Kind::mediator_proceed, offers_[agent].idle_mediator_turns);
    }
  }

  /// Allows a few more idle turns. It is called whenever the mediator has read something.
  void renew_allowances() {
    messages_heard_ = network_.recorder().messages_heard();
    idle_rounds_ = 0;
    if (options_.schedule.patient()) return;
    const std::uint64_t mediator_turns = dice_.below(5);
    for (Offers& offers : offers_) {
      offers.idle_agent_turns = dice_.below(4);
      offers.idle_mediator_turns = mediator_turns;
    }
  }

  /// Clients post at random moments, and an event follows them as soon as it may.
  void move_clients() {
    if (until_batch_-- == 0) post_batch();
    release_events();
  }

  void post_up_to(std::size_t end) {
    for (; posted_ < end; ++posted_) network_.post(posted_);
  }

  /// Returns false if all have posted.
  bool post_batch() {
    const std::size_t all = script_.clients.submissions.size();
    if (posted_ == all) return false;
    if (options_.schedule.patient()) {
      const bool single = options_.schedule.kind == Schedule::Kind::single;
      const rt::Capacity capacity = options_.host_capacity.value_or(rt::Capacity());
      post_up_to(network_.roll().end_of_batch(
          posted_, single ? 1 : rt::envelopes_per_turn(protocol_, capacity), script_.events,
          network_.turnout()));
    } else {
      post_up_to(std::min(all, posted_ + 1 + clients_dice_.magnitude(std::bit_width(all))));
      until_batch_ = clients_dice_.magnitude(8) * network_.size() * network_.size();
    }
    schedule_all_work();
    return true;
  }

  /// Offers the events that have waited for clients, if more of those have been heard.
  bool release_events() {
    if (!network_.update_turnout()) return false;
    for (AgentId agent = 0; agent < network_.size(); ++agent) {
      if (network_.running(agent) == nullptr || !network_.event_due(agent)) continue;
      offer(agent, Kind::event, network_.rounds());
    }
    return true;
  }

  /// Finds something to do on a quiet network, or returns false. It tries a turn of the mediator
  /// that has something to read, then what the scheduler held back, more clients, and idle turns.
  bool wake_network() {
    if (std::exchange(holds_turns_, false)) {
      schedule_all_work();
      return true;
    }
    if (release_events()) return true;
    // The mediator's first turn is due without any message, but should get one to read too.
    if (std::exchange(first_quiet_, false) && (scheduler_->release() || post_batch())) return true;
    if (mediator_has_news()) return offer_mediator_turn();
    if (scheduler_->release() || post_batch()) return true;
    if (++idle_rounds_ > options_.idle_budget) return false;
    bool any = offer_mediator_turn();
    for (AgentId agent = 0; protocol_.agent_idles && agent < network_.size(); ++agent) {
      if (network_.running(agent) == nullptr) continue;
      offer(agent, Kind::agent_proceed, network_.rounds());
      any = true;
    }
    return any;
  }

  bool mediator_has_news() const {
    for (AgentId agent = 0; agent < network_.size(); ++agent) {
      const rt::Node* node = network_.honest(agent) ? network_.running(agent) : nullptr;
      if (node != nullptr && node->awaits_mediator_proceed() && node->mediator_has_news()) {
        return true;
      }
    }
    return false;
  }

  bool offer_mediator_turn() {
    bool any = false;
    for (AgentId agent = 0; agent < network_.size(); ++agent) {
      const rt::Node* node = network_.running(agent);
      if (node == nullptr || !node->awaits_mediator_proceed()) continue;
      offer(agent, Kind::mediator_proceed, network_.rounds());
      any = true;
    }
    return any;
  }

  const Protocol& protocol_;
  const Script& script_;
  const RunOptions& options_;
  Network network_;
  std::unique_ptr<Scheduler> scheduler_;
  Dice dice_;
  Dice clients_dice_;
  std::vector<Offers> offers_;
  bool holds_turns_;
  std::size_t posted_ = 0;
  std::uint64_t until_batch_ = 0;  // In deliveries.
  std::size_t messages_heard_ = 0;
  std::uint64_t idle_rounds_ = 0;
  bool first_quiet_ = true;
};

}  // namespace

RunResult run_network(const Executable& executable, const Script& script,
                      const RunOptions& options) {
  return NetworkRun(executable, script, options).run();
}

}  // namespace medc::sim
