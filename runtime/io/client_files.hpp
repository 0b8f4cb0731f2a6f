#pragma once

// Reads `--clients FILE`: one submission for each row of a table, or each JSON record.

#include <string>
#include <string_view>
#include <vector>

#include <medc/value.hpp>

#include "contract/protocol.hpp"

namespace medc::rt {

struct ScriptedSubmission {
  std::uint32_t client = 0;  ///< A position in `ClientScript::names`.
  Message submission;
};

struct ClientScript {
  /// One for each client, in order of first appearance. Empty where the file names none.
  std::vector<std::string> names;
  std::vector<ScriptedSubmission> submissions;  ///< In the file's order.
};

/// Throws `InputError`, which names the row and the column.
ClientScript read_clients(const Protocol& protocol, const std::string& path,
                          std::vector<std::string>* notes = nullptr);
/// The same from decoded text, which messages call `name`.
ClientScript parse_clients(const Protocol& protocol, std::string_view text, const std::string& name,
                           std::vector<std::string>* notes = nullptr);
/// A file that holds just one submission, as `medc submit --input` takes it.
Message read_submission(const Protocol& protocol, const std::string& path,
                        std::vector<std::string>* notes = nullptr);

}  // namespace medc::rt
