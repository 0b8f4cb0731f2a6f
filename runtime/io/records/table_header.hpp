#pragma once

// Finds a table's delimiter, its header, and the column of each parameter. An array or a struct has
// one column of its own, or one per part, named like "bids[2]" or "order.price". Elements may be
// numbered from one. A list has one column, or none if it is empty.

#include <array>
#include <set>

#include "contract/values/schema.hpp"
#include "runtime/io/records/csv.hpp"

namespace medc::rt {

inline constexpr std::array table_delimiters{',', ';', '\t', '|'};

struct TableColumn {
  std::string name;  ///< As the program spells it, with the table's numbers for elements.
  TypeId type{};
  std::size_t position = 0;
  std::size_t group = 0;       ///< Groups share a position if their inputs have one name.
  std::size_t first_leaf = 0;  ///< Among those of the group's inputs.
};

struct TableHeader {
  CsvRow row;
  std::vector<TableColumn> columns;           ///< By group, in the order of its leaves.
  std::vector<std::string> counted_from_one;  ///< The arrays whose first column has number 1.
  std::vector<std::string> left_out;          ///< The lists that have no column.
  CsvReader body;                             ///< Of the rows below.
};

/// Throws InputError, naming a column that is missing or doubled for one of the groups `readers`.
TableHeader find_table_header(const Schema& schema, const std::set<std::size_t>& readers,
                              std::string_view text, const std::string& name,
                              const RecordBounds& bounds);

}  // namespace medc::rt
