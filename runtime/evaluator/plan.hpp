#pragma once

// What the trace works out once for each function.

#include <map>

#include "contract/circuit/circuit.hpp"

namespace medc::rt {

struct Plan {
  explicit Plan(const Function& function);

  /// The wires as they are traced. That is in their own order, except that the guard of a stop goes
  /// before a reveal that the stop may cancel.
  std::vector<Wire> order;
  /// For each wire, the last gate that reads it, or itself, or none if it lasts to the end.
  std::vector<Wire> last_readers;
  std::optional<Wire> last_message;
  /// The guards of the stops, and for each reveal that follows some of them, how many those are.
  std::vector<Wire> stops;
  std::map<Wire, std::size_t> stops_before;
};

}  // namespace medc::rt
