#include "backend/estimate.hpp"

#include <algorithm>
#include <cmath>

#include "contract/circuit/analysis.hpp"
#include "contract/circuit/bodies.hpp"
#include "contract/circuit/reordering.hpp"
#include "runtime/evaluator/demand.hpp"
#include "runtime/evaluator/outbox.hpp"
#include "runtime/node/tags.hpp"

namespace medc::backend {
namespace {

struct Turn {
  double rounds = 0;         ///< Without those that compact the outbox.
  double guarded_sends = 0;  ///< To the agent who may get the most.
};

/// A function or a block, with what is known of its wires whenever it runs.
struct Stage {
  const Function& function;
  double runs = 1;
  std::vector<std::uint32_t> rounds;
  std::vector<bool> needed_unless_stopping;
};
using Handler = std::vector<Stage>;

Handler handler_of(const Circuit& circuit, Phase phase) {
  std::vector<std::vector<bool>> needed = needed_unless_stopping(circuit, phase);
  Handler handler;
  for (const Body& body : bodies(circuit, phase)) {
    handler.push_back({body.function, static_cast<double>(body.runs),
                       own_rounds(circuit.header, body.function.gates),
                       std::move(needed[handler.size()])});
  }
  return handler;
}

/// Follows in which round each wire of one turn becomes known. The messages of a turn share their
/// rounds, except where one waits for state that the one before it writes. A loop waits for all
/// before it, and each of its runs for the last.
class TurnClock {
 public:
  TurnClock(const Circuit& circuit, const rt::Delays& delays)
      : circuit_(circuit),
        delays_(delays),
        slots_(circuit.slots.size()),
        sends_(circuit.header.n) {}

  /// What is needed only for a stop is left out, unless this run of the function `may_stop`.
  void run(const Handler& handler, bool may_stop) {
    for (const Stage& stage : handler) run(stage, may_stop);
    for (std::size_t slot = 0; slot < slots_.size(); ++slot) {
      if (circuit_.slots[slot].temporary) slots_[slot] = 0;
    }
  }

  Turn turn() const {
    return {delays_.turn + depth_ + (samples_ ? 2 : 0) + (opens_outbox_ ? 1 : 0) + preprocessing_,
            *std::max_element(sends_.begin(), sends_.end())};
  }

 private:
  void run(const Stage& stage, bool may_stop) {
    const Function& function = stage.function;
    const Gates& gates = function.gates;
    const bool loops = stage.runs != 1;
    const auto needed = [&](Wire wire) { return may_stop || stage.needed_unless_stopping[wire]; };
    std::vector<double> known(gates.size());
    double deepest = 0;
    for (Wire wire = 0; wire < gates.size(); ++wire) {
      if (!needed(wire)) continue;
      const Gate& gate = gates[wire];
      if (gate.op == Op::state && !loops) known[wire] = slots_[gate.index];
      for (const Wire operand : gates.operands(wire))
        known[wire] = std::max(known[wire], known[operand]);
      deepest = std::max(deepest, known[wire] += stage.rounds[wire]);
      if (stage.rounds[wire] > 0) {
        preprocessing_ += stage.runs * multiplications(gates, wire) * delays_.multiplication;
      }
      if (gate.op != Op::uniform) continue;
      preprocessing_ += stage.runs * static_cast<double>(gate.elements()) * delays_.opened_product;
      samples_ = true;
    }
    depth_ = loops ? depth_ + stage.runs * deepest : std::max(depth_, deepest);
    for (const Store& store : function.stores) {
      if (!loops || deepest > 0) slots_[store.slot] = loops ? depth_ : known[store.value];
    }
    for (const Wire check : function.checks) {
      preprocessing_ += static_cast<double>(gates[check].elements()) * delays_.opened_product;
    }
    for (const Effect& effect : function.effects) {
      const bool secret = gates[effect.guard].secrecy == Secrecy::secret;
      if (is_draw(effect) || !needed(effect.guard) || !secret) continue;
      opens_outbox_ = true;
      if (effect.kind == Effect::Kind::send) sends_[effect.recipient] += stage.runs;
    }
  }

  /// Of a gate that takes a round.
  double multiplications(const Gates& gates, Wire wire) const {
    const Gate& gate = gates[wire];
    if (rule_of(gate.op).cost != GateRule::Cost::reordering)
      return static_cast<double>(gate.elements());
    const std::uint32_t lanes = gates[gates.operands(wire).back()].lanes;
    return cost_of_reordering(circuit_.header, gate.op, gate.length, lanes).multiplications;
  }

  const Circuit& circuit_;
  const rt::Delays& delays_;
  std::vector<double> slots_;
  std::vector<double> sends_;  // Under secret guards, by recipient.
  double depth_ = 0;
  double preprocessing_ = 0;
  bool samples_ = false;
  bool opens_outbox_ = false;
};

class TurnEstimator {
 public:
  /// `validation` and `handling` are the phases for messages, or those for submissions.
  TurnEstimator(const Circuit& circuit, const rt::Delays& delays, Phase validation, Phase handling)
      : circuit_(circuit),
        delays_(delays),
        validate_(handler_of(circuit, validation)),
        start_(handler_of(circuit, Phase::start)),
        message_(handler_of(circuit, handling)),
        turn_(handler_of(circuit, Phase::turn)) {}

