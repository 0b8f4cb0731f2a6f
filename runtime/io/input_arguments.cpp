#include "runtime/io/input_arguments.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <filesystem>
#include <map>
#include <optional>
#include <utility>

#include "runtime/io/parameter_files.hpp"
#include "runtime/io/records/element_table.hpp"
#include "runtime/io/records/records.hpp"
#include "runtime/io/text/names.hpp"

namespace medc::rt {
namespace {

struct InputArgument {
  std::string shown;  ///< With its flag.
  std::optional<AgentId> agent;
  std::string parameter;
  std::string path;
};

/// Takes off the start of `text` up to `mark`, if `allowed` holds for each character of it.
template <class Allowed>
std::string take_prefix(std::string& text, char mark, const Allowed& allowed) {
  const auto end = std::find_if_not(text.begin(), text.end(), allowed);
  std::error_code ignored;
  if (end == text.begin() || end == text.end() || *end != mark ||
      std::filesystem::exists(text, ignored)) {
    return "";
  }
  std::string prefix(text.begin(), end);
  text.erase(0, prefix.size() + 1);
  return prefix;
}

/// With `self`, all are that agent's.
std::vector<InputArgument> split_arguments(const Protocol& protocol,
                                           const std::vector<std::string>& texts,
                                           std::optional<AgentId> self) {
  std::vector<InputArgument> arguments;
  for (const std::string& text : texts) {
    if (text.empty()) continue;
    InputArgument next{fmt::format("--input{} {}", self ? "" : "s", excerpt(text)), self, "", text};
    const std::string number =
        self ? "" : take_prefix(next.path, ':', [](unsigned char c) { return std::isdigit(c); });
    if (!number.empty()) {
      const std::uint32_t n = protocol.settings().n;
      if (label_number(number).value_or(n) >= n) {
        throw InputError(
            fmt::format("{}: the agents are numbered from 0 to {}", next.shown, n - 1));
      }
      next.agent = label_number(number);
    }
    const auto is_in_name = [](unsigned char c) { return std::isalnum(c) || c == '_'; };
    if (!self && !take_prefix(next.path, ':', is_in_name).empty()) {
      throw InputError(fmt::format(
          "{}: there is no such file; before a ':', write an agent's number", next.shown));
    }
    next.parameter = take_prefix(next.path, '=', is_in_name);
    if (next.path.empty()) throw InputError(next.shown + ": it names no file");
    for (const InputArgument& earlier : arguments) {
      if (earlier.agent != next.agent || earlier.parameter != next.parameter) continue;
      throw InputError(
          fmt::format("{}: {} gives the same input; write NAME=FILE for a parameter's own table",
                      next.shown, earlier.shown));
    }
    arguments.push_back(std::move(next));
  }
  return arguments;
}

/// Collects each agent's parameters. The first value that one is given stays.
class InputGatherer {
 public:
  InputGatherer(const Protocol& protocol, std::vector<std::string>& notes)
      : protocol_(protocol), schema_(protocol.schema), notes_(notes) {
    for (AgentId agent = 0; agent < protocol.settings().n; ++agent) {
      parts_.emplace_back(parameters_of(agent).size());
    }
  }

  void add_table(const InputArgument& argument) {
    std::map<std::size_t, const Member*> takers;  // By group.
    for (std::size_t group = 0; group < schema_.groups.size(); ++group) {
      if (argument.agent && schema_.group_number(*argument.agent) != group) continue;
      const Member* parameter = parameter_named(schema_, schema_.groups[group], argument.parameter);
      if (parameter != nullptr && schema_.types[parameter->type].has_elements()) {
        takers[group] = parameter;
      }
    }
    if (takers.empty()) refuse_name(argument);
    const std::size_t agents = argument.agent ? 1 : parts_.size();
    const std::string text = read_text(argument.path, input_bytes(protocol_, agents));
    const UserFile file{argument.path, text};
    for (const auto& [group, parameter] : takers) {
      if (argument.agent) {
        give(*argument.agent, *parameter, parse_parameter(protocol_, *parameter, file, notes_));
        continue;
      }
      std::vector<Value> values = share_out_parameter(protocol_, group, *parameter, file, notes_);
      for (AgentId agent = 0; agent < values.size(); ++agent) {
        if (schema_.group_number(agent) == group) give(agent, *parameter, std::move(values[agent]));
      }
    }
  }

  /// Reads what one agent lacks. The path may be empty.
  void add_own_file(AgentId agent, const std::string& path) {
    const Protocol rest = what_is_lacking(agent);
    give_rest(agent, rest, read_input(rest, path, &notes_, agent));
  }

  /// Reads what any agent lacks. The path may be empty.
  void add_common_file(const std::string& path) {
    const Protocol rest = what_is_lacking(std::nullopt);
    Inputs inputs = read_inputs(rest, path);
    notes_.insert(notes_.end(), inputs.notes.begin(), inputs.notes.end());
    for (AgentId agent = 0; agent < parts_.size(); ++agent) {
      give_rest(agent, rest, std::move(inputs.values[agent]));
    }
  }

