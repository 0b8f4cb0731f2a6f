#pragma once

// A file that holds one array or list parameter: a table with a row for each element, or the
// elements in JSON. Every function throws InputError.

#include <string>
#include <string_view>
#include <vector>

#include <medc/value.hpp>

#include "contract/protocol.hpp"

namespace medc::rt {

struct UserFile {
  const std::string& name;
  std::string_view text;

  /// By its name or, failing that, its content.
  bool is_json() const;
};

/// All the elements, as one agent's.
Value parse_parameter(const Protocol& protocol, const Member& parameter, UserFile file,
                      std::vector<std::string>& notes);

/// For each of the group's agents, the rows with its number in the column "agent", or all elements
/// if there is no such column. Other agents get nothing.
std::vector<Value> share_out_parameter(const Protocol& protocol, std::size_t group,
                                       const Member& parameter, UserFile file,
                                       std::vector<std::string>& notes);

/// Whether a file for so many agents, whose only parameter this is, lists elements instead of a
/// record for each agent. Where it could do either, it lists records.
bool lists_elements(const Protocol& protocol, std::size_t group, const Member& parameter,
                    UserFile file, std::size_t agents);

}  // namespace medc::rt
