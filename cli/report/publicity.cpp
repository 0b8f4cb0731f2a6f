#include "cli/report/publicity.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cli/report/json.hpp"
#include "cli/report/remarks.hpp"
#include "cli/report/wording.hpp"
#include "contract/text/characters.hpp"

namespace medc::cli {
namespace {

constexpr std::size_t longest_fact = 400;

std::string public_members_json(const Schema& schema, const PublicKind& kind, const Value& fields) {
  const std::vector<Member>& members = schema.types[schema.messages[kind.kind]].members;
  JsonObject object;
  auto first = fields.begin();
  for (std::uint32_t index = 0; index < members.size(); ++index) {
    const Member& member = members[index];
    const auto end = first + static_cast<std::ptrdiff_t>(schema.types[member.type].leaves);
    if (std::ranges::binary_search(kind.members, index)) {
      object.json(member.name, rt::value_to_json(schema, member.type, Value(first, end)));
    }
    first = end;
  }
  return object.str();
}

std::optional<PublicFact> message_fact(const Schema& schema, std::size_t turn,
                                       const sim::Envelope& envelope) {
  if (!envelope.message) return std::nullopt;
  const auto kind =
      std::ranges::find(schema.public_kinds, envelope.message->kind, &PublicKind::kind);
  if (kind == schema.public_kinds.end()) return std::nullopt;
  const std::string& name = schema.types[schema.messages[kind->kind]].name;
  const std::string fields = public_members_json(schema, *kind, envelope.message->fields);
  JsonObject json;
  json.value("turn", turn).value("from", envelope.agent).value("tag", envelope.number);
  return PublicFact{turn, true, kind->members.empty() ? name : name + " " + unquoted(fields),
                    fmt::format("from agent {}", envelope.agent),
                    json.text("kind", name).json("fields", fields).str()};
}

PublicFact reveal_fact(const ir::Program& program, std::size_t turn,
                       const sim::Revelation& revelation) {
  JsonObject json;
  add_place(json.value("turn", turn), program, revelation.location);
  return {turn, false, revealed_text(revelation), "at " + line_text(program, revelation.location),
          json.json("values", json_array(revelation.json)).str()};
}

}  // namespace

std::string PublicFact::text() const {
  return fmt::format("{} {} {}", is_message ? "public" : "revealed", shortened(what, longest_fact),
                     where);
}

std::string revealed_text(const sim::Revelation& revelation) {
  const std::size_t more = revelation.json.size() - revelation.first.size();
  return fmt::format("{}{}", fmt::join(revelation.first, ", "),
                     more == 0 ? "" : fmt::format(", ... {} more", more));
}

std::vector<PublicFact> list_public_facts(const ir::Program& program, const sim::Trace& trace) {
  std::vector<PublicFact> facts;
  std::size_t number = 0;
  for (const sim::Turn& turn : trace) {
    if (turn.agent) continue;
    ++number;
    for (const sim::Envelope& envelope : turn.read) {
      if (auto fact = message_fact(program, number, envelope)) facts.push_back(std::move(*fact));
    }
    for (const sim::Revelation& revelation : turn.revelations) {
      facts.push_back(reveal_fact(program, number, revelation));
    }
  }
  return facts;
}

}  // namespace medc::cli
