#pragma once

// Compares what agent 0 sees of many runs over a small prime, for two sets of inputs. The agent may
// follow the protocol, or attack it.
//
// A view is every field element that the agent sends or receives. Where all others send it elements
// for the same step, as in an opening, the view also holds the polynomials that those lie on. Whole
// views never repeat, so three things are compared: each element, each pair of those that matter
// most, and every linear combination at once.
//
// With clients, it also holds each envelope's masked value, each padded reply, and the streams of
// every seed that the agent finds in its box or is handed.

#include <map>
#include <optional>
#include <set>
#include <string>

#include "sim/model/scenario.hpp"
#include "sim/run/run.hpp"

namespace medc::test {

class Views {
 public:
  /// Preprocessing does not depend on the inputs, but counts as it may mask them badly.
  Views(const sim::Executable& subject, bool with_preprocessing,
        std::optional<sim::Strategy> attack = std::nullopt);

  /// Some clients cheat.
  void corrupt_clients(const sim::ClientCorruption& corruption) { corrupt_clients_ = corruption; }
  /// The agent can open agent 1's boxes too, which is one too many.
  void leak_an_inbox() { last_inbox_ = 1; }

  /// Adds a run to sample 0 or 1.
  sim::RunResult observe(std::size_t sample, const sim::Script& script, std::uint64_t seed);

  /// Names an element, or a pair, that is distributed differently in the two samples.
  std::optional<std::string> telling_elements() const;
  /// How many elements were seen in every run, apart from the many that signatures take.
  std::size_t dimension() const { return constant_columns().size(); }
  /// Whether some affine function of these tells the samples apart. That is chance unless there
  /// are a few dozen more runs than `dimension`.
  bool linearly_separable() const;

 private:
  class Spy;
  using Row = std::vector<std::uint8_t>;  // By column; `absent` or short where nothing was seen.
  static constexpr std::uint8_t absent = UINT8_MAX;

  /// The first of the columns that hold a packet's elements.
  std::size_t columns_for(const std::string& name, std::size_t count, bool combined);
  std::string column_name(std::size_t index) const;
  std::vector<std::uint8_t> column(std::size_t sample, std::size_t index) const;
  std::vector<std::size_t> constant_columns() const;

  const sim::Executable& subject_;
  bool with_preprocessing_;
  std::optional<sim::Strategy> attack_;
  sim::ClientCorruption corrupt_clients_;
  AgentId last_inbox_ = 0;
  std::uint64_t prime_;
  std::map<std::pair<std::string, std::size_t>, std::size_t> first_columns_;
  std::map<std::size_t, std::string> names_;  // By first column.
  std::vector<bool> combined_;                // By column: it enters the linear combinations.
  std::set<std::size_t> paired_;
  std::array<std::vector<Row>, 2> rows_;
};

}  // namespace medc::test
