#pragma once

// All that `medc info` knows of one program or circuit: what it costs, and what it reveals.

#include <string>
#include <vector>

#include "backend/estimate.hpp"
#include "cli/loading/circuit_file.hpp"
#include "cli/report/summary.hpp"

namespace medc::cli {

/// A line at which the mediator opens something other than a message to an agent.
struct Opening {
  std::string file;
  std::uint32_t line = 0;
  bool is_reveal = true;  ///< Else it opens shuffled orders.

  auto operator<=>(const Opening&) const = default;
};

struct Profile {
  /// `loaded` must outlive it.
  Profile(const Loaded& loaded, double latency_ms);

  /// The text of a line. Empty without a program.
  std::string source(const std::string& file, std::uint32_t line) const;
  /// What any run of the circuit makes public. The openings and the program's leaks come on top of
  /// that.
  std::vector<std::string> always_public() const;
  /// The reveals, and then the orders. Without `from_source` they are those of the circuit.
  std::vector<Opening> openings(bool from_source) const;
  std::string opening_text(const Opening& opening) const;
  std::string leak_text(const ir::Leak& leak) const;
  /// The summary and the estimate.
  JsonObject json() const;
  JsonObject line_json(const CostShare& share) const;

  const std::string& path;
  const ir::Program* program;  ///< Null for a circuit.
  const Circuit& circuit;
  Summary summary;
  backend::Estimate estimate;
  double latency_ms;
};

/// Says what a report on a circuit assumes and leaves out.
void print_what_needs_source();

/// "public" or "secret".
std::string_view secrecy_text(const Slot& slot);
/// "auction.med:12" without the file's folder, or "(built in)" for line 0.
std::string place_text(const std::string& file, std::uint32_t line);
/// The source of a line as a table shows it.
std::string source_cell(const std::string& source, std::uint32_t line);

/// A table shows so many lines, and adds up the rest.
inline constexpr std::size_t most_lines_shown = 25;

}  // namespace medc::cli
