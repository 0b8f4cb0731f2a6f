#include "contract/circuit/shapes.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "contract/circuit/limits.hpp"

namespace medc {
namespace {

Cause expect_lanes(const Gate& gate, std::uint64_t lanes) {
  if (gate.lanes == lanes) return std::nullopt;
  return fmt::format("this `{}` has {} lanes, not {}", name_of(gate.op), lanes, gate.lanes);
}

Cause expect_multiple(std::uint32_t whole, std::uint32_t part) {
  if (whole % part == 0) return std::nullopt;
  return fmt::format("{} lanes do not split into parts of {}", whole, part);
}

Cause elementwise_flaw(const Gates& gates, Wire wire) {
  std::uint32_t widest = 0;
  for (const Wire operand : gates.operands(wire)) widest = std::max(widest, gates[operand].lanes);
  for (const Wire operand : gates.operands(wire)) {
    if (auto flaw = expect_multiple(widest, gates[operand].lanes)) return flaw;
  }
  return expect_lanes(gates[wire], widest);
}

/// The gate has the lanes of `joined` rows of its pieces.
Cause pieces_flaw(const Gates& gates, Wire wire, std::uint32_t joined) {
  const std::uint32_t rows = gates[wire].index;
  if (rows == 0 || joined > gates[wire].lanes) return "a gather has from one row to one a lane";
  std::uint64_t width = 0;
  for (const Piece& piece : gates.pieces(wire)) {
    width += piece.count;
    if (piece.count == 0) return "a piece is empty";
    if (width > gates[wire].lanes) return "the pieces have more lanes than the gather";
    const auto [least, greatest] = piece.extent(rows);
    if (least < 0 || greatest >= gates[piece.wire].lanes) {
      return fmt::format("a piece reads lane {} of a wire of {} lanes",
                         least < 0 ? least : greatest, gates[piece.wire].lanes);
    }
  }
  return expect_lanes(gates[wire], width * joined);
}

Cause values_flaw(const Gate& gate, std::span<const BigInt> values, const BigInt& prime) {
  for (const BigInt& value : values) {
    if (value < 0 || value >= prime) return value.to_string() + " is not in the field";
  }
  return expect_lanes(gate, values.size());
}

Cause bound_flaw(const Gate& gate, std::span<const BigInt> values) {
  if (values.size() != 1 || values[0] < 2 || values[0].bit_width() > circuit_limits::prime_bits) {
    return fmt::format("`uniform` takes one bound, from 2 to below 2^{}",
                       circuit_limits::prime_bits);
  }
  return expect_multiple(gate.lanes, uniform_rows(values[0]));
}

Cause mask_flaw(const Gates& gates, Wire wire, const BigInt& prime) {
  const std::uint32_t lanes = gates[gates.operands(wire)[0]].lanes;
  const Wire mask = gates.operands(wire)[1];
  if (gates[mask].op != Op::uniform || gates.values(mask)[0] != prime) {
    return "a mask must be a `uniform` whose bound is the prime";
  }
  if (gates[mask].lanes / uniform_rows(prime) != lanes) return "a mask needs one value a lane";
  if (gates[mask].is_table() != gates[gates.operands(wire)[0]].is_table()) {
    return "a mask must be a table exactly if its value is, so that each entry has its own";
  }
  return expect_lanes(gates[wire], lanes);
}

Cause lanes_flaw(const Circuit& circuit, const Gates& gates, Wire wire) {
  const Gate& gate = gates[wire];
  const std::span<const Wire> operands = gates.operands(wire);
  const GateRule& rule = rule_of(gate.op);
  switch (rule.shape) {
    using enum GateRule::Shape;
    case one:
      return expect_lanes(gate, 1);
    case widest:
      return elementwise_flaw(gates, wire);
    case one_row:
      return expect_multiple(gates[operands[0]].lanes, gate.lanes);
    case bit_rows:
      if (gate.lanes / gates[operands[0]].lanes > circuit_limits::prime_bits) {
        return fmt::format("`{}` gives at most {} rows", rule.name, circuit_limits::prime_bits);
      }
      return expect_multiple(gate.lanes, gates[operands[0]].lanes);
    case as_values:
      return values_flaw(gate, gates.values(wire), circuit.header.prime);
    case as_slot:
      if (gate.index >= circuit.slots.size()) return fmt::format("there is no slot {}", gate.index);
      return expect_lanes(gate, circuit.slots[gate.index].lanes);
    case as_message:
      return expect_lanes(gate, circuit.header.upstream_width);
    case as_pieces:
      return pieces_flaw(gates, wire, gate.index);
    case as_bound:
      return bound_flaw(gate, gates.values(wire));
    case masked:
      return mask_flaw(gates, wire, circuit.header.prime);
    case as_last:
      return expect_lanes(gate, gates[operands.back()].lanes);
    case as_a_row:
      if (gate.index != gate.length) return "a `table` has one entry for each row";
      return pieces_flaw(gates, wire, 1);
    case all_entries:
      return expect_lanes(gate, gates[operands[0]].elements());
    case as_shown: {
      std::uint64_t lanes = 0;
      for (const LaneRange& range : circuit.header.shown) lanes += range.count;
      return expect_lanes(gate, lanes);
    }
    case as_submission:
      return expect_lanes(gate, circuit.header.submission_width);
    case any:
      break;
  }
  return std::nullopt;
}

/// Which operands must be tables, which must not, and which must have one lane.
Cause operands_flaw(const Gates& gates, Wire wire) {
  const Gate& gate = gates[wire];
  const std::span<const Wire> operands = gates.operands(wire);
  if (operands.empty()) return std::nullopt;
  const GateRule& rule = rule_of(gate.op);
  const Gate& first = gates[operands.front()];
  const Gate& last = gates[operands.back()];
  const auto is_table = [&](Wire operand) { return gates[operand].is_table(); };
  if (is_counted(gate)) {
    if (first.lanes == 1 && !first.is_table()) return std::nullopt;
    return "a count of entries has one lane, and is no table";
  }
  if (rule.length == GateRule::Length::as_rows) {
    if (std::ranges::none_of(operands, is_table)) return std::nullopt;
    return "a `table` is made of wires that are no tables";
  }
  if (rule.length != GateRule::Length::by_entry && !last.is_table()) {
    return fmt::format("the last operand of `{}` must be a table", rule.name);
  }
  if (rule.shape == GateRule::Shape::as_last && operands.size() > 1 && first.lanes != 1) {
    return fmt::format("the first operand of `{}` must have one lane", rule.name);
  }
  if ((gate.op == Op::permute || gate.op == Op::unpermute) && !first.is_table()) {
    return "an order is a table";
  }
  if (gate.op != Op::put) return std::nullopt;
  if (is_table(operands[1]) && !first.is_table()) return "a table of values needs one of positions";
  if (gates[operands[1]].lanes == last.lanes) return std::nullopt;
  return fmt::format("values of {} lanes are put in a table of {}", gates[operands[1]].lanes,
                     last.lanes);
}

}  // namespace

Cause size_flaw(std::string_view what, std::uint32_t lanes, std::uint32_t length) {
  if (lanes == 0 || lanes > circuit_limits::lanes_per_wire) {
    return fmt::format("a {} has from 1 to {} lanes", what, circuit_limits::lanes_per_wire);
  }
  if (length > circuit_limits::entries_per_table ||
      std::uint64_t{lanes} * length > circuit_limits::lanes_per_function) {
    return fmt::format("a table has at most {} entries, with {} lanes in all",
                       circuit_limits::entries_per_table, circuit_limits::lanes_per_function);
  }
  return std::nullopt;
}

Cause shape_flaw(const Circuit& circuit, const Gates& gates, Wire wire) {
  const Gate& gate = gates[wire];
  const std::span<const Wire> operands = gates.operands(wire);
  if (Cause cause = size_flaw("wire", gate.lanes, gate.length)) return cause;
  for (const Wire operand : operands) {
    if (operand >= wire) return "an operand does not come before the gate";
  }
  const GateRule& rule = rule_of(gate.op);
  const bool adds_count = rule.length == GateRule::Length::optional && gate.is_table();
  const std::size_t expected = rule.operands + (adds_count ? 1 : 0);
  if (rule.data != GateRule::Data::pieces && operands.size() != expected) {
    return fmt::format("`{}` takes {} operands, not {}", rule.name, expected, operands.size());
  }
  if (Cause cause = operands_flaw(gates, wire)) return cause;
  if (Cause cause = lanes_flaw(circuit, gates, wire)) return cause;
  if (is_counted(gate) && !gate.is_table()) return fmt::format("`{}` gives a table", rule.name);
  const bool numbers_entries = gate.op == Op::entries || gate.op == Op::positions ||
                               gate.op == Op::shuffle || gate.op == Op::rank;
  if (numbers_entries && circuit.header.prime <= std::max(gate.length, gates[operands[0]].length)) {
    return "the prime must be greater than the entries of a table that is counted or ordered";
  }
  const std::uint32_t length = length_of(circuit, gates, gate, operands);
  if (length == gate.length) return std::nullopt;
  if (length == 0) return fmt::format("this `{}` is no table", rule.name);
  return fmt::format("this `{}` is a table of up to {} entries", rule.name, length);
}

}  // namespace medc
