#include "runtime/io/records/submissions.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/io/records/element_table.hpp"
#include "runtime/io/text/names.hpp"

namespace medc::rt {

SubmissionForm::SubmissionForm(const Protocol& protocol, std::size_t most_records)
    : as_inputs(without_circuit(protocol)) {
  Schema& schema = as_inputs.schema;
  schema.groups.clear();
  for (const std::uint32_t kind : schema.submissions) {
    kinds.push_back(schema.types[schema.messages[kind]].name);
    schema.groups.push_back({.name = schema.submissions.size() > 1 ? kinds.back() : "",
                             .inputs_type = schema.messages[kind]});
  }
  bounds = input_bounds(schema, most_records);
  for (std::string* title : {&client_title, &kind_title}) {
    while (has_member(*title)) *title += "_name";
    bounds.allow_key(*title);
  }
  bounds.allow_key("fields");
}

bool SubmissionForm::has_member(std::string_view name) const {
  const Schema& schema = as_inputs.schema;
  return std::ranges::any_of(schema.groups, [&](const Group& kind) {
    const std::vector<std::string> members = member_names(schema.types[kind.inputs_type]);
    return !NameIndex(members).find(name).empty();
  });
}

std::size_t SubmissionForm::kind_named(std::string_view text) const {
  if (const std::optional<std::size_t> kind = position_of_name(kinds, text)) return *kind;
  throw Mismatch{fmt::format("{}; expected one of {}",
                             trimmed(text).empty() ? "it is missing" : "it names no submission",
                             quoted_list(kinds))};
}

std::string SubmissionForm::foreign_member(std::size_t own, std::size_t other) const {
  return fmt::format("it belongs to '{}', and this is a '{}'; leave it out or empty",
                     excerpt(kinds[other]), excerpt(kinds[own]));
}

}  // namespace medc::rt
