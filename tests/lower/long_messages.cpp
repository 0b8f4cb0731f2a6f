// Messages so long that their rows of state, and their checks, are treated specially.

#include <doctest/doctest.h>

#include "backend/llvm/jit.hpp"
#include "backend/protocol.hpp"
#include "sim/model/scenario.hpp"
#include "sim/run/run.hpp"
#include "tests/lower/harness.hpp"

namespace medc::test {
namespace {

constexpr const char* rows_source = R"(
protocol rows(n = 5, t = 1, N = 1);
import std.array;
struct Row { values: [i16; 4200], owner: id }
message Put { row: Row }
message Result { below: u16, owner: id }
agent(row: Row) -> Result {
  on start { if self == 1 || self == 2 || self == 4 { send Put { row: row }; } }
  on Result(m) { output m; }
}
mediator {
  var rows: [Row; 3];
  var heard: u8;
  on Put(m) from i { rows[i] = m.row; if i < 3 { heard += 1; } }
  on turn {
    if heard == 2 {
      send Result { below: count(rows[1].values < rows[2].values), owner: rows[2].owner } to all;
      stop;
    }
  }
})";

struct Openings final : sim::Watcher {
  void opened(AgentId agent, rt::Purpose purpose, const rt::Path&, rt::View values) override {
    if (agent == 0 && purpose == rt::Purpose::validity) checks += values.size;
  }
  std::size_t checks = 0;
};

TEST_CASE("wide rows have their own slots, and long messages are checked by a few combinations") {
  const frontend::Compiled compiled = compile_text(rows_source);
  const ir::Program& program = compiled.program.value();
  CHECK(compiled.circuit.value().slots[2].name == "rows[1].values");
  const sim::Executable subject{
      backend::build_protocol(program, Security::computational, 40, compiled.circuit.value()),
      backend::compile_agent(program), nullptr};

  const ir::Coins coins = ir::seeded_coins(5);
  sim::Script script;
  script.inputs.resize(5);
  std::uint64_t below = 0;
  for (int k = 0; k < 4200; ++k) {
    Numbers column;
    for (Value& input : script.inputs) {
      input.push_back(column.emplace_back(coins(65536) - 32768).to_words());
    }
    below += column[1] < column[2] ? 1 : 0;
  }

  // Agent 4 names an owner that is no agent, so exactly one of its 67,204 checks fails.
  for (std::uint64_t agent = 0; agent < 5; ++agent) {
    script.inputs[agent].push_back(Scalar{agent == 4 ? 7 : agent});
  }

  Openings openings;
  sim::RunOptions options;
  options.watcher = &openings;
  const sim::RunResult run = sim::run(subject, script, options);
  CHECK(run.outputs[0] == Value{Scalar{below}, Scalar{2}});
  CHECK(openings.checks == 3 * 3);
  REQUIRE(run.faults.size() == 1);
  CHECK(run.faults[0].agent == 4);
  CHECK(run.faults[0].kind == "invalid-message");
}

}  // namespace
}  // namespace medc::test
