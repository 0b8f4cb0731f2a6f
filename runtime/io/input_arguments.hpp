#pragma once

// Puts inputs together from the arguments of `--input` and `--inputs`. Each is [AGENT:][NAME=]FILE,
// unless a file has that very name. With NAME, the file lists the elements of that parameter. Such
// a table wins over a file of whole inputs, and after that one agent's file wins over all agents'.
// Both functions throw InputError.

#include <string>
#include <vector>

#include "runtime/io/inputs.hpp"

namespace medc::rt {

Inputs gather_inputs(const Protocol& protocol, const std::vector<std::string>& arguments);
/// One agent's, whose arguments have no AGENT.
Value gather_input(const Protocol& protocol, const std::vector<std::string>& arguments,
                   std::vector<std::string>& notes, AgentId self);

}  // namespace medc::rt
