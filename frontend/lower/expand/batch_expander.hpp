#pragma once

// Emits the gates of one batch of words, by the method chosen for them.

#include "frontend/lower/expand/wiring.hpp"

namespace medc::frontend::lowering {

class BatchExpander {
 public:
  BatchExpander(const Module& module, const std::vector<Form>& forms, const Batches& batches,
                Wiring& wiring, Emitter& gates)
      : module_(module),
        graph_(module.graph),
        forms_(forms),
        batches_(batches),
        wiring_(wiring),
        gates_(gates) {}

  /// Throws TooLarge if the batch needs a wire with too many lanes.
  void expand(std::uint32_t batch);

 private:
  void check_size() const;

  Wire in_field_form();
  Wire in_the_clear();
  Wire by_lookup();
  Wire under_mask();
  Bits on_bits();

  // Words that work on tables (tables.cpp). Each value has so many rows of bits, or else is whole.
  Wire on_tables(std::optional<std::uint32_t> width);
  Wire rank();
  ir::Builder::Count entries();

  Wire read_message(std::uint32_t rows);
  Wire sum();
  Wire bitwise(Wire a, Wire b);
  /// Emits a `choose`, where each candidate in `values` has `rows` rows.
  Wire choice(Wire values, std::uint32_t rows);
  Wire difference();
  /// Transposes rows that have one lane for each word into the lanes of one word after another.
  Wire by_word(Wire rows) { return gates_.transpose(rows, word().lanes); }

  const Word& word() const { return graph_[words_[0]]; }
  /// Returns these operands of every word in the batch, one operand after another. The result is
  /// valid until the next call.
  const Runs& operands(std::uint32_t first, std::uint32_t count = 1);
  Wire value(std::uint32_t operand) { return wiring_.value_of(operands(operand)); }
  Wire compact(std::uint32_t operand) { return wiring_.compact_value_of(operands(operand)); }
  Bits bits(std::uint32_t operand, std::uint32_t width) {
    return wiring_.bits_of(operands(operand), width);
  }
  Interval operand_range(std::uint32_t operand) const;
  Interval difference_range() const;

  const Module& module_;
  const Graph& graph_;
  const std::vector<Form>& forms_;
  const Batches& batches_;
  Wiring& wiring_;
  Emitter& gates_;

  std::uint32_t batch_ = 0;
  std::span<const WordId> words_;
  std::uint64_t lanes_ = 0;
  Runs runs_;
};

}  // namespace medc::frontend::lowering
