#include "runtime/evaluator/trace.hpp"

#include <algorithm>

#include "contract/base/basics.hpp"

namespace medc::rt {
namespace {

/// Whether the trace could branch on it, if it had its value.
bool is_open_switch(const Ref& ref) { return !ref->done() && ref->is_scalar() && ref->is_public(); }

bool is_logged(Effect::Kind kind) {
  return kind == Effect::Kind::draw || kind == Effect::Kind::reveal ||
         kind == Effect::Kind::shuffle;
}

}  // namespace

Trace::Trace(Evaluator& evaluator, const Circuit& circuit)
    : evaluator_(evaluator),
      graph_(evaluator.graph()),
      circuit_(circuit),
      running_(graph_.number(1)),
      sends_(evaluator.settings().n),
      log_(graph_, evaluator.arithmetic().context().observer()) {
  for (const Slot& slot : circuit.slots) {
    if (slot.temporary) temporaries_.push_back(state_.size());
    state_.push_back(initial_value(slot));
  }
}

Ref Trace::initial_value(const Slot& slot) {
  return graph_.zeros(slot.length > 0 ? Shape{slot.lanes, 0, true} : Shape{slot.lanes});
}

const Plan& Trace::plan_of(const Function& function) {
  return plans_.try_emplace(&function, function).first->second;
}

bool Trace::reads_message(const Block& block) {
  return plan_of(block.body).last_message ||
         std::ranges::any_of(block.then, [this](const Block& next) { return reads_message(next); });
}

Task<std::vector<Ref>> Trace::checks_of(Incoming incoming, Phase phase) {
  incoming_ = std::move(incoming);
  co_await run_body(circuit_[phase], true);
  std::vector<Ref> checks;
  for (const Wire check : circuit_[phase].checks) checks.push_back(wires_[check]);
  wires_.clear();
  incoming_ = {};
  co_return checks;
}

Task<> Trace::open_shown(std::span<Incoming> messages) {
  if (circuit_.header.shown.empty()) co_return;
  std::vector<Ref> targets;
  for (Incoming& incoming : messages) {
    std::vector<Graph::Part> parts;
    parts.reserve(circuit_.header.shown.size());
    for (const LaneRange& range : circuit_.header.shown) {
      parts.push_back({incoming.message, range.start, range.count});
    }
    incoming.shown = graph_.open(Purpose::revealed, graph_.gather(1, parts));
    targets.push_back(incoming.shown);
  }
  co_await evaluator_.evaluate(std::move(targets));
}

Task<> Trace::run(Phase phase, Incoming incoming) {
  if (running_->is_zero()) co_return;
  incoming_ = std::move(incoming);
  if (phase == Phase::submission) {
    clients_heard_ = std::max(clients_heard_, incoming_.label.sender + 1);
    ++submissions_read_;
  }
  const std::vector<Block>& blocks = circuit_.after(phase);
  std::size_t readers = blocks.size();
  while (readers > 0 && !reads_message(blocks[readers - 1])) --readers;
  co_await run_body(circuit_[phase], readers == 0);
  for (std::size_t index = 0; index < blocks.size(); ++index) {
    if (index >= readers) incoming_.message = {};
    co_await run_block(blocks[index], index + 1 >= readers);
  }
  incoming_ = {};
  for (const std::uint32_t slot : temporaries_) state_[slot] = initial_value(circuit_.slots[slot]);
}

Task<> Trace::run_block(const Block& block, bool last) {
  const std::uint64_t most = block.loop ? block.loop->most : 1;
  for (std::uint64_t runs = 0; runs < most && !running_->is_zero(); ++runs) {
    if (block.loop) {
      const Ref& condition = state_[block.loop->slot];
      if (!condition->done()) co_await resolve(condition);
      if (at_most(condition->value[0], 1) == 0) break;
      const Pacing& pacing = evaluator_.pacing();
      if (gates_gathered() > gates_settled_ + pacing.gathered_gates() ||
          graph_.census().elements > elements_settled_ + pacing.gathered_elements()) {
        co_await settle();
      }
    }
    co_await run_body(block.body, last && !block.loop && block.then.empty());
    for (const Block& next : block.then) co_await run_block(next, false);
  }
}

Task<> Trace::run_body(const Function& function, bool last) {
  const Plan& plan = plan_of(function);
  const Gates& gates = function.gates;
  wires_.resize(gates.size());
  for (const Wire wire : plan.order) {
    while (Ref awaited = awaited_by(gates, wire)) co_await resolve(std::move(awaited));
    if (gates[wire].op == Op::reveal) {
      wires_[wire] = co_await reveal(function, wire);
    } else {
      wires_[wire] = add_gate(gates, wire);
    }
    for (const Wire operand : gates.operands(wire)) {
      if (plan.last_readers[operand] == wire) wires_[operand] = {};
    }
    if (plan.last_readers[wire] == wire) wires_[wire] = {};
    if (last && wire == plan.last_message) incoming_.message = {};
  }
  if (!function.effects.empty()) co_await add_effects(function);
  for (const Store& store : function.stores) {
    const Ref& value = wires_[store.value];
    const std::uint32_t room = circuit_.slots[store.slot].length;
    state_[store.slot] =
        room > 0 && value->shape.entries > room ? graph_.resize(value, room) : value;
  }
  if (function.checks.empty()) wires_.clear();
  cancelled_.clear();
  safe_orders_.clear();
}

Ref Trace::awaited_by(const Gates& gates, Wire wire) const {
  const std::span<const Wire> operands = gates.operands(wire);
  if (operands.empty()) return {};
  const Op op = gates[wire].op;
  const Ref& first = wires_[operands.front()];
  const Ref& last = wires_[operands.back()];
  if (op == Op::mul || op == Op::product) {
    if (is_open_switch(first) && !last->is_public()) return first;
    return is_open_switch(last) && !first->is_public() ? last : Ref();
  }
  if (first->done()) return {};
  const GateRule::Length length = rule_of(op).length;
  if (length == GateRule::Length::counted || length == GateRule::Length::optional) return first;
  // Without its position, a `put` or the `take` from an edit would work on the whole table.
  const bool branches =
      op == Op::select || op == Op::reveal || op == Op::put || (op == Op::take && last->is_edit());
  return branches && is_open_switch(first) ? first : Ref();
}

Ref Trace::add_gate(const Gates& gates, Wire wire) {
  const Gate& gate = gates[wire];
  const std::span<const Wire> read = gates.operands(wire);
  const auto operand = [&](std::size_t index) -> const Ref& { return wires_[read[index]]; };
  const auto counted = [&] {
    if (read.empty()) return Shape{gate.lanes};
    MEDC_ASSERT(operand(0)->degree == 0);
    return Shape{gate.lanes, at_most(operand(0)->value[0], gate.length), true};
  };
  switch (rule_of(gate.op).work) {
    using enum GateRule::Work;
    case literal:
    case local: {
      std::vector<Ref> operands;
      operands.reserve(read.size());
      for (const Wire each : read) operands.push_back(wires_[each]);
      return graph_.add_local({&gates, wire}, std::move(operands));
    }
    case from_state:
      return state_[gate.index];
    case from_message:
    case from_submission:
      return incoming_.message;
    case from_shown:
      return incoming_.shown;
    case from_sender:
      return graph_.number(incoming_.label.sender);
    case from_tag:
      return graph_.number(incoming_.label.tag);
    case measures:
      return graph_.number(operand(0)->shape.entries);
    case multiplies:
      return graph_.mul(operand(0), operand(1));
    case multiplies_lazily:
      return graph_.product(operand(0), operand(1));
    case reduces:
      return graph_.reduce(operand(0));
    case draws:
      return graph_.random(counted());
    case draws_bits:
      return graph_.uniform({&gates, wire}, counted());
    case opens:
      return graph_.open_masked(operand(0), operand(1));
    case shuffles:
      return graph_.shuffle(counted().entries);
    case ranks:
      // After a stop the keys may be anything, and sorting those would leak.
      return graph_.rank(operand(0)->degree == 0 ? operand(0) : graph_.mul(running_, operand(0)));
    case permutes:
    case unpermutes:
      return graph_.reorder(gate.op, safe_order(operand(0)), operand(1));
    case reveals:
      break;
  }
  internal_error("the gate needs no waiting", __FILE__, __LINE__);
}

/// The order, or the identity if the mediator has stopped in secret, when it may be no order.
Ref Trace::safe_order(const Ref& order) {
  const bool surely_an_order = order->op == Op::shuffle || order->op == Op::rank || order->prepared;
  if (running_->is_one() || order->degree == 0 || surely_an_order) return order;
  Ref& safe = safe_orders_[order->serial];
  if (!safe) {
    const Ref identity = graph_.positions(order->shape.entries);
    safe = graph_.add(identity, graph_.mul(running_, graph_.sub(order, identity)));
  }
  return safe;
}

Task<Ref> Trace::reveal(const Function& function, Wire wire) {
  const Ref guard = wires_[function.gates.operands(wire)[0]];
  Ref value = graph_.select(guard, wires_[function.gates.operands(wire)[1]], graph_.number(0));
  if (guard->is_zero() || value->shape.entries == 0) co_return value;

  // The trusted mediator shows whether it gets this far, by revealing or not.
  Ref reached = running_;
  const Plan& plan = plan_of(function);
  const auto stops = plan.stops_before.find(wire);
  for (std::size_t stop = 0; stops != plan.stops_before.end() && stop < stops->second; ++stop) {
    if (!wires_[plan.stops[stop]]) continue;
    reached = graph_.mul(reached, graph_.sub(graph_.number(1), wires_[plan.stops[stop]]));
  }
  if (!reached->known()) {
    if (!guard->done()) co_await resolve(guard);
    guard->make_known();
    if (guard->is_zero()) co_return graph_.zeros(value->shape);
    const Ref shown = graph_.open(Purpose::revealed, reached);
    co_await resolve(shown);
    if (reached == running_ || shown->is_one()) running_ = shown;
    reached = shown;
  }
  if (reached->is_zero()) {
    cancelled_.insert(wire);
    co_return graph_.zeros(value->shape);
  }
  Ref opened = graph_.open(Purpose::revealed, graph_.reduce(value));
  if (!value->is_public()) reveals_.push_back(opened);
  co_return opened;
}

Task<> Trace::add_effects(const Function& function) {
  // Effects often share a guard, and should then share its product with `running_`.
  std::map<std::uint64_t, Ref> while_running;
  for (const Effect& effect : function.effects) {
    if (running_->is_zero()) break;
    const Ref& guard = wires_[effect.guard];
    if (is_open_switch(guard)) co_await resolve(guard);
    if (guard->is_zero()) continue;
    if (is_logged(effect.kind)) {
      if (!cancelled_.contains(effect.value)) log_.add(effect.kind, guard, wires_[effect.value]);
      continue;
    }
    Ref& happens = while_running[guard->serial];
    if (!happens) happens = graph_.mul(guard, running_);
    if (effect.kind == Effect::Kind::stop) {
      running_ = graph_.sub(running_, happens);
      while_running.clear();
    } else {
      add_message(effect, happens);
    }
  }
}

void Trace::add_message(const Effect& effect, const Ref& happens) {
  const Ref& value = wires_[effect.value];
  unsettled_.insert(unsettled_.end(), {happens, value});
  if (effect.kind == Effect::Kind::reply) {
    unsettled_.push_back(wires_[effect.client]);
    replies_.push_back({happens, value, wires_[effect.client], clients_heard_, submissions_read_});
  } else {
    (effect.kind == Effect::Kind::send ? sends_[effect.recipient] : publications_)
        .push_back({happens, value});
  }
}

Task<> Trace::resolve(Ref value) {
  MEDC_ASSERT(value->degree == 0);
  std::vector<Ref> targets;
  if (!reveals_.empty() && !needs_no_messages(value)) targets.swap(reveals_);
  targets.push_back(std::move(value));
  return evaluator_.evaluate(std::move(targets));
}

std::uint64_t Trace::gates_gathered() const {
  return graph_.census().vertices + graph_.patches_made() + log_.size();
}

Task<> Trace::settle(std::vector<Ref> others) {
  others.push_back(running_);
  for (std::vector<Ref>* list : {&unsettled_, &reveals_}) {
    others.insert(others.end(), list->begin(), list->end());
    list->clear();
  }
  log_.list_due(others);
  if (running_->is_zero()) {
    // Nobody will read the state, and a stream keeps whatever has a reference.
    std::fill(state_.begin(), state_.end(), running_);
  }
  for (const Ref& slot : state_) list_unsettled(slot, others);
  co_await evaluator_.evaluate(std::move(others));
  log_.report();
  gates_settled_ = gates_gathered();
  elements_settled_ = graph_.census().elements;
}

void Trace::next_turn() {
  running_ = graph_.number(1);
  for (std::vector<Guarded>& sends : sends_) sends.clear();
  publications_.clear();
  replies_.clear();
  for (Ref& slot : state_) {
    if (slot->shape.table) continue;
    // Each slot begins a turn as a vertex of its own, and is known if it is in the clear.
    if (slot->uses > 1) slot = graph_.input({Vec(slot->value.view()), slot->degree});
    if (slot->degree == 0 && slot->masked) slot->make_known();
  }
}

}  // namespace medc::rt
