// Executes the mediator's handlers, and ties them to the circuit's state slots and message layout.

#include <algorithm>

#include "frontend/base/limits.hpp"
#include "frontend/lower/symbolic/execute.hpp"
#include "frontend/lower/symbolic/executor.hpp"

namespace medc::frontend::lowering {
namespace {

class MediatorRun {
 public:
  MediatorRun(const ir::Program& program, const UpstreamLayout& layout, Module& module)
      : program_(program),
        layout_(layout),
        module_(module),
        executor_(program, module),
        words_(executor_.words()) {}

  void run() {
    for (const ir::VariableId variable : program_.mediator.state) add_slots(variable);
    check_ranges_of_messages();
    const Cells zeros = cells_of(words_.zero(), state_.size());
    run_phase(Phase::start, program_.mediator.on_start, "on start", zeros);
    run_message_handlers();
    run_phase(Phase::turn, program_.mediator.on_turn, "on turn", state_);
    run_phase(Phase::idle, program_.mediator.on_idle, "on idle", state_);
  }

 private:
  struct SlotPlace {
    ir::VariableId variable{};
    std::vector<std::uint32_t> leaves;  ///< In `state_`.
  };

  /// What one kind of message makes of the state.
  struct Outcome {
    Cell flag;
    Cells state;
    Context context;
  };

  void add_slots(ir::VariableId id) {
    const ir::Variable& variable = program_[id];
    const std::uint32_t first = state_.size();
    if (first + program_[variable.type].leaves > limits::leaves) {
      throw TooLarge{variable.location, "scalars of state", limits::leaves};
    }
    state_.resize(first + program_[variable.type].leaves);
    const bool has_members = !program_[innermost(program_.types, variable.type)].is_scalar();
    for (Column& column : columns_of_state(program_.types, variable.type)) {
      Interval range = variable.range;
      if (has_members || program_[column.type].kind == Type::Kind::field) {
        range = values_of(program_[column.type], module_.graph.prime());
      }
      const Run word =
          words_.source(WordOp::state, column.leaves.size(), range, module_.slots.size());
      for (std::uint32_t k = 0; k < column.leaves.size(); ++k) {
        state_[column.leaves[k] += first] = word[k];
      }
      // What can have only one value is a constant, and needs no slot.
      if (is_single(range)) continue;
      module_.slots.push_back({variable.name + column.path, word.word});
      module_.graph[word.word].name = module_.names.intern(module_.slots.back().name);
      places_.push_back({id, std::move(column.leaves)});
    }
  }

  void store(Phase phase, const Cells& before, const Cells& after) {
    for (std::uint32_t slot = 0; slot < places_.size(); ++slot) {
      const SlotPlace& place = places_[slot];
      const auto kept = [&](std::uint32_t leaf) { return before[leaf] == after[leaf]; };
      if (std::all_of(place.leaves.begin(), place.leaves.end(), kept)) continue;
      Cells value;
      for (const std::uint32_t leaf : place.leaves) value.push_back(after[leaf]);
      const Interval& range = module_.graph[module_.slots[slot].word].range;
      value = words_.map({value}, [&](std::span<const Run> runs) {
        const bool usable = module_.graph.fits(words_.range(runs[0]));
        return usable ? runs[0] : words_.narrow(runs[0], range);
      });
      module_[phase].stores.push_back({slot, value, executor_.last_assignment(place.variable)});
    }
  }

  void run_phase(Phase phase, std::optional<ir::RoutineId> routine, std::string_view name,
                 const Cells& before) {
    if (!routine) return;
    executor_.begin(module_[phase]);
    const auto after = executor_.handle(*routine, name, words_.one()[0], {}, before);
    if (after) store(phase, before, *after);
  }

  Run input(WordOp op, std::vector<std::uint32_t> offsets, Interval range) {
    module_.inputs.push_back(std::move(offsets));
    return words_.source(op, module_.inputs.back().size(), std::move(range),
                         module_.inputs.size() - 1);
  }

  std::vector<std::uint32_t> offsets_of(const UpstreamLayout::Kind& kind, const Column& column) {
    std::vector<std::uint32_t> all{kind.start};
    for (const Type* leaf : leaves(program_.types, kind.type))
      all.push_back(all.back() + upstream_elements(*leaf));
    std::vector<std::uint32_t> offsets;
    for (const std::uint32_t leaf : column.leaves) offsets.push_back(all[leaf]);
    return offsets;
  }

