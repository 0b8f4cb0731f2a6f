// Works out gates on constants, and drops identities: x + 0, x − 0, x − x, x·0, x·1, a − (a − x),
// a + (x − a), a `select` with nothing to choose, and a `reduce`, `sum` or `pack` with nothing to
// do. An element-wise gate on repeated lanes is done once and then repeated. Effects that cannot
// happen, checks that cannot fail and stores that change nothing are removed. Leaves dead gates.
//
// A table keeps its entries. One that repeats a wire in each entry is read as that wire, and a
// `resize` or a `take` that changes nothing is dropped.

#include <algorithm>
#include <numeric>
#include <optional>

#include "contract/circuit/analysis.hpp"
#include "contract/circuit/shapes.hpp"
#include "ir/circuit/evaluate.hpp"
#include "ir/passes/entry_classes.hpp"
#include "ir/passes/pipeline.hpp"
#include "ir/passes/rewriter.hpp"

namespace medc::ir {
namespace {

/// A wider constant is made only from as many constant lanes, so that the circuit stays compact.
constexpr std::uint64_t widest_new_constant = 256;

bool is_tiling(const Gates& gates, Wire wire) {
  if (gates[wire].op != Op::gather || gates[wire].lanes == 1) return false;
  const std::span<const Piece> pieces = gates.pieces(wire);
  if (gates[wire].index == 1) return pieces.size() == 1 && pieces[0].stride == 0;
  return std::all_of(pieces.begin(), pieces.end(), [](const Piece& p) { return p.row_step == 0; });
}

class Folder {
 public:
  Folder(Circuit& circuit, const Function& function)
      : old_(function.gates),
        unreduced_(unreduced_wires(old_)),
        rewriter_(circuit, function),
        classes_(rewriter_.gates()) {}

  Function run() {
    for (Wire wire = 0; wire < old_.size(); ++wire) {
      Builder& builder = rewriter_.at(wire);
      settled_ = builder.gates().size();
      rewriter_.replace(wire, fold(builder, wire));
    }
    return rewriter_.finish();
  }

 private:
  Wire fold(Builder& builder, Wire wire) {
    const Gate& gate = old_[wire];
    const std::span<const Wire> operands = old_.operands(wire);
    if (gate.op == Op::constant) {
      return constant(builder, {old_.values(wire).begin(), old_.values(wire).end()});
    }
    const bool one_row =
        (gate.op == Op::sum || gate.op == Op::pack) && old_[operands[0]].lanes == gate.lanes;
    if (one_row || (gate.op == Op::reduce && !unreduced_[operands[0]])) {
      return rewriter_.image(operands[0]);
    }
    if (const std::optional<Wire> simpler = simplified(builder, wire)) return *simpler;
    rewriter_.rebuild(wire);
    const Wire image = rewriter_.image(wire);
    return is_tiling(builder.gates(), image) ? image : evaluated(builder, image);
  }

  std::optional<Wire> simplified(Builder& builder, Wire wire) {
    const Gate& gate = old_[wire];
    if (rule_of(gate.op).data != GateRule::Data::nothing) return std::nullopt;
    const Gates& gates = builder.gates();
    std::array<Wire, most_operands> storage{};
    const std::span<Wire> operands(storage.data(), old_.operands(wire).size());
    std::ranges::transform(old_.operands(wire), operands.begin(),
                           [&](Wire operand) { return rewriter_.image(operand); });
    const auto [first, second, third] = storage;
    if (gate.op == Op::entries) return entries(builder, first);
    if (gate.op == Op::resize && gates[second].is_table()) {
      const Wire model = classes_.model_of(second);
      if (classes_.model_of(first, gate.length) == model) return second;
    }
    if (gate.op == Op::take && gates[first].op == Op::positions &&
        classes_.common_model(operands)) {
      return second;
    }
    const bool reveals_nothing = gate.op == Op::reveal && is_all(gates, first, 0);
    if (!is_elementwise(gate.op) && !reveals_nothing) return std::nullopt;
    const std::optional<Wire> model = classes_.common_model(operands);
    if (gate.is_table() && !model) return std::nullopt;
    // In a field that cannot count the entries, the table could not be made again.
    if (gate.is_table() && gate.length >= builder.prime()) return std::nullopt;
    const Wire result = tiled(
        builder, reveals_nothing ? builder.constant(0) : elementwise(builder, gate.op, operands),
        gate.lanes);
    if (!model || gates[result].is_table()) return result;
    const Wire count =
        is_counted(gates[*model]) ? gates.operands(*model)[0] : entries(builder, *model);
    return builder.resize(result, {count, gate.length});
  }

  /// It goes back to what decides them, so that no table is kept or waited for just to be counted.
  Wire entries(Builder& builder, Wire table) {
    if (const auto fixed = classes_.fixed_entries(table)) return builder.constant(*fixed);
    const Wire model = classes_.model_of(table);
    if (const auto known = classes_.count_of(model)) return *known;
    if (!is_counted(builder.gates()[model]))
      return classes_.note_count(model, builder.count_of(model).count);
    const Wire asked = builder.gates().operands(model)[0];
    const Wire length = builder.constant(builder.gates()[model].length);
    return classes_.note_count(model, builder.select(builder.less(asked, length), asked, length));
  }

