#pragma once

// The whole frontend in one call: it checks a `.med` file (check/), lowers the mediator to a
// circuit (lower/) and runs the optimising passes of ir/passes/ on that circuit.

#include <map>

#include "contract/circuit/circuit.hpp"
#include "frontend/check/check.hpp"
#include "frontend/lower/lower.hpp"
#include "ir/passes/pipeline.hpp"

namespace medc::frontend {

/// The name of the stage at which the circuit has been lowered and no pass has run.
inline constexpr std::string_view before_passes = "lower";

struct CompileOptions {
  CheckOptions check = {};
  /// One of `stage_names()`. Empty runs every pass.
  std::string stop_after = {};
  std::map<std::string, std::uint32_t> sizes = {};  ///< As `lower` takes them.
};

struct Compiled {
  std::optional<ir::Program> program;  ///< Present if checking found no error.
  std::optional<Circuit> circuit;      ///< Present unless there is an error.
  Diagnostics diagnostics;
};

/// Returns `before_passes`, and then the name of each pass in order.
std::vector<std::string> stage_names();
/// The passes that have run at that stage. The empty name is the last stage.
std::span<const ir::Pass> passes_until(const std::string& stage);

/// Throws std::invalid_argument if `stop_after` names no stage.
Compiled compile_file(const std::string& path, const CompileOptions& options);
/// Compiles as if the file at `path` held `bytes`.
Compiled compile_source(const std::string& path, const std::string& bytes,
                        const CompileOptions& options);

}  // namespace medc::frontend
