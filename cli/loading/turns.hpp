#pragma once

// Reads the turns on which a circuit is evaluated: the `turns` and `submissions` of a run's JSON
// report, or what someone wrote in the same form.

#include <string>
#include <vector>

#include "cli/loading/circuit_file.hpp"
#include "ir/circuit/evaluate.hpp"

namespace medc::cli {

/// What the mediator reads in one turn.
struct Batch {
  std::vector<ir::Received> submissions;
  std::vector<ir::Received> messages;
};

/// The file holds a whole report, or its array of turns. Throws rt::InputError for what no channel
/// could carry. What a cheater could send is left for the circuit's `validate` to refuse.
std::vector<Batch> read_turns(const Loaded& loaded, const std::string& path);

}  // namespace medc::cli
