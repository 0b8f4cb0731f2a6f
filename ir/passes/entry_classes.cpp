#include "ir/passes/entry_classes.hpp"

#include <algorithm>

#include "contract/circuit/analysis.hpp"
#include "contract/circuit/shapes.hpp"
#include "ir/circuit/evaluate.hpp"

namespace medc::ir {

Wire EntryClasses::model_of(Wire table) {
  classify_up_to(table + 1);
  return models_[table];
}

std::optional<Wire> EntryClasses::common_model(std::span<const Wire> wires) {
  std::optional<Wire> model;
  for (const Wire wire : wires) {
    if (!gates_[wire].is_table()) continue;
    if (model && *model != model_of(wire)) return std::nullopt;
    model = model_of(wire);
  }
  return model;
}

std::optional<Wire> EntryClasses::model_of(Wire count, std::uint32_t length) {
  if (const std::optional<Wire> table = measured(count, length)) return model_of(*table);
  const auto found = by_key_.find(key_of(count, length));
  return found == by_key_.end() ? std::nullopt : std::optional(found->second);
}

std::optional<std::uint32_t> EntryClasses::fixed_entries(Wire table) {
  const std::optional<Key> key = key_of(model_of(table));
  return key && (*key)[0] == by_constant ? std::optional((*key)[1]) : std::nullopt;
}

Wire EntryClasses::note_count(Wire model, Wire count) {
  counted_[count] = model;
  return counts_[model] = count;
}

std::optional<Wire> EntryClasses::count_of(Wire model) const {
  const auto found = counts_.find(model);
  return found == counts_.end() ? std::nullopt : std::optional(found->second);
}

void EntryClasses::classify_up_to(Wire end) {
  for (auto wire = static_cast<Wire>(models_.size()); wire < end; ++wire) {
    const Wire model = gates_[wire].is_table() ? classify(wire) : no_wire;
    models_.push_back(model);
  }
}

Wire EntryClasses::classify(Wire table) {
  const Gate& gate = gates_[table];
  const std::span<const Wire> operands = gates_.operands(table);
  if (is_counted(gate)) {
    if (const auto source = measured(operands[0], gate.length)) return models_[*source];
  }
  if (const std::optional<Key> key = key_of(table)) {
    return by_key_.try_emplace(*key, table).first->second;
  }
  const GateRule::Length rule = rule_of(gate.op).length;
  if (rule == GateRule::Length::by_entry) return common_model(operands).value_or(table);
  return models_[rule == GateRule::Length::as_first ? operands.front() : operands.back()];
}

std::optional<EntryClasses::Key> EntryClasses::key_of(Wire table) const {
  const Gate& gate = gates_[table];
  if (is_counted(gate)) return key_of(gates_.operands(table)[0], gate.length);
  if (gate.op == Op::state) return Key{by_slot, gate.index, gate.length};
  if (gate.op == Op::table) return Key{by_constant, gate.length, gate.length};
  return std::nullopt;
}

EntryClasses::Key EntryClasses::key_of(Wire count, std::uint32_t length) const {
  if (gates_[count].op != Op::constant) return {by_wire, count, length};
  return {by_constant, static_cast<std::uint32_t>(at_most(gates_.values(count)[0], length)),
          length};
}

/// The table of that `length` whose entries the count is.
std::optional<Wire> EntryClasses::measured(Wire count, std::uint32_t length) const {
  const auto found = counted_.find(count);
  if (found == counted_.end() || gates_[found->second].length != length) return std::nullopt;
  return found->second;
}

}  // namespace medc::ir
