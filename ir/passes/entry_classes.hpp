#pragma once

// Which tables are sure to have as many entries as each other in every run. A pass may put one
// table in the place of another only if they do.

#include <array>
#include <map>
#include <optional>

#include "contract/circuit/circuit.hpp"

namespace medc::ir {

/// The gates may grow while it is in use, but no table may be taken back.
class EntryClasses {
 public:
  explicit EntryClasses(const Gates& gates) : gates_(gates) {}

  /// The first table with the same entries and the same `length`.
  Wire model_of(Wire table);
  /// That of all the tables among these wires, if there is a table and they have one model.
  std::optional<Wire> common_model(std::span<const Wire> wires);
  /// That of a gate which counts its entries so, if there is one yet.
  std::optional<Wire> model_of(Wire count, std::uint32_t length);
  /// How many entries it has, if that is a constant.
  std::optional<std::uint32_t> fixed_entries(Wire table);
  /// Notes a wire whose value is the entries of a model, and returns it. A table that is counted by
  /// that wire has the same entries.
  Wire note_count(Wire model, Wire count);
  std::optional<Wire> count_of(Wire model) const;

 private:
  enum Source : std::uint32_t { by_slot, by_constant, by_wire };
  /// What decides the entries, which one of that kind, and the `length`.
  using Key = std::array<std::uint32_t, 3>;

  void classify_up_to(Wire end);
  Wire classify(Wire table);
  std::optional<Key> key_of(Wire table) const;
  Key key_of(Wire count, std::uint32_t length) const;
  std::optional<Wire> measured(Wire count, std::uint32_t length) const;

  const Gates& gates_;
  std::vector<Wire> models_;
  std::map<Key, Wire> by_key_;
  std::map<Wire, Wire> counts_;   ///< By model.
  std::map<Wire, Wire> counted_;  ///< The reverse.
};

}  // namespace medc::ir
