// Opens a sum of products once. Where multiplications reach a wire through linear gates that
// nothing else reads, and the wire has fewer elements than they have together, they become local
// `product`s and the wire gets a `reduce`. No effect, store or check is ready later than it was.
//
//   total(mul(a, b))   becomes   reduce(total(product(a, b)))
//
// A table of products may also have several readers, if each of them narrows it by itself, as when
// a sum begins with the first entry and adds the rest.
//
// A submission's products are reduced before they meet the state. Else each submission would wait
// a round for the total that the one before it leaves.

#include <algorithm>

#include "contract/base/saturating.hpp"
#include "contract/circuit/analysis.hpp"
#include "contract/circuit/bodies.hpp"
#include "ir/passes/pipeline.hpp"
#include "ir/passes/rewriter.hpp"

namespace medc::ir {
namespace {

/// For each wire, whether it holds a secret that earlier submissions have left in the state.
std::vector<bool> handed_on_wires(const Circuit& circuit, const Function& function) {
  const Gates& gates = function.gates;
  std::vector<bool> handed_on(gates.size());
  const auto is_this = [&](const Body& body) { return &body.function == &function; };
  if (std::ranges::none_of(bodies(circuit, Phase::submission), is_this)) return handed_on;
  for (Wire wire = 0; wire < gates.size(); ++wire) {
    handed_on[wire] = gates[wire].secrecy == Secrecy::secret &&
                      (gates[wire].op == Op::state ||
                       std::ranges::any_of(gates.operands(wire),
                                           [&](Wire operand) { return handed_on[operand]; }));
  }
  return handed_on;
}

class Fuser {
 public:
  Fuser(const Circuit& circuit, const Function& function)
      : function_(function),
        gates_(function.gates),
        readers_(sole_readers(function, true)),
        interactive_(interactive_wires(gates_)),
        rounds_(own_rounds(circuit.header, gates_)),
        depth_(depths(circuit.header, gates_)),
        handed_on_(handed_on_wires(circuit, function)),
        trees_(gates_.size()),
        shared_(find_shared()),
        deferred_(gates_.size()),
        reduces_(gates_.size()) {}

  /// Whether anything is saved.
  bool plan() {
    for (Wire wire = 0; wire < gates_.size(); ++wire) trees_[wire] = measure(wire);
    std::vector<std::uint32_t> deadline(gates_.size(), ~0U);
    for (const Wire root : roots(function_)) deadline[root] = depth_[root];
    for (Wire wire = gates_.size(); wire-- > 0;) decide(wire, deadline);
    return std::find(reduces_.begin(), reduces_.end(), true) != reduces_.end();
  }

  Function apply(Circuit& circuit) const {
    Rewriter rewriter(circuit, function_);
    for (Wire wire = 0; wire < gates_.size(); ++wire) {
      if (!deferred_[wire] || !interactive_[wire]) {
        rewriter.copy(wire);
      } else if (gates_[wire].op == Op::mul) {
        rewriter.copy_as(wire, Op::product);
      } else {
        rewriter.replace(wire, rewriter.image(gates_.operands(wire)[0]));
      }
      if (reduces_[wire]) rewriter.redirect(wire, rewriter.at(wire).reduce(rewriter.image(wire)));
    }
    return rewriter.finish();
  }

 private:
  /// A wire, and the gates that lead to it alone back to multiplications.
  struct Tree {
    std::uint64_t openings = 0;     ///< The fewest elements opened without a `reduce` on this wire.
    std::uint32_t local_depth = 0;  ///< Its round if all its multiplications are local.
  };

  /// Whether a `product` may pass through the gate.
  bool is_linear(Wire wire) const {
    if (handed_on_[wire]) return false;
    const Op op = gates_[wire].op;
    return rule_of(op).has(GateRule::linear) || op == Op::resize || op == Op::take ||
           (op == Op::mul && !interactive_[wire]);
  }

  /// Whether the reader is linear, and takes no other secret and nothing that comes later.
  bool only_passes_on(Wire reader, Wire wire) const {
    return is_linear(reader) && std::ranges::all_of(gates_.operands(reader), [&](Wire other) {
             return other == wire ||
                    (gates_[other].secrecy != Secrecy::secret && depth_[other] < depth_[wire]);
           });
  }

  std::vector<bool> find_shared() const {
    // For each wire, the fewest elements that it takes to open all that its readers make of it.
    std::vector<std::uint64_t> later(gates_.size());
    for (const Wire root : roots(function_)) later[root] = countless;
    std::vector<bool> shared(gates_.size());
    for (Wire wire = gates_.size(); wire-- > 0;) {
      const Gate& gate = gates_[wire];
      if (gate.op == Op::entries) continue;
      const bool narrows = later[wire] > 0 && later[wire] < gate.elements();
      const bool has_one_reader = readers_[wire] != no_wire;
      shared[wire] =
          narrows && !has_one_reader && gate.is_table() && gate.op == Op::mul && interactive_[wire];
      const std::uint64_t fewest = narrows && has_one_reader ? later[wire] : gate.elements();
      for (const Wire operand : gates_.operands(wire)) {
        later[operand] =
            saturated_sum(later[operand], only_passes_on(wire, operand) ? fewest : countless);
      }
    }
    return shared;
  }

  bool joins_reader(Wire wire) const {
    return trees_[wire].openings > 0 && readers_[wire] != no_wire && is_linear(readers_[wire]);
  }

  Tree measure(Wire wire) const {
    const Op op = gates_[wire].op;
    if (interactive_[wire] && (op == Op::mul || op == Op::reduce)) {
      return {gates_[wire].elements(), depth_[wire] - 1};
    }
    Tree tree;
    for (const Wire operand : gates_.operands(wire)) {
      const bool joins =
          shared_[operand] ? op != Op::entries : readers_[operand] == wire && joins_reader(operand);
      if (joins) {
        tree.openings += std::min(trees_[operand].openings, gates_[operand].elements());
      }
      tree.local_depth =
          std::max(tree.local_depth, joins ? trees_[operand].local_depth : depth_[operand]);
    }
    return tree;
  }

  /// Readers are decided first, and have set the round by which they need this wire.
  void decide(Wire wire, std::vector<std::uint32_t>& deadline) {
    const bool inside = shared_[wire] || (joins_reader(wire) && deferred_[readers_[wire]]);
    reduces_[wire] = !inside && gates_[wire].elements() < trees_[wire].openings &&
                     trees_[wire].local_depth < deadline[wire];
    deferred_[wire] = inside || reduces_[wire];
    const std::uint32_t rounds = reduces_[wire] ? 1 : inside ? 0 : rounds_[wire];
    for (const Wire operand : gates_.operands(wire)) {
      deadline[operand] = std::min(deadline[operand], deadline[wire] - rounds);
    }
  }

  const Function& function_;
  const Gates& gates_;
  std::vector<Wire> readers_;
  std::vector<bool> interactive_;
  std::vector<std::uint32_t> rounds_;
  std::vector<std::uint32_t> depth_;
  std::vector<bool> handed_on_;
  std::vector<Tree> trees_;
  std::vector<bool> shared_;    ///< The multiplications that join each of several readers.
  std::vector<bool> deferred_;  ///< Its multiplications wait for a later `reduce`.
  std::vector<bool> reduces_;
};

}  // namespace

void fuse_products(Circuit& circuit, Function& function) {
  Fuser fuser(circuit, function);
  if (fuser.plan()) function = fuser.apply(circuit);
}

}  // namespace medc::ir
