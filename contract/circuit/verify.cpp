#include "contract/circuit/verify.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "contract/base/basics.hpp"
#include "contract/circuit/analysis.hpp"
#include "contract/circuit/bodies.hpp"
#include "contract/circuit/limits.hpp"
#include "contract/circuit/shapes.hpp"

namespace medc {
namespace {

Flaw setting_flaw(Flaw::Setting setting, std::string cause) {
  return {.index = static_cast<std::uint32_t>(setting), .cause = std::move(cause)};
}

std::optional<Flaw> clients_flaw(const CircuitHeader& header) {
  using enum Flaw::Setting;
  const std::uint32_t each = header.submissions_per_client;
  if (header.clients == 0 && each == 0) return std::nullopt;
  if (header.clients == 0 || header.clients > circuit_limits::clients ||
      header.prime <= header.clients) {
    return setting_flaw(clients,
                        fmt::format("`clients` must be from 1 to {} and below the prime, but is {}",
                                    circuit_limits::clients, header.clients));
  }
  if (each == 0 || each > circuit_limits::submissions_per_client || header.prime <= each) {
    return setting_flaw(
        submissions,
        fmt::format("`submissions` must be from 1 to {} and below the prime, but is {}",
                    circuit_limits::submissions_per_client, each));
  }
  for (const auto& [setting, width] : {std::pair(submission, header.submission_width),
                                       {reply, header.reply_width},
                                       {publication, header.publication_width}}) {
    if (Cause cause = size_flaw("message", width, 0)) return setting_flaw(setting, *cause);
  }
  return std::nullopt;
}

std::optional<Flaw> header_flaw(const CircuitHeader& header) {
  using enum Flaw::Setting;
  const auto flaw = setting_flaw;
  if (header.n == 0 || header.n > most_agents) {
    return flaw(n, fmt::format("n must be from 1 to {}, but is {}", most_agents, header.n));
  }
  if (header.live > header.t) {
    return flaw(live, fmt::format("live must be at most t = {}, but is {}", header.t, header.live));
  }
  // The first test keeps the sums of the second from overflowing.
  if (header.t >= header.n || !header.opens_shares()) {
    return flaw(t, fmt::format("n = {} cannot bear t = {} with live = {}: it needs n > 2t + live",
                               header.n, header.t, header.live));
  }
  if (header.messages_per_agent > circuit_limits::messages_per_agent) {
    return flaw(messages_per_agent,
                fmt::format("N must be at most {}, but is {}", circuit_limits::messages_per_agent,
                            header.messages_per_agent));
  }
  if (header.prime.bit_width() > circuit_limits::prime_bits || header.prime <= header.n ||
      !header.prime.is_prime()) {
    return flaw(field, fmt::format("the field must be a prime above n, of at most {} bits",
                                   circuit_limits::prime_bits));
  }
  if (Cause cause = size_flaw("message", header.upstream_width, 0)) return flaw(upstream, *cause);
  if (Cause cause = size_flaw("message", header.downstream_width, 0)) {
    return flaw(downstream, *cause);
  }
  std::uint64_t end = 0;
  for (const LaneRange& range : header.shown) {
    const bool ascends = range.start >= end && range.count > 0;
    end = std::uint64_t{range.start} + range.count;
    if (ascends && end <= header.upstream_width) continue;
    return flaw(shown, "the lanes that are shown must ascend, and lie within the message");
  }
  return clients_flaw(header);
}

std::string deed_of(Effect::Kind kind) {
  if (kind == Effect::Kind::reply) return "replies";
  return fmt::format("{}{}", name_of(kind), kind == Effect::Kind::publish ? "es" : "s");
}

/// The agents give a responsive mediator no idle turns, so whatever its `idle` does would be lost.
/// The reverse is harmless: a header may say `idles` where `idle` does nothing.
std::optional<Flaw> responsiveness_flaw(const Circuit& circuit, const Function& idle) {
  const auto flaw = [](Flaw::Part part, std::uint32_t index, std::string_view deed) {
    return Flaw{part, Phase::idle, index,
                fmt::format("`idle` {}, so the mediator is not responsive; the header must say "
                            "`idles`",
                            deed)};
  };
  for (std::uint32_t index = 0; index < idle.effects.size(); ++index) {
    const Effect& effect = idle.effects[index];
    if (is_draw(effect) || is_all(idle.gates, effect.guard, 0)) continue;
    return flaw(Flaw::Part::effect, index, deed_of(effect.kind));
  }
  for (std::uint32_t index = 0; index < idle.stores.size(); ++index) {
    const Store& store = idle.stores[index];
    const Gate& stored = idle.gates[store.value];
    if (stored.op == Op::state && stored.index == store.slot) continue;
    if (!circuit.slots[store.slot].temporary) return flaw(Flaw::Part::store, index, "stores state");
  }
  return std::nullopt;
}

Cause block_flaw(const Circuit& circuit, Phase phase, const Body& body) {
  if (body.block == nullptr) return std::nullopt;
  if (validates(phase)) return fmt::format("`{}` has no blocks", name_of(phase));
  if (body.nesting > circuit_limits::block_nesting) {
    return fmt::format("blocks nest at most {} deep", circuit_limits::block_nesting);
  }
  const Block::Loop* loop = body.loop();
  if (loop == nullptr) return std::nullopt;
  if (loop->slot >= circuit.slots.size()) return fmt::format("there is no slot {}", loop->slot);
  const Slot& slot = circuit.slots[loop->slot];
  if (slot.secrecy == Secrecy::known && slot.lanes == 1 && slot.length == 0) return std::nullopt;
  return "the slot of a loop must be public, with one lane, and no table";
}

/// The operands that may not be secret.
std::span<const Wire> clear_operands(const Gates& gates, Wire wire) {
  const GateRule& rule = rule_of(gates[wire].op);
  if (rule.has(GateRule::all_in_clear)) return gates.operands(wire);
  return gates.operands(wire).first(rule.has(GateRule::first_in_clear) ? 1 : 0);
}

bool reorders(Op op) { return rule_of(op).cost == GateRule::Cost::reordering; }

bool may_appear(Op op, Phase phase) {
  using enum GateRule::Work;
  const GateRule::Work work = rule_of(op).work;
  if (work == from_state || work == reveals || reorders(op)) return !validates(phase);
  if (work == from_shown) return phase == Phase::message;
  const bool has_message = phase == Phase::message || phase == Phase::validate;
  const bool has_submission = phase == Phase::submission || phase == Phase::validate_submission;
  if (work == from_message) return has_message;
  if (work == from_submission) return has_submission;
  // A client has a number only once its submission has proved valid.
  return (work != from_sender && work != from_tag) || has_message || phase == Phase::submission;
}

class FunctionVerifier {
 public:
  FunctionVerifier(const Circuit& circuit, Phase phase, const Function& function)
      : circuit_(circuit),
        phase_(phase),
        function_(function),
        gates_(function_.gates),
        masks_(gates_.size()),
        recorded_(gates_.size()),
        varies_(gates_.size()) {}

