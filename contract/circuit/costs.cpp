#include "contract/circuit/costs.hpp"

#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

#include "contract/circuit/analysis.hpp"
#include "contract/circuit/bodies.hpp"
#include "contract/circuit/reordering.hpp"

namespace medc {
namespace {

std::uint64_t most_runs(const CircuitHeader& header, Phase phase) {
  const std::uint64_t messages = std::uint64_t{header.n} * header.messages_per_agent;
  if (phase == Phase::validate || phase == Phase::message) return messages;
  const std::uint64_t submissions = std::uint64_t{header.clients} * header.submissions_per_client;
  if (phase == Phase::validate_submission || phase == Phase::submission) return submissions;
  return phase == Phase::turn ? messages + submissions + 1 : 1;
}

void sort_by_weight(std::vector<CostShare>& shares) {
  std::stable_sort(shares.begin(), shares.end(), [](const CostShare& a, const CostShare& b) {
    return a.cost.weight() > b.cost.weight();
  });
}

bool has_secret_guard(const Function& function, const Effect& effect) {
  return !is_draw(effect) && function.gates[effect.guard].secrecy == Secrecy::secret;
}

std::uint32_t secret_stops(const Function& function) {
  return std::count_if(function.effects.begin(), function.effects.end(), [&](const Effect& effect) {
    return effect.kind == Effect::Kind::stop && has_secret_guard(function, effect);
  });
}

/// The gates that turn a message's bits into numbers: a `pack` of its lanes, and for a signed
/// number the subtraction of a multiple of the sign.
std::vector<bool> unpacking_wires(const Gates& gates) {
  std::vector<bool> in_message(gates.size()), unpacks(gates.size());
  const auto is_constant = [&](Wire wire) { return gates[wire].op == Op::constant; };
  const auto is_plain = [&](Wire wire) { return in_message[wire] || is_constant(wire); };
  const auto all_plain = [&](Wire wire) {
    return std::ranges::all_of(gates.operands(wire), is_plain);
  };
  for (Wire wire = 0; wire < gates.size(); ++wire) {
    const Op op = gates[wire].op;
    const std::span<const Wire> operands = gates.operands(wire);
    in_message[wire] =
        op == Op::message || op == Op::submission || (op == Op::gather && all_plain(wire));
    unpacks[wire] = op == Op::pack && all_plain(wire);
    if (op != Op::sub || gates[operands[0]].op != Op::pack || !unpacks[operands[0]]) continue;
    const Wire sign = operands[1];
    if (gates[sign].op == Op::mul && all_plain(sign) && !multiplies_secrets(gates, sign)) {
      unpacks[wire] = unpacks[sign] = true;
    }
  }
  return unpacks;
}

Cost reordering_cost(const Settings& settings, const Gates& gates, Wire wire) {
  const Gate& gate = gates[wire];
  const Reordering most =
      cost_of_reordering(settings, gate.op, gate.length, gates[gates.operands(wire).back()].lanes);
  return {.mul = saturated_count(most.multiplications),
          .linear = saturated_count(most.linear),
          .random = saturated_count(most.random_values),
          .opened = saturated_count(most.opened),
          .orders = saturated_count(most.orders),
          .shuffled = saturated_count(most.shuffled)};
}

/// What one evaluation of a gate costs if it needs no multiplication and reorders nothing.
Cost plain_cost(const Gates& gates, Wire wire) {
  const Gate& gate = gates[wire];
  const std::uint64_t size = gate.elements();
  const auto last = [&]() -> const Gate& { return gates[gates.operands(wire).back()]; };
  const auto rows = [&] { return last().lanes / gate.lanes; };
  const Cost none;
  const bool secret = gate.secrecy == Secrecy::secret;
  switch (rule_of(gate.op).cost) {
    using enum GateRule::Cost;
    case each_lane:
      return secret ? Cost{.linear = size} : none;
    case adding_rows:
      return secret ? Cost{.linear = (rows() - 1) * size} : none;
    case packing_rows:
      return secret ? Cost{.linear = (rows() - 1) * size * 2} : none;
    case adding_entries:
      return secret ? Cost{.linear = last().elements()} : none;
    case elements:
      return {.random = size};
    case bits:
      return {.random = size, .random_bits = size};
    case opening:
      return {.linear = size * rows() * 2 - size, .opened = size};
    case revealing:
      return last().secrecy == Secrecy::secret ? Cost{.opened = size} : none;
    case reordering:
    case free:
      break;
  }
  return none;
}

/// A mediator that has stopped may hold anything. So if that may have happened `earlier`, the
/// runtime multiplies keys and orders by whether it still runs. Before a `reveal` it opens that,
/// having taken in the function's `own` secret stops.
Cost cost_of_secret_stops(const Gates& gates, Wire wire, bool earlier, std::uint32_t own) {
  const Op op = gates[wire].op;
  if (op == Op::reveal) return earlier || own > 0 ? Cost{.mul = own, .opened = 1} : Cost{};
  if (!earlier || (op != Op::rank && op != Op::permute && op != Op::unpermute)) return {};
  const Gate& given = gates[gates.operands(wire).front()];
  if (given.secrecy != Secrecy::secret) return {};
  if (op == Op::rank) return {.mul = given.elements()};
  if (given.op == Op::shuffle || given.op == Op::rank) return {};
  return {.mul = given.elements(), .linear = 2 * given.elements()};
}

/// The shares of one kind, lines or handlers, as they are added up.
class Ledger {
 public:
  void charge(const std::string& name, std::uint32_t line, const Charge& charge) {
    auto found = accounts_.find(std::tie(name, line));
    if (found == accounts_.end()) found = accounts_.try_emplace(Key(name, line)).first;
    found->second.cost += charge.cost;
    found->second.rounds.add(charge);
  }

