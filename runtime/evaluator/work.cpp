#include "runtime/evaluator/work.hpp"

#include <algorithm>
#include <cmath>

#include "contract/circuit/analysis.hpp"
#include "contract/circuit/reordering.hpp"
#include "runtime/evaluator/pacing.hpp"
#include "runtime/evaluator/sampling.hpp"

namespace medc::rt {
namespace {

void add_times(Work& total, const Work& part, double times) {
  for (double Work::*amount :
       {&Work::multiplications, &Work::revealed_products, &Work::random_values, &Work::sampled,
        &Work::resampled, &Work::resampling_rounds, &Work::masked_openings, &Work::orders,
        &Work::shuffled, &Work::switches, &Work::depth, &Work::sends, &Work::replies}) {
    if (times > 0 && part.*amount > 0) total.*amount += times * part.*amount;
  }
  total.secret_outbox = total.secret_outbox || part.secret_outbox;
}

}  // namespace

void add_work(Work& total, const PhaseWork& part, double times) {
  add_times(total, part.last_time, std::min(times, 1.0));
  add_times(total, part.other_times, std::max(times - 1, 0.0));
}

WorkAnalysis::WorkAnalysis(const Protocol& protocol, Sizes sizes)
    : protocol_(protocol),
      sizes_(sizes),
      triples_(multiplies_with_triples(protocol.settings())),
      slots_(protocol.circuit.slots.size()) {
  const Circuit& circuit = protocol.circuit;
  std::uint64_t checks = 0;
  for (const Wire check : circuit.validate.checks) {
    checks += circuit.validate.gates[check].lanes;
    interrupted_ = interrupted_ || circuit.validate.gates[check].is_table();
  }
  interrupted_ = interrupted_ || checks > Pacing().long_message() ||
                 !circuit.header.shown.empty() || circuit.header.clients > 0;
  for (bool grew = true; std::exchange(grew, false);) {
    for (const Phase phase : phases) {
      interrupted_ = interrupted_ || !circuit.after(phase).empty();
      for_each_function(circuit, phase,
                        [&](const Function& function, double) { grew = follow(function) || grew; });
    }
  }
  interrupted_ = interrupted_ || longest_table_ * widest_table_ > Pacing().long_table();
}

PhaseWork WorkAnalysis::work_of(Phase phase) const {
  PhaseWork total;
  for_each_function(protocol_.circuit, phase, [&](const Function& function, double runs) {
    const std::vector<Traits>& wires = wires_.at(&function);
    std::vector<bool> switches(wires.size());
    for (Wire wire = 0; wire < wires.size(); ++wire) {
      switches[wire] = !wires[wire].late && function.gates[wire].lanes == 1;
    }
    if (sizes_ == Sizes::least) runs = std::min(runs, 1.0);
    const PhaseWork once{count(function, std::vector<bool>(wires.size(), true)),
                         count(function, needed_unless_stopping(function, switches))};
    add_work(total.last_time, once, runs);
    add_times(total.other_times, once.other_times, runs);
  });
  return total;
}

WorkAnalysis::Traits WorkAnalysis::traits_of(const Gates& gates, Wire wire,
                                             const std::vector<Traits>& wires) const {
  const Gate& gate = gates[wire];
  Traits out{.late = gate.is_table()};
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
      return {slots_[gate.index].degree, slots_[gate.index].late || out.late};
    case from_message:
    case from_submission:
    case draws:
    case draws_bits:
    case shuffles:
      return {.degree = 1, .late = true};
    case opens:
    case reveals:
      return {.late = true, .depth = out.depth + 1};
    case measures:
      return {};
    case multiplies_lazily:
    case multiplies:
    case reduces:
      if (degree_sum < 2 || (kind != reduces && out.degree == 2)) return out;
      if (kind == multiplies_lazily && !triples_) return {2, true, false, out.depth};
      return {1, true, true, out.depth + 1};
    case literal:
    case from_sender:
    case from_tag:
    case from_shown:
    case local:
    case ranks:
    case permutes:
    case unpermutes:
      break;
  }
  return out;
}

