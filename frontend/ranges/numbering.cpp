#include "frontend/ranges/numbering.hpp"

#include <algorithm>

namespace medc::frontend {

Numbering::Numbering(const ir::Program& program)
    : program_(program), numbers_(program.exprs.size()) {
  variables_.add({});
}

ValueNumber Numbering::of(ir::ExprId id) {
  ValueNumber& number = numbers_[index_of(id)];
  if (number != ValueNumber::none) return number;
  const ir::Expr& expr = program_[unconverted(program_, id)];
  if (expr.op == ir::ExprOp::variable) return number = of(expr.variable());
  if (is_length(expr)) return number = of_length(of(expr.operands[0]));

  std::vector<ValueNumber> operands;
  operands.reserve(expr.operands.size());
  for (const ir::ExprId operand : expr.operands) operands.push_back(of(operand));
  const bool draws = expr.op == ir::ExprOp::random_value || expr.op == ir::ExprOp::random_between ||
                     expr.op == ir::ExprOp::random_order ||
                     (expr.op == ir::ExprOp::call && program_[expr.routine()].draws);
  if (!draws) return number = of_form({expr.op, expr.type, expr.index, expr.value, operands});
  operands.push_back(of(chance));
  return number = variables_.add(variables_in(operands));
}

ValueNumber Numbering::of(ir::VariableId variable) {
  ValueNumber& number = forms_[{ir::ExprOp::variable, {}, index_of(variable), 0, {}}];
  if (number == ValueNumber::none) number = variables_.add({variable});
  return number;
}

ValueNumber Numbering::of(ir::VariableId variable, const std::vector<ir::PlaceStep>& path) {
  ValueNumber number = of(variable);
  TypeId type = program_[variable].type;
  for (const ir::PlaceStep& step : path) {
    type = step.element ? program_[type].element : program_[type].members[step.member].type;
    number = step.element ? of_form({ir::ExprOp::element, type, 0, 0, {number, of(*step.element)}})
                          : of_form({ir::ExprOp::member, type, step.member, 0, {number}});
  }
  return number;
}

ValueNumber Numbering::of_length(ValueNumber list) {
  return of_form({ir::ExprOp::length, {}, 0, 0, {list}});
}

ValueNumber Numbering::of_form(Form form) {
  const auto [entry, is_new] = forms_.try_emplace(std::move(form));
  if (is_new) entry->second = variables_.add(variables_in(std::get<4>(entry->first)));
  return entry->second;
}

std::vector<ir::VariableId> Numbering::variables_in(const std::vector<ValueNumber>& numbers) const {
  std::vector<ir::VariableId> variables;
  for (const ValueNumber number : numbers) {
    variables.insert(variables.end(), variables_[number].begin(), variables_[number].end());
  }
  std::sort(variables.begin(), variables.end());
  variables.erase(std::unique(variables.begin(), variables.end()), variables.end());
  return variables;
}

bool Numbering::mentions(ValueNumber number, ir::VariableId variable) const {
  return std::binary_search(variables_[number].begin(), variables_[number].end(), variable);
}

ir::ExprId unconverted(const ir::Program& program, ir::ExprId id) {
  const ir::Expr& expr = program[id];
  if (expr.op == ir::ExprOp::reveal) return unconverted(program, expr.operands[0]);
  if (expr.op != ir::ExprOp::convert) return id;
  const Type& to = program[innermost(program.types, expr.type)];
  const Type& from = program[innermost(program.types, program[expr.operands[0]].type)];
  const bool keeps = to.kind == Type::Kind::exact && from.kind != Type::Kind::field &&
                     from.fraction == to.fraction;
  return keeps ? unconverted(program, expr.operands[0]) : id;
}

}  // namespace medc::frontend
