#include "frontend/check/typing/operations.hpp"

#include <algorithm>

#include "frontend/base/arithmetic.hpp"
#include "frontend/check/typing/conversions.hpp"
#include "frontend/check/typing/decimals.hpp"
#include "frontend/check/typing/sequences.hpp"

namespace medc::frontend {
namespace {

using ir::ExprOp;

constexpr std::pair<std::string_view, ExprOp> binary_spellings[] = {
    {"+", ExprOp::add},          {"-", ExprOp::subtract},
    {"*", ExprOp::multiply},     {"/", ExprOp::divide},
    {"%", ExprOp::remainder},    {"<<", ExprOp::shift_left},
    {">>", ExprOp::shift_right}, {"&", ExprOp::bit_and},
    {"|", ExprOp::bit_or},       {"^", ExprOp::bit_xor},
    {"==", ExprOp::equal},       {"!=", ExprOp::not_equal},
    {"<", ExprOp::less},         {"<=", ExprOp::less_equal},
    {">", ExprOp::greater},      {">=", ExprOp::greater_equal},
    {"&&", ExprOp::logical_and}, {"||", ExprOp::logical_or},
};

/// The fractional bits that an operand is given. A decimal literal takes those of the `fixed`
/// beside it, or more if that makes it exact.
std::uint32_t fraction_beside(const Terms& terms, ir::ExprId value, ir::ExprId partner) {
  const Decimal* decimal = terms.decimal_of(value);
  const std::uint32_t theirs = terms.leaf_of(partner).fraction;
  if (!decimal || theirs == 0) return terms.leaf_of(value).fraction;
  return std::max(theirs, decimal->exact_fraction().value_or(0));
}

bool is_decimal_beside_fixed(const Terms& terms, ir::ExprId value, ir::ExprId partner) {
  return is_inexact(terms.leaf_of(value)) && !terms.decimal_of(value) &&
         denominator_of(terms.leaf_of(partner)) == 0 && terms.leaf_of(partner).fraction > 0;
}

/// An inexact decimal that is no literal also takes the fraction of a `fixed` it is compared with.
std::uint32_t fraction_in_comparison(const Terms& terms, ir::ExprId value, ir::ExprId partner) {
  return is_decimal_beside_fixed(terms, value, partner) ? terms.leaf_of(partner).fraction
                                                        : fraction_beside(terms, value, partner);
}

/// Whether a decimal meets a `fixed` with few fractional bits. In a sum or a choice the decimal
/// keeps its own bits then, because cutting it to so few could silently make it zero.
bool is_beside_coarse(const Terms& terms, ir::ExprId value, ir::ExprId partner) {
  return is_decimal_beside_fixed(terms, value, partner) &&
         terms.leaf_of(partner).fraction < short_fraction;
}

std::uint32_t fraction_as_term(const Terms& terms, ir::ExprId value, ir::ExprId partner) {
  return is_beside_coarse(terms, value, partner) ? terms.leaf_of(value).fraction
                                                 : fraction_in_comparison(terms, value, partner);
}

class BinaryOperation {
 public:
  BinaryOperation(Terms& terms, std::string_view spelling, ir::ExprId left, ir::ExprId right,
                  ir::SourceLocation location, Fold fold)
      : terms_(terms),
        types_(terms.types),
        spelling_(spelling),
        op_(std::find_if(std::begin(binary_spellings), std::end(binary_spellings),
                         [&](const auto& entry) { return entry.first == spelling; })
                ->second),
        left_(left),
        right_(right),
        location_(location),
        fold_(fold),
        shape_(terms.type_of(types_.is_sequence(terms.type_of(left)) ? left : right)) {}

  ir::ExprId build() {
    if (!terms_.leaf_of(left_).is_scalar() || !terms_.leaf_of(right_).is_scalar()) {
      refuse("use their members");
    }
    if (types_.is_sequence(terms_.type_of(right_)) &&
        !types_.same_dimensions(shape_, terms_.type_of(right_))) {
      refuse("arrays are combined element by element, so they must have one length");
    }
    if (op_ == ExprOp::logical_and || op_ == ExprOp::logical_or) return logical();
    if (op_ >= ExprOp::equal) return comparison();
    if (op_ >= ExprOp::shift_left) return bitwise();
    return arithmetic();
  }