bool WorkAnalysis::follow(const Function& function) {
  std::vector<Traits>& wires = wires_[&function];
  wires.clear();
  wires.reserve(function.gates.size());
  for (Wire wire = 0; wire < function.gates.size(); ++wire) {
    const Gate& gate = function.gates[wire];
    wires.push_back(traits_of(function.gates, wire, wires));
    interrupted_ = interrupted_ || gate.op == Op::reveal;
    if (!gate.is_table()) continue;
    // Any other table that is too short to be streamed is worked on as a vector is.
    interrupted_ =
        interrupted_ || is_random(gate.op) || rule_of(gate.op).cost == GateRule::Cost::reordering;
    widest_table_ = std::max<std::uint64_t>(widest_table_, gate.lanes);
    longest_table_ = std::max<std::uint64_t>(longest_table_, gate.length);
  }
  for (const Effect& effect : function.effects) {
    if (effect.kind == Effect::Kind::stop && wires[effect.guard].late) stops_in_secret_ = true;
  }
  bool grew = false;
  for (const Store& store : function.stores) {
    const Traits& stored = wires[store.value];
    Traits& slot = slots_[store.slot];
    if (stored.degree > 0 && slot.degree == 0) slot.degree = grew = true;
    if (stored.late && !slot.late) slot.late = grew = true;
  }
  return grew;
}

std::uint32_t WorkAnalysis::entries_of(const Gate& gate) const {
  return gate.is_table() && (sizes_ == Sizes::greatest || !interrupted_) ? gate.length : 1;
}

double WorkAnalysis::pieces_of(const Gate& gate) const {
  constexpr Pacing pacing;
  if (entries_of(gate) * widest_table_ <= pacing.long_table()) return 1;
  const std::uint64_t shortest = pacing.piece / (Pacing::wires_abreast * widest_table_);
  return std::ceil(entries_of(gate) / std::max(static_cast<double>(shortest), 1.0));
}

void WorkAnalysis::count_sampling(const Gates& gates, Wire wire, Work& work) const {
  const Gate& gate = gates[wire];
  const Scalar bound = gates.values(wire)[0].to_words();
  const Scalar prime = protocol_.settings().prime.to_words();
  const double pieces = pieces_of(gate);
  const auto entries = static_cast<std::size_t>(std::ceil(entries_of(gate) / pieces));
  const UniformRequest request{bound, entries * (gate.lanes / bits_below(bound))};
  const Demand demand = sampling_demand(prime, request);
  const Resampling again = resampling(prime, request);
  work.resampled += pieces * again.values;
  work.resampling_rounds += pieces * again.openings * (triples_ ? 2 : 1);
  work.revealed_products += pieces * demand.revealed_products;
  work.random_values += pieces * demand.random_values;
  work.sampled += pieces * demand.random_values;
  if (interrupted_) work.depth += 4 * pieces;
}

void WorkAnalysis::count_reordering(const Gates& gates, Wire wire, Work& work) const {
  const Gate& gate = gates[wire];
  const std::span<const Wire> operands = gates.operands(wire);
  // An order decides how many entries are moved.
  const std::uint32_t entries = entries_of(gate.op == Op::shuffle ? gate : gates[operands.front()]);
  const Reordering cost =
      cost_of_reordering(protocol_.settings(), gate.op, entries, gates[operands.back()].lanes);
  work.multiplications += cost.multiplications;
  work.random_values += cost.random_values;
  work.masked_openings += cost.opened;
  work.orders += cost.orders;
  work.switches += cost.switches;
  work.shuffled += cost.shuffled;
  work.depth += cost.rounds;
  if (!stops_in_secret_ || gate.op == Op::shuffle) return;
  // The keys or the order are multiplied by whether the mediator still runs.
  work.multiplications += static_cast<double>(entries) * gates[operands.front()].lanes;
  work.depth += pieces_of(gates[operands.front()]);
}