  std::optional<Flaw> run() {
    using enum Flaw::Part;
    if (auto flaw = first(gate, gates_.size(), &FunctionVerifier::gate_flaw)) return flaw;
    unreduced_ = unreduced_wires(gates_);
    if (auto flaw = first(gate, gates_.size(), &FunctionVerifier::use_flaw)) return flaw;
    if (auto flaw = first(effect, function_.effects.size(), &FunctionVerifier::effect_flaw)) {
      return flaw;
    }
    if (auto flaw = first(gate, gates_.size(), &FunctionVerifier::reveal_flaw)) return flaw;
    if (auto flaw = first(store, function_.stores.size(), &FunctionVerifier::store_flaw)) {
      return flaw;
    }
    return first(check, function_.checks.size(), &FunctionVerifier::check_flaw);
  }

 private:
  std::optional<Flaw> first(Flaw::Part part, std::size_t count,
                            Cause (FunctionVerifier::*flaw_of)(std::uint32_t)) {
    for (std::uint32_t index = 0; index < count; ++index) {
      if (Cause cause = (this->*flaw_of)(index)) return Flaw{part, phase_, index, *cause};
    }
    return std::nullopt;
  }

  Cause gate_flaw(Wire wire) {
    const Gate& gate = gates_[wire];
    total_lanes_ += gate.lanes;
    if (Cause cause = shape_flaw(circuit_, gates_, wire)) return cause;
    if (rule_of(gate.op).shape == GateRule::Shape::one_row) {
      total_lanes_ += gates_[gates_.operands(wire)[0]].lanes;
    }
    if (wire >= circuit_limits::gates_per_function ||
        total_lanes_ > circuit_limits::lanes_per_function) {
      return fmt::format("a function has at most {} gates, over {} lanes",
                         circuit_limits::gates_per_function, circuit_limits::lanes_per_function);
    }
    if (!may_appear(gate.op, phase_)) {
      return fmt::format("there is no `{}` in `{}`", name_of(gate.op), name_of(phase_));
    }
    const Secrecy secrecy = secrecy_of(circuit_, gates_, gate, gates_.operands(wire));
    if (gate.secrecy == secrecy) return std::nullopt;
    return fmt::format("this wire is {}, not {}", name_of(secrecy), name_of(gate.secrecy));
  }

