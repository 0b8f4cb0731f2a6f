#pragma once

// Checks the body of one routine. statements.hpp is the way in.

#include <map>

#include "frontend/check/statements.hpp"

namespace medc::frontend {

/// Types that later statements have widened, as `sum += x` does to `var sum = 0` when x is a
/// `field`.
struct WidenedTypes {
  std::optional<TypeId> result;
  std::map<const ast::Stmt*, TypeId> leaves;  ///< By the declaration of a variable.
};
/// Thrown after a type was widened: the body must be checked again.
struct Widened {};

class BodyChecker {
 public:
  BodyChecker(Checker& checker, Scope& scope, Context context, ir::Routine& routine,
              WidenedTypes& widened)
      : checker_(checker),
        terms_(checker.terms),
        exprs_(checker, scope),
        scope_(scope),
        context_(context),
        routine_(routine),
        widened_(widened) {}

  void check(const ast::Block& body);

 private:
  using StmtKind = ast::Stmt::Kind;
  using VariableKind = ir::Variable::Kind;

  /// What a `for` counts through, and the sequence that the counter indexes, if it visits one.
  struct Iterations {
    ir::ExprId lo{};
    ir::ExprId hi{};
    std::optional<ir::ExprId> array = {};
  };
  /// The innermost loop around the statement that is being checked.
  struct Loop {
    bool is_unrolled = false;
    bool breaks = false;     ///< The copy of its body that is being checked has a `break`.
    bool continues = false;  ///< Or a `continue`.
    std::optional<ir::VariableId> has_left = {};  ///< Set by a `break`, if it is unrolled.
  };

  /// This and each function for a statement append to `out`, and say whether control can pass on.
  bool block(const ast::Block& stmts, ir::Block& out);
  bool statement(const ast::Stmt& stmt, ir::Block& out);
  void declaration(const ast::Stmt& stmt, ir::Block& out);
  bool branch(const ast::Stmt& stmt, ir::Block& out);
  ir::Return leave(const ast::Stmt& stmt);
  void assertion(const ast::Stmt& stmt, ir::Block& out);
  void print(const ast::Expr& call, ir::Block& out);
  /// Refuses an `assert` or `print` that draws or reveals. It ends `out`, from `first` on.
  void require_skippable(std::string_view word, const ir::Block& out, std::size_t first) const;
  bool bare_expression(const ast::Expr& expr, ir::Block& out);

  // In assignments.cpp.
  void assignment(const ast::Stmt& stmt, ir::Block& out);
  void describe_place(const ast::Expr& written, ir::ExprId id, ir::Assign& assign,
                      ir::Block* draws);
  ir::VariableId assignable_variable(const ast::Expr& written, const ir::Expr& expr) const;
  void widen_to_hold(ir::VariableId variable, TypeId place, ir::ExprId value);

  // In loops.cpp.
  bool loop(const ast::Stmt& stmt, ir::Block& out);
  bool is_reversed(const ast::Expr& span, ir::ExprId lo, ir::ExprId hi) const;
  Iterations iterations_of(const ast::Expr& source, ir::Block& out);
  ir::ExprId array_to_visit(const ast::Expr& source);
  /// Takes a condition or a bound, and keeps assertions after it from unrolling the loops around.
  void note_run_time_choice(ir::ExprId value);
  bool rolled(const ast::Stmt& stmt, const Iterations& iterations, ir::Block& out);
  bool unrolled(const ast::Stmt& stmt, const Iterations& iterations, ir::Block& out);
  bool iteration(const ast::Stmt& stmt, const Iterations& iterations, ir::ExprId current,
                 ir::Block& out);
  void jump(const ast::Stmt& stmt, ir::Block& out);

  bool is_only_copy() const { return !scope_.is_function_body && unrolled_loops_ == 0; }

  void append(ir::Block& out, ir::Stmt stmt) {
    out.push_back(checker_.program.stmts.add(std::move(stmt)));
  }

  ir::VariableId add_local(VariableKind kind, const ast::Name& name, TypeId type) {
    return routine_.locals.emplace_back(
        checker_.program.variables.add({kind, name.text, type, name.location}));
  }

  ir::ExprId keep(const ast::Name& name, ir::ExprId value, ir::Block& out) {
    return keep_in_let(terms_, name, value, {&out, &routine_.locals});
  }

  Checker& checker_;
  Terms& terms_;
  ExprChecker exprs_;
  Scope& scope_;
  Context context_;
  ir::Routine& routine_;
  WidenedTypes& widened_;
  std::map<ir::VariableId, const ast::Stmt*> untyped_;
  std::optional<ir::SourceLocation> bare_return_;
  std::optional<Loop> loop_;
  std::size_t unrolled_loops_ = 0;
  std::size_t first_variable_ = checker_.program.variables.size();
};

}  // namespace medc::frontend
