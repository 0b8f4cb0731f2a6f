// Random circuits give on shares what the interpreter gives in the clear. MEDC_CIRCUITS asks for
// more.

#include <doctest/doctest.h>

#include "tests/evaluator/agents.hpp"
#include "tests/ir/circuits.hpp"
#include "tests/support/environment.hpp"

namespace medc::rt {
namespace {

void run_random_turns(const Circuit& circuit, const Arena& arena, std::uint64_t seed) {
  std::mt19937_64 engine(seed);
  Agents agents(circuit, arena, seed);
  for (std::uint32_t turn = 0; turn < 3; ++turn) {
    std::vector<ir::Received> batch(test::below(engine, 3));
    for (ir::Received& message : batch) {
      message = {test::below(engine, 5), turn + 1, ir::Lanes(circuit.header.upstream_width)};
      for (BigInt& element : message.elements) element = test::below(engine, 101);
    }
    if (agents.turn(batch).stopped) return;
  }
  agents.check_state();
}

}  // namespace

TEST_CASE("random circuits agree with the interpreter, in every suite and with a cheater") {
  const std::vector<Arena> arenas{{},
                                  {{5, 1, 1}, Security::perfect},
                                  {{5, 1, 1}, Security::computational, 2},
                                  {{5, 0, 0}, Security::perfect, 1},
                                  {{5, 1, 1}, Security::computational, 6},
                                  {{5, 1, 1}, Security::statistical, 3},
                                  {{5, 0, 0}, Security::computational}};
  for (std::uint64_t seed = 0; seed < test::number_from_environment("MEDC_CIRCUITS", 21); ++seed) {
    CAPTURE(seed);
    const Arena& arena = arenas[seed % arenas.size()];
    run_random_turns(test::random_circuit_with_tables(seed), arena, seed);
    if (seed % 3 == 0) run_random_turns(test::random_circuit(seed), arena, seed);
  }
}

}  // namespace medc::rt
