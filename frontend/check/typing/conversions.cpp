#include "frontend/check/typing/conversions.hpp"

#include "frontend/base/arithmetic.hpp"
#include "frontend/check/typing/decimals.hpp"
#include "frontend/check/typing/sequences.hpp"

namespace medc::frontend {
namespace {

ir::ExprId convert_literal(Terms& terms, ir::ExprId id, TypeId type, bool cast) {
  const ir::Expr& literal = terms[id];
  const Type& to = terms.types[type];
  const Decimal* decimal = terms.decimal_of(id);
  const BigInt scaled = decimal ? decimal->scaled(to.fraction)
                                : rescale(literal.value, terms.leaf_of(id).fraction, to.fraction);
  const BigInt wrapped = wrap(scaled, to);
  if (!cast && wrapped != scaled) {
    terms.warn(diagnose(DiagnosticKind::constant_wraps, literal.location,
                        to_decimal(scaled, to.fraction), terms.types.name(type),
                        to_decimal(wrapped, to.fraction))
                   .help("use a wider type, or write 'as " + terms.types.name(type) +
                         "' to wrap on purpose"));
  }
  if (!cast && decimal != nullptr && scaled.is_zero() && !decimal->numerator.is_zero()) {
    terms.warn(diagnose(DiagnosticKind::constant_vanishes, literal.location, to.fraction)
                   .help("use a 'fixed' with more fractional bits"));
  }
  return terms.literal(type, wrapped, literal.location);
}

bool can_store(const Type& from, const Type& to) {
  if (!is_number(from) || !(is_number(to) || to.kind == TypeKind::field)) return false;
  return from.fraction == 0 || to.fraction > 0 || to.kind == TypeKind::fixed;
}

bool can_cast(const Type& from, const Type& to) {
  if (!from.is_scalar() || !to.is_scalar() || to.kind == TypeKind::boolean) return false;
  return from.fraction == 0 || to.kind != TypeKind::field;
}

/// Whether it is the type of `[]`, which can stand for a list of anything.
bool is_empty_array(TypeTable& types, TypeId type) {
  return types.is_array(type) && types[type].length == 0 && types[type].element == types.exact();
}

/// The type `to` with the outermost dimension of `from`, if `resize` leads from that to `to`.
TypeId before_resize(TypeTable& types, TypeId from, TypeId to, ir::SourceLocation location) {
  const bool resizes =
      types.is_sequence(from) && types.is_sequence(to) && !types.holds_list(types[to].element);
  return resizes ? types.with_element(from, types[to].element, location) : to;
}

std::string advice_on_store(TypeTable& types, TypeId from, TypeId to) {
  if (types.is_list(to) && types[from].is_scalar()) {
    return "'[]' is an empty list, and 'push' adds a value to one";
  }
  if (types.is_sequence(from) && types.is_list(to) && types[from].length > types[to].length) {
    return "it may not fit; write 'as " + types.name(to) + "' to keep the elements that do";
  }
  if (types.is_list(from) && types.is_array(to)) {
    return "write 'as " + types.name(to) + "' to cut it, or fill it up with zeros";
  }
  if (types.is_array(to) && types[from].is_scalar()) {
    return "'[value; " + std::to_string(types[to].length) + "]' repeats a value";
  }
  if (types[to].kind == TypeKind::boolean && types.is_sequence(from) &&
      types.leaf(from).kind == TypeKind::boolean) {
    return "arrays are compared element by element; 'every(...)' or 'any(...)' of std.array gives "
           "one bool";
  }
  if (!types.same_dimensions(from, to)) return "";
  const Type& leaf = types.leaf(to);
  if (leaf.kind == TypeKind::boolean && types.leaf(from).is_scalar()) {
    return "compare it with something, as in 'x != 0'";
  }
  if (!can_cast(types.leaf(from), leaf)) return "";
  if (leaf.kind == TypeKind::exact) return "convert it with 'as' to an integer type";
  return "write 'as " + types.name(types.innermost(to)) + "' to convert it";
}

}  // namespace

ir::ExprId convert_leaves(Terms& terms, ir::ExprId value, TypeId leaf, bool cast) {
  const ir::Expr& expr = terms[value];
  const TypeId type = terms.types.with_leaf(expr.type, leaf);
  if (type == expr.type) return value;
  // Nothing wraps on the way to a client, so there is nothing to warn of.
  cast = cast || ir::is_client(terms.types[leaf]);
  if (expr.op == ir::ExprOp::array || expr.op == ir::ExprOp::repeat) {
    std::vector<ir::ExprId> elements = expr.operands;
    for (ir::ExprId& element : elements) element = convert_leaves(terms, element, leaf, cast);
    return terms.add({expr.op, type, expr.location, std::move(elements)});
  }
  const Type& from = terms.leaf_of(value);
  const std::uint32_t fraction = terms.types[leaf].fraction;
  if (is_inexact(from) && !terms.decimal_of(value) && fraction > from.fraction &&
      from.denominator != lost_denominator) {
    const ir::ExprId finer = quotient_of(terms, numerator_of(terms, value, from.denominator),
                                         from.denominator, terms.types.exact(fraction));
    return convert_leaves(terms, finer, leaf, cast);
  }
  if (expr.op == ir::ExprOp::literal && from.kind != TypeKind::field) {
    return convert_literal(terms, value, type, cast);
  }
  return terms.add({.op = ir::ExprOp::convert,
                    .type = type,
                    .location = expr.location,
                    .operands = {value},
                    .cast = cast});
}

ir::ExprId broadcast(Terms& terms, ir::ExprId value, TypeId shape) {
  TypeTable& types = terms.types;
  if (!types.is_sequence(shape) || types.is_sequence(terms.type_of(value))) return value;
  return terms.add({ir::ExprOp::repeat,
                    types.with_leaf(shape, terms.type_of(value)),
                    terms[value].location,
                    {broadcast(terms, value, types[shape].element)}});
}

ir::ExprId convert_to_store(Terms& terms, ir::ExprId value, TypeId type) {
  TypeTable& types = terms.types;
  const TypeId from = terms.type_of(value);
  if (from == type) return value;
  if (is_empty_array(types, from) && types.is_sequence(type) &&
      (types.is_list(type) || (types[type].length == 0 && !is_number(types.leaf(type))))) {
    return terms.zero(type, terms[value].location);
  }
  const bool has_room = types.is_list(type) && types[from].length <= types[type].length;
  const TypeId step = has_room ? before_resize(types, from, type, terms[value].location) : type;
  if (from == step) return resized(terms, value, type);
  if (types.same_dimensions(from, step) && can_store(types.leaf(from), types.leaf(type))) {
    const Type& to = types.leaf(type);
    if (is_inexact(types.leaf(from)) && to.kind == TypeKind::exact && denominator_of(to) == 0) {
      warn_of_cut_decimal(terms, value);
    }
    return resized(terms, convert_leaves(terms, value, types.innermost(type)), type);
  }
  throw diagnose(DiagnosticKind::type_mismatch, terms[value].location, "'" + types.name(type) + "'",
                 types.name(from))
      .help(advice_on_store(types, from, type));
}

ir::ExprId convert_by_cast(Terms& terms, ir::ExprId value, TypeId type,
                           ir::SourceLocation location) {
  TypeTable& types = terms.types;
  const TypeId from = terms.type_of(value);
  if (is_empty_array(types, from) && types.is_list(type)) return terms.zero(type, location);
  const TypeId leaf = types.innermost(type);
  const bool has_dimensions =
      type == leaf || types.same_dimensions(from, before_resize(types, from, type, location));
  if (has_dimensions &&
      (types.innermost(from) == leaf || can_cast(types.leaf(from), types[leaf]))) {
    ir::ExprId result = convert_leaves(terms, value, leaf, true);
    if (type != leaf) result = resized(terms, result, type);
    if (result != value) terms.program.exprs[result].location = location;
    return result;
  }
  throw diagnose(DiagnosticKind::bad_cast, location, types.name(from), types.name(type))
      .help(advice_on_store(types, from, type));
}

ir::ExprId convert_to_integer(Terms& terms, ir::ExprId value) {
  const TypeId type = terms.type_of(value);
  if (is_whole(terms.types[type])) return convert_leaves(terms, value, terms.types.exact());
  throw diagnose(DiagnosticKind::type_mismatch, terms[value].location, "an integer",
                 terms.types.name(type))
      .help(advice_on_store(terms.types, type, terms.types.exact()));
}

std::optional<TypeId> common_type(TypeTable& types, TypeId a, TypeId b) {
  if (a == b) return a;
  if (types.is_list(b) && !types.is_list(a)) std::swap(a, b);
  if (types.is_list(a) && types.is_sequence(b)) {
    if (is_empty_array(types, b)) return a;
    const auto element = common_type(types, types[a].element, types[b].element);
    if (!element || types.holds_list(*element)) return std::nullopt;
    return types.list(*element, std::max(types[a].length, types[b].length), {});
  }
  if (!types.same_dimensions(a, b)) return std::nullopt;
  const Type& x = types.leaf(a);
  const Type& y = types.leaf(b);
  if (is_number(x) && is_number(y)) {
    const std::uint32_t fraction = std::max(x.fraction, y.fraction);
    std::uint32_t denominator = common_denominator(denominator_of(x), denominator_of(y));
    if (denominator == 0) {
      denominator = is_truncated(x) || is_truncated(y) ? truncated_mark : common_mark(x, y);
    }
    return types.with_leaf(a, types.exact(fraction, fraction == 0 ? 0 : denominator));
  }
  if (x.kind == TypeKind::field && can_store(y, x)) return a;
  if (y.kind == TypeKind::field && can_store(x, y)) return b;
  return std::nullopt;
}

TypeId require_common_type(Terms& terms, TypeId type, ir::ExprId value) {
  if (const auto common = common_type(terms.types, type, terms.type_of(value))) return *common;
  throw diagnose(DiagnosticKind::no_common_type, terms[value].location, terms.types.name(type),
                 terms.type_name(value))
      .help(advice_on_store(terms.types, terms.type_of(value), type));
}

TypeId unbounded_type(TypeTable& types, TypeId type) {
  const Type& leaf = types.leaf(type);
  // As a plain number, a client's would name an agent in a `send`.
  return is_number(leaf) && !ir::is_client(leaf)
             ? types.with_leaf(type, types.exact(leaf.fraction, leaf.denominator))
             : type;
}

}  // namespace medc::frontend
