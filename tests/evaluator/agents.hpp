#pragma once

// Agents who run a circuit's turns on shares of given messages, beside the interpreter, which runs
// them in the clear with the same coins.

#include <deque>

#include "ir/circuit/interpreter.hpp"
#include "runtime/evaluator/trace.hpp"
#include "tests/runtime/cluster.hpp"

namespace medc::rt {

struct Arena {
  Thresholds thresholds{5, 1, 1};
  Security security = Security::computational;
  std::size_t piece = Pacing().piece;
};

/// What one agent did in one turn.
struct Tally final : Observer {
  struct Draw {
    bool order = false;
    std::size_t values = 0;
  };

  bool wants_effects() const override { return listens; }
  void mediator_drew(const Scalar& guard, View values) override { note(false, guard, values); }
  void mediator_shuffled(const Scalar& guard, View order) override { note(true, guard, order); }
  void mediator_revealed(View values) override;
  void multiplied(std::size_t count) override { multiplications += count; }
  void opened(Purpose purpose, const Path& path, View values) override;
  void progressed(std::uint64_t done, std::uint64_t known) override { progress = {done, known}; }
  void note(bool order, const Scalar& guard, View values);

  bool listens = true;
  std::vector<Draw> draws;
  std::vector<Scalar> draw_shares;  ///< For each draw, its guard and then its values.
  ir::Lanes revealed;
  std::size_t multiplications = 0;
  std::map<Purpose, std::size_t> openings;
  std::map<Purpose, std::size_t> values_opened;
  std::vector<ir::Lanes> orders;  ///< What the shuffler opened.
  std::size_t widest_opening = 0;
  std::pair<std::uint64_t, std::uint64_t> progress;
};

class Agents {
 public:
  /// If t > 0, agent 1 cheats. Agent 0's observer does not listen, unless it is needed.
  Agents(const Circuit& circuit, const Arena& arena = {}, std::uint64_t seed = 1);

  /// Checks the turn against the interpreter's, and its work against the stated worst case.
  ir::TurnOutcome turn(const std::vector<ir::Received>& batch = {});
  /// Checks every slot against the interpreter's. This works out whole tables.
  void check_state();

  /// Of the last agent, in the last turn.
  Tally& tally() { return tallies_.back(); }
  const Census& census() { return evaluators_.back().graph().census(); }
  const std::vector<Ref>& state() const { return traces_.back().state(); }

 private:
  Task<Vec> take_turn(AgentId agent, std::vector<Incoming> messages);
  ir::Lanes secrets(const std::function<Task<Vec>(AgentId)>& compute);
  ir::Lanes read_draws();
  void check_work(std::size_t messages);

  Circuit circuit_;
  Arena arena_;
  Protocol protocol_;
  std::deque<BigInt> coins_;
  ir::Interpreter interpreter_;
  std::deque<Tally> tallies_;
  Cluster cluster_;
  std::deque<Suite> suites_;
  std::deque<Evaluator> evaluators_;
  std::deque<Trace> traces_;
  std::vector<bool> valid_;
  bool started_ = false;
};

}  // namespace medc::rt
