// Random programs mean the same in every form that the compiler gives them.
//
// MEDC_SEED is the first program's seed. MEDC_PROGRAMS, MEDC_TABLE_PROGRAMS and MEDC_CPP_PROGRAMS
// say how many to try. A program that fails is printed with its seed.

#include <doctest/doctest.h>

#include <algorithm>
#include <stdexcept>
#include <utility>
#include <variant>

#include "frontend/compile.hpp"
#include "tests/backend/support.hpp"
#include "tests/differential/compiled_agents.hpp"
#include "tests/differential/generator/program.hpp"
#include "tests/differential/tables/program.hpp"
#include "tests/differential/worlds.hpp"
#include "tests/support/environment.hpp"
#include "tests/support/paths.hpp"

namespace medc::test {
namespace {

constexpr std::uint64_t most_attempts = 30;
constexpr std::size_t programs_per_unit = 25;
/// Runs on shares take most of the time, so only one table program in so many gets one.
constexpr std::uint64_t programs_per_run_on_shares = 16;
constexpr int transcripts_per_agent = 10;

struct Sample {
  std::string source;
  frontend::Compiled compiled;
};

Sample lowered(std::string source) {
  // Beside the Boolean circuit that a program may import.
  const std::string path = source_path("tests/backend/programs/generated.med");
  frontend::Compiled compiled = frontend::compile_source(
      path, source, {{{}, source_path("stdlib")}, std::string(frontend::before_passes)});
  return {std::move(source), std::move(compiled)};
}

/// Whether the only errors are those that the generator's rough bounds leave open.
bool is_near_miss(const frontend::Diagnostics& diagnostics) {
  using enum frontend::DiagnosticKind;
  return std::ranges::all_of(diagnostics.all(), [](const frontend::Diagnostic& said) {
    return said.severity == frontend::Severity::warning || said.kind == field_too_small ||
           said.kind == value_too_wide || said.kind == index_out_of_range ||
           said.kind == depends_on_field || said.kind == unreachable_stop;
  });
}

Sample generated(std::uint64_t seed, generator::Agent agent) {
  for (std::uint64_t attempt = 0;; ++attempt) {
    Sample sample = lowered(generator::random_program(seed, attempt, agent));
    const bool retry = !sample.compiled.circuit && is_near_miss(sample.compiled.diagnostics);
    if (!retry || attempt == most_attempts) return sample;
  }
}

std::string fault_of(const frontend::Compiled& compiled, std::uint64_t seed, bool on_shares) {
  if (!compiled.program || !compiled.circuit) return compiled.diagnostics.render();
  try {
    return mediators_differ(*compiled.program, *compiled.circuit, seed, on_shares);
  } catch (const std::exception& error) {
    return error.what();
  }
}

void check_mediator(const Sample& sample, std::uint64_t seed, bool on_shares = true) {
  INFO("seed ", seed, "\n", sample.source);
  const std::string fault = fault_of(sample.compiled, seed, on_shares);
  CHECK_MESSAGE(fault.empty(), fault);
}

void check_agents(const std::vector<Sample>& samples) {
  std::vector<ir::Program> programs;
  for (const Sample& sample : samples) {
    if (sample.compiled.program) programs.push_back(*sample.compiled.program);
  }
  REQUIRE(programs.size() == samples.size());
  const CompiledAgents compiled(programs);
  for (std::size_t i = 0; i < programs.size(); ++i) {
    INFO(samples[i].source);
    const RoleFactory native = native_agents(programs[i]);
    for (int seed = 0; seed < transcripts_per_agent; ++seed) {
      REQUIRE(transcript(programs[i], compiled[i], seed) == transcript(programs[i], native, seed));
    }
  }
}

TEST_CASE("a mediator's native code, its circuits and its run on shares agree") {
  const std::uint64_t first = number_from_environment("MEDC_SEED", 0);
  const std::uint64_t count = number_from_environment("MEDC_PROGRAMS", 120);
  for (std::uint64_t seed = first; seed < first + count; ++seed) {
    CAPTURE(seed);
    check_mediator(generated(seed, generator::Agent::plain), seed);
  }
}

TEST_CASE("the random programs hold early returns from role functions, and lists of recipients") {
  bool returns_early = false;
  bool sends_to_list = false;
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    const Sample sample = generated(seed, generator::Agent::plain);
    REQUIRE(sample.compiled.program);
    for (const ir::Stmt& stmt : sample.compiled.program->stmts) {
      returns_early |= std::holds_alternative<ir::Inlined>(stmt.action);
    }
    sends_to_list |= sample.source.find("} to [") != std::string::npos;
  }
  CHECK(returns_early);
  CHECK(sends_to_list);
}

TEST_CASE("an agent's generated C++ and its native code agree") {
  const std::uint64_t first = number_from_environment("MEDC_SEED", 0);
  const std::uint64_t end = first + number_from_environment("MEDC_CPP_PROGRAMS", 6);
  std::vector<Sample> samples;
  for (std::uint64_t seed = first; seed < end; ++seed) {
    CAPTURE(seed);
    check_mediator(samples.emplace_back(generated(seed, generator::Agent::busy)), seed);
    if (samples.size() == programs_per_unit || seed + 1 == end)
      check_agents(std::exchange(samples, {}));
  }
}

TEST_CASE("on tables, constants, native code, circuits and runs on shares agree") {
  const std::uint64_t first = number_from_environment("MEDC_SEED", 0);
  const std::uint64_t count = number_from_environment("MEDC_TABLE_PROGRAMS", 48);
  std::uint64_t compiled = 0;
  for (std::uint64_t seed = first; seed < first + count; ++seed) {
    CAPTURE(seed);
    const Sample sample = lowered(tables::random_program(seed, generator::Agent::plain));
    if (!sample.compiled.circuit && is_near_miss(sample.compiled.diagnostics)) continue;
    ++compiled;
    check_mediator(sample, seed, seed % programs_per_run_on_shares == 0);
  }
  MESSAGE(compiled, " of ", count, " programs compiled");
  CHECK(compiled >= count * 9 / 10);
}

TEST_CASE("programs on tables that once went wrong agree") {
  for (const char* handler : {
           // The length cannot reach the list's room.
           "for k in (i as u8) % 3..len(kept) { send Out { value: 1 } to 0; }"
           "kept = m.flag ? m.one : [];",
           // A loop with a `return` runs a revealed 0 times.
           "for k in 0..reveal(0 * i) { if m.flag { return; } } send Out { value: 1 } to 0;",
           // A public branch changes a length, and then leaves the iteration in secret.
           "for k in 0..i { if k > 0 { grown.push(1); if m.flag { continue; } } send Out { value: "
           "1 } to 0; }"
           "grown.push(2);",
           // A kept loop under a secret condition leaves the length as it is.
           "grown.push(1); if m.flag { for k in 0..i { grown[0] = 3 * grown[k] + 1; } }"
           "send Out { value: grown[0] } to 0;",
       }) {
    const std::string source =
        std::string(
            "protocol once(n = 5, t = 1, N = 2);"
            "message Up { flag: bool, one: list<u8, 1> } message Out { value: u8 }"
            "agent(up: Up) { on start { send up; } }"
            "mediator { var kept: list<u8, 6>; var grown: list<u8, 6>; var heard: u8;"
            "on Up(m) from i {") +
        handler + "heard += 1; if heard == 5 { stop; } } }";
    const Sample sample = lowered(source);
    for (std::uint64_t seed = 0; seed < 4; ++seed) check_mediator(sample, seed, seed == 0);
  }
}

TEST_CASE("the random programs on tables hold every construct for them") {
  std::string text;
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    text += tables::random_program(seed, generator::Agent::plain);
  }
  for (const char* part :
       {".push(", ".clear()", "break;", "continue;", "stop;", "reveal(len(", "concat(", ".value as",
        "public message", "public m1", "shuffle(", "sort_by_key(", "filter(", "join(", "group_sum(",
        "distinct(", "; 257]", "print(", "send Twice"}) {
    CHECK_MESSAGE(text.find(part) != std::string::npos, std::string(part));
  }
}

TEST_CASE("on tables, an agent's generated C++ and its native code agree") {
  const std::uint64_t first = number_from_environment("MEDC_SEED", 0);
  const std::uint64_t end = first + number_from_environment("MEDC_CPP_PROGRAMS", 3);
  std::vector<Sample> samples;
  for (std::uint64_t seed = first; seed < end; ++seed) {
    Sample sample = lowered(tables::random_program(seed, generator::Agent::busy));
    INFO("seed ", seed, "\n", sample.source, sample.compiled.diagnostics.render());
    REQUIRE((sample.compiled.program || is_near_miss(sample.compiled.diagnostics)));
    if (sample.compiled.program) samples.push_back(std::move(sample));
    if (samples.size() == programs_per_unit || seed + 1 == end) {
      check_agents(std::exchange(samples, {}));
    }
  }
}

}  // namespace
}  // namespace medc::test