  Wire elementwise(Builder& builder, Op op, std::span<const Wire> images) {
    std::array<Wire, most_operands> storage{};
    const std::span<Wire> operands(storage.data(), images.size());
    std::uint32_t lanes = 1;
    for (std::size_t i = 0; i < operands.size(); ++i) {
      operands[i] = untiled(builder, images[i]);
      lanes = std::lcm(lanes, builder.lanes(operands[i]));
    }
    if (const auto same = identity(builder, op, storage)) return *same;
    const auto is_widest = [&](Wire operand) { return builder.lanes(operand) == lanes; };
    if (std::none_of(operands.begin(), operands.end(), is_widest)) {
      operands.back() = tiled(builder, operands.back(), lanes);
    }
    if (op == Op::product && !(builder.is_secret(operands[0]) && builder.is_secret(operands[1]))) {
      op = Op::mul;
    }
    return evaluated(builder, builder.append({.op = op, .lanes = lanes}, operands));
  }

  static std::optional<Wire> identity(Builder& builder, Op op,
                                      std::array<Wire, most_operands> operands) {
    const Gates& gates = builder.gates();
    const auto [a, b, c] = operands;
    const auto is_difference = [&](Wire wire, std::size_t side, Wire operand) {
      return gates[wire].op == Op::sub && gates.operands(wire)[side] == operand;
    };
    if (op == Op::add) {
      if (is_all(gates, a, 0)) return b;
      if (is_all(gates, b, 0)) return a;
      if (is_difference(b, 1, a)) return gates.operands(b)[0];
      if (is_difference(a, 1, b)) return gates.operands(a)[0];
    } else if (op == Op::sub) {
      if (is_all(gates, b, 0)) return a;
      if (a == b) return builder.constant(0);
      if (is_difference(b, 0, a)) return gates.operands(b)[1];
    } else if (op == Op::mul || op == Op::product) {
      if (is_all(gates, a, 0) || is_all(gates, b, 1)) return a;
      if (is_all(gates, b, 0) || is_all(gates, a, 1)) return b;
    } else if (op == Op::select) {
      if (is_all(gates, a, 1) || b == c) return b;
      if (is_all(gates, a, 0)) return c;
      if (is_all(gates, b, 1) && is_all(gates, c, 0)) return a;
    } else if (op == Op::reduce && !builder.is_secret(a)) {
      return a;
    }
    return std::nullopt;
  }

  /// What a tiling repeats, or a table in each of its entries.
  Wire untiled(Builder& builder, Wire wire) const {
    const Gates& gates = builder.gates();
    if (gates[wire].op == Op::resize && !gates[gates.operands(wire)[1]].is_table()) {
      wire = gates.operands(wire)[1];
    }
    if (!is_tiling(gates, wire)) return wire;
    const std::span<const Piece> pieces = gates.pieces(wire);
    if (gates[wire].is_table()) {
      const Wire source = pieces[0].wire;
      const bool is_whole =
          pieces.size() == 1 && pieces[0].count == gates[source].lanes && pieces[0].stride == 1;
      return is_whole || gates[source].lanes * pieces.size() == 1 ? source : wire;
    }
    if (builder.gates()[wire].index > 1) {
      return evaluated(builder, builder.gather({pieces.begin(), pieces.end()}));
    }
    return evaluated(builder, builder.slice(pieces[0].wire, pieces[0].start, 1));
  }

  /// A constant for the wire, if it is made of constants and is not too wide.
  Wire evaluated(Builder& builder, Wire wire) const {
    const Gates& gates = builder.gates();
    if (gates[wire].secrecy != Secrecy::known || gates.operands(wire).empty()) return wire;
    if (gates[wire].is_table() || gates[wire].op == Op::reveal) return wire;
    std::vector<std::span<const BigInt>> operands;
    std::uint64_t given = 0;
    for (const Wire operand : gates.operands(wire)) {
      if (gates[operand].op != Op::constant) return wire;
      operands.push_back(gates.values(operand));
      given += gates[operand].lanes;
    }
    if (gates[wire].lanes > std::max(given, widest_new_constant)) return wire;
    Lanes values = evaluate(gates, wire, operands, {builder.prime()});
    if (wire >= settled_ && wire + 1 == gates.size()) builder.remove_last();
    return constant(builder, std::move(values));
  }

  static Wire constant(Builder& builder, Lanes values) {
    const auto lanes = static_cast<std::uint32_t>(values.size());
    if (std::count(values.begin(), values.end(), values[0]) == lanes) values.resize(1);
    return builder.tile(builder.constants(std::move(values)), lanes);
  }

  const Gates& old_;
  std::vector<bool> unreduced_;
  Rewriter rewriter_;
  EntryClasses classes_;
  Wire settled_ = 0;  ///< The new gates from here on were made for the wire in hand.
};

void remove_idle_roots(Function& function) {
  const Gates& gates = function.gates;
  std::vector<Effect>& effects = function.effects;
  std::erase_if(effects, [&](const Effect& effect) { return is_all(gates, effect.guard, 0); });
  const auto stop = std::find_if(effects.begin(), effects.end(), [&](const Effect& effect) {
    return effect.kind == Effect::Kind::stop && is_all(gates, effect.guard, 1);
  });
  // A `reveal` stays with its gate, which something may still read.
  const auto is_cancelled = [](const Effect& effect) {
    return effect.kind != Effect::Kind::reveal;
  };
  if (stop != effects.end()) {
    effects.erase(std::remove_if(stop + 1, effects.end(), is_cancelled), effects.end());
  }
  std::erase_if(function.checks, [&](Wire check) { return is_all(gates, check, 0); });
  std::erase_if(function.stores, [&](const Store& store) {
    return gates[store.value].op == Op::state && gates[store.value].index == store.slot;
  });
}

}  // namespace

void fold_constants(Circuit& circuit, Function& function) {
  function = Folder(circuit, function).run();
  remove_idle_roots(function);
}

}  // namespace medc::ir
