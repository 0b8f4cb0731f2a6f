#pragma once

// What the language does to whole arrays and lists, on values that lie in cells as shapes.hpp says.
//
// A list's columns have as many entries as it has elements. If that count is secret they have as
// many as the list has room for, and the others are zero.

#include <map>

#include "frontend/lower/symbolic/shapes.hpp"
#include "frontend/lower/word_graph/word_builder.hpp"

namespace medc::frontend::lowering {

/// Thrown where a value must be public, and is not.
struct NotPublic {
  Cell value;
  std::string what;  ///< Such as "a loop's bound".
  ir::SourceLocation location;
};

/// Any array or list, as columns along one axis.
struct Columns {
  Run count;
  AxisId axis = 0;
  Cells cells = {};
};

class Sequences {
 public:
  Sequences(const Shapes& shapes, WordBuilder& words) : shapes_(shapes), words_(words) {}

  /// The axis of a sequence of this type. The count matters only for a list.
  AxisId axis_for(TypeId type, Run count);
  Columns open(std::span<const Cell> value, TypeId type);
  /// Cuts the columns to the room that the type has, and fills up an array with zeros.
  Cells close(const Columns& columns, TypeId type);
  /// From a cell for each leaf of a constant, and to the leaves of a message for an agent.
  Cells from_leaves(std::span<const Cell> leaves, TypeId type);
  void append_leaves(std::span<const Cell> value, TypeId type, Runs& leaves);

  Cells zero(TypeId type);
  Cells repeat(const Cells& element, TypeId type);
  Cells of_elements(const Cells& elements, TypeId type);
  /// Applies an operation element by element, to operands of the result's dimensions.
  Cells map(TypeId type, std::span<const std::span<const Cell>> operands,
            const WordBuilder::Operation& operation);

  /// Whether there is an element at an index that is not negative.
  Run holds(Run count, Run index);
  /// Says that a secret count is the total of these flags, which then answer `holds`.
  void note_flags(Run count, Run flags) {
    flags_.emplace(words_.without_narrowing(count)[0], flags);
  }

  Cells element(const Columns& columns, Run index);
  /// `old` is the element at the index, and is needed only where it differs from `value`.
  Columns with_element(Columns columns, Run index, const Cells& value, const Cells& old);
  Cells column(std::span<const Cell> value, TypeId type, std::uint32_t member, TypeId result);
  Cells resize(std::span<const Cell> value, TypeId type, TypeId result);
  Cells slice(std::span<const Cell> value, TypeId type, Run lo, Run hi, TypeId result);
  /// A list of so many of the first elements, where that number is a secret.
  Cells cut(Columns columns, Run count, TypeId result);
  Cells concat(std::span<const Cells> values, std::span<const TypeId> types, TypeId result);
  /// The list with `added` more elements, for which `place` fills in the columns.
  Cells grown(std::span<const Cell> list, TypeId type, Run added,
              const std::function<Cells(const Columns&, Run old_count)>& place);
  Cells put(Run at, std::span<const Cell> value, std::span<const Cell> columns);

  // Where `guard` is 0 a value may be garbage, so these two then work on harmless ones.
  Columns rank(Columns keys, Run guard);
  Columns reorder(WordOp op, const Columns& order, Columns columns, Run guard);

  /// Throws `NotPublic` unless it is.
  Run public_value(Run value, std::string what);

 private:
  Cells each(std::span<const Cell> cells, const std::function<Run(Run)>& operation);
  Cells along(std::span<const Cell> cells, AxisId axis);
  Run guard_for(const Columns& columns, Run guard);
  Run position(Run index, AxisId axis);
  /// Zeros the entries past a secret count.
  Columns padded(Columns columns);
  bool are_flat(TypeId a, TypeId b) const { return !shapes_.is_table(a) && !shapes_.is_table(b); }

  const Shapes& shapes_;
  WordBuilder& words_;
  std::map<Cell, Run> flags_;
};

}  // namespace medc::frontend::lowering
