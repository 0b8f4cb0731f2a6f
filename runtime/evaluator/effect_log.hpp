#pragma once

// The mediator's draws, shuffles and reveals in program order, until they have values that the
// observer can be told. They are evaluated whether or not it listens, since all agents must act
// alike.

#include "contract/circuit/circuit.hpp"
#include "runtime/evaluator/graph.hpp"

namespace medc::rt {

class EffectLog {
 public:
  EffectLog(Graph& graph, Observer& observer) : graph_(graph), observer_(observer) {}

  void add(Effect::Kind kind, const Ref& guard, const Ref& value);
  std::size_t size() const { return size_; }
  /// Appends what must be evaluated before `report`.
  void list_due(std::vector<Ref>& targets);
  /// Tells the observer, and forgets.
  void report();

 private:
  struct Entry {
    Effect::Kind kind;
    Ref guard;
    Ref value;
  };

  Graph& graph_;
  Observer& observer_;
  std::vector<Entry> entries_;
  std::vector<Ref> due_;
  std::size_t size_ = 0;
};

}  // namespace medc::rt