  Value take(AgentId agent) {
    if (parts_[agent].size() == 1) return std::move(parts_[agent].front().value());
    Value value;
    value.reserve(schema_.types[schema_.group_of(agent).inputs_type].leaves);
    for (std::optional<Value>& part : parts_[agent]) {
      value.insert(value.end(), part.value().begin(), part.value().end());
      part.reset();
    }
    return value;
  }

 private:
  const std::vector<Member>& parameters_of(AgentId agent) const {
    return schema_.types[schema_.group_of(agent).inputs_type].members;
  }

  void give(AgentId agent, const Member& parameter, Value value) {
    const std::vector<Member>& all = parameters_of(agent);
    const auto position = std::ranges::find(all, parameter.name, &Member::name) - all.begin();
    if (!parts_[agent][position]) parts_[agent][position] = std::move(value);
  }

  void give_rest(AgentId agent, const Protocol& rest, Value value) {
    const Types& types = rest.schema.types;
    const std::vector<Member>& parameters = types[rest.schema.group_of(agent).inputs_type].members;
    if (parameters.size() == 1) return give(agent, parameters.front(), std::move(value));
    const Scalar* next = value.data();
    for (const Member& parameter : parameters) {
      const Scalar* start = std::exchange(next, next + types[parameter.type].leaves);
      give(agent, parameter, Value(start, next));
    }
  }

  /// The protocol without the parameters that this agent has, or else that all of a group have.
  Protocol what_is_lacking(std::optional<AgentId> only) const {
    Protocol rest = without_circuit(protocol_);
    for (std::size_t group = 0; group < schema_.groups.size(); ++group) {
      if (only && schema_.group_number(*only) != group) continue;
      Type inputs = schema_.types[schema_.groups[group].inputs_type];
      const std::vector<Member> all = std::exchange(inputs.members, {});
      for (std::size_t position = 0; position < all.size(); ++position) {
        bool lacking = false;
        for (AgentId agent = 0; agent < parts_.size(); ++agent) {
          const bool counts = only ? agent == *only : schema_.group_number(agent) == group;
          lacking = lacking || (counts && !parts_[agent][position]);
        }
        if (lacking) inputs.members.push_back(all[position]);
      }
      rest.schema.groups[group].inputs_type = rest.schema.types.add(std::move(inputs));
    }
    return rest;
  }

  [[noreturn]] void refuse_name(const InputArgument& argument) const {
    std::vector<std::string> names;
    for (AgentId agent = 0; agent < parts_.size(); ++agent) {
      for (const Member& parameter : parameters_of(argument.agent.value_or(agent))) {
        if (schema_.types[parameter.type].has_elements() &&
            std::ranges::count(names, parameter.name) == 0) {
          names.push_back(parameter.name);
        }
      }
    }
    throw InputError(
        fmt::format("{}: '{}' is no parameter that is an array or a list; {}", argument.shown,
                    excerpt(argument.parameter),
                    names.empty() ? "there is none" : "those are " + quoted_list(names)));
  }

  const Protocol& protocol_;
  const Schema& schema_;
  std::vector<std::string>& notes_;
  std::vector<std::vector<std::optional<Value>>> parts_;  ///< By agent and parameter.
};

/// Adds the tables for this agent alone, or for all. Returns the path of the file for the rest.
std::string add_tables(const std::vector<InputArgument>& arguments, std::optional<AgentId> agent,
                       InputGatherer& gatherer) {
  std::string rest;
  for (const InputArgument& argument : arguments) {
    if (argument.agent != agent) continue;
    if (argument.parameter.empty()) {
      rest = argument.path;
    } else {
      gatherer.add_table(argument);
    }
  }
  return rest;
}

/// The usual case, whose values need not be taken apart.
bool is_one_plain_file(const std::vector<InputArgument>& arguments, std::optional<AgentId> agent) {
  return arguments.size() == 1 && arguments[0].agent == agent && arguments[0].parameter.empty();
}

}  // namespace

Inputs gather_inputs(const Protocol& protocol, const std::vector<std::string>& arguments) {
  const std::vector<InputArgument> split = split_arguments(protocol, arguments, std::nullopt);
  if (is_one_plain_file(split, std::nullopt)) return read_inputs(protocol, split[0].path);
  const std::uint32_t n = protocol.settings().n;
  Inputs inputs;
  InputGatherer gatherer(protocol, inputs.notes);
  std::vector<std::string> own_files;
  for (AgentId agent = 0; agent < n; ++agent)
    own_files.push_back(add_tables(split, agent, gatherer));
  const std::string common_file = add_tables(split, std::nullopt, gatherer);
  for (AgentId agent = 0; agent < n; ++agent) {
    if (!own_files[agent].empty()) gatherer.add_own_file(agent, own_files[agent]);
  }
  gatherer.add_common_file(common_file);
  for (AgentId agent = 0; agent < n; ++agent) inputs.values.push_back(gatherer.take(agent));
  return inputs;
}

Value gather_input(const Protocol& protocol, const std::vector<std::string>& arguments,
                   std::vector<std::string>& notes, AgentId self) {
  const std::vector<InputArgument> split = split_arguments(protocol, arguments, self);
  if (is_one_plain_file(split, self)) return read_input(protocol, split[0].path, &notes, self);
  InputGatherer gatherer(protocol, notes);
  gatherer.add_own_file(self, add_tables(split, self, gatherer));
  return gatherer.take(self);
}

}  // namespace medc::rt
