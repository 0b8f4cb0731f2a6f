// Finds the work that is needed only in the run in which a switch stops the mediator. In every
// other run the guards of those stops are 0, and so is much that is made of them.

#include <algorithm>
#include <map>
#include <set>

#include "contract/circuit/analysis.hpp"
#include "contract/circuit/bodies.hpp"

namespace medc {
namespace {

enum class Bit : std::uint8_t { unknown, zero, one };
using Bits = std::vector<Bit>;

/// What the runtime can tell of a wire, given what it can tell of the operands.
Bit foresee(const Gates& gates, Wire wire, const Bits& bits) {
  const Op op = gates[wire].op;
  const auto operand = [&](std::size_t i) { return bits[gates.operands(wire)[i]]; };
  if (gates[wire].lanes != 1 || gates[wire].is_table()) return Bit::unknown;
  if (is_all(gates, wire, 0)) return Bit::zero;
  if (is_all(gates, wire, 1)) return Bit::one;
  if (op == Op::select && operand(0) != Bit::unknown) {
    return operand(operand(0) == Bit::one ? 1 : 2);
  }
  if (is_multiplication(op) && (operand(0) == Bit::zero || operand(1) == Bit::zero)) {
    return Bit::zero;
  }
  if ((op == Op::add || op == Op::sub) && operand(1) == Bit::zero) return operand(0);
  if (op == Op::sub && operand(0) == Bit::one && operand(1) == Bit::one) return Bit::zero;
  if (op == Op::reveal && operand(0) == Bit::zero) return Bit::zero;
  return Bit::unknown;
}

void foresee_rest(const Gates& gates, Bits& bits) {
  for (Wire wire = 0; wire < gates.size(); ++wire) {
    if (bits[wire] == Bit::unknown) bits[wire] = foresee(gates, wire, bits);
  }
}

std::vector<bool> switches_of(const Gates& gates) {
  std::vector<bool> switches(gates.size());
  for (Wire wire = 0; wire < gates.size(); ++wire) switches[wire] = is_switch(gates[wire]);
  return switches;
}

Bits guards_of_stops(const Function& function, const std::vector<bool>& switches) {
  Bits bits(function.gates.size());
  for (const Effect& effect : function.effects) {
    if (effect.kind == Effect::Kind::stop && switches[effect.guard]) bits[effect.guard] = Bit::zero;
  }
  return bits;
}

bool always_stops(const Function& function) {
  return std::ranges::any_of(function.effects, [&](const Effect& effect) {
    return effect.kind == Effect::Kind::stop && is_all(function.gates, effect.guard, 1);
  });
}

std::vector<bool> needed_given(const Function& function, const Bits& bits,
                               std::span<const Store> stores) {
  const Gates& gates = function.gates;
  std::vector<bool> needed(gates.size());
  if (always_stops(function)) return needed;
  for (const Effect& effect : function.effects) {
    needed[effect.guard] = true;
    if (effect.kind != Effect::Kind::stop && bits[effect.guard] != Bit::zero) {
      needed[effect.value] = true;
      if (effect.kind == Effect::Kind::reply) needed[effect.client] = true;
    }
  }
  for (const Store& store : stores) needed[store.value] = true;
  for (const Wire check : function.checks) needed[check] = true;
  for (Wire wire = gates.size(); wire-- > 0;) {
    const std::span<const Wire> operands = gates.operands(wire);
    // To learn that a `reveal` gives 0, the agents must compute what it opens.
    const bool is_settled =
        gates[wire].op == Op::reveal ? bits[operands[0]] == Bit::zero : bits[wire] != Bit::unknown;
    if (!needed[wire] || is_settled || gates[wire].op == Op::entries) continue;
    const Bit choice = gates[wire].op == Op::select ? bits[operands[0]] : Bit::unknown;
    const std::size_t skipped = choice == Bit::zero ? 1 : 2;
    for (std::size_t i = 0; i < operands.size(); ++i) {
      if (choice == Bit::unknown || i != skipped) needed[operands[i]] = true;
    }
  }
  return needed;
}

/// Follows the guards of stops from block to block, through the slots that carry them.
class PhaseForesight {
 public:
  PhaseForesight(const Circuit& circuit, Phase phase)
      : circuit_(circuit), bodies_(bodies(circuit, phase)) {
    std::vector<bool> around;  // For each level of nesting, whether it lies in a loop.
    for (const Body& body : bodies_) {
      around.resize(body.nesting);
      around.push_back(body.loop() != nullptr || (!around.empty() && around.back()));
      loops_.push_back(around.back());
      bits_.push_back(guards_of_stops(body.function, switches_of(body.function.gates)));
    }
  }

