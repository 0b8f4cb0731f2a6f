#pragma once

// A protocol of two agents whose parameters each test chooses.

#include <algorithm>
#include <bit>

#include "contract/text/characters.hpp"
#include "runtime/io/inputs.hpp"
#include "runtime/io/value_json.hpp"
#include "tests/support/says.hpp"

namespace medc::test {

class InputFixture {
 public:
  using Kind = Type::Kind;

  InputFixture() {
    protocol.settings().name = "sample";
    protocol.settings().n = 2;
    protocol.settings().prime = BigInt::power_of_two(61) - 1;
  }

  TypeId scalar(Kind kind, std::uint32_t bits = 0, std::uint32_t fraction = 0) {
    return add({kind, "", bits, fraction, kind == Kind::id ? 2U : 0U});
  }
  TypeId u32() { return scalar(Kind::unsigned_integer, 32); }
  TypeId array(TypeId element, std::uint32_t length) {
    return add({Kind::array, "", 0, 0, length, element, {}, {}});
  }
  TypeId list(TypeId element, std::uint32_t most) {
    const TypeId count = scalar(Kind::unsigned_integer, std::max<int>(std::bit_width(most), 1));
    return add({.kind = Kind::list, .length = most, .element = element, .count = count});
  }
  TypeId structure(const std::string& name, const std::vector<Member>& members) {
    return add({Kind::structure, name, 0, 0, 0, {}, members, {}});
  }
  TypeId enumeration(const std::string& name, const std::vector<std::string>& enumerators) {
    return add({Kind::enumeration, name, 0, 0, 0, {}, {}, enumerators});
  }
  TypeId move() { return enumeration("Move", {"Swerve", "Dare"}); }
  void parameters(const std::vector<Member>& members) {
    protocol.schema.groups[0].inputs_type = structure("", members);
  }

  /// The file's inputs written as JSON, or the error.
  std::string all(const std::string& bytes) const {
    try {
      std::string json;
      for (const Value& value :
           rt::parse_inputs(protocol, rt::decode_user_text(bytes, "f"), "f").values) {
        json += rt::value_to_json(protocol.schema, protocol.schema.groups[0].inputs_type, value);
      }
      return json;
    } catch (const rt::InputError& error) {
      return error.what();
    }
  }

  /// The values of the only parameter, for as many agents as `cells`, or the error. A table and a
  /// JSON file of strings must agree on them.
  std::string column(const std::vector<std::string>& cells) {
    protocol.settings().n = cells.size();
    std::string table = "x\n";
    std::string lines;
    for (const std::string& cell : cells) {
      table += '"' + cell + "\"\n";
      lines += "{\"x\": " + json_string(cell) + "}\n";
    }
    std::string values = all(table);
    const bool refused = values.starts_with("f:");
    CHECK((refused ? all(lines).starts_with("f:") : all(lines) == values));
    if (refused) return values;
    for (std::size_t at = 0; (at = values.find("{\"x\": ")) != std::string::npos;)
      values.erase(at, 6);
    std::replace(values.begin(), values.end(), '}', ' ');
    return values.substr(0, values.size() - 1);
  }

  /// The notes on a file of all the agents' inputs, one to a line.
  std::string notes(const std::string& text) const {
    std::string lines;
    for (const std::string& note : rt::parse_inputs(protocol, text, "f").notes)
      lines += note + "\n";
    return lines;
  }

  /// The value of the only parameter, "x", written as JSON, or the error.
  std::string one(const std::string& text) const {
    try {
      const TypeId type =
          protocol.schema.types[protocol.schema.groups[0].inputs_type].members[0].type;
      return rt::value_to_json(protocol.schema, type, rt::parse_input(protocol, text, "f"));
    } catch (const rt::InputError& error) {
      return error.what();
    }
  }
  std::string json(const std::string& value) const { return one("{\"x\": " + value + "}"); }
  std::string cell(const std::string& value) const { return one("x\n\"" + value + "\"\n"); }

  Protocol protocol;

 private:
  TypeId add(const Type& type) { return protocol.schema.types.add(type); }
};

}  // namespace medc::test
