#pragma once

// Which values of the typed program are secret, and why.
//
// In the mediator, messages and random values are secret, and so is all that depends on them. In a
// test only random values are. State is secret if any handler can leave a secret in it. Each member
// of a record is judged by itself, and so is a list's length, but one element stands for all.
//
// The answer errs only toward secret: the lowering, which sees single cells, may find more to be
// public, but never less.

#include "frontend/diagnostics/diagnostics.hpp"
#include "ir/program/program.hpp"

namespace medc::frontend {

/// Why something is secret. What has `none` is public.
enum class CauseId : std::uint32_t { none };

/// One step on the way from a source of secrets to a value or a statement.
struct Cause {
  enum class Kind : std::uint8_t {
    // The sources, which have no `from`.
    content,          ///< Of the message's member `name`.
    length,           ///< Of the list `name` in a message.
    kind,             ///< The handler runs only for a message of the kind `name`.
    submission_kind,  ///< Or only for a submission of that kind.
    draw,
    // The steps.
    condition,    ///< It decides whether some code runs.
    walk,         ///< A loop that runs up to a list's length.
    exit,         ///< The statement `name`, which decides whether the code after it runs.
    store,        ///< The variable `name` gets the value.
    store_under,  ///< The variable `name` is assigned under the condition.
    argument,     ///< It is handed to a function.
  };
  Kind kind = Kind::draw;
  ir::SourceLocation location = {};
  std::string name = {};
  CauseId from = CauseId::none;
};

/// A place that needs something to be public which is not.
struct Refusal {
  enum class Kind : std::uint8_t {
    // The condition above it is secret.
    push,
    clear,
    reveal,
    // A value is.
    loop_bound,
    slice_bound,
    list_index,  ///< It chooses the list of a `push` or `clear`.
    client,      ///< It says who gets a reply.
    // A list's length is.
    pushed_list,
    joined_list,
    shuffled_list,
  };
  Kind kind{};
  ir::SourceLocation location;
  CauseId cause{};
  std::vector<ir::SourceLocation> calls = {};  ///< That lead there, outermost first.
  std::string function = {};  ///< If it lies in the standard library: what the author called.
};

struct Secrecy {
  /// The first cause of each that some call or turn gives.
  struct Verdict {
    CauseId value{};   ///< Any part is secret.
    CauseId length{};  ///< The length of a list in it is.
  };
  Table<CauseId, Cause> causes;
  /// By index. What belongs to an agent has no cause, since an agent sees all its own values.
  std::vector<Verdict> exprs;
  std::vector<Verdict> variables;
  std::vector<Refusal> refusals;
};

/// Throws a `Diagnostic` if it takes more than `limits::range_steps`.
Secrecy analyse_secrecy(const ir::Program& program);

/// The steps in the author's own code that lead back from a secret to its source, as sentences.
std::vector<Diagnostic::Note> explain(const ir::Program& program, const Secrecy& secrecy,
                                      CauseId cause);

/// Gives an error for each refusal, with its explanation and what to write instead.
void report_refusals(const ir::Program& program, const Secrecy& secrecy, Diagnostics& diagnostics);

}  // namespace medc::frontend
