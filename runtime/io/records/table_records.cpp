// Records from a table: the rows below its header, in CSV with any common delimiter.

#include <fmt/core.h>

#include <map>
#include <set>

#include "runtime/io/records/records.hpp"
#include "runtime/io/records/table.hpp"

namespace medc::rt {
namespace {

class TableRecords final : public Records {
 public:
  TableRecords(const Protocol& protocol, std::string_view text, const std::string& name,
               Assignment& assignment, const std::set<std::size_t>& readers)
      : schema_(protocol.schema),
        table_(protocol,
               find_table_header(schema_, readers, text, name,
                                 input_bounds(schema_, assignment.agents())),
               name) {
    const std::optional<std::size_t> labels = table_.label_column("agent");
    if (labels) assignment.add_title(table_.header().row.cells[*labels]);
    table_.survey([&](CsvRow& row) {
      const std::size_t record = assignment.records();
      if (assignment.add(labels ? row.cell(*labels) : "")) rows_.emplace(record, std::move(row));
    });
  }

  std::string_view noun() const override { return "row"; }

  Value read(std::size_t record, std::optional<AgentId> agent) override {
    const CsvRow& row = rows_.at(record);
    const std::size_t group = schema_.group_number(agent.value_or(0));
    refuse_foreign_inputs(row, group, table_.place(row, agent));
    Value value;
    if (schema_.types[schema_.groups[group].inputs_type].members.empty()) return value;
    table_.read(row, group, agent, value);
    return value;
  }

  std::vector<std::string> notes() const override { return table_.notes(); }

 private:
  void refuse_foreign_inputs(const CsvRow& row, std::size_t group, const std::string& place) const {
    std::set<std::size_t> own;
    for (const TableColumn& column : table_.header().columns) {
      if (column.group == group) own.insert(column.position);
    }
    for (const TableColumn& column : table_.header().columns) {
      if (own.contains(column.position) || row.cell(column.position).empty()) continue;
      throw InputError(fmt::format("{}, column '{}': {}", place, excerpt(column.name),
                                   foreign_input(schema_.groups[column.group])));
    }
  }

  const Schema& schema_;
  CsvTable table_;
  std::map<std::size_t, CsvRow> rows_;  ///< Those that may be used.
};

}  // namespace

std::unique_ptr<Records> table_records(const Protocol& protocol, std::string_view text,
                                       const std::string& name, Assignment& assignment,
                                       const std::set<std::size_t>& readers) {
  return std::make_unique<TableRecords>(protocol, text, name, assignment, readers);
}

}  // namespace medc::rt
