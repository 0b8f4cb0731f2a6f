#pragma once

// Keeps values in the circuit's slots: the mediator's state from turn to turn, and a loop's
// variables from one iteration to the next.

#include "frontend/lower/symbolic/sequences.hpp"
#include "frontend/lower/word_graph/module.hpp"

namespace medc::frontend::lowering {

/// A value that has a slot for each part, except where that can have only one value.
struct Held {
  std::uint32_t size = 1;
  std::vector<Part> parts;
  std::vector<Run> words = {};  ///< For each part, its `state` word or its constant.
};

/// What is taken to hold of a slot.
struct Assumption {
  Interval range;
  bool secret = false;
};

class Slots {
 public:
  Slots(Module& module, WordBuilder& words, Sequences& sequences)
      : module_(module), words_(words), sequences_(sequences) {}

  /// Gives slots to a value that has none yet.
  void add(Held& held, const std::string& name, bool temporary,
           const std::function<Assumption(const Part&)>& assume);
  Cells load(const Held& held);
  /// Leaves out the parts that are as in `before`, unless that is empty.
  void store(const Held& held, std::span<const Cell> value, std::span<const Cell> before,
             std::uint32_t body, std::uint32_t site);

 private:
  Module& module_;
  WordBuilder& words_;
  Sequences& sequences_;
};

Cells cells_at(std::span<const Cell> value, const Part& part);

}  // namespace medc::frontend::lowering