  std::vector<std::vector<bool>> run() {
    std::vector<std::vector<bool>> needed;
    bool stops = false;
    for (std::size_t at = 0; at < bodies_.size(); ++at) {
      needed.emplace_back(bodies_[at].function.gates.size());
      stops = stops || (!loops_[at] && always_stops(bodies_[at].function));
    }
    if (stops) return needed;
    trace_guards_back();
    const std::vector<bool> runs = follow_guards();
    // The runtime computes a temporary value only when it is read, or when a loop follows it.
    std::set<std::uint32_t> read;
    bool before_loop = false;
    for (std::size_t at = bodies_.size(); at-- > 0;) {
      if (!runs[at]) continue;
      const Function& function = bodies_[at].function;
      before_loop = before_loop || loops_[at];
      std::vector<Store> stores;
      for (const Store& store : function.stores) {
        const bool is_read = read.erase(store.slot) > 0;
        if (is_read || before_loop || !circuit_.slots[store.slot].temporary)
          stores.push_back(store);
      }
      needed[at] = needed_given(function, bits_[at], stores);
      for (Wire wire = 0; wire < function.gates.size(); ++wire) {
        const Gate& gate = function.gates[wire];
        if (gate.op == Op::state && needed[at][wire]) read.insert(gate.index);
      }
    }
    return needed;
  }

 private:
  /// The place after the blocks that lie in this one.
  std::size_t end_of(std::size_t at) const {
    std::size_t end = at + 1;
    while (end < bodies_.size() && bodies_[end].nesting > bodies_[at].nesting) ++end;
    return end;
  }

  /// Outside loops, a slot holds what was last stored in it, and a negation tells its operand.
  void trace_guards_back() {
    for (std::size_t at = bodies_.size(); at-- > 0;) {
      const Gates& gates = bodies_[at].function.gates;
      Bits& bits = bits_[at];
      for (const Store& store : bodies_[at].function.stores) {
        const auto later = slots_.extract(store.slot);
        if (later && !loops_[at]) bits[store.value] = later.mapped();
      }
      for (Wire wire = gates.size(); wire-- > 0;) {
        if (bits[wire] == Bit::unknown) continue;
        if (gates[wire].op == Op::state && !loops_[at]) slots_[gates[wire].index] = bits[wire];
        if (gates[wire].op != Op::sub || !is_all(gates, gates.operands(wire)[0], 1)) continue;
        bits[gates.operands(wire)[1]] = bits[wire] == Bit::zero ? Bit::one : Bit::zero;
      }
    }
  }

  /// For each body, whether it may run.
  std::vector<bool> follow_guards() {
    std::vector<bool> runs(bodies_.size());
    for (std::size_t at = 0; at < bodies_.size();) {
      if (const Block::Loop* loop = bodies_[at].loop()) {
        const std::size_t end = end_of(at);
        if (slots_[loop->slot] == Bit::zero) {
          at = end;
          continue;
        }
        for (std::size_t inner = at; inner < end; ++inner) {
          for (const Store& store : bodies_[inner].function.stores) slots_.erase(store.slot);
        }
      }
      runs[at] = true;
      follow(at++);
    }
    return runs;
  }

  void follow(std::size_t at) {
    const Function& function = bodies_[at].function;
    const Gates& gates = function.gates;
    Bits& bits = bits_[at];
    for (Wire wire = 0; wire < gates.size(); ++wire) {
      if (gates[wire].op != Op::state || bits[wire] != Bit::unknown) continue;
      if (is_switch(gates[wire])) bits[wire] = slots_[gates[wire].index];
    }
    foresee_rest(gates, bits);
    for (const Store& store : function.stores) {
      slots_[store.slot] = loops_[at] ? Bit::unknown : bits[store.value];
    }
  }

  const Circuit& circuit_;
  std::vector<Body> bodies_;
  std::vector<bool> loops_;  ///< By body: whether it is a loop, or lies in one.
  std::vector<Bits> bits_;
  std::map<std::uint32_t, Bit> slots_;
};

}  // namespace

std::vector<bool> needed_unless_stopping(const Function& function) {
  return needed_unless_stopping(function, switches_of(function.gates));
}

std::vector<bool> needed_unless_stopping(const Function& function,
                                         const std::vector<bool>& switches) {
  Bits bits = guards_of_stops(function, switches);
  foresee_rest(function.gates, bits);
  return needed_given(function, bits, function.stores);
}

std::vector<std::vector<bool>> needed_unless_stopping(const Circuit& circuit, Phase phase) {
  return PhaseForesight(circuit, phase).run();
}

}  // namespace medc
