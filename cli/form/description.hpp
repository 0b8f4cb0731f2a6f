#pragma once

// A run as JSON, for the client in web/: its servers, and its messages with their types and labels.
// docs/javascript.md gives the format.

#include <string>

#include "ir/program/program.hpp"
#include "runtime/net/roster/roster.hpp"

namespace medc::cli {

/// Every entry of the roster must have a URL and an inbox.
std::string run_description(const ir::Program& program, const rt::Roster& roster,
                            const std::string& run_name);

/// A type in the same format.
std::string type_description(const ir::Program& program, TypeId type);

/// The protocol's label, or else its name.
std::string title_of(const ir::Program& program);

}  // namespace medc::cli
