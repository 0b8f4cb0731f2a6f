// `medc test` runs a file's `test` blocks, both in the clear and as circuits.

#include "backend/llvm/jit.hpp"
#include "cli/commands/commands.hpp"
#include "cli/report/json.hpp"
#include "cli/report/remarks.hpp"
#include "cli/terminal/console.hpp"
#include "cli/terminal/progress.hpp"
#include "contract/text/characters.hpp"

namespace medc::cli {
namespace {

struct TestFailure {
  std::string_view way;  ///< "in the clear" or "as a circuit".
  ir::SourceLocation location;
  std::string assertion;
  std::string sides = {};
  std::vector<backend::Remark> notes = {};
};

struct TestVerdict {
  std::string name;
  std::optional<TestFailure> failure;
};

/// Stops early if a test is too large for a circuit, which `diagnostics` then say.
std::vector<TestVerdict> run_test_blocks(const ir::Program& program, std::uint64_t seed,
                                         frontend::Diagnostics& diagnostics) {
  const auto in_clear = backend::run_tests_in_clear(
      program, seed, [&](const backend::Remark& print) { print_remark(program, "test", print); });
  ProgressLine progress("testing as a circuit");
  std::vector<TestVerdict> verdicts;
  for (std::size_t i = 0; i < program.tests.size(); ++i) {
    TestVerdict& verdict = verdicts.emplace_back(TestVerdict{program.tests[i].name, {}});
    if (const auto& failed = in_clear[i]) {
      verdict.failure = {"in the clear", failed->location, failed->text, failed->sides,
                         failed->notes};
      continue;
    }
    progress.update(fmt::format("testing as a circuit: {} of {}", i + 1, program.tests.size()));
    const auto circuit = frontend::compile_test(program, program.tests[i], diagnostics);
    if (!circuit) break;
    if (const auto failed = frontend::first_failure(*circuit, seed)) {
      verdict.failure = {"as a circuit", failed->location, failed->text};
    }
  }
  return verdicts;
}

std::string verdict_json(const ir::Program& program, const TestVerdict& verdict) {
  JsonObject item;
  item.text("name", verdict.name).value("passed", !verdict.failure);
  if (const std::optional<TestFailure>& failure = verdict.failure) {
    add_place(item.text("way", failure->way), program, failure->location);
    item.text("assertion", failure->assertion);
    if (!failure->sides.empty()) item.text("sides", failure->sides);
  }
  return item.str();
}

void print_test_failure(const ir::Program& program, const TestVerdict& verdict) {
  const TestFailure& failure = *verdict.failure;
  print_located_error(location_text(program, failure.location),
                      printable(fmt::format("test \"{}\" fails {}: {}", verdict.name, failure.way,
                                            assertion_text(failure.assertion, failure.sides))));
  for (const backend::Remark& note : failure.notes) print_remark(program, "test", note);
}

}  // namespace

Status execute(const TestRequest& request) {
  frontend::CheckOptions options = check_options(request.source);
  options.allow_library = true;
  frontend::Checked checked = frontend::check_file(request.source.path, options);
  if (!checked.program) report_diagnostics(checked.diagnostics);
  ir::Program& program = *checked.program;
  std::erase_if(program.tests, [&](const ir::Test& test) {
    return test.name.find(request.filter) == std::string::npos;
  });
  if (program.tests.empty() && !request.filter.empty()) {
    throw UsageError(fmt::format("--filter: no test's name contains '{}'", request.filter));
  }
  const std::vector<TestVerdict> verdicts =
      run_test_blocks(program, request.seed, checked.diagnostics);
  report_diagnostics(checked.diagnostics);

  std::vector<std::string> items;
  std::size_t failed = 0;
  for (const TestVerdict& verdict : verdicts) {
    items.push_back(verdict_json(program, verdict));
    const std::string mark =
        verdict.failure ? styled("FAILED", Style::bad) : styled("ok    ", Style::good);
    if (!request.json) print_line(mark + " " + printable(verdict.name));
    if (!verdict.failure) continue;
    ++failed;
    print_test_failure(program, verdict);
  }
  const std::size_t passed = verdicts.size() - failed;
  JsonObject report;
  report.json("tests", json_array(items)).value("passed", passed).value("failed", failed);
  print_line(request.json ? report.str()
                          : fmt::format("{} passed, {} failed, in the clear and as a circuit",
                                        passed, failed));
  if (verdicts.empty()) print_note(request.source.path + " has no `test` block");
  return failed == 0 ? Status::done : Status::at_fault;
}

}  // namespace medc::cli
