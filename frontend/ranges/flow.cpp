// The ranges in statements, routines and the turns of the two roles.

#include "frontend/base/walk.hpp"
#include "frontend/ranges/analyser.hpp"

namespace medc::frontend {

using ir::ExprOp;

RangeFindings analyse_ranges(ir::Program& program) { return Analyser(program).run(); }

Analyser::Analyser(ir::Program& program)
    : program_(program),
      layout_(program),
      numbering_(program),
      recorded_exprs_(program.exprs.size()),
      recorded_variables_(program.variables.size()) {
  for (std::uint32_t i = 0; i < program.exprs.size(); ++i) {
    ir::Expr& expr = program.exprs[ir::ExprId{i}];
    expr.fits = expr.op == ExprOp::convert;
    if (expr.op == ExprOp::literal && !is_field(expr.type)) expr.range = {expr.value, expr.value};
  }
}

RangeFindings Analyser::run() {
  for (std::size_t group = 0; group < program_.agents.size(); ++group) run_agent(group);
  run_mediator();
  for (const ir::Test& test : program_.tests) run_routine(test.routine, {}, {true});
  return findings_;
}

State Analyser::first_turn(const ir::Role& role) {
  State state{true};
  state.slots.resize(layout_.slots_of_roles());
  for (const ir::VariableId variable : role.state) {
    set(variable, Ranges(layout_.size_of(program_[variable].type)), state);
  }
  for (const ir::VariableId input : role.inputs) {
    set(input, layout_.all_of(program_[input].type), state);
  }
  return role.on_start ? after_handler(*role.on_start, state) : state;
}

void Analyser::run_agent(std::size_t group) {
  const ir::Role& agent = program_.agents[group];
  const std::vector<std::uint32_t>& members = program_.groups[group].members;
  self_ = members.empty() ? Interval{0, program_.header.n - 1}
                          : Interval{members.front(), members.back()};
  std::vector<ir::RoutineId> handlers = handlers_of(agent);
  std::erase_if(handlers,
                [&](ir::RoutineId id) { return id == agent.on_start || id == agent.on_stop; });
  const auto any_handler = [&](State& state) {
    const State before = state;
    for (const ir::RoutineId handler : handlers) state.join(after_handler(handler, before));
  };
  State state = first_turn(agent);
  repeat({0, endless().hi}, {agent.state, {}}, any_handler, state);
  if (agent.on_stop) after_handler(*agent.on_stop, state);
}

// Each `on turn` but the first follows a message, and any number of idle turns may follow it.
void Analyser::run_mediator() {
  const ir::Role& mediator = program_.mediator;
  const Carried carried{mediator.state, {}};
  const auto idle_turn = [&](State& state) { state = after_handler(*mediator.on_idle, state); };
  const auto perhaps_end_turn = [&](State& state) {
    if (mediator.on_turn) state.join(after_handler(*mediator.on_turn, state));
    if (mediator.on_idle) repeat({0, endless().hi}, carried, idle_turn, state);
  };
  const ir::Header& header = program_.header;
  const auto any_handler = [&](bool of_submissions, const Interval& tags) -> Step {
    return [&, of_submissions, tags](State& state) {
      const State before = state;
      for (const ir::Handler& handler : mediator.on_message) {
        if (program_.is_submission(handler.kind) != of_submissions) continue;
        state.join(after_handler(handler.routine, before, tags));
      }
    };
  };
  const Step read_message = any_handler(false, {1, header.messages_per_agent});
  const BigInt messages = header.n * header.messages_per_agent;
  State state = first_turn(mediator);
  perhaps_end_turn(state);
  if (header.clients == 0) {
    const auto one_message = [&](State& current) {
      read_message(current);
      perhaps_end_turn(current);
    };
    return repeat({0, messages}, carried, one_message, state);
  }
  // First submissions go apart, so that a list which only they push to needs room for `clients`.
  const BigInt clients = header.clients;
  const BigInt each = header.submissions_per_client;
  interleave({{clients, any_handler(true, {1, 1})},
              {clients * (each - 1), any_handler(true, {2, each})},
              {messages, read_message},
              {messages + clients * each, perhaps_end_turn}},
             carried, state);
}

State Analyser::after_handler(ir::RoutineId id, State state, const Interval& tags) {
  if (!state.reachable) return state;
  std::vector<Ranges> arguments;
  for (const ir::VariableId parameter : program_[id].parameters) {
    const TypeId type = program_[parameter].type;
    if (program_[type].kind == Type::Kind::exact) {
      arguments.push_back({tags});
    } else if (ir::is_client(program_[type])) {
      arguments.push_back({{0, program_.header.clients - 1}});
    } else {
      arguments.push_back(layout_.all_of(type));
    }
  }
  state = run_routine(id, arguments, std::move(state)).state;
  state.slots.resize(layout_.slots_of_roles());
  state.facts.clear();
  return state;
}

Analyser::Exit Analyser::run_routine(ir::RoutineId id, const std::vector<Ranges>& arguments,
                                     State state) {
  const ir::Routine& routine = program_[id];
  budget_.spend(1 + layout_.slots_in(id), routine.location);
  state.slots.resize(layout_.slots_in(id));
  for (std::size_t i = 0; i < arguments.size(); ++i)
    set(routine.parameters[i], arguments[i], state);
  return run_body(routine.body, std::move(state));
}

Analyser::Exit Analyser::run_body(const ir::Block& body, State state) {
  Exit outer = std::exchange(exit_, {});
  run(body, state);
  exit_.state.join(std::move(state));
  return std::exchange(exit_, std::move(outer));
}

void Analyser::run(const ir::Block& block, State& state) {
  for (auto stmt = block.begin(); state.reachable && stmt != block.end(); ++stmt) run(*stmt, state);
}

void Analyser::run(ir::StmtId id, State& state) {
  ir::Stmt& stmt = program_.stmts[id];
  const DepthGuard depth_guard(depth_, stmt.location);
  if (const auto* declare = std::get_if<ir::Declare>(&stmt.action)) {
    set(declare->variable, value(declare->value, state), state);
    if (program_[program_[declare->variable].type].kind == Type::Kind::boolean) {
      state.learn(
          {numbering_.of(declare->variable), numbering_.of(declare->value), {}, declare->value});
    }
  } else if (auto* store = std::get_if<ir::Assign>(&stmt.action)) {
    assign(*store, state);
  } else if (std::holds_alternative<ir::Push>(stmt.action)) {
    push(id, state);
  } else if (const auto* branch = std::get_if<ir::If>(&stmt.action)) {
    Outcomes outcomes = split(branch->condition, std::move(state));
    run(branch->then_block, outcomes.yes);
    run(branch->else_block, outcomes.no);
    state = std::move(outcomes.yes);
    state.join(std::move(outcomes.no));
  } else if (std::holds_alternative<ir::For>(stmt.action)) {
    run_loop(id, state);
  } else if (std::holds_alternative<ir::Break>(stmt.action)) {
    exit_.broken.join(std::exchange(state, {}));
  } else if (std::holds_alternative<ir::Continue>(stmt.action)) {
    exit_.continued.join(std::exchange(state, {}));
  } else if (const auto* inlined = std::get_if<ir::Inlined>(&stmt.action)) {
    Exit left = run_body(inlined->body, std::move(state));
    state = std::move(left.state);
    if (state.reachable && left.value) set(*inlined->result, *left.value, state);
  } else if (const auto* leave = std::get_if<ir::Return>(&stmt.action)) {
    if (leave->value) {
      const Ranges result = value(*leave->value, state);
      if (!exit_.value) exit_.value = result;
      include(*exit_.value, result);
    }
    exit_.state.join(std::exchange(state, {}));
  } else if (std::holds_alternative<ir::Stop>(stmt.action)) {
    if (recording_ && !findings_.reached_stop) findings_.reached_stop = id;
    state.reachable = false;
  } else {
    for (const ir::ExprId expr : exprs_of(stmt)) value(expr, state);
    const bool is_dropped = std::holds_alternative<ir::Send>(stmt.action) &&
                            state.sent++ >= program_.header.messages_per_agent;
    if (is_dropped && recording_) findings_.sends_past_limit.insert(id);
  }
}

}  // namespace medc::frontend
