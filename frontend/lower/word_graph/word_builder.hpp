#pragma once

// Adds words to a graph. It works out their ranges, folds what is constant, simplifies, and finds a
// word that exists already instead of making it twice.
//
// An operation that looks at an operand's magnitude or bits needs that operand's range to fit the
// field. Sums, products and selects do not, so their results may be narrowed afterwards.

#include <functional>
#include <initializer_list>
#include <map>
#include <optional>

#include "frontend/lower/word_graph/graph.hpp"

namespace medc::frontend::lowering {

enum class Domain : std::uint8_t { integer, field };

class WordBuilder {
 public:
  explicit WordBuilder(Graph& graph);

  const Graph& graph() const { return graph_; }
  Context& context() { return context_; }
  const Context& context() const { return context_; }
  const Interval& range(const Run& run) const { return graph_[run.word].range; }
  /// Null unless the run is a constant.
  const BigInt* value_of(const Run& run) const;
  const Interval& whole_field() const { return whole_field_; }

  Run constant(const BigInt& value);
  Run zero() const { return zero_; }
  Run one() const { return one_; }
  /// Adds an input, a draw or the like, which is distinct from every other word.
  Run source(Word word);

  Run add(Run a, Run b, Domain domain = Domain::integer);
  Run subtract(Run a, Run b, Domain domain = Domain::integer);
  Run multiply(Run a, Run b, Domain domain = Domain::integer);
  Run inverse(Run a);
  Run residue(Run a);
  Run divide_naturals(Run a, Run b);

  Run less(Run a, Run b);
  Run equal(Run a, Run b);
  Run least(Run a, Run b);
  Run greatest(Run a, Run b);
  /// Whether a one-lane index is 0, 1, ..., count - 1.
  Cells one_hot(Cell index, std::uint32_t count);

  /// `op` is `bit_and`, `bit_or` or `bit_xor`.
  Run bitwise(WordOp op, Run a, Run b);
  Run wrap(Run a, std::uint32_t width, bool with_sign);
  Run shift_down(Run a, std::uint32_t count);
  /// Divides by 2^count toward zero.
  Run truncate(Run a, std::uint32_t count);
  Run shift_up(Run a, std::uint32_t count) { return join(zero_, a, count); }
  /// Trusts that the value lies in `known` wherever it matters.
  Run narrow(Run a, const Interval& known);

  Run negation(Run flag);
  Run both(Run a, Run b) { return select(a, b, zero_); }
  Run either(Run a, Run b) { return select(a, one_, b); }
  Run select(Run flag, Run a, Run b);
  /// As `WordOp::choose`. `one_is_set` rules out the result 0 of no flag.
  Run choose(std::span<const Run> flags_then_values, bool one_is_set);

  // Tables (tables.cpp). Operands of different axes throw `NotWide`.
  AxisId axis_of(const Run& run) const { return graph_[run.word].axis; }
  /// Whether it differs from one iteration of a loop to the next.
  bool varies(const Run& run) const { return graph_.axes[axis_of(run)].is_loop; }
  /// The axis of a value with so many elements. The count is public and not negative.
  AxisId axis(Run count);
  /// A new axis, which equals no other.
  AxisId add_axis(Run count, bool is_loop);
  Run count_of(AxisId axis) const { return Run::of(graph_.axes[axis].count); }
  Run positions(AxisId axis);
  /// A table cut or filled up with zeros, or any other word in each entry. It is never a constant.
  Run along(Run a, AxisId axis);
  /// What `along` has repeated, or else `a` itself.
  Run without_repeating(Run a) const;
  Run take(Run at, Run table);
  Run put(Run at, Run value, Run table);
  /// A word that equals the table, and through which no rule looks. `range` holds the table's.
  Run carried(Run table, Interval range);
  /// The value of a `put` that replaces every entry, or else the table itself.
  Run overwritten(Run table);
  Run table(std::span<const Cell> entries);
  Run flatten(std::span<const Cell> columns);
  Run total(Run a, AxisId axis, Domain domain = Domain::integer);
  Run prefix(Run a, AxisId axis, Domain domain = Domain::integer);
  /// For each entry, whether `index` is its position.
  Run one_hot_table(Run index, AxisId axis);
  Run rank(std::span<const Run> keys);
  /// `op` is `permute` or `unpermute`.
  Run reorder(WordOp op, Run order, Run table);
  Run reveal(Run guard, Run a, std::uint32_t lanes);

  /// An answer of true rests on what was assumed of the slots, which `relies_on_slots` then says.
  bool is_public(const Run& run);
  bool relies_on_slots() const { return relies_on_slots_; }
  /// The public factors of a conjunction of flags, without those that vary.
  Run public_part(Run flag);