  /// The rounds of a turn that reads this many messages. The `last` turn is also charged with what
  /// happens only once.
  double rounds(double messages, bool last) const {
    const Turn turn = follow(messages, last);
    // Compaction takes the most rounds when all but one of the sends fire. That is rare, so half is
    // counted.
    return turn.rounds +
           rt::compaction_cost(turn.guarded_sends, circuit_.header.downstream_width).rounds / 2;
  }

 private:
  Turn follow(double messages, bool last) const {
    // Past these few, each message adds as much as the one before.
    constexpr std::uint32_t followed = 8;
    if (messages > followed) {
      const Turn fewer = follow(followed - 1, last);
      const Turn few = follow(followed, last);
      const double more = messages - followed;
      return {few.rounds + more * (few.rounds - fewer.rounds),
              few.guarded_sends + more * (few.guarded_sends - fewer.guarded_sends)};
    }
    TurnClock clock(circuit_, delays_);
    if (last) clock.run(start_, true);
    for (std::uint32_t message = 1; message <= messages; ++message) {
      clock.run(validate_, false);
      clock.run(message_, last && message == messages);
    }
    clock.run(turn_, last);
    return clock.turn();
  }

  const Circuit& circuit_;
  const rt::Delays& delays_;
  Handler validate_, start_, message_, turn_;
};

/// The turns that read so many submissions, each as full as it can be.
double rounds_of_submissions(const Protocol& protocol, const rt::Delays& delays,
                             std::uint64_t submissions) {
  if (submissions == 0) return 0;
  const TurnEstimator turn(protocol.circuit, delays, Phase::validate_submission, Phase::submission);
  const auto all = static_cast<double>(submissions);
  const double turns = std::ceil(all / static_cast<double>(rt::envelopes_per_turn(protocol)));
  return turns * (delays.sharing + turn.rounds(std::ceil(all / turns), false));
}

}  // namespace

Estimate estimate(const Protocol& protocol, const rt::Delays& delays, bool sends_after_start) {
  const Circuit& circuit = protocol.circuit;
  const double senders = std::min(protocol.senders, protocol.settings().n);
  const double window = sends_after_start ? 1 : rt::input_window(protocol);
  const double each = std::min<double>(protocol.settings().messages_per_agent,
                                       rt::stops_at_first_message(protocol) ? window : INFINITY);
  const double turns = std::max(1.0, std::ceil(each / window));
  const TurnEstimator turn(circuit, delays, Phase::validate, Phase::message);
  const auto with_sharing = [&](double from_each, bool last) {
    // A turn with no message to share still takes as long, to make its first random values.
    return std::max(1.0, std::ceil(from_each / delays.shared_at_once)) * delays.sharing +
           turn.rounds(senders * from_each, last);
  };
  const std::uint64_t submissions =
      std::uint64_t{circuit.header.clients} * circuit.header.submissions_per_client;
  const double earlier = rounds_of_submissions(protocol, delays, submissions) +
                         (turns > 1 ? (turns - 1) * with_sharing(window, false) : 0);
  return {
      .rounds = std::round(delays.once + earlier + with_sharing(each - (turns - 1) * window, true)),
      .messages = senders * each,
      .rounds_per_message =
          std::round(delays.sharing + turn.rounds(1, rt::stops_at_first_message(protocol))),
      .submissions = submissions};
}

Products products_of(const Settings& settings) {
  return rt::multiplies_with_triples(settings) ? Products::by_triples : Products::local;
}

Costs run_costs(const Protocol& protocol) {
  const Settings& settings = protocol.settings();
  Costs costs = medc::costs(protocol.circuit, products_of(settings));
  const std::uint64_t width = downstream_width(protocol.schema);
  const std::uint64_t tags = rt::tags_per_value(protocol);
  const std::uint64_t batch =
      std::uint64_t{settings.n} * std::min(settings.messages_per_agent, rt::input_window(protocol));

  Cost delivery;
  double rounds = 0;
  const auto pick_out = [&](double sends, double in_a_turn, double lanes) {
    const rt::CompactionCost compaction = rt::compaction_cost(in_a_turn, lanes);
    delivery += {.mul = saturated_count(sends * compaction.multiplications_per_send),
                 .linear = saturated_count(sends * compaction.linear_per_send)};
    rounds = std::max(rounds, compaction.rounds);
  };
  for (const Outbox& outbox : costs.outboxes) {
    delivery += Cost{.mul = 2, .linear = 1, .random = 1} * (width * tags) * outbox.in_a_run;
    if (!outbox.secret || outbox.like_the_last) continue;
    const std::uint64_t in_a_turn =
        saturated_sum(saturated_product(outbox.by_each_message, batch), outbox.besides_in_a_turn);
    pick_out(static_cast<double>(outbox.in_a_run), static_cast<double>(in_a_turn),
             static_cast<double>(width));
  }
  if (settings.clients > 0) {
    const rt::RunCost run = rt::run_cost(protocol);
    const CircuitHeader& header = protocol.circuit.header;
    pick_out(run.total.replies, run.secret_replies_in_a_turn, header.reply_width);
    // Each publication goes with a send to every agent.
    if (run.total.secret_outbox && !protocol.schema.published.empty()) {
      pick_out(run.total.sends, run.sends_in_a_turn, header.publication_width);
    }
  }
  costs.add_delivery(delivery, static_cast<std::uint32_t>(rounds) + (tags > 0 ? 2 : 0));
  return costs;
}

}  // namespace medc::backend
