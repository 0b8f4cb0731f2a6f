// Executes the mediator's handlers, and ties them to the circuit's state slots and message layout.

#include <algorithm>
#include <stdexcept>

#include "frontend/base/limits.hpp"
#include "frontend/lower/secrecy/secrecy.hpp"
#include "frontend/lower/symbolic/execute.hpp"
#include "frontend/lower/symbolic/executor.hpp"

namespace medc::frontend::lowering {
namespace {

std::vector<LaneRange> shown_lanes(const ir::Program& program, const UpstreamLayout& layout) {
  std::vector<LaneRange> flags;
  std::vector<LaneRange> members;
  for (std::uint32_t position = 0; position < layout.kinds.size(); ++position) {
    const auto shown =
        std::ranges::find(program.public_kinds, program.upstream[position], &PublicKind::kind);
    if (shown == program.public_kinds.end()) continue;
    if (layout.flags > 0) flags.push_back({position, 1});
    const std::vector<Member>& all = program[layout.kinds[position].type].members;
    for (std::uint32_t member = 0, start = layout.kinds[position].start; member < all.size();
         ++member) {
      const std::uint32_t count = upstream_elements(program.types, all[member].type);
      if (count > 0 && std::ranges::binary_search(shown->members, member))
        members.push_back({start, count});
      start += count;
    }
  }
  flags.insert(flags.end(), members.begin(), members.end());
  return flags;
}

/// Whether a path such as "tables[2].rows" ends in the name.
bool is_called(std::string_view path, std::string_view name) {
  while (path.ends_with(']')) path = path.substr(0, path.rfind('['));
  return path == name || path.ends_with("." + std::string(name));
}

/// One of the two ways in which the mediator hears: the agents' messages, or the clients'
/// submissions.
struct Inlet {
  const std::vector<std::uint32_t>& kinds;
  UpstreamLayout layout;
  Phase validation;
  Phase handling;
  std::uint32_t senders = 0;
  std::uint32_t most_from_each = 0;
  Cells& secret_flags;

  bool is_for_clients() const { return handling == Phase::submission; }
};

class MediatorRun {
 public:
  /// Slots are taken to be public, except for those in `secret_slots`.
  MediatorRun(const ir::Program& program, const UpstreamLayout& layout, Module& module,
              const Approach& approach, const std::set<std::uint32_t>& secret_slots)
      : program_(program),
        layout_(layout),
        module_(module),
        secret_slots_(secret_slots),
        executor_(program, module, approach),
        words_(executor_.words()),
        shapes_(executor_.shapes()) {}

  Executor& executor() { return executor_; }

  void run() {
    module_.shown = shown_lanes(program_, layout_);
    for (const ir::VariableId variable : program_.mediator.state) add_slots(variable);
    const ir::Header& header = program_.header;
    const std::array inlets{Inlet{program_.upstream, layout_, Phase::validate, Phase::message,
                                  header.n, header.messages_per_agent, module_.kind_flags},
                            Inlet{program_.submissions, UpstreamLayout(client_schema(program_)),
                                  Phase::validate_submission, Phase::submission, header.clients,
                                  header.submissions_per_client, module_.submission_flags}};
    for (const Inlet& inlet : inlets) check_ranges_of_messages(inlet);
    run_phase(Phase::start, program_.mediator.on_start, "on start");
    for (const Inlet& inlet : inlets) run_message_handlers(inlet);
    run_phase(Phase::turn, program_.mediator.on_turn, "on turn");
    run_phase(Phase::idle, program_.mediator.on_idle, "on idle");
  }

 private:
  /// What one kind of message makes of the state.
  struct Outcome {
    Cell flag;
    Cells state;
    Context context;
  };

  void add_slots(ir::VariableId id) {
    const ir::Variable& variable = program_[id];
    if ((cells_ += shapes_.size(variable.type)) > limits::leaves) {
      throw TooLarge{variable.location, "scalars of state", limits::leaves, true};
    }
    Held& held = held_.emplace_back(
        Held{shapes_.size(variable.type), shapes_.parts_of_variable(variable.type)});
    executor_.slots().add(held, variable.name, false, [&](const Part& part) -> Assumption {
      return {executor_.range_of(part, variable.name, variable.type, variable.range).value(),
              secret_slots_.contains(module_.slots.size())};
    });
  }

  /// Gives the cells of all the mediator's variables as the phase begins.
  Cells begin(Phase phase) {
    executor_.begin(phase);
    Cells state;
    for (std::size_t i = 0; i < held_.size(); ++i) {
      const Cells value =
          phase == Phase::start
              ? executor_.sequences().zero(program_[program_.mediator.state[i]].type)
              : executor_.slots().load(held_[i]);
      state.insert(state.end(), value.begin(), value.end());
    }
    return state;
  }

  void store(std::span<const Cell> before, std::span<const Cell> after) {
    for (std::size_t i = 0, first = 0; i < held_.size(); first += held_[i++].size) {
      executor_.slots().store(held_[i], after.subspan(first), before.subspan(first),
                              executor_.body(),
                              executor_.last_assignment(program_.mediator.state[i]));
    }
  }

