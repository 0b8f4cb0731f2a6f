#include "runtime/evaluator/demand.hpp"

#include <cmath>

#include "contract/circuit/analysis.hpp"
#include "runtime/agreement/core_set.hpp"
#include "runtime/evaluator/outbox.hpp"
#include "runtime/evaluator/sampling.hpp"
#include "runtime/field/scalar.hpp"

namespace medc::rt {
namespace {

/// The work of one function. What only a stop with a public guard needs is done once in a run.
struct FunctionWork {
  Work last_time;
  Work other_times;
};

/// Follows the degree of each wire, and with it which gates take messages.
class CostAnalysis {
 public:
  explicit CostAnalysis(const Protocol& protocol)
      : protocol_(protocol),
        triples_(multiplies_with_triples(protocol.settings())),
        slots_(protocol.circuit.slots.size()) {
    const Circuit& circuit = protocol.circuit;
    do {
      grew_ = false;
      for (const Phase phase : phases) follow(circuit[phase], wires_[static_cast<int>(phase)]);
    } while (grew_);
  }

  FunctionWork work_of(Phase phase) const {
    const Function& function = protocol_.circuit[phase];
    const std::vector<Traits>& wires = wires_[static_cast<int>(phase)];
    std::vector<bool> switches(wires.size());
    for (Wire wire = 0; wire < wires.size(); ++wire) {
      switches[wire] = !wires[wire].late && function.gates[wire].lanes == 1;
    }
    return {count(function, wires, std::vector<bool>(wires.size(), true)),
            count(function, wires, needed_unless_stopping(function, switches))};
  }

 private:
  struct Traits {
    std::uint8_t degree = 0;
    bool late = false;  ///< It is a secret, or known only after a round.
    bool multiplies = false;
    std::uint32_t depth = 0;
  };

  Traits traits_of(const Gates& gates, Wire wire, const std::vector<Traits>& wires) const {
    const Gate& gate = gates[wire];
    Traits out;
    unsigned degree_sum = 0;
    for (const Wire operand : gates.operands(wire)) {
      out.degree = std::max(out.degree, wires[operand].degree);
      out.late = out.late || wires[operand].late;
      out.depth = std::max(out.depth, wires[operand].depth);
      degree_sum += wires[operand].degree;
    }
    const GateRule::Work kind = rule_of(gate.op).work;
    switch (kind) {
      using enum GateRule::Work;
      case from_state:
        return slots_[gate.index];
      case from_message:
      case draws:
      case draws_bits:
        return {.degree = 1, .late = true};
      case opens:
        return {.late = true, .depth = out.depth + 1};
      case multiplies_lazily:
      case multiplies:
      case reduces:
        if (degree_sum < 2 || (kind != reduces && out.degree == 2)) return out;
        if (kind == multiplies_lazily && !triples_) return {2, true, false, out.depth};
        return {1, true, true, out.depth + 1};
      case literal:
      case from_sender:
      case from_tag:
      case local:
        break;
    }
    return out;
  }

  void follow(const Function& function, std::vector<Traits>& wires) {
    wires.clear();
    wires.reserve(function.gates.size());
    for (Wire wire = 0; wire < function.gates.size(); ++wire) {
      wires.push_back(traits_of(function.gates, wire, wires));
    }
    for (const Store& store : function.stores) {
      const Traits& stored = wires[store.value];
      Traits& slot = slots_[store.slot];
      if (stored.degree > 0 && slot.degree == 0) slot.degree = grew_ = true;
      if (stored.late && !slot.late) slot.late = grew_ = true;
    }
  }

  void count_gate(const Gates& gates, Wire wire, Work& work) const {
    const Gate& gate = gates[wire];
    const GateRule::Work kind = rule_of(gate.op).work;
    if (kind == GateRule::Work::draws) work.random_values += gate.lanes;
    if (kind == GateRule::Work::opens) work.masked_openings += gate.lanes;
    if (kind != GateRule::Work::draws_bits) return;
    const Scalar bound = gates.values(wire)[0].to_words();
    const Scalar prime = protocol_.settings().prime.to_words();
    const UniformRequest request{bound, gate.lanes / bits_below(bound)};
    const Demand demand = sampling_demand(prime, request);
    const Resampling again = resampling(prime, request);
    work.resampled += again.values;
    work.resampling_rounds += again.openings * (triples_ ? 2 : 1);
    work.revealed_products += demand.revealed_products;
    work.random_values += demand.random_values;
    work.sampled += demand.random_values;
  }

