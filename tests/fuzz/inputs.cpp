// The input as a file of two agents' inputs, and as one of clients' submissions. It must be refused
// in one short line, or else give values that read the same once they are written as JSON.

#include "runtime/io/inputs.hpp"

#include <array>
#include <cstdint>
#include <string>

#include "contract/text/characters.hpp"
#include "runtime/io/client_files.hpp"
#include "runtime/io/value_json.hpp"
#include "tests/fuzz/expect.hpp"

namespace {

using namespace medc;

/// `agent(pay: i32, rates: [fixed<32, 8>; 2], lot: struct { city: City, key: [bool; 4] })`
Protocol sample_protocol() {
  using Kind = Type::Kind;
  Protocol protocol;
  protocol.settings().n = 2;
  Types& types = protocol.schema.types;
  const TypeId pay = types.add({.kind = Kind::signed_integer, .bits = 32});
  const TypeId rate = types.add({.kind = Kind::fixed, .bits = 32, .fraction = 8});
  const TypeId rates = types.add({.kind = Kind::array, .length = 2, .element = rate});
  const TypeId city =
      types.add({.kind = Kind::enumeration, .name = "City", .enumerators = {"NewYork", "Oslo"}});
  const TypeId key =
      types.add({.kind = Kind::array, .length = 4, .element = types.add({Kind::boolean})});
  const TypeId lot = types.add(
      {.kind = Kind::structure, .name = "Lot", .members = {{"city", city}, {"key", key}}});
  protocol.schema.groups[0].inputs_type = types.add(
      {.kind = Kind::structure, .members = {{"pay", pay}, {"rates", rates}, {"lot", lot}}});
  return protocol;
}

/// Clients submit what an agent has as its inputs, and with `second_kind` also just the pay.
Protocol sample_with_clients(bool second_kind) {
  Protocol protocol = sample_protocol();
  protocol.settings().clients = 8;
  protocol.settings().submissions_per_client = 2;
  Schema& schema = protocol.schema;
  Type kind = schema.types[schema.groups[0].inputs_type];
  kind.name = "Offer";
  schema.messages.push_back(schema.types.add(kind));
  schema.submissions = {0};
  if (!second_kind) return protocol;
  kind.name = "Raise";
  kind.members.resize(1);
  schema.messages.push_back(schema.types.add(kind));
  schema.submissions = {0, 1};
  return protocol;
}

void expect_short_line(const std::string& message) {
  test::expect(message.size() < 2000, "a message is short");
  test::expect(printable(message) == message, "a message has no control character");
}

void read_as_clients(const Protocol& protocol, const std::string& bytes) {
  rt::ClientScript script;
  std::vector<std::string> notes;
  try {
    script = rt::parse_clients(protocol, rt::decode_user_text(bytes, "f"), "f", &notes);
  } catch (const rt::InputError& error) {
    return expect_short_line(error.what());
  }
  for (const std::string& note : notes) expect_short_line(note);
  test::expect(script.names.size() <= protocol.settings().clients, "the clients are within bounds");
  for (const rt::ScriptedSubmission& entry : script.submissions) {
    test::expect(entry.client < script.names.size(), "a submission has a client");
    const std::string json = rt::message_to_json(protocol.schema, entry.submission);
    test::expect(
        rt::parse_clients(protocol, json, "f").submissions.at(0).submission == entry.submission,
        "a submission survives writing");
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const Protocol protocol = sample_protocol();
  static const std::array with_clients{sample_with_clients(false), sample_with_clients(true)};
  for (const Protocol& other : with_clients) read_as_clients(other, std::string(data, data + size));
  rt::Inputs inputs;
  try {
    inputs =
        rt::parse_inputs(protocol, rt::decode_user_text(std::string(data, data + size), "f"), "f");
  } catch (const rt::InputError& error) {
    expect_short_line(error.what());
    return 0;
  }
  for (const std::string& note : inputs.notes) expect_short_line(note);
  for (const Value& value : inputs.values) {
    const std::string json =
        rt::value_to_json(protocol.schema, protocol.schema.groups[0].inputs_type, value);
    test::expect(rt::parse_input(protocol, json, "f") == value, "a value survives writing");
  }
  return 0;
}
