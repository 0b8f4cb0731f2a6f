#pragma once

// The state that all parts of type checking share, and how they recover from errors.
//
// A mistake is thrown as a `Diagnostic` and abandons the statement or declaration around it. A name
// that this would have declared is poisoned: using it throws `AlreadyReported`, so one mistake
// gives one error.

#include <functional>
#include <map>
#include <set>

#include "frontend/check/globals.hpp"
#include "frontend/check/instances.hpp"
#include "frontend/check/typing/operations.hpp"

namespace medc::frontend {

struct AlreadyReported {};
/// Thrown to end checking, after a limit is exceeded or there are too many errors.
struct GiveUp {};
/// Thrown when a constant is missing inside a loop whose body is being checked once for all
/// iterations. The loop is then unrolled, since its counter may be that constant.
struct Unroll {};

struct Checker {
  /// What an exception counts toward `limits::checked_nodes`.
  static constexpr std::size_t cost_of_throw = 50;

  Checker(const Sources& sources, const CheckOptions& options, Diagnostics& diagnostics)
      : sources(sources), options(options), diagnostics(diagnostics) {
    program.files = diagnostics.files();
  }

  /// Runs `work`, and reports the mistake that abandons it, if one does.
  bool attempt(const std::function<void()>& work);
  /// Reports a mistake that abandons nothing.
  void complain(const Diagnostic& mistake);
  /// Reports a warning, at the author's own call if it lies in the standard library.
  void warn(Diagnostic warning);

  const Sources& sources;
  const CheckOptions& options;
  Diagnostics& diagnostics;

  ir::Program program;
  Terms terms{program, [this](Diagnostic warning) { warn(std::move(warning)); }};
  Equality equality{terms};
  Globals globals{*this};
  Instances instances{*this};

  std::size_t group = 0;     ///< Of the agents whose handlers are being checked.
  std::size_t failures = 0;  ///< Abandoned attempts, reported or not.
  std::size_t depth = 0;
  std::size_t rolled_loops = 0;  ///< The enclosing loops that are being checked without unrolling.
  std::size_t rolled_iterations = 1;  ///< Theirs multiplied, as far as they are constant and few.
  std::set<ir::RoutineId> debugged;   ///< The routines that print or assert, perhaps in a call.
  /// Set while checking a function that nobody calls, whose arguments might well be constants.
  bool guessing_arguments = false;
  bool is_skipped = false;  ///< Set while checking a `print` or an `assert` that circuits skip.
  std::map<ir::VariableId, ir::For> loops;  ///< By counter, without their bodies.
  /// The values of calls of a role's functions, each with its own place. While types are checked
  /// they carry the place of the call instead, where a mistake in their use belongs.
  std::vector<std::pair<ir::ExprId, ir::SourceLocation>> returned_values;
  /// For each kind of message whose handlers say whom they listen to, those agents.
  std::map<std::uint32_t, std::set<std::uint32_t>> listened_to;
};

/// Reports each name that an earlier one of the list already has. Says whether all differ.
bool check_distinct(Checker& checker, const std::vector<ast::TypedName>& names);
Diagnostic duplicate_of(const ast::Name& name, ir::SourceLocation first);

/// Returns a literal with the value of one numeric setting, checked against that setting's limits.
ir::ExprId resolve_setting(Checker& checker, const std::string& name, const ast::Expr& value);

/// Fills in the program's header, and checks the settings against each other.
void check_header(Checker& checker);

/// Checks the agents and the mediator.
void check_roles(Checker& checker);
void check_tests(Checker& checker);

/// Fills in the kinds that go upstream and downstream, and those of replies and publications.
void list_message_kinds(ir::Program& program);
/// Warns of messages that their receiver does not handle, and of handlers that trust any sender.
/// Ranges must be known.
void check_messages(Checker& checker);

}  // namespace medc::frontend
