#include <doctest/doctest.h>

#include <nlohmann/json.hpp>

#include "ir/circuit/builder.hpp"
#include "ir/formats/formats.hpp"
#include "ir/formats/sketch.hpp"
#include "tests/ir/circuits.hpp"

namespace medc::test {

TEST_CASE("the JSON form parses and holds every gate") {
  Circuit circuit = random_circuit(2);
  circuit.header.name = "a\"\\\n\xff";
  const auto json = nlohmann::json::parse(ir::to_json(circuit));
  CHECK(json["protocol"] == "a\"\\\n\uFFFD");
  CHECK(json["field"] == circuit.header.prime.to_string());
  CHECK(json["slots"][0]["reason"] == "it holds a message");
  const auto& turn = json["functions"]["turn"];
  CHECK(turn["effects"].size() == circuit.turn.effects.size());
  REQUIRE(turn["gates"].size() == circuit.turn.gates.size());
  for (Wire wire = 0; wire < circuit.turn.gates.size(); ++wire) {
    CHECK(turn["gates"][wire]["op"] == std::string(name_of(circuit.turn.gates[wire].op)));
    CHECK(turn["gates"][wire]["line"] == circuit.turn.gates[wire].origin.line);
    CHECK(turn["gates"][wire].value("pieces", nlohmann::json()).size() ==
          circuit.turn.gates.pieces(wire).size());
  }
}

TEST_CASE("users' text stays text in DOT") {
  Circuit circuit = random_circuit(2);
  circuit.slots[0].name = "\"]; x -> y [\\N &lt;\n\xff";
  CHECK(ir::to_dot(circuit).find("label=\"\\\"]; x -> y [\\\\N &amp;lt; \uFFFD\"") !=
        std::string::npos);
}

TEST_CASE("a circuit of many lines is summarised, and none of its cost is lost") {
  Circuit circuit = random_circuit(1);
  circuit.turn = {};
  ir::Builder builder(circuit, circuit.turn);
  Wire x = builder.state(0);
  for (std::uint32_t line = 1; line <= 5000; ++line) {
    builder.set_origin({0, line});
    x = builder.mul(x, x);
  }
  builder.store(0, x);
  std::vector<Charge> charges;
  costs(circuit, Products::local, [&](const Charge& charge) {
    if (charge.phase == Phase::turn) charges.push_back(charge);
  });
  const ir::Sketch drawn = ir::sketch(circuit, circuit.turn, Phase::turn, {}, charges);
  CHECK(drawn.boxes.size() == 22);
  CHECK(drawn.boxes[20].title == "4981 other lines");
  Cost total;
  for (const ir::Box& box : drawn.boxes) total += box.cost;
  CHECK(total.mul == 5000 * 6);
}

}  // namespace medc::test
