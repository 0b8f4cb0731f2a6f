#include "tests/lower/harness.hpp"

#include <fmt/core.h>

#include <stdexcept>

#include "contract/circuit/verify.hpp"
#include "tests/support/paths.hpp"

namespace medc::test {
namespace {

void collect_leaves(const ir::Program& program, TypeId id, std::vector<const Type*>& leaves) {
  const Type& type = program[id];
  if (type.is_scalar()) leaves.push_back(&type);
  for (const Member& member : type.members) collect_leaves(program, member.type, leaves);
  if (type.kind != Type::Kind::array) return;
  for (std::uint32_t i = 0; i < type.length; ++i) collect_leaves(program, type.element, leaves);
}

std::vector<const Type*> leaves_of_kind(const ir::Program& program, std::uint32_t kind) {
  std::vector<const Type*> leaves;
  collect_leaves(program, program.messages[kind], leaves);
  return leaves;
}

}  // namespace

frontend::CompileOptions with_stdlib(std::vector<frontend::Definition> definitions) {
  return {{std::move(definitions), source_path("stdlib"), true}};
}

frontend::Compiled checked(frontend::Compiled compiled) {
  if (!compiled.circuit) throw std::runtime_error(compiled.diagnostics.render());
  if (const auto flaw = verify(*compiled.circuit)) throw std::runtime_error(describe(*flaw));
  return compiled;
}

frontend::Compiled compile_text(const std::string& source) {
  return checked(frontend::compile_source("test.med", source, with_stdlib()));
}

frontend::Compiled compile_path(const std::string& relative,
                                std::vector<frontend::Definition> definitions) {
  return checked(
      frontend::compile_file(source_path(relative), with_stdlib(std::move(definitions))));
}

ir::Lanes encode(const ir::Program& program, std::size_t position, const Numbers& leaves) {
  ir::Lanes elements;
  const std::size_t kinds = program.upstream.size();
  for (std::size_t k = 0; kinds > 1 && k < kinds; ++k) elements.emplace_back(k == position);
  for (std::size_t k = 0; k < kinds; ++k) {
    std::size_t next = 0;
    for (const Type* type : leaves_of_kind(program, program.upstream[k])) {
      const BigInt value = k == position ? leaves.at(next++) : 0;
      const std::optional<Interval> range = values_of(*type);
      if (!range) elements.push_back(value.mod(program.header.prime));
      const std::size_t width = range ? (range->hi - range->lo).bit_width() : 0;
      for (std::size_t bit = 0; bit < width; ++bit) elements.emplace_back(value.bit(bit));
    }
  }
  if (elements.empty()) elements.emplace_back();
  return elements;
}

Costs costs_of(const Circuit& circuit, Phase phase) {
  Circuit alone;
  alone.header = circuit.header;
  alone.header.n = alone.header.messages_per_agent = 1;
  alone.slots = circuit.slots;
  alone.names = circuit.names;
  alone.message = circuit[phase];
  alone.after(Phase::message) = circuit.after(phase);
  for_each_function(alone, Phase::message, [](medc::Function& function, double /*runs*/) {
    for (Effect& effect : function.effects) effect.recipient = 0;
  });
  return medc::costs(alone);
}

std::string to_text(const Numbers& numbers) {
  std::string text;
  for (const BigInt& number : numbers) text += (text.empty() ? "" : " ") + number.to_string();
  return text;
}

Function::Function(const Text& text)
    : compiled_(compile_text(fmt::format(
          "protocol p(n = 5, t = 1, N = 1000{}{});\n{}\nmessage In {{ {} }}\nmessage Out {{ {} }}\n"
          "agent() {{}}\nmediator {{\n on In(m) from i {{\n{}\nsend Out {{ {} }} to "
          "0;\nstop;\n}}\n}}\n",
          text.field.empty() ? "" : ", field = ", text.field, text.declarations, text.inputs,
          text.outputs, text.body, text.answer))) {}

Numbers Function::operator()(const Numbers& inputs, std::uint32_t sender, std::uint32_t tag) {
  const ir::Received message{sender, tag, encode(program(), 0, inputs)};
  const auto next_coin = [this](const BigInt& bound) { return coins(bound); };
  ir::TurnOutcome outcome = ir::Interpreter(circuit(), next_coin).turn({&message, 1});
  draws = std::move(outcome.draws);
  Numbers answer;
  for (const Type* type : leaves_of_kind(program(), program().downstream.at(0))) {
    const BigInt lo = values_of(*type).value_or(Interval{}).lo;
    const BigInt& residue = outcome.sends.at(0).elements.at(answer.size());
    answer.push_back((residue - lo).mod(program().header.prime) + lo);
  }
  return answer;
}

}  // namespace medc::test
