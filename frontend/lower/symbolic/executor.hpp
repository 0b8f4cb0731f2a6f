#pragma once

// Runs routines of the typed program on words in place of numbers. Calls are inlined. If a branch's
// condition is not constant, both sides are run and a select chooses between their results. Each
// effect carries a *guard*: a flag that is 1 if its path is taken.
//
// A side of a branch that stops the mediator leaves its variables unmerged, since nothing after a
// stop matters. loops.cpp says what becomes of a loop.

#include <map>
#include <memory>
#include <set>

#include "frontend/lower/symbolic/least_work.hpp"
#include "frontend/lower/symbolic/slots.hpp"
#include "frontend/lower/symbolic/variables.hpp"

namespace medc::frontend::lowering {

/// What running a test adds to running a handler.
struct TestRun {
  /// Replaces the leaves of a constant that is written in the test's own body by secret inputs.
  std::function<Cells(ir::ExprId, Cells)> conceal;
  std::vector<const ir::Stmt*> assertions = {};
};

/// Thrown where a value must be a constant, and concealing or a loop's counter has made it none.
struct NotStatic {
  Cell value;
};

/// Thrown where arrays of this length would be better off as cells than as tables: they have been
/// indexed by very many constants, or by a secret in each iteration of a long loop.
struct BetterFlat {
  std::uint32_t length = 0;
};

/// Thrown where a submission writes a short array at its client's number. As cells, all of it would
/// be rewritten, and each submission would wait for those of the other clients.
struct BetterTall {
  std::uint32_t length = 0;
};

/// How to execute a program. An execution that finds these wrong is thrown away and done again.
struct Approach {
  std::set<std::uint32_t> flat = {};  ///< As `Shapes` takes it.
  std::set<std::uint32_t> tall = {};  ///< And this.
  bool unrolls_all = false;           ///< Every loop with a constant count is unrolled.

  /// Takes the advice of a `NotStatic` that was not due to concealing.
  void keep_static(const Types& types);
};

class WideLoop;

class Executor {
 public:
  Executor(const ir::Program& program, Module& module, const Approach& approach,
           TestRun* test = nullptr);

  WordBuilder& words() { return words_; }
  const Shapes& shapes() const { return shapes_; }
  Sequences& sequences() { return sequences_; }
  Slots& slots() { return slots_; }

  /// What follows belongs to this phase.
  void begin(Phase phase);
  /// The body that is being built, which is the phase's last so far.
  std::uint32_t body() const { return body_; }

  /// Runs a handler or a test where `guard` holds. `state` has the cells of all the mediator's
  /// variables. Gives the state afterwards, or nothing if every path stops.
  std::optional<Cells> handle(ir::RoutineId routine, std::string_view name, Cell guard,
                              std::vector<Cells> arguments, std::span<const Cell> state);

  /// Attributes what follows to this place, unless it is in the standard library.
  void locate(const ir::SourceLocation& location);
  std::uint32_t last_assignment(ir::VariableId variable) const {
    return assignment_sites_[index_of(variable)];
  }

  /// Holds every value of a part of the variable or result that has this name, type and range.
  /// There is none for an `exact` within a structure.
  std::optional<Interval> range_of(const Part& part, const std::string& name, TypeId type,
                                   const Interval& range);
  /// Says how many elements a list of this name may be taken to hold at most.
  std::function<std::optional<std::uint32_t>(const std::string&)> size_of;

 private:
  friend class KeptLoop;
  friend class WideLoop;

  enum class Flow : std::uint8_t { continues, ends };

  /// Whether the iterations so far have left a loop, and whether by a `return`, of what value.
  struct Left {
    Cell loop;
    Cell routine;
    Cells value = {};  ///< Empty where nothing can have been returned.
  };

  /// A `return`, `break` or `continue`, which takes effect if its guard holds and that of no
  /// earlier one does.
  struct Exit {
    Cell guard;
    Left left;
    Variables::Writes writes = {};  ///< What an `Inlined` or an iteration has done to variables.
  };

  /// A routine, an `Inlined` or an iteration in progress.
  struct Activation {
    Run entered;  ///< The guard of the call.
    Run path;     ///< The conditions of the branches that are open in this routine.
    Run running;  ///< Whether no exit has been taken yet.
    std::optional<TypeId> result = {};  ///< What a `return` gives.
    Interval result_range = {};
    std::optional<std::size_t> outer_sides = {};  ///< Unless it is a routine: those open around it.
    bool is_iteration = false;
    std::vector<Exit> exits = {};
  };

