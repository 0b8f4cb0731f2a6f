// Executes statements on words.

#include <algorithm>
#include <stdexcept>

#include "frontend/base/limits.hpp"
#include "frontend/lower/symbolic/wide_loop.hpp"

namespace medc::frontend::lowering {

Executor::Flow Executor::run(const ir::Block& block) {
  const auto run_action = [this]<class Action>(const Action& action) -> Flow {
    if constexpr (std::is_same_v<Action, ir::Emit> || std::is_same_v<Action, ir::Output>) {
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
  const ir::Variable& declared = program_[declare.variable];
  if (size_of && program_[declared.type].is_list() &&
      !program_.files[declared.location.file].standard) {
    const std::optional<std::uint32_t> size = size_of(declared.name);
    if (size) value[0] = words_.narrow(Run::of(value[0]), {0, *size})[0];
  }
  name(value, declare.variable);
  variables_.declare(declare.variable, std::move(value));
  return Flow::continues;
}

Executor::Flow Executor::run(const ir::Assign& assign) {
  const Place place = find_place(assign.variable, assign.path);
  const Cells value = evaluate(assign.value);
  if (assign.path.empty()) name(value, assign.variable);
  if (place.table) {
    write_entry(assign.variable, place, value);
  } else {
    write(variables_[assign.variable], place, value,
          [&](std::uint32_t offset, std::span<const Cell> cells) {
            variables_.write(assign.variable, offset, cells);
          });
  }
  return Flow::continues;
}

Executor::Flow Executor::run(const ir::Push& push) {
  const Place place = find_place(push.variable, push.path);
  const Cells element = evaluate(push.value);
  for (std::size_t i = 0; i < place.parts.offsets.size(); ++i) {
    const std::uint32_t offset = place.parts.offsets[i];
    const Run flag = place.parts.flags.empty() ? words_.one() : Run::of(place.parts.flags[i]);
    if (!wide_loops_.empty() && wide_loops_.back()->changes(push.variable)) {
      wide_loops_.back()->push({push.variable, offset, place.type}, flag, element);
      continue;
    }
    const auto list = variables_[push.variable].subspan(offset, shapes_.size(place.type));
    const Cells longer =
        sequences_.grown(list, place.type, words_.one(), [&](const Columns& columns, Run count) {
          return sequences_.put(count, element, columns.cells);
        });
    variables_.write(push.variable, offset, words_.select(flag[0], longer, list));
  }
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

Executor::Flow Executor::run(const ir::Inlined& inlined) {
  Activation called{guard(), words_.one(), words_.one()};
  called.outer_sides = variables_.open_sides();
  if (inlined.result) {
    called.result = program_[*inlined.result].type;
    called.result_range = program_[*inlined.result].range;
  }
  std::optional<Exit> exit = activate(called, [&] {
    if (run(inlined.body) == Flow::continues) run(ir::Return{});
  });
  if (!exit) return Flow::ends;
  if (inlined.result) variables_.declare(*inlined.result, std::move(exit->left.value));
  return Flow::continues;
}

Executor::Flow Executor::run(const ir::Return& exit) {
  leave_routine(words_.one(), exit.value ? evaluate(*exit.value) : Cells());
  return Flow::ends;
}

Executor::Flow Executor::run(const ir::Evaluate& evaluation) {
  evaluate(evaluation.call);
  return Flow::continues;
}

void Executor::add_effect(Effect::Kind kind, Run flag, Runs value, std::uint32_t recipient,
                          Cell client) {
  const Run happens = words_.both(guard(), flag);
  if (happens == words_.zero()) return;
  spend((value.size() + limits::cells_per_step) * limits::cells_per_step / 4);
  if (kind == Effect::Kind::send && !wide_loops_.empty()) throw NotWide{};
  if (kind == Effect::Kind::stop) unstopped_ = words_.both(unstopped_, words_.negation(happens));
  module_.bodies[body_].effects.push_back({kind,
                                           happens[0],
                                           std::move(value),
                                           recipient,
                                           words_.context().site,
                                           statement_,
                                           {},
                                           client});
}

Runs Executor::laid_out(const Schema& schema, const ir::Send& send, std::optional<Runs>& leaves) {
  Runs elements;
  if (names_downstream_kind(schema)) {
    const std::vector<std::uint32_t>& kinds = schema.downstream;
    elements.push_back(words_.constant(std::ranges::find(kinds, send.kind) - kinds.begin()));
  }
  const TypeId type = program_.messages[send.kind];
  Run padding = words_.zero();
  padding.lanes = downstream_width(schema) - elements.size() - program_[type].leaves;
  if (!leaves) sequences_.append_leaves(evaluate(send.message), type, leaves.emplace());
  elements.insert(elements.end(), leaves->begin(), leaves->end());
  if (padding.lanes > 0) elements.push_back(padding);
  return elements;
}

void Executor::reply(const ir::Send& send) {
  std::optional<Runs> leaves;
  Runs elements = laid_out(for_clients_, send, leaves);
  Run client =
      sequences_.public_value(Run::of(evaluate(*send.recipient)[0]), "the client who gets a reply");
  // Each iteration of a wide loop replies, even if nothing in the reply depends on which it is.
  if (wide_loops_.size() > 1) throw NotWide{};
  if (!wide_loops_.empty()) client = words_.along(client, wide_loops_[0]->axis());
  add_effect(Effect::Kind::reply, words_.one(), std::move(elements), 0, client[0]);
}

Executor::Flow Executor::run(const ir::Send& send) {
  if (send.to == ir::Send::To::client) {
    reply(send);
    return Flow::continues;
  }
  std::optional<Runs> leaves;
  const Runs elements = laid_out(program_, send, leaves);
  const std::uint32_t n = program_.header.n;
  const Cells chosen =
      send.recipient ? words_.one_hot(evaluate(*send.recipient)[0], n) : cells_of(words_.one(), n);
  for (std::uint32_t agent = 0; agent < n; ++agent) {
    if (chosen[agent] == words_.zero()[0]) continue;
    add_effect(Effect::Kind::send, Run::of(chosen[agent]), elements, agent);
  }
  if (send.to == ir::Send::To::everyone) {
    add_effect(Effect::Kind::publish, words_.one(), laid_out(for_everyone_, send, leaves));
  }
  return Flow::continues;
}

Executor::Flow Executor::run(const ir::Stop& /*stop*/) {
  add_effect(Effect::Kind::stop, words_.one());
  return Flow::ends;
}

Executor::Flow Executor::run(const ir::Assert& assertion) {
  if (test_ == nullptr) return Flow::continues;
  const ir::Stmt* const stmt = statement_;
  const Run fails = words_.negation(Run::of(evaluate(assertion.condition)[0]));
  std::vector<const ir::Stmt*>& known = test_->assertions;
  const std::size_t position =
      std::ranges::find(known, stmt->location, &ir::Stmt::location) - known.begin();
  if (position == known.size()) known.push_back(stmt);
  add_effect(Effect::Kind::send, fails, {words_.constant(position)});
  return Flow::continues;
}

}  // namespace medc::frontend::lowering
