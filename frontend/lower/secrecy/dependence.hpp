#pragma once

// Finds which secrets a condition really depends on. `infer_secrets` calls a word secret if any
// secret flows into it. This also sees what cancels: `c` and `!c`, the arms of an `else if`, the
// kinds of message, or `yes + no` where every message adds one to either.
//
// It translates sums, selects and comparisons into decision diagrams, and treats any other cell as
// an opaque value anywhere in its range. So it may name a secret that does not matter, but it
// misses none.

#include "frontend/lower/secrecy/diagrams.hpp"
#include "frontend/lower/word_graph/module.hpp"

namespace medc::frontend::lowering {

class Dependence {
 public:
  /// `secret` has a flag for each word. `flatten_sums` must not have run. The words in `whole` are
  /// always treated as opaque.
  Dependence(const Module& module, const std::vector<bool>& secret, std::set<WordId> whole);

  /// A flag as a diagram of 0 and 1, which is never unknown.
  Diagram truth(Cell flag);
  /// The secret sums that a known diagram asks about.
  const std::set<CellSum>& secrets_in(Diagram diagram);
  /// The part of a sum that `infer_secrets` calls secret.
  CellSum secret_part(const CellSum& sum) const;

  Diagrams diagrams;

 private:
  Diagram opaque(Cell cell) { return diagrams.leaf({{cell, 1}}); }
  Diagram value(Cell cell);
  Diagram factor(Cell cell);
  Diagram expand(Cell cell);
  Diagram is_equal(Diagram difference, const BigInt& value);

  bool is_public(const CellSum& sum);
  /// Values that make the sum public if they all are.
  std::vector<Diagram> sources_of(const CellSum& sum);
  Diagram after(const Body& body, const CellSum& state);

  const Module& module_;
  const Graph& graph_;
  const std::vector<bool>& secret_;
  std::set<WordId> whole_;
  std::map<Cell, Diagram> values_;
  std::map<Cell, Diagram> truths_;
  std::map<CellSum, bool> is_public_;
  std::map<Diagram, std::set<CellSum>> secrets_;
  std::size_t depth_ = 0;
};

}  // namespace medc::frontend::lowering
