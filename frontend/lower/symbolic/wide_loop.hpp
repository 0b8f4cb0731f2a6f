#pragma once

// Runs all iterations of a loop at once, as the entries of tables.
//
// The body is run once, with the counter as a column and a `carried` word in each variable that the
// loop changes. What it leaves in those variables tells whether the iterations can see each other:
//
//  - A number that only gains a step is a total. An iteration that reads it reads a prefix sum.
//  - A flag that is only set, or only cleared, follows from such a total.
//  - A number that is overwritten keeps the last iteration's value.
//  - A table may be read and written at indices that no two iterations share.
//  - A list may be pushed to, if the loop does not look at it.
//  - A reply is one effect on tables. Several may go only to clients that no two iterations share.
//
// Where the body read a number whose value it has thus found, it is run again with that value.
//
// A read from a table of zeros would fold away, and hide that it meets another iteration's write.
// So all this is first done as if a table could hold anything, and only then with its initial
// range.

#include "frontend/lower/symbolic/executor.hpp"

namespace medc::frontend::lowering {

class WideLoop {
 public:
  /// Changes nothing unless it succeeds.
  static bool try_to_run(Executor& executor, const Executor::Iterations& iterations);

  AxisId axis() const { return axis_; }
  WordId first_word() const { return first_word_; }
  bool changes(ir::VariableId variable) const { return facts_.changed.contains(variable); }
  /// Whether the variable is a short array whose first cells are columns until the loop has ended.
  bool walks(ir::VariableId variable) const { return walked_.contains(variable); }
  Columns columns_of(ir::VariableId array) const;

  struct List {
    ir::VariableId variable{};
    std::uint32_t offset = 0;
    TypeId type{};

    auto operator<=>(const List&) const = default;
  };
  /// Notes that an iteration pushes the element, if it gets to where the executor is and `flag`
  /// is 1.
  void push(const List& list, Run flag, Cells element);

 private:
  /// One part of a variable that the loop changes.
  struct Carried {
    ir::VariableId variable{};
    Part part;
    Cells initial;
    Cells entry = {};  ///< As an iteration begins.
    Cells last = {};   ///< After the loop. Where that is not known yet, it is the `carried` word.
  };

  struct Pushed {
    Run flag;
    Cells element;
  };

  /// What the body may assume of a table that the loop changes.
  enum class TableRanges : std::uint8_t { any, initial };

  WideLoop(Executor& executor, const Executor::Iterations& iterations, TableRanges ranges);

  bool run();
  /// A column of the table as an iteration finds it.
  Run enter(const Carried& table, Run column);
  void carry(ir::VariableId variable);
  void walk(ir::VariableId array);
  bool run_body();
  /// The value before each iteration, or after the last. Unless that can be told, it is `entry`.
  Run solve(const Carried& carried, std::span<const Run> initial_entry_exit, bool is_last);
  std::optional<Run> step_of(Run exit, Run entry, Domain domain, std::optional<Interval>& wrap);
  std::optional<Run> solve_flag(Run initial, Run entry, Run exit, bool is_last);
  std::optional<Run> assuming(Run flag, Run entry, Run value, int depth);
  bool is_unknown(const Run& run);
  bool are_tables_apart(const std::vector<bool>& needed);
  bool are_apart(const Carried& table, const std::vector<bool>& needed, std::set<WordId>& versions);
  std::vector<bool> needed_words(const std::vector<WordId>& roots) const;
  bool keeps_order_of_replies(const std::vector<WordEffect>& effects) const;
  void join_draws(std::vector<WordEffect>& effects, std::size_t first) const;
  void finish_pushes();

  Executor& executor_;
  WordBuilder& words_;
  const Graph& graph_;
  const Executor::Iterations& iterations_;
  const Executor::LoopFacts& facts_;
  TableRanges ranges_;
  bool has_widened_ = false;  ///< `any` has made some range wider than `initial` would.
  std::size_t first_activation_;
  AxisId axis_;
  WordId first_word_;
  std::vector<Carried> carried_;
  std::set<ir::VariableId> walked_;
  std::map<List, std::vector<Pushed>> pushes_;
  std::vector<bool> unknown_;  ///< From `first_word_` on: it depends on a `carried` number.
  std::map<Run, std::optional<Run>> steps_;
};

}  // namespace medc::frontend::lowering
