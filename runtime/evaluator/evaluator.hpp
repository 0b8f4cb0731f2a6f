#pragma once

// Evaluates parts of the graph on shares. Most gates are local: each agent applies them to its own
// shares, and sends nothing. The others need rounds of messages, which they share as stages.hpp
// says. Work on long tables is set apart, and goes piece by piece as stream.hpp says.

#include "runtime/evaluator/graph.hpp"
#include "runtime/evaluator/pacing.hpp"
#include "runtime/shuffle/shuffler.hpp"
#include "runtime/suite/arithmetic.hpp"

namespace medc::rt {

class Evaluator {
 public:
  /// The settings must outlive it.
  Evaluator(Context& context, Suite& suite, const Settings& settings);

  Graph& graph() { return graph_; }
  Arithmetic& arithmetic() { return arithmetic_; }
  Shuffler& shuffler() { return shuffler_; }
  const Settings& settings() const { return settings_; }
  const Pacing& pacing() const { return pacing_; }

  /// Gives the targets their values, evaluating only what they need. `afterwards` is what the
  /// caller will consume next, so that it is preprocessed along with the rest.
  Task<> evaluate(std::vector<Ref> targets, Demand afterwards = {});

 private:
  void announce(std::span<const Ref> vertices);

  const Settings& settings_;
  Pacing pacing_;
  Arithmetic arithmetic_;
  Shuffler shuffler_;
  Graph graph_;
};

/// Whether this agent can work the value out alone.
bool needs_no_messages(const Ref& target);

}  // namespace medc::rt