  Cause use_flaw(Wire wire) {
    const Op op = gates_[wire].op;
    const std::span<const Wire> operands = gates_.operands(wire);
    for (const Wire operand : clear_operands(gates_, wire)) {
      if (gates_[operand].secrecy == Secrecy::secret) {
        return fmt::format("`{}` works in the clear, but is given a secret", name_of(op));
      }
    }
    if (Cause cause = steering_flaw(wire)) return cause;
    if (rule_of(op).shape == GateRule::Shape::masked) {
      if (masks_[operands[1]]) return "this mask has masked another value already";
      masks_[operands[1]] = true;
    } else if (!multiplies_secrets(gates_, wire) && !reorders(op) && op != Op::reveal) {
      return std::nullopt;
    }
    return read_flaw(unreduced_[operands.front()] ? operands.front() : operands.back());
  }

  /// The runtime decides what to do by counts and by the guards of `reveal`, so it must know them.
  Cause steering_flaw(Wire wire) {
    const Gate& gate = gates_[wire];
    const std::span<const Wire> operands = gates_.operands(wire);
    varies_[wire] = gate.op == Op::sender || gate.op == Op::tag ||
                    (gate.op != Op::entries &&
                     std::ranges::any_of(operands, [&](Wire each) { return varies_[each]; }));
    if (!is_counted(gate) && gate.op != Op::reveal) return std::nullopt;
    if (const Secrecy secrecy = gates_[operands[0]].secrecy; secrecy != Secrecy::known) {
      return fmt::format("the {} of `{}` must be public, but is {}",
                         is_counted(gate) ? "count" : "guard", name_of(gate.op), name_of(secrecy));
    }
    if (!validates(phase_) || !varies_[operands[0]]) return std::nullopt;
    return "a table of `validate` has a fixed number of entries";
  }

  Cause read_flaw(Wire wire) const {
    if (wire >= gates_.size()) return "there is no such wire";
    if (unreduced_[wire]) return "a `product` gets here without a `reduce`";
    return std::nullopt;
  }

  /// For a wire that must also have so many lanes, and be a table or not.
  Cause read_flaw(Wire wire, std::uint32_t lanes, bool table = false) const {
    if (Cause cause = read_flaw(wire)) return cause;
    if (gates_[wire].is_table() != table) {
      return table ? "a table is needed here" : "a table cannot be used here";
    }
    if (gates_[wire].lanes == lanes) return std::nullopt;
    return fmt::format("a wire of {} lanes is given where {} are needed", gates_[wire].lanes,
                       lanes);
  }

  Cause effect_flaw(std::uint32_t index) {
    const Effect& effect = function_.effects[index];
    if (validates(phase_)) return fmt::format("`{}` has no effects", name_of(phase_));
    if (effect.kind >= Effect::Kind::publish && circuit_.header.clients == 0) {
      return fmt::format("there is no `{}` without clients", name_of(effect.kind));
    }
    if (Cause cause = read_flaw(effect.guard)) return cause;
    if (effect.kind == Effect::Kind::stop) return read_flaw(effect.guard, 1);
    if (Cause cause = read_flaw(effect.value)) return cause;
    const Gate& value = gates_[effect.value];
    switch (effect.kind) {
      case Effect::Kind::send:
        if (effect.recipient >= circuit_.header.n) {
          return fmt::format("there is no agent {}", effect.recipient);
        }
        if (Cause cause = read_flaw(effect.value, circuit_.header.downstream_width)) return cause;
        break;
      case Effect::Kind::publish:
        if (Cause cause = read_flaw(effect.value, circuit_.header.publication_width)) return cause;
        break;
      case Effect::Kind::reply:
        return reply_flaw(effect);
      case Effect::Kind::draw:
        if (!value.is_table()) break;
        if (gates_[effect.guard].lanes == 1) return std::nullopt;
        return read_flaw(effect.guard, value.lanes, gates_[effect.guard].is_table());
      case Effect::Kind::reveal:
        if (value.op != Op::reveal || gates_.operands(effect.value)[0] != effect.guard) {
          return "this effect is for a `reveal` gate with the same guard";
        }
        recorded_[effect.value] = true;
        return std::nullopt;
      case Effect::Kind::shuffle:
        if (value.op != Op::shuffle) return "this effect is for a `shuffle` gate";
        break;
      case Effect::Kind::stop:
        break;
    }
    return read_flaw(effect.guard, 1);
  }

