#pragma once

// The page that `--html` writes: a picture of one run, with its outputs, cheaters and traffic.

#include "cli/report/run_record.hpp"

namespace medc::cli {

/// Writes one HTML file, which runs no script and fetches nothing. Throws std::runtime_error if the
/// file cannot be written.
void write_page(const std::string& path, const Protocol& protocol, const RunRecord& record);

/// The page's picture: an <svg> element with a lane for the mediator and one for each agent,
/// and one for all the clients. A message to the mediator is drawn where it was read, and one from
/// the mediator where it was sent, so that causes stand above their effects. The middle of a long
/// run is left out.
std::string sequence_diagram(const Schema& schema, const RunRecord& record);

}  // namespace medc::cli
