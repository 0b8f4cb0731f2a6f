#include "backend/cpp/expressions.hpp"

#include <algorithm>

#include "backend/cpp/constants.hpp"
#include "backend/representation.hpp"

namespace medc::backend {
namespace {

std::vector<std::string> texts_of(const std::vector<Code>& codes) {
  std::vector<std::string> texts;
  texts.reserve(codes.size());
  for (const Code& code : codes) texts.push_back(code.text);
  return texts;
}

Code random_between(const Code& lo, const Code& hi) {
  const Interval range = hull(lo.range, hi.range);
  const CppType type = carrier(signed_width(range));
  return {fmt::format("gen::random_between<{}>(effects, {}, {})", type.name, coerce(lo, type).text,
                      coerce(hi, type).text),
          type, range};
}

/// Whether the C++ for an operation evaluates its operands just as the language does.
bool keeps_order(const ir::Expr& expr) {
  using Op = ir::ExprOp;
  return expr.operands.size() < 2 || expr.op == Op::array || expr.op == Op::structure ||
         expr.op == Op::select || expr.op == Op::logical_and || expr.op == Op::logical_or;
}

}  // namespace

std::string subscript(const Code& index) {
  return fmt::format("[{}]", index.type.builtin ? index.text : cast(index, {"std::size_t"}).text);
}

CppExpressions::CppExpressions(const ir::Program& program, const CppTypes& types,
                               const CppBindings& bindings)
    : program_(program),
      types_(types),
      bindings_(bindings),
      scalars_(program, types),
      constant_scope_(&types.scope()) {}

bool CppExpressions::draws(ir::ExprId id) const {
  const ir::Expr& expr = program_[id];
  return expr.op == ir::ExprOp::random_value || expr.op == ir::ExprOp::random_between ||
         expr.op == ir::ExprOp::random_order ||
         (expr.op == ir::ExprOp::call && program_[expr.routine()].draws) ||
         std::any_of(expr.operands.begin(), expr.operands.end(),
                     [this](ir::ExprId operand) { return draws(operand); });
}

Code CppExpressions::code(ir::ExprId id) {
  const ir::Expr& expr = program_[id];
  if (expr.op == ir::ExprOp::literal) return scalars_.literal(expr.type, expr.value);
  std::vector<Code> operands;
  operands.reserve(expr.operands.size());
  for (const ir::ExprId operand : expr.operands) operands.push_back(code(operand));
  Code result = keeps_order(expr) ? combine(expr, operands) : sequenced(expr, std::move(operands));
  if (!result.is_bare_literal()) result.range = expr.range;
  return result;
}

/// Evaluates the operands that draw beforehand, where C++ might reorder or skip them.
Code CppExpressions::sequenced(const ir::Expr& expr, std::vector<Code> operands) {
  std::vector<std::size_t> drawing;
  for (std::size_t i = 0; i < operands.size(); ++i) {
    if (draws(expr.operands[i])) drawing.push_back(i);
  }
  const bool may_skip = program_[expr.type].kind == Type::Kind::boolean &&
                        (expr.op == ir::ExprOp::bit_and || expr.op == ir::ExprOp::bit_or);
  if (drawing.size() < (may_skip ? 1 : 2)) return combine(expr, operands);
  Scope scope(bindings_.scope);
  std::string steps;
  for (const std::size_t i : drawing) {
    const std::string name = scope.claim("drawn");
    steps += fmt::format("\nconst auto {} = {};", name, operands[i].text);
    operands[i] = {name, operands[i].type, operands[i].range};
  }
  const Code result = combine(expr, operands);
  return {fmt::format("[&] {{{}\nreturn {}; }}()", steps, result.text), result.type};
}

Code CppExpressions::combine(const ir::Expr& expr, const std::vector<Code>& operands) {
  if (expr.op == ir::ExprOp::call) return call(expr, operands);
  const CppType type = types_.stored(expr.type);
  const auto helper = [&](std::string_view name, const std::vector<std::string>& arguments) {
    return Code{fmt::format("gen::{}<{}>({})", name, type.name, comma_list(arguments)), type};
  };
  switch (expr.op) {
    case ir::ExprOp::zero:
      return {type.name + "{}", type};
    case ir::ExprOp::constant:
      return constant(expr);
    case ir::ExprOp::variable: {
      const CppVariable& variable = bindings_.variables.at(expr.variable());
      return {variable.name, variable.type};
    }
    case ir::ExprOp::self:
      return {"self", type};
    case ir::ExprOp::array:
    case ir::ExprOp::structure:
      return aggregate(expr.type, operands);
    case ir::ExprOp::repeat: {
      const Code item = coerce(operands[0], types_.stored(program_[expr.type].element));
      return helper("repeat", {item.text});
    }
    case ir::ExprOp::member: {
      const std::string& member = types_.parts(program_[expr.operands[0]].type)[expr.index];
      return {operands[0].within(Binding::primary) + "." + member, type};
    }
    case ir::ExprOp::element:
      return element(expr, operands[0], operands[1]);
    case ir::ExprOp::length:
      return cast({operands[0].within(Binding::primary) + ".size()", {"std::size_t"}}, carrier(64));
    case ir::ExprOp::column: {
      const TypeId row = program_[program_[expr.operands[0]].type].element;
      return helper("column", {operands[0].text, fmt::format("&{}::{}", types_.name(row),
                                                             types_.parts(row)[expr.index])});
    }
    case ir::ExprOp::slice: {
      const auto bound = [&](const Code& code) {
        return fmt::format("gen::bound({}, {})", code.text,
                           program_[program_[expr.operands[0]].type].length);
      };
      return helper("slice", {operands[0].text, bound(operands[1]), bound(operands[2])});
    }
    case ir::ExprOp::resize:
      return helper("resize", texts_of(operands));
    case ir::ExprOp::concat:
      return helper("concat", texts_of(operands));
    case ir::ExprOp::rank:
      return helper("rank", texts_of(operands));
    case ir::ExprOp::random_order:
      return helper("random_order", {"effects", operands[0].text});
    case ir::ExprOp::permute:
      return helper("permute", texts_of(operands));
    case ir::ExprOp::unpermute:
      return helper("unpermute", texts_of(operands));
    case ir::ExprOp::reveal:
      return operands[0];
    case ir::ExprOp::blend:
      return {fmt::format("gen::blend({})", comma_list(texts_of(operands))), type};
    case ir::ExprOp::select:
      return select(expr, operands);
    case ir::ExprOp::logical_and:
      return infix(operands[0], "&&", operands[1]);
    case ir::ExprOp::logical_or:
      return infix(operands[0], "||", operands[1]);
    case ir::ExprOp::call_circuit:
      return call_circuit(expr, operands);
    case ir::ExprOp::random_value:
      return random_value(expr.type);
    case ir::ExprOp::random_between:
      return random_between(operands[0], operands[1]);
    default:
      if (!program_[expr.type].is_scalar()) return elementwise(expr, operands);
      return scalars_.apply(expr, operands);
  }
}

Code CppExpressions::aggregate(TypeId id, const std::vector<Code>& parts) const {
  const Type& type = program_[id];
  std::vector<std::string> items;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    if (type.has_elements()) {
      items.push_back(coerce(parts[i], types_.stored(type.element)).text);
    } else {
      items.push_back(fmt::format(".{} = {}", types_.parts(id)[i],
                                  coerce(parts[i], types_.stored(type.members[i].type)).text));
    }
  }
  return {fmt::format("{}{{{}}}", types_.name(id), comma_list(items)), types_.stored(id)};
}

