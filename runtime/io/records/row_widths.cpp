#include "runtime/io/records/row_widths.hpp"

#include <algorithm>

#include "runtime/io/text/number.hpp"
#include "runtime/io/values/listed_items.hpp"

namespace medc::rt {
namespace {

constexpr std::string_view cell_digits = "0123456789";

std::size_t leading_digits(std::string_view text) {
  return std::min(text.find_first_not_of(cell_digits), text.size());
}

}  // namespace

RowWidths::RowWidths(const Schema& schema, const TableHeader& header) : header_(header) {
  for (const TableColumn& column : header.columns) {
    if (schema.types[column.type].kind == Type::Kind::fixed) fractional_.insert(column.position);
    if (column.position < last_position_) continue;
    last_position_ = column.position;
    last_is_number_ = is_number(schema.types[column.type]);
  }
}

void RowWidths::add(const CsvRow& row) {
  if (row.width <= last_position_) return;  // A footer shows nothing of the records.
  narrowest_ = std::min(narrowest_, row.width);
  widest_ = std::max(widest_, row.width);
  if (has_value_past_last_column(row) && !has_number_cut_in_two(row)) all_have_cut_numbers_ = false;
}

RowWidths::Fit RowWidths::fit(const CsvRow& row) const {
  if (row.cells.size() > header_.row.cells.size()) return Fit::shifted;
  if (has_value_past_last_column(row)) {
    if (row.width > header_.row.width) {
      return row.width > narrowest_ || all_have_cut_numbers_ ? Fit::shifted : Fit::padded;
    }
    if (row.width > narrowest_ && has_number_cut_in_two(row)) return Fit::cut;
    if (all_have_cut_numbers_) return Fit::paired;
  }
  return row.width < std::min(widest_, header_.row.cells.size()) ? Fit::lacking : Fit::plain;
}

/// A shift would have pushed the last column's value, or the end of it, to the right.
bool RowWidths::has_value_past_last_column(const CsvRow& row) const {
  for (std::size_t i = last_position_ + 1; i < row.cells.size(); ++i) {
    if (!last_is_number_ || row.cells[i].find_first_of(cell_digits) != std::string::npos)
      return true;
  }
  return false;
}

bool RowWidths::has_number_cut_in_two(const CsvRow& row) const {
  if (header_.body.delimiter() != ',') return false;
  for (std::size_t i = 0; i <= last_position_; ++i) {
    std::string_view start = row.cell(i);
    if (start.starts_with('(')) start.remove_prefix(1);
    start = split_amount(start).magnitude;
    if (start.empty() || leading_digits(start) != start.size()) continue;
    const std::size_t more = leading_digits(row.cell(i + 1));
    if ((start.size() <= 3 && more == 3) || (more != 0 && fractional_.contains(i))) return true;
  }
  return false;
}

}  // namespace medc::rt
