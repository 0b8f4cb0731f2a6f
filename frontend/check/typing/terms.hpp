#pragma once

// Makes terms, that is, typed expressions. It folds operations on literals, and remembers for each
// term when its value is known. Nothing in this folder sees the syntax tree or looks up a name.

#include <functional>

#include "frontend/check/typing/evaluator.hpp"
#include "frontend/check/typing/type_table.hpp"

namespace medc::frontend {

/// When a value is known. An operation is known as late as its latest operand.
enum class Known : std::uint8_t {
  constant,
  unrolled,  ///< Once the loops around it are unrolled: it is static.
  run_time,
  drawn,  ///< At run time, and evaluating it again would draw another, or reveal it again.
};

/// The fractional bits of a decimal literal that meets no `fixed` type. It gets the short fraction
/// if that holds it exactly, and else the long one.
inline constexpr std::uint32_t short_fraction = 16;
inline constexpr std::uint32_t long_fraction = 32;

/// The exact value of a literal such as 0.1, kept until it meets a `fixed` type.
struct Decimal {
  BigInt numerator;
  BigInt denominator = 1;  ///< Positive.

  BigInt scaled(std::uint32_t fraction) const { return (numerator << fraction) / denominator; }
  /// The fewest fractional bits that hold it exactly, if a literal without a type can have so many.
  std::optional<std::uint32_t> exact_fraction() const;
  /// The denominator in lowest terms, or `lost_denominator` if that is too large.
  std::uint32_t least_denominator() const;
};

enum class Fold : bool { no, yes };

class Terms {
 public:
  Terms(ir::Program& program, std::function<void(Diagnostic)> warn)
      : program(program), warn(std::move(warn)), types(program.types), evaluator(program) {}

  ir::ExprId add(ir::Expr expr, Known earliest = Known::constant, Fold fold = Fold::yes);
  ir::ExprId literal(TypeId type, BigInt value, ir::SourceLocation location);
  ir::ExprId integer(BigInt value, ir::SourceLocation location);
  ir::ExprId boolean(bool value, ir::SourceLocation location);
  ir::ExprId decimal(const Decimal& value, ir::SourceLocation location);
  ir::ExprId zero(TypeId type, ir::SourceLocation location);
  ir::ExprId variable(ir::VariableId variable, Known known);
  ir::ExprId member(ir::ExprId structure, std::uint32_t index, ir::SourceLocation location);
  ir::ExprId element(ir::ExprId array, ir::ExprId index, ir::SourceLocation location);
  /// How many elements a sequence holds. For an array that is a literal.
  ir::ExprId length(ir::ExprId sequence, ir::SourceLocation location);
  /// Copies an expression, as if it were written again at `location`.
  ir::ExprId copy(ir::ExprId id, ir::SourceLocation location);

  /// Throws unless the value is known by `latest`. `what` names it in the error.
  void require_known(ir::ExprId id, Known latest, std::string_view what) const;
  /// Evaluates to a literal or, for an array or structure, to a `Constant` of this name.
  ir::ExprId to_constant(ir::ExprId id, const std::string& name);
  /// The value of a scalar, if it is constant and `Evaluator::attempt` gives it.
  std::optional<BigInt> try_evaluate(ir::ExprId id);

  const ir::Expr& operator[](ir::ExprId id) const { return program[id]; }
  TypeId type_of(ir::ExprId id) const { return program[id].type; }
  const Type& leaf_of(ir::ExprId id) const { return types.leaf(type_of(id)); }
  std::string type_name(ir::ExprId id) const { return types.name(type_of(id)); }
  Known known(ir::ExprId id) const { return known_[id]; }
  std::size_t height_of(ir::ExprId id) const { return heights_[id]; }
  const Decimal* decimal_of(ir::ExprId id) const;

  ir::Program& program;
  std::function<void(Diagnostic)> warn;
  TypeTable types;
  Evaluator evaluator;
  Budget budget{limits::checked_nodes, "expressions and statements"};
  /// If set, only literals are exact decimals, so that the program needs narrower values.
  bool cuts_decimals = false;

 private:
  bool can_fold(const ir::Expr& expr) const;

  Table<ir::ExprId, Known> known_;
  Table<ir::ExprId, std::uint32_t> heights_;
  std::unordered_map<ir::ExprId, Decimal> decimals_;
};

}  // namespace medc::frontend
