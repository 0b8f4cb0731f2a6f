#include "ir/circuit/builder.hpp"

#include <algorithm>
#include <optional>

namespace medc::ir {
namespace {

// Bounds on looking through gathers, which keep a long chain of updates to one array linear.
constexpr int most_hops = 16;
constexpr std::size_t most_extra_pieces = 8;
constexpr std::size_t most_extra_steps = 128;

constexpr std::size_t most_gadgets_in_a_mark = 8;

/// The lanes that a gather reads.
struct Pattern {
  std::vector<Piece> pieces;
  std::uint32_t rows = 1;
};

void append_joined(std::vector<Piece>& pieces, Piece next) {
  if (next.count == 0) return;
  if (next.count == 1) next.stride = 1;
  if (!pieces.empty() && pieces.back().wire == next.wire &&
      pieces.back().row_step == next.row_step) {
    Piece& last = pieces.back();
    const std::int64_t gap = next.start - last.lane(0, last.count - 1);
    if ((last.count == 1 || last.stride == gap) && (next.count == 1 || next.stride == gap)) {
      last.stride = static_cast<std::int32_t>(gap);
      last.count += next.count;
      return;
    }
  }
  pieces.push_back(next);
}

bool repeats_every(const std::vector<Piece>& pieces, std::size_t period) {
  for (std::size_t i = period; i < pieces.size(); ++i) {
    Piece expected = pieces[i % period];
    const std::int64_t step = std::int64_t{pieces[i % period + period].start} - expected.start;
    expected.start += static_cast<std::uint32_t>(step * static_cast<std::int64_t>(i / period));
    if (pieces[i] != expected) return false;
  }
  return true;
}

void find_rows(Pattern& pattern) {
  std::vector<Piece>& pieces = pattern.pieces;
  for (std::size_t period = 1; 2 * period <= pieces.size(); ++period) {
    if (pieces.size() % period != 0 || !repeats_every(pieces, period)) continue;
    for (std::size_t i = 0; i < period; ++i) {
      pieces[i].row_step = static_cast<std::int32_t>(pieces[i + period].start - pieces[i].start);
    }
    pattern.rows = static_cast<std::uint32_t>(pieces.size() / period);
    pieces.resize(period);
    return;
  }
}

Pattern compressed(const Pattern& pattern) {
  Pattern result{{}, pattern.rows};
  for (Piece piece : pattern.pieces) {
    if (pattern.rows == 1) piece.row_step = 0;
    append_joined(result.pieces, piece);
  }
  if (result.rows == 1) find_rows(result);
  if (result.rows > 1 && result.pieces.size() == 1) {
    const Piece only = result.pieces[0];
    const std::int32_t stride = only.count == 1 ? only.row_step : only.stride;
    if (only.row_step == std::int64_t{stride} * only.count) {
      return {{{only.wire, only.start, only.count * result.rows, stride}}};
    }
  }
  return result;
}

/// A gather of several tables is as short as the shortest, and one that repeats other wires makes
/// tables of them. So only a gather whose sources all have its `length` may be read past.
bool is_see_through(const Gates& gates, Wire wire) {
  if (gates[wire].op != Op::gather) return false;
  const auto is_alike = [&](Wire source) { return gates[source].length == gates[wire].length; };
  return !gates[wire].is_table() || std::ranges::all_of(gates.operands(wire), is_alike);
}

/// Moves a piece that lies within one piece of a gather to that one's source.
bool hop(const Gates& gates, Piece& piece, std::uint32_t rows) {
  if (piece.count == 0 || !is_see_through(gates, piece.wire)) return false;
  const auto [least, greatest] = piece.extent(rows);
  const Piece inner = gates.source_of(piece.wire, static_cast<std::uint32_t>(least));
  if (greatest - least >= inner.count) return false;
  piece = {inner.wire, static_cast<std::uint32_t>(inner.lane(0, piece.start - least)), piece.count,
           piece.count == 1 ? 1 : piece.stride * inner.stride,
           rows == 1 ? 0 : piece.row_step * inner.stride};
  return true;
}

/// The longest beginning of a one-row piece that lies within one piece of its gather.
Piece leading_part(const Gates& gates, Piece piece) {
  if (!is_see_through(gates, piece.wire)) return piece;
  if (piece.stride < 0) piece.count = 1;
  if (piece.stride > 0) {
    const std::uint32_t left = gates.source_of(piece.wire, piece.start).count;
    piece.count = std::min(piece.count, (left - 1) / piece.stride + 1);
  }
  hop(gates, piece, 1);
  return piece;
}

std::optional<Pattern> split_at_sources(const Gates& gates, const Pattern& pattern) {
  const std::size_t most_steps = 2 * pattern.pieces.size() + most_extra_steps;
  if (pattern.rows * pattern.pieces.size() > most_steps) return std::nullopt;
  Pattern split;
  for (std::uint32_t row = 0; row < pattern.rows; ++row) {
    for (const Piece& piece : pattern.pieces) {
      for (std::uint32_t k = 0; k < piece.count; k += split.pieces.back().count) {
        if (split.pieces.size() == most_steps) return std::nullopt;
        const auto start = static_cast<std::uint32_t>(piece.lane(row, k));
        split.pieces.push_back(
            leading_part(gates, {piece.wire, start, piece.count - k, piece.stride}));
      }
    }
  }
  split = compressed(split);
  if (split.pieces.size() > pattern.pieces.size() + most_extra_pieces) return std::nullopt;
  return split;
}

/// The same lanes in few pieces, read from the sources of other gathers where that stays short.
/// The work is bounded by the number of pieces given, however many lanes they cover.
Pattern simplify(const Gates& gates, Pattern pattern) {
  for (Piece& piece : pattern.pieces) {
    for (int hops = 0; hops < most_hops && hop(gates, piece, pattern.rows);) ++hops;
  }
  pattern = compressed(pattern);
  const auto reads_gather = [&](const Piece& piece) { return gates[piece.wire].op == Op::gather; };
  if (std::none_of(pattern.pieces.begin(), pattern.pieces.end(), reads_gather)) return pattern;
  return split_at_sources(gates, pattern).value_or(pattern);
}

}  // namespace

void Builder::name(Wire wire, NameId text) {
  Gate& gate = function_.gates[wire];
  const bool is_input = gate.op == Op::state || gate.op == Op::message ||
                        gate.op == Op::submission || gate.op == Op::sender || gate.op == Op::tag;
  if (gate.name == 0 && !is_input) gate.name = text;
}

Wire Builder::append(Gate gate, std::span<const Wire> operands, std::span<const Piece> pieces,
                     std::span<const BigInt> values) {
  gate.origin = origin_;
  gate.mark = mark_;
  const Wire wire = function_.gates.append(gate, operands, pieces, values);
  function_.gates[wire].secrecy = secrecy_of(circuit_, gates(), gate, gates().operands(wire));
  function_.gates[wire].length = length_of(circuit_, gates(), gate, gates().operands(wire));
  return wire;
}

Wire Builder::emit(Op op, std::uint32_t lanes, std::initializer_list<Wire> operands) {
  return append({.op = op, .lanes = lanes}, operands);
}

Wire Builder::constant(const BigInt& value) { return constants({value}); }

Wire Builder::constants(std::vector<BigInt> values) {
  for (BigInt& value : values) value = value.mod(prime());
  return append({.op = Op::constant, .lanes = static_cast<std::uint32_t>(values.size())}, {}, {},
                values);
}

Wire Builder::state(std::uint32_t slot) {
  const Slot& read = circuit_.slots[slot];
  const NameId name = circuit_.names.intern(read.name);
  return append({.op = Op::state, .lanes = read.lanes, .index = slot, .name = name}, {});
}

Wire Builder::elementwise(Op op, std::initializer_list<Wire> operands) {
  std::uint32_t widest = 1;
  for (const Wire operand : operands) widest = std::max(widest, lanes(operand));
  return emit(op, widest, operands);
}

Wire Builder::uniform(const BigInt& bound, std::uint32_t count) {
  const BigInt value = bound;
  return append({.op = Op::uniform, .lanes = uniform_rows(bound) * count}, {}, {}, {&value, 1});
}

Wire Builder::counted(Op op, std::uint32_t lanes, Count entries) {
  return append({.op = op, .lanes = lanes, .length = entries.length}, {&entries.count, 1});
}

Wire Builder::uniform(const BigInt& bound, std::uint32_t count, Count entries) {
  const BigInt value = bound;
  return append({.op = Op::uniform, .lanes = uniform_rows(bound) * count, .length = entries.length},
                {&entries.count, 1}, {}, {&value, 1});
}

Wire Builder::resize(Wire a, Count entries) {
  return append({.op = Op::resize, .lanes = lanes(a), .length = entries.length},
                std::array{entries.count, a});
}

Wire Builder::table(std::vector<Piece> pieces, std::uint32_t rows) {
  std::vector<Piece> joined;
  std::uint32_t width = 0;
  for (Piece& piece : pieces) {
    for (int hops = 0; hops < most_hops && hop(gates(), piece, rows);) ++hops;
    append_joined(joined, piece);
    width += piece.count;
  }
  return append({.op = Op::table, .lanes = width, .index = rows}, {}, joined);
}

Wire Builder::reveal(Wire guard, Wire a) {
  const Wire revealed = emit(Op::reveal, lanes(a), {guard, a});
  function_.effects.push_back({Effect::Kind::reveal, guard, revealed, 0, origin_});
  return revealed;
}

Wire Builder::shown() {
  std::uint32_t lanes = 0;
  for (const LaneRange& range : circuit_.header.shown) lanes += range.count;
  return emit(Op::shown, lanes);
}

Wire Builder::gather(std::vector<Piece> pieces, std::uint32_t rows) {
  const Pattern pattern = simplify(gates(), {std::move(pieces), rows});
  std::uint32_t width = 0;
  for (const Piece& piece : pattern.pieces) width += piece.count;
  const Wire first = pattern.pieces.at(0).wire;
  if (pattern.rows * width == lanes(first) && pattern.pieces[0] == Piece{first, 0, lanes(first)}) {
    return first;
  }
  return append({.op = Op::gather, .lanes = pattern.rows * width, .index = pattern.rows}, {},
                pattern.pieces);
}

Wire Builder::slice(Wire a, std::uint32_t start, std::uint32_t count, std::int32_t stride) {
  return gather({{a, start, count, stride}});
}

Wire Builder::concat(std::span<const Wire> parts) {
  std::vector<Piece> pieces;
  pieces.reserve(parts.size());
  for (const Wire part : parts) pieces.push_back({part, 0, lanes(part)});
  return gather(std::move(pieces));
}

Wire Builder::pick(Wire a, std::span<const std::uint32_t> indices) {
  std::vector<Piece> pieces;
  pieces.reserve(indices.size());
  for (const std::uint32_t index : indices) pieces.push_back({a, index});
  return gather(std::move(pieces));
}

Wire Builder::tile(Wire a, std::uint32_t lanes) {
  const std::uint32_t width = this->lanes(a);
  return lanes == width ? a : gather({{a, 0, width}}, lanes / width);
}

Wire Builder::repeat_each(Wire a, std::uint32_t times) {
  return gather({{a, 0, times, 0, 1}}, lanes(a));
}

Wire Builder::transpose(Wire a, std::uint32_t rows) {
  const std::uint32_t columns = lanes(a) / rows;
  return gather({{a, 0, rows, static_cast<std::int32_t>(columns), 1}}, columns);
}

void Builder::send(Wire guard, Wire value, std::uint32_t recipient) {
  function_.effects.push_back({Effect::Kind::send, guard, value, recipient, origin_});
}

void Builder::publish(Wire guard, Wire value) {
  function_.effects.push_back({Effect::Kind::publish, guard, value, 0, origin_});
}

void Builder::reply(Wire guard, Wire value, Wire client) {
  function_.effects.push_back({Effect::Kind::reply, guard, value, 0, origin_, client});
}

void Builder::stop(Wire guard) {
  function_.effects.push_back({Effect::Kind::stop, guard, 0, 0, origin_});
}

void Builder::draw(Wire guard, Wire value, Effect::Kind kind) {
  function_.effects.push_back({kind, guard, value, 0, origin_});
}

MarkId joined_marks(Names& names, MarkId a, MarkId b) {
  if (a == b || b == 0) return a;
  Gadgets both = names.mark(a);
  for (const Gadget& gadget : names.mark(b)) {
    const bool is_new = std::find(both.begin(), both.end(), gadget) == both.end();
    if (is_new && both.size() < most_gadgets_in_a_mark) both.push_back(gadget);
  }
  return names.intern_mark(both);
}

}  // namespace medc::ir
