// How secrets pass through stores, and how they come to steer control.

#include <algorithm>
#include <type_traits>
#include <utility>

#include "frontend/base/walk.hpp"
#include "frontend/secrecy/tracer.hpp"

namespace medc::frontend {

/// Runs a routine or an `Inlined`, and gives what it returns.
SecretTracer::Causes SecretTracer::run_body(const ir::Block& body, Flow& flow) {
  Target outer = std::exchange(frame_.returned, {++clock_});
  run(body, flow);
  Target returned = std::exchange(frame_.returned, std::move(outer));
  flow.join(returned.flow);
  flow.leave(returned.scope);
  return std::move(returned.value);
}

void SecretTracer::run(const ir::Block& block, Flow& flow) {
  for (auto stmt = block.begin(); flow.reachable && stmt != block.end(); ++stmt) run(*stmt, flow);
}

template <class Store>
void SecretTracer::store(const Store& store, const ir::Stmt& stmt, Flow& flow) {
  constexpr bool pushes = std::is_same_v<Store, ir::Push>;
  TypeId type = program_[store.variable].type;
  const std::size_t first = layout_.offset_of(store.variable);
  std::size_t slot = first;
  bool is_shared = pushes;
  Causes index(1);
  for (const ir::PlaceStep& step : store.path) {
    const Type& whole = program_[type];
    if (step.element) merge(index, trace(*step.element, flow));
    is_shared |= step.element.has_value();
    slot += step.element ? whole.is_list() : layout_.offset_of_member(type, step.member);
    type = step.element ? whole.element : whole.members[step.member].type;
  }
  Causes value = trace(store.value, flow);
  const Time declared = declared_[index_of(store.variable)];
  CauseId guard = flow.guard_within(declared);

  bool resizes = pushes;
  if constexpr (!pushes) resizes = store.clears;
  if (resizes) {
    // A list that was declared under a condition has a length only there, so that one is harmless.
    const auto later = std::find_if(flow.guards.rbegin(), flow.guards.rend(),
                                    [&](const Guard& above) { return above.since >= declared; });
    const Refusal::Kind kind = pushes ? Refusal::Kind::push : Refusal::Kind::clear;
    if (later != flow.guards.rend()) {
      refuse(kind, stmt.location, later->cause);
    } else if (!refuse(Refusal::Kind::list_index, stmt.location, index[0]) && pushes) {
      refuse(Refusal::Kind::pushed_list, stmt.location, flow.slots[slot]);
    }
    // The length counts as public even so, or else this mistake would cause more errors.
    guard = index[0] = CauseId::none;
    if (pushes) ++slot;
  }

  spread(value, index[0]);
  for (CauseId& cause : value)
    cause = stored(store.variable, cause, Cause::Kind::store, stmt.location);
  spread(value, stored(store.variable, guard, Cause::Kind::store_under, stmt.location));
  for (const CauseId cause : value) {
    if (!is_shared || !is_secret(flow.slots[slot])) flow.slots[slot] = cause;
    ++slot;
  }
  record(secrecy_.variables[index_of(store.variable)], program_[store.variable].type,
         flow.slots.data() + first);
}

void SecretTracer::run(ir::StmtId id, Flow& flow) {
  const ir::Stmt& stmt = program_[id];
  const DepthGuard depth_guard(depth_, stmt.location);
  if (const auto* declaration = std::get_if<ir::Declare>(&stmt.action)) {
    Causes value = trace(declaration->value, flow);
    // A variable that the checker has added stands where its value does, and the user never saw it.
    if (program_[declaration->variable].location != program_[declaration->value].location) {
      for (CauseId& cause : value)
        cause = stored(declaration->variable, cause, Cause::Kind::store, stmt.location);
    }
    declare(declaration->variable, value, flow);
  } else if (const auto* assign = std::get_if<ir::Assign>(&stmt.action)) {
    store(*assign, stmt, flow);
  } else if (const auto* push = std::get_if<ir::Push>(&stmt.action)) {
    store(*push, stmt, flow);
  } else if (const auto* branch = std::get_if<ir::If>(&stmt.action)) {
    run_branch(*branch, flow);
  } else if (std::holds_alternative<ir::For>(stmt.action)) {
    run_loop(id, flow);
  } else if (std::holds_alternative<ir::Break>(stmt.action)) {
    leave(frame_.broken, stmt, "break", flow);
  } else if (std::holds_alternative<ir::Continue>(stmt.action)) {
    leave(frame_.continued, stmt, "continue", flow);
  } else if (const auto* inlined = std::get_if<ir::Inlined>(&stmt.action)) {
    const Causes value = run_body(inlined->body, flow);
    if (flow.reachable && inlined->result) declare(*inlined->result, value, flow);
  } else if (const auto* exit = std::get_if<ir::Return>(&stmt.action)) {
    leave(frame_.returned, stmt, "return", flow,
          exit->value ? trace(*exit->value, flow) : Causes());
  } else if (std::holds_alternative<ir::Stop>(stmt.action)) {
    // No variable outlives a `stop`, so its scope is older than all.
    Target nowhere;
    leave(nowhere, stmt, "stop", flow);
  } else if (const auto* send = std::get_if<ir::Send>(&stmt.action);
             send && send->to == ir::Send::To::client) {
    trace(send->message, flow);
    refuse(Refusal::Kind::client, program_[*send->recipient].location,
           trace(*send->recipient, flow)[0]);
  } else {
    const std::size_t refused = frame_.refusals.size();
    for (const ir::ExprId expr : exprs_of(stmt)) trace(expr, flow);
    // What a circuit skips may do with a secret what it likes.
    if (std::holds_alternative<ir::Print>(stmt.action) ||
        (std::holds_alternative<ir::Assert>(stmt.action) && !in_test_)) {
      frame_.refusals.erase(frame_.refusals.begin() + refused, frame_.refusals.end());
    }
  }
}

void SecretTracer::run_branch(const ir::If& branch, Flow& flow) {
  const CauseId flag = trace(branch.condition, flow)[0];
  const Time scope = ++clock_;
  flow.add({step(Cause::Kind::condition, program_[branch.condition].location, flag), scope, scope});
  Flow other = flow;
  run(branch.then_block, flow);
  run(branch.else_block, other);
  flow.join(other);
  flow.leave(scope);
}

void SecretTracer::run_loop(ir::StmtId id, Flow& flow) {
  const auto& loop = std::get<ir::For>(program_[id].action);
  const ir::Expr& end = program_[loop.hi];
  const CauseId lo = trace(loop.lo, flow)[0];
  const CauseId hi = trace(loop.hi, flow)[0];
  const bool walks = is_length(end);
  if (!refuse(Refusal::Kind::loop_bound, program_[loop.lo].location, lo) && !walks) {
    refuse(Refusal::Kind::loop_bound, end.location, hi);
  }
  const Time scope = ++clock_;
  if (walks) flow.add({step(Cause::Kind::walk, end.location, hi), scope, scope});
  Target outer_broken = std::exchange(frame_.broken, {++clock_});
  Target outer_continued = std::move(frame_.continued);
  // The checker puts a body that jumps into a loop of one iteration, when it unrolls it.
  const bool is_single = end.op == ir::ExprOp::literal &&
                         program_[loop.lo].op == ir::ExprOp::literal &&
                         end.value == program_[loop.lo].value + 1;
  if (!is_single) merge(flow.slots, frame_.loops[id]);
  for (bool grew = true; grew;) {
    frame_.continued = {++clock_};
    Flow iteration = flow;
    run(loop.body, iteration);
    iteration.join(frame_.continued.flow);
    iteration.leave(frame_.continued.scope);
    grew = flow.join(iteration) && !is_single;
  }
  frame_.loops[id] = flow.slots;
  flow.join(frame_.broken.flow);
  flow.leave(frame_.broken.scope);
  flow.leave(scope);
  frame_.broken = std::move(outer_broken);
  frame_.continued = std::move(outer_continued);
}

/// An exit that a secret steers becomes a guard on the rest of its scope. The dead flow carries
/// that guard to where the other paths go on.
void SecretTracer::leave(Target& target, const ir::Stmt& stmt, const char* word, Flow& flow,
                         Causes value) {
  const CauseId guard = flow.guard_within(target.scope);
  spread(value, guard);
  target.value.resize(value.size());
  merge(target.value, value);
  Flow leaving = flow;
  std::erase_if(leaving.guards, [&](const Guard& inner) { return inner.scope >= target.scope; });
  target.flow.join(leaving);
  flow.add({step(Cause::Kind::exit, stmt.location, guard, word), target.scope, clock_});
  flow.reachable = false;
}

void SecretTracer::declare(ir::VariableId variable, const Causes& value, Flow& flow) {
  const std::size_t first = layout_.offset_of(variable);
  declared_[index_of(variable)] = ++clock_;
  std::ranges::copy(value, flow.slots.begin() + first);
  record(secrecy_.variables[index_of(variable)], program_[variable].type,
         flow.slots.data() + first);
}

/// A variable that is computed from itself keeps the place where it first became secret.
CauseId SecretTracer::stored(ir::VariableId variable, CauseId cause, Cause::Kind kind,
                             ir::SourceLocation place) {
  const Cause& last = secrecy_.causes[cause];
  const std::string& name = program_[variable].name;
  const bool is_own = last.kind == Cause::Kind::store || last.kind == Cause::Kind::store_under;
  return is_own && last.name == name ? cause : step(kind, place, cause, name);
}

}  // namespace medc::frontend
