#pragma once

// An agent's statements in C++. Messages and events leave through a variable named `effects`, with
// their kinds from the enums `MessageKind` and `EventKind`. A `print` or an `assert` is left out.

#include "backend/cpp/expressions.hpp"

namespace medc::backend {

class CppStatements {
 public:
  CppStatements(const ir::Program& program, const CppTypes& types, CppBindings& bindings,
                Lines& out)
      : program_(program),
        types_(types),
        bindings_(bindings),
        expressions_(program, types, bindings),
        out_(out) {}

  /// Names a variable in the innermost scope.
  const CppVariable& bind(ir::VariableId id);
  /// The routine's parameters must have been bound.
  void write_body(const ir::Routine& routine);

  const Lines& constants() const { return expressions_.constants(); }

 private:
  void write(const ir::Block& block);
  void write(const ir::Declare& declare);
  void write(const ir::Assign& assign);
  void write(const ir::Push& push);
  template <class Store>
  void write_store(const Store& store);
  void write(const ir::If& branch);
  void write(const ir::For& loop);
  void write(const ir::Break& exit);
  void write(const ir::Continue& exit);
  void write(const ir::Evaluate& evaluate);
  void write(const ir::Inlined& inlined);
  void write(const ir::Return& exit);
  void write(const ir::Send& send);
  void write(const ir::Emit& emit);
  void write(const ir::Output& output);
  /// Evaluates an expression into a new constant of the innermost scope, and returns that.
  Code hoist(std::string_view name, const Code& code);

  const ir::Program& program_;
  const CppTypes& types_;
  CppBindings& bindings_;
  CppExpressions expressions_;
  Lines& out_;
  CppType result_;
};

}  // namespace medc::backend
