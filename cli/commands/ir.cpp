// `medc ir` prints the circuit of a `.med` or `.mir` file, or what the passes save on it.

#include <algorithm>

#include "backend/estimate.hpp"
#include "backend/llvm/jit.hpp"
#include "cli/commands/commands.hpp"
#include "cli/loading/circuit_file.hpp"
#include "cli/loading/selection.hpp"
#include "cli/report/savings.hpp"
#include "cli/terminal/console.hpp"
#include "frontend/diagnostics/suggest.hpp"
#include "ir/formats/formats.hpp"
#include "ir/passes/pipeline.hpp"
#include "runtime/io/text/names.hpp"
#include "runtime/io/text/user_text.hpp"

namespace medc::cli {
namespace {

const ir::Pass& pass_named(const std::string& name) {
  std::vector<std::string> names;
  for (const ir::Pass& pass : ir::pipeline()) {
    if (pass.name == name) return pass;
    names.emplace_back(pass.name);
  }
  const std::string hint = frontend::did_you_mean(name, names);
  throw UsageError("--passes: no pass is called '" + rt::excerpt(name) + "'" +
                   (hint.empty() ? "" : "; " + hint) +
                   "\nthe passes are: " + rt::short_list(names));
}

/// Those up to `--after`, and then those of `--passes`. With neither flag a program gets them all,
/// and a circuit none.
std::vector<ir::Pass> passes_to_run(const IrRequest& request) {
  std::vector<ir::Pass> passes;
  if (!request.after.empty() || (request.passes.empty() && !names_circuit(request.source))) {
    const std::span<const ir::Pass> usual = frontend::passes_until(request.after);
    passes.assign(usual.begin(), usual.end());
  }
  for (const std::string& name : items_of(request.passes)) passes.push_back(pass_named(name));
  return passes;
}

ir::Selection selection_of(const Narrowing& narrowing, const Loaded& loaded) {
  return select_gates(narrowing, loaded.protocol.circuit,
                      loaded.program ? &*loaded.program : nullptr);
}

void print_savings(Loaded& loaded, std::span<const ir::Pass> passes, const Narrowing& narrowing,
                   bool json) {
  const ir::Selection selection = selection_of(narrowing, loaded);
  Savings savings;
  savings.record(loaded.program ? frontend::before_passes : "reading", loaded.protocol, selection);
  for (const ir::Pass& pass : passes) {
    ir::optimise(loaded.protocol.circuit, {&pass, 1});
    savings.record(pass.name, loaded.protocol, selection);
  }
  json ? print_line(savings.json()) : savings.print();
  if (passes.empty()) print_note("no pass has run; name some with --passes or --after");
}

/// Counts as `medc info` does, under the protocol's suite and with its delivery.
std::string drawing(const Loaded& loaded, const ir::Selection& selection) {
  const Protocol& protocol = loaded.protocol;
  ir::DrawingOptions options{.selection = selection};
  options.products = backend::products_of(protocol.settings());
  for (const CostShare& share : backend::run_costs(protocol).handlers) {
    if (share.name == "delivery") options.delivery = share.cost;
  }
  if (loaded.program) {
    options.source = [&](const std::string& file, std::uint32_t line) {
      return source_line(*loaded.program, file, line);
    };
  }
  return ir::to_dot(protocol.circuit, options);
}

void print_native_code(const IrRequest& request, const Narrowing& narrowing) {
  if (names_circuit(request.source)) {
    throw UsageError(
        "--format llvm shows both roles, so it needs the .med file; a .mir file "
        "holds the mediator's circuit only");
  }
  if (!request.passes.empty()) {
    throw UsageError("--passes changes the circuit, which --format llvm does not show");
  }
  const ir::Program program = check_program(request.source).program;
  if (narrowing.empty()) return print_text(backend::print_llvm(program));
  const std::set<ir::RoutineId> shown = select_routines(narrowing, program);
  print_text(backend::print_llvm(program, [&](ir::RoutineId id) { return shown.contains(id); }));
}

}  // namespace

Status execute(const IrRequest& request) {
  if (request.json && request.format != "json" && !request.format.empty()) {
    throw UsageError("--json and --format " + request.format + " ask for different forms");
  }
  if (request.stats && (request.format == "dot" || request.format == "llvm")) {
    throw UsageError("--stats prints a table as text or JSON, and not as " + request.format);
  }
  const bool json = request.json || request.format == "json";
  const Narrowing narrowing{items_of(request.lines), items_of(request.functions)};
  if (request.format == "llvm") {
    print_native_code(request, narrowing);
    return Status::done;
  }
  const std::vector<ir::Pass> passes = passes_to_run(request);
  Loaded loaded = load_program_or_circuit(request.source, frontend::before_passes);
  if (request.stats) {
    print_savings(loaded, passes, narrowing, json);
    return Status::done;
  }
  if (!passes.empty()) ir::optimise(loaded.protocol.circuit, passes);
  const Circuit& circuit = loaded.protocol.circuit;
  const ir::Selection selection = selection_of(narrowing, loaded);
  if (request.format == "dot") {
    print_text(drawing(loaded, selection));
  } else {
    print_text(json ? ir::to_json(circuit, selection) : ir::to_text(circuit, selection));
  }
  return Status::done;
}

}  // namespace medc::cli
