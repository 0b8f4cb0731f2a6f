#include <doctest/doctest.h>

#include "frontend/source/bristol.hpp"

namespace medc::test {

TEST_CASE("the older Bristol format is told from Bristol Fashion") {
  using Wires = std::vector<std::uint32_t>;
  const std::string half_adder = "2 1 0 1 2 XOR\n2 1 0 1 3 AND\n";
  for (const char* header : {"2 4\n1 1 2\n\n", "2 4\n1 1   2 \n", "2 4\n2 1 1\n1 2\n\n"}) {
    const ir::BooleanCircuit circuit = frontend::read_bristol(header + half_adder);
    CHECK(circuit.input_widths == Wires{1, 1});
    CHECK(circuit.outputs == Wires{2, 3});
    CHECK(circuit.gates.at(1).kind == ir::BooleanGate::Kind::conjunction);
  }
  CHECK(frontend::read_bristol("2 4\n2 0 2\n\n" + half_adder).input_widths == Wires{2});
  CHECK_THROWS_AS(frontend::read_bristol("2 4\n3 3 2\n\n" + half_adder), frontend::BristolError);
}

}  // namespace medc::test
