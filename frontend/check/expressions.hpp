#pragma once

// Checks written expressions and types within one scope, and builds typed ones from them. It
// resolves the names, and typing/ holds the rules for operators and conversions.

#include "frontend/check/checker.hpp"
#include "frontend/check/scope.hpp"

namespace medc::frontend {

class ExprChecker {
 public:
  ExprChecker(Checker& checker, Scope& scope)
      : checker_(checker), terms_(checker.terms), types_(checker.terms.types), scope_(scope) {}

  ir::ExprId value(const ast::Expr& expr);
  /// The value as it is stored in a place of this type.
  ir::ExprId stored(const ast::Expr& expr, TypeId type);
  /// The value of a declaration that may give a type.
  ir::ExprId initial(const std::optional<ast::Expr>& written_type, const ast::Expr& expr);
  ir::ExprId condition(const ast::Expr& expr) { return stored(expr, types_.boolean()); }
  ir::ExprId integer(const ast::Expr& expr);
  /// A call, whose function may have no result.
  ir::ExprId call(const ast::Expr& expr);
  /// Whether the expression calls the built-in function of this name, which nothing hides.
  bool calls_built_in(const ast::Expr& expr, std::string_view name);
  /// Arguments about which nothing is known, for a function whose parameters all have types. They
  /// are bound in the scope.
  std::vector<ir::ExprId> any_arguments(const ast::Item& function);
  /// The bounds of `lo..hi`, with the upper one excluded. One that is constant is a literal.
  std::pair<ir::ExprId, ir::ExprId> bounds(const ast::Expr& span);
  /// The same, where they must be static. `what` names them in the error.
  std::pair<ir::ExprId, ir::ExprId> static_bounds(const ast::Expr& span, std::string_view what);

  /// The literal or `Constant` that a `const` stands for.
  ir::ExprId constant(const ast::Name& name, const std::optional<ast::Expr>& written_type,
                      const ast::Expr& expr);
  BigInt constant_integer(const ast::Expr& expr, std::string_view what);
  std::uint32_t bounded(const ast::Expr& expr, std::string_view what, std::size_t least,
                        std::size_t most);

  // In written_types.cpp.
  TypeId type(const ast::Expr& expr);
  TypeId structure_type(const ast::Name& name, const std::vector<ast::TypedName>& members);

 private:
  ir::ExprId number(const ast::Expr& expr);
  ir::ExprId name(const ast::Expr& expr);
  /// For a name that a role declares, used where it is out of sight.
  std::string advice_on_hidden_name(const std::string& name) const;
  [[noreturn]] void refuse_unknown_value(const ast::Name& name);
  ir::ExprId array(const ast::Expr& expr, std::optional<TypeId> element_type);
  ir::ExprId repeat(const ast::Expr& expr, std::optional<TypeId> element_type);
  ir::ExprId structure(const ast::Expr& expr);
  ir::ExprId member(const ast::Expr& expr);
  ir::ExprId index(const ast::Expr& expr);
  ir::ExprId slice(ir::ExprId sequence, const ast::Expr& expr);
  std::optional<ir::ExprId> array_ruled_out(const ast::Expr& expr);
  ir::ExprId chain(const ast::Expr& expr);
  /// Moves part of a long chain into a constant or a `let`, and returns a read of it.
  ir::ExprId set_aside(ir::ExprId part);
  ir::ExprId binary(ir::ExprId left, const ast::Expr& step);
  ir::ExprId conditional(const ast::Expr& expr, std::optional<TypeId> type);
  ir::ExprId value_or_stored(const ast::Expr& expr, std::optional<TypeId> type);
  std::uint32_t member_index(TypeId type, const ast::Expr& use) const;

  // In calls.cpp.
  /// `home` is the scope in which the function is declared, if that is a role's.
  std::vector<ir::ExprId> arguments_of(const ast::Item& function, const ast::Expr& expr,
                                       const Scope* home);
  ir::ExprId call_function(const ast::Item& function, const ast::Expr& expr);
  ir::ExprId call_circuit(std::uint32_t circuit, const ast::Expr& expr);

  // In built_ins.cpp.
  /// Gives nothing if no built-in function has the name.
  std::optional<ir::ExprId> call_built_in(const ast::Expr& expr);
  /// The type of an argument that is not evaluated.
  TypeId type_only(const ast::Expr& argument);
  ir::ExprId reveal(const ast::Expr& expr);
  ir::ExprId length(const ast::Expr& expr);
  ir::ExprId is_static(const ast::Expr& expr);
  ir::ExprId random(const ast::Expr& expr);

  // In library_built_ins.cpp.
  std::optional<ir::ExprId> call_library_built_in(const ast::Expr& expr);
  ir::ExprId reorder(ir::ExprOp op, const ast::Expr& expr);
  /// `_record(Name, a, b)` has members named `a` and `b`, with those variables' types and values.
  ir::ExprId record_of_names(const ast::Expr& expr);

  // In written_types.cpp.
  TypeId sized_type(const ast::Expr& expr);
  TypeId list_type(const ast::Expr& expr);
  std::optional<TypeId> predeclared_type(const std::string& name);
  /// The enum that `expr` names, unless a local name hides it.
  std::optional<TypeId> named_enumeration(const ast::Expr& expr);
  std::uint32_t array_length(const ast::Expr& expr);

  Checker& checker_;
  Terms& terms_;
  TypeTable& types_;
  Scope& scope_;
  bool wants_only_type_ = false;
};

void require_arguments(const ast::Expr& call, std::size_t count);

inline ast::Name name_in(const ast::Expr& expr) {
  ir::SourceLocation location = expr.location;
  location.length = expr.text.size();
  return {expr.text, location};
}

}  // namespace medc::frontend
