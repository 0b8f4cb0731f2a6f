#pragma once

// Interprets the mediator's functions and blocks. It adds their gates to the graph without
// evaluating them, across blocks, iterations and messages, until it must know a public value that
// is not there yet: a count, a loop's condition, a guard, or what decides a branch. If that needs
// messages, it runs every reveal that it has gathered, and then goes on. All other work waits for
// the end of the turn, and shares its rounds.

#include <map>
#include <set>
#include <unordered_map>

#include "contract/circuit/circuit.hpp"
#include "runtime/evaluator/effect_log.hpp"
#include "runtime/evaluator/evaluator.hpp"
#include "runtime/evaluator/plan.hpp"

namespace medc::rt {

/// A value under a one-lane guard that is not known to be 0.
struct Guarded {
  Ref guard;
  Ref value;
  bool operator==(const Guarded&) const = default;
};

/// Any of the three may be a table, as in `Effect::Kind::reply`.
struct GuardedReply {
  Ref guard;
  Ref value;
  Ref client;
  // How many clients and submissions the mediator had heard at that moment.
  std::uint32_t heard = 0;
  std::uint64_t counted = 0;
};

/// What the gates `message` or `submission`, `shown`, `sender` and `tag` read.
struct Incoming {
  Ref message;
  Ref shown;
  Label label;
};

class Trace {
 public:
  /// The circuit must outlive it.
  Trace(Evaluator& evaluator, const Circuit& circuit);

  /// Runs a phase that validates, and gives its checks.
  Task<std::vector<Ref>> checks_of(Incoming incoming, Phase phase = Phase::validate);
  /// Opens the lanes of valid messages that the header lists as shown.
  Task<> open_shown(std::span<Incoming> messages);
  /// Runs a function and its blocks. Does nothing once the mediator is known to have halted.
  Task<> run(Phase phase, Incoming incoming = {});
  /// Evaluates `others`, and all that the functions have done so far and that still matters.
  Task<> settle(std::vector<Ref> others = {});
  /// Gets a settled trace ready for the next turn, of a mediator that has not halted.
  void next_turn();

  const std::vector<Ref>& state() const { return state_; }
  /// 1 until a `stop` has happened, then 0.
  const Ref& running() const { return running_; }
  /// By recipient, in program order.
  const std::vector<std::vector<Guarded>>& sends() const { return sends_; }
  const std::vector<Guarded>& publications() const { return publications_; }
  const std::vector<GuardedReply>& replies() const { return replies_; }

 private:
  const Plan& plan_of(const Function& function);
  bool reads_message(const Block& block);
  Ref initial_value(const Slot& slot);

  /// With `last`, nothing after it reads the message.
  Task<> run_block(const Block& block, bool last);
  Task<> run_body(const Function& function, bool last);
  Task<> add_effects(const Function& function);
  /// Notes a send, a publication or a reply that happens where `happens` is 1.
  void add_message(const Effect& effect, const Ref& happens);
  /// An operand whose value must be known before the gate is added, if any.
  Ref awaited_by(const Gates& gates, Wire wire) const;
  Ref add_gate(const Gates& gates, Wire wire);
  Task<Ref> reveal(const Function& function, Wire wire);
  Ref safe_order(const Ref& order);
  Task<> resolve(Ref value);
  std::uint64_t gates_gathered() const;

  Evaluator& evaluator_;
  Graph& graph_;
  const Circuit& circuit_;
  std::unordered_map<const Function*, Plan> plans_;
  std::vector<Ref> state_;
  std::vector<std::uint32_t> temporaries_;
  Ref running_;
  std::vector<std::vector<Guarded>> sends_;
  std::vector<Guarded> publications_;
  std::vector<GuardedReply> replies_;
  std::uint32_t clients_heard_ = 0;
  std::uint64_t submissions_read_ = 0;
  EffectLog log_;
  std::vector<Ref> reveals_;    // Those that have not been run.
  std::vector<Ref> unsettled_;  // The guards and values of the sends since the last settling.
  std::uint64_t gates_settled_ = 0;
  std::uint64_t elements_settled_ = 0;

  // Of the function being run.
  Incoming incoming_;
  std::vector<Ref> wires_;
  std::set<Wire> cancelled_;                  // The reveals that came after a stop.
  std::map<std::uint64_t, Ref> safe_orders_;  // By the serial of the order.
};

}  // namespace medc::rt
