#pragma once

// Checks written statements, and builds the typed body of a routine from them.

#include "frontend/check/expressions.hpp"

namespace medc::frontend {

/// What a statement is in, which decides what it may do. A role's function counts as that role.
enum class Context : std::uint8_t { function, agent, mediator, test };

/// Declares a `let` before a statement, and gives an expression that reads it.
ir::ExprId keep_in_let(Terms& terms, const ast::Name& name, ir::ExprId value,
                       const Scope::Statement& statement);

/// Reads a loop's counter, which is static if both bounds are.
ir::ExprId read_counter(Terms& terms, const ir::For& loop);

/// Returns the first value of a `let`, `var` or `const`, in its declared type if it has one.
ir::ExprId first_value(Checker& checker, Scope& scope, const ast::Stmt& declaration);

/// Completes a routine whose parameters are bound in `scope` with its checked body. If it declares
/// no result type, that is inferred from its `return`s.
ir::Routine check_body(Checker& checker, Scope& scope, Context context, const ir::Routine& routine,
                       const ast::Block& body);
/// The same, and adds the routine to the program.
ir::RoutineId check_routine(Checker& checker, Scope& scope, Context context,
                            const ir::Routine& routine, const ast::Block& body);

/// Checks a `send`, `emit`, `output` or `stop`, and appends it to the current statement's block.
void check_command(Checker& checker, Scope& scope, Context context, const ast::Stmt& stmt);

}  // namespace medc::frontend
