// Joins narrow arithmetic gates on secrets into one wide gate where they are alike: the same
// operation, line and kinds of operand, the same distance from the inputs (so that none depends on
// another), the same round, and needed in the same turns. The work, the depth and the cost of each
// line stay as they were. The function is changed only if it ends up with fewer gates. Tables are
// wide already, and are left alone.

#include <algorithm>
#include <numeric>

#include "contract/circuit/analysis.hpp"
#include "ir/passes/pipeline.hpp"
#include "ir/passes/rewriter.hpp"

namespace medc::ir {
namespace {

/// A group costs its gate and a gather for each operand.
constexpr std::size_t smallest_group = 4;
constexpr std::uint32_t widest_member = 64;

using Group = std::vector<Wire>;

/// For each wire, the longest chain of arithmetic gates that ends in it. Gathers and constants
/// count for nothing, so that it does not matter how a gate's operands were fetched.
std::vector<std::uint32_t> arithmetic_levels(const Gates& gates) {
  std::vector<std::uint32_t> level(gates.size());
  for (Wire wire = 0; wire < gates.size(); ++wire) {
    level[wire] = latest_operand(gates, wire, level) + (is_elementwise(gates[wire].op) ? 1 : 0);
  }
  return level;
}

std::vector<Wire> joinable_gates(const Gates& gates, const std::vector<std::uint32_t>& level) {
  const std::vector<Wire> switches = governing_switches(gates);
  std::vector<Wire> wires;
  std::vector<std::uint32_t> at_level(gates.size() + 1);
  for (Wire wire = 0; wire < gates.size(); ++wire) {
    const Gate& gate = gates[wire];
    if (is_elementwise(gate.op) && gate.op != Op::select && gate.secrecy == Secrecy::secret &&
        gate.lanes <= widest_member && !gate.is_table() && switches[wire] == no_wire) {
      wires.push_back(wire);
      ++at_level[level[wire]];
    }
  }
  std::erase_if(wires, [&](Wire wire) { return at_level[level[wire]] < smallest_group; });
  return wires;
}

/// By ascending level.
std::vector<Group> find_groups(const Settings& settings, const Function& function,
                               const std::vector<std::uint32_t>& level) {
  const Gates& gates = function.gates;
  std::vector<Wire> wires = joinable_gates(gates, level);
  if (wires.empty()) return {};
  const std::vector<std::uint32_t> depth = depths(settings, gates);
  const std::vector<std::uint32_t> needs = need_classes(function);
  const std::vector<bool> unreduced = unreduced_wires(gates);
  const auto kind = [&](Wire operand) {
    return 2 * static_cast<std::uint32_t>(gates[operand].secrecy) + (unreduced[operand] ? 1 : 0);
  };
  const auto likeness = [&](Wire wire) {
    const Gate& gate = gates[wire];
    return std::array{level[wire],
                      depth[wire],
                      needs[wire],
                      static_cast<std::uint32_t>(gate.op),
                      gate.lanes,
                      gate.origin.file,
                      gate.origin.line,
                      gate.origin.handler,
                      kind(gates.operands(wire).front()),
                      kind(gates.operands(wire).back())};
  };
  std::stable_sort(wires.begin(), wires.end(),
                   [&](Wire a, Wire b) { return likeness(a) < likeness(b); });
  std::vector<Group> groups;
  for (auto first = wires.begin(); first != wires.end();) {
    const auto last = std::find_if(first, wires.end(),
                                   [&](Wire wire) { return likeness(wire) != likeness(*first); });
    if (static_cast<std::size_t>(last - first) >= smallest_group) groups.emplace_back(first, last);
    first = last;
  }
  return groups;
}

/// An order close to the old one in which a group's members come after all of their operands.
std::vector<Wire> emission_order(const Gates& gates, const std::vector<std::uint32_t>& level,
                                 const std::vector<const Group*>& group_of) {
  std::vector<Wire> order(gates.size());
  std::iota(order.begin(), order.end(), 0);
  // Within a level, arithmetic gates read only lower levels, and other gates may read them.
  const auto stage = [&](Wire wire) {
    return std::pair(level[wire], !is_elementwise(gates[wire].op));
  };
  std::stable_sort(order.begin(), order.end(), [&](Wire a, Wire b) { return stage(a) < stage(b); });
  std::vector<std::uint32_t> position(gates.size());
  for (const Wire wire : order) {
    const Group* group = group_of[wire];
    if (group == nullptr) {
      position[wire] = std::max(wire, latest_operand(gates, wire, position));
    } else if (group->front() == wire) {
      std::uint32_t latest = group->back();
      for (const Wire member : *group) {
        latest = std::max(latest, latest_operand(gates, member, position));
      }
      for (const Wire member : *group) position[member] = latest;
    }
  }
  std::stable_sort(order.begin(), order.end(),
                   [&](Wire a, Wire b) { return position[a] < position[b]; });
  return order;
}

void emit_group(const Gates& gates, const Group& group, Rewriter& rewriter) {
  const Gate& model = gates[group.front()];
  Builder& builder = rewriter.at(group);
  std::vector<Wire> operands;
  for (std::size_t side = 0; side < gates.operands(group.front()).size(); ++side) {
    std::vector<Wire> parts;
    for (const Wire member : group) {
      parts.push_back(builder.tile(rewriter.image(gates.operands(member)[side]), model.lanes));
    }
    operands.push_back(builder.concat(parts));
  }
  const Wire joined =
      builder.append({.op = model.op, .lanes = builder.lanes(operands[0])}, operands);
  for (std::uint32_t i = 0; i < group.size(); ++i) {
    rewriter.replace(group[i], builder.slice(joined, i * model.lanes, model.lanes));
  }
}

}  // namespace

void vectorise_gates(Circuit& circuit, Function& function) {
  const Gates& gates = function.gates;
  const std::vector<std::uint32_t> level = arithmetic_levels(gates);
  const std::vector<Group> groups = find_groups(circuit.header, function, level);
  if (groups.empty()) return;
  std::vector<const Group*> group_of(gates.size());
  for (const Group& group : groups) {
    for (const Wire member : group) group_of[member] = &group;
  }

  Rewriter rewriter(circuit, function);
  for (const Wire wire : emission_order(gates, level, group_of)) {
    if (group_of[wire] == nullptr) {
      rewriter.rebuild(wire);
    } else if (group_of[wire]->front() == wire) {
      emit_group(gates, *group_of[wire], rewriter);
    }
  }
  Function joined = rewriter.finish();
  for (const auto tidy :
       {remove_dead_gates, fold_constants, merge_common_gates, remove_dead_gates}) {
    tidy(circuit, joined);
  }
  if (joined.gates.size() < gates.size()) function = std::move(joined);
}

}  // namespace medc::ir