  /// The iterations of a loop that remain.
  struct Iterations {
    const ir::For& loop;
    Run first;                           ///< The counter's value.
    Run count;                           ///< Public.
    std::optional<Run> secret_end = {};  ///< Iterations from this counter on do nothing.
  };

  /// What trying out a loop has shown. The body of a kept loop is run again with more secrets or
  /// wider ranges, and without these the work would multiply with each level of nesting.
  struct Lessons {
    struct Assumed : Assumption {
      bool is_guessed = false;  ///< The program gives it no range.
    };

    bool is_not_wide = false;
    std::vector<Assumed> assumed;  ///< For each part that it carries as a kept loop, in order.
    /// For each loop within it, and each time that one run of the body comes to that loop.
    std::map<std::pair<const ir::For*, std::size_t>, std::unique_ptr<Lessons>> inner;
    std::map<const ir::For*, std::size_t> visits;
  };

  /// What the body of a loop does, read off the program.
  struct LoopFacts {
    bool breaks = false;
    bool continues = false;
    bool returns = false;
    bool sends = false;                     ///< To agents, or stops.
    std::set<ir::VariableId> changed = {};  ///< Of those that are declared outside it.
    std::set<ir::VariableId> pushed = {};
    std::set<ir::VariableId> used = {};  ///< Read or assigned.
    /// Those that it assigns at an index computed from its counter, and from no array.
    std::set<ir::VariableId> walked = {};
  };

  /// The parts of a value that a chain of members and indices may refer to. With an index that is
  /// not constant there are several, each with a flag that says whether it is the one.
  struct Candidates {
    std::vector<std::uint32_t> offsets{0};
    Cells flags = {};  ///< One per offset; none if the only offset is certain.
    bool one_is_set = true;

    bool is_certain() const { return flags.empty() && one_is_set; }
    void advance(std::uint32_t cells) {
      for (std::uint32_t& offset : offsets) offset += cells;
    }
  };

  /// Where a store goes. Its path may lead through one table.
  struct Place {
    TypeId type{};
    Candidates parts = {};  ///< Within the variable, or else within the table's element.
    std::optional<TypeId> table = {};
    Candidates tables = {};
    Run index = {};
  };

  /// While it lives, new words are put down to an expression, unless that is the library's.
  class Attribution {
   public:
    Attribution(Executor& executor, ir::ExprId expression);
    Attribution(const Attribution&) = delete;
    Attribution& operator=(const Attribution&) = delete;
    ~Attribution() { current_ = outer_; }

   private:
    ir::ExprId& current_;
    ir::ExprId outer_;
  };

  // Expressions.
  Cells evaluate(ir::ExprId id);
  Cells evaluate_operation(const ir::Expr& expr);
  Cells evaluate_constant(ir::ExprId id);
  Cells evaluate_choice(const ir::Expr& expr);
  Cells evaluate_elementwise(const ir::Expr& expr, std::span<const Cells> operands);
  Cells evaluate_on_sequences(const ir::Expr& expr, std::span<const Cells> operands);
  Run operate(const ir::Expr& expr, std::span<const Run> operands);
  Cells narrowed(Cells value, const ir::Expr& expr);
  Run narrowed(Run value, const ir::Expr& expr);
  BigInt static_value(ir::ExprId id);

  // Draws and reveals.
  Cells draw(TypeId type, const std::optional<Interval>& between);
  Cells draw_order(Columns like, TypeId type);
  Cells reveal(Cells value, TypeId type);
  /// The axis of a value for which each iteration of a wide loop needs an effect of its own.
  AxisId axis_of_effect(AxisId own) const;

  // Parts of sequences and structures.
  Cells read_part(ir::ExprId id);
  /// The table that stands for a short array while a wide loop walks it, if one does.
  std::optional<Columns> stand_in(ir::VariableId array);
  bool is_looked_up(std::span<const Cell> array, TypeId type, Run index);
  void index_into(Candidates& candidates, TypeId array, Run index, bool fits);
  Cells read(std::span<const Cell> whole, const Candidates& candidates, TypeId type);
  Place find_place(ir::VariableId variable, std::span<const ir::PlaceStep> path);
  using Writer = std::function<void(std::uint32_t offset, std::span<const Cell> cells)>;
  void write(std::span<const Cell> whole, const Place& place, const Cells& value,
             const Writer& writer);
  void write_entry(ir::VariableId variable, const Place& place, const Cells& value);
  void count_index(TypeId table, Run index);

