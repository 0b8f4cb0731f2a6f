// Submissions from a table. With several kinds, it needs the columns of those that its rows name.

#include <fmt/core.h>

#include <set>

#include "runtime/io/records/submissions.hpp"
#include "runtime/io/records/table.hpp"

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
    table_.survey([&](const CsvRow& row) {
      try {
        sink.count(clients ? row.cell(*clients) : "");
      } catch (const Mismatch& mismatch) {
        throw InputError(fmt::format("{}: {}", table_.place(row, {}), mismatch.cause));
      }
    });
    for (CsvReader body = table_.header().body; const std::optional<CsvRow> row = body.next();) {
      const std::size_t kind = kind_of(*row, table_.header());
      for (const TableColumn* column : foreign_[kind]) {
        if (row->cell(column->position).empty()) continue;
        refuse(*row, column->name, form_.foreign_member(kind, column->group));
      }
      Message submission{protocol_.schema.submissions[kind], {}};
      submission.fields.reserve(
          protocol_.schema.types[protocol_.schema.groups[kind].inputs_type].leaves);
      table_.read(*row, kind, std::nullopt, submission.fields);
      sink.take(std::move(submission));
    }
    return table_.notes();
  }

 private:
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
