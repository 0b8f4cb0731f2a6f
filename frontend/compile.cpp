#include "frontend/compile.hpp"

#include <algorithm>
#include <stdexcept>

#include "contract/text/characters.hpp"
#include "ir/circuit/serial_work.hpp"

namespace medc::frontend {
namespace {

/// The whole of a line, without its indentation.
ir::SourceLocation location_of_line(const std::vector<ir::SourceFile>& files,
                                    const std::string& path, std::uint32_t line) {
  const auto file = std::ranges::find(files, path, &ir::SourceFile::path);
  if (file == files.end() || line == 0) return {};
  const std::string_view text = line_of(file->text, line);
  const std::size_t indent = std::min(text.find_first_not_of(" \t"), text.size());
  return {static_cast<std::uint32_t>(file - files.begin()), line,
          static_cast<std::uint32_t>(indent + 1), static_cast<std::uint32_t>(text.size() - indent)};
}

void warn_of_serial_work(const Circuit& circuit, Diagnostics& diagnostics) {
  using Cause = ir::SerialWork::Cause;
  const std::vector<ir::SerialWork> all = ir::serial_work(circuit);
  for (const ir::SerialWork& work : all) {
    const std::string cause =
        work.cause == Cause::state
            ? "it needs '" + circuit.slots[work.slot].name + "' as the one before left it"
        : work.cause == Cause::reveal
            ? "the agents must see what it reveals before they read the next"
            : "it is a secret whether the one before stopped the mediator";
    diagnostics
        .report(DiagnosticKind::submissions_take_rounds,
                location_of_line(diagnostics.files(), circuit.names[work.origin.file],
                                 work.origin.line),
                cause)
        .help(
            "here only add, push, or write at the client's number; do the rest for all at once, in "
            "'on turn'");
  }
  if (!all.empty()) diagnostics.sort();
}

Compiled compile_checked(Checked checked, const CompileOptions& options) {
  const std::span<const ir::Pass> passes = passes_until(options.stop_after);
  Compiled compiled{std::move(checked.program), std::nullopt, std::move(checked.diagnostics)};
  if (compiled.program)
    compiled.circuit = lower(*compiled.program, compiled.diagnostics, options.sizes);
  if (compiled.circuit) {
    ir::optimise(*compiled.circuit, passes);
    warn_of_serial_work(*compiled.circuit, compiled.diagnostics);
  }
  return compiled;
}

}  // namespace

std::vector<std::string> stage_names() {
  std::vector<std::string> names{std::string(before_passes)};
  for (const ir::Pass& pass : ir::pipeline()) names.emplace_back(pass.name);
  return names;
}

std::span<const ir::Pass> passes_until(const std::string& stage) {
  if (stage.empty()) return ir::pipeline();
  const std::vector<std::string> stages = stage_names();
  const auto found = std::find(stages.begin(), stages.end(), stage);
  if (found == stages.end()) throw std::invalid_argument("no stage is called '" + stage + "'");
  return ir::pipeline().first(found - stages.begin());
}

Compiled compile_file(const std::string& path, const CompileOptions& options) {
  return compile_checked(check_file(path, options.check), options);
}

Compiled compile_source(const std::string& path, const std::string& bytes,
                        const CompileOptions& options) {
  return compile_checked(check_source(path, bytes, options.check), options);
}

}  // namespace medc::frontend
