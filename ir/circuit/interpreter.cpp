#include "ir/circuit/interpreter.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <random>
#include <stdexcept>

#include "contract/circuit/bodies.hpp"

namespace medc::ir {
namespace {

bool is_all_zero(const Contents& contents) {
  return std::ranges::all_of(contents.lanes(), &BigInt::is_zero);
}

/// Gives each wire of a call its value. Only those that effects, stores and checks read keep it,
/// unless all are to be kept.
class GateWalk {
 public:
  GateWalk(Call& call, const Environment& environment, bool keeps_all)
      : call_(call),
        gates_(call.function.gates),
        environment_(environment),
        readers_left_(gates_.size(), keeps_all ? 1 : 0) {
    for (const Wire root : roots(call.function)) ++readers_left_[root];
    for (Wire wire = 0; wire < gates_.size(); ++wire) {
      for (const Wire operand : gates_.operands(wire)) ++readers_left_[operand];
    }
  }

  void run() {
    for (Wire wire = 0; wire < gates_.size(); ++wire) {
      try {
        call_.wires[wire] = value_of(wire);
      } catch (const std::runtime_error& error) {
        throw std::runtime_error(
            fmt::format("in `{}`, the `{}` of %{} {}", body_name(call_.phase, call_.body),
                        name_of(gates_[wire].op), gates_.number(wire), error.what()));
      }
      for (const Wire operand : gates_.operands(wire)) {
        if (--readers_left_[operand] == 0) call_.wires[operand] = {};
      }
      if (readers_left_[wire] == 0) call_.wires[wire] = {};
    }
  }

 private:
  std::size_t entries(Wire wire) const { return call_.wires[wire].size() / gates_[wire].lanes; }

  Contents value_of(Wire wire) {
    const Gate& gate = gates_[wire];
    const std::span<const Wire> operands = gates_.operands(wire);
    if (gate.op == Op::state) return call_.state[gate.index];
    if (gate.op == Op::entries) {
      return Contents({BigInt(entries(operands[0])).mod(environment_.prime)});
    }
    if (gate.op == Op::take) return take(operands[0], operands[1]);
    if (gate.op == Op::put) return put(operands[0], operands[1], operands[2]);
    if (const std::optional<Wire> same = passed_on(wire)) return call_.wires[*same];
    std::vector<std::span<const BigInt>> values;
    values.reserve(operands.size());
    for (const Wire operand : operands) values.emplace_back(call_.wires[operand].lanes());
    return Contents(evaluate(gates_, wire, values, environment_));
  }

  /// The operand that a `select` or a `resize` gives unchanged, if it does.
  std::optional<Wire> passed_on(Wire wire) const {
    const Gate& gate = gates_[wire];
    const std::span<const Wire> operands = gates_.operands(wire);
    if (gate.op != Op::select && gate.op != Op::resize) return std::nullopt;
    if (gates_[operands[0]].elements() != 1 || gates_[operands[0]].is_table()) return std::nullopt;
    const BigInt& first = call_.wires[operands[0]][0];
    const Wire chosen = gate.op == Op::select && !first.is_zero() ? operands[1] : operands.back();
    if (gates_[chosen].lanes != gate.lanes || gates_[chosen].is_table() != gate.is_table()) {
      return std::nullopt;
    }
    const auto is_shorter = [&](Wire other) {
      return gates_[other].is_table() && entries(other) < entries(chosen);
    };
    const bool whole = gate.op == Op::resize ? at_most(first, gate.length) == entries(chosen)
                                             : std::ranges::none_of(operands, is_shorter);
    return whole ? std::optional(chosen) : std::nullopt;
  }

  Contents take(Wire positions, Wire table) const {
    const std::size_t lanes = gates_[table].lanes;
    require_room(entries(positions), lanes);
    Lanes taken(entries(positions) * lanes);
    for (std::size_t i = 0; i < taken.size(); ++i) {
      const std::size_t at = at_most(call_.wires[positions][i / lanes], entries(table));
      if (at < entries(table)) taken[i] = call_.wires[table][at * lanes + i % lanes];
    }
    return Contents(std::move(taken));
  }

  Contents put(Wire positions, Wire values, Wire table) {
    const std::size_t lanes = gates_[table].lanes;
    const std::size_t room = entries(table);
    const bool repeats = !gates_[values].is_table();
    const std::size_t count =
        repeats ? entries(positions) : std::min(entries(positions), entries(values));
    Contents result =
        readers_left_[table] == 1 ? std::move(call_.wires[table]) : call_.wires[table];
    for (std::size_t i = 0; i < count * lanes; ++i) {
      const std::size_t at = at_most(call_.wires[positions][i / lanes], room);
      if (at < room)
        result.set(at * lanes + i % lanes, call_.wires[values][repeats ? i % lanes : i]);
    }
    return result;
  }

