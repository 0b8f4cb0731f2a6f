#include "contract/circuit/analysis.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "contract/circuit/reordering.hpp"

namespace medc {
namespace {

/// Formulas over switches, numbered so that equal numbers mean equal formulas.
class Formulas {
 public:
  using Id = std::uint32_t;
  static constexpr Id never = 0;
  static constexpr Id always = 1;

  Id when(Id base, Wire condition, bool value) {
    if (condition == no_wire || base == never) return base;
    const Node node{value ? when_one : when_zero, base, condition};
    const bool repeats = nodes_[base][0] == node[0] && nodes_[base][2] == condition;
    return repeats ? base : intern(node);
  }

  Id either(Id a, Id b) {
    if (a > b) std::swap(a, b);
    if (a == never || a == b) return b;
    if (a == always) return a;
    const auto [kind, first, second] = nodes_[b];
    if (kind != any_of && first == a) return a;
    return kind == any_of && (first == a || second == a) ? b : intern({any_of, a, b});
  }

 private:
  enum Kind : Id { truth, when_one, when_zero, any_of };
  using Node = std::array<Id, 3>;

  Id intern(const Node& node) {
    const auto [entry, added] = ids_.emplace(node, nodes_.size());
    if (added) nodes_.push_back(node);
    return entry->second;
  }

