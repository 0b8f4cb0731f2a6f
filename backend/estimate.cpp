#include "backend/estimate.hpp"

#include <algorithm>
#include <cmath>

#include "backend/senders.hpp"
#include "ir/circuit/analysis.hpp"
#include "ir/circuit/conditions.hpp"
#include "runtime/circuit/cost.hpp"
#include "runtime/circuit/outbox.hpp"

namespace medc::backend {
namespace {

struct Turn {
  double rounds = 0;         ///< Without those that compact the outbox.
  double guarded_sends = 0;  ///< To the agent who may get the most.
};

/// Follows when each wire of one turn is known. Messages share their rounds, but for what one
/// passes to the next through the state.
class TurnClock {
 public:
  TurnClock(const ir::Circuit& circuit, const rt::Delays& delays)
      : circuit_(circuit),
        delays_(delays),
        slots_(circuit.slots.size()),
        sends_(circuit.header.n) {}

  /// What is needed only for a stop is left out, unless this run of the function `may_stop`.
  void run(const ir::Function& function, bool may_stop) {
    const ir::Gates& gates = function.gates;
    const std::vector<bool> interactive = ir::interactive_wires(gates);
    const std::vector<bool> needed =
        may_stop ? std::vector<bool>(gates.size(), true) : ir::needed_unless_stopping(function);
    std::vector<std::uint32_t> known(gates.size());
    for (ir::Wire wire = 0; wire < gates.size(); ++wire) {
      if (!needed[wire]) continue;
      const ir::Gate& gate = gates[wire];
      known[wire] = gate.op == ir::Op::state
                        ? slots_[gate.index]
                        : ir::latest_operand(gates, wire, known) + (interactive[wire] ? 1 : 0);
      depth_ = std::max(depth_, known[wire]);
      if (interactive[wire]) preprocessing_ += gate.lanes * delays_.multiplication;
      if (gate.op == ir::Op::uniform) preprocessing_ += gate.lanes * delays_.opened_product;
      samples_ = samples_ || gate.op == ir::Op::uniform;
    }
    for (const ir::Store& store : function.stores) slots_[store.slot] = known[store.value];
    for (const ir::Wire check : function.checks) {
      preprocessing_ += gates[check].lanes * delays_.opened_product;
    }
    for (const ir::Effect& effect : function.effects) {
      const bool secret = gates[effect.guard].secrecy == ir::Secrecy::secret;
      if (effect.kind == ir::Effect::Kind::draw || !needed[effect.guard] || !secret) continue;
      opens_outbox_ = true;
      if (effect.kind == ir::Effect::Kind::send) ++sends_[effect.recipient];
    }
  }

  Turn turn() const {
    return {delays_.turn + depth_ + (samples_ ? 2 : 0) + (opens_outbox_ ? 1 : 0) + preprocessing_,
            static_cast<double>(*std::max_element(sends_.begin(), sends_.end()))};
  }

 private:
  const ir::Circuit& circuit_;
  const rt::Delays& delays_;
  std::vector<std::uint32_t> slots_;
  std::vector<std::uint32_t> sends_;  // Under secret guards, by recipient.
  std::uint32_t depth_ = 0;
  double preprocessing_ = 0;
  bool samples_ = false;
  bool opens_outbox_ = false;
};

/// A turn that reads so many messages. The `last` also bears what happens only once.
Turn follow_turn(const ir::Circuit& circuit, const rt::Delays& delays, double messages, bool last) {
  // Past these few, each message adds as much as the one before.
  constexpr std::uint32_t followed = 8;
  if (messages > followed) {
    const Turn fewer = follow_turn(circuit, delays, followed - 1, last);
    const Turn few = follow_turn(circuit, delays, followed, last);
    const double more = messages - followed;
    return {few.rounds + more * (few.rounds - fewer.rounds),
            few.guarded_sends + more * (few.guarded_sends - fewer.guarded_sends)};
  }
  TurnClock clock(circuit, delays);
  if (last) clock.run(circuit.start, true);
  for (std::uint32_t message = 1; message <= messages; ++message) {
    clock.run(circuit.validate, false);
    clock.run(circuit.message, last && message == messages);
  }
  clock.run(circuit.turn, last);
  return clock.turn();
}

double turn_rounds(const ir::Circuit& circuit, const rt::Delays& delays, double messages,
                   bool last) {
  const Turn turn = follow_turn(circuit, delays, messages, last);
  // Seldom do all but one of the sends fire, which is what takes the most rounds.
  return turn.rounds +
         rt::compaction_cost(turn.guarded_sends, circuit.header.downstream_width).rounds / 2;
}

}  // namespace

Estimate estimate(const ir::Program& program, const ir::Circuit& circuit,
                  const rt::Protocol& protocol, const rt::Delays& delays) {
  const double senders = std::min(protocol.senders, protocol.settings.thresholds.n);
  const double window = sends_after_start(program) ? 1 : rt::input_window(protocol);
  const double each = std::min<double>(protocol.settings.messages_per_agent,
                                       rt::stops_at_first_message(protocol) ? window : INFINITY);
  const double turns = std::max(1.0, std::ceil(each / window));
  const auto with_sharing = [&](double from_each, bool last) {
    // With no message to share, the first random values take as long.
    return std::max(1.0, std::ceil(from_each / delays.shared_at_once)) * delays.sharing +
           turn_rounds(circuit, delays, senders * from_each, last);
  };
  const double earlier = turns > 1 ? (turns - 1) * with_sharing(window, false) : 0;
  return {
      .rounds = std::round(delays.once + earlier + with_sharing(each - (turns - 1) * window, true)),
      .messages = senders * each,
      .rounds_per_message = std::round(
          delays.sharing + turn_rounds(circuit, delays, 1, rt::stops_at_first_message(protocol)))};
}

}  // namespace medc::backend
