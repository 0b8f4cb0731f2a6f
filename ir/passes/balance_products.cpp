// Regroups a chain of multiplications of secrets, always joining the two factors that are ready
// first, where that saves a round. It never adds a multiplication. Products with a public factor
// are left as they are, because the runtime branches on them.

#include <map>
#include <numeric>

#include "contract/circuit/analysis.hpp"
#include "ir/passes/pipeline.hpp"
#include "ir/passes/rewriter.hpp"

namespace medc::ir {
namespace {

/// Wires by the round in which they are ready.
using Factors = std::multimap<std::uint32_t, Wire>;

Wire multiply_any_widths(Builder& builder, Wire a, Wire b) {
  const std::uint32_t lanes = std::lcm(builder.lanes(a), builder.lanes(b));
  return builder.mul(builder.lanes(b) == lanes ? a : tiled(builder, a, lanes), b);
}

/// The product, and its round.
std::pair<Wire, std::uint32_t> multiply_earliest_first(Builder& builder, Factors factors) {
  while (factors.size() > 1) {
    const auto first = factors.extract(factors.begin());
    const auto second = factors.extract(factors.begin());
    factors.emplace(second.key() + 1,
                    multiply_any_widths(builder, first.mapped(), second.mapped()));
  }
  return {factors.begin()->second, factors.begin()->first};
}

}  // namespace

void balance_products(Circuit& circuit, Function& function) {
  const Gates& gates = function.gates;
  const std::vector<Chain> chains = find_chains(function, Op::mul, 3, [&](Wire inner, Wire outer) {
    return multiplies_secrets(gates, inner) && multiplies_secrets(gates, outer);
  });
  if (chains.empty()) return;

  std::vector<std::uint32_t> depth = own_rounds(circuit.header, gates);
  Rewriter rewriter(circuit, function);
  auto chain = chains.begin();
  for (Wire wire = 0; wire < gates.size(); ++wire) {
    depth[wire] += latest_operand(gates, wire, depth);
    rewriter.copy(wire);
    if (chain == chains.end() || chain->root() != wire) continue;
    Builder& builder = rewriter.at(chain->gates);
    Factors factors;
    for (const Wire leaf : (chain++)->leaves) factors.emplace(depth[leaf], rewriter.image(leaf));
    const auto [product, round] = multiply_earliest_first(builder, std::move(factors));
    if (round < depth[wire]) {
      rewriter.replace(wire, product);
      depth[wire] = round;
    }
  }
  function = rewriter.finish();
  remove_dead_gates(circuit, function);
  // A power's tree is full of equal squares.
  merge_common_gates(circuit, function);
}

}  // namespace medc::ir
