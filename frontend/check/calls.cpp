// Calls of functions and of imported circuits.

#include "frontend/check/expressions.hpp"
#include "frontend/check/role_functions.hpp"

namespace medc::frontend {
namespace {

std::string advice_on_function_name(const std::string& name) {
  if (name == "range") return "write 'lo..hi'";
  if (name == "rand" || name == "randint") return "write 'random(lo..hi)'";
  if (name == "println" || name == "printf") return "write 'print(a, \"text\", b);'";
  if (name == "declassify" || name == "open") return "write 'reveal(value)'";
  if (name == "push" || name == "append") return "write 'rows.push(value);'";
  if (name == "clear") return "write 'rows.clear();'";
  return "";
}

}  // namespace

void require_arguments(const ast::Expr& call, std::size_t count) {
  if (call.operands.size() == count) return;
  const bool wants_extreme =
      call.operands.size() == 1 && (call.text == "min" || call.text == "max");
  throw diagnose(DiagnosticKind::argument_count, call.location, call.text,
                 std::to_string(count) + (count == 1 ? " argument" : " arguments"),
                 call.operands.size())
      .help(wants_extreme ? "for an array, write '" + call.text + "_of(...)' of std.array" : "");
}

bool ExprChecker::calls_built_in(const ast::Expr& expr, std::string_view name) {
  if (expr.kind != ast::Expr::Kind::call || expr.text != name) return false;
  if (scope_.find_function(expr.text)) return false;
  const Global* global = checker_.globals.find(name_in(expr));
  return !global || (global->item->kind != ast::Item::Kind::function &&
                     global->item->kind != ast::Item::Kind::circuit);
}

ir::ExprId ExprChecker::call(const ast::Expr& expr) {
  if (const ast::Item* function = scope_.find_function(expr.text)) {
    return expand_call(checker_, scope_, *function,
                       arguments_of(*function, expr, &scope_.outermost()), expr);
  }
  const Global* global = checker_.globals.find(name_in(expr));
  if (global && global->item->kind == ast::Item::Kind::function) {
    return call_function(*global->item, expr);
  }
  if (global && global->item->kind == ast::Item::Kind::circuit) {
    return call_circuit(global->index, expr);
  }
  if (const auto result = call_built_in(expr)) return *result;
  if (global) {
    const bool is_record = global->is_type() && types_[global->type].kind == TypeKind::structure;
    throw diagnose(DiagnosticKind::wrong_kind, expr.location, "a function", global->description())
        .help(is_record ? "write '" + expr.text + " { member: value }'" : "");
  }
  std::vector<std::string> candidates{"len", "random", "reveal", "print", "concat", "capacity"};
  for (const auto& entry : scope_.outermost().functions) candidates.push_back(entry.first);
  std::string advice = predeclared_type(expr.text)
                           ? "a conversion is written 'value as " + expr.text + "'"
                           : advice_on_function_name(expr.text);
  if (advice.empty()) advice = advice_on_hidden_name(expr.text);
  checker_.globals.refuse_unknown(name_in(expr), "function", std::move(candidates), advice);
}

std::vector<ir::ExprId> ExprChecker::arguments_of(const ast::Item& function, const ast::Expr& expr,
                                                  const Scope* home) {
  require_arguments(expr, function.parts.size());
  // The type of a parameter may depend on those before it.
  Scope parameters(scope_.user, home);
  std::vector<ir::ExprId> arguments;
  for (std::size_t i = 0; i < function.parts.size(); ++i) {
    const ast::TypedName& parameter = function.parts[i];
    std::optional<TypeId> declared;
    if (parameter.type) declared = ExprChecker(checker_, parameters).type(*parameter.type);
    arguments.push_back(value_or_stored(expr.operands[i], declared));
    parameters.bind(parameter.name.text, arguments.back());
  }
  return arguments;
}

std::vector<ir::ExprId> ExprChecker::any_arguments(const ast::Item& function) {
  std::vector<ir::ExprId> arguments;
  for (const ast::TypedName& parameter : function.parts) {
    arguments.push_back(terms_.add(
        {ir::ExprOp::zero, type(*parameter.type), function.name.location}, Known::run_time));
    scope_.bind(parameter.name.text, arguments.back());
  }
  return arguments;
}

ir::ExprId ExprChecker::call_function(const ast::Item& function, const ast::Expr& expr) {
  const ir::ExprId result = checker_.instances.call(function, arguments_of(function, expr, nullptr),
                                                    scope_.user, expr.location);
  scope_.draws |= checker_.program[terms_[result].routine()].draws;
  return result;
}

ir::ExprId ExprChecker::call_circuit(std::uint32_t circuit, const ast::Expr& expr) {
  const std::vector<std::uint32_t> widths = checker_.program.circuits[circuit].input_widths;
  const auto wires = [&](std::uint32_t count) {
    return types_.array(types_.boolean(), count, expr.location);
  };
  require_arguments(expr, widths.size());
  ir::Expr result{ir::ExprOp::call_circuit,
                  wires(checker_.program.circuits[circuit].outputs.size()),
                  expr.location,
                  {},
                  circuit};
  for (std::size_t i = 0; i < widths.size(); ++i) {
    result.operands.push_back(stored(expr.operands[i], wires(widths[i])));
  }
  return terms_.add(std::move(result));
}

}  // namespace medc::frontend
