#include "frontend/lower/expand/wiring.hpp"

#include <algorithm>
#include <map>
#include <stdexcept>

#include "frontend/gadgets/gadgets.hpp"

namespace medc::frontend::lowering {

std::uint32_t Crossings::slot_for(WordId id, bool as_bits) {
  const auto [found, added] = slots_.try_emplace({id, as_bits}, circuit_.slots.size());
  if (!added) return found->second;
  const Word& word = graph_[id];
  circuit_.slots.push_back({circuit_.names[word.name],
                            word.lanes * (as_bits ? width_of(word.range) : 1),
                            forms_[id].secret ? Secrecy::secret : Secrecy::known, "",
                            graph_.axes[word.axis].length, true});
  by_body_[word.body].push_back({id, as_bits, found->second});
  return found->second;
}

Wiring::Wiring(const Graph& graph, const Batches& batches, Emitter& gates, Marker& marker,
               Crossings& crossings)
    : graph_(graph),
      batches_(batches),
      gates_(gates),
      marker_(marker),
      crossings_(crossings),
      places_(graph.size()),
      results_(batches.size()) {}

Interval Wiring::range_of(std::uint32_t batch) const {
  Interval range = graph_[batches_[batch][0]].range;
  for (const WordId word : batches_[batch].subspan(1)) range = hull(range, graph_[word].range);
  return range;
}

void Wiring::place(std::uint32_t batch) {
  for (const WordId word : batches_[batch]) {
    places_[word] = {batch, results_[batch].lanes};
    results_[batch].lanes += graph_[word].lanes;
  }
}

const Wiring::Place& Wiring::place_of(WordId word) {
  if (places_[word].batch == missing) {
    places_[word].batch = results_.size();
    results_.push_back({graph_[word].lanes, missing, missing, is_signed(graph_[word].range), word});
  }
  return places_[word];
}

/// A gadget may have found that it needs none of the tables that it was given.
Wire Wiring::as_table(std::uint32_t batch, Wire wire) {
  const WordId word = batches_[batch][0];
  if (graph_[word].axis == 0 || gates_.gates()[wire].is_table()) return wire;
  const Run table = *std::ranges::find_if(
      graph_.operands(word), [&](const Run& operand) { return graph_[operand.word].axis != 0; });
  const Result& known = results_[place_of(table.word).batch];
  const Wire like = known.rows != missing ? known.rows : value_of({table});
  return gates_.resize(wire, gates_.count_of(like));
}

void Wiring::name(std::uint32_t batch, Wire wire) {
  gates_.name(wire, graph_[batches_[batch][0]].name);
}

void Wiring::define(std::uint32_t batch, Wire value) {
  place(batch);
  const Wire whole = as_table(batch, gates_.tile(value, results_[batch].lanes));
  results_[batch].value = whole;
  name(batch, results_[batch].value);
}

void Wiring::define(std::uint32_t batch, const Bits& bits) {
  place(batch);
  set_rows(batch, bits, range_of(batch));
  name(batch, results_[batch].rows);
}

void Wiring::set_rows(std::uint32_t batch, const Bits& bits, const Interval& range) {
  results_[batch].with_sign = is_signed(range);
  const Wire whole =
      as_table(batch, gates_.wire_of(gates_.resized(bits, width_of(range), is_signed(range))));
  results_[batch].rows = whole;
}

Wire Wiring::value(std::uint32_t batch) {
  Result& result = results_[batch];
  if (result.value == missing && result.crossing) {
    result.value = gates_.state(crossings_.slot_for(*result.crossing, false));
  } else if (result.value == missing) {
    result.value = gates_.packed(gates_.rows_of(result.rows, result.lanes), result.with_sign);
  }
  return result.value;
}

Bits Wiring::decompose(Wire value, const Interval& range) {
  if (is_flag(range)) return gates_.rows_of(value, gates_.lanes(value));
  if (!graph_.fits(range)) throw std::logic_error("the bits of a value too wide for the field");
  if (!gates_.is_secret(value)) return gadgets::public_bits(gates_, value, range);
  if (is_small(graph_, range)) return gadgets::look_up_bits(gates_, value, range);
  return gadgets::Masked(gates_, value, range, width_of(range)).bits();
}

Wire Wiring::rows(std::uint32_t batch, std::uint32_t width) {
  Result& result = results_[batch];
  if (result.rows == missing && result.crossing) {
    result.rows = gates_.state(crossings_.slot_for(*result.crossing, true));
  } else if (result.rows == missing) {
    const Interval range = range_of(batch);
    const MarkId reader = gates_.mark();
    if (gates_.is_secret(result.value)) gates_.set_mark(marker_.mark("bits", batches_[batch]));
    set_rows(batch, decompose(result.value, range), range);
    gates_.set_mark(reader);
  }
  if (gates_.lanes(result.rows) / result.lanes >= width) return result.rows;
  const Bits bits = gates_.rows_of(result.rows, result.lanes);
  return gates_.wire_of(gates_.resized(bits, width, result.with_sign));
}

Wire Wiring::gather(const Runs& runs, std::optional<std::uint32_t> width) {
  std::vector<Piece> pieces;
  std::vector<WordId> constants;
  std::map<std::uint32_t, Wire> sources;
  for (const Run& run : runs) {
    if (graph_[run.word].op == WordOp::constant) {
      if (constants.empty() || constants.back() != run.word) constants.push_back(run.word);
      pieces.push_back({missing, static_cast<std::uint32_t>(constants.size() - 1), run.lanes, 0});
      continue;
    }
    const Place& at = place_of(run.word);
    const auto [source, added] = sources.try_emplace(at.batch);
    if (added) source->second = width ? rows(at.batch, *width) : value(at.batch);
    pieces.push_back({source->second, at.lane + run.start, run.lanes, run.stride,
                      static_cast<std::int32_t>(results_[at.batch].lanes)});
  }
  if (!constants.empty()) {
    std::vector<BigInt> values;
    for (std::uint32_t row = 0; row < width.value_or(1); ++row) {
      for (const WordId word : constants) {
        const BigInt& value = graph_[word].range.lo;
        values.push_back(width ? BigInt(value.bit(row)) : value);
      }
    }
    const Wire table = gates_.constants(std::move(values));
    for (Piece& piece : pieces) {
      if (piece.wire != missing) continue;
      piece.wire = table;
      piece.row_step = static_cast<std::int32_t>(constants.size());
    }
  }
  return gates_.gather(std::move(pieces), width.value_or(1));
}

Wire Wiring::value_of(const Runs& runs) {
  const Run& first = runs[0];
  if (runs.size() == 1 && graph_[first.word].op != WordOp::constant) {
    const std::uint32_t batch = place_of(first.word).batch;
    const bool in_order = first.stride == 1 || first.lanes == 1;
    if (in_order && first.lanes == results_[batch].lanes) return value(batch);
  }
  return gather(runs, std::nullopt);
}

Wire Wiring::compact_value_of(const Runs& runs) {
  const Cell first = runs[0][0];
  const auto repeats_first = [&](const Run& run) { return run.stride == 0 && run[0] == first; };
  const bool one_lane = runs.size() == 1 && runs[0].lanes == 1;
  if (one_lane || !std::all_of(runs.begin(), runs.end(), repeats_first)) return value_of(runs);
  return value_of({Run::of(first)});
}

Bits Wiring::bits_of(const Runs& runs, std::uint32_t width) {
  const Wire all = gather(runs, width);
  return gates_.rows_of(all, gates_.lanes(all) / width);
}

}  // namespace medc::frontend::lowering