  std::vector<CostShare> costliest_first() const {
    std::vector<CostShare> shares;
    shares.reserve(accounts_.size());
    for (const auto& [key, account] : accounts_) {
      shares.push_back({std::get<0>(key), std::get<1>(key), account.cost, account.rounds.most()});
    }
    sort_by_weight(shares);
    return shares;
  }

 private:
  using Key = std::tuple<std::string, std::uint32_t>;
  struct Account {
    Cost cost;
    RoundCounter rounds;
  };

  std::map<Key, Account, std::less<>> accounts_;
};

class CostCounter {
 public:
  CostCounter(const Circuit& circuit, Products products,
              const std::function<void(const Charge&)>& observe)
      : circuit_(circuit),
        local_products_(products == Products::local),
        observe_(observe),
        sends_(circuit.header.n) {
    costs_.outboxes.resize(circuit.header.n);
  }

  Costs run() {
    for (const Phase phase : phases) count(phase);
    for (std::size_t agent = 1; agent < sends_.size(); ++agent) {
      costs_.outboxes[agent].like_the_last = sends_[agent] == sends_[agent - 1];
    }
    costs_.handlers = handlers_.costliest_first();
    costs_.lines = lines_.costliest_first();
    return costs_;
  }

 private:
  /// A function or a block, as it is being counted.
  struct Counted {
    Phase phase;
    std::uint32_t place;
    const Body& body;
    const std::vector<bool>& repeats;  ///< By wire: whether every run of the phase can need it.
    std::uint64_t phase_runs;
    bool after_secret_stop;  ///< The mediator may have stopped in secret before it begins.

    std::uint64_t runs(bool repeated) const {
      return saturated_product(repeated ? phase_runs : 1, body.runs);
    }
  };

  bool stops_in_secret(Phase phase) const {
    return std::ranges::any_of(bodies(circuit_, phase),
                               [](const Body& body) { return secret_stops(body.function) > 0; });
  }

  void count(Phase phase) {
    const std::uint64_t runs = most_runs(circuit_.header, phase);
    if (runs == 0) return;
    const std::vector<Body> all = bodies(circuit_, phase);
    const std::vector<std::vector<bool>> repeats = needed_unless_stopping(circuit_, phase);
    bool stopped = phase != Phase::start && !validates(phase) &&
                   (stops_in_secret(Phase::start) || stops_in_secret(Phase::submission) ||
                    stops_in_secret(Phase::message));
    const bool stops = stops_in_secret(phase);
    depth_ = repeated_depth_ = 0;
    for (std::uint32_t place = 0; place < all.size(); ++place) {
      const Body& body = all[place];
      if (body.runs == 0) continue;
      // In a loop, a stop that is written later may have come earlier.
      count({phase, place, body, repeats[place], runs, stopped || (stops && body.runs > 1)});
      stopped = stopped || secret_stops(body.function) > 0;
    }
    costs_.depth = std::max(costs_.depth, depth_);
    costs_.run_depth = saturated_sum(
        costs_.run_depth, saturated_sum(depth_, saturated_product(runs - 1, repeated_depth_)));
  }

