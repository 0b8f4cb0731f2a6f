// Removes every gate that no effect, store or check depends on. Before that it removes the stores
// to temporary slots that nothing needs, and the blocks that are left with nothing to do.

#include <algorithm>
#include <map>
#include <set>

#include "contract/circuit/analysis.hpp"
#include "contract/circuit/bodies.hpp"
#include "ir/passes/pipeline.hpp"
#include "ir/passes/rewriter.hpp"

namespace medc::ir {
namespace {

/// Finds the slots that a phase's effects and lasting state depend on, in whatever order they are
/// read and stored.
class LiveSlots {
 public:
  LiveSlots(const Circuit& circuit, Phase phase) : bodies_(bodies(circuit, phase)) {
    std::vector<std::size_t> around;
    for (std::size_t body = 0; body < bodies_.size(); ++body) {
      const Function& function = bodies_[body].function;
      around.resize(bodies_[body].nesting);
      outer_.push_back(around.empty() ? body : around.back());
      around.push_back(body);
      needed_.emplace_back(function.gates.size());
      for (const Effect& effect : function.effects) {
        pending_.emplace_back(body, effect.guard);
        if (effect.kind != Effect::Kind::stop) pending_.emplace_back(body, effect.value);
        if (effect.kind == Effect::Kind::reply) pending_.emplace_back(body, effect.client);
      }
      for (const Store& store : function.stores) {
        (circuit.slots[store.slot].temporary ? stores_[store.slot] : pending_)
            .emplace_back(body, store.value);
      }
    }
  }

  std::set<std::uint32_t> run() {
    std::vector<bool> runs(bodies_.size());
    while (!pending_.empty()) {
      const auto [body, wire] = pending_.back();
      pending_.pop_back();
      if (needed_[body][wire]) continue;
      needed_[body][wire] = true;
      const Gates& gates = bodies_[body].function.gates;
      for (const Wire operand : gates.operands(wire)) pending_.emplace_back(body, operand);
      if (gates[wire].op == Op::state) read(gates[wire].index);
      for (std::size_t at = body; !runs[at]; at = outer_[at]) {
        runs[at] = true;
        if (const Block::Loop* loop = bodies_[at].loop()) read(loop->slot);
      }
    }
    return live_;
  }

 private:
  using Wires = std::vector<std::pair<std::size_t, Wire>>;  ///< Each with its body.

  void read(std::uint32_t slot) {
    if (!live_.insert(slot).second) return;
    pending_.insert(pending_.end(), stores_[slot].begin(), stores_[slot].end());
  }

  std::vector<Body> bodies_;
  std::vector<std::size_t> outer_;
  std::vector<std::vector<bool>> needed_;
  std::map<std::uint32_t, Wires> stores_;
  Wires pending_;
  std::set<std::uint32_t> live_;
};

void remove_idle_blocks(std::vector<Block>& blocks) {
  for (Block& block : blocks) remove_idle_blocks(block.then);
  std::erase_if(blocks, [](const Block& block) {
    return block.then.empty() && block.body.effects.empty() && block.body.stores.empty();
  });
}

}  // namespace

void remove_dead_stores(Circuit& circuit, Phase phase) {
  if (std::ranges::none_of(circuit.slots, &Slot::temporary) && circuit.after(phase).empty()) return;
  const std::set<std::uint32_t> live = LiveSlots(circuit, phase).run();
  for_each_function(circuit, phase, [&](Function& function, double) {
    std::erase_if(function.stores, [&](const Store& store) {
      return circuit.slots[store.slot].temporary && !live.contains(store.slot);
    });
  });
  remove_idle_blocks(circuit.after(phase));
}

void remove_dead_gates(Circuit& circuit, Function& function) {
  const std::vector<bool> needed = needed_wires(function.gates, roots(function));
  if (std::find(needed.begin(), needed.end(), false) == needed.end()) return;
  Rewriter rewriter(circuit, function);
  for (Wire wire = 0; wire < function.gates.size(); ++wire) {
    if (needed[wire]) rewriter.copy(wire);
  }
  function = rewriter.finish();
}

}  // namespace medc::ir
