#include "ir/passes/rewriter.hpp"

#include <limits>
#include <utility>

#include "contract/circuit/analysis.hpp"

namespace medc::ir {

Rewriter::Rewriter(Circuit& circuit, const Function& old)
    : names_(circuit.names),
      old_(old),
      builder_(circuit, result_),
      images_(old.gates.size(), no_wire) {
  result_.gates.reserve_like(old.gates);
  namesakes_.reserve(old.gates.size());
}

Builder& Rewriter::at(Wire old) {
  builder_.set_origin(old_.gates[old].origin);
  builder_.set_mark(old_.gates[old].mark);
  return builder_;
}

Builder& Rewriter::at(std::span<const Wire> olds) {
  at(olds.front());
  for (const Wire old : olds) {
    builder_.set_mark(joined_marks(names_, builder_.mark(), old_.gates[old].mark));
  }
  return builder_;
}

void Rewriter::replace(Wire old, Wire image) {
  if (image >= namesakes_.size()) namesakes_.resize(image + 1, no_wire);
  if (namesakes_[image] == no_wire) {
    const Wire former = images_[old];
    if (former != no_wire && namesakes_[former] == old) namesakes_[former] = no_wire;
    namesakes_[image] = old;
  }
  redirect(old, image);
}

void Rewriter::redirect(Wire old, Wire follower) {
  images_[old] = follower;
  builder_.name(follower, old_.gates[old].name);
}

std::vector<Piece> Rewriter::piece_images(Wire old) const {
  std::vector<Piece> pieces(old_.gates.pieces(old).begin(), old_.gates.pieces(old).end());
  for (Piece& piece : pieces) piece.wire = image(piece.wire);
  return pieces;
}

void Rewriter::copy_as(Wire old, Op op) {
  Gate gate = old_.gates[old];
  gate.op = op;
  std::array<Wire, most_operands> operands{};
  std::size_t count = 0;
  if (rule_of(op).data != GateRule::Data::pieces) {
    for (const Wire operand : old_.gates.operands(old)) operands[count++] = image(operand);
  }
  replace(old, at(old).append(gate, {operands.data(), count}, piece_images(old),
                              old_.gates.values(old)));
}

void Rewriter::rebuild(Wire old) {
  if (old_.gates[old].op == Op::gather && !old_.gates[old].is_table()) {
    replace(old, at(old).gather(piece_images(old), old_.gates[old].index));
  } else {
    copy(old);
  }
}

void Rewriter::number_gates() {
  std::uint64_t fresh = old_.gates.fresh_number();
  std::vector<std::uint32_t> numbers = std::move(namesakes_);
  numbers.resize(result_.gates.size(), no_wire);
  for (std::uint32_t& number : numbers) {
    number = number == no_wire ? fresh++ : old_.gates.number(number);
  }
  // A text may have used the very last numbers, and then the wires go by their positions.
  if (fresh > std::uint64_t{std::numeric_limits<std::uint32_t>::max()} + 1) return;
  result_.gates.set_numbers(std::move(numbers));
  result_.gates.retire_numbers(fresh);
}

Function Rewriter::finish() {
  number_gates();
  for (Effect effect : old_.effects) {
    effect.guard = image(effect.guard);
    if (effect.kind != Effect::Kind::stop) effect.value = image(effect.value);
    if (effect.kind == Effect::Kind::reply) effect.client = image(effect.client);
    result_.effects.push_back(effect);
  }
  for (const Store& store : old_.stores) builder_.store(store.slot, image(store.value));
  for (const Wire check : old_.checks) builder_.check(image(check));
  return std::move(result_);
}

Wire tiled(Builder& builder, Wire wire, std::uint32_t lanes) {
  const std::uint32_t width = builder.lanes(wire);
  if (width == lanes || !builder.gates()[wire].is_table()) return builder.tile(wire, lanes);
  const Piece whole{wire, 0, width};
  return builder.append({.op = Op::gather, .lanes = lanes, .index = lanes / width}, {},
                        {&whole, 1});
}

std::vector<Chain> find_chains(const Function& function, Op op, std::size_t least_leaves,
                               const std::function<bool(Wire inner, Wire outer)>& joins) {
  const Gates& gates = function.gates;
  const std::vector<Wire> readers = sole_readers(function);
  const auto is_inner = [&](Wire wire) {
    const Wire reader = readers[wire];
    return gates[wire].op == op && reader != no_wire && gates[reader].op == op &&
           gates[reader].lanes == gates[wire].lanes && gates[reader].length == gates[wire].length &&
           joins(wire, reader);
  };
  std::vector<Chain> chains;
  std::vector<Wire> pending;
  Chain chain;
  for (Wire root = 0; root < gates.size(); ++root) {
    if (gates[root].op != op || is_inner(root)) continue;
    chain.gates.clear();
    chain.leaves.clear();
    pending.push_back(root);
    while (!pending.empty()) {
      const Wire wire = pending.back();
      pending.pop_back();
      if (wire == root || is_inner(wire)) {
        chain.gates.push_back(wire);
        pending.insert(pending.end(), gates.operands(wire).rbegin(), gates.operands(wire).rend());
      } else {
        chain.leaves.push_back(wire);
      }
    }
    if (chain.leaves.size() >= least_leaves) chains.push_back(chain);
  }
  return chains;
}

}  // namespace medc::ir