  void count(const Counted& counted) {
    const Function& function = counted.body.function;
    const Gates& gates = function.gates;
    const std::string phase_name(name_of(counted.phase));
    const std::vector<bool> interactive = interactive_wires(gates);
    const std::vector<bool> unreduced = unreduced_wires(gates);
    const std::vector<bool> unpacks = unpacking_wires(gates);
    std::vector<std::uint32_t> depth = own_rounds(circuit_.header, gates);
    const std::uint32_t own_stops = secret_stops(function);
    std::uint64_t deepest = 0;
    std::uint64_t deepest_repeated = 0;
    const auto charge = [&](Wire wire, const Cost& cost, std::uint32_t round,
                            std::uint32_t rounds) {
      if (cost == Cost{} && rounds == 0) return;
      const Charge made{
          counted.phase,          wire,   cost,          counted.runs(counted.repeats[wire]),
          rounds > 0 ? round : 0, rounds, counted.place, counted.body.runs};
      if (observe_) observe_(made);
      const Origin origin = gates[wire].origin;
      const std::string& handler = circuit_.names[origin.handler];
      costs_.total += cost;
      if (validates(counted.phase) || unpacks[wire]) {
        costs_.c_validation = saturated_sum(costs_.c_validation, cost.c());
      }
      lines_.charge(circuit_.names[origin.file], origin.line, made);
      handlers_.charge(handler.empty() ? phase_name : handler, 0, made);
      deepest = std::max<std::uint64_t>(deepest, made.round);
      if (counted.repeats[wire])
        deepest_repeated = std::max<std::uint64_t>(deepest_repeated, made.round);
    };
    for (Wire wire = 0; wire < gates.size(); ++wire) {
      std::uint32_t rounds = depth[wire];
      Cost cost = gate_cost(gates, wire, interactive[wire]);
      const Cost care = cost_of_secret_stops(gates, wire, counted.after_secret_stop, own_stops);
      cost += care;
      if (care != Cost{}) rounds += 1 + (gates[wire].op == Op::reveal ? own_stops : 0);
      depth[wire] = latest_operand(gates, wire, depth) + rounds;
      charge(wire, cost * counted.runs(counted.repeats[wire]), depth[wire], rounds);
    }
    for (const Wire check : function.checks) {
      if (gates[check].secrecy != Secrecy::secret) continue;
      Cost cost;
      (unreduced[check] && local_products_ ? cost.mul : cost.opened) = gates[check].elements();
      charge(check, cost * counted.phase_runs, depth[check] + 1, 1);
    }
    for (const auto& [guard, times] : count_effects(counted)) charge(guard, {.mul = times}, 0, 0);
    depth_ = saturated_sum(depth_, saturated_product(deepest, counted.body.runs));
    repeated_depth_ =
        saturated_sum(repeated_depth_, saturated_product(deepest_repeated, counted.body.runs));
  }

  Cost gate_cost(const Gates& gates, Wire wire, bool interactive) const {
    const Op op = gates[wire].op;
    if (rule_of(op).cost == GateRule::Cost::reordering) {
      return interactive ? reordering_cost(circuit_.header, gates, wire) : Cost{};
    }
    const bool multiplies = local_products_ ? interactive && (op == Op::mul || op == Op::reduce)
                                            : multiplies_secrets(gates, wire);
    return multiplies ? Cost{.mul = gates[wire].elements()} : plain_cost(gates, wire);
  }

