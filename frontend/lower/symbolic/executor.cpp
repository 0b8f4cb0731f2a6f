// Executes handlers and calls, and keeps the guard of the current path.

#include "frontend/lower/symbolic/executor.hpp"

#include <stdexcept>

#include "frontend/base/limits.hpp"

namespace medc::frontend::lowering {

void Approach::keep_static(const Types& types) {
  if (std::exchange(unrolls_all, true))
    throw std::logic_error("a static value that is no constant");
  for (const Type& type : types) flat.insert(type.length);
}

Executor::Executor(const ir::Program& program, Module& module, const Approach& approach,
                   TestRun* test)
    : program_(program),
      module_(module),
      approach_(approach),
      test_(test),
      words_(module.graph),
      shapes_(program.types, module.graph.prime(), approach.flat, approach.tall),
      variables_(program.variables.size()),
      assignment_sites_(program.variables.size()),
      variable_names_(program.variables.size()) {
  module.graph.sites[0].location = program.header.location;
}

void Executor::begin(Phase phase) {
  phase_ = phase;
  body_ = parent_ = static_cast<std::uint32_t>(phase);
  words_.forget();
  words_.enter(body_);
  words_.context() = {};
}

std::optional<Interval> Executor::range_of(const Part& part, const std::string& name, TypeId type,
                                           const Interval& range) {
  if (part.is_count) {
    const std::uint32_t room = program_[*part.table].length;
    return Interval{0, std::min(room, size_of ? size_of(name + part.path).value_or(room) : room)};
  }
  const Type& leaf = program_[part.type];
  if (program_[innermost(program_.types, type)].is_scalar() && leaf.kind != Type::Kind::field) {
    return part.table && program_[*part.table].is_list() ? hull(range, {0, 0}) : range;
  }
  if (leaf.kind == Type::Kind::exact) return std::nullopt;
  return values_of(leaf, module_.graph.prime());
}

std::optional<Cells> Executor::handle(ir::RoutineId routine, std::string_view name, Cell guard,
                                      std::vector<Cells> arguments, std::span<const Cell> state) {
  handler_ = module_.names.intern(name);
  unstopped_ = words_.one();
  locate(program_[routine].location);
  if (test_ == nullptr) {
    for (const ir::VariableId variable : program_.mediator.state) {
      const std::size_t leaves = shapes_.size(program_[variable].type);
      variables_.declare(variable, Cells(state.begin(), state.begin() + leaves));
      state = state.subspan(leaves);
    }
  }
  std::optional<Cells> after = call(program_[routine], Run::of(guard), std::move(arguments));
  locate(program_[routine].location);
  return after;
}

Cells Executor::current_state() const {
  Cells state;
  for (const ir::VariableId variable : program_.mediator.state) {
    state.insert(state.end(), variables_[variable].begin(), variables_[variable].end());
  }
  return state;
}

std::optional<Cells> Executor::call(const ir::Routine& routine, Run guard,
                                    std::vector<Cells> arguments) {
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    variables_.declare(routine.parameters[i], std::move(arguments[i]));
  }
  const Activation called{guard, words_.one(), words_.one(), routine.result, routine.result_range};
  std::optional<Exit> exit = activate(called, [&] {
    if (run(routine.body) == Flow::continues) run(ir::Return{});
  });
  if (!exit) return std::nullopt;
  return std::move(exit->left.value);
}

// Unless it is a routine it runs as a side, so that each exit costs only as much as it has written.
std::optional<Executor::Exit> Executor::activate(Activation activation,
                                                 const std::function<void()>& work) {
  const std::uint32_t site = words_.context().site;
  const ir::Stmt* const statement = statement_;
  const bool is_side = activation.outer_sides.has_value();
  if (is_side) variables_.enter_side();
  activations_.push_back(std::move(activation));
  work();
  std::vector<Exit> exits = std::move(activations_.back().exits);
  activations_.pop_back();
  if (is_side) variables_.leave_side();
  words_.context().site = site;
  statement_ = statement;
  if (exits.empty()) return std::nullopt;
  Exit taken = first_taken(exits);
  variables_.apply(taken.writes);
  return taken;
}

