#pragma once

// The interpreter behind `analyse_ranges`. Its parts are in values.cpp, sequences.cpp,
// conditions.cpp, stores.cpp, flow.cpp, loops.cpp and quotas.cpp.

#include <llvm/Support/SaveAndRestore.h>

#include <functional>

#include "frontend/diagnostics/budget.hpp"
#include "frontend/ranges/intervals.hpp"
#include "frontend/ranges/ranges.hpp"
#include "frontend/ranges/state.hpp"

namespace medc::frontend {

class Analyser {
 public:
  explicit Analyser(ir::Program& program);

  RangeFindings run();

 private:
  /// What holds after a condition came out true, and after it came out false.
  struct Outcomes {
    State yes;
    State no;
  };
  /// How the routine or `Inlined` in progress has been left so far.
  struct Exit {
    State state;
    std::optional<Ranges> value;
    State broken = {};     ///< At the `break`s of the innermost loop.
    State continued = {};  ///< At the `continue`s of its iteration in progress.
  };
  /// An array or a list.
  struct Sequence {
    Interval length;
    Ranges element;
  };
  /// The part of a variable that a statement writes.
  struct Place {
    TypeId type{};
    std::size_t slot = 0;
    bool is_shared = false;  ///< Its slots also stand for other elements, which keep their values.
  };
  /// The variables that a loop changes and that outlive its body.
  struct Carried {
    std::vector<ir::VariableId> shared;
    /// Arrays of which each iteration touches only the element at its counter, so that no iteration
    /// sees what another wrote.
    std::vector<ir::VariableId> per_element;
  };
  using Step = std::function<void(State&)>;
  class Invariant;
  /// A step that is taken at most so many times.
  struct Quota {
    BigInt most;
    Step step;
  };
  class QuotaLoop;

  // Values.
  Ranges value(ir::ExprId id, const State& state);
  Interval scalar(ir::ExprId id, const State& state) { return value(id, state).back(); }
  Interval trial_scalar(ir::ExprId id, const State& state);
  Ranges compute(ir::ExprId id, const State& state);
  Ranges constant(const ir::Expr& expr);
  Ranges choose(const ir::Expr& expr, const State& state);
  Ranges blend(const ir::Expr& expr, const State& state);
  Ranges operate(ir::ExprId id, const State& state);
  Interval convert(ir::ExprId id, const Interval& given);
  Interval arithmetic(const ir::Expr& expr, const Interval& a, const Interval& b,
                      const State& state);
  /// Holds hi - lo, where `plain` is what their own intervals say of it.
  Interval distance(ir::ExprId lo, ir::ExprId hi, const Interval& plain, const State& state);
  Ranges call(const ir::Expr& expr, const State& state);
  bool is_field(TypeId type) const;
  void record(ir::ExprId id, const Interval& range);
  void record(ir::VariableId variable, const Ranges& ranges);

  // Sequences.
  Sequence sequence(ir::ExprId id, const State& state);
  Ranges make_sequence(const ir::Expr& expr, const State& state);
  Sequence from_elements(const ir::Expr& expr, const State& state);
  Sequence slice(const ir::Expr& expr, const State& state);
  Ranges element(ir::ExprId id, const State& state);
  bool is_within(ir::ExprId index, const Interval& range, TypeId sequence);

  // Conditions.
  Outcomes split(ir::ExprId condition, State state);
  Outcomes split_comparison(const ir::Expr& expr, State state);
  Outcomes split_flag(ir::ExprId flag, State state);
  void narrow(ir::ExprId id, const Interval& range, State& state);
  std::optional<std::size_t> slot_named_by(ir::ExprId id) const;
  /// Narrows `range`, which holds left - right, by what conditions have shown.
  static Interval apply_facts(Interval range, ValueNumber left, ValueNumber right,
                              const State& state);

  // Stores.
  void set(ir::VariableId variable, const Ranges& ranges, State& state);
  Place locate(ir::VariableId variable, std::vector<ir::PlaceStep>& path, const State& state);
  void assign(ir::Assign& assign, State& state);
  void push(ir::StmtId id, State& state);
  std::optional<Interval> gain_of(ir::ExprId id, const ir::Assign& assign, const State& state);
  bool reads_place(ir::ExprId id, const ir::Assign& assign);

  // Flow.
  void run(const ir::Block& block, State& state);
  void run(ir::StmtId id, State& state);
  Exit run_body(const ir::Block& body, State state);
  Exit run_routine(ir::RoutineId id, const std::vector<Ranges>& arguments, State state);
  /// `tags` are those of the messages or submissions that it handles, if it is the mediator's.
  State after_handler(ir::RoutineId id, State state, const Interval& tags = {});
  State first_turn(const ir::Role& role);
  void run_agent(std::size_t group);
  void run_mediator();

  // Loops.
  void run_loop(ir::StmtId id, State& state);
  void run_iteration(const ir::For& loop, const Interval& counters, const Carried& carried,
                     State& state);
  const Carried& carried_by(ir::StmtId loop);
  void unroll(const ir::For& loop, const Interval& counters, const Carried& carried, State& state);
  /// Runs `step` a number of times that lies in `iterations`, without going through them all.
  void repeat(const Interval& iterations, const Carried& carried, const Step& step, State& state);
  /// Takes the steps in any order, each within its own quota.
  void interleave(std::vector<Quota> quotas, const Carried& carried, const State& state);
  std::vector<std::size_t> slots_of(const std::vector<ir::VariableId>& variables) const;
  bool is_budget_half_spent() const { return budget_.spent() > limits::range_steps / 2; }

  ir::Program& program_;
  Layout layout_;
  Numbering numbering_;
  Budget budget_{limits::range_steps, "steps for finding ranges"};
  std::size_t depth_ = 0;
  RangeFindings findings_;

  /// Off during a trial, whose intervals are provisional and must not be written into the program.
  bool recording_ = true;
  std::vector<bool> recorded_exprs_;
  std::vector<bool> recorded_variables_;
  std::set<ir::RoutineId> recorded_results_;
  std::set<const ir::PlaceStep*> recorded_steps_;

  Interval self_;  ///< The members of the group in progress.
  Exit exit_;
  std::size_t copies_ = 1;  ///< The product of the lengths of the loops being unrolled.
  bool in_long_loop_ = false;
  std::size_t definitions_followed_ = 0;
  std::map<std::uint32_t, Ranges> constants_;
  std::map<ir::StmtId, Carried> carried_;
  /// The results of earlier calls, keyed by routine, `recording_` and the arguments' bounds.
  std::map<std::tuple<ir::RoutineId, bool, std::vector<BigInt>>, Ranges> results_;
};

}  // namespace medc::frontend
