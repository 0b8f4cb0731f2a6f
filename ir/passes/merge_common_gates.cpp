// Of gates that do the same to the same wires, keeps the first. Sums and products are the same in
// either order. Random gates are never the same.

#include <algorithm>
#include <bit>

#include "contract/circuit/analysis.hpp"
#include "ir/passes/pipeline.hpp"
#include "ir/passes/rewriter.hpp"

namespace medc::ir {
namespace {

/// Finds, for each gate, the first that equals it.
class GateNumbering {
 public:
  explicit GateNumbering(const Gates& gates)
      : gates_(gates),
        first_(gates.size()),
        first_users_(gates.size(), no_wire),
        table_(std::bit_ceil(2 * gates.size() + 1)) {}

  std::vector<Wire> run() {
    for (Wire wire = 0; wire < gates_.size(); ++wire) first_[wire] = first_like(wire);
    return std::move(first_);
  }

 private:
  struct Entry {
    Wire wire = no_wire;
    std::uint32_t hash = 0;
  };

  Wire first_like(Wire wire) {
    if (is_random(gates_[wire].op)) return wire;
    spell(wire, spelling_);
    // Most gates are the only user of their latest operand, and need no place in the table.
    if (!gates_.operands(wire).empty()) {
      Wire latest = 0;
      for (const Wire operand : gates_.operands(wire)) latest = std::max(latest, first_[operand]);
      Wire& user = first_users_[latest];
      if (user == no_wire) user = wire;
      if (user == wire || equals(wire, user)) return user;
    }
    const std::uint32_t hash = hash_of(wire);
    for (std::size_t probe = hash;; ++probe) {
      Entry& entry = table_[probe & (table_.size() - 1)];
      if (entry.wire == no_wire) {
        entry = {wire, hash};
        return wire;
      }
      if (entry.hash == hash && equals(wire, entry.wire)) return entry.wire;
    }
  }

  /// All that tells gates apart, but for their values.
  void spell(Wire wire, std::vector<std::int64_t>& words) const {
    const Gate& gate = gates_[wire];
    words.assign({static_cast<std::int64_t>(gate.op), gate.lanes, gate.index, gate.length});
    for (const Piece& p : gates_.pieces(wire)) {
      words.insert(words.end(), {first_[p.wire], p.start, p.count, p.stride, p.row_step});
    }
    if (rule_of(gate.op).data == GateRule::Data::pieces) return;
    for (const Wire operand : gates_.operands(wire)) words.push_back(first_[operand]);
    if (rule_of(gate.op).has(GateRule::commutes)) {
      std::sort(words.end() - 2, words.end());
    }
  }

  std::uint32_t hash_of(Wire wire) const {
    std::uint64_t hash = 0;
    const auto mix = [&](std::uint64_t word) {
      hash = (std::rotl(hash, 29) ^ word) * 0x9e3779b97f4a7c15;
    };
    for (const std::int64_t word : spelling_) mix(word);
    for (const BigInt& value : gates_.values(wire)) mix(value.hash());
    return hash >> 32;
  }

  bool equals(Wire wire, Wire earlier) {
    spell(earlier, earlier_spelling_);
    const std::span<const BigInt> values = gates_.values(wire);
    return spelling_ == earlier_spelling_ &&
           std::equal(values.begin(), values.end(), gates_.values(earlier).begin());
  }

  const Gates& gates_;
  std::vector<Wire> first_;
  std::vector<Wire> first_users_;
  std::vector<Entry> table_;  ///< Open addressing, to avoid an allocation per gate.
  std::vector<std::int64_t> spelling_;
  std::vector<std::int64_t> earlier_spelling_;
};

}  // namespace

void merge_common_gates(Circuit& circuit, Function& function) {
  const std::vector<Wire> first = GateNumbering(function.gates).run();
  // Ascending without repeats only if every gate is its own first.
  if (std::adjacent_find(first.begin(), first.end(), std::greater_equal()) == first.end()) return;
  Rewriter rewriter(circuit, function);
  for (Wire wire = 0; wire < first.size(); ++wire) {
    if (first[wire] == wire) {
      rewriter.copy(wire);
    } else {
      rewriter.replace(wire, rewriter.image(first[wire]));
    }
  }
  function = rewriter.finish();
}

}  // namespace medc::ir
