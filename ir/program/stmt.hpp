#pragma once

// Statements of the typed program. Every stored value has exactly the type of its destination.
// Only handlers hold a `Send`, `Emit`, `Output`, `Stop` or `Inlined`. A function of a role is no
// routine: the checker copies its body to each of its calls.

#include <variant>

#include "contract/values/type.hpp"
#include "ir/program/ids.hpp"

namespace medc::ir {

using Block = std::vector<StmtId>;

/// One step from a value to a part of it.
struct PlaceStep {
  std::optional<ExprId> element;  ///< An `exact` index into a sequence; else a member is meant.
  std::uint32_t member = 0;
  bool fits = false;  ///< As for `ExprOp::element`.
};

/// Gives a local variable its first value, anew each time that control passes.
struct Declare {
  VariableId variable{};
  ExprId value{};
};

/// Evaluates the path's indices, then the value, then stores, unless an index is out of range.
struct Assign {
  VariableId variable{};
  std::vector<PlaceStep> path;
  ExprId value{};
  bool clears = false;  ///< It was written `place.clear();`, and its value is an empty list.
};

/// As `Assign`, but the place is a list, and the value goes after its last element. It does nothing
/// if the list is full.
struct Push {
  VariableId variable{};
  std::vector<PlaceStep> path;
  ExprId value{};
};

struct If {
  ExprId condition{};
  Block then_block;
  Block else_block;
};

/// Runs the body for `counter` = lo, ..., hi - 1; not at all if hi <= lo. The bounds are `exact`
/// and are evaluated once. In the mediator they are public, except that `hi` may be the
/// `ExprOp::length` of any list. The counter's range need not hold hi.
struct For {
  VariableId counter{};
  ExprId lo{};
  ExprId hi{};
  Block body;
};

/// Leaves the innermost loop. It is never inside an `Inlined` that is inside that loop.
struct Break {};

/// Ends this iteration of that loop.
struct Continue {};

/// The copied body of a role's function that can return early. It assigns only state and its own
/// variables. With a `result`, no path gets to its end.
struct Inlined {
  Block body;
  std::optional<VariableId> result = {};  ///< A `let`, declared here to hold what is returned.
};

/// Leaves the innermost `Inlined`, or else the routine, from any depth of loops and conditions.
struct Return {
  std::optional<ExprId> value;
};

/// A call whose result is not used, made for what it prints, asserts or reveals.
struct Evaluate {
  ExprId call{};
};

/// Evaluates the message, then the recipient.
struct Send {
  enum class To : std::uint8_t {
    agents,    ///< Or from an agent, the mediator.
    client,    ///< A reply. The recipient is public, and a number that is no client's gets nothing.
    everyone,  ///< A `publish`: all agents get it, and clients can fetch it.
  };
  std::uint32_t kind = 0;  ///< An index into `Program::messages`.
  ExprId message{};
  /// `exact`; an index that is no agent sends nothing. Without one, the mediator sends to all and
  /// an agent to the mediator.
  std::optional<ExprId> recipient;
  bool visibly = false;  ///< The author means it to show a secret, if it does.
  To to = To::agents;
};

struct Emit {
  std::uint32_t kind = 0;  ///< An index into `Program::events`.
  ExprId event{};
};

struct Output {
  ExprId value{};
};

/// The mediator halts at once. What it sent earlier in the turn still leaves.
struct Stop {
  bool visibly = false;  ///< As in `Send`.
};

/// A test, or a run with the trusted mediator, fails if the condition is false. Agents that run
/// without one skip it. The condition neither draws nor reveals.
struct Assert {
  ExprId condition{};
  std::string text;  ///< The author's message, or else the condition as written.
};

/// Shows values to the author, where `Assert` is checked. They neither draw nor reveal.
struct Print {
  std::vector<std::variant<std::string, ExprId>> parts;
};

struct Stmt {
  std::variant<Declare, Assign, Push, If, For, Break, Continue, Inlined, Return, Evaluate, Send,
               Emit, Output, Stop, Assert, Print>
      action;
  SourceLocation location;
};

}  // namespace medc::ir