  /// Fills the outboxes. Returns how often each guard is multiplied by whether the mediator still
  /// runs, which is a secret for the rest of a turn that may have stopped under a secret guard.
  std::map<Wire, std::uint64_t> count_effects(const Counted& counted) {
    const Function& function = counted.body.function;
    bool running_is_secret = counted.after_secret_stop;
    std::map<Wire, std::uint64_t> products;
    std::map<Wire, std::uint64_t> since_stop;
    const auto add = [](std::uint64_t& count, std::uint64_t more) {
      count = saturated_sum(count, more);
    };
    std::uint32_t stops = 0;
    for (const Effect& effect : function.effects) {
      const bool secret = has_secret_guard(function, effect);
      const bool repeated = effect.kind == Effect::Kind::stop || counted.repeats[effect.value];
      std::uint64_t times = counted.runs(repeated);
      if (effect.kind == Effect::Kind::reply)
        times = saturated_product(times, function.gates[effect.guard].elements());
      if (secret && running_is_secret && times > since_stop[effect.guard]) {
        add(products[effect.guard], times - std::exchange(since_stop[effect.guard], times));
      }
      if (effect.kind == Effect::Kind::stop) {
        running_is_secret = running_is_secret || secret;
        since_stop.clear();
        ++stops;
      } else if (effect.kind == Effect::Kind::send) {
        Outbox& outbox = costs_.outboxes[effect.recipient];
        add(outbox.in_a_run, times);
        add(counted.phase == Phase::message && repeated ? outbox.by_each_message
                                                        : outbox.besides_in_a_turn,
            counted.phase == Phase::submission ? times : counted.body.runs);
        outbox.secret = outbox.secret || secret || running_is_secret;
        sends_[effect.recipient].emplace_back(&function, stops, effect.guard, effect.value);
      }
    }
    return products;
  }

  const Circuit& circuit_;
  bool local_products_;
  const std::function<void(const Charge&)>& observe_;
  /// By recipient.
  std::vector<std::vector<std::tuple<const Function*, std::uint32_t, Wire, Wire>>> sends_;
  Costs costs_;
  Ledger lines_;
  Ledger handlers_;
  // The rounds of the phase in hand: all, and those that each of its runs can need.
  std::uint64_t depth_ = 0;
  std::uint64_t repeated_depth_ = 0;
};

constexpr std::array counts_of_a_cost{&Cost::mul,         &Cost::linear, &Cost::random,
                                      &Cost::random_bits, &Cost::opened, &Cost::orders,
                                      &Cost::shuffled};

}  // namespace

Cost& Cost::operator+=(const Cost& other) {
  for (const auto count : counts_of_a_cost)
    this->*count = saturated_sum(this->*count, other.*count);
  return *this;
}

Cost Cost::operator*(std::uint64_t runs) const {
  Cost all;
  for (const auto count : counts_of_a_cost) all.*count = saturated_product(this->*count, runs);
  return all;
}

void RoundCounter::add(const Charge& charge) {
  if (charge.rounds == 0) return;
  if (place_ != std::pair(charge.phase, charge.body)) {
    earlier_bodies_ = in_phase();
    spans_.clear();
    if (place_.first != charge.phase) {
      earlier_phases_ = std::max(earlier_phases_, std::exchange(earlier_bodies_, 0));
    }
    place_ = {charge.phase, charge.body};
  }
  loops_ = charge.loops;
  spans_.emplace_back(charge.round - charge.rounds, charge.round);
}

std::uint64_t RoundCounter::most() const { return std::max(earlier_phases_, in_phase()); }

std::uint64_t RoundCounter::in_phase() const {
  auto spans = spans_;
  std::sort(spans.begin(), spans.end());
  std::uint32_t covered = 0;
  std::uint32_t reached = 0;
  for (const auto& [before, last] : spans) {
    if (last <= reached) continue;
    covered += last - std::max(before, reached);
    reached = last;
  }
  return saturated_sum(earlier_bodies_, saturated_product(covered, loops_));
}

void Costs::add_delivery(const Cost& cost, std::uint32_t rounds) {
  if (cost == Cost{}) return;
  total += cost;
  depth = std::max<std::uint64_t>(depth, rounds);
  c_delivery = saturated_sum(c_delivery, cost.c());
  handlers.push_back({"delivery", 0, cost, rounds});
  auto line = std::find_if(lines.begin(), lines.end(),
                           [](const CostShare& share) { return share.line == 0; });
  if (line == lines.end()) line = lines.emplace(line);
  line->cost += cost;
  line->depth = std::max<std::uint64_t>(line->depth, rounds);
  sort_by_weight(handlers);
  sort_by_weight(lines);
}

Costs costs(const Circuit& circuit, Products products,
            const std::function<void(const Charge&)>& observe) {
  return CostCounter(circuit, products, observe).run();
}

}  // namespace medc
