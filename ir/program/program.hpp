#pragma once

// The typed program: a `.med` file with its imports, checked and ready to run or to lower.
//
// Names are resolved, constants folded, conversions spelt out, and branches on constants gone. A
// function has one instance per user (agent, mediator or test) and list of argument types, and per
// list of constant arguments where it needs them; no instance calls itself, even indirectly.
// Nothing in the program depends on the prime, so a later stage may choose a larger one.
//
// The tables of expressions, statements and variables may hold entries that nothing refers to.

#include <algorithm>

#include "contract/base/settings.hpp"
#include "contract/values/schema.hpp"
#include "ir/program/boolean_circuit.hpp"
#include "ir/program/expr.hpp"
#include "ir/program/stmt.hpp"

namespace medc::ir {

/// No range needs more `Interval::bits()` than this.
inline constexpr std::size_t widest_integer_bits = 512;

struct Variable {
  enum class Kind : std::uint8_t { input, state, parameter, let, var, counter };
  Kind kind = Kind::let;
  std::string name;  ///< Not unique, even within one block.
  TypeId type{};
  SourceLocation location = {};
  /// Holds every leaf of every value that the variable takes, as `Expr::range` does.
  Interval range = {};
};

/// An instance of a `fn`, a handler, or the body of a test.
struct Routine {
  enum class User : std::uint8_t { agent, mediator, test };
  std::string name;  ///< Shared by all instances of one `fn`.
  User user = User::agent;
  SourceLocation location = {};
  std::vector<VariableId> parameters = {};  ///< Never assigned.
  std::vector<VariableId> locals = {};      ///< Every `let`, `var` and counter of the body.
  /// With a result, every path ends in a `Return`.
  std::optional<TypeId> result = {};
  Interval result_range = {};  ///< Over all calls; the range of one call may be narrower.
  Block body = {};
  bool draws = false;    ///< It or a function that it calls uses `random`.
  bool reveals = false;  ///< Or `reveal`.
};

/// The parameters of its routine are the message or event and, in the mediator, then the sender
/// (an id) and the tag (`exact`, 1 to N). A submission has its `client` as the sender, and a tag of
/// up to the header's `submissions`.
struct Handler {
  std::uint32_t kind = 0;  ///< An index into `Program::messages` or `Program::events`.
  RoutineId routine{};
};

/// The mediator, or one group of agents.
struct Role {
  std::vector<VariableId> inputs;  ///< An agent's parameters. Never assigned.
  /// All zero before the first turn. Their initialisers are the first statements of `on_start`.
  std::vector<VariableId> state;
  std::optional<RoutineId> on_start;
  std::optional<RoutineId> on_turn;
  std::optional<RoutineId> on_idle;
  std::optional<RoutineId> on_stop;  ///< Agent only. Like all others, it runs after `on_start`.
  std::vector<Handler> on_message;   ///< By ascending kind. The mediator's include submissions.
  std::vector<Handler> on_event;     ///< Agent only. By ascending kind.
  std::vector<RoutineId> functions;  ///< All that its handlers call, even indirectly. Ascending.
  SourceLocation location;
};

/// A constant array or structure.
struct Constant {
  std::string name;  ///< Not unique.
  TypeId type{};
  std::vector<BigInt> leaves;  ///< Each as in `ExprOp::literal`.
};

/// A `const` that the author declared outside any role or function, after `-D`.
struct NamedConstant {
  std::string name;
  ExprId value{};  ///< A `literal` or a `constant`.
};

struct Test {
  std::string name;
  RoutineId routine{};
  /// The program's prime, or the larger built-in one if the test needs it and the author fixed
  /// none.
  BigInt prime;
};

/// The prime is above hi - lo for the range of every expression of the mediator that is not static,
/// and for every leaf type of a message that it sends.
struct Header : Settings {
  bool prime_is_fixed = false;  ///< The author chose it, so it may not be raised.
  bool stops = true;            ///< False for `stops = never`. No `Stop` is then left to run.
  SourceLocation location;
};

/// A `send` or `stop` of the mediator through which a secret can decide how many messages an agent
/// or a client is sent in a turn, or in which turn the mediator stops.
struct Leak {
  SourceLocation location;
  bool is_stop = false;
  bool meant = false;  ///< It is marked `visibly`.
  std::string secret;  ///< Such as "a message" or "the secret 'best'".
  Send::To to = Send::To::agents;
};

/// A line at which the mediator opens something other than a message to an agent.
struct Disclosure {
  SourceLocation location;  ///< In the user's code.
  /// It is a `reveal`, perhaps inside the library. Else it is a shuffled order, which is uniform.
  bool is_reveal = true;
};

/// What `///` says about the protocol, a record, a member or an enumerator, for use in forms.
struct Label {
  std::optional<TypeId> type;         ///< None for the protocol.
  std::optional<std::uint32_t> part;  ///< Its member or enumerator, or none for the whole type.
  std::string text;                   ///< The first line.
  std::string help;                   ///< The other lines.
};

struct Program : Schema {
  Header header;
  std::vector<SourceFile> files;

  Table<ExprId, Expr> exprs;
  Table<StmtId, Stmt> stmts;
  Table<VariableId, Variable> variables;
  Table<RoutineId, Routine> routines;  ///< A routine comes after all that it calls.
  std::vector<Constant> constants;
  std::vector<NamedConstant> named_constants;
  std::vector<BooleanCircuit> circuits;
  std::vector<Member> aliases;  ///< The `type` declarations outside the standard library.
  std::vector<Label> labels;

  std::vector<Role> agents = std::vector<Role>(1);  ///< One for each of `groups`.
  Role mediator;
  std::vector<Test> tests;
  std::vector<Leak> leaks;              ///< Lowering finds them.
  std::vector<Disclosure> disclosures;  ///< And these, in the order of the source.

  bool responsive() const { return !mediator.on_idle; }
  bool is_submission(std::uint32_t kind) const {
    return std::ranges::binary_search(submissions, kind);
  }

  const Type& operator[](TypeId id) const { return types[id]; }
  const Expr& operator[](ExprId id) const { return exprs[id]; }
  const Stmt& operator[](StmtId id) const { return stmts[id]; }
  const Variable& operator[](VariableId id) const { return variables[id]; }
  const Routine& operator[](RoutineId id) const { return routines[id]; }
};

/// The primes that the compiler chooses from: 2^61 - 1, then 2^127 - 1.
inline const std::array<BigInt, 2>& built_in_primes() {
  static const std::array primes{BigInt::power_of_two(61) - 1, BigInt::power_of_two(127) - 1};
  return primes;
}

}  // namespace medc::ir
