#pragma once

// The interpreter behind `analyse_secrecy`. It runs the program on causes instead of values, until
// nothing more becomes secret. Its parts are in tracer.cpp, expressions.cpp and statements.cpp.

#include <map>

#include "frontend/diagnostics/budget.hpp"
#include "frontend/ranges/state.hpp"
#include "frontend/secrecy/secrecy.hpp"

namespace medc::frontend {

inline bool is_secret(CauseId cause) { return cause != CauseId::none; }

class SecretTracer {
 public:
  explicit SecretTracer(const ir::Program& program);

  Secrecy run();

 private:
  /// A cause for each slot that `Layout` gives a value. If a list's length has one, so do its
  /// elements, since they are zero past the length.
  using Causes = std::vector<CauseId>;
  /// A clock that ticks at each declaration, and wherever a branch, loop or body begins.
  using Time = std::uint64_t;

  /// A secret that decides whether the code in progress runs.
  struct Guard {
    CauseId cause{};
    /// When the code that it steers began: a branch, an iteration, a loop or a body. Only an older
    /// variable outlives that code, so only a store in such a one can tell of the secret.
    Time scope = 0;
    Time since = 0;  ///< When it came into force, which for an exit is later.
  };
  struct Flow {
    bool reachable = false;
    Causes slots = {};
    std::vector<Guard> guards = {};  ///< At most one for each scope. A dead flow hands them on too.

    /// Merges two paths of control, and says whether more is then secret.
    bool join(const Flow& other);
    void add(const Guard& guard);
    void leave(Time scope);
    /// The latest guard whose scope began at that time or later.
    CauseId guard_within(Time scope) const;
  };
  /// Where the `return`s, `break`s or `continue`s of one scope lead.
  struct Target {
    Time scope = 0;
    Flow flow = {};
    Causes value = {};
  };
  /// The routine in progress.
  struct Frame {
    Target returned = {};
    Target broken = {};
    Target continued = {};
    /// What each loop ended with before. To go on from there keeps nested loops cheap.
    std::map<ir::StmtId, Causes> loops = {};
    std::vector<Refusal> refusals = {};
  };
  /// What a function does for all calls that have the same parts secret.
  struct Summary {
    std::uint32_t first = 0;  ///< The causes from here on stand for the secret inputs, in order.
    Causes result;
    std::vector<Refusal> refusals;
  };

  // Expressions.
  Causes trace(ir::ExprId id, Flow& flow);
  Causes compute(const ir::Expr& expr, Flow& flow);
  Causes compute_sequence(const ir::Expr& expr, const std::vector<Causes>& operands);
  Causes choose(const ir::Expr& expr, Flow& flow);
  Causes call(const ir::Expr& expr, const std::vector<Causes>& arguments, const Flow& flow);
  Summary summarise(const ir::Expr& call, Causes inputs);
  CauseId for_caller(CauseId cause, const Summary& summary, const Causes& secrets, bool in_full);

  // Statements.
  void run_mediator();
  Causes causes_in_message(const ir::Handler& handler);
  Flow run_entry(ir::RoutineId id, Flow flow, CauseId guard, const Causes& message);
  Causes run_body(const ir::Block& body, Flow& flow);
  void run(const ir::Block& block, Flow& flow);
  void run(ir::StmtId id, Flow& flow);
  void run_branch(const ir::If& branch, Flow& flow);
  void run_loop(ir::StmtId id, Flow& flow);
  void leave(Target& target, const ir::Stmt& stmt, const char* word, Flow& flow, Causes value = {});
  void declare(ir::VariableId variable, const Causes& value, Flow& flow);
  template <class Store>
  void store(const Store& store, const ir::Stmt& stmt, Flow& flow);
  CauseId stored(ir::VariableId variable, CauseId cause, Cause::Kind kind,
                 ir::SourceLocation place);

  /// Returns none if `from` is none.
  CauseId step(Cause::Kind kind, ir::SourceLocation location, CauseId from, std::string name = {});
  /// Returns whether the cause is a secret.
  bool refuse(Refusal::Kind kind, ir::SourceLocation location, CauseId cause);
  void keep(Refusal refusal);
  void record(Secrecy::Verdict& verdict, TypeId type, const CauseId* causes);
  /// For each slot of the type, whether it is a list's length.
  const std::vector<bool>& lengths_in(TypeId type);
  static bool merge(Causes& into, const Causes& more);
  static void spread(Causes& into, CauseId cause);

  const ir::Program& program_;
  Layout layout_;
  Budget budget_{limits::range_steps, "steps for finding secrets"};
  std::size_t depth_ = 0;
  Secrecy secrecy_;

  bool in_test_ = false;
  Time clock_ = 1;
  std::vector<Time> declared_;  ///< By variable. State dates from time 1.
  Frame frame_;
  std::map<std::pair<ir::RoutineId, std::vector<bool>>, Summary> summaries_;
  std::map<TypeId, std::vector<bool>> lengths_;
};

}  // namespace medc::frontend
