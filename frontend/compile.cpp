#include "frontend/compile.hpp"

#include <algorithm>
#include <stdexcept>

namespace medc::frontend {
namespace {

Compiled compile_checked(Checked checked, const CompileOptions& options) {
  const std::span<const ir::Pass> passes = passes_until(options.stop_after);
  Compiled compiled{std::move(checked.program), std::nullopt, std::move(checked.diagnostics)};
  if (compiled.program)
    compiled.circuit = lower(*compiled.program, compiled.diagnostics, options.sizes);
  if (compiled.circuit) ir::optimise(*compiled.circuit, passes);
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