  Work count(const Function& function, const std::vector<Traits>& wires,
             const std::vector<bool>& needed) const {
    Work work;
    for (Wire wire = 0; wire < wires.size(); ++wire) {
      if (!needed[wire]) continue;
      count_gate(function.gates, wire, work);
      if (wires[wire].multiplies) work.multiplications += function.gates[wire].lanes;
      work.depth = std::max<double>(work.depth, wires[wire].depth);
    }
    for (const Wire check : function.checks) work.revealed_products += function.gates[check].lanes;

    std::vector<double> sends(protocol_.settings().n);
    for (const Effect& effect : function.effects) {
      const bool is_send = effect.kind == Effect::Kind::send;
      if (effect.kind == Effect::Kind::draw || !needed[is_send ? effect.value : effect.guard]) {
        continue;
      }
      if (is_send) work.sends = std::max(work.sends, ++sends[effect.recipient]);
      if (wires[effect.guard].degree == 0) continue;
      // The guard is multiplied by whether the mediator still runs.
      work.secret_outbox = true;
      work.multiplications += 1;
      work.depth += is_send ? 0 : 1;
    }
    return work;
  }

  const Protocol& protocol_;
  bool triples_;
  std::vector<Traits> slots_;
  std::array<std::vector<Traits>, phases.size()> wires_;
  bool grew_ = false;
};

void add_work(Work& total, const Work& part, double times) {
  total.multiplications += times * part.multiplications;
  total.revealed_products += times * part.revealed_products;
  total.random_values += times * part.random_values;
  total.sampled += times * part.sampled;
  total.resampled += times * part.resampled;
  total.resampling_rounds += times * part.resampling_rounds;
  total.masked_openings += times * part.masked_openings;
  total.orders += times * part.orders;
  total.shuffled += times * part.shuffled;
  total.depth += times * part.depth;
  total.sends += times * part.sends;
  total.secret_outbox = total.secret_outbox || part.secret_outbox;
}

void add_work(Work& total, const FunctionWork& part, double times) {
  add_work(total, part.last_time, std::min(times, 1.0));
  add_work(total, part.other_times, std::max(times - 1, 0.0));
}

bool always_stops(const Function& function) {
  return std::any_of(function.effects.begin(), function.effects.end(), [&](const Effect& effect) {
    const Gate& guard = function.gates[effect.guard];
    return effect.kind == Effect::Kind::stop && guard.op == Op::constant &&
           function.gates.values(effect.guard)[0] == 1;
  });
}

RunCost cost_of_turns(const Protocol& protocol, double turns, double messages, double handled) {
  const Thresholds& thresholds = protocol.settings();
  const CostAnalysis analysis(protocol);
  const FunctionWork validate = analysis.work_of(Phase::validate);
  const FunctionWork start = analysis.work_of(Phase::start);
  const FunctionWork message = analysis.work_of(Phase::message);
  const FunctionWork turn = analysis.work_of(Phase::turn);
  const FunctionWork idle = analysis.work_of(Phase::idle);
  RunCost cost;
  cost.turns = turns;
  const double in_a_turn = std::min<double>(handled, thresholds.n * input_window(protocol));
  cost.sends_in_a_turn = start.last_time.sends + in_a_turn * message.last_time.sends +
                         std::max(turn.last_time.sends, idle.last_time.sends);
  add_work(cost.total, start, 1);
  add_work(cost.total, message, handled);
  add_work(cost.total, turn, std::min(turns, handled + 1));
  add_work(cost.total, idle, turns - 1);
  cost.rounds = cost.total.depth + std::min(turns, messages) * (validate.last_time.depth + 1);
  add_work(cost.total, validate, messages);

  // A turn takes its coins before it knows that it will come, so one more may take them.
  cost.total.random_values += (turns + 1) * static_cast<double>(coins_per_core_set(thresholds));
  if (cost.total.sampled > 0) cost.rounds += std::round(4 * turns + cost.total.resampling_rounds);
  if (cost.total.secret_outbox) {
    const CompactionCost compaction = compaction_cost(
        cost.sends_in_a_turn, static_cast<double>(downstream_width(protocol.schema)));
    cost.total.multiplications +=
        thresholds.n * cost.total.sends * compaction.multiplications_per_send;
    // Guards are multiplied by whether the mediator runs, and then the counts are opened.
    cost.rounds += 2 * turns + std::min(turns * compaction.rounds, 2 * cost.total.sends);
  }
  return cost;
}

double most_senders(const Protocol& protocol) {
  const Thresholds& thresholds = protocol.settings();
  return std::min(thresholds.n, protocol.senders + thresholds.t);
}

RunCost typical_turn(const Protocol& protocol) {
  const double messages = protocol.settings().messages_per_agent == 0 ? 0 : most_senders(protocol);
  return cost_of_turns(protocol, 1, messages,
                       always_stops(protocol.circuit.message) ? 1 : messages);
}

}  // namespace

// Every agent must get the same result, so this uses no size that depends on the machine.
std::uint32_t input_window(const Protocol& protocol, const Capacity& capacity) {
  constexpr std::uint64_t bytes_per_gate = 96;
  constexpr std::uint64_t bytes_per_pair_of_agents = 256;
  const std::uint64_t n = protocol.settings().n;
  const Function& message = protocol.circuit.message;
  std::uint64_t widest = upstream_width(protocol.schema);
  std::uint64_t lanes = message.effects.size() * downstream_width(protocol.schema);
  std::uint64_t bytes = n * n * bytes_per_pair_of_agents;
  for (const Function* function : {&protocol.circuit.validate, &message}) {
    bytes += function->gates.size() * bytes_per_gate;
    for (Wire wire = 0; wire < function->gates.size(); ++wire) {
      const Gate& gate = function->gates[wire];
      // State that a message merely updates is held once, not once for each message.
      if (gate.op == Op::mul || gate.op == Op::product)
        widest = std::max<std::uint64_t>(widest, gate.lanes);
      if (is_random(gate.op)) lanes += 2 * std::uint64_t{gate.lanes};
    }
  }
  // Two operands and a result are held at once, while the next turn's messages are being shared.
  lanes += 4 * widest;
  bytes += lanes * ((protocol.settings().prime.bit_width() + 63) / 64 * 8);
  return std::clamp<std::uint64_t>(capacity.turn_bytes / (n * bytes), limits::least_window,
                                   limits::most_input_window);
}

RunCost run_cost(const Protocol& protocol) {
  const Circuit& circuit = protocol.circuit;
  const Settings& settings = protocol.settings();
  const double each = protocol.schema.upstream.empty() ? 0 : settings.messages_per_agent;
  const double messages = most_senders(protocol) * each;
  const double handled = always_stops(circuit.message) ? std::min(1.0, messages) : messages;
  // A turn after the first reads a message. Only malicious agents' messages can be invalid.
  double turns = 1 + std::min(messages, handled + settings.t * each);
  if (!protocol.responsive()) turns = assumed_turns;
  const bool one_turn = always_stops(circuit.start) || always_stops(circuit.turn);
  RunCost cost = cost_of_turns(protocol, one_turn ? 1 : turns, messages, handled);
  cost.one_turn = one_turn;
  cost.one_message = always_stops(circuit.message);
  return cost;
}

bool stops_at_first_message(const Protocol& protocol) {
  const Circuit& circuit = protocol.circuit;
  return always_stops(circuit.start) || always_stops(circuit.message) || always_stops(circuit.turn);
}

double most_deliveries(const Protocol& protocol) {
  return protocol.settings().n * run_cost(protocol).total.sends;
}

Demand initial_demand(const Protocol& protocol) {
  const auto size = [](const Work& work) {
    return work.multiplications + work.revealed_products + work.random_values;
  };
  const RunCost run = run_cost(protocol);
  const Work& work = run.total;
  // No later chunk is smaller than the first, so taking at least the mean bounds their number.
  const double turn = std::max(size(typical_turn(protocol).total), size(work) / run.turns);
  const double most = std::min<double>(turns_prepared * turn, limits::initial_preprocessing);
  const auto scaled = [&](double amount) {
    return static_cast<std::size_t>(std::ceil(std::min(1.0, most / size(work)) * amount));
  };
  return {scaled(work.multiplications), scaled(work.revealed_products),
          std::max(scaled(work.random_values), coins_per_core_set(protocol.settings()))};
}

}  // namespace medc::rt
