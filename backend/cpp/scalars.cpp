#include "backend/cpp/scalars.hpp"

#include "backend/representation.hpp"

namespace medc::backend {
namespace {

Code rescaled(const Code& x, std::uint32_t from, std::uint32_t to) {
  if (from == to) return x;
  const BigInt factor = BigInt::power_of_two(from < to ? to - from : from - to);
  const Interval& range = x.range;
  return from < to ? integer_operation(ir::ExprOp::multiply, x, integer_literal(factor),
                                       {range.lo * factor, range.hi * factor})
                   : integer_operation(ir::ExprOp::divide, x, integer_literal(factor),
                                       {range.lo / factor, range.hi / factor});
}

/// Brings an integer into the type's width. All but a `client` wrap, as two's complement does.
Code wrap_to_width(const Code& integer, const Type& type) {
  const auto [bits, is_signed] = width_of(type).value();
  const char* name = ir::is_client(type) ? "to_client"
                     : is_signed         ? "wrap_signed"
                                         : "wrap_unsigned";
  return {fmt::format("gen::{}<{}>({})", name, bits, integer.text), declared_integer(type),
          values_of(type).value()};
}

/// Reduces an integer modulo the number of the type's values.
Code wrap_to_count(const Code& integer, const Type& type) {
  const Interval range = values_of(type).value();
  return {fmt::format("gen::wrap_index({}, {})", integer.text, (range.hi + 1).to_string()),
          declared_integer(false, 32), range};
}

Code on_bools(ir::ExprOp op, const Code& x, const Code& y) {
  switch (op) {
    case ir::ExprOp::logical_not:
      // As loose as a comparison, since compilers warn of `!a == b`.
      return {"!" + x.within(Binding::primary), x.type, {0, 1}, Binding::comparison};
    case ir::ExprOp::bit_and:
      return infix(x, "&&", y);
    case ir::ExprOp::bit_or:
      return infix(x, "||", y);
    case ir::ExprOp::bit_xor:
      return infix(x, "!=", y);
    default:
      return comparison(op, x, y);
  }
}

}  // namespace

Code CppScalars::literal(TypeId id, const BigInt& value) const {
  switch (program_[id].kind) {
    case Type::Kind::boolean:
      return {value.is_zero() ? "false" : "true", types_.stored(id), {value, value}};
    case Type::Kind::enumeration: {
      const std::string& enumerator = types_.parts(id).at(value.to_int64().value_or(0));
      return {types_.name(id) + "::" + enumerator, types_.stored(id), {value, value}};
    }
    case Type::Kind::unsigned_integer:
    case Type::Kind::signed_integer:
    case Type::Kind::fixed:
    case Type::Kind::field:
    case Type::Kind::id:
    case Type::Kind::exact:
      return from_integer(integer_literal(value), id, /*fits=*/true);
    case Type::Kind::structure:
    case Type::Kind::array:
    case Type::Kind::list:
      break;
  }
  internal_error("a scalar literal", __FILE__, __LINE__);
}

Code CppScalars::apply(const ir::Expr& expr, std::span<const Code> operands) const {
  const Code& x = operands.front();
  const Code& y = operands.back();
  if (expr.op == ir::ExprOp::convert) return convert(expr, x);
  const Type::Kind kind = program_[innermost(program_.types, expr.type)].kind;
  if (kind == Type::Kind::boolean) return on_bools(expr.op, x, y);
  const bool in_field = kind == Type::Kind::field;
  if (expr.op == ir::ExprOp::negate) {
    const Code wide = in_field ? x : cast(x, carrier(signed_width(hull(x.range, expr.range))));
    return {"-" + wide.within(Binding::primary), wide.type, expr.range, Binding::sign};
  }
  if (in_field) return infix(x, operator_symbol(expr.op), y);
  return integer_operation(expr.op, x, y, expr.range);
}

Code CppScalars::convert(const ir::Expr& expr, const Code& operand) const {
  const TypeId from = innermost(program_.types, program_[expr.operands[0]].type);
  const TypeId to = innermost(program_.types, expr.type);
  return from_integer(
      rescaled(to_integer(operand, from), program_[from].fraction, program_[to].fraction), to,
      expr.fits);
}

Code CppScalars::to_integer(const Code& value, TypeId id) const {
  const Type& type = program_[id];
  switch (type.kind) {
    case Type::Kind::boolean:
    case Type::Kind::enumeration:
      return cast(value, carrier(64));
    case Type::Kind::fixed:
      return {value.within(Binding::primary) + ".raw()", declared_integer(type), value.range};
    case Type::Kind::field:
      return {value.within(Binding::primary) + ".least()", carrier(320),
              values_of(type, program_.header.prime)};
    case Type::Kind::unsigned_integer:
    case Type::Kind::signed_integer:
    case Type::Kind::id:
    case Type::Kind::exact:
      return value;
    case Type::Kind::structure:
    case Type::Kind::array:
    case Type::Kind::list:
      break;
  }
  internal_error("a scalar to convert", __FILE__, __LINE__);
}

Code CppScalars::from_integer(const Code& integer, TypeId id, bool fits) const {
  const Type& type = program_[id];
  const CppType target = types_.stored(id);
  switch (type.kind) {
    case Type::Kind::exact:
      return integer;
    case Type::Kind::field:
      return cast(integer, target);
    case Type::Kind::unsigned_integer:
    case Type::Kind::signed_integer: {
      const Code value = fits ? integer : wrap_to_width(integer, type);
      return target.builtin ? coerce(value, target) : cast(value, target);
    }
    case Type::Kind::fixed: {
      const Code raw = fits ? integer : wrap_to_width(integer, type);
      return {
          fmt::format("{}::from_raw({})", target.name, coerce(raw, declared_integer(type)).text),
          target, raw.range};
    }
    case Type::Kind::id:
      return coerce(fits ? integer : wrap_to_count(integer, type), target);
    case Type::Kind::enumeration: {
      const Code index = fits ? integer : wrap_to_count(integer, type);
      return cast(index.type.builtin ? index : cast(index, carrier(64)), target);
    }
    case Type::Kind::boolean:
      // Only a random draw makes a bool from an integer, and that is 0 or 1.
      return cast(integer, target);
    case Type::Kind::structure:
    case Type::Kind::array:
    case Type::Kind::list:
      break;
  }
  internal_error("a scalar to convert to", __FILE__, __LINE__);
}

}  // namespace medc::backend
