// Submissions from a table. With several kinds, it needs the columns of those that its rows name.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "runtime/io/records/submissions.hpp"
#include "runtime/io/records/table.hpp"
#include "runtime/io/text/names.hpp"

namespace medc::rt {
namespace {

/// With several kinds, one more group comes last, whose only input is the column of kinds.
Protocol with_kind_column(const SubmissionForm& form) {
  Protocol protocol = form.as_inputs;
  if (form.kinds.size() == 1) return protocol;
  Types& types = protocol.schema.types;
  const TypeId kind = types.add({.kind = Type::Kind::enumeration, .enumerators = form.kinds});
  protocol.schema.groups.push_back(
      {.inputs_type =
           types.add({.kind = Type::Kind::structure, .members = {{form.kind_title, kind}}})});
  return protocol;
}

/// The value of a member, which may be an enumerator `Sum`, does not count.
bool says_total(CsvRow row, const TableHeader& header) {
  for (const TableColumn& column : header.columns) {
    if (column.position < row.cells.size()) row.cells[column.position].clear();
  }
  return std::ranges::any_of(row.cells, [](const std::string& cell) {
    const std::string word = loose_name(cell);
    return word == "total" || word == "totals" || word == "grandtotal" || word == "sum";
  });
}

/// Roughly, since a spreadsheet's totals are rounded too.
void add_leaves(const Value& value, std::vector<double>& sums) {
  sums.resize(std::max(sums.size(), value.size()));
  for (std::size_t leaf = 0; leaf < value.size(); ++leaf) {
    sums[leaf] += static_cast<double>(static_cast<std::int64_t>(value[leaf][0]));
  }
}

class SubmissionTable {
 public:
  SubmissionTable(const SubmissionForm& form, std::string_view text, const std::string& name)
      : form_(form),
        name_(name),
        protocol_(with_kind_column(form)),
        table_(protocol_, find_header(text), name),
        foreign_(form.kinds.size()) {
    const std::vector<TableColumn>& columns = table_.header().columns;
    for (std::size_t kind = 0; kind < foreign_.size(); ++kind) {
      std::set<std::size_t> own;
      for (const TableColumn& column : columns) {
        if (column.group == kind) own.insert(column.position);
      }
      for (const TableColumn& column : columns) {
        if (column.group >= foreign_.size() || own.contains(column.position)) continue;
        foreign_[kind].push_back(&column);
      }
    }
  }

  std::vector<std::string> read(const SubmissionSink& sink) {
    const std::optional<std::size_t> clients = table_.label_column(form_.client_title);
    const auto count = [&](const CsvRow& row) {
      try {
        sink.count(clients ? row.cell(*clients) : "");
      } catch (const Mismatch& mismatch) {
        throw InputError(fmt::format("{}: {}", table_.place(row, {}), mismatch.cause));
      }
    };
    // The last row waits until the others show whether it holds their totals.
    std::optional<CsvRow> last;
    table_.survey([&](CsvRow& row) {
      if (last) count(*last);
      last = std::move(row);
    });
    if (!last) return table_.notes();
    const bool may_be_totals = says_total(*last, table_.header());
    if (!may_be_totals) count(*last);
    std::vector<double> sums;
    CsvReader body = table_.header().body;
    for (std::optional<CsvRow> row; (row = body.next()) && row->line != last->line;) {
      Message submission = submission_in(*row);
      if (may_be_totals) add_leaves(submission.fields, sums);
      sink.take(std::move(submission));
    }
    if (may_be_totals && holds_totals(*last, sums)) {
      std::vector<std::string> notes = table_.notes();
      notes.push_back(table_.place(*last, {}) + " is left out, since it holds the totals");
      return notes;
    }
    if (may_be_totals) count(*last);
    sink.take(submission_in(*last));
    return table_.notes();
  }

 private:
  Message submission_in(const CsvRow& row) {
    const std::size_t kind = kind_of(row, table_.header());
    for (const TableColumn* column : foreign_[kind]) {
      if (row.cell(column->position).empty()) continue;
      refuse(row, column->name, form_.foreign_member(kind, column->group));
    }
    const Schema& schema = protocol_.schema;
    Message submission{schema.submissions[kind], {}};
    submission.fields.reserve(schema.types[schema.groups[kind].inputs_type].leaves);
    table_.read(row, kind, std::nullopt, submission.fields);
    return submission;
  }

  /// A client may be called Total too, but then its row is a submission, and no sum of the others.
  bool holds_totals(const CsvRow& row, const std::vector<double>& sums) {
    if (sums.empty()) return false;
    std::vector<double> own(sums.size());
    try {
      add_leaves(submission_in(row).fields, own);
    } catch (const InputError&) {
      return true;
    }
    for (std::size_t leaf = 0; leaf < sums.size(); ++leaf) {
      if (std::abs(own[leaf] - sums[leaf]) < std::abs(own[leaf]) / 1000) return true;
    }
    return false;
  }

  TableHeader find_header(std::string_view text) const {
    std::set readers{protocol_.schema.groups.size() - 1};
    TableHeader header = find_table_header(protocol_.schema, readers, text, name_, form_.bounds);
    if (form_.kinds.size() == 1) return header;
    for (std::optional<CsvRow> row;
         readers.size() < protocol_.schema.groups.size() && (row = header.body.next());) {
      readers.insert(kind_of(*row, header));
    }
    return find_table_header(protocol_.schema, readers, text, name_, form_.bounds);
  }

  std::size_t kind_of(const CsvRow& row, const TableHeader& header) const {
    try {
      return form_.kinds.size() == 1 ? 0
                                     : form_.kind_named(row.cell(header.columns.back().position));
    } catch (const Mismatch& mismatch) {
      refuse(row, form_.kind_title, mismatch.cause);
    }
  }

  [[noreturn]] void refuse(const CsvRow& row, const std::string& column,
                           const std::string& cause) const {
    throw InputError(
        fmt::format("{}: row {}, column '{}': {}", name_, row.line, excerpt(column), cause));
  }

  const SubmissionForm& form_;
  const std::string& name_;
  Protocol protocol_;
  CsvTable table_;
  std::vector<std::vector<const TableColumn*>> foreign_;  ///< By kind, the columns of the others.
};

}  // namespace

std::vector<std::string> table_submissions(const SubmissionForm& form, std::string_view text,
                                           const std::string& name, const SubmissionSink& sink) {
  return SubmissionTable(form, text, name).read(sink);
}

}  // namespace medc::rt
