#include "cli/loading/circuit_file.hpp"

#include <fmt/core.h>

#include "backend/protocol.hpp"
#include "cli/terminal/console.hpp"
#include "cli/terminal/status.hpp"
#include "contract/text/characters.hpp"
#include "ir/formats/formats.hpp"
#include "runtime/io/text/user_text.hpp"

namespace medc::cli {
namespace {

constexpr std::size_t circuit_file_bytes = std::size_t{1} << 29;

void print_text_error(const std::string& path, std::string_view text, const ir::TextError& error) {
  print_located_error(fmt::format("{}:{}:{}", path, error.line, error.column),
                      printable(error.what()));
  constexpr std::size_t longest = 160;
  if (error.column >= longest) return;
  const std::string_view line = line_of(text, error.line);
  print_text(fmt::format("{}\n{:>{}}\n", shortened(printable(line), longest), '^', error.column),
             Stream::messages);
}

}  // namespace

Circuit read_circuit(const Source& source) {
  if (!source.definitions.empty()) throw UsageError("-D applies to a .med file only");
  if (!source.sizes.empty()) throw UsageError("--size applies to a .med file only");
  const std::string text =
      rt::read_text(source.path == "-" ? "/dev/stdin" : source.path, circuit_file_bytes);
  try {
    return ir::from_text(text);
  } catch (const ir::TextError& error) {
    print_text_error(source.path, text, error);
    throw AlreadyReported();
  }
}

void Loaded::forget_agents() {
  const CircuitHeader& header = protocol.circuit.header;
  Schema schema;
  const TypeId element = schema.types.add({.kind = Type::Kind::field});
  Group& agents = schema.groups.front();
  agents.inputs_type = agents.output_type = schema.types.add({.kind = Type::Kind::structure});
  const auto kind_of = [&](std::uint32_t width) -> std::vector<std::uint32_t> {
    const TypeId lanes =
        schema.types.add({.kind = Type::Kind::array, .length = width, .element = element});
    schema.messages.push_back(
        schema.types.add({.kind = Type::Kind::structure, .members = {{"lanes", lanes}}}));
    return {static_cast<std::uint32_t>(schema.messages.size() - 1)};
  };
  schema.upstream = kind_of(header.upstream_width);
  schema.downstream = kind_of(header.downstream_width);
  if (header.clients > 0) {
    schema.submissions = kind_of(header.submission_width);
    schema.replies = kind_of(header.reply_width);
    schema.published = kind_of(header.publication_width);
  }
  protocol.schema = std::move(schema);
  protocol.senders = most_agents;
  sends_after_start = true;
}

Loaded load_program_or_circuit(const Source& source, std::string_view stage) {
  if (!names_circuit(source)) {
    Build build = compile_program(source, stage);
    const bool sends_after_start = backend::sends_after_start(build.program);
    return {source.path, std::move(build.program), std::move(build.protocol), sends_after_start};
  }
  Circuit circuit = read_circuit(source);
  circuit.header.security = chosen_security(source, circuit.header);
  circuit.header.epsilon_bits = source.epsilon_bits;
  Loaded loaded{source.path, std::nullopt, {{}, std::move(circuit)}};
  loaded.forget_agents();
  return loaded;
}

}  // namespace medc::cli