 private:
  [[noreturn]] void refuse(std::string_view advice) const {
    throw diagnose(DiagnosticKind::bad_operands, location_, spelling_, terms_.type_name(left_),
                   terms_.type_name(right_))
        .help(advice);
  }

  int operands_of_kind(TypeKind kind) const {
    return (terms_.leaf_of(left_).kind == kind) + (terms_.leaf_of(right_).kind == kind);
  }

  bool scales() const { return op_ == ExprOp::multiply || op_ == ExprOp::divide; }

  std::uint32_t widest_fraction() const {
    const auto fraction = scales()               ? fraction_beside
                          : op_ >= ExprOp::equal ? fraction_in_comparison
                                                 : fraction_as_term;
    return std::max(fraction(terms_, left_, right_), fraction(terms_, right_, left_));
  }

  ir::ExprId node(TypeId left, TypeId right, TypeId result) {
    return terms_.add({op_,
                       types_.with_leaf(shape_, result),
                       location_,
                       {broadcast(terms_, convert_leaves(terms_, left_, left), shape_),
                        broadcast(terms_, convert_leaves(terms_, right_, right), shape_)}},
                      Known::constant, fold_);
  }

  ir::ExprId uniform(TypeId leaf) { return node(leaf, leaf, leaf); }

  ir::ExprId logical() {
    if (operands_of_kind(TypeKind::boolean) != 2) refuse("compare a number first, as in 'x != 0'");
    if (types_.is_sequence(shape_))
      op_ = op_ == ExprOp::logical_and ? ExprOp::bit_and : ExprOp::bit_or;
    return uniform(types_.boolean());
  }

  ir::ExprId bitwise() {
    if (!is_whole(terms_.leaf_of(left_)) || !is_whole(terms_.leaf_of(right_))) {
      refuse(op_ == ExprOp::bit_xor ? "'^' is exclusive or; for a power, multiply"
                                    : "convert to an integer type with 'as'");
    }
    const bool on_bools = op_ >= ExprOp::bit_and && operands_of_kind(TypeKind::boolean) == 2;
    return uniform(on_bools ? types_.boolean() : types_.exact());
  }

  ir::ExprId comparison() {
    const bool is_equality = op_ <= ExprOp::not_equal;
    const TypeId leaf = types_.innermost(terms_.type_of(left_));
    const TypeId truth = types_.boolean();
    if (operands_of_kind(TypeKind::boolean) + operands_of_kind(TypeKind::enumeration) > 0) {
      if (leaf != types_.innermost(terms_.type_of(right_))) refuse("convert one side with 'as'");
      if (is_equality) return node(leaf, leaf, truth);
    }
    if (operands_of_kind(TypeKind::field) > 0) {
      if (!is_equality) refuse("a field has no order; convert to an integer type with 'as'");
      return node(field(), field(), truth);
    }
    if (const auto folded = fold_decimals()) return *folded;
    if (const auto exact = among_decimals()) return *exact;
    warn_of_truncated_operands();
    const TypeId exact = types_.exact(widest_fraction());
    return node(exact, exact, truth);
  }

  TypeId field() {
    if (widest_fraction() > 0) refuse("a field has no fractions");
    return types_.field();
  }

  ir::ExprId arithmetic() {
    if (operands_of_kind(TypeKind::field) > 0) {
      if (op_ == ExprOp::remainder) refuse("convert to an integer type with 'as'");
      return uniform(field());
    }
    if (const auto folded = fold_decimals()) return *folded;
    if (const auto exact = among_decimals()) return *exact;
    warn_of_truncated_operands();
    const std::optional<ir::ExprId> scaled = scale_by_ratio();
    const ir::ExprId result = scaled ? *scaled : on_bits();
    if (const std::uint32_t fraction = terms_.leaf_of(result).fraction; fraction > 0) {
      terms_.program.exprs[result].type = types_.with_leaf(shape_, types_.exact(fraction, mark()));
    }
    return result;
  }

