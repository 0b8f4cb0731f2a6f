#include "runtime/evaluator/moves.hpp"

#include <numeric>

#include "runtime/field/scalar.hpp"

namespace medc::rt {
namespace {

/// So many entries are turned into lanes at a time, so that their rows stay in the cache.
constexpr std::size_t entries_turned = 64;

void clear_elements(Span out) { std::fill_n(out.data, out.size * out.words, 0); }

/// Fills `out` from element `start` of `from` on, in steps of `stride`.
void copy_strided(Span out, View from, std::ptrdiff_t start, std::ptrdiff_t stride) {
  const auto words = static_cast<std::ptrdiff_t>(out.words);
  const auto count = static_cast<std::ptrdiff_t>(out.size);
  const std::uint64_t* first = from.data + start * words;
  if (stride == 1 && count > 4) {
    std::copy_n(first, count * words, out.data);
  } else if (words == 1) {
    for (std::ptrdiff_t k = 0; k < count; ++k) out.data[k] = first[k * stride];
  } else {
    for (std::ptrdiff_t k = 0; k < count; ++k) {
      std::copy_n(first + k * stride * words, words, out.data + k * words);
    }
  }
}

void copy_element(Span out, std::size_t to, View values, std::size_t from) {
  if (out.words == 1) {
    out.data[to] = values.data[from];
  } else {
    out.slice(to, 1).assign(values.slice(from, 1));
  }
}

/// Each element as a position in a table, or as its number of entries if it is none.
std::vector<std::uint32_t> positions_in(View at, std::uint32_t entries) {
  std::vector<std::uint32_t> positions(at.size);
  for (std::size_t i = 0; i < at.size; ++i) {
    positions[i] =
        at.words == 1 ? std::min<std::uint64_t>(at.data[i], entries) : at_most(at[i], entries);
  }
  return positions;
}

}  // namespace

void tile(Span out, View pattern) {
  if (pattern.size * pattern.words == 1)
    return std::fill(out.data, out.data + out.size, *pattern.data);
  if (pattern.data != out.data) out.slice(0, pattern.size).assign(pattern);
  for (std::size_t filled = pattern.size; filled < out.size; filled *= 2) {
    out.slice(filled, std::min(filled, out.size - filled)).assign(out);
  }
}

void gather_lanes(Span out, const Vertex& vertex) {
  const Gates& gates = *vertex.data.gates;
  const Gate& gate = gates[vertex.data.wire];
  const std::span<const Piece> pieces = gates.pieces(vertex.data.wire);
  const std::span<const std::uint32_t> positions = gates.positions(vertex.data.wire);
  const std::size_t entries = vertex.shape.entries;
  const std::size_t width = gate.lanes / gate.index;
  const std::size_t first = vertex.shape.table ? 0 : vertex.first;
  std::size_t skipped = first % width;
  for (std::size_t row = first / width, lane = 0; lane < vertex.shape.lanes; ++row) {
    for (std::size_t index = 0; index < pieces.size(); ++index) {
      const Piece& piece = pieces[index];
      const Vertex& from = *vertex.operands[positions[index]];
      const std::size_t start = std::min<std::size_t>(skipped, piece.count);
      const std::size_t count = std::min(piece.count - start, vertex.shape.lanes - lane);
      skipped -= start;
      if (entries == 1 && count > 0) {
        copy_strided(out.slice(lane, count), from.value, piece.lane(row, start), piece.stride);
      }
      for (std::size_t k = 0; entries > 1 && k < count; ++k) {
        tile(out.slice((lane + k) * entries, entries),
             from.value.view(piece.lane(row, k) * from.shape.entries, from.shape.entries));
      }
      lane += count;
    }
  }
}

void gather_entries(Span out, const Vertex& vertex) {
  const Gates& gates = *vertex.data.gates;
  const std::size_t entries = vertex.shape.entries;
  for (std::size_t start = 0; start < entries; start += entries_turned) {
    const std::size_t count = std::min(entries_turned, entries - start);
    auto position = gates.positions(vertex.data.wire).begin();
    std::size_t lane = 0;
    for (const Piece& piece : gates.pieces(vertex.data.wire)) {
      const View from = vertex.operands[*position++]->value;
      for (std::uint32_t k = 0; k < piece.count; ++k, ++lane) {
        copy_strided(out.slice(lane * entries + start, count), from,
                     piece.lane(vertex.first + start, k), piece.row_step);
      }
    }
  }
}

void flatten(Span out, const Vertex& table) {
  const Shape& shape = table.shape;
  if (shape.lanes == 1) out.slice(0, shape.entries).assign(table.value);
  for (std::size_t entry = 0; shape.lanes > 1 && entry < shape.entries; ++entry) {
    copy_strided(out.slice(entry * shape.lanes, shape.lanes), table.value, entry, shape.entries);
  }
  clear_elements(out.slice(shape.size(), out.size - shape.size()));
}

Vec resized(const Field& field, Vertex& vertex) {
  const Shape shape = vertex.shape;
  const Shape from = vertex.operands[0]->shape;
  const std::size_t kept = vertex.extra ? vertex.extra->kept : shape.entries;
  const bool whole = from == shape && kept == shape.entries;
  Vec out = whole ? take_value(std::move(vertex.operands[0])) : field.vec(shape.size());
  for (std::size_t lane = 0; !whole && lane < shape.lanes; ++lane) {
    const Span to = out.span(lane * shape.entries, shape.entries);
    const View old = vertex.operands[0]->value.view(lane * from.entries, from.entries);
    if (from.table) {
      to.slice(0, kept).assign(old.slice(vertex.first, kept));
      clear_elements(to.slice(kept, shape.entries - kept));
    } else {
      tile(to, old);
    }
  }
  for (std::size_t patch = 1; patch < vertex.operands.size(); ++patch) {
    for (std::size_t lane = 0; lane < shape.lanes; ++lane) {
      copy_element(out, lane * shape.entries + vertex.extra->places[patch - 1],
                   vertex.operands[patch]->value, lane);
    }
  }
  return out;
}

void take_entries(Span out, const Vertex& vertex) {
  const Vertex& table = *vertex.operands[1];
  const std::uint32_t entries = table.shape.entries;
  const std::vector<std::uint32_t> at = positions_in(vertex.operands[0]->value, entries);
  clear_elements(out);
  for (std::size_t lane = 0; lane < vertex.shape.lanes; ++lane) {
    for (std::size_t i = 0; i < at.size(); ++i) {
      if (at[i] < entries)
        copy_element(out, lane * at.size() + i, table.value, lane * entries + at[i]);
    }
  }
}

Vec put_entries(const Field& field, Vertex& vertex) {
  const Shape shape = vertex.shape;
  const std::vector<std::uint32_t> at = positions_in(vertex.operands[0]->value, shape.entries);
  const Vertex& values = *vertex.operands[1];
  const std::size_t count = std::max<std::size_t>(at.size(), values.shape.entries);
  const std::size_t by_position = at.size() == 1 ? 0 : 1;
  const std::size_t by_value = values.shape.entries == 1 ? 0 : 1;
  Vec out =
      vertex.op == Op::put ? take_value(std::move(vertex.operands[2])) : field.zeros(shape.size());
  for (std::size_t lane = 0; lane < shape.lanes; ++lane) {
    const std::size_t first = lane % values.shape.lanes * values.shape.entries;
    for (std::size_t i = 0; i < count; ++i) {
      const std::uint32_t position = at[i * by_position];
      if (position == shape.entries) continue;
      copy_element(out, lane * shape.entries + position, values.value, first + i * by_value);
    }
  }
  return out;
}

void rank_in_clear(const Field& field, Span out, View bits) {
  std::vector<std::uint32_t> sorted(out.size);
  std::iota(sorted.begin(), sorted.end(), 0);
  for (std::size_t start = 0; start < bits.size; start += out.size) {
    std::stable_partition(sorted.begin(), sorted.end(), [&](std::uint32_t entry) {
      return bits.data[(start + entry) * bits.words] == 0;
    });
  }
  for (std::size_t place = 0; place < out.size; ++place) out.set(sorted[place], field.from(place));
}

}  // namespace medc::rt
