#include "tests/sim/support/cases.hpp"

#include <fmt/format.h>

#include <cstdlib>
#include <fstream>
#include <map>
#include <stdexcept>

#include "backend/estimate.hpp"
#include "backend/llvm/jit.hpp"
#include "backend/protocol.hpp"
#include "frontend/compile.hpp"
#include "runtime/bounds/guarantees.hpp"
#include "runtime/io/inputs.hpp"
#include "tests/support/paths.hpp"

namespace medc::test {
namespace {

bool in_checkout(const std::string& path) { return std::ifstream(source_path(path)).good(); }

std::string program_path(const Case& wanted) {
  const std::string own = "tests/sim/programs/" + wanted.program + ".med";
  return in_checkout(own) ? own : "examples/" + wanted.program + ".med";
}

std::vector<frontend::Definition> definitions_of(const Case& wanted) {
  std::vector<frontend::Definition> all{{"n", std::to_string(wanted.thresholds.n)},
                                        {"t", std::to_string(wanted.thresholds.t)},
                                        {"live", std::to_string(wanted.thresholds.live)}};
  for (const auto& [name, value] : wanted.definitions) all.push_back({name, value});
  return all;
}

Built compile_case(const Case& wanted) {
  frontend::CompileOptions options;
  options.check.definitions = definitions_of(wanted);
  options.check.stdlib_directory = source_path("stdlib");
  const frontend::Compiled compiled =
      frontend::compile_file(source_path(program_path(wanted)), options);
  if (!compiled.circuit) throw std::runtime_error(compiled.diagnostics.render());
  const ir::Program& program = *compiled.program;
  sim::Executable subject{
      backend::build_protocol(program, wanted.security, wanted.epsilon_bits, *compiled.circuit),
      backend::compile_agent(program), backend::compile_mediator(program)};
  if (const auto why = rt::refusal(subject.protocol)) throw std::runtime_error(*why);
  Costs costs = backend::run_costs(subject.protocol);
  return {std::move(subject), std::move(costs)};
}

Scalar random_leaf(const Type& type, sim::Dice& dice) {
  switch (type.kind) {
    case Type::Kind::boolean:
      return {dice.below(2)};
    case Type::Kind::id:
      return {dice.below(type.length)};
    case Type::Kind::enumeration:
      return {dice.below(type.enumerators.size())};
    case Type::Kind::unsigned_integer:
      return {dice.magnitude(std::min(type.bits, 32U))};
    default:
      return {dice.below(2)};
  }
}

void append_random(const Types& types, TypeId id, sim::Dice& dice, Value& out) {
  const Type& type = types[id];
  const std::size_t end = out.size() + type.leaves;
  if (type.is_scalar()) out.push_back(random_leaf(type, dice));
  for (const Member& member : type.members) append_random(types, member.type, dice, out);
  if (!type.has_elements()) return;
  const std::uint64_t count = type.is_list() ? dice.below(type.length + 1) : type.length;
  if (type.is_list()) out.push_back({count});
  for (std::uint64_t i = 0; i < count; ++i) append_random(types, type.element, dice, out);
  out.resize(end);
}

void add_random_clients(const Protocol& protocol, sim::Dice& dice, sim::Script& script) {
  constexpr std::uint32_t most_clients = 6;
  const Settings& settings = protocol.settings();
  const Schema& schema = protocol.schema;
  rt::ClientScript& clients = script.clients;
  clients.names.resize(1 + dice.below(std::min(most_clients, settings.clients)));
  for (std::uint32_t client = 0; client < clients.names.size(); ++client) {
    for (std::uint64_t left = 1 + dice.below(settings.submissions_per_client); left > 0; --left) {
      Message submission{dice.pick(schema.submissions), {}};
      append_random(schema.types, schema.messages[submission.kind], dice, submission.fields);
      clients.submissions.push_back({client, std::move(submission)});
    }
  }
  dice.shuffle(clients.submissions);
  const bool early = dice.one_in(3);
  for (std::vector<rt::ScriptedEvent>& events : script.events) {
    events[0].after = 0;
    if (early) events[0].after_clients = dice.below(clients.names.size() + 1);
  }
}

}  // namespace

std::string Case::command() const {
  std::string text = fmt::format("{} --security {}", program_path(*this), name_of(security));
  for (const frontend::Definition& definition : definitions_of(*this)) {
    text += fmt::format(" -D {}={}", definition.name, definition.value);
  }
  return text + fmt::format(" --epsilon-bits {}", epsilon_bits);
}

const Built& build(const Case& wanted) {
  static std::map<std::string, Built> cache;
  const std::string name = wanted.command();
  if (!cache.contains(name)) cache.emplace(name, compile_case(wanted));
  return cache.at(name);
}

sim::Script example_script(const Case& wanted) {
  const std::string path = "examples/" + wanted.program + ".json";
  const Protocol& protocol = subject_for(wanted).protocol;
  if (in_checkout(path)) return {rt::read_inputs(protocol, source_path(path)).values, {}};
  sim::Dice dice(0, sim::Stream::setting);
  return random_script(protocol, dice);
}

sim::Script random_script(const Protocol& protocol, sim::Dice& dice) {
  sim::Script script;
  for (AgentId agent = 0; agent < protocol.settings().n; ++agent) {
    append_random(protocol.schema.types, protocol.schema.group_of(agent).inputs_type, dice,
                  script.inputs.emplace_back());
    if (!protocol.schema.events.empty()) script.events.push_back({{Message{}, 1}});
  }
  if (protocol.settings().clients > 0) add_random_clients(protocol, dice, script);
  return script;
}

sim::Script script_of_clients(const Protocol& protocol,
                              const std::vector<std::pair<std::uint32_t, std::uint64_t>>& rows,
                              std::optional<std::uint32_t> after_clients) {
  const std::uint32_t n = protocol.settings().n;
  sim::Script script{std::vector<Value>(n), {}};
  if (!protocol.schema.events.empty()) script.events.assign(n, {{Message{}, 0, after_clients}});
  for (const auto& [client, number] : rows) {
    if (client >= script.clients.names.size()) script.clients.names.resize(client + 1);
    script.clients.submissions.push_back({client, {protocol.schema.submissions[0], {{number}}}});
  }
  return script;
}

sim::Script script_of(const std::vector<std::uint64_t>& inputs) {
  sim::Script script;
  for (const std::uint64_t input : inputs) script.inputs.push_back({Scalar{input}});
  return script;
}

}  // namespace medc::test
