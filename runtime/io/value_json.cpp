#include "runtime/io/value_json.hpp"

#include <algorithm>
#include <span>

#include "contract/base/basics.hpp"
#include "contract/text/characters.hpp"
#include "runtime/io/text/number.hpp"

namespace medc::rt {
namespace {

/// Appends to `out` the value whose leaves are at the front of `rest`, and takes those off.
void write_json(const Schema& schema, TypeId id, std::span<const Scalar>& rest, std::string& out) {
  const Type& type = schema.types[id];
  Scalar leaf{};
  if (type.is_scalar() || type.is_list()) {
    MEDC_ASSERT(!rest.empty());
    leaf = rest.front();
    rest = rest.subspan(1);
  }
  switch (type.kind) {
    case Type::Kind::structure:
      out += '{';
      for (const Member& member : type.members) {
        if (&member != type.members.data()) out += ", ";
        out += json_string(member.name) + ": ";
        write_json(schema, member.type, rest, out);
      }
      out += '}';
      return;
    case Type::Kind::array:
    case Type::Kind::list: {
      const std::uint64_t count =
          type.is_list() ? std::min<std::uint64_t>(leaf[0], type.length) : type.length;
      out += '[';
      for (std::uint64_t i = 0; i < count; ++i) {
        if (i != 0) out += ", ";
        write_json(schema, type.element, rest, out);
      }
      out += ']';
      rest = rest.subspan((type.length - count) * schema.types[type.element].leaves);
      return;
    }
    case Type::Kind::boolean:
      out += leaf[0] != 0 ? "true" : "false";
      return;
    case Type::Kind::signed_integer:
    case Type::Kind::fixed:
    case Type::Kind::exact:
      out += json_number(decimal_text(leaf, true, type.fraction));
      return;
    case Type::Kind::enumeration:
      if (leaf[0] < type.enumerators.size()) {
        out += json_string(type.enumerators[leaf[0]]);
        return;
      }
      [[fallthrough]];  // With more cheaters than t, a value may be no enumerator.
    case Type::Kind::unsigned_integer:
    case Type::Kind::field:
    case Type::Kind::id:
      out += json_number(decimal_text(leaf, false, 0));
      return;
  }
}

}  // namespace

std::string json_number(const std::string& decimal) {
  constexpr std::string_view inexact = "9007199254740992";
  std::string_view whole = std::string_view(decimal).substr(0, decimal.find('.'));
  if (whole.starts_with('-')) whole.remove_prefix(1);
  const bool exact =
      whole.size() == inexact.size() ? whole < inexact : whole.size() < inexact.size();
  return exact ? decimal : '"' + decimal + '"';
}

std::string value_to_json(const Schema& schema, TypeId type, const Value& value) {
  std::string json;
  std::span<const Scalar> rest = value;
  write_json(schema, type, rest, json);
  return json;
}

std::string message_to_json(const Schema& schema, const Message& message) {
  const TypeId type = schema.messages[message.kind];
  return R"({"kind": )" + json_string(schema.types[type].name) + R"(, "fields": )" +
         value_to_json(schema, type, message.fields) + "}";
}

std::string output_to_json(const Schema& schema, std::uint32_t agent,
                           const std::optional<Value>& output) {
  return output ? value_to_json(schema, schema.group_of(agent).output_type, *output) : "null";
}

}  // namespace medc::rt
