#pragma once

// Says whether a suite can serve a protocol, what it then promises, and what a run may cost.

#include "contract/circuit/costs.hpp"
#include "contract/protocol.hpp"
#include "runtime/bounds/traffic.hpp"

namespace medc::rt {

/// `perfect` where n allows it, else `statistical`.
Security default_security(const Thresholds& thresholds);
/// The same, but `computational` with clients, whose envelopes rest on cryptography in any suite.
Security default_security(const Settings& settings);

/// Why the suite cannot serve the protocol, with the nearest setting that works; nothing if it can.
std::optional<std::string> refusal(const Protocol& protocol);

/// How many message delays a run without cheaters spends on everything but the circuit's depth,
/// as the simulator counts them. These are estimates, not bounds.
struct Delays {
  double once = 0;            ///< The first preprocessing, and halting.
  double turn = 0;            ///< Agreeing on a batch, opening its checks, and delivery.
  double sharing = 0;         ///< Of as many messages of each sender as are under way at once.
  double shared_at_once = 0;  ///< How many that is.
  double multiplication = 0;  ///< Waiting for preprocessing, which comes a chunk at a time.
  double opened_product = 0;  ///< The same for a check or a random bit.
};

struct Guarantees {
  std::string assumptions;
  std::optional<double> log2_epsilon;  ///< Nothing where there is no statistical error.
  /// The turns that ε allows for, if the mediator may take any number.
  std::optional<double> epsilon_turns;
  std::optional<TrafficBounds> traffic;  ///< Nothing unless the mediator is responsive.
  Delays delays;
};

/// `gates` are those of the report, in whose terms the formulas are then given.
Guarantees guarantees(const Protocol& protocol, const Cost& gates = {});

}  // namespace medc::rt