Code CppExpressions::element(const ir::Expr& expr, const Code& array, const Code& index) const {
  const bool inside = expr.fits && !program_[program_[expr.operands[0]].type].is_list();
  return {inside ? array.within(Binding::primary) + subscript(index)
                 : fmt::format("gen::element({}, {})", array.text, index.text),
          types_.stored(expr.type)};
}

Code CppExpressions::elementwise(const ir::Expr& expr, const std::vector<Code>& arrays) const {
  Scope scope(bindings_.scope);
  std::vector<Code> items;
  std::vector<std::string> parameters;
  for (std::size_t i = 0; i < arrays.size(); ++i) {
    const TypeId leaf = innermost(program_.types, program_[expr.operands[i]].type);
    items.push_back({scope.claim(i == 0 ? "a" : "b"), types_.stored(leaf), arrays[i].range});
    parameters.push_back("auto " + items.back().text);
  }
  const CppType leaf = types_.stored(innermost(program_.types, expr.type));
  return {fmt::format("gen::map<{}>(\n[]({}) {{ return {}; }}, {})", types_.name(expr.type),
                      comma_list(parameters), coerce(scalars_.apply(expr, items), leaf).text,
                      comma_list(texts_of(arrays))),
          types_.stored(expr.type)};
}

Code CppExpressions::select(const ir::Expr& expr, const std::vector<Code>& operands) const {
  const CppType type = types_.of(expr.type, expr.range);
  return {fmt::format("{} ? {} : {}", operands[0].within(Binding::comparison),
                      cast(operands[1], type).within(Binding::sum),
                      cast(operands[2], type).within(Binding::sum)),
          type,
          {},
          Binding::loose};
}

