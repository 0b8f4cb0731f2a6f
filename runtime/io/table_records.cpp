#include <fmt/core.h>

#include <map>

#include "runtime/io/names.hpp"
#include "runtime/io/records.hpp"
#include "runtime/io/row_widths.hpp"
#include "runtime/io/table_header.hpp"
#include "runtime/io/text.hpp"
#include "runtime/io/value_reader.hpp"

namespace medc::rt {
namespace {

/// Commas between cells suggest a decimal point.
Notation table_notation(char delimiter) {
  return delimiter == ',' ? Notation{.presumed_mark = '.', .favours_point = true} : Notation{};
}

class TableRecords final : public Records {
 public:
  TableRecords(const Protocol& protocol, std::string_view text, const std::string& name,
               Seating& seating)
      : schema_(protocol.schema),
        name_(name),
        header_(find_table_header(schema_, text, name)),
        widths_(schema_, header_),
        columns_(header_.columns.size()),
        reader_(protocol, table_notation(header_.body.delimiter())) {
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      const std::string& title = header_.row.cells[header_.columns[i].position];
      if (has_symbols(title)) columns_[i].name_with_symbols = title;
    }
    take_rows(seating);
  }

  std::string_view noun() const override { return "row"; }

  Value read(std::size_t record, std::optional<AgentId> agent) override {
    const CsvRow& row = rows_.at(record);
    std::string place = fmt::format("{}: row {}", name_, row.line);
    if (agent) place += fmt::format(" (agent {})", *agent);
    const RowWidths::Fit fit = widths_.fit(row);
    if (fit == RowWidths::Fit::shifted) refuse_width(row, place);
    if (fit == RowWidths::Fit::cut) {
      throw InputError(place +
                       ": it has more cells than another row, and two of them may be one number "
                       "with a comma in it; write numbers with no comma, or if these are two, give "
                       "every row as many cells as the header");
    }
    if (fit == RowWidths::Fit::paired) paired_rows_.push_back(std::to_string(row.line));
    if (fit == RowWidths::Fit::lacking) short_rows_.push_back(std::to_string(row.line));
    padded_ |= fit == RowWidths::Fit::padded;
    Value value;
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      const TableColumn& column = header_.columns[i];
      try {
        reader_.read(column.type, cell_document(row, column, place), columns_[i], value);
      } catch (const Mismatch& mismatch) {
        throw InputError(fmt::format("{}, column '{}{}': {}", place, excerpt(column.name),
                                     mismatch.path, mismatch.cause));
      }
    }
    return value;
  }

  std::vector<std::string> notes() const override {
    ColumnNotes columns(schema_);
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      columns.add(header_.columns[i].name, header_.columns[i].type, columns_[i]);
    }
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

 private:
  void take_rows(Seating& seating) {
    const std::optional<std::size_t> labels = agent_column();
    if (labels) seating.add_title(header_.row.cells[*labels]);
    while (std::optional<CsvRow> row = header_.body.next()) {
      if (row->unclosed) {
        throw InputError(fmt::format("{}: row {}: a quote is never closed", name_, row->line));
      }
      widths_.add(*row);
      for (std::size_t i = 0; i < columns_.size(); ++i) {
        const TableColumn& column = header_.columns[i];
        if (column.position >= row->cells.size()) continue;
        reader_.survey(column.type, {Document::Kind::text, row->cells[column.position]},
                       columns_[i]);
      }
      const std::size_t record = seating.records();
      if (seating.add(labels ? row->cell(*labels) : "")) rows_.emplace(record, std::move(*row));
    }
  }

  std::optional<std::size_t> agent_column() const {
    const NameIndex names(header_.row.cells);
    const std::vector<std::size_t> found = names.find("agent");
    if (found.size() <= 1) return found.empty() ? std::nullopt : std::optional(found.front());
    throw InputError(fmt::format("{}: row {}: more than one column could mean 'agent': {}", name_,
                                 header_.row.line, names.quoted(found)));
  }

  [[noreturn]] void refuse_width(const CsvRow& row, const std::string& place) const {
    const TableColumn& last = header_.columns.back();
    const bool fills_more = row.cells.size() > header_.row.cells.size();
    throw InputError(fmt::format(
        "{}: it has more cells than the header ({} against {}), which is ambiguous; write numbers "
        "with no comma in them, and put lists and other texts in quotes (column '{}' takes {})",
        place, fills_more ? row.cells.size() : row.width,
        fills_more ? header_.row.cells.size() : header_.row.width, excerpt(last.name),
        reader_.expected(last.type)));
  }

  Document cell_document(const CsvRow& row, const TableColumn& column,
                         const std::string& place) const {
    const std::string_view text = row.cell(column.position);
    const bool is_json = text.starts_with('[') || text.starts_with('{');
    if (!is_json || !is_aggregate(schema_.types[column.type])) {
      return {Document::Kind::text, std::string(text)};
    }
    return parse_document(text, fmt::format("{}, column '{}'", place, excerpt(column.name)),
                          Extent(schema_, column.type));
  }

  const Schema& schema_;
  const std::string& name_;
  TableHeader header_;
  RowWidths widths_;
  std::vector<Column> columns_;         ///< One for each of the header's.
  std::map<std::size_t, CsvRow> rows_;  ///< Those that may be used.
  ValueReader reader_;
  std::vector<std::string> short_rows_;
  std::vector<std::string> paired_rows_;
  bool padded_ = false;
};

}  // namespace

std::unique_ptr<Records> table_records(const Protocol& protocol, std::string_view text,
                                       const std::string& name, Seating& seating) {
  return std::make_unique<TableRecords>(protocol, text, name, seating);
}

}  // namespace medc::rt
