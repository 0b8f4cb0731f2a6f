#include "frontend/lower/expand/expand.hpp"

#include "contract/circuit/limits.hpp"
#include "frontend/base/limits.hpp"
#include "frontend/lower/expand/batch_expander.hpp"
#include "frontend/lower/word_graph/word_builder.hpp"

namespace medc::frontend::lowering {
namespace {

/// The rows of a slot that holds bits; nothing for one in field form.
std::optional<std::uint32_t> width_of_slot(const Module& module, const std::vector<Form>& forms,
                                           std::uint32_t slot) {
  const WordId word = module.slots[slot].word;
  if (forms[word].method != Method::bits) return std::nullopt;
  return width_of(module.graph[word].range);
}

/// The name of the gadget that computes a word, as docs/ir.md lists it. It is empty where that
/// takes a gate or two, or only moves bits.
std::string_view gadget_for(const Word& word, const Form& form) {
  if (!form.secret) return "";
  if (word.context.indexes) return "index";
  const bool on_bits = form.method == Method::bits;
  const bool in_field = form.method == Method::lookup || form.method == Method::masked;
  switch (word.op) {
    case WordOp::less:
      return "compare";
    case WordOp::equal:
      return "equal";
    case WordOp::divide:
      return "divide";
    case WordOp::inverse:
      return "inverse";
    case WordOp::one_hot:
      return "index";
    case WordOp::choose:
      return "choose";
    case WordOp::add:
      return on_bits ? "add" : "";
    case WordOp::subtract:
      return on_bits ? "subtract" : "";
    case WordOp::shift_down:
      return in_field ? "shift" : "";
    case WordOp::wrap:
      return in_field ? "wrap" : "";
    default:
      return "";
  }
}

std::vector<WordId> wanted_from(const Module& module, std::uint32_t body,
                                const Crossings& crossings) {
  std::vector<WordId> wanted;
  for_each_root(module.bodies[body], [&](WordId word) { wanted.push_back(word); });
  for (const Crossings::Crossing& crossing : crossings.from(body)) wanted.push_back(crossing.word);
  return wanted;
}

class BodyExpander {
 public:
  BodyExpander(const Module& module, const std::vector<Form>& forms, std::uint32_t body,
               Emitter gates, Marker& marker, Crossings& crossings)
      : module_(module),
        forms_(forms),
        body_(module.bodies[body]),
        crossings_(crossings.from(body)),
        batches_(make_batches(module.graph, forms, body, wanted_from(module, body, crossings))),
        gates_(std::move(gates)),
        marker_(marker),
        wiring_(module.graph, batches_, gates_, marker, crossings) {}

  void run() {
    BatchExpander expander(module_, forms_, batches_, wiring_, gates_);
    for (std::uint32_t batch = 0; batch < batches_.size(); ++batch) {
      const WordId first = batches_[batch][0];
      const Word& word = module_.graph[first];
      gates_.set_mark(marker_.mark(gadget_for(word, forms_[first]), batches_[batch]));
      at(word.context.site, [&] { expander.expand(batch); });
    }
    gates_.set_mark(0);
    for (const WordEffect& effect : body_.effects) at(effect.site, [&] { add_effect(effect); });
    for (const WordStore& store : body_.stores) at(store.site, [&] { add_store(store); });
    for (const Crossings::Crossing& crossing : crossings_) {
      const Word& word = module_.graph[crossing.word];
      at(word.context.site, [&] {
        store(crossing.slot, {whole_word(crossing.word, word.lanes)},
              crossing.as_bits ? std::optional(width_of(word.range)) : std::nullopt);
      });
    }
    std::map<AxisId, Cells> conditions;
    for (const Cell cell : body_.conditions)
      conditions[module_.graph[cell.word].axis].push_back(cell);
    for (const auto& each : conditions)
      at(0, [&] { gates_.check(gates_.negation(value(each.second))); });
  }

