#pragma once

// Why lines are costly, and what to write instead. It reads the gadgets that the gates are marked
// with, the gates that reorder tables, and the loops that the circuit keeps.

#include <map>
#include <string>
#include <vector>

#include "cli/report/summary.hpp"

namespace medc::cli {

/// One reason for a part of a line's cost. The part of `loop` overlaps the others.
struct CostCause {
  std::string_view name;     ///< Such as "bits".
  std::string_view what;     ///< Such as "a split into bits".
  std::string_view instead;  ///< Whole sentences.
  std::string expression;    ///< The costliest of the user's that it serves. It may be empty.
  Cost cost;
  std::uint64_t depth = 0;
};

class Advice {
 public:
  /// The summary must outlive it.
  explicit Advice(const Summary& summary);

  /// Costliest first.
  const std::vector<CostCause>& causes_of(const CostShare& line) const;
  std::string json(const CostShare& line) const;
  /// Prints the causes that take a good part of the whole run's work or rounds.
  void print() const;

 private:
  const Costs& costs_;
  std::map<std::pair<std::string, std::uint32_t>, std::vector<CostCause>> by_line_;
};

}  // namespace medc::cli
