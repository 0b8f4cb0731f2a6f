#pragma once

// Finds where a submission must wait for the one before it.
//
// The agents put off a turn's gates, and then evaluate all of one depth in one round. So a million
// submissions take the rounds of one, unless each hands the next something that took a round.

#include <vector>

#include "contract/circuit/circuit.hpp"

namespace medc::ir {

struct SerialWork {
  enum class Cause : std::uint8_t {
    state,   ///< A gate that takes a round lies on a cycle through `slot`.
    reveal,  ///< The agents branch on a value that the submission reveals.
    stop,    ///< A stop has a secret guard, which is multiplied with those before it.
  };
  Cause cause = Cause::state;
  Origin origin;
  std::uint32_t slot = 0;
};

/// At most one for each line. The entry of a table at the client's own number makes no cycle, since
/// it waits only for that client's earlier submissions.
std::vector<SerialWork> serial_work(const Circuit& circuit);

}  // namespace medc::ir
