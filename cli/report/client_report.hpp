#pragma once

// What a run's report says of clients. There may be a million, so only JSON lists them all.

#include <span>
#include <string>
#include <vector>

#include "cli/report/json.hpp"
#include "contract/values/schema.hpp"
#include "sim/model/client_strategy.hpp"
#include "sim/model/trace.hpp"

namespace medc::cli {

/// The clients of a run's script.
struct ClientList {
  std::vector<std::string> names;
  sim::Cheats cheats = {};  ///< It may be empty if all are honest.

  /// `client "Ann"`, or by its position in the file "client 3".
  std::string label(std::uint32_t client) const;
};

struct ClientLine {
  std::string label;
  std::string text;
};

/// A few lines: what became of the submissions, what was published, and the replies.
std::vector<ClientLine> client_lines(const Schema& schema, const ClientList& clients,
                                     const sim::ClientResults& results);
void add_client_results(JsonObject& report, const Schema& schema, const ClientList& clients,
                        const sim::ClientResults& results);

/// "200 counted, 3 ignored".
std::string verdicts_text(std::span<const sim::Submission> submissions);

}  // namespace medc::cli
