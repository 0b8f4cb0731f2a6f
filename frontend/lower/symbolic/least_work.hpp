#pragma once

// Lower bounds on the work of executing a loop or a call, read off the program. With them a loop
// nest or a tree of calls that is far too large is refused before any of that work is done.

#include <unordered_map>
#include <vector>

#include "ir/program/program.hpp"

namespace medc::frontend::lowering {

/// Work is in cells, as `Executor::spend` counts it, and is a `double` since it may be vast.
class LeastWork {
 public:
  explicit LeastWork(const ir::Program& program);

  double of_call(ir::RoutineId routine) const { return routines_[index_of(routine)]; }
  /// Of unrolling so many iterations.
  double of_loop(const ir::For& loop, const BigInt& iterations) const;

 private:
  struct Work {
    double cells = 0;
    bool may_leave = false;  ///< It holds an exit or a `stop`, so what follows may not run.
  };

  Work measure(const ir::Block& block);
  Work measure(const ir::Stmt& stmt);
  double measure(ir::ExprId id) const;

  const ir::Program& program_;
  std::vector<double> routines_;
  /// The work of one iteration of each loop, or 0 if the loop may be left early.
  std::unordered_map<const ir::For*, double> iterations_;
};

}  // namespace medc::frontend::lowering
