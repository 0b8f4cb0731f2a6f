#include "tests/backend/support.hpp"

#include <doctest/doctest.h>

#include "contract/values/contents.hpp"
#include "frontend/check/check.hpp"
#include "tests/support/paths.hpp"

namespace medc::test {
namespace {

frontend::CheckOptions check_options() {
  return {.stdlib_directory = source_path("stdlib"), .allow_library = true};
}

ir::Program program_of(frontend::Checked checked) {
  REQUIRE_MESSAGE(checked.program.has_value(), checked.diagnostics.render());
  return std::move(*checked.program);
}

std::string line_of(std::string text, const Value& value) {
  text += ":";
  for (const Scalar& leaf : value) text += " " + BigInt::from_signed_words(leaf).to_string();
  return text + "\n";
}

}  // namespace

ir::Program checked_source(const std::string& source) {
  return program_of(frontend::check_source("test.med", source, check_options()));
}

ir::Program checked_file(const std::string& path) {
  return program_of(frontend::check_file(source_path(path), check_options()));
}

Value leaves_of(const std::vector<BigInt>& numbers) {
  Value value;
  for (const BigInt& number : numbers) value.push_back(number.to_words());
  return value;
}

BigInt awkward_number(const Interval& range, rt::Generator& generator) {
  const BigInt count = range.hi - range.lo + 1;
  const BigInt near_zero = BigInt(generator.below(9)) - 2;
  BigInt any = range.lo + BigInt::from_unsigned_words(generator.below(count.to_words()));
  switch (generator.below(6)) {
    case 0:
      return range.lo;
    case 1:
      return range.hi;
    case 2:
    case 3:
      return range.contains(near_zero) ? near_zero : any;
    case 4:
      return any >> generator.below(range.bits());
    default:
      return any;
  }
}

Value awkward_value(const ir::Program& program, TypeId type, rt::Generator& generator) {
  return choose_value(program.types, type, program.header.prime,
                      [&](const Interval& range) { return awkward_number(range, generator); });
}

RoleFactory native_agents(const ir::Program& program) {
  return [code = backend::compile_agent(program)](std::uint32_t self, const Value& inputs) {
    return std::make_unique<backend::NativeAgent>(code, self, inputs);
  };
}

std::string transcript(const ir::Program& program, const RoleFactory& make_role, int seed) {
  rt::Generator generator(rt::Seed{static_cast<std::uint8_t>(seed)});
  const auto any = [&](TypeId type) { return awkward_value(program, type, generator); };
  Recorder recorder;
  recorder.generator = rt::Generator(generator.split());
  const AgentId self = seed % program.header.n;
  const std::unique_ptr<AgentRole> role = make_role(self, any(program.group_of(self).inputs_type));
  role->on_start(recorder);
  for (int turn = 0; turn < 3; ++turn) {
    for (std::uint32_t kind = 0; kind < program.messages.size(); ++kind) {
      role->on_message({kind, any(program.messages[kind])}, recorder);
    }
    for (std::uint32_t kind = 0; kind < program.events.size(); ++kind) {
      role->on_event({kind, any(program.events[kind])}, recorder);
    }
    role->on_turn(recorder);
    role->on_idle(recorder);
  }
  role->on_stop(recorder);
  return recorder.log;
}

void Recorder::send(Message message) {
  log += line_of("send " + std::to_string(message.kind), message.fields);
}

void Recorder::emit(Message event) {
  log += line_of("emit " + std::to_string(event.kind), event.fields);
}

void Recorder::output(Value value) {
  log += line_of("output", value);
  last_output = std::move(value);
}

void Recorder::send(AgentId recipient, const Message& message) {
  log += line_of("send " + std::to_string(message.kind) + " to " + std::to_string(recipient),
                 message.fields);
}

void Recorder::stop() { log += "stop\n"; }

Scalar Recorder::random_below(const Scalar& bound) {
  log += "draw below " + BigInt::from_unsigned_words(bound).to_string() + "\n";
  const Scalar offset = generator.below(bound);
  offsets.push_back(BigInt::from_unsigned_words(offset));
  return offset;
}

}  // namespace medc::test
