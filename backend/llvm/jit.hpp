#pragma once

// The LLVM backend, which compiles a program's agent, mediator and tests to native code. The
// mediator compiled here is the trusted one. It runs in the clear and shares no code with the
// lowering to circuits, so each can be checked against the other.
//
// A role is a plain value. Copying one copies its state and nothing else, and two roles of one
// program behave alike if their `state()` bytes are equal. Roles keep their code alive, and
// different roles may run on different threads at once.

#include <medc/role.hpp>

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "backend/llvm/remarks.hpp"
#include "contract/base/basics.hpp"
#include "ir/program/ids.hpp"

namespace medc::ir {
struct Program;
struct Role;
}  // namespace medc::ir

namespace medc::backend {

struct NativeCode;

/// How a value is written: as in a program and cut short if it is long, or in full as JSON.
enum class Form : bool { source, json };

/// What the mediator's handlers can do to the world.
class MediatorEffects {
 public:
  virtual ~MediatorEffects() = default;
  /// Called in program order, and only for a recipient that is an agent. `to all` counts upwards.
  virtual void send(AgentId recipient, const Message& message) = 0;
  /// Called in program order, for a number below `clients`. The caller drops a reply to a client
  /// that has not been heard.
  virtual void reply(std::uint32_t /*client*/, const Message& /*message*/) {}
  /// Follows the `send` of the same message to every agent.
  virtual void publish(const Message& /*message*/) {}
  /// The handler returns at once after this, and no other may be run.
  virtual void stop() = 0;
  /// Exactly uniform in [0, bound), with bound at least 1. Called for each leaf of a `random`, in
  /// program order; the result is added to the least value of the leaf's range.
  virtual Scalar random_below(const Scalar& bound) = 0;
  /// A `reveal` at the user's `location`. `residues` are the value's leaves modulo p, without the
  /// places that a list does not hold. `text` writes the value out.
  virtual void reveal(const ir::SourceLocation& /*location*/, const Value& /*residues*/,
                      const std::function<std::string(Form)>& /*text*/) {}
};

/// An agent, the paper's π_i. It sends every message that the program does, even past the limit N.
class NativeAgent final : public AgentRole {
 public:
  /// `inputs` is a value of the input type of its group.
  NativeAgent(std::shared_ptr<const NativeCode> code, AgentId self, const Value& inputs);

  void on_start(AgentEffects& effects) override;
  void on_message(const Message& message, AgentEffects& effects) override;
  void on_event(const Message& event, AgentEffects& effects) override;
  void on_turn(AgentEffects& effects) override;
  void on_idle(AgentEffects& effects) override;
  void on_stop(AgentEffects& effects) override;

  /// The index, the inputs and the variables. Its length is the same throughout a run.
  ByteView state() const { return state_; }
  /// Lines such as "votes[2]: 0 -> 1", for what differs from an earlier `state()`.
  std::vector<std::string> changes_since(ByteView earlier) const;

 private:
  std::shared_ptr<const NativeCode> code_;
  const ir::Role* role_;  ///< One of the code's.
  Bytes state_;
};

/// The trusted mediator, the paper's π_d. The caller decides which handler runs when, and keeps the
/// run in the paper's canonical form.
class NativeMediator {
 public:
  explicit NativeMediator(std::shared_ptr<const NativeCode> code);

  /// The variables' initialisers, then `on start`.
  void on_start(MediatorEffects& effects);
  /// `message` is a value of its kind. A kind with no handler does nothing.
  void on_message(const Message& message, AgentId sender, std::uint32_t tag,
                  MediatorEffects& effects);
  /// As `on_message`. Clients are numbered from 0 as they are first heard, and `tag` counts the
  /// client's submissions from 1. Neither may pass the header's limit.
  void on_submission(const Message& submission, std::uint32_t client, std::uint32_t tag,
                     MediatorEffects& effects);
  void on_turn(MediatorEffects& effects);
  void on_idle(MediatorEffects& effects);

  /// The variables. Its length is the same throughout a run.
  ByteView state() const { return state_; }
  /// Lines such as "votes[2]: 0 -> 1", for what differs from an earlier `state()`.
  std::vector<std::string> changes_since(ByteView earlier) const;

 private:
  std::shared_ptr<const NativeCode> code_;
  Bytes state_;
};

/// Each compiles one role, once for any number of instances. The result does not refer to
/// `program`. The mediator always makes remarks.
std::shared_ptr<const NativeCode> compile_agent(const ir::Program& program,
                                                Remarks remarks = Remarks::skipped);
std::shared_ptr<const NativeCode> compile_mediator(const ir::Program& program);

/// A value of one of the program's types that holds no `exact`, as the program would write it. A
/// long one is cut short.
std::string show_value(const NativeCode& code, TypeId type, const Value& value);

struct FailedAssertion {
  ir::SourceLocation location;
  std::string text;
  std::string sides = {};          ///< As in `Remark`.
  std::vector<Remark> notes = {};  ///< The first wrap, and the first index outside, before it.
};

/// Runs the `test` blocks in the clear. Returns for each of `program.tests` the first assertion
/// that fails, if one does. `seed` fixes what `random` draws. `print` hears what they print.
std::vector<std::optional<FailedAssertion>> run_tests_in_clear(
    const ir::Program& program, std::uint64_t seed,
    const std::function<void(const Remark&)>& print = {});

/// Returns both roles as the text of one LLVM module. With `shows`, it defines only those routines,
/// and declares what they use.
std::string print_llvm(const ir::Program& program,
                       const std::function<bool(ir::RoutineId)>& shows = {});

}  // namespace medc::backend
