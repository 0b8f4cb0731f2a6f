// What the evaluator promises beyond right answers: shared rounds, work that is skipped, constant
// time for one entry, and bounded pieces. `Agents` checks every turn against the interpreter too.

#include <doctest/doctest.h>

#include "ir/circuit/builder.hpp"
#include "runtime/evaluator/demand.hpp"
#include "tests/evaluator/agents.hpp"

namespace medc::rt {
namespace {

const std::vector<Arena> every_suite{{},
                                     {{5, 1, 1}, Security::perfect},
                                     {{4, 1, 1}, Security::statistical},
                                     {{4, 1, 1}, Security::computational},
                                     {{1, 0, 0}, Security::perfect}};
const Arena alone = every_suite.back();

struct Sketch : Circuit {
  explicit Sketch(std::uint32_t upstream_width, unsigned prime_bits = 61) {
    static_cast<Settings&>(header) = {
        {5, 1, 1}, "sketch", 4, true, BigInt::power_of_two(prime_bits) - 1};
    header.upstream_width = upstream_width;
  }

  std::uint32_t slot(Secrecy secrecy, std::uint32_t lanes = 1, std::uint32_t length = 0) {
    slots.push_back({"slot" + std::to_string(slots.size()), lanes, secrecy, "", length});
    return slots.size() - 1;
  }

  /// Appends to the message's handler a loop of `body(builder, i)`, for each i below `count`.
  void loop(std::uint32_t count, const std::function<void(ir::Builder&, Wire)>& body) {
    const std::uint32_t left = slot(Secrecy::known);
    slots.back().temporary = true;
    ir::Builder before(*this, then());
    before.store(left, before.constant(count));
    ir::Builder inside(*this, then());
    after(Phase::message).back().loop = {left, count};
    const Wire remaining = inside.state(left);
    inside.store(left, inside.sub(remaining, inside.constant(1)));
    body(inside, inside.sub(inside.constant(count), remaining));
  }