  Call& call_;
  const Gates& gates_;
  const Environment& environment_;
  std::vector<std::uint32_t> readers_left_;
};

/// The lanes of an effect's value whose guard is 1.
Lanes guarded_lanes(const Call& call, const Effect& effect) {
  const Gate& guard = call.function.gates[effect.guard];
  const std::size_t lanes = call.function.gates[effect.value].lanes;
  const Lanes& flags = call.wires[effect.guard].lanes();
  const Lanes& values = call.wires[effect.value].lanes();
  Lanes kept;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const std::size_t flag = (guard.is_table() ? i / lanes * guard.lanes : 0) + i % guard.lanes;
    if (flag < flags.size() && flags[flag] == 1) kept.push_back(values[i]);
  }
  return kept;
}

void record_replies(const Call& call, const Effect& effect, std::uint32_t clients_heard,
                    std::vector<Sent>& replies) {
  const Gates& gates = call.function.gates;
  std::optional<std::size_t> count;
  for (const Wire wire : {effect.guard, effect.value, effect.client}) {
    const std::size_t entries = call.wires[wire].size() / gates[wire].lanes;
    if (gates[wire].is_table()) count = std::min(count.value_or(entries), entries);
  }
  for (std::size_t i = 0; i < count.value_or(1); ++i) {
    const auto entry = [&](Wire wire) {
      const std::size_t lanes = gates[wire].lanes;
      return std::span(call.wires[wire].lanes())
          .subspan(gates[wire].is_table() ? i * lanes : 0, lanes);
    };
    const auto client = static_cast<std::uint32_t>(at_most(entry(effect.client)[0], clients_heard));
    if (entry(effect.guard)[0].is_zero() || client == clients_heard) continue;
    const std::span<const BigInt> value = entry(effect.value);
    replies.push_back({client, {value.begin(), value.end()}});
  }
}

void record(const Call& call, const Effect& effect, std::uint32_t clients_heard,
            TurnOutcome& outcome) {
  for (const BigInt& guard : call.wires[effect.guard].lanes()) {
    if (guard <= 1) continue;
    throw std::runtime_error(fmt::format(
        "in `{}`, the guard %{} of a `{}` is {}, not 0 or 1", body_name(call.phase, call.body),
        call.function.gates.number(effect.guard), name_of(effect.kind), guard.to_string()));
  }
  const auto list = [](std::vector<Lanes>& all, Lanes lanes) {
    if (!lanes.empty()) all.push_back(std::move(lanes));
  };
  switch (effect.kind) {
    case Effect::Kind::send:
      return outcome.sends.push_back({effect.recipient, call.wires[effect.value].lanes()});
    case Effect::Kind::draw:
      return list(outcome.draws, guarded_lanes(call, effect));
    case Effect::Kind::shuffle:
      return list(outcome.draws, offsets_of(call.wires[effect.value].lanes()));
    case Effect::Kind::reveal:
      return list(outcome.revealed, guarded_lanes(call, effect));
    case Effect::Kind::publish:
      return outcome.published.push_back(call.wires[effect.value].lanes());
    case Effect::Kind::reply:
      return record_replies(call, effect, clients_heard, outcome.replies);
    case Effect::Kind::stop:
      outcome.stopped = true;
  }
}

}  // namespace

Coins seeded_coins(std::uint64_t seed) {
  return [engine = std::mt19937_64(seed)](const BigInt& bound) mutable {
    BigInt wide;
    while (wide.bit_width() < bound.bit_width() + 64) wide = (wide << 64) + engine();
    return wide.mod(bound);
  };
}

std::vector<const Effect*> Call::effects() const {
  std::vector<const Effect*> happening;
  for (const Effect& effect : function.effects) {
    if (is_all_zero(wires[effect.guard])) continue;
    happening.push_back(&effect);
    if (effect.kind == Effect::Kind::stop) break;
  }
  return happening;
}

std::vector<Wire> Call::failed_checks() const {
  std::vector<Wire> failed;
  for (const Wire check : function.checks) {
    if (!is_all_zero(wires[check])) failed.push_back(check);
  }
  return failed;
}

