#include "runtime/io/inputs.hpp"

#include <fmt/core.h>

#include <set>

#include "runtime/io/parameter_files.hpp"
#include "runtime/io/records/records.hpp"
#include "runtime/io/text/names.hpp"
#include "runtime/io/values/value_reader.hpp"

namespace medc::rt {
namespace {

std::vector<std::string> parameter_names(const Protocol& protocol, AgentId agent) {
  return member_names(protocol.schema.types[protocol.schema.group_of(agent).inputs_type]);
}

/// "an agent of vickrey needs "value"", or "agent 0 of 'seller' needs "reserve"".
std::string needs_of(const Protocol& protocol, AgentId agent) {
  return fmt::format("{} needs {}",
                     protocol.schema.has_named_groups()
                         ? agent_with_group(protocol.schema, agent)
                         : "an agent of " + excerpt(protocol.settings().name),
                     quoted_list(parameter_names(protocol, agent)));
}

/// The inputs of an agent that gets no record.
Value empty_lists(const Protocol& protocol, AgentId agent) {
  return Value(protocol.schema.types[protocol.schema.group_of(agent).inputs_type].leaves);
}

Value input_without_file(const Protocol& protocol, AgentId agent, std::string_view flag) {
  if (need_of(protocol.schema, agent) != Need::record) return empty_lists(protocol, agent);
  throw InputError(
      fmt::format("{}; give a JSON or CSV file with {}", needs_of(protocol, agent), flag));
}

std::unique_ptr<Records> input_records(const Protocol& protocol, UserFile file,
                                       Assignment& assignment,
                                       const std::set<std::size_t>& readers) {
  return file.is_json() ? json_records(protocol, file.text, file.name, assignment)
                        : table_records(protocol, file.text, file.name, assignment, readers);
}

/// The only parameter of the only group among `readers`, if the file lists its elements.
const Member* listed_parameter(const Protocol& protocol, const std::set<std::size_t>& readers,
                               UserFile file, std::size_t agents) {
  const std::size_t group = *readers.begin();
  const Type& inputs = protocol.schema.types[protocol.schema.groups[group].inputs_type];
  if (readers.size() != 1 || inputs.members.size() != 1) return nullptr;
  const Member& only = inputs.members.front();
  return lists_elements(protocol, group, only, file, agents) ? &only : nullptr;
}

std::string record_count(const Records& records, const Assignment& assignment) {
  const std::size_t count = assignment.records();
  return fmt::format("{} {}{}", count, records.noun(), count == 1 ? "" : "s");
}

void require_all_records(const Protocol& protocol, const Records& records,
                         const Assignment& assignment, const std::string& name) {
  const std::uint32_t n = protocol.settings().n;
  for (AgentId agent = 0; agent < n; ++agent) {
    if (assignment.record_of(agent) || need_of(protocol.schema, agent) != Need::record) continue;
    const std::string count = record_count(records, assignment);
    throw InputError(
        protocol.schema.has_named_groups()
            ? fmt::format("{}: it has {}, but {} agents have inputs, and none is left for {}", name,
                          count, assignment.needed(), agent_with_group(protocol.schema, agent))
            : fmt::format("{}: it has {}, but each of the {} agents needs one", name, count, n));
  }
}

std::string advice_on_tables(const Protocol& protocol, AgentId agent) {
  const Types& types = protocol.schema.types;
  for (const Member& input : types[protocol.schema.group_of(agent).inputs_type].members) {
    if (!types[input.type].has_elements()) continue;
    return fmt::format("; give a row for each element as --input {}=FILE", excerpt(input.name));
  }
  return "";
}

void append_notes(const Records& records, std::vector<std::string>& notes) {
  for (std::string& note : records.notes()) notes.push_back(std::move(note));
}

}  // namespace

std::size_t input_bytes(const Protocol& protocol, std::size_t agents) {
  return input_bounds(protocol.schema, agents).file_bytes();
}

Inputs read_inputs(const Protocol& protocol, const std::string& path) {
  const std::uint32_t n = protocol.settings().n;
  if (!path.empty()) return parse_inputs(protocol, read_text(path, input_bytes(protocol, n)), path);
  Inputs inputs;
  for (AgentId agent = 0; agent < n; ++agent) {
    inputs.values.push_back(input_without_file(protocol, agent, "--inputs"));
  }
  return inputs;
}

Inputs parse_inputs(const Protocol& protocol, std::string_view text, const std::string& name) {
  const std::uint32_t n = protocol.settings().n;
  Inputs inputs{std::vector<Value>(n), {}};
  std::vector<Need> needs(n);
  std::set<std::size_t> readers;
  bool by_label = true;
  for (AgentId agent = 0; agent < n; ++agent) {
    const std::vector<std::string> parameters = parameter_names(protocol, agent);
    needs[agent] = need_of(protocol.schema, agent);
    if (!parameters.empty()) readers.insert(protocol.schema.group_number(agent));
    by_label = by_label && !position_of_name(parameters, "agent");
  }
  if (readers.empty()) {
    if (!name.empty()) inputs.notes.push_back(name + " is not used: the agent has no parameters");
    return inputs;
  }
  const UserFile file{name, text};
  if (const Member* only = listed_parameter(protocol, readers, file, n)) {
    inputs.values = share_out_parameter(protocol, *readers.begin(), *only, file, inputs.notes);
    return inputs;
  }
  Assignment assignment(std::move(needs), by_label);
  const std::unique_ptr<Records> records = input_records(protocol, file, assignment, readers);
  require_all_records(protocol, *records, assignment, name);
  if (assignment.records() > n) {
    inputs.notes.push_back(fmt::format("{} has {}; those of the first {} agents are used", name,
                                       record_count(*records, assignment), n));
  }
  if (assignment.ignores_numbers()) {
    inputs.notes.push_back(fmt::format(
        "{}: 'agent' does not hold each of 0 to {} once, so the {}s go to the agents in order",
        name, n - 1, records->noun()));
  }
  if (const std::string title = assignment.doubtful_title(); !title.empty()) {
    inputs.notes.push_back(fmt::format(
        "{}: {} is taken to number the agents; rename it if the {}s should go to them in order",
        name, quoted_list({title}), records->noun()));
  }
  for (AgentId agent = 0; agent < n; ++agent) {
    const std::optional<std::size_t> record = assignment.record_of(agent);
    inputs.values[agent] = record ? records->read(*record, agent) : empty_lists(protocol, agent);
  }
  append_notes(*records, inputs.notes);
  return inputs;
}

Value read_input(const Protocol& protocol, const std::string& path, std::vector<std::string>* notes,
                 AgentId self) {
  if (path.empty()) return input_without_file(protocol, self, "--input");
  return parse_input(protocol, read_text(path, input_bytes(protocol, 1)), path, notes, self);
}

Value parse_input(const Protocol& protocol, std::string_view text, const std::string& name,
                  std::vector<std::string>* notes, AgentId self) {
  const Schema& schema = protocol.schema;
  // Where agents differ, another's input suggests that this agent has the wrong key.
  const bool may_be_foreign = schema.has_named_groups() && !trimmed(text).empty();
  const bool has_inputs = !parameter_names(protocol, self).empty();
  if (!has_inputs && !may_be_foreign) return {};
  const UserFile file{name, text};
  const std::set readers{schema.group_number(self)};
  if (const Member* only = listed_parameter(protocol, readers, file, 1)) {
    std::vector<std::string> unwanted;
    return parse_parameter(protocol, *only, file, notes != nullptr ? *notes : unwanted);
  }
  Assignment assignment({Need::record}, /*by_label=*/false);
  const std::unique_ptr<Records> records = input_records(protocol, file, assignment, readers);
  if (!has_inputs && assignment.records() == 0) return {};
  if (assignment.records() != 1) {
    throw InputError(fmt::format("{}: it has {}, but an agent takes exactly one, its own{}", name,
                                 record_count(*records, assignment),
                                 advice_on_tables(protocol, self)));
  }
  Value value = records->read(0, schema.has_named_groups() ? std::optional(self) : std::nullopt);
  if (notes != nullptr) append_notes(*records, *notes);
  return value;
}

}  // namespace medc::rt