Executor::Exit Executor::first_taken(std::span<Exit> exits) {
  if (exits.size() == 1) return std::move(exits[0]);
  const Exit early = first_taken(exits.first(exits.size() / 2));
  const Exit late = first_taken(exits.subspan(exits.size() / 2));
  const auto chosen = [&](Cell Left::*flag) {
    return words_.select(Run::of(early.guard), Run::of(early.left.*flag),
                         Run::of(late.left.*flag))[0];
  };
  const Cells& first = early.left.value;
  const Cells& second = late.left.value;
  return {
      words_.either(Run::of(early.guard), Run::of(late.guard))[0],
      {chosen(&Left::loop), chosen(&Left::routine),
       words_.select(early.guard, first.empty() ? second : first, second.empty() ? first : second)},
      variables_.merged(words_, early.guard, early.writes, late.writes)};
}

void Executor::leave(Run flag, Left left) {
  Activation& here = activations_.back();
  Variables::Writes writes;
  if (here.outer_sides) {
    writes = variables_.written_within(*here.outer_sides);
    spend(writes.size() * limits::cells_per_step);
  }
  const Run taken = words_.both(here.path, flag);
  here.exits.push_back({taken[0], std::move(left), std::move(writes)});
  here.running = words_.both(here.running, words_.negation(taken));
}

void Executor::leave_routine(Run flag, Cells value) {
  if (activations_.size() == 1) {
    value = current_state();
    spend(value.size());
  }
  leave(flag, {words_.one()[0], words_.one()[0], std::move(value)});
}

Cells Executor::call_circuit(const ir::BooleanCircuit& circuit, const Cells& inputs) {
  Cells wires = inputs;
  const auto output_of = [&](const ir::BooleanGate& gate) {
    using Kind = ir::BooleanGate::Kind;
    if (gate.kind == Kind::zero) return words_.zero();
    if (gate.kind == Kind::one) return words_.one();
    const Run left = Run::of(wires[gate.left]);
    if (gate.kind == Kind::negation) return words_.negation(left);
    const Run right = Run::of(wires[gate.right]);
    if (gate.kind == Kind::conjunction) return words_.multiply(left, right);
    return words_.bitwise(WordOp::bit_xor, left, right);
  };
  for (const ir::BooleanGate& gate : circuit.gates) {
    spend();
    wires.push_back(output_of(gate)[0]);
  }
  Cells outputs;
  for (const std::uint32_t wire : circuit.outputs) outputs.push_back(wires[wire]);
  return outputs;
}

void Executor::under(Run flag, const std::function<void()>& work) {
  const Run path = activations_.back().path;
  const Context outside = words_.context();
  activations_.back().path = words_.both(path, flag);
  words_.context().region = module_.graph.regions.size();
  module_.graph.regions.push_back({outside.region, flag.word});
  work();
  words_.context() = outside;
  activations_.back().path = path;
}

Run Executor::guard() {
  const Activation& here = activations_.back();
  return words_.both(here.entered, words_.both(here.path, here.running));
}

void Executor::locate(const ir::SourceLocation& location) {
  std::vector<Site>& sites = module_.graph.sites;
  const Site& current = sites[words_.context().site];
  const ir::SourceFile& file = program_.files[location.file];
  if ((file.standard && location.file != 0) ||
      (current.origin.line == location.line && current.location.file == location.file &&
       current.origin.handler == handler_)) {
    return;
  }
  const auto [found, added] =
      sites_.try_emplace({location.file, location.line, handler_}, sites.size());
  if (added)
    sites.push_back({location, {module_.names.intern(file.path), location.line, handler_}});
  words_.context().site = found->second;
}

Executor::Attribution::Attribution(Executor& executor, ir::ExprId expression)
    : current_(executor.words_.context().expression), outer_(current_) {
  const std::uint32_t file = executor.program_[expression].location.file;
  if (file == 0 || !executor.program_.files[file].standard) current_ = expression;
}

void Executor::spend(std::size_t cells) {
  spent_ += limits::cells_per_step + cells;
  check_room(0);
}

void Executor::check_room(double cells) const {
  if (spent_ + cells <= limits::unrolled_steps * limits::cells_per_step) return;
  throw TooLarge{module_.graph.sites[words_.context().site].location, "steps to unroll",
                 limits::unrolled_steps};
}

}  // namespace medc::frontend::lowering