Interpreter::Interpreter(const Circuit& circuit, Coins coins, Tracer tracer)
    : circuit_(circuit), coins_(std::move(coins)), tracer_(std::move(tracer)) {
  for (const Slot& slot : circuit.slots)
    blank_.emplace_back(Lanes(slot.length > 0 ? 0 : slot.lanes));
  state_ = blank_;
  for (const Phase phase : phases) {
    std::uint32_t place = 0;
    for (const Body& body : bodies(circuit, phase)) places_[&body.function] = place++;
  }
}

std::vector<Lanes> Interpreter::state() const {
  std::vector<Lanes> slots;
  slots.reserve(state_.size());
  for (const Contents& contents : state_) slots.push_back(contents.lanes());
  return slots;
}

bool Interpreter::accepts(const Received& message, Phase phase) {
  const CircuitHeader& header = circuit_.header;
  const std::uint32_t width =
      phase == Phase::validate ? header.upstream_width : header.submission_width;
  return message.elements.size() == width &&
         call(phase, circuit_[phase], &message).failed_checks().empty();
}

TurnOutcome Interpreter::turn(std::span<const Received> batch,
                              std::span<const Received> submissions) {
  TurnOutcome outcome;
  bool busy = !std::exchange(started_, true);
  if (busy) run_phase({Phase::start, nullptr, outcome});
  busy |= read(Phase::submission, submissions, outcome);
  busy |= read(Phase::message, batch, outcome);
  if (!outcome.stopped) run_phase({busy ? Phase::turn : Phase::idle, nullptr, outcome});
  std::ranges::stable_sort(outcome.sends, {}, &Sent::recipient);
  std::ranges::stable_sort(outcome.replies, {}, &Sent::recipient);
  return outcome;
}

bool Interpreter::read(Phase phase, std::span<const Received> batch, TurnOutcome& outcome) {
  const bool from_clients = phase == Phase::submission;
  bool any = false;
  for (std::size_t position = 0; position < batch.size(); ++position) {
    const Received& received = batch[position];
    if (!accepts(received, from_clients ? Phase::validate_submission : Phase::validate)) {
      (from_clients ? outcome.invalid_submissions : outcome.invalid).push_back(position);
    } else if (outcome.stopped) {
      (from_clients ? outcome.unread_submissions : outcome.unread).push_back(position);
    } else {
      any = true;
      if (from_clients) clients_heard_ = std::max(clients_heard_, received.sender + 1);
      run_phase({phase, &received, outcome});
    }
  }
  return any;
}

Call Interpreter::call(Phase phase, const Function& function, const Received* message) {
  Call call{phase,    places_.at(&function),
            function, message,
            state_,   std::vector<Contents>(function.gates.size())};
  const Environment environment{circuit_.header.prime, message, &coins_, circuit_.header.shown};
  GateWalk(call, environment, static_cast<bool>(tracer_)).run();
  if (tracer_) tracer_(call);
  return call;
}

void Interpreter::run_phase(const Run& run) {
  run_body(run, circuit_[run.phase]);
  run_blocks(run, circuit_.after(run.phase));
  for (std::size_t slot = 0; slot < state_.size(); ++slot) {
    if (circuit_.slots[slot].temporary) state_[slot] = blank_[slot];
  }
}

void Interpreter::run_blocks(const Run& run, const std::vector<Block>& blocks) {
  for (const Block& block : blocks) {
    for (std::uint64_t left = block.loop ? block.loop->most : 1; left > 0; --left) {
      if (run.outcome.stopped || (block.loop && state_[block.loop->slot][0].is_zero())) break;
      run_body(run, block.body);
      run_blocks(run, block.then);
    }
  }
}

void Interpreter::run_body(const Run& run, const Function& function) {
  Call done = call(run.phase, function, run.message);
  for (const Effect* effect : done.effects()) record(done, *effect, clients_heard_, run.outcome);
  if (run.outcome.stopped) return;
  for (const Store& store : function.stores) state_[store.slot] = done.wires[store.value];
  // With the wires gone, a table that is stored where it came from takes its changes in place.
  done.wires.clear();
  for (const Store& store : function.stores) {
    const Slot& slot = circuit_.slots[store.slot];
    const Lanes& stored = state_[store.slot].lanes();
    const auto room = static_cast<std::ptrdiff_t>(slot.lanes) * std::max(slot.length, 1U);
    if (std::ssize(stored) > room)
      state_[store.slot] = Contents(Lanes(stored.begin(), stored.begin() + room));
  }
}

}  // namespace medc::ir
