#include "runtime/io/records/element_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "runtime/io/records/records.hpp"
#include "runtime/io/text/names.hpp"

namespace medc::rt {
namespace {

Protocol with_element_as_inputs(const Protocol& protocol, const Member& parameter) {
  Protocol copy = without_circuit(protocol);
  Types& types = copy.schema.types;
  TypeId row = types[parameter.type].element;
  if (types[row].kind != Type::Kind::structure) {
    row = types.add({.kind = Type::Kind::structure, .members = {{parameter.name, row}}});
  }
  copy.schema.groups = {{.inputs_type = row}};
  return copy;
}

}  // namespace

Protocol without_circuit(const Protocol& protocol) {
  Protocol copy;
  copy.schema = protocol.schema;
  copy.settings() = protocol.settings();
  return copy;
}

const Member* parameter_named(const Schema& schema, const Group& group, std::string_view name) {
  const Type& inputs = schema.types[group.inputs_type];
  const std::optional<std::size_t> position = position_of_name(member_names(inputs), name);
  return position ? &inputs.members[*position] : nullptr;
}

ElementTable::ElementTable(const Protocol& protocol, const Member& parameter, std::string_view text,
                           const std::string& name)
    : protocol_(protocol),
      parameter_(parameter),
      type_(protocol.schema.types[parameter.type]),
      name_(name),
      of_one_row_(with_element_as_inputs(protocol, parameter)),
      table_(of_one_row_, find_header(text), name),
      labels_(table_.label_column("agent")) {
  for (const TableColumn& column : table_.header().columns) {
    if (labels_ == column.position) labels_.reset();
  }
}

TableHeader ElementTable::find_header(std::string_view text) {
  const RecordBounds bounds =
      input_bounds(of_one_row_.schema, (std::size_t{type_.length} + 1) * protocol_.settings().n);
  try {
    return find_table_header(of_one_row_.schema, {0}, text, name_, bounds);
  } catch (const InputError&) {
    if (std::optional<TableHeader> header = header_by_position(text, bounds)) return *header;
    throw;
  }
}

std::optional<TableHeader> ElementTable::header_by_position(std::string_view text,
                                                            const RecordBounds& bounds) {
  const Types& types = protocol_.schema.types;
  const Type& element = types[type_.element];
  const TypeId scalar = element.has_elements() ? element.element : type_.element;
  if (!types[scalar].is_scalar()) return std::nullopt;
  // A comma is tried first, and gives way to any other delimiter, since it may be a decimal mark.
  std::optional<TableHeader> header;
  for (const char delimiter : table_delimiters) {
    CsvReader body(text, delimiter, name_, bounds);
    std::optional<CsvRow> row = body.next();
    if (!row || (header && row->cells.size() == 1)) continue;
    header = TableHeader{std::move(*row), {}, {}, {}, body};
  }
  if (!header || header->row.cells.size() != element.leaves) return std::nullopt;
  std::vector<std::string>& titles = header->row.cells;
  if (std::ranges::any_of(titles,
                          [&](const auto& cell) { return looks_like_data(cell, scalar); })) {
    header->body = CsvReader(text, header->body.delimiter(), name_, bounds);
  } else {
    guessed_header_ = header->row.line;
  }
  for (std::size_t i = 0; i < titles.size(); ++i) {
    titles[i] = element.is_scalar() ? parameter_.name : fmt::format("{}[{}]", parameter_.name, i);
    header->columns.push_back({titles[i], scalar, i, 0, i});
  }
  return header;
}

/// A number that is mistyped or out of range must be an error, and not pass for a title.
bool ElementTable::looks_like_data(std::string_view cell, TypeId scalar) const {
  if (is_number(protocol_.schema.types[scalar])) {
    const std::string_view magnitude = split_amount(cell).magnitude;
    return !magnitude.empty() &&
           (magnitude[0] == '.' || std::isdigit(static_cast<unsigned char>(magnitude[0])) != 0);
  }
  try {
    Column column;
    Value value;
    ValueReader(protocol_, {})
        .read(scalar, {Document::Kind::text, std::string(cell)}, column, value);
    return true;
  } catch (const Mismatch&) {
    return false;
  }
}

Value ElementTable::read() {
  std::size_t rows = 0;
  table_.survey([&](const CsvRow& row) { count_row(row, std::nullopt, rows); });
  Value value = begin_value(rows, std::nullopt);
  for (CsvReader body = table_.header().body; const std::optional<CsvRow> row = body.next();) {
    table_.read(*row, 0, std::nullopt, value);
  }
  value.resize(type_.leaves);
  return value;
}

std::vector<Value> ElementTable::read_by_agent(std::size_t group) {
  const std::uint32_t n = protocol_.settings().n;
  const auto is_member = [&](AgentId agent) {
    return protocol_.schema.group_number(agent) == group;
  };
  std::vector<std::size_t> rows(n);
  table_.survey([&](const CsvRow& row) {
    const AgentId agent = owner_of(row);
    if (is_member(agent)) return count_row(row, agent, rows[agent]);
    const Schema& schema = protocol_.schema;
    if (rows[agent]++ != 0 || parameter_named(schema, schema.group_of(agent), parameter_.name))
      return;
    throw InputError(fmt::format("{}: {} has no parameter '{}'", table_.place(row, {}),
                                 agent_with_group(schema, agent), excerpt(parameter_.name)));
  });
  std::vector<Value> values(n);
  for (AgentId agent = 0; agent < n; ++agent) {
    if (is_member(agent)) values[agent] = begin_value(rows[agent], agent);
  }
  for (CsvReader body = table_.header().body; const std::optional<CsvRow> row = body.next();) {
    const AgentId agent = owner_of(*row);
    if (is_member(agent)) table_.read(*row, 0, agent, values[agent]);
  }
  for (AgentId agent = 0; agent < n; ++agent) {
    if (is_member(agent)) values[agent].resize(type_.leaves);
  }
  return values;
}

AgentId ElementTable::owner_of(const CsvRow& row) const {
  const std::optional<std::uint64_t> number = label_number(row.cell(labels_.value()));
  if (number && *number < protocol_.settings().n) return static_cast<AgentId>(*number);
  throw InputError(
      fmt::format("{}, column 'agent': it names no agent; expected an integer from 0 to {}",
                  table_.place(row, {}), protocol_.settings().n - 1));
}

void ElementTable::count_row(const CsvRow& row, std::optional<AgentId> agent,
                             std::size_t& rows) const {
  if (++rows <= type_.length) return;
  throw InputError(fmt::format("{}: there are too many rows, since '{}' holds {} {}",
                               table_.place(row, agent), excerpt(parameter_.name),
                               type_.is_list() ? "at most" : "exactly", type_.length));
}

Value ElementTable::begin_value(std::size_t rows, std::optional<AgentId> agent) const {
  if (!type_.is_list() && rows != type_.length) {
    throw InputError(fmt::format(
        "{}: it has {} row{}{}, but '{}' holds exactly {}; only a list can be shorter", name_, rows,
        rows == 1 ? "" : "s", agent ? fmt::format(" for agent {}", *agent) : "",
        excerpt(parameter_.name), type_.length));
  }
  Value value;
  value.reserve(type_.leaves);
  if (type_.is_list()) value.push_back({rows});
  return value;
}

std::vector<std::string> ElementTable::notes() const {
  std::vector<std::string> notes = table_.notes();
  if (guessed_header_) {
    notes.push_back(fmt::format("{}: row {} does not name '{}', but is taken to be the header",
                                name_, *guessed_header_, excerpt(parameter_.name)));
  }
  return notes;
}

}  // namespace medc::rt
