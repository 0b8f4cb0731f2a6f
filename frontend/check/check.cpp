#include "frontend/check/check.hpp"

#include <algorithm>
#include <set>

#include "contract/text/decoding.hpp"
#include "frontend/base/walk.hpp"
#include "frontend/check/checker.hpp"
#include "frontend/check/clients.hpp"
#include "frontend/check/effects.hpp"
#include "frontend/ranges/ranges.hpp"
#include "frontend/ranges/stretches.hpp"
#include "frontend/secrecy/secrecy.hpp"

namespace medc::frontend {
namespace {

std::vector<ir::RoutineId*> entry_points(ir::Program& program) {
  std::vector<ir::RoutineId*> entries;
  for (ir::Role* role : roles_of(program)) {
    for (auto* routine : {&role->on_start, &role->on_turn, &role->on_idle, &role->on_stop}) {
      if (*routine) entries.push_back(&**routine);
    }
    for (ir::Handler& handler : role->on_message) entries.push_back(&handler.routine);
    for (ir::Handler& handler : role->on_event) entries.push_back(&handler.routine);
  }
  for (ir::Test& test : program.tests) entries.push_back(&test.routine);
  return entries;
}

/// Removes the instances that only computed constants, or belong to attempts that were given up.
void drop_unused_routines(ir::Program& program) {
  const std::vector<ir::RoutineId*> entries = entry_points(program);
  std::vector<bool> used(program.routines.size());
  for (const ir::RoutineId* entry : entries) used[index_of(*entry)] = true;
  std::vector<ir::ExprId> calls;
  // A routine comes after all that it calls.
  for (std::uint32_t i = used.size(); i-- > 0;) {
    if (!used[i]) continue;
    for_each_expr(program, program[ir::RoutineId{i}].body, [&](ir::ExprId id) {
      if (program[id].op != ir::ExprOp::call) return;
      used[program[id].index] = true;
      calls.push_back(id);
    });
  }

  Table<ir::RoutineId, ir::Routine> kept;
  std::vector<ir::RoutineId> renamed(used.size());
  for (std::uint32_t i = 0; i < used.size(); ++i) {
    if (used[i]) renamed[i] = kept.add(std::move(program.routines[ir::RoutineId{i}]));
  }
  program.routines = std::move(kept);
  for (ir::RoutineId* entry : entries) *entry = renamed[index_of(*entry)];
  for (const ir::ExprId id : calls) program.exprs[id].index = index_of(renamed[program[id].index]);
}

void list_functions(const ir::Program& program, ir::Role& role) {
  std::set<ir::RoutineId> called;
  for (std::vector<ir::RoutineId> waiting = handlers_of(role); !waiting.empty();) {
    const ir::Routine& routine = program[waiting.back()];
    waiting.pop_back();
    for_each_expr(program, routine.body, [&](ir::ExprId id) {
      if (program[id].op == ir::ExprOp::call && called.insert(program[id].routine()).second) {
        waiting.push_back(program[id].routine());
      }
    });
  }
  role.functions.assign(called.begin(), called.end());
}

void settle_routines(ir::Program& program) {
  drop_unused_routines(program);
  for (ir::Role* role : roles_of(program)) list_functions(program, *role);
}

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
  for (auto& values = checker.returned_values; !values.empty(); values.pop_back()) {
    checker.program.exprs[values.back().first].location = values.back().second;
  }
}

void check_stops(const ir::Program& program, const RangeFindings& findings,
                 Diagnostics& diagnostics) {
  const std::vector<ir::StmtId> stops = stmts_of_role<ir::Stop>(program, program.mediator);
  const std::string or_never = "; if it is never to stop, add 'stops = never' to the header";
  if (!program.header.stops) {
    for (const ir::Role& agent : program.agents) {
      if (!agent.on_stop) continue;
      diagnostics.report(DiagnosticKind::unreachable_statement, program[*agent.on_stop].location)
          .help("the header says 'stops = never'");
    }
    if (!findings.reached_stop) return;
    diagnostics.report(DiagnosticKind::forbidden_stop, program[*findings.reached_stop].location)
        .help("remove one of the two");
  } else if (stops.empty()) {
    diagnostics.report(DiagnosticKind::no_stop, program.mediator.location)
        .help("write 'stop;' where its work is done, so that the agents can halt" + or_never);
  } else if (!findings.reached_stop) {
    const std::uint64_t submissions =
        std::uint64_t{program.header.clients} * program.header.submissions_per_client;
    diagnostics.report(DiagnosticKind::unreachable_stop, program[stops[0]].location)
        .help("the mediator reads at most n * N = " +
              std::to_string(program.header.n * program.header.messages_per_agent) + " messages" +
              (submissions > 0 ? " and " + std::to_string(submissions) + " submissions" : "") +
              or_never);
  }
}

/// A role whose `on idle` does nothing ignores its empty turns, just as one that has none.
void drop_idle_handlers_without_effect(ir::Program& program) {
  for (ir::Role* role : roles_of(program)) {
    if (!role->on_idle || has_effect(program, *role->on_idle)) continue;
    role->on_idle.reset();
    settle_routines(program);
  }
}

void check_values(Checker& checker) {
  ir::Program& program = checker.program;
  settle_routines(program);
  list_message_kinds(program);
  try {
    const RangeFindings findings = analyse_ranges(program);
    check_messages(checker);
    check_submissions_handled(checker);
    if (!checker.sources.modules[0].syntax.mediators.empty()) {
      check_stops(program, findings, checker.diagnostics);
    }
    const auto is_static = [&](ir::ExprId id) {
      return checker.terms.known(id) <= Known::unrolled;
    };
    check_ranges(program, findings, is_static, checker.diagnostics);
    drop_idle_handlers_without_effect(program);
    mark_stretches(program);
    report_refusals(program, analyse_secrecy(program), checker.diagnostics);
  } catch (const Diagnostic& limit) {
    checker.diagnostics.add(limit);
  }
}

/// Long computations on constants are first left for when the program runs. If it then draws a
/// diagnostic, that may be for want of their values, so it is checked again with them.
Checked check_sources(const Sources& sources, const CheckOptions& options,
                      const Diagnostics& so_far, bool cuts_decimals, bool is_thrifty = true) {
  Checked result{std::nullopt, so_far};
  Checker checker(sources, options, result.diagnostics);
  checker.terms.cuts_decimals = cuts_decimals;
  checker.terms.evaluator.is_thrifty = is_thrifty;
  check_types(checker);
  if (!result.diagnostics.has_errors()) check_values(checker);
  if (!result.diagnostics.has_errors()) result.program = std::move(checker.program);
  const bool is_quiet = result.diagnostics.all().size() == so_far.all().size();
  if (is_quiet || !checker.terms.evaluator.has_given_up) return result;
  Checked thorough = check_sources(sources, options, so_far, cuts_decimals, /*is_thrifty=*/false);
  return thorough.program || !result.program ? std::move(thorough) : std::move(result);
}

bool is_about_width(const Diagnostic& said) {
  return said.kind == DiagnosticKind::field_too_small ||
         said.kind == DiagnosticKind::value_too_wide;
}

/// Keeping decimals exact needs wider values. A program that has no room for them is checked a
/// second time, with its decimals cut to binary fractions.
Checked check_to_fit(const Sources& sources, const CheckOptions& options,
                     const Diagnostics& so_far) {
  Checked exact = check_sources(sources, options, so_far, /*cuts_decimals=*/false);
  if (std::ranges::none_of(exact.diagnostics.all(), is_about_width)) return exact;
  Checked cut = check_sources(sources, options, so_far, /*cuts_decimals=*/true);
  return cut.program ? std::move(cut) : std::move(exact);
}

}  // namespace

Checked check_source(const std::string& path, const std::string& bytes,
                     const CheckOptions& options) {
  Checked result;
  const std::optional<Sources> sources = load_sources(path, bytes, options, result.diagnostics);
  if (sources) result = check_to_fit(*sources, options, result.diagnostics);
  result.diagnostics.sort();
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
