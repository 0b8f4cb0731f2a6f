#pragma once

// Value numbering. It gives one number to expressions that are written alike, and so have one value
// for as long as no variable in them changes.

#include <map>

#include "ir/program/program.hpp"

namespace medc::frontend {

enum class ValueNumber : std::uint32_t { none };

class Numbering {
 public:
  /// Every value that draws mentions this variable, which changes when a loop begins an iteration.
  static constexpr ir::VariableId chance{~std::uint32_t{0}};

  explicit Numbering(const ir::Program& program);

  ValueNumber of(ir::ExprId id);
  ValueNumber of(ir::VariableId variable);
  /// The number that a read of the place would have.
  ValueNumber of(ir::VariableId variable, const std::vector<ir::PlaceStep>& path);
  ValueNumber of_length(ValueNumber list);
  bool mentions(ValueNumber number, ir::VariableId variable) const;

 private:
  using Form = std::tuple<ir::ExprOp, TypeId, std::uint32_t, BigInt, std::vector<ValueNumber>>;

  ValueNumber of_form(Form form);
  std::vector<ir::VariableId> variables_in(const std::vector<ValueNumber>& numbers) const;

  const ir::Program& program_;
  std::vector<ValueNumber> numbers_;  ///< By expression; `none` until it is asked for.
  std::map<Form, ValueNumber> forms_;
  Table<ValueNumber, std::vector<ir::VariableId>> variables_;  ///< Each list is sorted.
};

/// Whether it is a list's true length, and not the standard library's public bound on one.
inline bool is_length(const ir::Expr& expr) {
  return expr.op == ir::ExprOp::length && expr.index == 0;
}

/// The expression under any conversions and `reveal`s that cannot change its integer.
ir::ExprId unconverted(const ir::Program& program, ir::ExprId id);

}  // namespace medc::frontend