  /// One truncation loses less than the last bit, which needs no warning. The loss is worth one
  /// when a product magnifies it or a second truncation adds to it.
  void warn_of_truncated_operands() {
    const Type& left = terms_.leaf_of(left_);
    const Type& right = terms_.leaf_of(right_);
    if (!is_truncated(left) && !is_truncated(right)) return;
    const bool divides = op_ == ExprOp::divide || op_ == ExprOp::remainder;
    const bool grows = op_ == ExprOp::multiply || (divides && !is_whole(right));
    if (grows) {
      warn_of_cut_decimal(terms_, is_truncated(right) ? right_ : left_);
    } else if (is_approximate(left) && is_approximate(right)) {
      warn_of_cut_decimal(terms_, right_);
    }
  }

  std::uint32_t mark() const {
    const Type& left = terms_.leaf_of(left_);
    const std::uint32_t common = common_mark(left, terms_.leaf_of(right_));
    if (common == 0 || op_ != ExprOp::divide) return common;
    // To divide by 0.1 or by 4.0 loses nothing.
    const std::optional<Decimal> divisor = as_decimal(right_);
    if (!divisor || is_approximate(left)) return truncated_mark;
    const BigInt scaled_one = divisor->denominator << short_fraction;
    return (scaled_one % divisor->numerator).is_zero() ? untruncated_mark : truncated_mark;
  }

  ir::ExprId on_bits() {
    const std::uint32_t fraction = widest_fraction();
    const TypeId result = types_.exact(fraction);
    const std::uint32_t right = fraction_as_factor(right_, left_);
    if (op_ == ExprOp::divide) {
      return node(types_.exact(fraction + right), types_.exact(right), result);
    }
    if (op_ != ExprOp::multiply) {
      if (is_beside_coarse(terms_, left_, right_)) warn_of_cut_decimal(terms_, left_);
      if (is_beside_coarse(terms_, right_, left_)) warn_of_cut_decimal(terms_, right_);
      return uniform(result);
    }
    const std::uint32_t left = fraction_as_factor(left_, right_);
    const ir::ExprId product =
        node(types_.exact(left), types_.exact(right), types_.exact(left + right));
    return convert_leaves(terms_, product, result);
  }

  ir::ExprId operate(std::string_view op, ir::ExprId left, ir::ExprId right) {
    return binary_operation(terms_, op, left, right, location_, fold_);
  }

  bool is_var(ir::ExprId id) const {
    while (terms_[id].op == ExprOp::element) id = terms_[id].operands[0];
    return terms_[id].op == ExprOp::variable &&
           terms_.program[terms_[id].variable()].kind == ir::Variable::Kind::var;
  }

  /// Computes on the numerators of decimals, so that 1 - 0.1 is as exact as 0.9 wherever the
  /// operands came from. It leaves out a `var`, which a long loop may update, since each iteration
  /// would then cost a division.
  std::optional<ir::ExprId> among_decimals() {
    const Type& left = terms_.leaf_of(left_);
    const Type& right = terms_.leaf_of(right_);
    const std::uint32_t common = common_denominator(denominator_of(left), denominator_of(right));
    if (common == 0 || !(is_inexact(left) || is_inexact(right))) return std::nullopt;
    if (scales()) return product_of_decimals();

    const bool compares = op_ >= ExprOp::equal;
    const TypeId type = types_.exact(std::max(left.fraction, right.fraction), common);
    // When the other operand is an integer, a decimal's bits give the same result as its value.
    if ((is_whole(left) || is_whole(right)) && op_ != ExprOp::remainder) {
      return node(type, type, compares ? types_.boolean() : type);
    }
    if (common == lost_denominator || (!compares && (is_var(left_) || is_var(right_)))) {
      warn_of_cut_decimal(terms_, is_inexact(right) ? right_ : left_);
      return std::nullopt;
    }
    const ir::ExprId first = numerator_of(terms_, left_, common);
    const ir::ExprId result = operate(spelling_, first, numerator_of(terms_, right_, common));
    return compares ? result : quotient_of(terms_, result, common, type);
  }