  void run_phase(Phase phase, std::optional<ir::RoutineId> routine, std::string_view name) {
    if (!routine) return;
    const Cells before = begin(phase);
    const auto after = executor_.handle(*routine, name, words_.one()[0], {}, before);
    if (after) store(before, *after);
  }

  /// Where a lane of the message lies among those that are shown, if it does.
  std::optional<std::uint32_t> place_if_shown(const Inlet& inlet, std::uint32_t lane) const {
    if (inlet.is_for_clients()) return std::nullopt;
    std::uint32_t before = 0;
    for (const LaneRange& range : module_.shown) {
      if (lane >= range.start && lane - range.start < range.count)
        return before + lane - range.start;
      before += range.count;
    }
    return std::nullopt;
  }

  Run input(const Inlet& inlet, Input place, const std::optional<Interval>& values,
            AxisId axis = 0) {
    const std::uint32_t first = place.offsets[0];
    const std::optional<std::uint32_t> shown = place_if_shown(inlet, first);
    place.is_submission = inlet.is_for_clients();
    place.is_shown = shown && executor_.body() != static_cast<std::uint32_t>(Phase::validate);
    for (std::uint32_t& offset : place.offsets) offset += place.is_shown ? *shown - first : 0;
    const Word word{.op = values ? WordOp::input : WordOp::field_input,
                    .lanes = static_cast<std::uint32_t>(place.offsets.size()),
                    .immediate = static_cast<std::uint32_t>(module_.inputs.size()),
                    .range = values.value_or(words_.whole_field()),
                    .axis = axis,
                    .secret = !place.is_shown};
    module_.inputs.push_back(std::move(place));
    return words_.source(word);
  }

  /// A part of a message, whose places count upstream elements. For a count it gives the flags.
  Run input(const Inlet& inlet, const UpstreamLayout::Kind& kind, const Part& part,
            const std::optional<Interval>& values) {
    Input place{part.places};
    for (std::uint32_t& offset : place.offsets) offset += kind.start;
    if (!part.table) return input(inlet, std::move(place), values);
    const Type& table = program_[*part.table];
    const AxisId axis = words_.axis(words_.constant(table.length));
    if (table.length == 0) return words_.along(words_.zero(), axis);
    place.stride = upstream_elements(program_.types, *part.table) / table.length;
    return words_.along(input(inlet, std::move(place), values, axis), axis);
  }

  Cells read_message(const Inlet& inlet, const UpstreamLayout::Kind& kind) {
    Cells message(shapes_.size(kind.type));
    const std::vector<Part> parts = shapes_.parts_of(kind.type);
    const std::vector<Part> sent = shapes_.parts_of(kind.type, Shapes::Unit::upstream);
    Run count;
    for (std::size_t i = 0; i < parts.size(); ++i) {
      const Part& part = parts[i];
      Run word = input(inlet, kind, sent[i],
                       part.is_count ? Interval{0, 1} : values_of(program_[part.type]));
      if (part.is_count) {
        const Interval most = *executor_.range_of(part, program_[kind.type].name, kind.type, {});
        count = words_.narrow(words_.total(word, words_.axis_of(word)), most);
        executor_.sequences().note_flags(count, std::exchange(word, count));
      } else if (part.table) {
        word = words_.along(word, executor_.sequences().axis_for(*part.table, count));
      }
      for (std::uint32_t k = 0; k < part.places.size(); ++k) message[part.places[k]] = word[k];
    }
    return message;
  }

  /// An enum or an id may have fewer values than its bits can encode, so validation must check it.
  void check_ranges_of_messages(const Inlet& inlet) {
    if (inlet.senders == 0) return;
    executor_.begin(inlet.validation);
    for (const UpstreamLayout::Kind& kind : inlet.layout.kinds) {
      for (const Part& part : shapes_.parts_of(kind.type, Shapes::Unit::upstream)) {
        const std::optional<Interval> values = values_of(program_[part.type]);
        if (!values || is_single(*values)) continue;
        const Width width = width_of(program_[part.type]).value();
        const Interval encodable = values_of_width(width.bits, width.is_signed);
        if (encodable == *values) continue;
        const Run valid =
            words_.less(input(inlet, kind, part, encodable), words_.constant(values->hi + 1));
        for (const Cell cell : cells_of(valid, part.places.size())) {
          module_[inlet.validation].conditions.push_back(cell);
        }
      }
    }
  }

