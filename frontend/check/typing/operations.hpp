#pragma once

// The typing rules of the operators, which are given as they are spelt. Each function adds the
// conversions and broadcasts that its operands need, or throws a `Diagnostic`.

#include "frontend/check/typing/terms.hpp"

namespace medc::frontend {

ir::ExprId unary_operation(Terms& terms, std::string_view op, ir::ExprId operand,
                           ir::SourceLocation location);
ir::ExprId binary_operation(Terms& terms, std::string_view op, ir::ExprId left, ir::ExprId right,
                            ir::SourceLocation location, Fold fold = Fold::yes);
/// `condition ? a : b`, where the condition is a bool or a sequence of them.
ir::ExprId choice(Terms& terms, ir::ExprId condition, ir::ExprId a, ir::ExprId b,
                  ir::SourceLocation location);

/// Builds `==` on structures, as a call of a routine that is generated once for each type.
class Equality {
 public:
  explicit Equality(Terms& terms) : terms_(terms) {}

  /// Whether these are structures of one type, or sequences of them that fit together.
  bool compares(ir::ExprId a, ir::ExprId b) const;
  /// Returns a bool for two structures. Arrays of them are compared element by element.
  ir::ExprId each(ir::ExprId a, ir::ExprId b, ir::Routine::User user, ir::SourceLocation location);

 private:
  /// Whether arrays give one bool in all, or one for each element.
  enum class Result : bool { whole, each };

  ir::ExprId compare(Result result, ir::ExprId a, ir::ExprId b, ir::Routine::User user,
                     ir::SourceLocation location);
  /// Gives `true` in each place of the result, for two values of one type.
  ir::ExprId all_true(ir::ExprId a, ir::ExprId b, TypeId truth, ir::SourceLocation location);
  ir::RoutineId make_routine(Result result, TypeId type, ir::Routine::User user,
                             ir::SourceLocation location);

  Terms& terms_;
  std::map<std::tuple<Result, TypeId, ir::Routine::User>, ir::RoutineId> routines_;
};

}  // namespace medc::frontend