  /// The operands of `run` lane for lane, if it is made by `op` from two.
  std::optional<std::array<Run, 2>> match(const Run& run, WordOp op) const;
  Run operand(const Run& run, std::size_t which) const {
    return graph_.operands(run.word)[which].through(run);
  }
  WordOp op_of(const Run& run) const { return graph_[run.word].op; }
  Run without_narrowing(Run a) const;
  /// If `sum` is `base` plus a step, the step.
  std::optional<Run> step_from(Run base, Run sum) const;
  /// An integer as a word and a constant that is added to it.
  std::pair<Run, BigInt> split_offset(Run a) const;

  /// Applies an operation to values element by element, in as few words as their layout allows. A
  /// value of one cell is broadcast.
  using Operation = std::function<Run(std::span<const Run>)>;
  Cells map(std::span<const std::span<const Cell>> values, const Operation& operation);
  Cells map(std::initializer_list<std::span<const Cell>> values, const Operation& operation) {
    return map(std::span(values.begin(), values.size()), operation);
  }
  Cells select(Cell flag, std::span<const Cell> a, std::span<const Cell> b);
  /// `old`, with `value` in the place of the one flag that is set, if any is.
  Cells update(std::span<const Cell> flags, Cell value, std::span<const Cell> old);

  /// Words made from now on are not merged with earlier ones, which keep their own sites.
  void forget();
  /// Words from now on belong to this body.
  void enter(std::uint32_t body) { body_ = body; }
  /// Roughly what all words so far cost to evaluate once, in a unit of no meaning.
  double effort() const { return effort_; }

 private:
  Run make(WordOp op, std::initializer_list<Run> operands, Interval range,
           std::uint32_t immediate = 0);
  Run make(Word word, std::span<const Run> operands);
  bool is_same(WordId known, const Word& word, std::span<const Run> operands) const;
  /// The entry that holds such a word, or else is free for it. Valid until the next call.
  WordId& entry(const Word& word, std::span<const Run> operands);
  WordId append(Word word, std::span<const Run> operands);
  void grow_table();
  Interval in_domain(Interval range, Domain domain) const;
  Run join(Run low, Run high, std::uint32_t count);
  std::optional<Run> join_if_disjoint(Run a, Run b);
  std::optional<Run> less_at_source(Run a, const BigInt& bound, int depth);
  Run without_wrapping(Run a, std::uint32_t width, int depth);
  std::optional<Run> select_under_wrap(Run flag, Run changed, Run base, bool when_set);
  /// What `a` is wherever the flag is 1, as far as the choices in `a` are among the flag's factors.
  Run where_set(Run flag, Run a) const;
  Run select_entries(Run flag, Run a, Run b);
  Run select_tables(Run flag, Run a, Run b);
  Run make_table(WordOp op, AxisId axis, std::initializer_list<Run> operands, Interval range);
  Run resized(Run a, AxisId axis);
  bool has_entry(AxisId axis, const Run& at) const;
  bool chooses_from(const Run& a, std::span<const Cell> flags, std::span<const Cell> values) const;
  std::optional<Run> select_as_sum(Run flag, Run changed, Run base, bool when_set);

  Graph& graph_;
  Context context_;
  Interval whole_field_;
  // Three indexes find a word that exists already. Most words are found in the first two, which are
  // faster than the hash table because they are read nearly in order.
  /// For each word, the first word that has it as its latest operand.
  std::vector<WordId> first_users_;
  std::vector<WordId> small_constants_;  ///< By value.
  std::vector<WordId> table_;            ///< All other words, by open addressing.
  std::size_t table_used_ = 0;           ///< Includes entries that were looked up and left free.
  std::map<Cell, AxisId> axes_;          ///< By count.
  /// For each word that `truncate` has made of a table or a total, its arguments.
  std::map<WordId, std::pair<Run, std::uint32_t>> truncations_;
  std::uint32_t body_ = 0;
  double effort_ = 0;
  bool relies_on_slots_ = false;
  Run zero_;
  Run one_;
};

/// Every lane of a run.
Cells cells_of(const Run& run, std::uint32_t lanes);
Cells cells_of(const Runs& runs);
Runs runs_of(std::span<const Cell> cells);

inline Run whole_word(WordId word, std::uint32_t lanes) {
  return {word, 0, lanes == 1 ? 0 : 1, lanes};
}

// Operations that take several words (integers.cpp). Each means what the `ir::ExprOp` of its name
// means, and its result may need narrowing before it fits the field.

Run divide(WordBuilder& words, Run a, Run b);
Run remainder(WordBuilder& words, Run a, Run b);
Run shift_left(WordBuilder& words, Run a, Run count);
Run shift_right(WordBuilder& words, Run a, Run count);
/// Converts between scalar types. With `fits`, the value is trusted to need no wrapping.
Run convert(WordBuilder& words, Run a, const Type& from, const Type& to, bool fits);

}  // namespace medc::frontend::lowering
