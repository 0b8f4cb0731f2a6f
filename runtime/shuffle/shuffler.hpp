// Reorders shared tables: the protocols behind the gates `shuffle`, `rank`, `permute` and
// `unpermute`. A table is one vector, with lane k of entry e at k·entries + e, and has at least one
// entry. Calls take their turn among those of the `Arithmetic`: each begins after the last has
// ended, in the same order at every honest agent.
#pragma once

#include <memory>

#include "runtime/engine/task.hpp"
#include "runtime/field/vec.hpp"

namespace medc::rt {

class Arithmetic;
class Suite;

/// An order that no t agents know, prepared so that any number of tables can be put through it.
class SecretOrder;

class Shuffler {
 public:
  using Order = std::shared_ptr<const SecretOrder>;

  Shuffler(Arithmetic& arithmetic, Suite& suite);
  ~Shuffler();

  /// A uniform order. To get shares of it, `unpermute` the numbers 0, 1, 2, ...
  Task<Order> random_order(std::size_t entries);
  /// From shares of an order. Anything else would leak.
  Task<Order> prepare(Vec order);

  Task<Vec> permute(Order order, Vec table);
  Task<Vec> unpermute(Order order, Vec table);

  /// Shares of each key's place in a stable sort. The lanes are the keys' bits, lowest first, and
  /// must hold only 0s and 1s. They must outlive the task.
  Task<Vec> rank(View bits, std::size_t entries);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace medc::rt