  /// For each kind of message, whether this one is of that kind.
  Cells flags_of_kinds(const Inlet& inlet) {
    if (inlet.layout.flags == 0) return {words_.one()[0]};
    Cells flags;
    Run is_hidden = words_.one();
    for (std::uint32_t position = 0; position < inlet.layout.flags; ++position) {
      flags.push_back(input(inlet, {{position}}, Interval{0, 1})[0]);
      if (!place_if_shown(inlet, position)) {
        inlet.secret_flags.push_back(flags.back());
      } else {
        is_hidden = words_.both(is_hidden, words_.negation(Run::of(flags.back())));
      }
    }
    // A secret kind is known not to be a public one, and so is no secret if there is no other.
    if (inlet.secret_flags.size() == 1) inlet.secret_flags.clear();
    for (std::uint32_t position = 0; position < inlet.layout.flags; ++position) {
      if (place_if_shown(inlet, position)) continue;
      const Run own = inlet.secret_flags.empty() ? words_.one() : Run::of(flags[position]);
      flags[position] = words_.both(is_hidden, own)[0];
    }
    return flags;
  }

  void run_message_handlers(const Inlet& inlet) {
    if (inlet.layout.kinds.empty() || inlet.most_from_each == 0) return;
    const Cells before = begin(inlet.handling);
    const Cells sender{words_.source({.op = WordOp::sender, .range = {0, inlet.senders - 1}})[0]};
    const Cells tag{words_.source({.op = WordOp::tag, .range = {1, inlet.most_from_each}})[0]};
    const Cells flags = flags_of_kinds(inlet);
    std::vector<Outcome> outcomes;
    for (std::uint32_t position = 0; position < inlet.layout.kinds.size(); ++position) {
      const UpstreamLayout::Kind& kind = inlet.layout.kinds[position];
      std::optional<Cells> after = before;
      for (const ir::Handler& handler : program_.mediator.on_message) {
        if (handler.kind != inlet.kinds[position]) continue;
        after = executor_.handle(handler.routine, "on " + program_[kind.type].name, flags[position],
                                 {read_message(inlet, kind), sender, tag}, before);
      }
      if (after) outcomes.push_back({flags[position], std::move(*after), words_.context()});
    }
    if (!outcomes.empty()) store(before, merged(before, outcomes));
  }

  /// Chooses the state that the message's kind leaves, where exactly one outcome's flag is set. A
  /// cell costs a select for each kind that changes it, and stays public if all kinds agree on it.
  Cells merged(const Cells& before, const std::vector<Outcome>& outcomes) {
    Cells usual = outcomes.back().state;
    for (const Outcome& outcome : outcomes) {
      for (std::size_t cell = 0; cell < usual.size(); ++cell) {
        if (outcome.state[cell] == before[cell]) usual[cell] = before[cell];
      }
    }
    Cells state = usual;
    for (const Outcome& outcome : outcomes) {
      Cells changed = state;
      for (std::size_t cell = 0; cell < usual.size(); ++cell) {
        if (outcome.state[cell] != usual[cell]) changed[cell] = outcome.state[cell];
      }
      words_.context() = outcome.context;
      state = words_.select(outcome.flag, changed, state);
    }
    return state;
  }

  const ir::Program& program_;
  const UpstreamLayout& layout_;
  Module& module_;
  const std::set<std::uint32_t>& secret_slots_;
  Executor executor_;
  WordBuilder& words_;
  const Shapes& shapes_;
  std::vector<Held> held_;  ///< For each of the mediator's variables.
  std::size_t cells_ = 0;
};

/// Adds the slots of state that are secret after all, and says whether there were any.
bool add_secret_slots(const Module& module, std::set<std::uint32_t>& secret_slots) {
  const std::vector<bool> secret = infer_secrets(module).words;
  const std::size_t before = secret_slots.size();
  for (std::uint32_t slot = 0; slot < module.slots.size(); ++slot) {
    if (!module.slots[slot].temporary && secret[module.slots[slot].word]) secret_slots.insert(slot);
  }
  return secret_slots.size() > before;
}

}  // namespace

Module execute_mediator(const ir::Program& program, const UpstreamLayout& layout,
                        const std::map<std::string, std::uint32_t>& sizes) {
  std::map<std::string, std::uint32_t> unused = sizes;
  const auto size_of = [&](const std::string& path) -> std::optional<std::uint32_t> {
    for (const auto& [name, size] : sizes) {
      if (!is_called(path, name)) continue;
      unused.erase(name);
      return size;
    }
    return std::nullopt;
  };
  Approach approach;
  for (std::set<std::uint32_t> secret_slots;;) {
    Module module(program.header.prime);
    try {
      MediatorRun run(program, layout, module, approach, secret_slots);
      if (!sizes.empty()) run.executor().size_of = size_of;
      run.run();
      if (run.executor().words().relies_on_slots() && add_secret_slots(module, secret_slots))
        continue;
      if (unused.empty()) return module;
      throw std::invalid_argument("the mediator has no list that is called '" +
                                  unused.begin()->first + "'");
    } catch (const BetterFlat& advice) {
      approach.flat.insert(advice.length);
    } catch (const BetterTall& advice) {
      approach.tall.insert(advice.length);
    } catch (const NotStatic&) {
      approach.keep_static(program.types);
    }
    secret_slots.clear();
  }
}

}  // namespace medc::frontend::lowering
