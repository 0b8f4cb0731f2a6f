#pragma once

// The table of gates in gates.def, as an enumeration and a rule for each gate.
//
// Code that treats gates by their kind switches on one column of the rule, and the two evaluators
// switch on `Op` itself. None of those switches has a default. So a new row does not compile until
// it is evaluated, and a new kind of column entry, such as a loop's body or a number of lanes that
// is known only at run time, does not compile until every reader of that column handles it.

#include <algorithm>
#include <array>
#include <cstdint>
#include <string_view>

namespace medc {

enum class Op : std::uint8_t {
#define GATE(name, number, ...) name = (number),
#include "contract/circuit/gates.def"
#undef GATE
};

struct GateRule {
  /// What a gate holds in place of operands.
  enum class Data : std::uint8_t { nothing, values, slot, pieces };

  /// How many lanes it has.
  enum class Shape : std::uint8_t {
    any,
    one,
    widest,    ///< As its widest operand. The gate works lane by lane, and tiles the others.
    one_row,   ///< Any number that divides its operand's.
    bit_rows,  ///< Its operand's, times a number of bits.
    as_values,
    as_slot,
    as_message,
    as_pieces,
    as_bound,     ///< A multiple of the bits that a value below its bound has.
    masked,       ///< As its first operand, whose every lane has one value of the mask.
    as_last,      ///< As its last operand.
    as_a_row,     ///< As one row of its pieces.
    all_entries,  ///< Its operand's, times that one's `length`.
    as_shown,     ///< As the shown parts of a message together.
    as_submission,
  };

  /// Whether it is a table, and of how many entries.
  enum class Length : std::uint8_t {
    none,
    /// It works entry by entry, and repeats an operand that is no table. Its `length` is the
    /// greatest of its operands', and in a run it has as many entries as the shortest table.
    by_entry,
    /// Its first operand, which is one public lane, counts its entries. Past its own `length`, that
    /// counts as the `length`.
    counted,
    optional,  ///< As `counted`, with one operand more than its row says; else as `none`.
    as_slot,
    as_rows,   ///< One entry for each row of its pieces.
    as_first,  ///< As its first operand.
    as_last,
  };

  /// How the agents come by its value, which also decides how secret it is.
  enum class Work : std::uint8_t {
    literal,            ///< Public.
    from_state,         ///< As secret as the slot.
    from_message,       ///< Secret.
    from_sender,        ///< Public.
    from_tag,           ///< Public.
    local,              ///< Each agent computes it alone. As secret as its most secret operand.
    multiplies,         ///< Takes a round if both operands are secret. Else as `local`.
    multiplies_lazily,  ///< As `local`, but leaves a product of secrets unreduced.
    reduces,            ///< Takes a round if its operand is unreduced. Else as `local`.
    draws,              ///< Secret field elements, made before the first round.
    draws_bits,         ///< Secret bits, made before the first round.
    opens,              ///< Takes a round, after which it is public.
    measures,           ///< Public, whatever its operand is.
    from_shown,         ///< Public.
    from_submission,    ///< Secret.
    reveals,            ///< Public. The runtime waits for its round before it branches on it.
    // These take several rounds if they read a secret, and open only orders that are uniform.
    shuffles,  ///< Secret.
    ranks,     ///< As secret as its operand.
    permutes,  ///< As secret as its operands, and local unless the order is secret.
    unpermutes,
  };

  /// What it adds to the gate count when it works on secrets and multiplies none.
  enum class Cost : std::uint8_t {
    free,
    each_lane,       ///< One linear gate a lane.
    adding_rows,     ///< One for each lane of each row but the first.
    packing_rows,    ///< Twice that.
    elements,        ///< One random value a lane.
    bits,            ///< One random bit a lane.
    opening,         ///< Packing the mask, adding it, and one opened value a lane.
    adding_entries,  ///< One linear gate for each lane of each entry of its operand.
    revealing,       ///< One opened value a lane.
    reordering,      ///< As reordering.hpp says.
  };

  enum Flags : std::uint8_t {
    plain = 0,
    linear = 1,          ///< A fixed linear map, so it may be moved past a `reduce`.
    commutes = 2,        ///< Its two operands may be swapped.
    first_in_clear = 4,  ///< Its first operand may not be secret. It is linear in the others.
    all_in_clear = 8,    ///< No operand may be secret.
  };

  Op op;
  std::string_view name;
  std::uint8_t operands;  ///< How many, unless it has pieces.
  Data data;
  Shape shape;
  Length length;
  Work work;
  Cost cost;
  std::uint8_t flags;

  constexpr bool has(Flags flag) const { return (flags & flag) != 0; }
};

inline constexpr auto gate_rules = [] {
  using enum GateRule::Flags;
  return std::to_array<GateRule>({
#define GATE(name, number, operands, data, shape, length, work, cost, flags) \
  {Op::name,                                                                 \
   #name,                                                                    \
   operands,                                                                 \
   GateRule::Data::data,                                                     \
   GateRule::Shape::shape,                                                   \
   GateRule::Length::length,                                                 \
   GateRule::Work::work,                                                     \
   GateRule::Cost::cost,                                                     \
   flags},
#include "contract/circuit/gates.def"
#undef GATE
  });
}();

constexpr const GateRule& rule_of(Op op) { return gate_rules[static_cast<std::size_t>(op)]; }
constexpr std::string_view name_of(Op op) { return rule_of(op).name; }
constexpr bool is_elementwise(Op op) { return rule_of(op).shape == GateRule::Shape::widest; }

/// The most operands of a gate that has no pieces.
inline constexpr std::size_t most_operands = 3;

constexpr bool columns_fit(const GateRule& rule) {
  const bool holds_data = rule.data != GateRule::Data::nothing;
  if (&rule_of(rule.op) != &rule || rule.operands > (holds_data ? 0 : most_operands)) return false;
  if (rule.has(GateRule::commutes) && rule.operands != 2) return false;
  // The runtime runs any other kind of work in one way, so a second gate needs a kind of its own.
  if (rule.work != GateRule::Work::local) {
    return std::ranges::count(gate_rules, rule.work, &GateRule::work) == 1;
  }
  // Computing on shares gives shares of the result only if the map is linear.
  const bool reads_wires = rule.operands > 0 || rule.data == GateRule::Data::pieces;
  return !reads_wires || rule.has(GateRule::linear) || rule.has(GateRule::first_in_clear) ||
         rule.has(GateRule::all_in_clear);
}

static_assert(std::ranges::all_of(gate_rules, columns_fit),
              "rows are in the order of their numbers, and their columns fit each other");

/// Whether each evaluation gives new values, so that two such gates are never the same.
constexpr bool is_random(Op op) {
  switch (rule_of(op).work) {
    using enum GateRule::Work;
    case draws:
    case draws_bits:
    case shuffles:
      return true;
    case literal:
    case from_state:
    case from_message:
    case from_submission:
    case from_sender:
    case from_tag:
    case local:
    case multiplies:
    case multiplies_lazily:
    case reduces:
    case opens:
    case measures:
    case from_shown:
    case reveals:
    case ranks:
    case permutes:
    case unpermutes:
      break;
  }
  return false;
}

}  // namespace medc
