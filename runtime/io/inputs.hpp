#pragma once

// The agents' private inputs, from JSON or CSV; the content tells which. Every function throws
// InputError, naming the file, the agent or row, the parameter or column, and the range.

#include <string>
#include <string_view>
#include <vector>

#include <medc/value.hpp>

#include "contract/protocol.hpp"
#include "runtime/io/text/user_text.hpp"

namespace medc::rt {

struct Inputs {
  std::vector<Value> values;       ///< One per agent, of its group's `inputs_type`.
  std::vector<std::string> notes;  ///< For standard error: what was left out, guessed or cut.
};

/// The longest file with the inputs of so many agents.
std::size_t input_bytes(const Protocol& protocol, std::size_t agents);

/// All n agents' inputs. An empty `path` is right only if agents have no parameters but lists.
Inputs read_inputs(const Protocol& protocol, const std::string& path);
/// The same from decoded text, which messages call `name`.
Inputs parse_inputs(const Protocol& protocol, std::string_view text, const std::string& name);

/// One agent's input: one object or row, or the elements of its only parameter.
/// `notes` gains texts for standard error, which show no value. `self` matters if agents differ.
Value read_input(const Protocol& protocol, const std::string& path,
                 std::vector<std::string>* notes = nullptr, AgentId self = 0);
Value parse_input(const Protocol& protocol, std::string_view text, const std::string& name,
                  std::vector<std::string>* notes = nullptr, AgentId self = 0);

}  // namespace medc::rt
