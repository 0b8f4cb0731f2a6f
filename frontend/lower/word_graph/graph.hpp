#pragma once

// The word graph: the mediator without control flow, as operations on whole integers.
//
// A *word* is a node of the graph: a vector of `lanes` integers that all lie in its `range`.
// Operands come before their users. A *cell* is one lane of a word, and a *run* is a strided slice
// of one. Nothing here says yet how a word becomes gates.
//
// A word that has an *axis* is a table, as in the circuit: each of its lanes is a *column*, with a
// value for each entry. An operation on tables of one axis works entry by entry, and repeats any
// operand that has none. So one cell can stand for a member of every row of a long array, or for a
// variable in every iteration of a loop.
//
// A `field` value is its least residue: its range is [0, p - 1], and arithmetic into that range is
// modulo p. In a branch that is not taken a value may leave its range. What is computed from it is
// then garbage, which a `select` or a guard later multiplies by zero.

#include <array>
#include <deque>
#include <span>

#include "contract/circuit/circuit.hpp"
#include "contract/values/type.hpp"
#include "ir/program/ids.hpp"

namespace medc::frontend::lowering {

using WordId = std::uint32_t;

/// A word with this many lanes is not batched with others: the copying would cost more than sharing
/// the gates saves.
inline constexpr std::uint32_t wide_lanes = 4096;

/// The most bits that a value may have for a function of it to be looked up.
inline constexpr std::size_t widest_lookup = 6;

enum class WordOp : std::uint8_t {
  constant,     ///< One lane. Every word whose range has one value is a constant.
  state,        ///< Slot `immediate`.
  input,        ///< The part `Module::inputs[immediate]` of the message, as bits.
  field_input,  ///< As `input`, but one element is the whole value.
  sender,
  tag,
  // If one of these is a table, its operand is the count of its axis.
  uniform,  ///< Random in the range, which starts at 0.
  random,   ///< A random field element.
  shuffle,
  /// What a variable holds when an iteration begins, while a loop is tried out as a table. If the
  /// variable is a table too, its value before the loop is the operand.
  carried,

  // These are as the gates of their names.
  positions,
  resize,
  take,
  put,
  table,    ///< One column, whose entries are the lanes of all its operands.
  flatten,  ///< Of the lanes of all its operands.
  total,
  prefix,
  rank,  ///< By the bits of all its operands, of which the last counts most.
  permute,
  unpermute,
  reveal,

  add,  ///< Of any number of operands.
  subtract,
  multiply,
  inverse,  ///< In the field; 0 for 0.
  divide,   ///< Of operands that are not negative; x / 0 is 0.
  less,
  equal,
  one_hot,  ///< Of a one-lane operand: lane i is whether it equals i.
  bit_and,
  bit_or,
  bit_xor,

  // These only move bits about, so they can work on either form of a value.
  narrow,      ///< The operand, which is known to lie in a smaller range.
  wrap,        ///< Into the range, which is that of a two's complement type.
  shift_down,  ///< By `immediate` bits, rounding down.
  join,        ///< (low, high): low + high · 2^immediate, where low has at most that many bits.
  select,      ///< (flag, then, else).
  rejected,    ///< (a, b, c), where c is one of a and b: the other one.
  choose,      ///< (flag, ..., value, ...): the value of the one flag that is set, or else 0.
};

/// One lane of a word: a scalar of the program.
struct Cell {
  WordId word = 0;
  std::uint32_t lane = 0;

  auto operator<=>(const Cell&) const = default;
};

/// A value of any type, as its leaves in order.
using Cells = std::vector<Cell>;

/// The lanes start + k·stride of a word, for k below `lanes`. A run of one lane is broadcast to as
/// many lanes as its user has.
struct Run {
  WordId word = 0;
  std::uint32_t start = 0;
  std::int32_t stride = 0;
  std::uint32_t lanes = 1;

