#include "ir/formats/excerpt.hpp"

namespace medc::ir {

Excerpt::Excerpt(const Function& function, Phase phase, const Selection& selection) {
  const Gates& gates = function.gates;
  const auto selects = [&](const Origin& origin) { return !selection || selection(phase, origin); };
  shown.resize(gates.size());
  std::vector<bool> crosses(gates.size());
  const auto read = [&](Wire wire, bool from_inside) {
    if (shown[wire] != from_inside) crosses[wire] = true;
  };
  for (Wire wire = 0; wire < gates.size(); ++wire) {
    shown[wire] = selects(gates[wire].origin);
    if (shown[wire]) ++size;
    for (const Wire operand : gates.operands(wire)) read(operand, shown[wire]);
  }
  for (const Effect& effect : function.effects) {
    const bool inside = selects(effect.origin);
    if (inside) effects.push_back(effect);
    read(effect.guard, inside);
    if (effect.kind != Effect::Kind::stop) read(effect.value, inside);
    if (effect.kind == Effect::Kind::reply) read(effect.client, inside);
  }
  for (const Store& store : function.stores) {
    if (shown[store.value]) stores.push_back(store);
  }
  for (const Wire check : function.checks) {
    if (shown[check]) checks.push_back(check);
  }
  for (Wire wire = 0; wire < gates.size(); ++wire) {
    if (crosses[wire]) (shown[wire] ? outputs : inputs).push_back(wire);
  }
}

}  // namespace medc::ir