  /// A decimal times another or times a constant, or divided by a constant, is a decimal.
  std::optional<ir::ExprId> product_of_decimals() {
    const auto is_factor = [&](ir::ExprId id) {
      // A `var` that starts as 1.0 and is then multiplied repeatedly is an ordinary `fixed`.
      if (is_var(id)) return is_inexact(terms_.leaf_of(id));
      return terms_.leaf_of(id).denominator != 0 || terms_[id].op == ExprOp::literal;
    };
    const std::uint32_t left = denominator_of(terms_.leaf_of(left_));
    const std::uint32_t right = denominator_of(terms_.leaf_of(right_));
    const std::optional<Decimal> divisor =
        op_ == ExprOp::divide ? as_decimal(right_) : std::nullopt;
    if (!is_factor(left_) || !is_factor(right_) || (op_ == ExprOp::divide && !divisor)) {
      return std::nullopt;
    }
    const BigInt denominator = (divisor ? divisor->numerator.abs() : right) * left;
    if (denominator.is_zero() || denominator >= lost_denominator) return std::nullopt;
    const ir::ExprId first = numerator_of(terms_, left_, left);
    const ir::ExprId second =
        divisor ? terms_.integer(divisor->denominator * divisor->numerator.sign(), location_)
                : numerator_of(terms_, right_, right);
    const std::uint32_t below = *denominator.to_int64();
    const std::uint32_t fraction =
        std::max(terms_.leaf_of(left_).fraction, terms_.leaf_of(right_).fraction);
    return quotient_of(terms_, operate("*", first, second), below, types_.exact(fraction, below));
  }

  /// The numerator and denominator of a decimal that its bits do not hold.
  std::optional<std::pair<ir::ExprId, ir::ExprId>> ratio_of(ir::ExprId id) {
    const Type& leaf = terms_.leaf_of(id);
    if (const Decimal* decimal = terms_.decimal_of(id)) {
      if (decimal->exact_fraction()) return std::nullopt;
      const ir::ExprId numerator = terms_.integer(decimal->numerator, location_);
      return std::pair(numerator, terms_.integer(decimal->denominator, location_));
    }
    if (leaf.denominator == lost_denominator) warn_of_cut_decimal(terms_, id);
    if (!is_inexact(leaf) || leaf.denominator == lost_denominator) return std::nullopt;
    const ir::ExprId numerator = numerator_of(terms_, id, leaf.denominator);
    return std::pair(numerator, terms_.integer(leaf.denominator, location_));
  }

  /// No binary fraction is 0.3, so the other operand is multiplied by 3 and then divided by 10.
  /// Otherwise 100 * 0.3 would be just below 30.
  std::optional<ir::ExprId> scale_by_ratio() {
    if (!scales()) return std::nullopt;
    const bool is_product = op_ == ExprOp::multiply;
    const bool is_swapped = is_product && !is_inexact(terms_.leaf_of(right_));
    const auto ratio = ratio_of(is_swapped ? left_ : right_);
    if (!ratio) return std::nullopt;
    auto [above, below] = *ratio;
    if (!is_product) std::swap(above, below);
    const ir::ExprId product = operate("*", is_swapped ? right_ : left_, above);
    return operate("/", convert_leaves(terms_, product, types_.exact(widest_fraction())), below);
  }

  /// A factor such as 0.5 needs few bits, which keeps the product narrow.
  std::uint32_t fraction_as_factor(ir::ExprId value, ir::ExprId partner) const {
    const std::uint32_t nominal = fraction_beside(terms_, value, partner);
    const Decimal* decimal = terms_.decimal_of(value);
    return decimal ? decimal->exact_fraction().value_or(nominal) : nominal;
  }

  std::optional<Decimal> as_decimal(ir::ExprId id) const {
    if (const Decimal* decimal = terms_.decimal_of(id)) return *decimal;
    if (terms_[id].op != ExprOp::literal || !is_whole(terms_.leaf_of(id))) return std::nullopt;
    return Decimal{terms_[id].value};
  }

