#include "frontend/lower/symbolic/slots.hpp"

namespace medc::frontend::lowering {

Cells cells_at(std::span<const Cell> value, const Part& part) {
  Cells cells;
  cells.reserve(part.places.size());
  for (const std::uint32_t place : part.places) cells.push_back(value[place]);
  return cells;
}

void Slots::add(Held& held, const std::string& name, bool temporary,
                const std::function<Assumption(const Part&)>& assume) {
  Run count;
  for (const Part& part : held.parts) {
    const Assumption assumed = assume(part);
    Word word{WordOp::state, static_cast<std::uint32_t>(part.places.size()),
              static_cast<std::uint32_t>(module_.slots.size()), assumed.range};
    word.secret = assumed.secret;
    if (part.table && !part.is_count) {
      // What the slot holds may be shorter than the value, so it has an axis of its own.
      const AxisId axis = sequences_.axis_for(*part.table, count);
      word.axis = words_.add_axis(words_.constant(module_.graph.axes[axis].length), false);
    }
    held.words.push_back(words_.source(std::move(word)));
    if (part.is_count) count = held.words.back();
    if (is_single(assumed.range)) continue;
    const std::string whole = name + part.path;
    module_.slots.push_back(
        {part.is_count ? "len(" + whole + ")" : whole, held.words.back().word, temporary});
    module_.graph[held.words.back().word].name = module_.names.intern(module_.slots.back().name);
  }
}

Cells Slots::load(const Held& held) {
  Cells value(held.size);
  Run count;
  for (std::size_t i = 0; i < held.parts.size(); ++i) {
    const Part& part = held.parts[i];
    Run word = held.words[i];
    if (part.is_count) {
      count = word;
    } else if (part.table) {
      word = words_.along(word, sequences_.axis_for(*part.table, count));
    }
    for (std::uint32_t k = 0; k < part.places.size(); ++k) value[part.places[k]] = word[k];
  }
  return value;
}

void Slots::store(const Held& held, std::span<const Cell> value, std::span<const Cell> before,
                  std::uint32_t body, std::uint32_t site) {
  for (std::size_t i = 0; i < held.parts.size(); ++i) {
    const Word& slot = module_.graph[held.words[i].word];
    if (slot.op != WordOp::state) continue;
    Cells cells = cells_at(value, held.parts[i]);
    if (!before.empty() && cells == cells_at(before, held.parts[i])) continue;
    const AxisId axis = words_.axis_of(Run::of(cells[0]));
    cells = words_.map({cells}, [&](std::span<const Run> runs) {
      const bool usable = module_.graph.fits(words_.range(runs[0]));
      const Run stored = usable ? runs[0] : words_.narrow(runs[0], slot.range);
      return axis == 0 ? stored : words_.along(stored, axis);
    });
    module_.bodies[body].stores.push_back({slot.immediate, std::move(cells), site});
  }
}

}  // namespace medc::frontend::lowering
