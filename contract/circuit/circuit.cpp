#include "contract/circuit/circuit.hpp"

#include <algorithm>

namespace medc {
namespace {

constexpr std::array phase_functions{&Circuit::validate,  &Circuit::start,
                                     &Circuit::message,   &Circuit::turn,
                                     &Circuit::idle,      &Circuit::validate_submission,
                                     &Circuit::submission};

}  // namespace

std::string_view name_of(Effect::Kind kind) {
  static constexpr auto names = std::to_array<std::string_view>(
      {"send", "stop", "draw", "reveal", "shuffle", "publish", "reply"});
  return names[static_cast<std::size_t>(kind)];
}

std::string_view name_of(Phase phase) {
  static constexpr auto names = std::to_array<std::string_view>(
      {"validate", "start", "message", "turn", "idle", "validate_submission", "submission"});
  return names[static_cast<std::size_t>(phase)];
}

const Function& Circuit::operator[](Phase phase) const {
  return this->*phase_functions[static_cast<std::size_t>(phase)];
}

Function& Circuit::operator[](Phase phase) {
  return this->*phase_functions[static_cast<std::size_t>(phase)];
}

std::vector<Wire> roots(const Function& function) {
  std::vector<Wire> wires = function.checks;
  for (const Effect& effect : function.effects) {
    wires.push_back(effect.guard);
    if (effect.kind != Effect::Kind::stop) wires.push_back(effect.value);
    if (effect.kind == Effect::Kind::reply) wires.push_back(effect.client);
  }
  for (const Store& store : function.stores) wires.push_back(store.value);
  return wires;
}

std::uint32_t length_of(const Circuit& circuit, const Gates& gates, const Gate& gate,
                        std::span<const Wire> operands) {
  std::uint32_t longest = 0;
  switch (rule_of(gate.op).length) {
    using enum GateRule::Length;
    case by_entry:
      for (const Wire operand : operands) longest = std::max(longest, gates[operand].length);
      break;
    case counted:
    case optional:
      return operands.empty() ? 0 : gate.length;
    case as_slot:
      return circuit.slots[gate.index].length;
    case as_rows:
      return gate.index;
    case as_first:
      return gates[operands.front()].length;
    case as_last:
      return gates[operands.back()].length;
    case none:
      break;
  }
  return longest;
}

Secrecy secrecy_of(const Circuit& circuit, const Gates& gates, const Gate& gate,
                   std::span<const Wire> operands) {
  switch (rule_of(gate.op).work) {
    using enum GateRule::Work;
    case from_state:
      return circuit.slots[gate.index].secrecy;
    case from_message:
    case from_submission:
    case draws:
    case draws_bits:
    case shuffles:
      return Secrecy::secret;
    case measures:
    case from_shown:
    case reveals:
      return Secrecy::known;
    case opens:
      return Secrecy::opened;
    case literal:
    case from_sender:
    case from_tag:
    case local:
    case multiplies:
    case multiplies_lazily:
    case reduces:
    case ranks:
    case permutes:
    case unpermutes:
      break;
  }
  Secrecy secrecy = Secrecy::known;
  for (const Wire operand : operands) secrecy = std::max(secrecy, gates[operand].secrecy);
  return secrecy;
}

}  // namespace medc
