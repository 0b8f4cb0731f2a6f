#include "tests/library/calls.hpp"

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <algorithm>

#include "contract/circuit/verify.hpp"
#include "runtime/wire/encoding.hpp"
#include "tests/support/paths.hpp"

namespace medc::test {
namespace {

std::string source_of(const Calls::Text& text) {
  std::string question;
  std::string names;
  for (const Calls::Input& input : text.inputs) {
    question += text.shape == Shape::array
                    ? fmt::format("{}: [{}; {}], ", input.name, input.element, text.room)
                    : fmt::format("{}: list<{}, {}>, ", input.name, input.element, text.room);
    names += text.shape == Shape::list
                 ? fmt::format("let {0} = m.{0}[0..reveal(len(m.{0}))];\n", input.name)
                 : fmt::format("let {0} = m.{0};\n", input.name);
  }
  std::string members;
  std::string answer;
  for (std::size_t i = 0; i < text.outputs.size(); ++i) {
    members += fmt::format("out{}: list<{}, {}>, ", i, text.outputs[i].element,
                           std::max<std::size_t>(text.room, 300));
    answer += fmt::format("out{}: {},\n", i, text.outputs[i].sequence);
  }
  return fmt::format(
      "protocol calls(n = 5, t = 1, N = 1);\n{}\nmessage In {{ {} }}\nmessage Out {{ {} }}\n"
      "agent() {{ on Out {{}} }}\n"
      "mediator {{ on In(m) {{\n{}{}\nsend Out {{\n{}}} to 0;\nstop;\n}} }}\n",
      text.declarations, question, members, names, text.body, answer);
}

struct Listener final : backend::MediatorEffects {
  explicit Listener(const ir::Coins& draws) : draws(draws) {}

  void send(AgentId /*recipient*/, const Message& message) override { answer = message; }
  void stop() override {}
  Scalar random_below(const Scalar& bound) override {
    return draws(BigInt::from_unsigned_words(bound)).to_words();
  }

  const ir::Coins& draws;
  Message answer;
};

}  // namespace

Calls::Calls(const Text& text)
    : compiled_(frontend::compile_source("calls.med", source_of(text),
                                         {{.stdlib_directory = source_path("stdlib")}})) {
  REQUIRE(compiled_.diagnostics.render() == "");
  REQUIRE_FALSE(verify(*compiled_.circuit));
  native_ = backend::compile_mediator(program());
}

Message Calls::message_of(const Columns& inputs) const {
  Message question{0, {}};
  const std::vector<Member>& members = program()[program().messages[0]].members;
  for (std::size_t i = 0; i < members.size(); ++i) {
    const Type& type = program()[members[i].type];
    const std::size_t end = question.fields.size() + type.leaves;
    const std::size_t length = inputs[i].size() / program()[type.element].leaves;
    if (type.is_list()) question.fields.push_back(BigInt(length).to_words());
    for (const std::int64_t leaf : inputs[i]) question.fields.push_back(BigInt(leaf).to_words());
    question.fields.resize(end);
  }
  return question;
}

Columns Calls::columns_of(const Message& answer) const {
  const auto leaf = [&](std::size_t place) {
    return BigInt::from_signed_words(answer.fields.at(place)).to_int64().value();
  };
  Columns columns;
  std::size_t start = 0;
  for (const Member& member : program()[program().messages[1]].members) {
    const Type& type = program()[member.type];
    Column& column = columns.emplace_back(leaf(start) * program()[type.element].leaves);
    for (std::size_t i = 0; i < column.size(); ++i) column[i] = leaf(start + 1 + i);
    start += type.leaves;
  }
  return columns;
}

Columns Calls::answer_natively(const Message& question, const ir::Coins& draws) const {
  Listener listener(draws);
  backend::NativeMediator(native_).on_message(question, 0, 1, listener);
  return columns_of(listener.answer);
}

Columns Calls::natively(const Columns& inputs) {
  return answer_natively(message_of(inputs), [this](const BigInt& bound) { return coins(bound); });
}

Columns Calls::as_circuit(const Columns& inputs) {
  const Message question = message_of(inputs);
  const auto field = rt::Field::create(program().header.prime.to_words());
  const rt::Vec encoded = rt::encode_upstream(program(), *field, question);
  ir::Received received{0, 1, {}};
  for (std::size_t i = 0; i < encoded.size(); ++i) {
    received.elements.push_back(BigInt::from_unsigned_words(encoded[i]));
  }
  const auto toss = [this](const BigInt& bound) { return coins(bound); };
  const ir::TurnOutcome outcome = ir::Interpreter(*compiled_.circuit, toss).turn({&received, 1});

  const ir::Lanes& sent = outcome.sends.at(0).elements;
  rt::Vec elements = field->vec(sent.size());
  for (std::size_t i = 0; i < sent.size(); ++i) elements.set(i, sent[i].to_words());
  Columns answer = columns_of(rt::decode_downstream(program(), *field, elements));

  ir::Lanes drawn;
  for (const ir::Lanes& draw : outcome.draws) drawn.insert(drawn.end(), draw.begin(), draw.end());
  std::size_t next = 0;
  require_same(answer, answer_natively(question, [&](const BigInt&) { return drawn.at(next++); }));
  return answer;
}

Column random_column(const ir::Coins& coins, std::size_t count, std::int64_t least,
                     std::int64_t most) {
  Column column(count);
  for (std::int64_t& value : column) value = *(coins(BigInt(most) - least + 1) + least).to_int64();
  return column;
}

std::vector<Layout> every_layout() {
  return {{Shape::array, 7, {7, 7}},
          {Shape::array, 259, {259}},
          {Shape::list, 70, {0, 1, 2, 3, 16, 37, 70}},
          {Shape::secret_list, 70, {0, 1, 37, 70}}};
}

void require_same(const Columns& actual, const Columns& expected) {
  REQUIRE(actual.size() == expected.size());
  for (std::size_t output = 0; output < actual.size(); ++output) {
    CAPTURE(output);
    REQUIRE(fmt::to_string(fmt::join(actual[output], " ")) ==
            fmt::to_string(fmt::join(expected[output], " ")));
  }
}

}  // namespace medc::test
