#pragma once

// The rows below a table's header, as values of a group's inputs. What a row means may show only in
// another, so all are surveyed before any is read. Every function throws InputError.

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "runtime/io/records/row_widths.hpp"
#include "runtime/io/values/value_reader.hpp"

namespace medc::rt {

class CsvTable {
 public:
  /// Keeps references to `protocol` and `name`.
  CsvTable(const Protocol& protocol, TableHeader header, const std::string& name);
  CsvTable(const CsvTable&) = delete;

  const TableHeader& header() const { return header_; }
  /// The position of a column that labels the rows, such as "agent".
  std::optional<std::size_t> label_column(std::string_view title) const;

  /// Hands `take` each row.
  void survey(const std::function<void(CsvRow&)>& take);
  /// Appends the leaves of the group's inputs. Errors name `agent`, if it is given.
  void read(const CsvRow& row, std::size_t group, std::optional<AgentId> agent, Value& out);
  /// "bids.csv: row 4", or with an agent "bids.csv: row 4 (agent 2)".
  std::string place(const CsvRow& row, std::optional<AgentId> agent) const;
  std::vector<std::string> notes() const;

 private:
  void check_width(const CsvRow& row, std::optional<AgentId> agent);
  [[noreturn]] void refuse_width(const CsvRow& row, const std::string& place) const;
  const Document& cell_document(const CsvRow& row, const TableColumn& column,
                                std::optional<AgentId> agent);

  const Schema& schema_;
  const std::string& name_;
  TableHeader header_;
  RowWidths widths_;
  std::vector<Column> columns_;  ///< One for each of the header's.
  ValueReader reader_;
  Document cell_;
  std::vector<std::string> short_rows_;
  std::vector<std::string> paired_rows_;
  bool padded_ = false;
};

}  // namespace medc::rt
