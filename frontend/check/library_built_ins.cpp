// The built-in functions that only the standard library can call. Those on orders could leak if
// they were misused, and the rest let one text serve every type.

#include "frontend/base/limits.hpp"
#include "frontend/check/expressions.hpp"
#include "frontend/check/typing/conversions.hpp"
#include "frontend/check/typing/decimals.hpp"
#include "frontend/check/typing/sequences.hpp"

namespace medc::frontend {
namespace {

/// How many of the least steps of a number make 1.
BigInt unit_of(const Type& leaf) {
  const bool is_decimal = is_inexact(leaf) && leaf.denominator != lost_denominator;
  return is_decimal ? BigInt(leaf.denominator) : BigInt::power_of_two(leaf.fraction);
}

/// The same integers, read with another number of fractional bits.
ir::ExprId with_fraction(Terms& terms, ir::ExprId value, std::uint32_t fraction,
                         ir::SourceLocation location) {
  TypeTable& types = terms.types;
  const Type& leaf = terms.leaf_of(value);
  if (leaf.fraction == fraction) return value;
  if (leaf.kind != TypeKind::exact)
    value = convert_leaves(terms, value, types.exact(leaf.fraction));
  const TypeId shape = terms.type_of(value);
  return terms.add({ir::ExprOp::multiply,
                    types.with_leaf(shape, types.exact(fraction)),
                    location,
                    {value, broadcast(terms, terms.integer(1, location), shape)}});
}

/// A list of the first `count` elements. Unlike a slice's bound, the count may be secret.
ir::ExprId first_of(Terms& terms, ir::ExprId sequence, ir::ExprId count, std::uint32_t room,
                    ir::SourceLocation location) {
  const Type& given = terms.types[terms.type_of(sequence)];
  const TypeId list = terms.types.list(given.element, room, location);
  if (given.length < room) sequence = resized(terms, sequence, list);
  const ir::ExprId slice = slice_of(terms, sequence, terms.integer(0, location), count, location);
  terms.program.exprs[slice].index = terms[count].op == ir::ExprOp::literal ? 0 : 1;
  return resized(terms, slice, list);
}

}  // namespace

std::optional<ir::ExprId> ExprChecker::call_library_built_in(const ast::Expr& expr) {
  const std::string& name = expr.text;
  const ir::SourceLocation here = expr.location;
  const auto argument_type = [&] {
    require_arguments(expr, 1);
    return type_only(expr.operands[0]);
  };
  if (name == "_rank") return reorder(ir::ExprOp::rank, expr);
  if (name == "_random_order") return reorder(ir::ExprOp::random_order, expr);
  if (name == "_permute") return reorder(ir::ExprOp::permute, expr);
  if (name == "_unpermute") return reorder(ir::ExprOp::unpermute, expr);
  if (name == "_record") return record_of_names(expr);
  if (name == "_zero") return terms_.zero(argument_type(), here);
  if (name == "_fraction") return terms_.integer(types_.leaf(argument_type()).fraction, here);
  if (name == "_unit") return terms_.integer(unit_of(types_.leaf(argument_type())), here);
  if (name == "_fixed_bits") {
    const Type& leaf = types_.leaf(argument_type());
    return terms_.integer(leaf.kind == TypeKind::fixed ? leaf.bits : 0, here);
  }
  if (name == "_is_table") {
    const Type& type = types_[argument_type()];
    return terms_.boolean(type.is_list() || type.length > limits::short_length, here);
  }
  if (name == "_extent") {
    require_arguments(expr, 1);
    const ir::ExprId extent = length(expr);
    if (terms_[extent].op == ir::ExprOp::length) checker_.program.exprs[extent].index = 1;
    return extent;
  }
  if (name == "_with_fraction") {
    require_arguments(expr, 2);
    const ir::ExprId number = value(expr.operands[0]);
    return with_fraction(terms_, number, array_length(expr.operands[1]), here);
  }
  if (name == "_first") {
    require_arguments(expr, 3);
    const ir::ExprId sequence = require_sequence(terms_, value(expr.operands[0]));
    const ir::ExprId count = convert_to_integer(terms_, value(expr.operands[1]));
    return first_of(terms_, sequence, count, array_length(expr.operands[2]), here);
  }
  return std::nullopt;
}

ir::ExprId ExprChecker::record_of_names(const ast::Expr& expr) {
  const std::string name = expr.operands.at(0).text;
  std::vector<Member> members;
  std::vector<ir::ExprId> values;
  for (std::size_t i = 1; i < expr.operands.size(); ++i) {
    ir::ExprId member = value(expr.operands[i]);
    // A member needs a declared type. Its range, and not this width, decides what it costs.
    if (const Type& leaf = terms_.leaf_of(member); leaf.kind == TypeKind::exact) {
      const TypeKind kind = leaf.fraction == 0 ? TypeKind::signed_integer : TypeKind::fixed;
      member = convert_leaves(terms_, member, types_.sized(kind, 255, leaf.fraction), true);
    }
    members.push_back({expr.operands[i].text, terms_.type_of(member)});
    values.push_back(member);
  }
  return terms_.add({ir::ExprOp::structure, types_.record(name, std::move(members), expr.location),
                     expr.location, std::move(values)});
}

ir::ExprId ExprChecker::reorder(ir::ExprOp op, const ast::Expr& expr) {
  const bool takes_order = op == ir::ExprOp::permute || op == ir::ExprOp::unpermute;
  require_arguments(expr, takes_order ? 2 : 1);
  const ir::ExprId first = require_sequence(terms_, value(expr.operands[0]));
  const ir::ExprId last = takes_order ? require_sequence(terms_, value(expr.operands[1])) : first;
  const TypeId type = terms_.type_of(last);
  const TypeId order = types_.with_element(type, types_.exact());
  if (takes_order) {
    return terms_.add(
        {op, type, expr.location, {convert_by_cast(terms_, first, order, expr.location), last}});
  }
  const Type& key = types_[types_[type].element];
  if (op == ir::ExprOp::rank && (!key.is_scalar() || key.kind == TypeKind::field)) {
    throw diagnose(DiagnosticKind::type_mismatch, expr.operands[0].location,
                   "keys that have an order", types_.name(type))
        .help("a key is an integer, a 'fixed', a 'bool' or an enum");
  }
  scope_.draws |= op == ir::ExprOp::random_order;
  return terms_.add({op, order, expr.location, {first}},
                    op == ir::ExprOp::rank ? Known::constant : Known::drawn);
}

}  // namespace medc::frontend
