#include "frontend/check/expressions.hpp"

#include <algorithm>
#include <span>

#include "frontend/check/clients.hpp"
#include "frontend/check/role_functions.hpp"
#include "frontend/check/statements.hpp"
#include "frontend/check/typing/conversions.hpp"
#include "frontend/check/typing/operations.hpp"
#include "frontend/check/typing/sequences.hpp"
#include "frontend/diagnostics/suggest.hpp"

namespace medc::frontend {

namespace {

using ExprKind = ast::Expr::Kind;

/// For a name that a block or a handler declared, used after its end.
std::string advice_on_ended_name(const ir::Program& program, const ast::Name& name) {
  std::string advice;
  for (const ir::Variable& variable : program.variables) {
    if (variable.name != name.text || variable.location.file != name.location.file) continue;
    advice = "the '" + name.text + "' of line " + std::to_string(variable.location.line) +
             " ends with its block; keep the value in a 'var' declared further out";
  }
  return advice;
}

Diagnostic misused_method(const ast::Expr& call) {
  if (call.text != "push" && call.text != "clear") {
    const bool adds = call.text == "append" || call.text == "add" || call.text == "push_back";
    return diagnose(DiagnosticKind::unknown_name, call.location, "method", call.text)
        .help(adds ? "write 'push'"
                   : "only 'push' and 'clear' follow a dot; call a function as in 'len(values)'");
  }
  const bool pushes = call.text == "push";
  if (call.operands.size() != (pushes ? 2 : 1)) {
    return diagnose(DiagnosticKind::argument_count, call.location, call.text,
                    pushes ? "1 argument" : "0 arguments", call.operands.size() - 1);
  }
  return diagnose(DiagnosticKind::no_result, call.location, call.text)
      .help("it changes the list, and is a statement of its own");
}

bool has_call(const ast::Expr& expr) {
  return expr.kind == ast::Expr::Kind::call || std::ranges::any_of(expr.operands, has_call);
}

}  // namespace

ir::ExprId ExprChecker::value(const ast::Expr& expr) {
  const DepthGuard depth_guard(checker_.depth, expr.location);
  switch (expr.kind) {
    case ExprKind::number:
      return number(expr);
    case ExprKind::boolean:
      return terms_.boolean(expr.text == "true", expr.location);
    case ExprKind::name:
      return name(expr);
    case ExprKind::array:
      return array(expr, std::nullopt);
    case ExprKind::repeat:
      return repeat(expr, std::nullopt);
    case ExprKind::structure:
      return structure(expr);
    case ExprKind::member:
      return member(expr);
    case ExprKind::index:
      return index(expr);
    case ExprKind::call: {
      const ir::ExprId result = call(expr);
      if (terms_.type_of(result) != types_.nothing()) return result;
      throw diagnose(DiagnosticKind::no_result, expr.location, expr.text);
    }
    case ExprKind::method:
      throw misused_method(expr);
    case ExprKind::string:
      throw diagnose(DiagnosticKind::misplaced, expr.location, "text", "in 'print' or 'assert'")
          .help("there are no strings; use an enum, or an array of 'u8'");
    case ExprKind::unary:
      return unary_operation(terms_, expr.text, value(expr.operands[0]), expr.location);
    case ExprKind::chain:
      return chain(expr);
    case ExprKind::conditional:
      return conditional(expr, std::nullopt);
    case ExprKind::cast: {
      const ir::ExprId operand = value(expr.operands[0]);
      return convert_by_cast(terms_, operand, type(expr.operands[1]), expr.location);
    }
    default:
      throw diagnose(DiagnosticKind::wrong_kind, expr.location, "a value",
                     expr.kind == ExprKind::span ? "a range" : "a type");
  }
}

// The wanted type is passed down into arrays and choices, so that each part is converted alone and
// an error points at that part.
ir::ExprId ExprChecker::stored(const ast::Expr& expr, TypeId type) {
  const DepthGuard depth_guard(checker_.depth, expr.location);
  const bool wants_array = types_.is_sequence(type);
  const ir::ExprId result =
      expr.kind == ExprKind::conditional             ? conditional(expr, type)
      : expr.kind == ExprKind::array && wants_array  ? array(expr, types_[type].element)
      : expr.kind == ExprKind::repeat && wants_array ? repeat(expr, types_[type].element)
                                                     : value(expr);
  return convert_to_store(terms_, result, type);
}

ir::ExprId ExprChecker::value_or_stored(const ast::Expr& expr, std::optional<TypeId> type) {
  return type ? stored(expr, *type) : value(expr);
}

ir::ExprId ExprChecker::initial(const std::optional<ast::Expr>& written_type,
                                const ast::Expr& expr) {
  return written_type ? stored(expr, type(*written_type)) : value(expr);
}

ir::ExprId ExprChecker::integer(const ast::Expr& expr) {
  return convert_to_integer(terms_, value(expr));
}

std::pair<ir::ExprId, ir::ExprId> ExprChecker::bounds(const ast::Expr& span) {
  const auto bound = [&](const ast::Expr& expr) {
    const ir::ExprId id = integer(expr);
    if (terms_.known(id) > Known::unrolled) checker_.instances.retry_with_constants();
    return terms_.known(id) == Known::constant ? terms_.to_constant(id, "") : id;
  };
  const ir::ExprId lo = bound(span.operands[0]);
  const ir::ExprId hi = bound(span.operands[1]);
  if (span.text == "..") return {lo, hi};
  return {lo, binary_operation(terms_, "+", hi, terms_.integer(1, span.location), span.location)};
}

std::pair<ir::ExprId, ir::ExprId> ExprChecker::static_bounds(const ast::Expr& span,
                                                             std::string_view what) {
  const auto [lo, hi] = bounds(span);
  for (const ir::ExprId bound : {lo, hi}) terms_.require_known(bound, Known::unrolled, what);
  return {lo, hi};
}

ir::ExprId ExprChecker::constant(const ast::Name& name,
                                 const std::optional<ast::Expr>& written_type,
                                 const ast::Expr& expr) {
  const ir::ExprId id = initial(written_type, expr);
  terms_.require_known(id, Known::constant, "the value of a 'const'");
  return terms_.to_constant(id, name.text);
}

BigInt ExprChecker::constant_integer(const ast::Expr& expr, std::string_view what) {
  const ir::ExprId id = integer(expr);
  terms_.require_known(id, Known::constant, what);
  return terms_.evaluator.evaluate(id)[0];
}

std::uint32_t ExprChecker::bounded(const ast::Expr& expr, std::string_view what, std::size_t least,
                                   std::size_t most) {
  const BigInt count = constant_integer(expr, what);
  if (count >= least && count <= most) return *count.to_int64();
  throw diagnose(DiagnosticKind::out_of_bounds, expr.location, what, least, most, count);
}

ir::ExprId ExprChecker::number(const ast::Expr& expr) {
  if (expr.text.size() > 2 * ir::widest_integer_bits) {
    throw diagnose(DiagnosticKind::value_too_wide, expr.location, ir::widest_integer_bits);
  }
  std::string digits = expr.text;
  std::erase(digits, '_');
  int base = 10;
  for (const auto& [prefix, radix] : {std::pair("0x", 16), {"0X", 16}, {"0b", 2}, {"0o", 8}}) {
    if (digits.starts_with(prefix)) base = radix;
  }
  const std::size_t point = digits.find('.');
  if (point != std::string::npos) digits.erase(point, 1);
  const auto parsed = BigInt::parse(base == 10 ? digits : digits.substr(2), base);
  if (!parsed) {
    throw diagnose(DiagnosticKind::bad_number, expr.location, expr.text)
        .help("numbers are written as 42, 1_000, 0x1f, 0b101 or 1.25, with no suffix");
  }
  if (point == std::string::npos) return terms_.integer(*parsed, expr.location);
  const auto denominator = BigInt::parse("1" + std::string(digits.size() - point, '0'));
  return terms_.decimal({*parsed, *denominator}, expr.location);
}

ir::ExprId ExprChecker::name(const ast::Expr& expr) {
  const std::string& text = expr.text;
  if (const Scope::Meaning* local = scope_.find(text)) {
    if (!*local) throw AlreadyReported();
    return terms_.copy(**local, expr.location);
  }
  const Global* global = checker_.globals.find(name_in(expr));
  if (!global && is_count_setting(text)) {
    global = checker_.globals.setting(text);
  }
  if (global && (global->written_value || global->item->kind == ast::Item::Kind::group)) {
    return terms_.copy(global->value, expr.location);
  }
  if (global) {
    const bool is_record = global->is_type() && types_[global->type].kind == TypeKind::structure;
    throw diagnose(DiagnosticKind::wrong_kind, expr.location, "a value", global->description())
        .help(is_record           ? "write '" + text + " { ... }', even if it has no members"
              : global->is_type() ? ""
                                  : "call it: '" + text + "(...)'");
  }
  if (text == "self" && scope_.self) return terms_.copy(*scope_.self, expr.location);
  if (text == "tag" && scope_.tag) return terms_.copy(*scope_.tag, expr.location);
  refuse_unknown_value(name_in(expr));
}

std::string ExprChecker::advice_on_hidden_name(const std::string& name) const {
  if (scope_.find_function(name)) return "call it: '" + name + "(...)'";
  const ast::File& file = checker_.sources.modules[0].syntax;
  const auto has_name = [&](const auto& entry) { return entry.name.text == name; };
  bool is_function = false;
  const auto declares = [&](const ast::Role& role) {
    is_function |= std::ranges::any_of(role.functions, has_name);
    return std::ranges::any_of(role.state, has_name) ||
           std::ranges::any_of(role.inputs, has_name) ||
           std::ranges::any_of(role.functions, has_name);
  };
  const bool in_mediator = std::ranges::any_of(file.mediators, declares);
  const bool in_agent = std::ranges::any_of(file.agents, declares);
  if (!in_mediator && !in_agent) return "";
  const bool is_mediators =
      in_mediator && (!in_agent || scope_.user == ir::Routine::User::mediator);
  std::string role = is_mediators ? "the mediator" : "the agent";
  const auto group = std::ranges::find_if(file.agents, declares);
  if (!is_mediators && group->name) role = "'" + group->name->text + "'";
  if (scope_.is_function_body && &scope_.outermost() == &scope_) {
    return "only " + role + " sees it; move this function into " + role +
           ", or pass the value as an argument";
  }
  if (is_function) return "only the role that holds it can call it; to share it, move it outside";
  return "only " + role + " sees it, once declared; pass it in a message or as an argument";
}

void ExprChecker::refuse_unknown_value(const ast::Name& name) {
  if (name.text == "self" || name.text == "tag") {
    throw diagnose(DiagnosticKind::misplaced, name.location, "'" + name.text + "'",
                   name.text == "self" ? "in the agent" : "in a message handler of the mediator")
        .help(name.text == "self" && scope_.is_function_body && &scope_.outermost() == &scope_
                  ? "move this function into the agent, or pass it as an argument"
                  : "a function can take it as an argument");
  }
  if (is_count_setting(name.text) && advice_on_hidden_name(name.text).empty()) {
    refuse_without_clients(checker_, name.location, "this constant");
  }
  if (predeclared_type(name.text)) {
    throw diagnose(DiagnosticKind::wrong_kind, name.location, "a value",
                   "the type '" + name.text + "'");
  }
  std::string advice;
  for (const Type& type : checker_.program.types) {
    if (std::count(type.enumerators.begin(), type.enumerators.end(), name.text) == 0) continue;
    advice = "did you mean '" + type.name + "." + name.text + "'?";
  }
  std::vector<std::string> candidates = scope_.names();
  candidates.insert(candidates.end(), {"true", "false", "self", "tag", "live", "n", "t", "N"});
  if (advice.empty()) advice = advice_on_hidden_name(name.text);
  if (advice.empty()) advice = advice_on_ended_name(checker_.program, name);
  checker_.globals.refuse_unknown(name, "variable or constant", std::move(candidates), advice);
}

ir::ExprId ExprChecker::array(const ast::Expr& expr, std::optional<TypeId> element_type) {
  std::vector<ir::ExprId> elements;
  elements.reserve(expr.operands.size());
  for (const ast::Expr& operand : expr.operands) {
    elements.push_back(value_or_stored(operand, element_type));
  }
  TypeId common = element_type       ? *element_type
                  : elements.empty() ? types_.exact()
                                     : terms_.type_of(elements[0]);
  for (const ir::ExprId element : elements) common = require_common_type(terms_, common, element);
  for (ir::ExprId& element : elements) element = convert_to_store(terms_, element, common);
  const TypeId type = types_.array(common, elements.size(), expr.location);
  return terms_.add({ir::ExprOp::array, type, expr.location, std::move(elements)});
}

ir::ExprId ExprChecker::repeat(const ast::Expr& expr, std::optional<TypeId> element_type) {
  const ir::ExprId element = value_or_stored(expr.operands[0], element_type);
  const std::uint32_t length = array_length(expr.operands[1]);
  const TypeId type = types_.array(terms_.type_of(element), length, expr.location);
  return terms_.add({ir::ExprOp::repeat, type, expr.location, {element}});
}

ir::ExprId ExprChecker::structure(const ast::Expr& expr) {
  const TypeId id = type({ExprKind::name, name_in(expr).location, expr.text, {}});
  const Type& declared = types_[id];
  if (declared.kind != TypeKind::structure) {
    throw diagnose(DiagnosticKind::type_mismatch, name_in(expr).location,
                   "a struct, message or event", types_.name(id));
  }
  std::vector<const ast::Expr*> given(declared.members.size());
  for (const ast::Expr& field : expr.operands) {
    const ast::Expr* earlier = std::exchange(given[member_index(id, field)], &field);
    if (earlier) throw duplicate_of(name_in(field), earlier->location);
  }
  ir::Expr result{ir::ExprOp::structure, id, expr.location};
  for (std::size_t i = 0; i < given.size(); ++i) {
    const Member& member = declared.members[i];
    if (!given[i]) {
      throw diagnose(DiagnosticKind::missing_member, expr.location, declared.name, member.name)
          .help("add '" + member.name + ": ...', of type '" + types_.name(member.type) + "'");
    }
    result.operands.push_back(stored(given[i]->operands[0], member.type));
  }
  return terms_.add(std::move(result));
}

std::uint32_t ExprChecker::member_index(TypeId type, const ast::Expr& use) const {
  const bool is_table = types_.is_sequence(type) && !types_[types_[type].element].members.empty();
  const TypeId record = is_table ? types_[type].element : type;
  const Type& whole = types_[record];
  terms_.budget.count(whole.members.size() / 64);
  for (std::uint32_t i = 0; i < whole.members.size(); ++i) {
    if (whole.members[i].name == use.text) return i;
  }
  std::vector<std::string> names;
  names.reserve(whole.members.size());
  for (const Member& member : whole.members) names.push_back(member.name);
  const bool wants_length =
      types_.is_sequence(type) && (use.text.starts_with("len") || use.text == "size");
  throw diagnose(DiagnosticKind::unknown_member, use.location, types_.name(record), use.text)
      .help(wants_length ? "write 'len(array)'" : suggest_among(use.text, names, "it has"));
}

ir::ExprId ExprChecker::member(const ast::Expr& expr) {
  if (const auto enumeration = named_enumeration(expr.operands[0])) {
    const std::vector<std::string>& names = types_[*enumeration].enumerators;
    const auto found = std::find(names.begin(), names.end(), expr.text);
    if (found != names.end())
      return terms_.literal(*enumeration, found - names.begin(), expr.location);
    throw diagnose(DiagnosticKind::unknown_member, expr.location, types_.name(*enumeration),
                   expr.text)
        .help(suggest_among(expr.text, names, "it has"));
  }
  const ir::ExprId whole = value(expr.operands[0]);
  const std::uint32_t index = member_index(terms_.type_of(whole), expr);
  return types_.is_sequence(terms_.type_of(whole)) ? column_of(terms_, whole, index, expr.location)
                                                   : terms_.member(whole, index, expr.location);
}

ir::ExprId ExprChecker::index(const ast::Expr& expr) {
  const ir::ExprId array = require_sequence(terms_, value(expr.operands[0]));
  if (expr.operands[1].kind == ExprKind::span) return slice(array, expr);
  const Type& type = types_[terms_.type_of(array)];
  const ir::ExprId position = integer(expr.operands[1]);
  const ir::Expr& known = terms_[position];
  if (known.op == ir::ExprOp::literal && (known.value < 0 || known.value >= type.length) &&
      !wants_only_type_) {
    throw diagnose(DiagnosticKind::index_out_of_range, known.location, known.value, type.length)
        .help(type.length > 0 ? "indices run from 0 to " + std::to_string(type.length - 1) : "");
  }
  return terms_.element(array, position, expr.location);
}

ir::ExprId ExprChecker::slice(ir::ExprId sequence, const ast::Expr& expr) {
  const auto [lo, hi] = bounds(expr.operands[1]);
  const bool is_static = std::max(terms_.known(lo), terms_.known(hi)) == Known::unrolled;
  // No list can hold lists, so such a slice has to be an array.
  if (is_static && types_.holds_list(types_[terms_.type_of(sequence)].element)) {
    for (const ir::ExprId bound : {lo, hi}) {
      terms_.require_known(bound, Known::constant, "a bound of this slice");
    }
  }
  return slice_of(terms_, sequence, lo, hi, expr.location);
}

/// Checks an operand that a constant rules out, and returns it if it is an array, because the
/// result is then an array too. As with `if`, such an operand may be wrong or recurse without end,
/// so errors are ignored and calls are not followed.
std::optional<ir::ExprId> ExprChecker::array_ruled_out(const ast::Expr& expr) {
  if (has_call(expr)) return std::nullopt;
  try {
    const ir::ExprId checked = value(expr);
    return types_.is_sequence(terms_.type_of(checked)) ? std::optional(checked) : std::nullopt;
  } catch (const Diagnostic&) {
    return std::nullopt;
  }
}

// Every later stage recurses on an expression, and so does the C++ compiler, so a tall tree is cut
// into pieces. A piece that is set aside loses what the conditions around it say about its range,
// so a short chain may grow taller before it is cut.
ir::ExprId ExprChecker::chain(const ast::Expr& expr) {
  const std::size_t tallest =
      expr.operands.size() > limits::nesting ? limits::nesting / 4 : 2 * limits::nesting;
  ir::ExprId result = value(expr.operands[0]);
  for (const ast::Expr& step : std::span(expr.operands).subspan(1)) {
    if (terms_.height_of(result) > tallest) result = set_aside(result);
    result = binary(result, step);
  }
  return result;
}

ir::ExprId ExprChecker::set_aside(ir::ExprId part) {
  if (!scope_.statement.before) {
    terms_.require_known(part, Known::constant, "this value");
    return terms_.to_constant(part, "");
  }
  if (terms_.known(part) == Known::constant && terms_.evaluator.attempt(part)) {
    return terms_.to_constant(part, "");
  }
  return keep_in_let(terms_, {"part", terms_[part].location}, part, scope_.statement);
}

ir::ExprId ExprChecker::binary(ir::ExprId left, const ast::Expr& step) {
  const std::string& op = step.text;
  if ((op == "&&" || op == "||") && terms_.type_of(left) == types_.boolean()) {
    const ir::Expr& known = terms_[left];
    if (known.op == ir::ExprOp::literal && known.value.is_zero() == (op == "&&")) {
      const std::optional<ir::ExprId> array = array_ruled_out(step.operands[0]);
      return array ? binary_operation(terms_, op, left, *array, step.location, Fold::yes) : left;
    }
  }
  SkippableOperands skippable(checker_, scope_, left);
  const ir::ExprId right = value(step.operands[0]);
  skippable.end_operand();
  if ((op == "==" || op == "!=") && checker_.equality.compares(left, right)) {
    const ir::ExprId same = checker_.equality.each(left, right, scope_.user, step.location);
    return op == "==" ? same : unary_operation(terms_, "!", same, step.location);
  }
  // A test is there to run its operations, as a circuit too, so they are not folded. A left shift
  // is, because it mostly spells a large constant.
  const auto is_word = [&](ir::ExprId id) { return terms_[id].value.to_int64().has_value(); };
  const bool keeps = scope_.is_test_body && op != "<<" && is_word(left) && is_word(right);
  return skippable.guard(
      binary_operation(terms_, op, left, right, step.location, keeps ? Fold::no : Fold::yes));
}

ir::ExprId ExprChecker::conditional(const ast::Expr& expr, std::optional<TypeId> type) {
  ir::ExprId test = value(expr.operands[0]);
  if (types_.is_sequence(terms_.type_of(test)) && terms_.leaf_of(test).kind == TypeKind::boolean) {
    type.reset();
  } else {
    test = convert_to_store(terms_, test, types_.boolean());
    if (const auto known = terms_.try_evaluate(test)) {
      return value_or_stored(expr.operands[known->is_zero() ? 2 : 1], type);
    }
  }
  SkippableOperands skippable(checker_, scope_, test);
  const ir::ExprId a = value_or_stored(expr.operands[1], type);
  skippable.end_operand();
  const ir::ExprId b = value_or_stored(expr.operands[2], type);
  return skippable.guard(choice(terms_, test, a, b, expr.location));
}

}  // namespace medc::frontend