 private:
  /// Emits gates for one place in the program, and refuses there if they pass a limit.
  template <class Emit>
  void at(std::uint32_t site, Emit emit) {
    const Site& place = module_.graph.sites[site];
    gates_.set_origin(place.origin);
    const Wire first = gates_.gates().size();
    emit();
    for (Wire wire = first; wire < gates_.gates().size(); ++wire) lanes_ += gates_.lanes(wire);
    if (gates_.gates().size() > limits::gates)
      throw TooLarge{place.location, "gates", limits::gates};
    // Lowering may use only half of the limit, to leave the passes room.
    const std::uint64_t most_lanes = circuit_limits::lanes_per_function / 2;
    if (lanes_ > most_lanes) throw TooLarge{place.location, "field operations", most_lanes, true};
  }

  Wire value(std::span<const Cell> cells) { return wiring_.value_of(runs_of(cells)); }

  void add_effect(const WordEffect& effect) {
    // A `reveal` comes with its effect.
    if (effect.kind == Effect::Kind::reveal) return;
    const Wire guard = effect.lane_guards.empty() ? value({&effect.guard, 1})
                                                  : wiring_.value_of(effect.lane_guards);
    if (effect.kind == Effect::Kind::stop) {
      gates_.stop(guard);
    } else if (effect.kind == Effect::Kind::send) {
      gates_.send(guard, wiring_.value_of(effect.value), effect.recipient);
    } else if (effect.kind == Effect::Kind::publish) {
      gates_.publish(guard, wiring_.value_of(effect.value));
    } else if (effect.kind == Effect::Kind::reply) {
      const Wire client = value({&effect.client, 1});
      gates_.reply(guard, wiring_.value_of(effect.value), client);
    } else {
      gates_.draw(guard, wiring_.value_of(effect.value), effect.kind);
    }
  }

  void store(std::uint32_t slot, const Runs& runs, std::optional<std::uint32_t> width) {
    gates_.store(slot,
                 width ? gates_.wire_of(wiring_.bits_of(runs, *width)) : wiring_.value_of(runs));
  }

  void add_store(const WordStore& stored) {
    store(stored.slot, runs_of(stored.value), width_of_slot(module_, forms_, stored.slot));
  }

  const Module& module_;
  const std::vector<Form>& forms_;
  const Body& body_;
  const std::vector<Crossings::Crossing>& crossings_;
  Batches batches_;
  Emitter gates_;
  Marker& marker_;
  Wiring wiring_;
  std::uint64_t lanes_ = 0;
};

std::vector<Block> blocks_after(const Module& module, const Body& body,
                                std::vector<Function>& functions) {
  std::vector<Block> blocks;
  for (const std::uint32_t next : body.then) {
    const Body& block = module.bodies[next];
    blocks.push_back(
        {std::move(functions[next]), blocks_after(module, block, functions), block.loop});
  }
  return blocks;
}

}  // namespace

Circuit expand(const ir::Program& program, Module module, const std::vector<Form>& forms,
               std::vector<std::string> reasons, CircuitHeader header) {
  Circuit circuit;
  circuit.header = std::move(header);
  circuit.header.shown = module.shown;
  circuit.names = std::move(module.names);
  for (std::uint32_t slot = 0; slot < module.slots.size(); ++slot) {
    const WordId word = module.slots[slot].word;
    const std::uint64_t rows = width_of_slot(module, forms, slot).value_or(1);
    const std::uint64_t lanes = rows * module.graph[word].lanes;
    if (lanes > circuit_limits::lanes_per_wire) {
      throw TooLarge{module.graph.sites[0].location, "bits of state",
                     circuit_limits::lanes_per_wire, true};
    }
    circuit.slots.push_back(
        {module.slots[slot].name, static_cast<std::uint32_t>(lanes),
         forms[word].secret ? Secrecy::secret : Secrecy::known, std::move(reasons[slot]),
         module.graph.axes[module.graph[word].axis].length, module.slots[slot].temporary});
  }
  Marker marker(program, module.graph, circuit.names);
  // A body says what it needs of earlier ones as it is expanded, so the last goes first.
  Crossings crossings(module, forms, circuit);
  std::vector<Function> functions(module.bodies.size());
  for (std::uint32_t body = functions.size(); body-- > 0;) {
    BodyExpander(module, forms, body, {circuit, functions[body]}, marker, crossings).run();
  }
  for (const Phase phase : phases) {
    circuit[phase] = std::move(functions[static_cast<std::size_t>(phase)]);
    circuit.after(phase) = blocks_after(module, module[phase], functions);
  }
  return circuit;
}

}  // namespace medc::frontend::lowering
