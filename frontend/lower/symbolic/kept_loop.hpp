#pragma once

// Makes a loop a block that the runtime repeats. What one iteration hands to the next lies in
// temporary slots: the variables that it changes, its counter, and whether it has left the loop.
//
// Which of those are secret is found by running the body until that no longer changes. The loop
// ends early where a `break` or `return` is public, and otherwise runs on without effect.

#include "frontend/lower/symbolic/executor.hpp"

namespace medc::frontend::lowering {

class KeptLoop {
 public:
  /// What one iteration comes to.
  struct Size {
    double effort = 0;
    std::size_t blocks = 0;

    bool is_near(const Size& other) const {
      constexpr double bookkeeping = 64;
      return effort <= 2 * other.effort + bookkeeping && blocks <= other.blocks;
    }
  };

  /// `left` is what earlier iterations have done.
  KeptLoop(Executor& executor, const Executor::Iterations& iterations, Executor::Left left,
           Executor::Lessons& lessons)
      : executor_(executor),
        words_(executor.words_),
        iterations_(iterations),
        left_(std::move(left)),
        lessons_(lessons) {}

  Executor::Left run();
  Size size() const { return size_; }
  /// Whether unrolled iterations would also wait for each other, for most of their rounds.
  bool must_wait() const;

 private:
  bool try_assumptions();
  /// Puts a value in new slots, before the loop. `range` is as `Executor::range_of` gives it.
  Held carry(const std::string& name, Held held, const Cells& value,
             const std::function<std::optional<Interval>(const Part&)>& range);
  Held carry_typed(const std::string& name, TypeId type, const Interval& range, const Cells& value);
  Held carry_number(const std::string& name, const Interval& range, Run value);
  /// Stores it for the next iteration, and widens the assumptions that it goes against.
  void hand_on(const Held& held, const Cells& value, const Cells& before = {});
  bool widen(std::size_t part, const Cells& cells);

  Executor& executor_;
  WordBuilder& words_;
  const Executor::Iterations& iterations_;
  Executor::Left left_;
  Executor::Lessons& lessons_;
  Size size_;
  WordId first_word_ = 0;  ///< Of the last run, from its slots on.
  std::size_t next_ = 0;
  bool widened_ = false;
};

}  // namespace medc::frontend::lowering
