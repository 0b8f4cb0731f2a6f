#include "frontend/check/typing/terms.hpp"

#include <algorithm>

namespace medc::frontend {

using ir::ExprOp;

std::optional<std::uint32_t> Decimal::exact_fraction() const {
  for (std::uint32_t fraction = 0; fraction <= long_fraction; ++fraction) {
    if (((numerator << fraction) % denominator).is_zero()) return fraction;
  }
  return std::nullopt;
}

std::uint32_t Decimal::least_denominator() const {
  BigInt divisor = denominator;
  for (BigInt rest = numerator.abs(); !rest.is_zero();) {
    divisor = std::exchange(rest, divisor % rest);
  }
  return *std::min(denominator / divisor, BigInt(lost_denominator)).to_int64();
}

ir::ExprId Terms::add(ir::Expr expr, Known earliest, Fold fold) {
  budget.spend(1, expr.location);
  for (const ir::ExprId operand : expr.operands) earliest = std::max(earliest, known_[operand]);
  known_.add(earliest);
  std::size_t height = 0;
  for (const ir::ExprId operand : expr.operands) height = std::max(height, height_of(operand));
  heights_.add(height + 1);
  const ir::ExprId id = program.exprs.add(std::move(expr));
  if (fold == Fold::yes && earliest == Known::constant && can_fold(program[id])) {
    BigInt value = evaluator.evaluate(id)[0];
    program.exprs[id] = {.type = type_of(id), .location = program[id].location, .value = value};
    heights_[id] = 1;
  }
  return id;
}

bool Terms::can_fold(const ir::Expr& expr) const {
  if (expr.operands.empty() || expr.op == ExprOp::call || !types[expr.type].is_scalar())
    return false;
  return std::all_of(expr.operands.begin(), expr.operands.end(), [&](ir::ExprId operand) {
    const ExprOp op = program[operand].op;
    return op == ExprOp::constant ||
           (op == ExprOp::literal && leaf_of(operand).kind != TypeKind::field);
  });
}

ir::ExprId Terms::literal(TypeId type, BigInt value, ir::SourceLocation location) {
  if (value.bit_width() >= ir::widest_integer_bits) {
    throw diagnose(DiagnosticKind::value_too_wide, location, ir::widest_integer_bits);
  }
  return add({.type = type, .location = location, .value = std::move(value)});
}

ir::ExprId Terms::integer(BigInt value, ir::SourceLocation location) {
  return literal(types.exact(), std::move(value), location);
}

ir::ExprId Terms::boolean(bool value, ir::SourceLocation location) {
  return literal(types.boolean(), value, location);
}

ir::ExprId Terms::decimal(const Decimal& value, ir::SourceLocation location) {
  const bool is_short = value.exact_fraction().value_or(long_fraction) <= short_fraction;
  const std::uint32_t fraction = is_short ? short_fraction : long_fraction;
  const bool is_cut = cuts_decimals && !value.exact_fraction();
  const TypeId type = types.exact(fraction, is_cut ? lost_denominator : value.least_denominator());
  const ir::ExprId id = literal(type, value.scaled(fraction), location);
  // A long chain of operations would make the denominator grow without end.
  if (value.denominator.bit_width() <= 2 * ir::widest_integer_bits) decimals_[id] = value;
  return id;
}

ir::ExprId Terms::zero(TypeId type, ir::SourceLocation location) {
  return add({types[type].is_scalar() ? ExprOp::literal : ExprOp::zero, type, location});
}

ir::ExprId Terms::variable(ir::VariableId variable, Known known) {
  const ir::Variable& declared = program[variable];
  return add({ExprOp::variable, declared.type, declared.location, {}, index_of(variable)}, known);
}

ir::ExprId Terms::member(ir::ExprId structure, std::uint32_t index, ir::SourceLocation location) {
  const TypeId type = types[type_of(structure)].members[index].type;
  return add({ExprOp::member, type, location, {structure}, index});
}

ir::ExprId Terms::element(ir::ExprId array, ir::ExprId index, ir::SourceLocation location) {
  return add({ExprOp::element, types[type_of(array)].element, location, {array, index}});
}

ir::ExprId Terms::length(ir::ExprId sequence, ir::SourceLocation location) {
  const Type& type = types[type_of(sequence)];
  if (!type.is_list()) return integer(type.length, location);
  return add({ExprOp::length, types.exact(), location, {sequence}});
}

ir::ExprId Terms::copy(ir::ExprId id, ir::SourceLocation location) {
  ir::Expr expr = program[id];
  expr.location = location;
  for (ir::ExprId& operand : expr.operands) operand = copy(operand, program[operand].location);
  const ir::ExprId result = add(std::move(expr), known_[id]);
  if (const Decimal* value = decimal_of(id)) decimals_[result] = *value;
  return result;
}

void Terms::require_known(ir::ExprId id, Known latest, std::string_view what) const {
  if (known_[id] <= latest) return;
  Diagnostic error = diagnose(DiagnosticKind::not_constant, program[id].location, what);
  const auto is_late = [&](ir::ExprId operand) { return known_[operand] > latest; };
  for (const auto* operands = &program[id].operands;; operands = &program[id].operands) {
    const auto late = std::find_if(operands->begin(), operands->end(), is_late);
    if (late == operands->end()) break;
    if (program[id].op == ExprOp::length) {
      throw error.help("a list's length is known only at run time; 'capacity' gives its limit");
    }
    id = *late;
  }
  if (program[id].op != ExprOp::variable) throw error;
  const ir::Variable& culprit = program[program[id].variable()];
  const std::string name = "'" + culprit.name + "'";
  if (culprit.kind == ir::Variable::Kind::var) {
    throw error.help(name + " is a 'var'; compute it with 'let', or in a function of constants");
  }
  throw error.help(name + " is known only at run time; use a constant upper limit and an 'if'");
}

ir::ExprId Terms::to_constant(ir::ExprId id, const std::string& name) {
  const ir::Expr& expr = program[id];
  if (expr.op == ExprOp::literal || expr.op == ExprOp::constant) return id;
  Evaluator::Leaves leaves = evaluator.evaluate(id);
  if (types[expr.type].is_scalar()) return literal(expr.type, leaves[0], expr.location);
  const auto index = static_cast<std::uint32_t>(program.constants.size());
  program.constants.push_back({name, expr.type, std::move(leaves)});
  return add({ExprOp::constant, expr.type, expr.location, {}, index});
}

std::optional<BigInt> Terms::try_evaluate(ir::ExprId id) {
  if (known_[id] != Known::constant) return std::nullopt;
  const std::optional<Evaluator::Leaves> leaves = evaluator.attempt(id);
  return leaves ? std::optional(leaves->front()) : std::nullopt;
}

const Decimal* Terms::decimal_of(ir::ExprId id) const {
  const auto found = decimals_.find(id);
  return found == decimals_.end() ? nullptr : &found->second;
}

}  // namespace medc::frontend