  Function& then() { return after(Phase::message).emplace_back().body; }
};

ir::Received message_of(std::uint32_t width, const std::function<BigInt(std::uint32_t)>& element) {
  ir::Received message;
  for (std::uint32_t lane = 0; lane < width; ++lane) message.elements.push_back(element(lane));
  return message;
}

ir::Received counting(std::uint32_t width) {
  return message_of(width, [](std::uint32_t lane) { return lane + 2; });
}

/// The message as a table of so many lanes.
Wire rows_of(ir::Builder& b, std::uint32_t lanes = 1) {
  const Wire message = b.message();
  return b.table({{message, 0, lanes, 1, static_cast<std::int32_t>(lanes)}},
                 b.lanes(message) / lanes);
}

void send_to_first(ir::Builder& b, Wire value) { b.send(b.constant(1), value, 0); }

}  // namespace

TEST_CASE("iterations and messages share their rounds, for products and for reveals") {
  Sketch circuit(20);
  circuit.loop(20, [](ir::Builder& b, Wire i) {
    const Wire x = b.take(i, rows_of(b));
    const Wire square = b.mul(x, x);
    send_to_first(b, b.reveal(b.constant(1), b.mul(square, square)));
  });
  Agents agents(circuit);
  CHECK(agents.turn({counting(20), counting(20), counting(20)}).sends.size() == 60);
  CHECK(agents.tally().openings[Purpose::masked] == 2);
  CHECK(agents.tally().openings[Purpose::revealed] == 1);
  CHECK((agents.tally().progress == std::pair<std::uint64_t, std::uint64_t>{120, 120}));
}

TEST_CASE("a branch on a revealed value runs all pending reveals, and skips its untaken side") {
  Sketch circuit(3);
  ir::Builder b(circuit, circuit.message);
  const Wire x = b.slice(b.message(), 2, 1);
  const Wire first = b.reveal(b.constant(1), b.slice(b.message(), 0, 1));
  const Wire second = b.reveal(b.constant(1), b.slice(b.message(), 1, 1));
  const Wire square = b.mul(x, x);
  send_to_first(b, b.select(first, b.mul(square, square), x));
  send_to_first(b, b.mul(b.mul(second, square), x));
  Agents agents(circuit);
  agents.turn({{0, 1, {0, 0, 3}}});
  CHECK(agents.tally().openings[Purpose::revealed] == 1);
  CHECK(agents.tally().multiplications == 0);
  agents.turn({{0, 2, {1, 1, 3}}});
  CHECK(agents.tally().openings[Purpose::masked] == 2);
}

TEST_CASE("the shown lanes of all valid messages are opened in one round, and no others") {
  Sketch circuit(4);
  circuit.header.shown = {{0, 1}, {2, 1}};
  ir::Builder validate(circuit, circuit.validate);
  validate.check(validate.slice(validate.message(), 3, 1));
  ir::Builder b(circuit, circuit.message);
  send_to_first(b, b.total(b.positions({b.sum(b.shown(), 1), 10})));
  Agents agents(circuit);
  const ir::TurnOutcome outcome = agents.turn(
      {{0, 1, {1, 9, 3, 0}}, {1, 1, {1, 9, 1, 1}}, {2, 1, {0, 9, circuit.header.prime - 1, 0}}});
  CHECK(outcome.sends == std::vector<ir::Sent>{{0, {6}}, {0, {45}}});
  CHECK(agents.tally().openings[Purpose::revealed] == 1);
  CHECK(agents.tally().values_opened[Purpose::revealed] == 4);
}

TEST_CASE(
    "after a secret stop nothing is revealed, and no keys or orders that are not real are opened") {
  // The message is a flag that stops the mediator, and then an order whose entries are also keys.
  Sketch circuit(3);
  ir::Builder first(circuit, circuit.message);
  first.stop(first.slice(first.message(), 0, 1));
  ir::Builder b(circuit, circuit.then());
  const Wire order = b.table({{b.message(), 1, 1, 1, 1}}, 2);
  const Wire moved = b.add(b.permute(order, order), b.unpermute(b.rank(order), order));
  send_to_first(b, b.take(b.constant(1), moved));
  ir::Builder last(circuit, circuit.then());
  last.reveal(last.constant(1), last.message());
  for (const Arena& arena : every_suite) {
    Agents agents(circuit, arena);
    CHECK(agents.turn({{0, 1, {0, 1, 0}}}).revealed.size() == 1);
    CHECK(agents.tally().values_opened[Purpose::revealed] == 4);
    CHECK(agents.turn({{0, 2, {1, 77, 77}}}).stopped);
    CHECK(agents.tally().values_opened[Purpose::revealed] == 1);
    CHECK(agents.tally().orders.size() >= 2);
    for (const ir::Lanes& opened : agents.tally().orders) {
      if (opened.size() == 2) CHECK(opened[0] + opened[1] <= 1);
    }
  }
}

TEST_CASE("a stop cancels a reveal of its own function, whichever gate comes first") {
  Sketch circuit(1);
  ir::Builder b(circuit, circuit.message);
  const Wire shown = b.reveal(b.constant(1), b.message());
  send_to_first(b, b.mul(shown, b.message()));
  b.stop(b.less(b.constant(0), b.sender()));
  std::rotate(circuit.message.effects.begin(), circuit.message.effects.end() - 1,
              circuit.message.effects.end());
  Agents agents(circuit);
  CHECK(agents.turn({{0, 1, {5}}, {1, 1, {6}}}).stopped);
  CHECK(agents.tally().values_opened[Purpose::revealed] == 1);
}

TEST_CASE("a sorting network in a loop keeps its parallel depth") {
  // Each of 6 layers multiplies 16 disjoint pairs, one pair an iteration.
  Sketch circuit(32);
  const std::uint32_t cells = circuit.slot(Secrecy::secret, 1, 32);
  ir::Builder first(circuit, circuit.message);
  first.store(cells, rows_of(first));
  circuit.loop(6 * 16, [&](ir::Builder& b, Wire i) {
    const Wire left =
        b.remainder(b.add(b.add(i, i), b.quotient(i, b.constant(16))), b.constant(32));
    const Wire right = b.remainder(b.add(left, b.constant(1)), b.constant(32));
    const Wire table = b.state(cells);
    const Wire both = b.mul(b.take(left, table), b.take(right, table));
    b.store(cells, b.put(right, b.add(both, i), b.put(left, both, table)));
  });
  Agents agents(circuit);
  agents.turn({counting(32)});
  CHECK(agents.tally().openings[Purpose::masked] == 6);
  agents.check_state();
}

TEST_CASE("pushes keep few gates waiting, and a turn copies no table that it changes a little") {
  Sketch circuit(1);
  const std::uint32_t list = circuit.slot(Secrecy::secret, 1, 1'000'000);
  const auto push = [&](ir::Builder& b, Wire value) {
    const Wire count = b.count_of(b.state(list)).count;
    const Wire longer = b.resize(b.state(list), {b.add(count, b.constant(1)), 1'000'000});
    b.store(list, b.put(count, value, longer));
  };
  circuit.loop(1000,
               [&](ir::Builder& b, Wire i) { push(b, b.mul(b.add(b.message(), i), b.message())); });
  circuit.header.responsive = false;
  ir::Builder idle(circuit, circuit.idle);
  push(idle, idle.take(idle.constant(7), idle.state(list)));
  Agents agents(circuit, {alone.thresholds, alone.security, 512});
  agents.turn({counting(1)});
  CHECK(agents.tally().openings[Purpose::masked] > 4);
  CHECK(agents.tally().widest_opening <= 512 / 3);
  const auto storage = [&] {
    const Ref& table = agents.state()[list];
    return (table->done() ? table : table->operands[0])->value.view().data;
  };
  agents.turn();
  const std::uint64_t* before = storage();
  for (int turn = 0; turn < 5; ++turn) agents.turn();
  CHECK(storage() == before);
  CHECK(agents.census().vertices == 1);
  agents.check_state();
}

TEST_CASE("a table that nothing reads is never made") {
  Sketch circuit(1);
  const std::uint32_t zeros = circuit.slot(Secrecy::secret, 1, 1000);
  ir::Builder b(circuit, circuit.start);
  const ir::Builder::Count many{b.constant(1000), 1000};
  b.store(zeros, b.resize(b.constant(0), many));
  const Wire unread = b.resize(b.total(b.positions(many)), many);
  send_to_first(b, b.take(b.constant(5), b.select(b.constant(0), unread, b.positions(many))));
  Agents agents(circuit, alone);
  agents.turn();
  CHECK(agents.state()[zeros]->value.empty());
  agents.check_state();
}

TEST_CASE("long tables go in bounded pieces, with their masks, totals and checks") {
  constexpr std::uint32_t entries = 50;
  for (const unsigned prime_bits : {61, 127}) {
    Sketch circuit(2 * entries, prime_bits);
    const std::uint32_t kept = circuit.slot(Secrecy::secret, 1, entries);
    ir::Builder validate(circuit, circuit.validate);
    const Wire bits = validate.slice(rows_of(validate, 2), 0, 1);
    validate.check(validate.product(bits, validate.sub(bits, validate.constant(1))));
    ir::Builder b(circuit, circuit.message);
    const Wire rows = rows_of(b, 2);
    const Wire mask = b.uniform(b.prime(), 1, b.count_of(rows));
    const Wire centred = b.sub(b.slice(rows, 1, 1), b.total(b.sum(rows, 1)));
    const Wire opened = b.open_masked(centred, mask);
    const Wire low = b.mul(b.bits(b.quotient(opened, b.constant(4)), 3), b.slice(mask, 0, 3));
    b.store(kept, b.prefix(b.mul(b.pack(low, 1), b.slice(rows, 0, 1))));
    send_to_first(b, b.total(b.mul(centred, centred)));
    for (Arena arena : every_suite) {
      if (prime_bits > 61 && arena.thresholds.n != 1) continue;
      arena.piece = 8 * prime_bits;
      Agents agents(circuit, arena);
      const auto row = [](std::uint32_t lane) { return lane % 2 == 0 ? lane / 2 % 2 : lane; };
      CHECK(agents.turn({message_of(2 * entries, row), counting(2 * entries)}).invalid.size() == 1);
      // A product with a triple opens two values.
      CHECK(agents.tally().widest_opening <= 2 * arena.piece);
      agents.check_state();
    }
  }
}

TEST_CASE("short work on tables draws its random bits together") {
  Sketch circuit(4);
  const std::uint32_t column = circuit.slot(Secrecy::secret, 1, 4);
  ir::Builder first(circuit, circuit.message);
  first.store(column, rows_of(first));
  circuit.loop(20, [&](ir::Builder& b, Wire) {
    const Wire mask = b.uniform(b.prime(), 1, b.count_of(b.state(column)));
    b.store(column, b.sub(b.open_masked(b.state(column), mask), b.pack(mask, 1)));
  });
  Agents agents(circuit, alone);
  agents.turn({counting(4)});
  CHECK(agents.tally().openings[Purpose::sampling] == 2);
  CHECK(agents.tally().openings[Purpose::masked] == 20);
}

TEST_CASE("one wrong bit anywhere in a long message is found, a window at a time") {
  constexpr std::uint32_t width = 150;
  Sketch circuit(width);
  ir::Builder b(circuit, circuit.validate);
  const Wire bits = b.gather({{b.message(), 1, 2, -1, 3}, {b.message(), 2, 1, 1, 3}}, width / 3);
  b.check(b.product(bits, b.sub(bits, b.constant(1))));
  for (Arena arena : every_suite) {
    arena.piece = 8;
    std::vector<ir::Received> batch;
    for (const std::uint32_t wrong : {0U, 77U, width, width - 1}) {
      batch.push_back(message_of(width, [&](std::uint32_t i) { return i == wrong ? 2 : i % 2; }));
    }
    Agents agents(circuit, arena);
    CHECK(agents.turn(batch).invalid == std::vector<std::size_t>{0, 1, 3});
    CHECK(agents.tally().widest_opening <= 2 * arena.piece);
  }
}

TEST_CASE("the checks of a long table are combined, and one wrong bit is still found") {
  constexpr std::uint32_t width = limits::opening_slice + 10;
  Sketch circuit(width);
  ir::Builder b(circuit, circuit.validate);
  const Wire bits = rows_of(b);
  b.check(b.product(bits, b.sub(bits, b.constant(1))));
  Agents agents(circuit, {alone.thresholds, Security::computational, 1000});
  const auto wrong_at = [&](std::uint32_t wrong) {
    return message_of(width, [&](std::uint32_t i) { return i == wrong ? 2 : i % 2; });
  };
  CHECK(agents.turn({wrong_at(width), wrong_at(width - 1)}).invalid == std::vector<std::size_t>{1});
  CHECK(agents.tally().values_opened[Purpose::validity] == 6);
}

TEST_CASE("an order is prepared once, for all the tables that it moves") {
  const auto orders_opened = [](std::uint32_t tables) {
    Sketch circuit(3);
    ir::Builder b(circuit, circuit.message);
    const Wire order = rows_of(b);
    Wire table = order;
    for (std::uint32_t i = 0; i < tables; ++i) table = b.permute(order, b.mul(table, table));
    send_to_first(b, b.take(b.constant(0), table));
    Agents agents(circuit);
    agents.turn({{0, 1, {2, 0, 1}}});
    return agents.tally().orders.size();
  };
  CHECK(orders_opened(1) == 1);
  CHECK(orders_opened(3) == 1);
}

TEST_CASE("what is prepared beforehand does not grow with a list's room, but the worst case does") {
  const auto protocol_with_room = [](std::uint32_t room) {
    Sketch circuit(1);
    const std::uint32_t list = circuit.slot(Secrecy::secret, 1, room);
    ir::Builder b(circuit, circuit.start);
    b.store(list, b.mul(b.random(1, b.count_of(b.state(list))), b.state(list)));
    Protocol protocol;
    protocol.circuit = circuit;
    return protocol;
  };
  CHECK(run_cost(protocol_with_room(1'000'000)).total.multiplications == 1'000'000);
  CHECK(initial_demand(protocol_with_room(1'000'000)).multiplications <= 1);
}

}  // namespace medc::rt
