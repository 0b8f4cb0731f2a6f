#include "ir/passes/pipeline.hpp"

#include <stdexcept>

#include "contract/circuit/verify.hpp"

namespace medc::ir {

void Pass::run(Circuit& circuit) const {
  for (const Phase phase : phases) {
    if (prepare != nullptr) prepare(circuit, phase);
    for_each_function(circuit, phase, [&](Function& function, double) {
      // What a pass gives depends on the text of the circuit alone, and not on the passes before
      // it.
      function.gates.retire_numbers(0);
      rewrite(circuit, function);
    });
  }
}

std::span<const Pass> pipeline() {
  static constexpr auto passes = std::to_array<Pass>({
      {"fold", "work out constants and drop identities", fold_constants},
      {"common", "compute equal gates once", merge_common_gates},
      {"dead", "remove gates that nothing needs", remove_dead_gates, remove_dead_stores},
      {"balance", "turn chains of multiplications into shallow trees", balance_products},
      {"fuse", "open a sum of products once", fuse_products},
      {"sums", "turn chains of additions into one gate", flatten_sums},
      {"vectorise", "join independent narrow gates into wide ones", vectorise_gates},
  });
  return passes;
}

void optimise(Circuit& circuit, std::span<const Pass> passes) {
  for (const Pass& pass : passes) pass.run(circuit);
  if (const std::optional<Flaw> flaw = verify(circuit)) {
    throw std::logic_error("internal error in medc: the compiled circuit has a flaw: " +
                           describe(*flaw));
  }
}

}  // namespace medc::ir
