#include <doctest/doctest.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "contract/circuit/costs.hpp"
#include "contract/circuit/verify.hpp"
#include "ir/circuit/interpreter.hpp"
#include "ir/formats/formats.hpp"
#include "ir/passes/pipeline.hpp"
#include "tests/ir/circuits.hpp"
#include "tests/support/paths.hpp"

namespace medc::test {
namespace {

void run_named_passes(Circuit& circuit, const std::string& names) {
  for (const ir::Pass& pass : ir::pipeline()) {
    if ((names + " ").find(" " + std::string(pass.name) + " ") != std::string::npos) {
      pass.run(circuit);
    }
  }
}

/// The functions of a circuit, as comments.
std::string as_expectation(const Circuit& circuit) {
  const std::string text = ir::to_text(circuit);
  std::istringstream lines(text.substr(text.find("\n\n")));
  std::string comments;
  for (std::string line; std::getline(lines, line);) {
    if (!line.empty() && line != "end") comments += "//> " + line + "\n";
  }
  return comments;
}

/// Coins that depend on the bound alone, so that removing or moving a random gate changes no other.
std::vector<ir::TurnOutcome> play(const Circuit& circuit, std::uint64_t seed) {
  ir::Interpreter mediator(circuit, [](const BigInt& bound) { return bound * 2 / 3; });
  std::mt19937_64 engine(seed);
  std::vector<ir::TurnOutcome> turns;
  while (turns.size() < 4) {
    std::vector<ir::Received> batch(below(engine, 3));
    for (ir::Received& message : batch) {
      message = {below(engine, 5), 1 + below(engine, 2), ir::Lanes(4)};
      for (BigInt& element : message.elements) element = below(engine, 101);
    }
    const bool has_clients = circuit.header.clients > 0;
    turns.push_back(mediator.turn(batch, std::span(batch).first(has_clients ? batch.size() : 0)));
    if (turns.back().stopped) break;
    for (const ir::Lanes& slot : mediator.state()) turns.back().draws.push_back(slot);
  }
  return turns;
}

}  // namespace

// Each file names its passes on its first line and ends with their result, in `//>` comments.
// With MEDC_REFRESH set, the results are written instead of checked.
TEST_CASE("each pass gives the text that its file expects") {
  for (const auto& entry : std::filesystem::directory_iterator(source_path("tests/ir/passes"))) {
    INFO(entry.path().string());
    std::ostringstream file;
    file << std::ifstream(entry.path()).rdbuf();
    const std::string text = file.str();
    Circuit circuit = ir::from_text(text);
    run_named_passes(circuit, text.substr(0, text.find('\n')));
    CHECK(!verify(circuit));
    const std::string fresh = text.substr(0, text.find("//>")) + as_expectation(circuit);
    if (std::getenv("MEDC_REFRESH") != nullptr) {
      std::ofstream(entry.path()) << fresh;
    } else {
      CHECK(text == fresh);
    }
  }
}

TEST_CASE("no pass changes what a random circuit does, or makes it costlier or deeper") {
  const char* wanted = std::getenv("MEDC_RANDOM_CIRCUITS");
  const std::uint64_t circuits = wanted != nullptr ? std::stoull(wanted) : 450;
  for (std::uint64_t seed = 0; seed < circuits; ++seed) {
    Circuit circuit = seed % 3 == 0   ? random_circuit(seed)
                      : seed % 6 == 1 ? random_circuit_with_clients(seed)
                                      : random_circuit_with_tables(seed);
    REQUIRE(!verify(circuit));
    const std::vector<ir::TurnOutcome> expected = play(circuit, seed);
    for (const ir::Pass& pass : ir::pipeline()) {
      INFO("seed ", seed, ", pass ", std::string(pass.name));
      const Costs before = medc::costs(circuit);
      pass.run(circuit);
      const auto flaw = verify(circuit);
      REQUIRE_MESSAGE(!flaw, medc::describe(*flaw));
      REQUIRE(play(circuit, seed) == expected);
      const Costs after = medc::costs(circuit);
      CHECK(after.total.mul <= before.total.mul);
      CHECK(after.depth <= before.depth);
    }
  }
}

TEST_CASE("a circuit that a pass has spoilt does not leave the compiler") {
  const ir::Pass unmask{"unmask", "calls every wire public", [](Circuit&, Function& function) {
                          for (Wire wire = 0; wire < function.gates.size(); ++wire) {
                            function.gates[wire].secrecy = Secrecy::known;
                          }
                        }};
  Circuit circuit = random_circuit(1);
  ir::optimise(circuit, {});
  std::string error;
  try {
    ir::optimise(circuit, {&unmask, 1});
  } catch (const std::logic_error& thrown) {
    error = thrown.what();
  }
  CHECK(error.ends_with("this wire is secret, not public"));
}

}  // namespace medc::test
