#pragma once

// The report on a compiled protocol: its setting, its gates, its bounds and what it rests on.

#include "cli/report/json.hpp"
#include "contract/circuit/costs.hpp"
#include "contract/protocol.hpp"
#include "runtime/bounds/guarantees.hpp"

namespace medc::cli {

struct Summary {
  explicit Summary(const Protocol& protocol);

  /// The members that `medc compile` and `medc info` share, to which each adds its own.
  JsonObject json() const;
  void print() const;

  const Protocol& protocol;
  Costs costs;
  rt::Guarantees guarantees;
};

/// "n = 5, t = 1, N = 1", with `live` if it is not t.
std::string setting_text(const Settings& settings);

/// "1,234", or "over 10^19" for a count that has saturated.
std::string count_text(std::uint64_t count);
std::string count_text(std::uint64_t count, std::string_view noun);

/// Adds the gates by kind and the depth to `object`.
JsonObject with_cost(JsonObject object, const Cost& cost, std::uint64_t depth);

}  // namespace medc::cli
