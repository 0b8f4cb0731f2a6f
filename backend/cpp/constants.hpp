#pragma once

// Constants in C++. The namespace `protocol_constants` of a generated library gives the application
// the settings and the author's constants. The agent's code has its own, in the types of its
// values.

#include "backend/cpp/types.hpp"

namespace medc::backend {

struct CppConstants {
  Lines declarations;  ///< For the header.
  Lines definitions;   ///< For the source file. Empty unless a constant is too large for a header.
};

CppConstants write_constants(const ir::Program& program, const CppTypes& types);

/// Defines `name` as the value of an `ExprOp::constant`.
void define_agent_constant(const ir::Program& program, const CppTypes& types, const ir::Expr& expr,
                           const std::string& name, Lines& out);

}  // namespace medc::backend
