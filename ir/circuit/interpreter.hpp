#pragma once

// Runs a verified circuit in the clear, turn by turn, on big integers. It shares no code with the
// runtime and evaluates every gate, so that it can serve as the runtime's oracle.

#include "contract/circuit/circuit.hpp"
#include "ir/circuit/contents.hpp"

namespace medc::ir {

/// Repeatable coins for tests. Not for secrets.
Coins seeded_coins(std::uint64_t seed);

struct Sent {
  std::uint32_t recipient = 0;
  Lanes elements;

  bool operator==(const Sent&) const = default;
};

struct TurnOutcome {
  std::vector<Sent> sends;  ///< Stably sorted by recipient.
  /// In program order. A table gives its entries in turn, without the lanes whose guard is 0, and a
  /// shuffle its `offsets_of`. An effect that leaves nothing is not listed.
  std::vector<Lanes> draws;
  bool stopped = false;
  /// Positions in the batch: the messages that `validate` refused, and the valid ones that came
  /// after a stop.
  std::vector<std::size_t> invalid = {};
  std::vector<std::size_t> unread = {};
  std::vector<Lanes> revealed = {};  ///< Listed as the draws are.
  std::vector<Sent> replies = {};  ///< To the clients that had been heard, stably sorted by client.
  std::vector<Lanes> published = {};
  /// As `invalid` and `unread`, among the submissions.
  std::vector<std::size_t> invalid_submissions = {};
  std::vector<std::size_t> unread_submissions = {};

  bool operator==(const TurnOutcome&) const = default;
};

/// One run of one function or block, when its gates are evaluated and before its effects and
/// stores.
struct Call {
  Phase phase = Phase::validate;
  std::uint32_t body = 0;  ///< Its place among the phase's `bodies`.
  const Function& function;
  const Received* message = nullptr;  ///< Or the submission, in the phases that have one.
  std::span<const Contents> state;
  std::vector<Contents> wires = {};

  /// Those whose guard is not all 0, up to the first such stop.
  std::vector<const Effect*> effects() const;
  /// The checks that are not all zero.
  std::vector<Wire> failed_checks() const;
};

/// Is shown each call, with the value of every wire.
using Tracer = std::function<void(const Call&)>;

class Interpreter {
 public:
  /// The circuit must outlive the interpreter.
  Interpreter(const Circuit& circuit, Coins coins, Tracer tracer = {});

  /// `phase` is one that validates.
  bool accepts(const Received& message, Phase phase = Phase::validate);
  /// Messages that are not accepted count as not received. Throws std::runtime_error if an effect's
  /// guard is neither 0 nor 1, if `rank` is given no bits, or `permute` or `unpermute` no order.
  /// Submissions are read first. The caller numbers their clients from 0, as they are first heard.
  TurnOutcome turn(std::span<const Received> batch, std::span<const Received> submissions = {});

  std::vector<Lanes> state() const;

 private:
  /// What the bodies of one run of a phase have in common.
  struct Run {
    Phase phase;
    const Received* message;
    TurnOutcome& outcome;
  };

  Call call(Phase phase, const Function& function, const Received* message);
  /// Runs `message` or `submission` on each that is valid, and says whether any was read.
  bool read(Phase phase, std::span<const Received> batch, TurnOutcome& outcome);
  void run_phase(const Run& run);
  void run_blocks(const Run& run, const std::vector<Block>& blocks);
  void run_body(const Run& run, const Function& function);

  const Circuit& circuit_;
  Coins coins_;
  Tracer tracer_;
  std::vector<Contents> blank_;  ///< The slots as they begin.
  std::vector<Contents> state_;
  std::map<const Function*, std::uint32_t> places_;
  std::uint32_t clients_heard_ = 0;
  bool started_ = false;
};

}  // namespace medc::ir
