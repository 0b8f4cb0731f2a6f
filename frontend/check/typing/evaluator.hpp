#pragma once

// Computes constants by interpreting the typed program. It takes only expressions that depend on
// constants alone, and throws a `Diagnostic` when it cannot finish. It shares no code with the
// lowering on purpose, so that each can be tested against the other.

#include <span>
#include <unordered_map>

#include "frontend/diagnostics/budget.hpp"
#include "ir/program/program.hpp"

namespace medc::frontend {

class Evaluator {
 public:
  using Leaves = std::vector<BigInt>;

  explicit Evaluator(const ir::Program& program) : program_(program) {}

  Leaves evaluate(ir::ExprId id);
  /// Evaluates what the program could as well compute when it runs. Gives nothing if that fails.
  /// While `is_thrifty`, it also gives up on a long computation, and on one that prints.
  std::optional<Leaves> attempt(ir::ExprId id);
  /// Records the expression that a `let` holds, which is evaluated only if it is needed.
  void define(ir::VariableId variable, ir::ExprId value) { definitions_[variable] = value; }

  bool is_thrifty = true;
  bool has_given_up = false;  ///< An attempt was ended by thrift alone.

 private:
  /// How control leaves a statement.
  enum class Flow : std::uint8_t { passes, breaks, continues, returns };
  struct Postponed {};

  void spend(std::size_t steps, ir::SourceLocation location);
  /// The leaves of an expression, where they already lie or else in `storage`.
  std::span<const BigInt> view(ir::ExprId id, Leaves& storage);
  std::span<const BigInt> part(const ir::Expr& expr, Leaves& storage);
  BigInt scalar(ir::ExprId id);
  Leaves compute(const ir::Expr& expr);
  Leaves elementwise(const ir::Expr& expr);
  Leaves rearranged(const ir::Expr& expr);
  Leaves call(const ir::Expr& expr);
  Leaves call_circuit(const ir::Expr& expr);
  Leaves joined_operands(const ir::Expr& expr);
  const Leaves& value_of(ir::VariableId variable);
  std::size_t offset_of_member(const Type& type, std::uint32_t member) const;

  Flow run(const ir::Block& block);
  Flow run(const ir::Stmt& stmt);
  Flow run_loop(const ir::For& loop, ir::SourceLocation location);
  /// Carries out an `Assign` or a `Push`.
  template <class Store>
  void store(const Store& action);

  const ir::Program& program_;
  std::unordered_map<ir::VariableId, Leaves> values_;
  std::unordered_map<ir::VariableId, ir::ExprId> definitions_;
  Budget budget_{limits::evaluation_steps, "steps for computing constants"};
  std::size_t depth_ = 0;
  std::optional<std::size_t> allowance_;  ///< What may have been spent when an attempt gives up.
  Leaves returned_;
};

}  // namespace medc::frontend
