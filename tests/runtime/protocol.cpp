#include "contract/protocol.hpp"

#include <doctest/doctest.h>

#include "runtime/bounds/guarantees.hpp"
#include "runtime/field/scalar.hpp"
#include "runtime/wire/compiled_protocol.hpp"
#include "runtime/wire/encoding.hpp"
#include "tests/runtime/fixtures.hpp"

namespace medc::rt {
namespace {

/// message A { x: int<3>, who: id } and message B { on: bool }, both ways, among five agents.
Protocol two_kinds() {
  Protocol protocol;
  protocol.settings() = {{5, 1, 1}, "two_kinds", 1, true, BigInt::from_unsigned_words(p61)};
  Types& types = protocol.schema.types;
  const TypeId small = types.add({.kind = Type::Kind::signed_integer, .bits = 3});
  const TypeId id = types.add({.kind = Type::Kind::id, .length = 5});
  const TypeId truth = types.add({.kind = Type::Kind::boolean});
  protocol.schema.messages = {
      types.add({.kind = Type::Kind::structure, .members = {{"x", small}, {"who", id}}}),
      types.add({.kind = Type::Kind::structure, .members = {{"on", truth}}})};
  protocol.schema.upstream = protocol.schema.downstream = {0, 1};
  return protocol;
}

View view_of(const std::vector<std::uint64_t>& words) { return {words.data(), words.size(), 1}; }

}  // namespace

TEST_CASE("an upstream message is flags and bits, and anything else is invalid") {
  const Schema schema = two_kinds().schema;
  const Message message{0, {scalar::sub(scalar::zero, Scalar{3}), Scalar{4}}};
  const std::vector<std::uint64_t> layout{1, 0, 1, 0, 1, 0, 0, 1, 0};
  CHECK((encode_upstream(schema, *Field::create(p61), message).view() == view_of(layout)));
  CHECK((decode_upstream(schema, view_of(layout)) == message));
  for (const auto& [position, value] : {std::pair{1, 1}, {0, 0}, {2, 2}, {5, 1}, {8, 1}}) {
    std::vector<std::uint64_t> wrong = layout;
    wrong[position] = value;
    CHECK_FALSE(decode_upstream(schema, view_of(wrong)));
  }
}

TEST_CASE("a list goes up as a flag before each place, and comes down as its count") {
  Schema schema;
  Types& types = schema.types;
  const TypeId two_bits = types.add({.kind = Type::Kind::unsigned_integer, .bits = 2});
  const TypeId list =
      types.add({.kind = Type::Kind::list, .length = 3, .element = two_bits, .count = two_bits});
  schema.messages = {
      types.add({.kind = Type::Kind::structure, .members = {{"x", list}, {"y", two_bits}}})};
  schema.upstream = schema.downstream = {0};
  const auto field = Field::create(p61);
  const Message message{0, {{2}, {0}, {2}, {0}, {1}}};
  const std::vector<std::uint64_t> layout{1, 0, 0, 1, 0, 1, 0, 0, 0, 1, 0};
  CHECK((encode_upstream(schema, *field, message).view() == view_of(layout)));
  CHECK((decode_upstream(schema, view_of(layout)) == message));
  CHECK((unpack_upstream(schema, pack_upstream(schema, message)) == message));
  // A gap among the flags, a flag that is no bit, and a value in a place that is not held.
  for (const auto& [position, value] : {std::pair{0, 0}, {3, 2}, {6, 2}, {3, 0}, {8, 1}}) {
    std::vector<std::uint64_t> wrong = layout;
    wrong[position] = value;
    CHECK_FALSE(decode_upstream(schema, view_of(wrong)));
  }
  CHECK((decode_downstream(schema, *field, view_of({2, 0, 2, 0, 1})) == message));
  CHECK(decode_downstream(schema, *field, view_of({9, 0, 2, 0, 1})).fields[0] == Scalar{3});
}

TEST_CASE("a downstream message keeps its sign") {
  const Message expected{0, {scalar::sub(scalar::zero, Scalar{4}), Scalar{2}}};
  const std::vector<std::uint64_t> elements{0, p61[0] - 4, 2};
  CHECK(
      (decode_downstream(two_kinds().schema, *Field::create(p61), view_of(elements)) == expected));
}

TEST_CASE("a serialised protocol reads back, and damage is refused") {
  Protocol protocol = two_kinds();
  Gates& gates = protocol.circuit.turn.gates;
  gates.append({.op = Op::iota}, {});
  const std::array pieces{Piece{gates.append({.op = Op::iota, .lanes = 2}, {}), 1, 2, -1}};
  const Wire gather = gates.append({.op = Op::gather, .lanes = 2, .index = 1}, {}, pieces);
  Bytes bytes = serialise(protocol);
  const Protocol read = deserialise(bytes);
  CHECK(read.circuit.turn.gates.pieces(gather)[0] == pieces[0]);
  CHECK(read.schema.types[read.schema.messages[0]].members[1].name == "who");
  CHECK((serialise(read) == bytes));
  bytes[9] ^= 1;
  CHECK_THROWS_WITH(deserialise(bytes), "the compiled protocol is damaged; compile it again");
  CHECK_THROWS(deserialise({}));
}

TEST_CASE("tables, blocks, lists and public kinds read back, in a format of their own") {
  Protocol protocol = two_kinds();
  Types& types = protocol.schema.types;
  const TypeId count = types.add({.kind = Type::Kind::unsigned_integer, .bits = 4});
  protocol.schema.public_kinds = {{0, {1}}};
  CHECK(serialise(protocol)[0] == 3);
  const TypeId list = types.add({.kind = Type::Kind::list, .length = 9, .count = count});
  Circuit& circuit = protocol.circuit;
  circuit.header.shown = {{0, 1}, {5, 3}};
  circuit.slots = {{.name = "rows", .reason = "", .length = 70'000, .temporary = true}};
  Block& inner = circuit.after(Phase::turn).emplace_back().then.emplace_back();
  inner.loop = {0, ~std::uint64_t{0}};
  inner.body.gates.append({.op = Op::state, .length = 70'000}, {});
  inner.body.effects.push_back({Effect::Kind::stop});

  const Protocol read = deserialise(serialise(protocol));
  CHECK((read.schema.types[list].count == count));
  CHECK(read.schema.public_kinds.at(0).members == std::vector<std::uint32_t>{1});
  CHECK((read.circuit.header.shown == circuit.header.shown));
  CHECK(read.circuit.slots.at(0).length == 70'000);
  CHECK(read.circuit.slots.at(0).temporary);
  const Block& outer = read.circuit.after(Phase::turn).at(0);
  CHECK_FALSE(outer.loop);
  CHECK(outer.then.at(0).loop.value().most == inner.loop->most);
  CHECK(outer.then.at(0).body.gates[0].length == 70'000);
  CHECK(read.stops);
}

TEST_CASE("groups read back, and leave the form that peers compare as it was for alike agents") {
  Protocol protocol = two_kinds();
  protocol.schema.events = protocol.schema.messages;
  const Bytes plain = serialise(protocol);
  CHECK(plain[0] == 1);
  CHECK(deserialise(plain).schema.group_of(3).handles_event(1));

  protocol.schema.groups[0].unhandled_events = {1};
  CHECK(serialise(protocol)[0] == 2);
  CHECK_FALSE(deserialise(serialise(protocol)).schema.group_of(3).handles_event(1));
  CHECK((common_form(protocol) == plain));

  const TypeId output = protocol.schema.messages[1];
  protocol.schema.groups = {{"many", {0, 1, 3, 4}}, {"one", {2}, {}, output, {0}}};
  const Schema read = deserialise(serialise(protocol)).schema;
  CHECK(read.group_of(3).name == "many");
  CHECK((read.group_of(2).output_type == output));
  CHECK_FALSE(read.group_of(2).handles_event(0));
  const Bytes before = common_form(protocol);
  std::swap(protocol.schema.groups[0].members[1], protocol.schema.groups[1].members[0]);
  CHECK((common_form(protocol) != before));
}

TEST_CASE("a setting that a suite cannot serve is refused with the inequality and a way out") {
  Protocol protocol = two_kinds();
  CHECK_FALSE(refusal(protocol));
  protocol.settings().n = 4;
  CHECK(refusal(protocol).value_or("") ==
        "the perfect suite needs n > 3t + live, but 4 > 3·1 + 1 is false; use n = 5, or live = 0, "
        "or t = 0, or --security statistical");
  Thresholds& thresholds = protocol.settings();
  thresholds = {21, 5, 5};
  protocol.settings().security = Security::computational;
  CHECK(refusal(protocol).value_or("").ends_with("= 20349; use t = 3, or --security perfect"));
  thresholds = {50, 15, 15};
  protocol.settings().security = Security::perfect;
  CHECK(refusal(protocol).value_or("").ends_with("use n = 61, or live = 4, or t = 12"));
  protocol.settings().security = Security::statistical;
  CHECK(refusal(protocol).value_or("").ends_with(
      "live = 4 with --security perfect, or t = 12 with --security perfect"));
}

TEST_CASE("a field too small for ε is refused with a prime and an ε that are served") {
  Protocol protocol = two_kinds();
  protocol.settings().security = Security::statistical;
  protocol.settings().prime = 7;
  protocol.settings().epsilon_bits = 128;
  const std::string why = refusal(protocol).value_or("");
  REQUIRE(why.starts_with("the field is too small for ε <= 2^-128"));
  const auto number_after = [&](const std::string& words) {
    return std::stoul(why.substr(why.find(words) + words.size()));
  };
  Protocol wider = protocol;
  wider.settings().prime = number_after("field = ");
  CHECK_FALSE(refusal(wider));
  CHECK(*guarantees(wider).log2_epsilon <= -128);
  protocol.settings().epsilon_bits = number_after("--epsilon-bits ");
  CHECK_FALSE(refusal(protocol));
  ++protocol.settings().epsilon_bits;
  CHECK(refusal(protocol));
}

}  // namespace medc::rt
