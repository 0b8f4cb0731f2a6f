#pragma once

// CSV records, after RFC 4180, with any delimiter.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/io/values/record_bounds.hpp"

namespace medc::rt {

struct CsvRow {
  std::size_t line = 0;            ///< Where it starts, from 1.
  std::vector<std::string> cells;  ///< Trimmed, and without the empty ones at the end.
  std::size_t width = 0;           ///< With them.
  bool unclosed = false;           ///< The text ended inside quotes.

  /// Empty past the end.
  std::string_view cell(std::size_t position) const {
    return position < cells.size() ? cells[position] : std::string_view();
  }
};

class CsvReader {
 public:
  CsvReader(std::string_view text, char delimiter, const std::string& name,
            const RecordBounds& bounds)
      : rest_(text),
        delimiter_(delimiter),
        name_(&name),
        row_cells_(bounds.values()),
        row_bytes_(bounds.bytes()),
        file_cells_(bounds.file_values()) {}

  /// The next row that is not blank, a "# comment" or a Markdown fence. Throws InputError for one
  /// that exceeds the bounds, and past the limit on a file's cells.
  std::optional<CsvRow> next();
  char delimiter() const { return delimiter_; }

 private:
  CsvRow take_row();
  std::string take_cell(CsvRow& row);
  std::string take_quoted(CsvRow& row);
  std::string_view take_bytes(std::size_t count, const CsvRow& row);

  std::string_view rest_;
  char delimiter_;
  const std::string* name_;
  std::size_t row_cells_;
  std::size_t row_bytes_;
  std::size_t file_cells_;
  std::size_t line_ = 1;
  std::size_t cells_ = 0;
  std::size_t last_width_ = 0;
  std::size_t bytes_of_row_ = 0;
};

}  // namespace medc::rt
