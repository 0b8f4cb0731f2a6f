#pragma once

// An agent's expressions in C++. Randomness is drawn from a variable named `effects`, in the order
// that the language fixes.

#include "backend/cpp/scalars.hpp"

namespace medc::backend {

struct CppVariable {
  std::string name;
  CppType type;
};

/// What the names in an expression stand for.
struct CppBindings {
  std::map<ir::VariableId, CppVariable> variables;
  std::map<ir::RoutineId, std::string> routines;
  Scope* scope = nullptr;  ///< The innermost.
};

/// Opens a new innermost scope in some bindings, for as long as it lives.
class InnerScope {
 public:
  explicit InnerScope(CppBindings& bindings)
      : bindings_(bindings), outer_(bindings.scope), scope_(outer_) {
    bindings_.scope = &scope_;
  }
  InnerScope(const InnerScope&) = delete;
  ~InnerScope() { bindings_.scope = outer_; }

 private:
  CppBindings& bindings_;
  Scope* outer_;
  Scope scope_;
};

class CppExpressions {
 public:
  CppExpressions(const ir::Program& program, const CppTypes& types, const CppBindings& bindings);

  Code code(ir::ExprId id);
  /// Returns the expression as text that can initialise a `type`.
  std::string as(ir::ExprId id, const CppType& type) { return coerce(code(id), type).text; }
  bool draws(ir::ExprId id) const;

  /// The definitions of the constants and circuits used so far, for a namespace named `constants`.
  const Lines& constants() const { return constants_; }

 private:
  Code sequenced(const ir::Expr& expr, std::vector<Code> operands);
  Code combine(const ir::Expr& expr, const std::vector<Code>& operands);
  Code aggregate(TypeId type, const std::vector<Code>& parts) const;
  Code element(const ir::Expr& expr, const Code& array, const Code& index) const;
  Code elementwise(const ir::Expr& expr, const std::vector<Code>& arrays) const;
  Code select(const ir::Expr& expr, const std::vector<Code>& operands) const;
  Code call(const ir::Expr& expr, const std::vector<Code>& operands) const;
  Code call_circuit(const ir::Expr& expr, const std::vector<Code>& operands);
  Code random_value(TypeId type) const;
  Code constant(const ir::Expr& expr);

  const ir::Program& program_;
  const CppTypes& types_;
  const CppBindings& bindings_;
  CppScalars scalars_;

  Scope constant_scope_;
  std::map<std::uint32_t, std::string> constant_names_;
  std::map<std::uint32_t, std::string> circuit_names_;
  Lines constants_;
};

/// `[index]`, for an index that is in range.
std::string subscript(const Code& index);

}  // namespace medc::backend
