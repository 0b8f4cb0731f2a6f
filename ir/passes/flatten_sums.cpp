// Turns a long chain of narrow additions from one source line into a gather and a `sum`: two gates,
// whatever its length. Wide additions and those of tables stay, because gathering would copy their
// lanes.

#include "ir/passes/pipeline.hpp"
#include "ir/passes/rewriter.hpp"

namespace medc::ir {
namespace {

constexpr std::size_t least_terms = 5;
constexpr std::uint32_t widest_term = 64;

}  // namespace

void flatten_sums(Circuit& circuit, Function& function) {
  const Gates& gates = function.gates;
  const std::vector<Chain> chains =
      find_chains(function, Op::add, least_terms, [&](Wire inner, Wire outer) {
        return gates[inner].lanes <= widest_term && !gates[inner].is_table() &&
               gates[inner].origin == gates[outer].origin &&
               gates[inner].secrecy == gates[outer].secrecy;
      });
  if (chains.empty()) return;

  Rewriter rewriter(circuit, function);
  auto chain = chains.begin();
  for (Wire wire = 0; wire < gates.size(); ++wire) {
    if (chain == chains.end() || chain->root() != wire) {
      rewriter.copy(wire);
      continue;
    }
    Builder& builder = rewriter.at(chain->gates);
    std::vector<Wire> terms;
    for (const Wire leaf : (chain++)->leaves) {
      terms.push_back(builder.tile(rewriter.image(leaf), gates[wire].lanes));
    }
    rewriter.replace(wire, builder.sum(builder.concat(terms), gates[wire].lanes));
  }
  function = rewriter.finish();
  remove_dead_gates(circuit, function);
}

}  // namespace medc::ir
