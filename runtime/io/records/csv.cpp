#include "runtime/io/records/csv.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/io/text/names.hpp"
#include "runtime/io/text/user_text.hpp"

namespace medc::rt {

std::optional<CsvRow> CsvReader::next() {
  while (!rest_.empty()) {
    CsvRow row = take_row();
    const bool comment = row.cells.size() == 1 &&
                         (row.cells[0].starts_with("# ") || row.cells[0].starts_with("```"));
    if (!row.cells.empty() && !comment) return row;
  }
  return std::nullopt;
}

CsvRow CsvReader::take_row() {
  CsvRow row;
  row.line = line_;
  row.cells.reserve(last_width_);
  bytes_of_row_ = 0;
  for (bool more = true; more;) {
    if (++cells_ > file_cells_) {
      throw InputError(
          fmt::format("{}: it has more than the limit of {} cells", *name_, file_cells_));
    }
    if (row.cells.size() == row_cells_) {
      throw InputError(
          fmt::format("{}: row {}: it has far more cells than expected, past the limit of {}",
                      *name_, row.line, row_cells_));
    }
    row.cells.push_back(take_cell(row));
    more = !rest_.empty() && rest_.front() != '\n';
    if (!rest_.empty()) rest_.remove_prefix(1);
  }
  ++line_;
  last_width_ = row.width = row.cells.size();
  while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
  return row;
}

std::string CsvReader::take_cell(CsvRow& row) {
  while (rest_.starts_with(' ')) rest_.remove_prefix(1);
  std::string cell = rest_.starts_with('"') ? take_quoted(row) : "";
  const auto end = std::find_if(rest_.begin(), rest_.end(),
                                [this](char c) { return c == delimiter_ || c == '\n'; });
  cell += take_bytes(end - rest_.begin(), row);
  return with_narrow_forms(trimmed(cell));
}

std::string CsvReader::take_quoted(CsvRow& row) {
  std::string cell;
  while (true) {
    const std::size_t close = rest_.find('"', 1);
    if (close == std::string_view::npos) {
      row.unclosed = true;
      rest_ = {};
      return "\"";
    }
    cell += take_bytes(close + 1, row).substr(1, close - 1);
    if (!rest_.starts_with('"')) break;
    cell += '"';
  }
  line_ += std::count(cell.begin(), cell.end(), '\n');
  return cell;
}

std::string_view CsvReader::take_bytes(std::size_t count, const CsvRow& row) {
  bytes_of_row_ += count;
  if (bytes_of_row_ > row_bytes_) {
    throw InputError(
        fmt::format("{}: row {}: it is far longer than expected, past the limit of {} bytes",
                    *name_, row.line, row_bytes_));
  }
  const std::string_view bytes = rest_.substr(0, count);
  rest_.remove_prefix(count);
  return bytes;
}

}  // namespace medc::rt
