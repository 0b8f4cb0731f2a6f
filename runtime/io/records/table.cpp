#include "runtime/io/records/table.hpp"

#include <fmt/core.h>

#include "runtime/base/limits.hpp"
#include "runtime/io/records/records.hpp"
#include "runtime/io/text/names.hpp"

namespace medc::rt {
namespace {

/// Commas between cells suggest a decimal point.
Notation table_notation(char delimiter) {
  return delimiter == ',' ? Notation{.presumed_mark = '.', .favours_point = true} : Notation{};
}

/// A note names only the first few.
void list_row(const CsvRow& row, std::vector<std::string>& rows) {
  if (rows.size() <= limits::listed_names) rows.push_back(std::to_string(row.line));
}

}  // namespace

CsvTable::CsvTable(const Protocol& protocol, TableHeader header, const std::string& name)
    : schema_(protocol.schema),
      name_(name),
      header_(std::move(header)),
      widths_(schema_, header_),
      columns_(header_.columns.size()),
      reader_(protocol, table_notation(header_.body.delimiter())) {
  for (std::size_t i = 0; i < columns_.size(); ++i) {
    const std::string& title = header_.row.cells[header_.columns[i].position];
    if (has_symbols(title)) columns_[i].name_with_symbols = title;
  }
}

std::optional<std::size_t> CsvTable::label_column(std::string_view title) const {
  const NameIndex names(header_.row.cells);
  const std::vector<std::size_t> found = names.find(title);
  if (found.size() <= 1) return found.empty() ? std::nullopt : std::optional(found.front());
  throw InputError(fmt::format("{}: row {}: more than one column could mean '{}': {}", name_,
                               header_.row.line, title, names.quoted(found)));
}

void CsvTable::survey(const std::function<void(CsvRow&)>& take) {
  cell_ = {Document::Kind::text};
  for (CsvReader body = header_.body; std::optional<CsvRow> row = body.next();) {
    if (row->unclosed) throw InputError(place(*row, {}) + ": a quote is never closed");
    widths_.add(*row);
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      cell_.text = row->cell(header_.columns[i].position);
      reader_.survey(header_.columns[i].type, cell_, columns_[i]);
    }
    take(*row);
  }
}

void CsvTable::read(const CsvRow& row, std::size_t group, std::optional<AgentId> agent,
                    Value& out) {
  check_width(row, agent);
  const std::size_t start = out.size();
  for (std::size_t i = 0; i < columns_.size(); ++i) {
    const TableColumn& column = header_.columns[i];
    if (column.group != group) continue;
    out.resize(start + column.first_leaf);
    try {
      reader_.read(column.type, cell_document(row, column, agent), columns_[i], out);
    } catch (const Mismatch& mismatch) {
      throw InputError(fmt::format("{}, column '{}{}': {}", place(row, agent), excerpt(column.name),
                                   mismatch.path, mismatch.cause));
    }
  }
  out.resize(start + schema_.types[schema_.groups[group].inputs_type].leaves);
}

std::string CsvTable::place(const CsvRow& row, std::optional<AgentId> agent) const {
  const std::string place = fmt::format("{}: row {}", name_, row.line);
  return agent ? fmt::format("{} ({})", place, agent_with_group(schema_, *agent)) : place;
}

std::vector<std::string> CsvTable::notes() const {
  ColumnNotes columns(schema_);
  for (std::size_t i = 0; i < columns_.size(); ++i) {
    columns.add(header_.columns[i].name, header_.columns[i].type, columns_[i]);
  }
  for (const std::string& list : header_.left_out) columns.add_left_out(list);
  std::vector<std::string> notes = columns.texts(name_, "column");
  if (!header_.counted_from_one.empty()) {
    notes.push_back(fmt::format("{}: the columns of {} count from 1, so number 1 is element 0",
                                name_, quoted_list(header_.counted_from_one)));
  }
  if (!short_rows_.empty()) {
    notes.push_back(fmt::format(
        "{}: row {}: there are fewer cells than the header has, and the last are taken to be the "
        "missing ones",
        name_, short_list(short_rows_)));
  }
  if (!paired_rows_.empty()) {
    notes.push_back(fmt::format(
        "{}: row {}: two cells that could be one number with a comma in it are read as two; if "
        "they are one, leave out the comma",
        name_, short_list(paired_rows_)));
  }
  if (padded_) {
    notes.push_back(name_ +
                    ": each row has more cells than the header, and the empty ones at its end "
                    "are ignored; that is wrong if a text has a delimiter in it and no quotes");
  }
  return notes;
}

void CsvTable::check_width(const CsvRow& row, std::optional<AgentId> agent) {
  const RowWidths::Fit fit = widths_.fit(row);
  if (fit == RowWidths::Fit::shifted) refuse_width(row, place(row, agent));
  if (fit == RowWidths::Fit::cut) {
    throw InputError(place(row, agent) +
                     ": it has more cells than another row, and two of them may be one number "
                     "with a comma in it; write numbers with no comma, or if these are two, give "
                     "every row as many cells as the header");
  }
  if (fit == RowWidths::Fit::paired) list_row(row, paired_rows_);
  if (fit == RowWidths::Fit::lacking) list_row(row, short_rows_);
  padded_ |= fit == RowWidths::Fit::padded;
}

void CsvTable::refuse_width(const CsvRow& row, const std::string& place) const {
  const TableColumn& last = header_.columns.back();
  const bool fills_more = row.cells.size() > header_.row.cells.size();
  throw InputError(fmt::format(
      "{}: it has more cells than the header ({} against {}), which is ambiguous; write numbers "
      "with no comma in them, and put lists and other texts in quotes (column '{}' takes {})",
      place, fills_more ? row.cells.size() : row.width,
      fills_more ? header_.row.cells.size() : header_.row.width, excerpt(last.name),
      reader_.expected(last.type)));
}

const Document& CsvTable::cell_document(const CsvRow& row, const TableColumn& column,
                                        std::optional<AgentId> agent) {
  const std::string_view text = row.cell(column.position);
  const bool is_json = text.starts_with('[') || text.starts_with('{');
  if (is_json && !schema_.types[column.type].is_scalar()) {
    return cell_ = parse_document(
               text, fmt::format("{}, column '{}'", place(row, agent), excerpt(column.name)),
               RecordBounds(schema_, column.type));
  }
  if (cell_.kind != Document::Kind::text) cell_ = {Document::Kind::text};
  cell_.text = text;
  return cell_;
}

}  // namespace medc::rt
