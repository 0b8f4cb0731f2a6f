#pragma once

// The programs that the simulator's tests run.

#include <string>

#include "contract/circuit/costs.hpp"
#include "runtime/base/limits.hpp"
#include "sim/model/dice.hpp"
#include "sim/model/scenario.hpp"
#include "tests/support/environment.hpp"

namespace medc::test {

struct Case {
  std::string program;  ///< In examples/ or in tests/sim/programs/, without ".med".
  Thresholds thresholds{5, 1, 1};
  Security security = Security::perfect;
  std::vector<std::pair<std::string, std::string>> definitions = {};
  std::uint32_t epsilon_bits = 40;

  /// As `medc` would be told.
  std::string command() const;
};

struct Built {
  sim::Executable subject;
  Costs costs;  ///< As reported.
};

/// A host's limits, scaled down until a burst of a few hundred messages passes them.
inline constexpr rt::Capacity small_capacity(4096);

/// Compiles each case once.
const Built& build(const Case& wanted);
inline const sim::Executable& subject_for(const Case& wanted) { return build(wanted).subject; }

/// The first n inputs of the example's own file, if it has one.
sim::Script example_script(const Case& wanted);
/// Any inputs, and for each agent the program's first event, once it has emitted one. With
/// clients, a few of those instead, for whom that event waits.
sim::Script random_script(const Protocol& protocol, sim::Dice& dice);
/// Submissions of the first kind, as pairs of a client and the one number that it holds. Each agent
/// then gets the program's first event, if there is one.
sim::Script script_of_clients(const Protocol& protocol,
                              const std::vector<std::pair<std::uint32_t, std::uint64_t>>& rows,
                              std::optional<std::uint32_t> after_clients = {});
/// One number for each agent.
sim::Script script_of(const std::vector<std::uint64_t>& inputs);

}  // namespace medc::test
