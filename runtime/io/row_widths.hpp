#pragma once

// Finds the rows whose cells may have slipped into the wrong columns. A delimiter inside a cell
// without quotes, as in `b,57,700,`, makes a row too wide, though the cells past the header may all
// be empty. A harmless delimiter at the end of the row does the same, so the other rows decide.

#include <cstddef>
#include <limits>

#include "runtime/io/table_header.hpp"

namespace medc::rt {

class RowWidths {
 public:
  /// Keeps a reference to `header`.
  RowWidths(const Schema& schema, const TableHeader& header);

  /// Takes every row below the header, before any question is asked.
  void add(const CsvRow& row);

  /// Whether the row is too wide, and its values could be those of other cells.
  bool is_shifted(const CsvRow& row) const;
  /// Whether the row lacks cells that others have. They may be missing from its end, or not.
  bool is_short(const CsvRow& row) const;

 private:
  bool has_value_past_last_column(const CsvRow& row) const;
  bool has_number_cut_in_two(const CsvRow& row) const;

  const TableHeader& header_;
  std::size_t last_position_ = 0;  ///< Of the columns that are read.
  bool last_is_number_ = false;
  std::size_t narrowest_ = std::numeric_limits<std::size_t>::max();
  std::size_t widest_ = 0;
  bool all_have_cut_numbers_ = true;
};

}  // namespace medc::rt
