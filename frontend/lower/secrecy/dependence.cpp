#include "frontend/lower/secrecy/dependence.hpp"

#include <algorithm>

namespace medc::frontend::lowering {

Dependence::Dependence(const Module& module, const std::vector<bool>& secret,
                       std::set<WordId> whole)
    : diagrams(module.graph),
      module_(module),
      graph_(module.graph),
      secret_(secret),
      whole_(std::move(whole)) {
  for (const Cells& kinds : {module.kind_flags, module.submission_flags}) {
    if (kinds.empty()) continue;
    const std::vector<Diagram> flags = diagrams.alternatives(kinds[0], kinds.size());
    for (std::size_t k = 0; k < kinds.size(); ++k) values_[kinds[k]] = flags[k];
  }
}

Diagram Dependence::truth(Cell flag) {
  if (const auto known = truths_.find(flag); known != truths_.end()) return known->second;
  const auto is_set = [&](Diagram of) {
    return diagrams.is_below(diagrams.add(diagrams.constant(0), of, -1), 0);
  };
  const Diagram read = is_set(value(flag));
  return truths_[flag] = read != Diagram::unknown ? read : is_set(opaque(flag));
}

Diagram Dependence::value(Cell cell) {
  const Word& word = graph_[cell.word];
  if (word.op == WordOp::constant) return diagrams.constant(word.range.lo);
  if (const auto known = values_.find(cell); known != values_.end()) return known->second;
  // Two kinds of word stay opaque. Field arithmetic wraps, which diagrams cannot express, and a
  // public number holds no secret that could cancel.
  const bool is_read = word.range != Interval{0, graph_.prime() - 1} &&
                       (secret_[cell.word] || is_flag(word.range)) && !whole_.contains(cell.word);
  const std::size_t deepest =
      diagrams.is_exhausted() ? leak_limits::last_depth : leak_limits::depth;
  if (!is_read || depth_ >= deepest) return opaque(cell);
  ++depth_;
  diagrams.spend(1);
  const Diagram read = expand(cell);
  --depth_;
  return values_[cell] = read != Diagram::unknown ? read : opaque(cell);
}

Diagram Dependence::factor(Cell cell) {
  return is_flag(graph_[cell.word].range) ? truth(cell) : value(cell);
}

Diagram Dependence::is_equal(Diagram difference, const BigInt& value) {
  const Diagram below = diagrams.is_below(difference, value);
  return diagrams.add(diagrams.is_below(difference, value + 1), below, -1);
}

Diagram Dependence::expand(Cell cell) {
  const Word& word = graph_[cell.word];
  const std::span<const Run> operands = graph_.operands(cell.word);
  const auto operand = [&](std::size_t i) { return operands[i][cell.lane]; };
  const auto sum = [&](const BigInt& second) {
    const Diagram first = value(operand(0));
    return diagrams.add(first, value(operand(1)), second);
  };
  switch (word.op) {
    case WordOp::narrow:
      return value(operand(0));
    case WordOp::add:
      return operands.size() == 2 ? sum(1) : Diagram::unknown;
    case WordOp::subtract:
      return sum(-1);
    case WordOp::join:
      return sum(BigInt::power_of_two(word.immediate));
    case WordOp::rejected: {
      const Diagram both = sum(1);
      return diagrams.add(both, value(operand(2)), -1);
    }
    case WordOp::multiply: {
      const Diagram first = factor(operand(0));
      return diagrams.multiply(first, factor(operand(1)));
    }
    case WordOp::select: {
      const Diagram flag = truth(operand(0));
      const Diagram if_set = value(operand(1));
      return diagrams.select(flag, if_set, value(operand(2)));
    }
    case WordOp::less:
      return diagrams.is_below(sum(-1), 0);
    case WordOp::equal:
      return is_equal(sum(-1), 0);
    case WordOp::one_hot:
      return is_equal(value(operands[0][0]), cell.lane);
    case WordOp::bit_xor:
      if (!is_flag(word.range)) return Diagram::unknown;
      return diagrams.add(diagrams.constant(1), is_equal(sum(-1), 0), -1);
    case WordOp::shift_down:
      // This is how `a < 0` is lowered.
      if (word.range != Interval{-1, 0}) return Diagram::unknown;
      return diagrams.add(diagrams.constant(0), diagrams.is_below(value(operand(0)), 0), -1);
    default:
      return Diagram::unknown;
  }
}

CellSum Dependence::secret_part(const CellSum& sum) const {
  CellSum part = sum;
  std::erase_if(part, [&](const auto& term) { return !secret_[term.first.word]; });
  return part;
}

Diagram Dependence::after(const Body& body, const CellSum& state) {
  const std::vector<WordStore>& stores = body.stores;
  Diagram total = diagrams.constant(0);
  for (const auto& [cell, factor] : state) {
    const auto store = std::ranges::find(stores, graph_[cell.word].immediate, &WordStore::slot);
    if (store != stores.end()) {
      total = diagrams.add(total, value(store->value[cell.lane]), factor);
    } else if (&body != &module_[Phase::start]) {
      total = diagrams.add(total, opaque(cell), factor);
    }
  }
  return total;
}

std::vector<Diagram> Dependence::sources_of(const CellSum& sum) {
  std::vector<Diagram> sources;
  CellSum state;
  for (const auto& [cell, factor] : sum) {
    const std::span<const Run> operands = graph_.operands(cell.word);
    if (graph_[cell.word].op == WordOp::state) {
      state[cell] = factor;
    } else if (operands.empty() || operands.size() > leak_limits::steps ||
               graph_[cell.word].axis != 0 || works_on_tables(graph_[cell.word].op)) {
      return {Diagram::unknown};
    }
    for (const Run& operand : operands) sources.push_back(value(operand[cell.lane]));
  }
  for (const Body& body : module_.bodies) sources.push_back(after(body, state));
  return sources;
}

// This is an induction over a run: a set of sums is public if each is computed only from public
// values and from earlier values of sums in the set.
bool Dependence::is_public(const CellSum& sum) {
  std::set<CellSum> assumed{sum};
  for (std::vector<CellSum> pending{sum}; !pending.empty();) {
    const CellSum next = std::move(pending.back());
    pending.pop_back();
    const auto known = is_public_.find(next);
    if (next.empty() || (known != is_public_.end() && known->second)) continue;
    if (known != is_public_.end() || assumed.size() > leak_limits::steps ||
        diagrams.is_exhausted()) {
      return is_public_[sum] = false;
    }
    for (const Diagram source : sources_of(next)) {
      if (source == Diagram::unknown) return is_public_[sum] = false;
      for (const CellSum& part : diagrams.sums_in(source)) {
        const auto [entry, is_new] = assumed.insert(secret_part(part));
        if (is_new) pending.push_back(*entry);
      }
    }
  }
  for (const CellSum& proved : assumed) is_public_[proved] = true;
  return true;
}

const std::set<CellSum>& Dependence::secrets_in(Diagram diagram) {
  const auto [entry, is_new] = secrets_.try_emplace(diagram);
  if (!is_new) return entry->second;
  for (const CellSum& sum : diagrams.sums_in(diagram)) {
    if (!is_public(secret_part(sum))) entry->second.insert(sum);
  }
  return entry->second;
}

}  // namespace medc::frontend::lowering