Code CppExpressions::call(const ir::Expr& expr, const std::vector<Code>& operands) const {
  const ir::Routine& callee = program_[expr.routine()];
  std::vector<std::string> arguments;
  for (std::size_t i = 0; i < operands.size(); ++i) {
    arguments.push_back(
        coerce(operands[i], bindings_.variables.at(callee.parameters[i]).type).text);
  }
  if (callee.draws) arguments.emplace_back("effects");
  return {fmt::format("{}({})", bindings_.routines.at(expr.routine()), comma_list(arguments)),
          callee.result ? types_.of(expr.type, callee.result_range) : CppType{"void"}};
}

Code CppExpressions::call_circuit(const ir::Expr& expr, const std::vector<Code>& operands) {
  std::string& name = circuit_names_[expr.index];
  if (name.empty()) {
    const ir::BooleanCircuit& circuit = program_.circuits[expr.index];
    name = constant_scope_.claim(circuit.name);
    constants_.add_bytes("const std::uint8_t " + name, encode_gates(circuit));
    constants_.gap();
  }
  std::vector<std::string> arguments = texts_of(operands);
  arguments.insert(arguments.begin(), "constants::" + name);
  return {fmt::format("gen::call_circuit<{}>({})", types_.name(expr.type), comma_list(arguments)),
          types_.stored(expr.type)};
}

Code CppExpressions::random_value(TypeId id) const {
  const Type& type = program_[id];
  if (type.kind == Type::Kind::array) {
    return {fmt::format("gen::generate<{}>(\n[&] {{ return {}; }})", types_.name(id),
                        random_value(type.element).text),
            types_.stored(id)};
  }
  if (type.kind == Type::Kind::structure) {
    std::vector<Code> members;
    members.reserve(type.members.size());
    for (const Member& member : type.members) members.push_back(random_value(member.type));
    return aggregate(id, members);
  }
  const Interval range = values_of(type, program_.header.prime);
  const Code drawn = random_between(integer_literal(range.lo), integer_literal(range.hi + 1));
  return scalars_.from_integer(drawn, id, /*fits=*/true);
}

Code CppExpressions::constant(const ir::Expr& expr) {
  std::string& name = constant_names_[expr.index];
  if (name.empty()) {
    const std::string& own = program_.constants[expr.index].name;
    name = constant_scope_.claim(own.empty() ? "table" : own);
    define_agent_constant(program_, types_, expr, name, constants_);
    constants_.gap();
  }
  return {"constants::" + name, types_.stored(expr.type)};
}

}  // namespace medc::backend
