// Executes statements on words.

#include <algorithm>
#include <stdexcept>

#include "frontend/base/limits.hpp"
#include "frontend/lower/symbolic/executor.hpp"
#include "frontend/lower/symbolic/vector_loop.hpp"
#include "frontend/lower/word_graph/columns.hpp"

namespace medc::frontend::lowering {

Executor::Flow Executor::run(const ir::Block& block) {
  const auto run_action = [this]<class Action>(const Action& action) -> Flow {
    if constexpr (!requires { this->run(action); }) {
      throw std::logic_error("an agent's statement in the mediator");
    } else {
      return run(action);
    }
  };
  for (const ir::StmtId id : block) {
    statement_ = &program_[id];
    locate(statement_->location);
    if (std::visit(run_action, statement_->action) == Flow::ends) return Flow::ends;
  }
  return Flow::continues;
}

void Executor::name(const Cells& value, ir::VariableId variable) {
  const ir::Variable& named = program_[variable];
  if (value.empty() || program_.files[named.location.file].standard) return;
  NameId& text = variable_names_[index_of(variable)];
  if (text == 0) text = module_.names.intern(named.name);
  Word& word = module_.graph[value[0].word];
  if (word.name == 0 && word.lanes == value.size()) word.name = text;
}

Executor::Flow Executor::run(const ir::Declare& declare) {
  Cells value = evaluate(declare.value);
  name(value, declare.variable);
  variables_.declare(declare.variable, std::move(value));
  return Flow::continues;
}

Executor::Flow Executor::run(const ir::Assign& assign) {
  assignment_sites_[index_of(assign.variable)] = words_.context().site;
  if (assign.path.empty()) {
    const Cells value = evaluate(assign.value);
    name(value, assign.variable);
    variables_.write(assign.variable, 0, value);
    return Flow::continues;
  }
  Candidates candidates;
  TypeId type = program_[assign.variable].type;
  for (const ir::PlaceStep& step : assign.path) {
    if (step.element) {
      index_into(candidates, program_[type], *step.element, step.fits);
      type = program_[type].element;
    } else {
      const std::uint32_t member = offset_of(program_.types, type, step.member);
      for (std::uint32_t& offset : candidates.offsets) offset += member;
      type = program_[type].members[step.member].type;
    }
  }
  write(assign.variable, candidates, evaluate(assign.value));
  return Flow::continues;
}

Executor::Flow Executor::run(const ir::If& branch) {
  const Run flag = Run::of(evaluate(branch.condition)[0]);
  if (flag == words_.one()) return run(branch.then_block);
  if (flag == words_.zero()) return run(branch.else_block);

  const auto run_side = [&](Run taken, const ir::Block& block) {
    Flow flow = Flow::continues;
    variables_.enter_side();
    if (!block.empty()) under(taken, [&] { flow = run(block); });
    Variables::Writes writes = variables_.leave_side();
    spend(writes.size() * limits::cells_per_step);
    return flow == Flow::ends ? std::nullopt : std::optional(std::move(writes));
  };
  const auto if_set = run_side(flag, branch.then_block);
  const auto if_clear = run_side(words_.negation(flag), branch.else_block);
  if (!if_set && !if_clear) return Flow::ends;
  if (if_set && if_clear) {
    variables_.apply(variables_.merged(words_, flag[0], *if_set, *if_clear));
  } else {
    variables_.apply(if_set ? *if_set : *if_clear);
  }
  return Flow::continues;
}

Executor::Flow Executor::run(const ir::For& loop) {
  const BigInt lo = static_value(loop.lo);
  const BigInt hi = static_value(loop.hi);
  check_room(least_work_.of_loop(loop, hi - lo));
  if (VectorLoop::try_to_run(*this, loop, lo, hi)) return Flow::continues;
  for (BigInt counter = lo; counter < hi; counter += 1) {
    spend();
    variables_.declare(loop.counter, {words_.constant(counter)[0]});
    if (run(loop.body) == Flow::ends) return Flow::ends;
  }
  return Flow::continues;
}

// The body runs as a side, so that each of its exits costs only as much as it has written.
Executor::Flow Executor::run(const ir::Inlined& inlined) {
  const std::size_t outer_sides = variables_.open_sides();
  variables_.enter_side();
  std::vector<Exit> exits = exits_of(inlined.body, guard(), outer_sides);
  variables_.leave_side();
  if (exits.empty()) return Flow::ends;
  Exit taken = first_taken(exits);
  variables_.apply(taken.writes);
  if (inlined.result) variables_.declare(*inlined.result, std::move(taken.value));
  return Flow::continues;
}

Executor::Flow Executor::run(const ir::Return& exit) {
  Cells value;
  if (exit.value) {
    value = evaluate(*exit.value);
  } else if (activations_.size() == 1) {
    value = current_state();
    spend(value.size());
  }
  Activation& here = activations_.back();
  Variables::Writes writes;
  if (here.outer_sides) {
    writes = variables_.written_within(*here.outer_sides);
    spend(writes.size() * limits::cells_per_step);
  }
  here.exits.push_back({here.path[0], std::move(value), std::move(writes)});
  here.running = words_.both(here.running, words_.negation(here.path));
  return Flow::ends;
}

Executor::Flow Executor::run(const ir::Evaluate& evaluation) {
  evaluate(evaluation.call);
  return Flow::continues;
}

void Executor::add_effect(Effect::Kind kind, Run flag, Cells value, std::uint32_t recipient) {
  const Run happens = words_.both(guard(), flag);
  if (happens == words_.zero()) return;
  spend((value.size() + limits::cells_per_step) * limits::cells_per_step / 4);
  body_->effects.push_back(
      {kind, happens[0], std::move(value), recipient, words_.context().site, statement_});
}

Executor::Flow Executor::run(const ir::Send& send) {
  Cells elements = evaluate(send.message);
  const std::vector<std::uint32_t>& kinds = program_.downstream;
  if (names_downstream_kind(program_)) {
    const auto position = std::find(kinds.begin(), kinds.end(), send.kind) - kinds.begin();
    elements.insert(elements.begin(), words_.constant(position)[0]);
  }
  elements.resize(downstream_width(program_), words_.zero()[0]);
  const std::uint32_t n = program_.header.n;
  const Cells chosen =
      send.recipient ? words_.one_hot(evaluate(*send.recipient)[0], n) : cells_of(words_.one(), n);
  for (std::uint32_t agent = 0; agent < n; ++agent) {
    if (chosen[agent] == words_.zero()[0]) continue;
    add_effect(Effect::Kind::send, Run::of(chosen[agent]), elements, agent);
  }
  return Flow::continues;
}

Executor::Flow Executor::run(const ir::Stop& /*stop*/) {
  add_effect(Effect::Kind::stop, words_.one());
  return Flow::ends;
}

Executor::Flow Executor::run(const ir::Assert& assertion) {
  const ir::Stmt* const stmt = statement_;
  const Run fails = words_.negation(Run::of(evaluate(assertion.condition)[0]));
  std::vector<const ir::Stmt*>& known = test_->assertions;
  const std::size_t position =
      std::ranges::find(known, stmt->location, &ir::Stmt::location) - known.begin();
  if (position == known.size()) known.push_back(stmt);
  add_effect(Effect::Kind::send, fails, {words_.constant(position)[0]});
  return Flow::continues;
}

}  // namespace medc::frontend::lowering
