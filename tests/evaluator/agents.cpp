#include "tests/evaluator/agents.hpp"

#include <doctest/doctest.h>

#include "contract/circuit/verify.hpp"
#include "ir/circuit/builder.hpp"
#include "runtime/bounds/repetitions.hpp"
#include "runtime/evaluator/moves.hpp"
#include "runtime/evaluator/work.hpp"
#include "runtime/node/validity.hpp"
#include "tests/runtime/fixtures.hpp"

namespace medc::rt {
namespace {

/// The guard of the draws that are added to learn the coins. No valid circuit has it.
constexpr int coin_guard = 2;

void draw_every_coin(Circuit& circuit, Function& function) {
  ir::Builder builder(circuit, function);
  std::vector<Effect> coins;
  for (Wire wire = 0, end = function.gates.size(); wire < end; ++wire) {
    const Gate gate = function.gates[wire];
    if (!is_random(gate.op)) continue;
    const Wire value =
        gate.op == Op::uniform
            ? builder.pack(wire, gate.lanes / uniform_rows(function.gates.values(wire)[0]))
            : wire;
    coins.push_back({gate.op == Op::shuffle ? Effect::Kind::shuffle : Effect::Kind::draw,
                     builder.constant(coin_guard), value});
  }
  function.effects.insert(function.effects.begin(), coins.begin(), coins.end());
}

Protocol protocol_for(const Circuit& circuit, const Arena& arena) {
  const std::optional<Flaw> flaw = verify(circuit);
  REQUIRE_MESSAGE(!flaw, flaw->cause);
  Protocol protocol;
  protocol.circuit = circuit;
  static_cast<Thresholds&>(protocol.settings()) = arena.thresholds;
  protocol.settings().security = arena.security;
  for (const Phase phase : phases) {
    for_each_function(protocol.circuit, phase, [&](Function& function, double) {
      draw_every_coin(protocol.circuit, function);
    });
  }
  return protocol;
}

std::vector<Observer*> observers_among(std::deque<Tally>& tallies) {
  std::vector<Observer*> observers;
  observers.reserve(tallies.size());
  for (Tally& tally : tallies) observers.push_back(&tally);
  return observers;
}

ir::Lanes numbers_in(View values) {
  ir::Lanes numbers;
  for (std::size_t i = 0; i < values.size; ++i) {
    numbers.push_back(BigInt::from_unsigned_words(values[i]));
  }
  return numbers;
}

ir::Lanes joined(const std::vector<ir::Lanes>& lists) {
  ir::Lanes all;
  for (const ir::Lanes& list : lists) all.insert(all.end(), list.begin(), list.end());
  return all;
}

Task<Vec> entries_of_slot(Evaluator& evaluator, Ref slot) {
  std::vector<Ref> targets{slot};
  co_await evaluator.evaluate(targets);
  Vec entries = evaluator.graph().field().vec(slot->shape.size());
  flatten(entries, *slot);
  co_return entries;
}

}  // namespace

void Tally::note(bool order, const Scalar& guard, View values) {
  draws.push_back({order, values.size});
  draw_shares.push_back(guard);
  for (std::size_t i = 0; i < values.size; ++i) draw_shares.push_back(values[i]);
}

void Tally::mediator_revealed(View values) {
  for (BigInt& number : numbers_in(values)) revealed.push_back(std::move(number));
}

void Tally::opened(Purpose purpose, const Path& path, View values) {
  if (purpose == Purpose::order) orders.push_back(numbers_in(values));
  if (path.root() != Root::opening || values.size == 0) return;
  ++openings[purpose];
  values_opened[purpose] += values.size;
  widest_opening = std::max(widest_opening, values.size);
}

Agents::Agents(const Circuit& circuit, const Arena& arena, std::uint64_t seed)
    : circuit_(circuit),
      arena_(arena),
      protocol_(protocol_for(circuit, arena)),
      interpreter_(circuit_,
                   [this](const BigInt& bound) {
                     // What follows a stop in its function may ask for more than the agents drew.
                     if (coins_.empty()) return BigInt();
                     BigInt coin = coins_.front().mod(bound);
                     coins_.pop_front();
                     return coin;
                   }),
      tallies_(arena.thresholds.n),
      cluster_(arena.thresholds, circuit.header.prime.to_words(), seed, observers_among(tallies_),
               [&] {
                 Capacity capacity;
                 capacity.turn_bytes = capacity.turn_bytes / Pacing().piece * arena.piece;
                 return capacity;
               }()) {
  if (arena.thresholds.t > 0) cluster_.corrupt.set(1);
  misbehave(cluster_);
  for (AgentId agent = 0; agent < arena.thresholds.n; ++agent) {
    suites_.emplace_back(cluster_[agent], protocol_, repetitions_for(protocol_));
    evaluators_.emplace_back(cluster_[agent], suites_.back(), protocol_.settings());
    traces_.emplace_back(evaluators_.back(), protocol_.circuit);
  }
}

ir::Lanes Agents::secrets(const std::function<Task<Vec>(AgentId)>& compute) {
  std::vector<Task<Vec>> tasks;
  for (AgentId agent = 0; agent < traces_.size(); ++agent) tasks.push_back(compute(agent));
  cluster_.run();
  const std::optional<Vec> values = secrets_from(cluster_, tasks);
  REQUIRE(values);
  return numbers_in(*values);
}

/// Gives whether the mediator runs, and then each send's recipient, guard and value.
Task<Vec> Agents::take_turn(AgentId agent, std::vector<Incoming> messages) {
  Trace& trace = traces_[agent];
  Evaluator& evaluator = evaluators_[agent];
  const bool first = !started_;
  evaluator.arithmetic().begin_turn();
  std::vector<std::vector<Ref>> checks;
  checks.reserve(messages.size());
  for (const Incoming& message : messages) checks.push_back(co_await trace.checks_of(message));
  const std::vector<bool> passes = co_await open_checks(evaluator, std::move(checks));
  if (agent + 1 == traces_.size()) valid_ = passes;
  std::erase_if(messages,
                [&](const Incoming& message) { return !passes[&message - messages.data()]; });
  co_await trace.open_shown(messages);
  if (first) co_await trace.run(Phase::start);
  for (Incoming& message : messages) co_await trace.run(Phase::message, std::move(message));
  co_await trace.run(first || !messages.empty() ? Phase::turn : Phase::idle);
  co_await trace.settle();

  std::vector<Ref> parts{trace.running()};
  for (AgentId to = 0; to < trace.sends().size(); ++to) {
    for (const Guarded& send : trace.sends()[to]) {
      parts.insert(parts.end(), {evaluator.graph().number(to), send.guard, send.value});
    }
  }
  co_return concatenate(cluster_.field(), parts);
}

/// Keeps the coins for the interpreter, and gives the circuit's own draws.
ir::Lanes Agents::read_draws() {
  std::deque<Vec> storage;
  std::map<AgentId, View> shares;
  for (const AgentId agent : cluster_.honest()) {
    const std::vector<Scalar>& own = tallies_[agent].draw_shares;
    if (!tallies_[agent].listens) continue;
    Vec& vec = storage.emplace_back(cluster_.field().vec(own.size()));
    for (std::size_t i = 0; i < own.size(); ++i) vec.set(i, own[i]);
    shares[agent] = vec;
  }
  const std::optional<Vec> all = cluster_.secrets_of(shares);
  REQUIRE(all);
  ir::Lanes drawn;
  std::size_t next = 0;
  for (const Tally::Draw& draw : tally().draws) {
    const std::uint64_t guard = (*all)[next][0];
    ir::Lanes values = numbers_in(all->view(next + 1, draw.values));
    next += 1 + draw.values;
    if (draw.order) values = ir::offsets_of(values);
    if (guard == coin_guard) coins_.insert(coins_.end(), values.begin(), values.end());
    if (guard == 1) drawn.insert(drawn.end(), values.begin(), values.end());
  }
  return drawn;
}

ir::TurnOutcome Agents::turn(const std::vector<ir::Received>& batch) {
  std::vector<std::vector<Incoming>> incoming(traces_.size());
  for (AgentId agent = 0; agent < traces_.size(); ++agent) {
    if (started_) traces_[agent].next_turn();
    tallies_[agent] = {};
  }
  tallies_[0].listens = traces_.size() < 4;
  for (const ir::Received& message : batch) {
    Vec elements = cluster_.field().vec(message.elements.size());
    for (std::size_t i = 0; i < elements.size(); ++i)
      elements.set(i, message.elements[i].to_words());
    std::vector<Vec> shares = share_out(cluster_, elements, arena_.thresholds.t);
    for (AgentId agent = 0; agent < traces_.size(); ++agent) {
      Ref input = evaluators_[agent].graph().input({std::move(shares[agent]), 1});
      incoming[agent].push_back({std::move(input), {}, {message.sender, message.tag}});
    }
  }
  const ir::Lanes facts =
      secrets([&](AgentId agent) { return take_turn(agent, std::move(incoming[agent])); });
  check_work(batch.size());
  started_ = true;

  ir::Lanes drawn = read_draws();
  ir::TurnOutcome expected = interpreter_.turn(batch);
  std::vector<ir::Sent> sends;
  const std::size_t width = circuit_.header.downstream_width;
  for (auto at = facts.begin() + 1; at != facts.end(); at += 2 + width) {
    const auto to = static_cast<std::uint32_t>(at[0].to_words()[0]);
    if (at[1] == 1) sends.push_back({to, ir::Lanes(at + 2, at + 2 + width)});
  }
  std::vector<std::size_t> invalid;
  for (std::size_t index = 0; index < valid_.size(); ++index) {
    if (!valid_[index]) invalid.push_back(index);
  }
  // The agents go on drawing after a stop that they do not know of.
  if (expected.stopped) drawn.resize(std::min(drawn.size(), joined(expected.draws).size()));
  CHECK(invalid == expected.invalid);
  CHECK((facts[0] == 0) == expected.stopped);
  CHECK(sends == expected.sends);
  CHECK(drawn == joined(expected.draws));
  CHECK(tally().revealed == joined(expected.revealed));
  CHECK((expected.stopped || coins_.empty()));
  return expected;
}

void Agents::check_work(std::size_t messages) {
  const WorkAnalysis analysis(protocol_);
  Work most;
  for (const Phase phase : phases) {
    const bool each = phase == Phase::validate || phase == Phase::message;
    add_work(most, analysis.work_of(phase), each ? static_cast<double>(messages) : 1);
  }
  std::size_t shown = 0;
  for (const LaneRange& range : circuit_.header.shown) shown += messages * range.count;
  CHECK(tally().multiplications <= most.multiplications + most.revealed_products - most.sampled);
  CHECK(tally().values_opened[Purpose::revealed] <= most.masked_openings + shown);
  if (arena_.piece != Pacing().piece || !analysis.interrupted()) return;
  CHECK(tally().openings[Purpose::masked] + tally().openings[Purpose::revealed] <=
        most.depth + 1 + (most.multiplications + most.masked_openings) / limits::opening_slice +
            (multiplies_with_triples(protocol_.settings()) ? most.resampling_rounds : 0));
}

void Agents::check_state() {
  const std::vector<ir::Lanes> expected = interpreter_.state();
  for (std::size_t slot = 0; slot < expected.size(); ++slot) {
    CAPTURE(slot);
    CHECK(expected[slot] == secrets([&](AgentId agent) {
            return entries_of_slot(evaluators_[agent], traces_[agent].state()[slot]);
          }));
  }
}

}  // namespace medc::rt
