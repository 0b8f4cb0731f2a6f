#pragma once

// Expressions of the typed program. They form trees: no node has two parents.
//
// Everything is a value, so nothing aliases. No expression fails or writes a variable; the only
// effects are drawing randomness and revealing. Operands are evaluated first to last, unless the
// operation says that one is skipped.
//
// A *sequence* is an array or a list.
//
// A *static* expression depends only on constants and the counters of enclosing loops, perhaps
// through `let`s, parameters and calls. Whoever unrolls the loops knows its value.

#include "contract/values/type.hpp"
#include "ir/program/ids.hpp"

namespace medc::ir {

/// The type `client` is the narrowest `uint` that holds the header's `clients`, under this name. So
/// its greatest value is no client's number.
inline constexpr const char* client_type_name = "client";
inline bool is_client(const Type& type) {
  return type.kind == Type::Kind::unsigned_integer && type.name == client_type_name;
}

enum class ExprOp : std::uint8_t {
  literal,   ///< The scalar `value`. For a `field` it may be any integer: reduce it modulo p.
  zero,      ///< A sequence or structure whose every leaf is 0. So a list is empty.
  constant,  ///< The array or structure `Program::constants[index]`.
  variable,  ///< The value of `variable()`.
  self,      ///< The agent's own id. Only in an agent's handlers.

  array,  ///< One operand per element, each of the element type.
  /// One operand, evaluated once, in every element; a list is full. Scalars are broadcast with it.
  repeat,
  structure,  ///< One operand per member, in the order of declaration.
  member,     ///< Member `index` of the operand.
  /// (sequence, `exact` index). Outside its length it gives zero in every leaf. `fits`: the index
  /// is at least 0, and below the type's `length`.
  element,

  length,  ///< How many elements a list holds, as an `exact`.
  column,  ///< Member `index` of each element of a sequence of structures, in a like sequence.
  /// A sequence as another type of sequence with the same elements. A list keeps as many of them as
  /// it has room for, and an array is also filled up with zeros.
  resize,
  /// (sequence, lo, hi): its elements from lo to hi - 1, each read as by `element`. Both bounds are
  /// `exact` and public, and are first brought into the range from 0 to the operand type's
  /// `length`. The result is a list, or if both are literals an array. It has room for them all.
  slice,
  concat,  ///< Of two sequences with one element type. It is an array if both are, and else a list.

  // From here to `blend`, an operation whose type is a sequence works element by element. All
  // its operands are then sequences of the same dimensions, which may be several. Where the result
  // has a list, each operand has one with the same `length`, and the result is as long as the
  // shortest.

  /// Between scalar types, in three steps. Take the operand's integer (of a `field`, its least
  /// residue). Multiply it by 2^(the new fraction - the old), truncating toward zero. Wrap it into
  /// the new type: modulo p, modulo the number of values of an id or enum, or as two's complement
  /// does; `exact` never wraps, and a number that `client` cannot hold becomes its greatest value.
  /// `fits`: the last step changes nothing. The new type is never bool.
  convert,

  // Operands and result are all `exact` or all `field`.
  negate,
  add,
  subtract,
  multiply,
  divide,  ///< Truncates toward zero; on `field`, multiplies by the inverse. x / 0 is 0.

  // Operands and result are `exact`.
  remainder,    ///< a - a / b * b, so x % 0 is x.
  shift_left,   ///< a * 2^b. A negative b counts as 0.
  shift_right,  ///< a / 2^b, rounded down. A negative b counts as 0.

  // Operands and result are all bool, or all `exact` in endless two's complement.
  bit_and,
  bit_or,
  bit_xor,
  logical_not,  ///< On bool only.

  // Both operands are `exact`; for the first two they may instead both be bool, `field`, or one
  // enum. The result is bool.
  equal,
  not_equal,
  less,
  less_equal,
  greater,
  greater_equal,

  blend,  ///< (array of bool, array, array): a `select` per element, with all operands evaluated.

  select,       ///< (bool, a, b), where a and b have the result's type. Evaluates only one of them.
  logical_and,  ///< On two bools. Skips the second if the first is false.
  logical_or,   ///< On two bools. Skips the second if the first is true.

  call,  ///< Of `routine()`, with one operand per parameter, each of exactly its type.
  /// Of `Program::circuits[index]`, with one `[bool; K]` per input. Gives all its output wires.
  call_circuit,

  /// Any value of the type, which holds no `exact`. Each leaf in order is drawn as its type's least
  /// value plus a uniform offset below its number of values (p for a `field`).
  random_value,
  /// (lo, hi), both `exact` and static: lo plus a uniform offset below max(hi - lo, 1).
  random_between,

  /// Gives its operand, which from then on is public. Only in the mediator and in tests, under a
  /// public condition. In an agent's instance of a library function it is left out.
  reveal,

  // Only the standard library can write these. An *order* is a sequence of `exact` that holds each
  // of its own indices once. Each gives a sequence as long as its last operand, and of that kind.
  /// (keys): the place of each key in a stable ascending sort, as an order. Keys are scalars other
  /// than `field`.
  rank,
  /// (sequence): a uniform order, which starts as [0] and grows by `j = random(0..i + 1); order[i]
  /// = order[j]; order[j] = i` for i = 1, 2, ... The operand gives only its length, which is
  /// public.
  random_order,
  /// (order, sequence of that length): element i moves to place order[i]. On shares, anything but
  /// an order could leak.
  permute,
  unpermute,  ///< The reverse: element i of the result is element order[i].
};

struct Expr {
  ExprOp op = ExprOp::literal;
  TypeId type{};
  SourceLocation location = {};
  std::vector<ExprId> operands = {};
  std::uint32_t index = 0;
  BigInt value = {};
  /// Holds every leaf of every value that the expression takes, unless `innermost(type)` is a
  /// `field` or a structure. Of a list it speaks only of the elements held. It is often narrower
  /// than the type's or the variable's own range.
  ///
  /// It speaks only of evaluations that happen: in a branch that is not taken, which a circuit
  /// computes all the same, a value may lie outside. Where control never comes it is [0, 0].
  Interval range = {};
  bool fits = false;  ///< Proved, for `convert` and `element`, in the same sense as `range`.
  bool cast = false;  ///< A `convert` that the author asked for with `as`.
  /// A draw whose value is only scaled, shifted and then compared, or one of those comparisons.
  /// The draw's range falls into stretches, within each of which the program does the same.
  bool stretches = false;

  VariableId variable() const { return VariableId{index}; }
  RoutineId routine() const { return RoutineId{index}; }
};

}  // namespace medc::ir