  Cells read_message(const UpstreamLayout::Kind& kind) {
    Cells message(program_[kind.type].leaves);
    for (const Column& column : columns_of(program_.types, kind.type)) {
      const std::optional<Interval> values = values_of(program_[column.type]);
      const Run word = input(values ? WordOp::input : WordOp::field_input, offsets_of(kind, column),
                             values.value_or(words_.whole_field()));
      for (std::uint32_t k = 0; k < column.leaves.size(); ++k) message[column.leaves[k]] = word[k];
    }
    return message;
  }

  /// An enum or an id may have fewer values than its bits can encode, so validation must check it.
  void check_ranges_of_messages() {
    for (const UpstreamLayout::Kind& kind : layout_.kinds) {
      for (const Column& column : columns_of(program_.types, kind.type)) {
        const std::optional<Interval> values = values_of(program_[column.type]);
        if (!values || is_single(*values)) continue;
        const Width width = width_of(program_[column.type]).value();
        const Interval encodable = values_of_width(width.bits, width.is_signed);
        if (encodable == *values) continue;
        const Run word = input(WordOp::input, offsets_of(kind, column), encodable);
        const Run valid = words_.less(word, words_.constant(values->hi + 1));
        for (const Cell cell : cells_of(valid, word.lanes)) {
          module_[Phase::validate].conditions.push_back(cell);
        }
      }
    }
  }

  void run_message_handlers() {
    const ir::Header& header = program_.header;
    if (layout_.kinds.empty() || header.messages_per_agent == 0) return;
    executor_.begin(module_[Phase::message]);
    const Cells sender{words_.source(WordOp::sender, 1, {0, header.n - 1})[0]};
    const Cells tag{words_.source(WordOp::tag, 1, {1, header.messages_per_agent})[0]};
    std::vector<Outcome> outcomes;
    for (std::uint32_t position = 0; position < layout_.kinds.size(); ++position) {
      const UpstreamLayout::Kind& kind = layout_.kinds[position];
      const Cell flag =
          (layout_.flags > 0 ? input(WordOp::input, {position}, {0, 1}) : words_.one())[0];
      if (layout_.flags > 0) module_.kind_flags.push_back(flag);
      std::optional<Cells> after = state_;
      for (const ir::Handler& handler : program_.mediator.on_message) {
        if (handler.kind != program_.upstream[position]) continue;
        after = executor_.handle(handler.routine, "on " + program_[kind.type].name, flag,
                                 {read_message(kind), sender, tag}, state_);
      }
      if (after) outcomes.push_back({flag, std::move(*after), words_.context()});
    }
    if (!outcomes.empty()) store(Phase::message, state_, merged(outcomes));
  }

  /// Chooses the state that the message's kind leaves, where exactly one outcome's flag is set. A
  /// leaf costs a select for each kind that changes it, and stays public if all kinds agree on it.
  Cells merged(const std::vector<Outcome>& outcomes) {
    Cells usual = outcomes.back().state;
    for (const Outcome& outcome : outcomes) {
      for (std::size_t leaf = 0; leaf < usual.size(); ++leaf) {
        if (outcome.state[leaf] == state_[leaf]) usual[leaf] = state_[leaf];
      }
    }
    Cells state = usual;
    for (const Outcome& outcome : outcomes) {
      Cells changed = state;
      for (std::size_t leaf = 0; leaf < usual.size(); ++leaf) {
        if (outcome.state[leaf] != usual[leaf]) changed[leaf] = outcome.state[leaf];
      }
      words_.context() = outcome.context;
      state = words_.select(outcome.flag, changed, state);
    }
    return state;
  }

  const ir::Program& program_;
  const UpstreamLayout& layout_;
  Module& module_;
  Executor executor_;
  WordBuilder& words_;
  Cells state_;  ///< Every leaf of the mediator's variables, as the slots hold it.
  std::vector<SlotPlace> places_;
};

}  // namespace

Module execute_mediator(const ir::Program& program, const UpstreamLayout& layout) {
  Module module(program.header.prime);
  MediatorRun(program, layout, module).run();
  return module;
}

}  // namespace medc::frontend::lowering
