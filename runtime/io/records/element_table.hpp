#pragma once

// An array or a list from a table of its own, with one row for each element. Records need a header
// that names their members. Scalars, and arrays of them, may instead fill a table that has just
// their columns, under any header or none.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/io/records/table.hpp"

namespace medc::rt {

/// Every function throws InputError, naming the row and the column.
class ElementTable {
 public:
  /// Finds the header. Keeps references to its arguments.
  ElementTable(const Protocol& protocol, const Member& parameter, std::string_view text,
               const std::string& name);

  /// Whether a column "agent", which is no part of an element, says whose each row is.
  bool names_agents() const { return labels_.has_value(); }
  /// All the rows.
  Value read();
  /// The rows of each of the group's agents, if the table `names_agents`. Others get nothing.
  std::vector<Value> read_by_agent(std::size_t group);
  std::vector<std::string> notes() const;

 private:
  TableHeader find_header(std::string_view text);
  std::optional<TableHeader> header_by_position(std::string_view text, const RecordBounds& bounds);
  bool looks_like_data(std::string_view cell, TypeId scalar) const;
  AgentId owner_of(const CsvRow& row) const;
  void count_row(const CsvRow& row, std::optional<AgentId> agent, std::size_t& rows) const;
  Value begin_value(std::size_t rows, std::optional<AgentId> agent) const;

  const Protocol& protocol_;
  const Member& parameter_;
  const Type& type_;
  const std::string& name_;
  Protocol of_one_row_;                        ///< Its agents' inputs are one element.
  std::optional<std::size_t> guessed_header_;  ///< Its line.
  CsvTable table_;
  std::optional<std::size_t> labels_;
};

/// The settings and the schema, for a reader that is to see other parameters.
Protocol without_circuit(const Protocol& protocol);
/// Null if the group has no such parameter.
const Member* parameter_named(const Schema& schema, const Group& group, std::string_view name);

}  // namespace medc::rt
