#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <set>

#include "runtime/io/records/table_header.hpp"

namespace medc::rt {

/// Finds the rows whose cells may have slipped into the wrong columns. A delimiter inside a cell
/// without quotes, as in `b,57,700,`, makes a row too wide, though the cells past the header may
/// all be empty. A harmless delimiter at the end of the row does the same, so the other rows
/// decide. Where rows leave out their last cells, `b,57,700` need not even be wider than the
/// header.
class RowWidths {
 public:
  /// Keeps a reference to `header`.
  RowWidths(const Schema& schema, const TableHeader& header);

  /// Takes every row below the header, before any question is asked.
  void add(const CsvRow& row);

  enum class Fit : std::uint8_t {
    plain,
    shifted,  ///< It is too wide, and its values may well be those of other cells.
    padded,   ///< The same could hold, but all rows are as wide, and nothing else suggests it.
    cut,      ///< It is wider than another row, and two of its cells may be one number.
    paired,   ///< Two cells may be one number, as in every row that can have slipped.
    lacking,  ///< It lacks cells that others have. They may be missing from its end, or not.
  };
  Fit fit(const CsvRow& row) const;

 private:
  bool has_value_past_last_column(const CsvRow& row) const;
  bool has_number_cut_in_two(const CsvRow& row) const;

  const TableHeader& header_;
  std::size_t last_position_ = 0;  ///< Of the columns that are read.
  bool last_is_number_ = false;
  std::set<std::size_t> fractional_;  ///< The positions of the columns of type `fixed`.
  std::size_t narrowest_ = std::numeric_limits<std::size_t>::max();
  std::size_t widest_ = 0;
  bool all_have_cut_numbers_ = true;  ///< Of the rows with a value past the last column.
};

}  // namespace medc::rt