  std::vector<Node> nodes_{Node{}, Node{}};
  std::map<Node, Id> ids_;
};

}  // namespace

bool is_all(const Gates& gates, Wire wire, int value) {
  if (gates[wire].op == Op::gather && gates.operands(wire).size() == 1) {
    wire = gates.operands(wire)[0];
  }
  return gates.values(wire).size() == 1 && gates[wire].op == Op::constant &&
         gates.values(wire)[0] == value;
}

bool multiplies_secrets(const Gates& gates, Wire wire) {
  const GateRule::Work work = rule_of(gates[wire].op).work;
  if (work != GateRule::Work::multiplies && work != GateRule::Work::multiplies_lazily) return false;
  const auto factors = gates.operands(wire);
  return gates[factors[0]].secrecy == Secrecy::secret &&
         gates[factors[1]].secrecy == Secrecy::secret;
}

std::vector<bool> unreduced_wires(const Gates& gates) {
  std::vector<bool> unreduced(gates.size());
  for (Wire wire = 0; wire < gates.size(); ++wire) {
    const GateRule::Work work = rule_of(gates[wire].op).work;
    if (work == GateRule::Work::reduces || work == GateRule::Work::measures) continue;
    bool holds_product =
        work == GateRule::Work::multiplies_lazily && multiplies_secrets(gates, wire);
    for (const Wire operand : gates.operands(wire)) holds_product |= unreduced[operand];
    unreduced[wire] = holds_product;
  }
  return unreduced;
}

std::vector<bool> interactive_wires(const Gates& gates) {
  const std::vector<bool> unreduced = unreduced_wires(gates);
  std::vector<bool> interactive(gates.size());
  for (Wire wire = 0; wire < gates.size(); ++wire) {
    switch (rule_of(gates[wire].op).work) {
      using enum GateRule::Work;
      case opens:
      case shuffles:
        interactive[wire] = true;
        break;
      case reveals:
      case ranks:
        interactive[wire] = gates[gates.operands(wire).back()].secrecy == Secrecy::secret;
        break;
      case permutes:
      case unpermutes:
        interactive[wire] = gates[gates.operands(wire).front()].secrecy == Secrecy::secret;
        break;
      case multiplies:
        interactive[wire] = multiplies_secrets(gates, wire);
        break;
      case reduces:
        interactive[wire] = unreduced[gates.operands(wire)[0]];
        break;
      case literal:
      case from_state:
      case from_message:
      case from_submission:
      case from_sender:
      case from_tag:
      case local:
      case multiplies_lazily:
      case draws:
      case draws_bits:
      case measures:
      case from_shown:
        break;
    }
  }
  return interactive;
}

std::uint32_t latest_operand(const Gates& gates, Wire wire, std::span<const std::uint32_t> round) {
  std::uint32_t latest = 0;
  for (const Wire operand : gates.operands(wire)) latest = std::max(latest, round[operand]);
  return latest;
}

std::vector<std::uint32_t> own_rounds(const Settings& settings, const Gates& gates) {
  const std::vector<bool> interactive = interactive_wires(gates);
  std::vector<std::uint32_t> rounds(interactive.begin(), interactive.end());
  for (Wire wire = 0; wire < gates.size(); ++wire) {
    const Gate& gate = gates[wire];
    if (!interactive[wire] || rule_of(gate.op).cost != GateRule::Cost::reordering) continue;
    const std::uint32_t lanes = gates[gates.operands(wire).back()].lanes;
    rounds[wire] = static_cast<std::uint32_t>(
        std::ceil(cost_of_reordering(settings, gate.op, gate.length, lanes).rounds));
  }
  return rounds;
}

std::vector<std::uint32_t> depths(const Settings& settings, const Gates& gates) {
  std::vector<std::uint32_t> depth = own_rounds(settings, gates);
  for (Wire wire = 0; wire < gates.size(); ++wire)
    depth[wire] += latest_operand(gates, wire, depth);
  return depth;
}

std::vector<bool> needed_wires(const Gates& gates, std::span<const Wire> wanted) {
  std::vector<bool> needed(gates.size());
  for (const Wire wire : wanted) needed[wire] = true;
  for (Wire wire = gates.size(); wire-- > 0;) {
    if (!needed[wire]) continue;
    for (const Wire operand : gates.operands(wire)) needed[operand] = true;
  }
  return needed;
}

std::vector<Wire> sole_readers(const Function& function, bool of_values) {
  const Gates& gates = function.gates;
  std::vector<Wire> reader(gates.size(), no_wire);
  std::vector<bool> read(gates.size());
  for (Wire wire = 0; wire < gates.size(); ++wire) {
    if (of_values && gates[wire].op == Op::entries) continue;
    for (const Wire operand : gates.operands(wire)) {
      reader[operand] = read[operand] ? no_wire : wire;
      read[operand] = true;
    }
  }
  for (const Wire root : roots(function)) reader[root] = no_wire;
  return reader;
}

std::vector<Wire> governing_switches(const Gates& gates) {
  std::vector<Wire> switches(gates.size(), no_wire);
  for (Wire wire = 0; wire < gates.size(); ++wire) {
    if (is_switch(gates[wire]) && gates[wire].op != Op::constant) {
      switches[wire] = wire;
    } else if (is_multiplication(gates[wire].op)) {
      const std::span<const Wire> factors = gates.operands(wire);
      switches[wire] = std::min(switches[factors[0]], switches[factors[1]]);
    }
  }
  return switches;
}

std::vector<std::uint32_t> need_classes(const Function& function) {
  const Gates& gates = function.gates;
  const std::vector<Wire> switches = governing_switches(gates);
  Formulas formulas;
  std::vector<Formulas::Id> needs(gates.size(), Formulas::never);
  const auto need = [&](Wire wire, Formulas::Id base, Wire condition, bool value = true) {
    needs[wire] = formulas.either(needs[wire], formulas.when(base, condition, value));
  };
  for (const Effect& effect : function.effects) {
    need(effect.guard, Formulas::always, no_wire);
    if (effect.kind != Effect::Kind::stop) {
      need(effect.value, Formulas::always, switches[effect.guard]);
    }
    if (effect.kind == Effect::Kind::reply)
      need(effect.client, Formulas::always, switches[effect.guard]);
  }
  for (const Store& store : function.stores) need(store.value, Formulas::always, no_wire);
  for (const Wire check : function.checks) need(check, Formulas::always, no_wire);
  for (Wire wire = gates.size(); wire-- > 0;) {
    const std::span<const Wire> operands = gates.operands(wire);
    const bool branches = gates[wire].op == Op::select && is_switch(gates[operands[0]]);
    for (std::size_t i = 0; i < operands.size(); ++i) {
      if (branches && i > 0) {
        need(operands[i], needs[wire], operands[0], i == 1);
      } else {
        need(operands[i], needs[wire], switches[wire]);
      }
    }
  }
  return needs;
}

}  // namespace medc
