// Reads and compiles the program that a command names.

#include <algorithm>
#include <charconv>
#include <map>
#include <stdexcept>

#include "backend/protocol.hpp"
#include "cli/loading/circuit_file.hpp"
#include "cli/loading/loading.hpp"
#include "cli/terminal/console.hpp"
#include "cli/terminal/progress.hpp"
#include "cli/terminal/status.hpp"
#include "contract/text/characters.hpp"
#include "runtime/bounds/guarantees.hpp"
#include "runtime/io/text/names.hpp"
#include "runtime/io/text/user_text.hpp"

namespace medc::cli {
namespace {

std::map<std::string, std::uint32_t> list_sizes(const Source& source) {
  std::map<std::string, std::uint32_t> sizes;
  for (const std::string& text : source.sizes) {
    const std::size_t equals = text.find('=');
    std::string digits = equals == std::string::npos ? "" : text.substr(equals + 1);
    std::erase(digits, '_');
    std::uint32_t length = 0;
    const char* end = digits.data() + digits.size();
    const auto [stop, error] = std::from_chars(digits.data(), end, length);
    if (equals == 0 || error != std::errc() || stop != end) {
      throw UsageError("--size " + rt::excerpt(text) +
                       ": expected a list's name and a length, as in --size rows=1000");
    }
    if (!sizes.emplace(text.substr(0, equals), length).second) {
      throw UsageError("--size gives the length of '" + rt::excerpt(text.substr(0, equals)) +
                       "' twice");
    }
  }
  return sizes;
}

}  // namespace

Security chosen_security(const Source& source, const Settings& settings) {
  return security_named(source.security).value_or(rt::default_security(settings));
}

void require_servable(const Source& source, const Protocol& protocol) {
  const std::optional<std::string> reason = rt::refusal(protocol);
  if (!reason) return;
  print_located_error(source.path, *reason);
  throw AlreadyReported();
}

frontend::CheckOptions check_options(const Source& source) {
  if (names_circuit(source)) {
    throw UsageError(
        source.path +
        " is a circuit, which only `medc ir`, `info` and `eval` read; give the .med file");
  }
  frontend::CheckOptions options;
  options.stdlib_directory = installation_prefix() + "/share/medc/stdlib";
  for (const std::string& definition : source.definitions) {
    const std::size_t equals = definition.find('=');
    if (equals == 0 || equals == std::string::npos || equals + 1 == definition.size()) {
      throw UsageError("-D " + definition + ": expected name=value, as in -D n=9");
    }
    options.definitions.push_back({definition.substr(0, equals), definition.substr(equals + 1)});
  }
  return options;
}

void report_diagnostics(const frontend::Diagnostics& diagnostics) {
  print_with_escapes(diagnostics.render(takes_colour(Stream::messages)), Stream::messages);
  if (diagnostics.has_errors()) throw AlreadyReported();
}

Build check_program(const Source& source) {
  frontend::Checked checked = frontend::check_file(source.path, check_options(source));
  report_diagnostics(checked.diagnostics);
  const Security security = chosen_security(source, checked.program->header);
  Protocol protocol = backend::build_protocol(*checked.program, security, source.epsilon_bits);
  if (!source.security.empty()) require_servable(source, protocol);
  return {std::move(*checked.program), std::move(protocol)};
}

Build compile_program(const Source& source, std::string_view stage) {
  frontend::Compiled compiled = [&] {
    const ProgressLine progress("compiling " + source.path);
    try {
      return frontend::compile_file(
          source.path, {check_options(source), std::string(stage), list_sizes(source)});
    } catch (const std::invalid_argument& error) {
      if (source.sizes.empty()) throw;
      throw UsageError(std::string("--size: ") + error.what());
    }
  }();
  report_diagnostics(compiled.diagnostics);
  Protocol protocol =
      backend::build_protocol(*compiled.program, chosen_security(source, compiled.program->header),
                              source.epsilon_bits, std::move(*compiled.circuit));
  return {std::move(*compiled.program), std::move(protocol)};
}

Build build_program(const Source& source) {
  Build build = compile_program(source);
  require_servable(source, build.protocol);
  return build;
}

Protocol servable_protocol(const Source& source, const ir::Program& program, Circuit circuit) {
  Protocol protocol = backend::build_protocol(program, chosen_security(source, program.header),
                                              source.epsilon_bits, std::move(circuit));
  require_servable(source, protocol);
  return protocol;
}

std::string_view source_text(const ir::Program& program, const std::string& file) {
  const auto found = std::find_if(
      program.files.begin(), program.files.end(),
      [&](const ir::SourceFile& f) { return f.path == file || f.path.ends_with("/" + file); });
  return found == program.files.end() ? std::string_view() : found->text;
}

std::string source_line(const ir::Program& program, const std::string& file, std::uint32_t line) {
  if (line == 0) return "";
  return std::string(rt::trimmed(line_of(source_text(program, file), line)));
}

}  // namespace medc::cli
