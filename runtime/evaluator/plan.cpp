#include "runtime/evaluator/plan.hpp"

#include <algorithm>
#include <numeric>

#include "contract/circuit/analysis.hpp"

namespace medc::rt {
namespace {

/// Moves what the first stop needs to the front, then what the second needs, and so on.
void put_stops_first(std::vector<Wire>& order, const Gates& gates, std::span<const Wire> stops) {
  std::vector<std::size_t> first_stop(gates.size(), stops.size());
  for (std::size_t stop = stops.size(); stop-- > 0;) first_stop[stops[stop]] = stop;
  for (Wire wire = gates.size(); wire-- > 0;) {
    for (const Wire operand : gates.operands(wire)) {
      first_stop[operand] = std::min(first_stop[operand], first_stop[wire]);
    }
  }
  std::stable_sort(order.begin(), order.end(),
                   [&](Wire a, Wire b) { return first_stop[a] < first_stop[b]; });
}

}  // namespace

Plan::Plan(const Function& function)
    : order(function.gates.size()), last_readers(function.gates.size()) {
  for (const Effect& effect : function.effects) {
    if (effect.kind == Effect::Kind::stop) stops.push_back(effect.guard);
    if (effect.kind == Effect::Kind::reveal && !stops.empty()) {
      stops_before.emplace(effect.value, stops.size());
    }
  }
  std::iota(order.begin(), order.end(), 0);
  if (!stops_before.empty()) put_stops_first(order, function.gates, stops);
  for (const Wire wire : order) {
    last_readers[wire] = wire;
    for (const Wire operand : function.gates.operands(wire)) last_readers[operand] = wire;
    const Op op = function.gates[wire].op;
    if (op == Op::message || op == Op::submission) last_message = wire;
  }
  for (const Wire root : roots(function)) last_readers[root] = no_wire;
}

}  // namespace medc::rt
