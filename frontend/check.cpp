#include "frontend/check.hpp"

#include "frontend/check/finish.hpp"
#include "frontend/check/header.hpp"
#include "frontend/check/roles.hpp"
#include "frontend/ranges/analysis.hpp"
#include "frontend/ranges/verdicts.hpp"
#include "frontend/source/text.hpp"

namespace medc::frontend {
namespace {

void check_types(Checker& checker) {
  try {
    checker.globals.declare_all();
    check_header(checker);
    check_roles(checker);
    check_tests(checker);
    checker.instances.check_uncalled();
  } catch (const GiveUp&) {
    // The reason is among the diagnostics.
  }
}

void check_stops(const ir::Program& program, const RangeFindings& findings,
                 Diagnostics& diagnostics) {
  const std::vector<ir::StmtId> stops = stops_of(program);
  if (stops.empty()) {
    diagnostics.report(DiagnosticKind::no_stop, program.mediator.location)
        .help("write 'stop;' where its work is done, so that the agents can halt");
  } else if (!findings.can_stop) {
    diagnostics.report(DiagnosticKind::unreachable_stop, program[stops[0]].location)
        .help("the mediator reads at most n * N = " +
              std::to_string(program.header.n * program.header.messages_per_agent) + " messages");
  }
}

void check_values(Checker& checker) {
  ir::Program& program = checker.program;
  drop_unused_routines(program);
  list_message_kinds(program, checker.diagnostics);
  try {
    const RangeFindings findings = analyse_ranges(program);
    if (!checker.sources.modules[0].syntax.mediators.empty()) {
      check_stops(program, findings, checker.diagnostics);
    }
    const auto is_static = [&](ir::ExprId id) {
      return checker.terms.known(id) <= Known::unrolled;
    };
    judge_ranges(program, findings, is_static, checker.diagnostics);
  } catch (const Diagnostic& limit) {
    checker.diagnostics.add(limit);
  }
}

}  // namespace

Checked check_source(const std::string& path, const std::string& bytes,
                     const CheckOptions& options) {
  Checked result;
  Diagnostics& diagnostics = result.diagnostics;
  if (const std::optional<Sources> sources = load_sources(path, bytes, options, diagnostics)) {
    Checker checker(*sources, options, diagnostics);
    check_types(checker);
    if (!diagnostics.has_errors()) check_values(checker);
    if (!diagnostics.has_errors()) result.program = std::move(checker.program);
  }
  diagnostics.sort();
  return result;
}

Checked check_file(const std::string& path, const CheckOptions& options) {
  const FileContent content = read_file(path, limits::source_bytes);
  if (content.failure.empty()) return check_source(path, content.bytes, options);
  Checked result;
  result.diagnostics.report(DiagnosticKind::unreadable_source,
                            {result.diagnostics.add_file({path, ""})}, content.failure);
  return result;
}

}  // namespace medc::frontend
