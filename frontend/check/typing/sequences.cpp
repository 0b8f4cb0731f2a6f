#include "frontend/check/typing/sequences.hpp"

#include <algorithm>
#include <map>

#include "frontend/check/typing/conversions.hpp"

namespace medc::frontend {
namespace {

/// A sum of a constant and of multiples of variables.
class LinearForm {
 public:
  explicit LinearForm(const Terms& terms) : terms_(terms) {}

  /// Adds a multiple of an integer expression. Returns false if that has no such form.
  bool include(ir::ExprId id, const BigInt& factor) {
    using enum ir::ExprOp;
    const ir::Expr& expr = terms_[id];
    const std::vector<ir::ExprId>& parts = expr.operands;
    if (!is_whole(terms_.types[expr.type])) return false;
    switch (expr.op) {
      case literal:
        constant_ += factor * expr.value;
        return true;
      case variable:
        factors_[expr.variable()] += factor;
        return true;
      case convert:
        return terms_.types[expr.type].kind == TypeKind::exact && include(parts[0], factor);
      case add:
      case subtract:
        return include(parts[0], factor) &&
               include(parts[1], expr.op == subtract ? -factor : factor);
      case multiply: {
        const std::size_t known = terms_[parts[0]].op == literal ? 0 : 1;
        return terms_[parts[known]].op == literal &&
               include(parts[1 - known], factor * terms_[parts[known]].value);
      }
      default:
        return false;
    }
  }

  /// Its value, if the variables cancel.
  std::optional<BigInt> value() const {
    const auto cancels = [](const auto& entry) { return entry.second.is_zero(); };
    return std::ranges::all_of(factors_, cancels) ? std::optional(constant_) : std::nullopt;
  }

 private:
  const Terms& terms_;
  BigInt constant_;
  std::map<ir::VariableId, BigInt> factors_;
};

std::uint32_t clamped(const BigInt& value, std::uint32_t most) {
  return *std::clamp(value, BigInt(0), BigInt(most)).to_int64();
}

}  // namespace

ir::ExprId require_sequence(const Terms& terms, ir::ExprId value) {
  if (terms.types.is_sequence(terms.type_of(value))) return value;
  throw diagnose(DiagnosticKind::type_mismatch, terms[value].location, "an array or a list",
                 terms.type_name(value));
}

ir::ExprId resized(Terms& terms, ir::ExprId value, TypeId type) {
  if (terms.type_of(value) == type) return value;
  return terms.add({ir::ExprOp::resize, type, terms[value].location, {value}});
}

void align_lists(Terms& terms, std::initializer_list<ir::ExprId*> operands) {
  TypeTable& types = terms.types;
  bool has_list = false;
  std::uint32_t room = limits::leaves;
  for (const ir::ExprId* operand : operands) {
    const Type& type = types[terms.type_of(*operand)];
    has_list |= type.is_list();
    if (type.has_elements()) room = std::min(room, type.length);
  }
  for (ir::ExprId* operand : operands) {
    const Type& type = types[terms.type_of(*operand)];
    if (!has_list || !type.has_elements() || types.holds_list(type.element)) continue;
    *operand = resized(terms, *operand, types.list(type.element, room, terms[*operand].location));
  }
}

ir::ExprId column_of(Terms& terms, ir::ExprId rows, std::uint32_t member,
                     ir::SourceLocation location) {
  TypeTable& types = terms.types;
  const TypeId shape = terms.type_of(rows);
  const TypeId type = types.with_element(shape, types[types[shape].element].members[member].type);
  return terms.add({ir::ExprOp::column, type, location, {rows}, member});
}

ir::ExprId slice_of(Terms& terms, ir::ExprId sequence, ir::ExprId lo, ir::ExprId hi,
                    ir::SourceLocation location) {
  const Type& whole = terms.types[terms.type_of(sequence)];
  const bool knows_lo = terms[lo].op == ir::ExprOp::literal;
  const bool knows_hi = terms[hi].op == ir::ExprOp::literal;
  const std::uint32_t first = knows_lo ? clamped(terms[lo].value, whole.length) : 0;
  const std::uint32_t end =
      std::max(first, knows_hi ? clamped(terms[hi].value, whole.length) : whole.length);
  std::uint32_t room = end - first;
  // A window such as `a[4 * i..4 * i + 4]` needs room for its width only.
  if (LinearForm width(terms); width.include(hi, 1) && width.include(lo, -1) && width.value()) {
    room = clamped(*width.value(), room);
  }
  if (knows_lo) lo = terms.integer(first, terms[lo].location);
  if (knows_hi) hi = terms.integer(end, terms[hi].location);
  const TypeId type = knows_lo && knows_hi ? terms.types.array(whole.element, room, location)
                                           : terms.types.list(whole.element, room, location);
  return terms.add({ir::ExprOp::slice, type, location, {sequence, lo, hi}});
}

ir::ExprId concatenation(Terms& terms, ir::ExprId a, ir::ExprId b, ir::SourceLocation location) {
  TypeTable& types = terms.types;
  const Type& left = types[terms.type_of(require_sequence(terms, a))];
  const Type& right = types[terms.type_of(require_sequence(terms, b))];
  const auto is_empty = [&](ir::ExprId id) {
    return terms[id].op == ir::ExprOp::array && terms[id].operands.empty();
  };
  if (is_empty(a) || is_empty(b)) return is_empty(a) ? b : a;
  const std::optional<TypeId> element = common_type(types, left.element, right.element);
  if (!element) {
    throw diagnose(DiagnosticKind::bad_operands, location, "concat", terms.type_name(a),
                   terms.type_name(b))
        .help("their elements must have one type");
  }
  const std::uint32_t length = left.length + right.length;
  const TypeId type = left.is_list() || right.is_list() ? types.list(*element, length, location)
                                                        : types.array(*element, length, location);
  for (ir::ExprId* part : {&a, &b}) {
    *part = convert_to_store(terms, *part, types.with_element(terms.type_of(*part), *element));
  }
  return terms.add({ir::ExprOp::concat, type, location, {a, b}});
}

}  // namespace medc::frontend
