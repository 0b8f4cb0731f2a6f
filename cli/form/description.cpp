#include "cli/form/description.hpp"

#include <algorithm>

#include "cli/report/json.hpp"

namespace medc::cli {
namespace {

const ir::Label* find_label(const ir::Program& program, std::optional<TypeId> type,
                            std::optional<std::uint32_t> part) {
  const auto found = std::ranges::find_if(program.labels, [&](const ir::Label& label) {
    return label.type == type && label.part == part;
  });
  return found == program.labels.end() ? nullptr : &*found;
}

JsonObject& add_label(JsonObject& object, const ir::Label* label) {
  if (label != nullptr && !label->text.empty()) object.text("label", label->text);
  if (label != nullptr && !label->help.empty()) object.text("help", label->help);
  return object;
}

/// The members of a structure, or the enumerators of an enumeration.
std::string parts_description(const ir::Program& program, TypeId id) {
  const Type& type = program.types[id];
  const bool has_members = type.kind == Type::Kind::structure;
  std::vector<std::string> parts(has_members ? type.members.size() : type.enumerators.size());
  for (std::uint32_t index = 0; index < parts.size(); ++index) {
    JsonObject part;
    part.text("name", has_members ? type.members[index].name : type.enumerators[index]);
    add_label(part, find_label(program, id, index));
    if (has_members) part.json("type", type_description(program, type.members[index].type));
    parts[index] = part.str();
  }
  return json_array(parts);
}

std::string kinds_description(const ir::Program& program, const std::vector<std::uint32_t>& kinds) {
  return json_array(
      kinds, [&](std::uint32_t kind) { return type_description(program, program.messages[kind]); });
}

std::string server_description(const rt::RosterEntry& entry) {
  return JsonObject()
      .text("name", entry.name)
      .text("url", entry.url.value().text())
      .text("key", rt::to_hex(entry.key))
      .text("inbox", rt::to_hex(entry.inbox.value()))
      .str();
}

/// What the mediator sends to agents and does not publish.
std::vector<std::uint32_t> kinds_for_agents(const Schema& schema) {
  std::vector<std::uint32_t> kinds;
  std::ranges::set_difference(schema.downstream, schema.published, std::back_inserter(kinds));
  return kinds;
}

bool mediator_reveals(const ir::Program& program) {
  return std::any_of(program.routines.begin(), program.routines.end(), [](const ir::Routine& one) {
    return one.user == ir::Routine::User::mediator && one.reveals;
  });
}

}  // namespace

std::string type_description(const ir::Program& program, TypeId id) {
  const Type& type = program.types[id];
  JsonObject object;
  const auto is = [&](std::string_view kind) -> JsonObject& { return object.text("is", kind); };
  switch (type.kind) {
    case Type::Kind::boolean:
      return is("bool").str();
    case Type::Kind::field:
      return is("field").str();
    case Type::Kind::unsigned_integer:
      return is("uint").value("bits", type.bits).str();
    case Type::Kind::signed_integer:
      return is("int").value("bits", type.bits).str();
    case Type::Kind::fixed:
      return is("fixed").value("bits", type.bits).value("fraction", type.fraction).str();
    case Type::Kind::id:
      return is("id").value("count", type.length).str();
    case Type::Kind::array:
    case Type::Kind::list:
      is(type.is_list() ? "list" : "array").value("length", type.length);
      return object.json("element", type_description(program, type.element)).str();
    case Type::Kind::enumeration:
      return is("enum").json("values", parts_description(program, id)).str();
    case Type::Kind::structure:
    case Type::Kind::exact:
      break;
  }
  MEDC_ASSERT(type.kind == Type::Kind::structure);
  add_label(is("struct").text("name", type.name), find_label(program, id, {}));
  return object.json("members", parts_description(program, id)).str();
}

std::string run_description(const ir::Program& program, const rt::Roster& roster,
                            const std::string& run_name) {
  const Settings& settings = program.header;
  JsonObject object;
  object.value("description", 1).text("protocol", settings.name);
  return add_label(object, find_label(program, {}, {}))
      .text("run_name", run_name)
      .value("t", settings.t)
      .text("prime", settings.prime.to_string())
      .value("submissions_each", settings.submissions_per_client)
      .json("servers", json_array(roster.agents, server_description))
      .json("submissions", kinds_description(program, program.submissions))
      .json("replies", kinds_description(program, program.replies))
      .json("publications", kinds_description(program, program.published))
      .json("for_agents", kinds_description(program, kinds_for_agents(program)))
      .value("reveals", mediator_reveals(program))
      .str();
}

std::string title_of(const ir::Program& program) {
  const ir::Label* label = find_label(program, {}, {});
  return label != nullptr && !label->text.empty() ? label->text : program.header.name;
}

}  // namespace medc::cli