void WorkAnalysis::count_gate(const Gates& gates, Wire wire, const std::vector<Traits>& wires,
                              Work& work) const {
  const Gate& gate = gates[wire];
  const GateRule& rule = rule_of(gate.op);
  const double elements = static_cast<double>(gate.lanes) * entries_of(gate);
  const bool opens = gate.op == Op::open_masked || gate.op == Op::reveal;
  if (wires[wire].multiplies) work.multiplications += elements;
  if (opens) work.masked_openings += elements;
  if (gate.op == Op::random) work.random_values += elements;
  if (gate.op == Op::uniform) count_sampling(gates, wire, work);
  if (rule.cost == GateRule::Cost::reordering &&
      (gate.op == Op::shuffle || wires[gates.operands(wire)[0]].degree > 0)) {
    count_reordering(gates, wire, work);
  }
  if (gate.op == Op::reveal && stops_in_secret_) {
    // Whether the mediator still runs is opened first.
    work.masked_openings += 1;
    work.depth += 1;
  }
  if (!interrupted_) {
    work.depth = std::max<double>(work.depth, wires[wire].depth);
  } else if (opens || wires[wire].multiplies || gate.op == Op::random) {
    work.depth += pieces_of(gate);
  }
}

void WorkAnalysis::count_replies(const Gates& gates, const Effect& effect, bool secret,
                                 Work& work) const {
  const Gate& guard = gates[effect.guard];
  work.replies += std::max(
      {entries_of(guard), entries_of(gates[effect.value]), entries_of(gates[effect.client])});
  if (!secret) return;
  // The guard is multiplied by whether the mediator still runs.
  work.secret_outbox = true;
  work.multiplications += entries_of(guard);
  work.depth += pieces_of(guard);
}

Work WorkAnalysis::count(const Function& function, const std::vector<bool>& needed) const {
  const std::vector<Traits>& wires = wires_.at(&function);
  Work work;
  for (Wire wire = 0; wire < wires.size(); ++wire) {
    if (needed[wire]) count_gate(function.gates, wire, wires, work);
  }
  // Before a reveal, the secret stops of its own function are multiplied together.
  double stops = 0;
  for (const Effect& effect : function.effects) {
    if (effect.kind == Effect::Kind::stop && wires[effect.guard].degree > 0) ++stops;
    if (effect.kind != Effect::Kind::reveal) continue;
    work.multiplications += stops;
    work.depth += stops;
  }
  const double gate_rounds = work.depth;
  for (const Wire wire : function.checks) {
    const Gate& check = function.gates[wire];
    work.revealed_products += static_cast<double>(check.lanes) * entries_of(check);
    if (!interrupted_) continue;
    const std::size_t windows = check.is_table() ? 0 : check.lanes / Pacing().piece;
    work.depth += pieces_of(check) + static_cast<double>(windows) * (gate_rounds + 1);
  }

  std::vector<double> sends(protocol_.settings().n);
  for (const Effect& effect : function.effects) {
    if (effect.kind == Effect::Kind::reply && needed[effect.value]) {
      count_replies(function.gates, effect, wires[effect.guard].degree > 0, work);
    }
    // A publication goes with sends under the same guard, which stand for it here.
    const bool is_send = effect.kind == Effect::Kind::send;
    if (!is_send && effect.kind != Effect::Kind::stop) continue;
    if (!needed[is_send ? effect.value : effect.guard]) continue;
    if (is_send) work.sends = std::max(work.sends, ++sends[effect.recipient]);
    if (wires[effect.guard].degree == 0) continue;
    // The guard is multiplied by whether the mediator still runs.
    work.secret_outbox = true;
    work.multiplications += 1;
    work.depth += is_send && !interrupted_ ? 0 : 1;
  }
  return work;
}

}  // namespace medc::rt