  /// Arithmetic among decimal and integer constants is exact.
  std::optional<ir::ExprId> fold_decimals() {
    const std::optional<Decimal> a = as_decimal(left_);
    const std::optional<Decimal> b = as_decimal(right_);
    if (!a || !b || widest_fraction() == 0) return std::nullopt;
    const BigInt x = a->numerator * b->denominator;
    const BigInt y = b->numerator * a->denominator;
    const BigInt denominator = a->denominator * b->denominator;
    if (op_ >= ExprOp::equal) return terms_.boolean(!apply(op_, x, y).is_zero(), location_);
    if (op_ == ExprOp::divide) {
      return terms_.decimal(y.is_zero() ? Decimal() : Decimal{x * y.sign(), y.abs()}, location_);
    }
    const BigInt numerator =
        op_ == ExprOp::multiply ? a->numerator * b->numerator : apply(op_, x, y);
    return terms_.decimal({numerator, denominator}, location_);
  }

  Terms& terms_;
  TypeTable& types_;
  std::string_view spelling_;
  ExprOp op_;
  ir::ExprId left_;
  ir::ExprId right_;
  ir::SourceLocation location_;
  Fold fold_;
  TypeId shape_;  ///< The type of an operand that has the result's dimensions.
};

ir::ExprId adopt_fraction(Terms& terms, ir::ExprId value, ir::ExprId partner) {
  const bool is_decimal = terms.decimal_of(value) != nullptr || is_inexact(terms.leaf_of(value));
  if (!is_decimal || denominator_of(terms.leaf_of(partner)) != 0 ||
      is_beside_coarse(terms, value, partner))
    return value;
  const std::uint32_t mark = common_mark(terms.leaf_of(value), terms.leaf_of(partner));
  return convert_leaves(terms, value,
                        terms.types.exact(fraction_as_term(terms, value, partner), mark));
}

}  // namespace

ir::ExprId unary_operation(Terms& terms, std::string_view op, ir::ExprId operand,
                           ir::SourceLocation location) {
  const Type& leaf = terms.leaf_of(operand);
  if (op == "-" && leaf.is_scalar()) {
    if (const Decimal* decimal = terms.decimal_of(operand)) {
      return terms.decimal({-decimal->numerator, decimal->denominator}, location);
    }
    if (leaf.kind != TypeKind::field) {
      operand = convert_leaves(terms, operand, terms.types.exact(leaf.fraction, leaf.denominator));
    }
    return terms.add({ExprOp::negate, terms.type_of(operand), location, {operand}});
  }
  if (op == "!" && leaf.kind == TypeKind::boolean) {
    return terms.add({ExprOp::logical_not, terms.type_of(operand), location, {operand}});
  }
  if (op == "!" && is_number(leaf) && leaf.fraction == 0) {
    const BigInt ones = leaf.kind == TypeKind::unsigned_integer ? values_of(leaf)->hi : -1;
    return binary_operation(terms, "-", terms.integer(ones, location), operand, location);
  }
  throw diagnose(DiagnosticKind::bad_operand, location, op, terms.type_name(operand));
}

ir::ExprId binary_operation(Terms& terms, std::string_view op, ir::ExprId left, ir::ExprId right,
                            ir::SourceLocation location, Fold fold) {
  align_lists(terms, {&left, &right});
  return BinaryOperation(terms, op, left, right, location, fold).build();
}

ir::ExprId choice(Terms& terms, ir::ExprId condition, ir::ExprId a, ir::ExprId b,
                  ir::SourceLocation location) {
  const bool per_element = terms.types.is_sequence(terms.type_of(condition));
  if (per_element) align_lists(terms, {&condition, &a, &b});
  const TypeId shape = terms.type_of(condition);
  a = adopt_fraction(terms, a, b);
  b = adopt_fraction(terms, b, a);
  for (ir::ExprId* side : {&a, &b}) {
    if (!terms.types.holds_list(terms.type_of(*side))) *side = broadcast(terms, *side, shape);
    const bool matches = terms.types.same_dimensions(terms.type_of(*side), shape) &&
                         terms.leaf_of(*side).is_scalar();
    if (per_element && !matches) {
      throw diagnose(DiagnosticKind::bad_operands, location, "?", terms.type_name(condition),
                     terms.type_name(*side))
          .help("an array of conditions chooses among scalars, element by element");
    }
  }
  const TypeId type = require_common_type(terms, terms.type_of(a), b);
  return terms.add(
      {per_element ? ExprOp::blend : ExprOp::select,
       type,
       location,
       {condition, convert_to_store(terms, a, type), convert_to_store(terms, b, type)}});
}

}  // namespace medc::frontend