  static Run of(Cell cell) { return {cell.word, cell.lane}; }
  Cell operator[](std::uint32_t k) const { return {word, start + k * stride}; }
  /// The part of this run that `part` names, counting its lanes from 0.
  Run through(const Run& part) const {
    const std::int32_t step = stride * part.stride;
    return {word, (*this)[part.start].lane, step, step == 0 ? 1 : part.lanes};
  }
  auto operator<=>(const Run&) const = default;
};

/// Lanes of words, one run after another. Here a run's `lanes` counts, even where its stride is 0.
using Runs = std::vector<Run>;

/// An index into `Graph::axes`. 0 is none.
using AxisId = std::uint32_t;

struct Axis {
  Cell count;                ///< Of the entries. It is public.
  std::uint32_t length = 0;  ///< The most that the count can be, and at least 1.
  bool is_loop = false;      ///< The entries are iterations, and not the elements of a value.
};

inline constexpr ir::ExprId no_expression{~std::uint32_t{0}};

/// Where in the program a word was made.
struct Context {
  std::uint32_t site = 0;    ///< An index into `Graph::sites`.
  std::uint32_t region = 0;  ///< An index into `Graph::regions`.
  /// The innermost one that the user wrote, so for the standard library's work its call.
  ir::ExprId expression = no_expression;
  bool indexes = false;  ///< It reads or writes a table at a secret index.
};

struct Site {
  ir::SourceLocation location;
  Origin origin;
};

/// One side of a branch. Region 0 is everything outside all branches.
struct Region {
  std::uint32_t parent = 0;
  WordId condition = 0;
};

struct Word {
  WordOp op = WordOp::constant;
  std::uint32_t lanes = 1;
  std::uint32_t immediate = 0;
  Interval range = {};
  Context context = {};
  NameId name = 0;
  std::uint32_t first_operand = 0;
  std::uint32_t operand_count = 0;
  AxisId axis = 0;
  std::uint32_t body = 0;  ///< The one of `Module::bodies` that computes it.
  bool secret = false;     ///< Given what was assumed of the slots. `infer_secrets` has the truth.
};

// Small questions about the range of a word.

inline bool is_signed(const Interval& range) { return range.lo.sign() < 0; }
inline bool is_single(const Interval& range) { return range.lo == range.hi; }
/// Whether the value is 0 or 1, so that its field form and its bit form are the same.
inline bool is_flag(const Interval& range) { return !is_signed(range) && range.hi <= 1; }
inline std::uint32_t width_of(const Interval& range) {
  return static_cast<std::uint32_t>(range.bits());
}

/// All the values of so many bits.
inline Interval values_of_width(std::size_t width, bool with_sign) {
  const BigInt count = BigInt::power_of_two(width);
  const BigInt lo = with_sign ? -(count >> 1) : 0;
  return {lo, lo + count - 1};
}

inline BigInt wrapped(const BigInt& value, const Interval& into) {
  return (value - into.lo).mod(into.hi - into.lo + 1) + into.lo;
}

inline Interval difference_of(const Interval& a, const Interval& b) {
  return {a.lo - b.hi, a.hi - b.lo};
}

class Graph {
 public:
  explicit Graph(BigInt prime) : prime_(std::move(prime)) {}

  WordId size() const { return static_cast<WordId>(words_.size()); }
  std::size_t operand_total() const { return operands_.size(); }
  /// Stays valid as words are added.
  const Word& operator[](WordId word) const { return words_[word]; }
  Word& operator[](WordId word) { return words_[word]; }
  /// Valid until operands are next added.
  std::span<const Run> operands(WordId word) const {
    const Word& found = words_[word];
    return std::span(operands_).subspan(found.first_operand, found.operand_count);
  }
  /// The operands whose values can become the result, without those that choose among them.
  std::span<const Run> moved_operands(WordId word) const {
    const std::span<const Run> all = operands(word);
    const WordOp op = words_[word].op;
    if (op == WordOp::select || (op >= WordOp::resize && op <= WordOp::put)) return all.subspan(1);
    if (op == WordOp::choose) return all.subspan(all.size() / 2);
    return all;
  }

  WordId add(Word word, std::span<const Run> operands) {
    words_.push_back(std::move(word));
    replace_operands(size() - 1, operands);
    return size() - 1;
  }
  void replace_operands(WordId word, std::span<const Run> operands) {
    words_[word].first_operand = static_cast<std::uint32_t>(operands_.size());
    words_[word].operand_count = static_cast<std::uint32_t>(operands.size());
    operands_.insert(operands_.end(), operands.begin(), operands.end());
  }

  /// The most integers that a word holds.
  double elements(WordId word) const {
    return static_cast<double>(words_[word].lanes) * std::max(axes[words_[word].axis].length, 1U);
  }

  const BigInt& prime() const { return prime_; }
  /// Whether the range has at most p values, so that a residue modulo p identifies one of them.
  bool fits(const Interval& range) const { return range.hi - range.lo < prime_; }

  std::vector<Site> sites{{}};
  std::vector<Region> regions{{}};
  std::vector<Axis> axes{{}};

 private:
  BigInt prime_;
  std::deque<Word> words_;
  std::vector<Run> operands_;
};

inline bool is_draw(WordOp op) { return op >= WordOp::uniform && op <= WordOp::shuffle; }

/// Whether the word works across the entries of a table, or is a table made of something else.
inline bool works_on_tables(WordOp op) { return op >= WordOp::shuffle && op <= WordOp::reveal; }

/// Whether it only copies entries from place to place.
inline bool moves_entries(WordOp op) {
  return op == WordOp::carried || (op >= WordOp::resize && op <= WordOp::table);
}

inline bool moves_bits(WordOp op) { return op >= WordOp::narrow || moves_entries(op); }

/// Any body can read an input or a slot for itself. It gets other words from the body that has
/// them.
inline bool is_computed_in(const Word& word, std::uint32_t body) {
  return word.op <= WordOp::tag || word.body == body;
}

/// Thrown where the iterations of a loop cannot be the entries of a table after all.
struct NotWide {};

/// Thrown where a program passes a limit of lowering.
struct TooLarge {
  ir::SourceLocation location;
  std::string what;  ///< Such as "operations".
  std::uint64_t limit = 0;
  bool is_data = false;  ///< The values are too large, and not the code.
};

}  // namespace medc::frontend::lowering