  // Calls.
  std::optional<Cells> call(const ir::Routine& routine, Run guard, std::vector<Cells> arguments);
  Cells call_circuit(const ir::BooleanCircuit& circuit, const Cells& inputs);
  /// Runs `work` in an activation, and gives what all its exits come to, unless it has none.
  std::optional<Exit> activate(Activation activation, const std::function<void()>& work);
  Exit first_taken(std::span<Exit> exits);
  /// Leaves the innermost activation where `flag` is 1.
  void leave(Run flag, Left left);
  void leave_routine(Run flag, Cells value);
  Left stays() const { return {words_.zero()[0], words_.zero()[0]}; }
  Cells current_state() const;

  // Statements.
  Flow run(const ir::Block& block);
  Flow run(const ir::Declare& declare);
  Flow run(const ir::Assign& assign);
  Flow run(const ir::Push& push);
  Flow run(const ir::If& branch);
  Flow run(const ir::For& loop);
  Flow run(const ir::Break& exit);
  Flow run(const ir::Continue& exit);
  Flow run(const ir::Inlined& inlined);
  Flow run(const ir::Return& exit);
  Flow run(const ir::Evaluate& evaluation);
  Flow run(const ir::Send& send);
  Flow run(const ir::Stop& stop);
  Flow run(const ir::Assert& assertion);
  static Flow run(const ir::Print& /*print*/) { return Flow::continues; }
  void name(const Cells& value, ir::VariableId variable);
  void add_effect(Effect::Kind kind, Run flag, Runs value = {}, std::uint32_t recipient = 0,
                  Cell client = {});
  /// A message as it goes out, in the layout of the schema's downstream kinds. It is evaluated
  /// into `leaves`, unless they have a value.
  Runs laid_out(const Schema& schema, const ir::Send& send, std::optional<Runs>& leaves);
  void reply(const ir::Send& send);

  // Loops. Each of these gives nothing if every path stops.
  const LoopFacts& facts_of(const ir::For& loop);
  Iterations iterations_of(const ir::For& loop);
  std::optional<Left> run(const Iterations& iterations);
  /// Of a loop within the innermost kept loop, and else null.
  Lessons* lessons_of(const ir::For& loop);
  std::optional<Left> unroll(const Iterations& iterations);
  /// Runs the iteration after so many others, where `wanted` is 1.
  std::optional<Left> iterate(const Iterations& iterations, Run done, Run wanted, const Left& left);
  /// Does `work`, and undoes it unless it returns true.
  bool attempt(const std::function<bool()>& work);
  /// The same, where `NotWide` and `NotStatic` count as false.
  bool try_out(const std::function<bool()>& work);
  /// Begins a block at the end of those that follow `parent_`.
  void begin_block(std::optional<Block::Loop> loop = {});

  /// Runs `work` as the side of a branch that is taken where `flag` is 1.
  void under(Run flag, const std::function<void()>& work);
  Run guard();
  /// As `guard`, but also 0 after a stop in this body. The runtime sees to earlier ones.
  Run guard_unless_stopped() { return words_.both(unstopped_, guard()); }

  /// Counts toward the limit of steps: one expression, and this many cells moved.
  void spend(std::size_t cells = 0);
  /// Throws `TooLarge` at once if this many more cells would pass that limit.
  void check_room(double cells) const;

  const ir::Program& program_;
  const Schema for_clients_ = client_schema(program_);
  const Schema for_everyone_ = public_schema(program_);
  Module& module_;
  const Approach& approach_;
  TestRun* test_;
  LeastWork least_work_{program_};
  WordBuilder words_;
  Shapes shapes_;
  Sequences sequences_{shapes_, words_};
  Slots slots_{module_, words_, sequences_};
  Variables variables_;
  std::vector<Activation> activations_;
  std::vector<WideLoop*> wide_loops_;  ///< Those being tried out, the innermost last.
  Lessons* kept_loop_ = nullptr;       ///< Of the innermost one.
  Phase phase_ = Phase::start;
  std::uint32_t body_ = 0;
  std::uint32_t parent_ = 0;
  Run unstopped_;
  NameId handler_ = 0;
  const ir::Stmt* statement_ = nullptr;
  std::map<std::array<std::uint32_t, 3>, std::uint32_t> sites_;  ///< By file, line and handler.
  std::map<const ir::For*, LoopFacts> loop_facts_;
  std::map<std::uint32_t, std::size_t> constant_indices_;  ///< Into long arrays, by length.
  std::vector<std::uint32_t> assignment_sites_;            ///< By variable.
  std::vector<NameId> variable_names_;
  std::uint64_t spent_ = 0;  ///< In cells.
};

}  // namespace medc::frontend::lowering
