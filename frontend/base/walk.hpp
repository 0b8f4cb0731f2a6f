#pragma once

// Visits the parts of a typed program.

#include <algorithm>
#include <functional>
#include <set>

#include "ir/program/program.hpp"

namespace medc::frontend {

/// Visits each statement of a block and of the blocks within it, outer ones first.
void for_each_stmt(const ir::Program& program, const ir::Block& block,
                   const std::function<void(ir::StmtId)>& visit);
/// Whether the block holds a `Return` that leaves it, and not just an `Inlined` within it.
bool can_return(const ir::Program& program, const ir::Block& block);
/// Returns the expressions of a statement itself, without those of the blocks within it.
std::vector<ir::ExprId> exprs_of(const ir::Stmt& stmt);
/// Visits each node of an expression, operands first. It does not enter routines that are called.
void for_each_expr(const ir::Program& program, ir::ExprId root,
                   const std::function<void(ir::ExprId)>& visit);
void for_each_expr(const ir::Program& program, const ir::Block& block,
                   const std::function<void(ir::ExprId)>& visit);

/// Whether the expression is the loop's counter, perhaps converted to types that hold all of the
/// loop's constant range.
bool equals_counter(const ir::Program& program, ir::ExprId id, const ir::For& loop);

std::vector<ir::RoutineId> handlers_of(const ir::Role& role);
/// The handlers of every group of agents.
std::vector<ir::RoutineId> handlers_of(const std::vector<ir::Role>& roles);

/// The statements of one kind in a role's handlers, in the order in which they were checked.
template <class Action>
std::vector<ir::StmtId> stmts_of_role(const ir::Program& program, const ir::Role& role) {
  std::vector<ir::StmtId> found;
  for (const ir::RoutineId handler : handlers_of(role)) {
    for_each_stmt(program, program[handler].body, [&](ir::StmtId id) {
      if (std::holds_alternative<Action>(program[id].action)) found.push_back(id);
    });
  }
  std::sort(found.begin(), found.end());
  return found;
}

std::set<std::uint32_t> kinds_sent_by(const ir::Program& program, const ir::Role& role,
                                      ir::Send::To to = ir::Send::To::agents);

/// Every group of agents, and then the mediator. The roles are constant if the program is.
auto roles_of(auto& program) {
  std::vector<decltype(&program.mediator)> roles;
  for (auto& agent : program.agents) roles.push_back(&agent);
  roles.push_back(&program.mediator);
  return roles;
}

}  // namespace medc::frontend
