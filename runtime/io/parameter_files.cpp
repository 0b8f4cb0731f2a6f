#include "runtime/io/parameter_files.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <set>
#include <utility>

#include "runtime/io/records/element_table.hpp"
#include "runtime/io/records/records.hpp"
#include "runtime/io/text/names.hpp"

namespace medc::rt {
namespace {

void add_new_notes(std::vector<std::string> more, std::vector<std::string>& notes) {
  for (std::string& note : more) {
    if (std::ranges::count(notes, note) == 0) notes.push_back(std::move(note));
  }
}

Value parse_json_elements(const Protocol& protocol, const Member& parameter, UserFile file,
                          std::vector<std::string>& notes) {
  const Type& type = protocol.schema.types[parameter.type];
  RecordBounds bounds(protocol.schema, type.element);
  bounds.allow_records(type.length);
  Document array{Document::Kind::array};
  parse_records(file.text, file.name, bounds, [&](const Document& element) {
    array.elements.push_back(element);
    if (array.elements.size() <= type.length) return;
    throw InputError(fmt::format("{}: there are too many elements, since '{}' holds {} {}",
                                 file.name, excerpt(parameter.name),
                                 type.is_list() ? "at most" : "exactly", type.length));
  });
  ValueReader reader(protocol, json_string_notation);
  Column column;
  Value value;
  value.reserve(type.leaves);
  try {
    reader.survey(parameter.type, array, column);
    reader.read(parameter.type, array, column, value);
  } catch (const Mismatch& mismatch) {
    throw InputError(fmt::format("{}: parameter '{}{}': {}", file.name, excerpt(parameter.name),
                                 mismatch.path, mismatch.cause));
  }
  ColumnNotes columns(protocol.schema);
  columns.add(parameter.name, parameter.type, column);
  add_new_notes(columns.texts(file.name, "key"), notes);
  return value;
}

/// The first item of an array tells: a record is an object that has the parameter's key, or else no
/// key of an element.
bool json_lists_elements(const Schema& schema, const Member& parameter, UserFile file) {
  if (!begins_with_array(file.text)) return false;
  const Type& element = schema.types[schema.types[parameter.type].element];
  RecordBounds bounds(schema, parameter.type);
  bounds.allow_key(parameter.name);
  const std::optional<Document> first = parse_first_record(file.text, file.name, bounds);
  if (!first) return true;
  if (first->kind != Document::Kind::object) return element.kind != Type::Kind::structure;
  const NameIndex keys(first->keys);
  const auto has = [&](const Member& member) { return !keys.find(member.name).empty(); };
  return !has(parameter) && std::ranges::any_of(element.members, has);
}

/// Nothing if the table has no header for records.
std::optional<bool> has_one_row_for_each_agent(const Protocol& protocol, std::size_t group,
                                               UserFile file, std::size_t agents) {
  const Schema& schema = protocol.schema;
  std::optional<CsvTable> table;
  try {
    table.emplace(
        protocol,
        find_table_header(schema, {group}, file.text, file.name, input_bounds(schema, agents)),
        file.name);
  } catch (const InputError&) {
    return std::nullopt;
  }
  CsvReader body = table->header().body;
  if (agents == 1) return body.next() && !body.next();
  const std::optional<std::size_t> labels = table->label_column("agent");
  if (!labels || !holds_list(schema.types, schema.groups[group].inputs_type)) return true;
  std::set<std::string> seen;
  for (std::optional<CsvRow> row; seen.size() <= agents && (row = body.next());) {
    if (!seen.emplace(row->cell(*labels)).second) return false;
  }
  return true;
}

}  // namespace

bool UserFile::is_json() const {
  const std::string_view content = trimmed(text);
  if (content.empty()) throw InputError(name + ": the file is empty");
  const bool looks_like_json = std::string_view("[{/").find(content[0]) != std::string_view::npos ||
                               content.starts_with("```json");
  return name.ends_with(".json") || (looks_like_json && !name.ends_with(".csv"));
}

Value parse_parameter(const Protocol& protocol, const Member& parameter, UserFile file,
                      std::vector<std::string>& notes) {
  if (file.is_json()) return parse_json_elements(protocol, parameter, file, notes);
  ElementTable table(protocol, parameter, file.text, file.name);
  Value value = table.read();
  add_new_notes(table.notes(), notes);
  if (table.names_agents()) {
    notes.push_back(file.name + ": the column 'agent' is ignored, and one agent gets all the rows");
  }
  return value;
}

std::vector<Value> share_out_parameter(const Protocol& protocol, std::size_t group,
                                       const Member& parameter, UserFile file,
                                       std::vector<std::string>& notes) {
  if (!file.is_json()) {
    ElementTable table(protocol, parameter, file.text, file.name);
    if (table.names_agents()) {
      std::vector<Value> values = table.read_by_agent(group);
      add_new_notes(table.notes(), notes);
      return values;
    }
  }
  std::vector<Value> values(protocol.settings().n);
  std::optional<AgentId> first;
  for (AgentId agent = 0; agent < values.size(); ++agent) {
    if (protocol.schema.group_number(agent) != group) continue;
    if (!first) {
      values[first.emplace(agent)] = parse_parameter(protocol, parameter, file, notes);
      continue;
    }
    values[agent] = values[*first];
    add_new_notes({fmt::format("{0}: each agent with '{1}' gets all of it; for agent {2} alone, "
                               "write --inputs {2}:{1}=FILE",
                               file.name, excerpt(parameter.name), *first)},
                  notes);
  }
  return values;
}

bool lists_elements(const Protocol& protocol, std::size_t group, const Member& parameter,
                    UserFile file, std::size_t agents) {
  const Type& type = protocol.schema.types[parameter.type];
  if (!type.has_elements()) return false;
  if (file.is_json()) return json_lists_elements(protocol.schema, parameter, file);
  const std::optional<bool> records = has_one_row_for_each_agent(protocol, group, file, agents);
  if (records.value_or(false)) return false;
  try {
    const ElementTable table(protocol, parameter, file.text, file.name);
    return true;
  } catch (const InputError&) {
    // The file is neither, and its error should suit the likelier. Records have a row for each
    // agent.
    const std::size_t lines = std::ranges::count(trimmed(file.text), '\n');
    return !records && (type.is_list() || (lines > agents && lines >= type.length));
  }
}

}  // namespace medc::rt
