// Emits the words that work on tables. Each is a batch of its own, and mostly one gate.

#include "frontend/gadgets/gadgets.hpp"
#include "frontend/lower/expand/batch_expander.hpp"

namespace medc::frontend::lowering {

ir::Builder::Count BatchExpander::entries() {
  return {wiring_.value_of({graph_.operands(words_[0])[0]}), graph_.axes[word().axis].length};
}

Wire BatchExpander::rank() {
  Bits key;
  for (const Run& digit : graph_.operands(words_[0])) {
    const Interval& range = graph_[digit.word].range;
    Bits bits = wiring_.bits_of({digit}, width_of(range));
    if (is_signed(range)) bits.back() = gates_.flipped({bits.back()})[0];
    key = gadgets::joined(key, bits);
  }
  return gates_.rank(gates_.wire_of(key));
}

Wire BatchExpander::on_tables(std::optional<std::uint32_t> width) {
  const std::span<const Run> given = graph_.operands(words_[0]);
  const auto wire_of = [&](const Runs& runs) {
    return width ? gates_.wire_of(wiring_.bits_of(runs, *width)) : wiring_.value_of(runs);
  };
  const auto first = [&] { return wiring_.value_of({given[0]}); };
  const auto last = [&] { return wire_of(operands(given.size() - 1)); };
  switch (word().op) {
    case WordOp::carried:
      return last();
    case WordOp::positions:
      return gates_.positions(entries());
    case WordOp::shuffle:
      return gates_.shuffle(entries());
    case WordOp::resize: {
      // A loop over a table has an axis of its own, but the very same entries.
      const Word& source = graph_[given[1].word];
      const Axis& from = graph_.axes[source.axis];
      const Axis& to = graph_.axes[word().axis];
      const Wire whole = last();
      const bool is_same =
          source.op != WordOp::state && from.count == to.count && from.length == to.length;
      return is_same ? whole : gates_.resize(whole, entries());
    }
    case WordOp::table: {
      const std::uint32_t length = graph_.axes[word().axis].length;
      const auto step = static_cast<std::int32_t>(length);
      return gates_.table({{wire_of({given.begin(), given.end()}), 0, width.value_or(1), step, 1}},
                          length);
    }
    case WordOp::flatten:
      return gates_.flatten(wire_of({given.begin(), given.end()}));
    case WordOp::total:
      return gates_.total(last());
    case WordOp::prefix:
      return gates_.prefix(last());
    default:
      break;
  }
  const Wire steering = first();
  const Wire values = wire_of(operands(1));
  switch (word().op) {
    case WordOp::take:
      return gates_.take(steering, values);
    case WordOp::put:
      return gates_.put(steering, values, last());
    case WordOp::permute:
      return gates_.permute(steering, values);
    case WordOp::unpermute:
      return gates_.unpermute(steering, values);
    default:
      return gates_.reveal(steering, values);
  }
}

}  // namespace medc::frontend::lowering