  Cause reply_flaw(const Effect& effect) const {
    if (Cause cause = read_flaw(effect.client)) return cause;
    for (const auto& [wire, lanes] : {std::pair(effect.guard, 1U),
                                      {effect.client, 1U},
                                      {effect.value, circuit_.header.reply_width}}) {
      if (Cause cause = read_flaw(wire, lanes, gates_[wire].is_table())) return cause;
    }
    const Secrecy secrecy = gates_[effect.client].secrecy;
    if (secrecy == Secrecy::known) return std::nullopt;
    return fmt::format("the client of a reply must be public, but is {}", name_of(secrecy));
  }

  Cause reveal_flaw(Wire wire) {
    if (gates_[wire].op != Op::reveal || recorded_[wire]) return std::nullopt;
    return "this `reveal` has no effect that records it";
  }

  Cause store_flaw(std::uint32_t index) {
    const Store& store = function_.stores[index];
    if (validates(phase_)) return fmt::format("`{}` stores nothing", name_of(phase_));
    if (store.slot >= circuit_.slots.size()) return fmt::format("there is no slot {}", store.slot);
    if (!stored_.insert(store.slot).second) {
      return fmt::format("slot {} is stored twice", store.slot);
    }
    const Slot& slot = circuit_.slots[store.slot];
    if (Cause cause = read_flaw(store.value, slot.lanes, slot.length > 0)) return cause;
    if (gates_[store.value].secrecy <= slot.secrecy) return std::nullopt;
    return fmt::format("slot {} is {}, but this wire is {}", store.slot, name_of(slot.secrecy),
                       name_of(gates_[store.value].secrecy));
  }

  Cause check_flaw(std::uint32_t index) {
    if (!validates(phase_)) return "only `validate` has checks";
    if (function_.checks[index] >= gates_.size()) return "there is no such wire";
    return std::nullopt;
  }

  const Circuit& circuit_;
  Phase phase_;
  const Function& function_;
  const Gates& gates_;
  std::vector<bool> masks_;
  std::vector<bool> recorded_;  ///< The `reveal` gates that have an effect.
  std::vector<bool> varies_;    ///< The wires that depend on the sender or the tag.
  std::set<std::uint32_t> stored_;
  std::vector<bool> unreduced_;
  std::uint64_t total_lanes_ = 0;
};

std::optional<Flaw> body_flaw(const Circuit& circuit, Phase phase, const Body& body) {
  const bool is_empty = body.block == nullptr && body.function.gates.size() == 0;
  if (!is_empty && std::ranges::count(phases_of(circuit.header), phase) == 0) {
    return Flaw{Flaw::Part::block, phase, 0, "the header has no clients"};
  }
  if (Cause cause = block_flaw(circuit, phase, body)) {
    return Flaw{Flaw::Part::block, phase, 0, *cause};
  }
  if (auto flaw = FunctionVerifier(circuit, phase, body.function).run()) return flaw;
  if (phase != Phase::idle || !circuit.header.responsive) return std::nullopt;
  return responsiveness_flaw(circuit, body.function);
}

}  // namespace

std::optional<Flaw> verify(const Circuit& circuit) {
  if (auto flaw = header_flaw(circuit.header)) return flaw;
  for (std::uint32_t slot = 0; slot < circuit.slots.size(); ++slot) {
    if (Cause cause = size_flaw("slot", circuit.slots[slot].lanes, circuit.slots[slot].length)) {
      return Flaw{Flaw::Part::slot, Phase::validate, slot, *cause};
    }
  }
  for (const Phase phase : phases) {
    const std::vector<Body> all = bodies(circuit, phase);
    for (std::uint32_t body = 0; body < all.size(); ++body) {
      if (auto flaw = body_flaw(circuit, phase, all[body])) {
        flaw->body = body;
        return flaw;
      }
    }
  }
  return std::nullopt;
}

std::string describe(const Flaw& flaw) {
  static constexpr std::array parts{"header", "slot", "gate", "effect", "store", "check"};
  if (flaw.part == Flaw::Part::header) return flaw.cause;
  const std::string function = body_name(flaw.phase, flaw.body);
  if (flaw.part == Flaw::Part::block) return fmt::format("{}: {}", function, flaw.cause);
  const std::string place =
      fmt::format("{} {}: {}", parts[static_cast<std::size_t>(flaw.part)], flaw.index, flaw.cause);
  return flaw.part == Flaw::Part::slot ? place : fmt::format("{}, {}", function, place);
}

}  // namespace medc
