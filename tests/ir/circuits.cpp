#include "tests/ir/circuits.hpp"

#include "ir/circuit/builder.hpp"
#include "ir/formats/formats.hpp"

namespace medc::test {
namespace {

enum Slots : std::uint32_t { hidden, seen, rows, carried, column, outer_count, inner_count };

class FunctionMaker {
 public:
  FunctionMaker(Circuit& circuit, Phase phase, Function& function, std::mt19937_64& engine)
      : circuit_(circuit), builder_(circuit, function), engine_(engine) {
    wires_ = {builder_.constant(0), builder_.constant(1), builder_.iota(6)};
    for (std::uint32_t slot = 0; slot < circuit.slots.size(); ++slot) {
      keep(builder_.state(slot));
    }
    if (phase == Phase::message) {
      wires_.insert(wires_.end(), {builder_.sender(), builder_.tag(), builder_.message()});
      if (!circuit.header.shown.empty()) wires_.push_back(builder_.shown());
    }
    if (phase == Phase::submission) {
      wires_.insert(wires_.end(), {builder_.sender(), builder_.tag(), builder_.submission()});
    }
  }

  void run(std::uint32_t lines) {
    for (std::uint32_t line = 1; line <= lines; ++line) {
      builder_.set_origin({circuit_.names.intern("random.med"), line});
      const Wire made = keep(!tables_.empty() && roll(4) > 0 ? table_statement() : statement());
      builder_.name(made, "v" + std::to_string(line));
      if (builder_.gates()[made].is_table() && roll(3) == 0) builder_.draw(flag(), made);
      if (roll(6) == 0) builder_.send(flag(), wire(circuit_.header.downstream_width), roll(5));
      if (roll(12) == 0) builder_.draw(flag(), wire(width()));
      if (circuit_.header.clients > 0 && roll(3) == 0) answer_clients();
      if (roll(60) == 0) builder_.stop(flag());
    }
    builder_.store(hidden, wire(circuit_.slots[hidden].lanes));
    builder_.store(seen, clear(1, Secrecy::known));
    if (tables_.empty()) return;
    if (roll(2) == 0) builder_.store(rows, table(2));
    if (roll(2) == 0) builder_.store(carried, wire(3));
    if (roll(2) == 0) builder_.store(column, table(1));
  }

  void set_counter(std::uint32_t slot) { builder_.store(slot, small(Secrecy::known)); }
  void count_down(std::uint32_t slot) {
    builder_.store(slot, builder_.sub(builder_.state(slot), builder_.constant(1)));
  }

 private:
  using Count = ir::Builder::Count;

  Wire keep(Wire made) {
    (builder_.gates()[made].is_table() ? tables_ : wires_).push_back(made);
    return made;
  }

  std::uint32_t roll(std::size_t bound) { return below(engine_, bound); }
  std::uint32_t width() { return std::array{1, 1, 2, 3, 6}[roll(5)]; }

  Wire resized(Wire source, std::uint32_t lanes) {
    if (lanes % builder_.lanes(source) == 0 && roll(3) > 0) return builder_.tile(source, lanes);
    std::vector<std::uint32_t> indices(lanes);
    for (std::uint32_t& index : indices) index = roll(builder_.lanes(source));
    return builder_.pick(source, indices);
  }

  Wire wire(std::uint32_t lanes) {
    const std::size_t reach = roll(2) == 0 ? 3 : wires_.size();
    return resized(wires_[wires_.size() - 1 - roll(reach)], lanes);
  }

  Wire clear(std::uint32_t lanes, Secrecy most = Secrecy::opened) {
    Wire found = wire(lanes);
    while (builder_.secrecy(found) > most) found = wire(lanes);
    return found;
  }

  Wire flag(Secrecy most = Secrecy::opened) {
    return builder_.less(clear(1, most), clear(1, most));
  }

  Wire chain(Op op, bool of_products) {
    const std::uint32_t lanes = width();
    Wire total = wire(lanes);
    for (std::uint32_t left = 1 + roll(7); left > 0; --left) {
      const Wire term = wire(roll(4) == 0 ? 1 : lanes);
      total = builder_.elementwise(op, {total, of_products ? builder_.mul(term, wire(1)) : term});
    }
    return total;
  }

  Wire unrolled_loop() {
    const Wire source = wire(6);
    const Wire other = wire(1);
    const Wire condition = flag();
    const bool branches = roll(3) == 0;
    std::vector<Wire> results;
    for (std::uint32_t i = 0; i < 6; ++i) {
      const Wire x = builder_.slice(source, i, 1);
      const Wire y = builder_.mul(builder_.add(x, builder_.constant(i + 1)), other);
      results.push_back(builder_.sub(branches ? builder_.select(condition, y, x) : y, x));
    }
    wires_.push_back(results[roll(6)]);
    return builder_.concat(results);
  }

  Wire statement() {
    const std::uint32_t lanes = width();
    const Wire a = wire(lanes);
    const Wire b = wire(roll(2) == 0 ? 1 : lanes);
    using enum Op;
    switch (roll(16)) {
      case 0:
        return builder_.elementwise(std::array{less, quotient, remainder}[roll(3)],
                                    {clear(lanes), builder_.inverse(clear(1))});
      case 1:
        return builder_.select(flag(), a, b);
      case 2:
        return roll(2) == 0 ? builder_.sum(builder_.mul(wire(6), a), lanes)
                            : builder_.pack(builder_.mul(wire(6), b), lanes);
      case 3:
        return builder_.bits(clear(lanes), 1 + roll(3));
      case 4:
        return roll(2) == 0 ? builder_.random(lanes) : builder_.uniform(2 + roll(9), lanes);
      case 5:
        return builder_.open_masked(a, builder_.uniform(builder_.prime(), lanes));
      case 6:
        return builder_.add(builder_.reduce(builder_.sub(builder_.product(a, b), b)),
                            builder_.mul(a, a));
      case 7:
        return chain(roll(2) == 0 ? add : mul, false);
      case 8:
        return chain(roll(2) == 0 ? add : sub, true);
      case 9:
        return unrolled_loop();
      case 10:
        return builder_.add(b, builder_.mul(flag(), builder_.sub(a, b)));
      case 11:
        return builder_.constants({roll(3), roll(3), -1});
      case 12:
        return builder_.concat(std::array{a, b});
      default:
        return builder_.elementwise(std::array{add, sub, mul}[roll(3)], {a, b});
    }
  }

  Wire small(Secrecy most) { return builder_.remainder(clear(1, most), builder_.constant(7)); }

  Wire any_table() { return tables_[tables_.size() - 1 - roll(roll(2) == 0 ? 2 : tables_.size())]; }
  Wire table(std::uint32_t lanes) { return resized(any_table(), lanes); }

  Count count() {
    if (roll(3) == 0) return builder_.count_of(any_table());
    return {roll(2) == 0 ? builder_.constant(roll(7)) : small(Secrecy::known), 4 + roll(2)};
  }

  /// A table with these entries, or less often another table or none.
  Wire operand(Count entries, std::uint32_t lanes) {
    if (roll(4) == 0) return roll(2) == 0 ? wire(lanes) : table(lanes);
    return builder_.resize(roll(3) == 0 ? wire(lanes) : table(lanes), entries);
  }

  Wire flags(Count entries) {
    return builder_.less(builder_.positions(entries), small(Secrecy::known));
  }

  Wire order(Count entries) {
    if (roll(3) == 0) return builder_.rank(builder_.uniform(4, 1, entries));
    if (roll(2) == 0) return builder_.rank(flags(entries));
    const Wire shuffled = builder_.shuffle(entries);
    builder_.draw(flag(), shuffled, Effect::Kind::shuffle);
    return shuffled;
  }

  void answer_clients() {
    if (roll(4) == 0) return builder_.publish(flag(), wire(circuit_.header.publication_width));
    const Wire guard = roll(2) == 0 ? flag() : flags(count());
    const Wire client = roll(2) == 0 ? small(Secrecy::known) : builder_.positions(count());
    builder_.reply(guard, operand(count(), circuit_.header.reply_width), client);
  }

  Wire table_statement() {
    const std::uint32_t lanes = width();
    const Count entries = count();
    const Wire a = builder_.resize(table(lanes), entries);
    const Wire b = operand(entries, roll(2) == 0 ? 1 : lanes);
    const Wire at = roll(2) == 0 ? small(Secrecy::opened) : builder_.positions(count());
    const Op arithmetic = std::array{Op::add, Op::sub, Op::mul}[roll(3)];
    switch (roll(19)) {
      case 0:
        return builder_.table({{wire(6), 0, 2, 1, 1}, {wire(1)}}, 4 + roll(2));
      case 1:
        return builder_.flatten(table(1));
      case 2:
        return builder_.total(builder_.mul(builder_.sum(builder_.mul(a, b), 1), clear(1)));
      case 3:
        return builder_.prefix(builder_.mul(a, b));
      case 4:
        return builder_.take(at, roll(2) == 0 ? a : builder_.mul(a, b));
      case 5:
        return builder_.put(at, builder_.gates()[at].is_table() ? table(lanes) : wire(lanes), a);
      case 6:
        return roll(2) == 0 ? builder_.permute(order(entries), a)
                            : builder_.unpermute(order(entries), a);
      case 7:
        if (roll(3) == 0) return builder_.reveal(flags(entries), b);
        return builder_.reveal(roll(2) == 0 ? flag(Secrecy::known) : wires_[0], b);
      case 8:
        return builder_.open_masked(a, builder_.uniform(builder_.prime(), lanes, entries));
      case 9:
        builder_.draw(builder_.tile(flags(entries), lanes), a);
        return builder_.random(lanes, entries);
      case 10:
        return builder_.select(roll(2) == 0 ? flags(count()) : wires_[roll(2)], a, b);
      case 11:
        return builder_.concat(std::array{a, b, table(1)});
      case 12:
        return builder_.elementwise(arithmetic, {a, wires_[roll(2)]});
      case 13:
        return builder_.sub(b, builder_.sub(b, roll(2) == 0 ? a : b));
      case 14:
        return builder_.mul(builder_.mul(builder_.mul(a, b), operand(entries, 1)), table(1));
      case 15:
        return builder_.resize(builder_.mul(a, b), roll(2) == 0 ? entries : count());
      case 16:
        return builder_.count_of(builder_.add(a, b)).count;
      case 17: {
        const Wire products = builder_.mul(a, b);
        const Wire first = builder_.take(small(Secrecy::opened), products);
        return builder_.add(first,
                            builder_.total(builder_.take(builder_.positions(count()), products)));
      }
      default:
        return builder_.elementwise(arithmetic, {a, b});
    }
  }

  Circuit& circuit_;
  ir::Builder builder_;
  std::mt19937_64& engine_;
  std::vector<Wire> wires_;
  std::vector<Wire> tables_;
};

}  // namespace

std::string circuit_text(const std::string& body) {
  return "mir 1\nprotocol \"p\" n 5 t 1 live 1 N 2 fifo idles\n"
         "field 101 upstream 4 downstream 1\n" +
         body + "\nend\n";
}

Circuit random_circuit(std::uint64_t seed) {
  std::mt19937_64 engine(seed);
  Circuit circuit = ir::from_text(circuit_text(R"(
    slot 0: secret[6] as "hidden" because "it holds a message"
    slot 1: public[1] as "seen")"));
  if (seed % 2 == 0) circuit.header.prime = BigInt::power_of_two(127) - 1;
  for (const Phase phase : phases_of(circuit.header)) {
    if (phase != Phase::validate) FunctionMaker(circuit, phase, circuit[phase], engine).run(25);
  }
  return circuit;
}

Circuit random_circuit_with_tables(std::uint64_t seed) {
  std::mt19937_64 engine(seed);
  Circuit circuit = ir::from_text(circuit_text(R"(shown 1 for 1, 3 for 1
    slot 0: secret[6] as "hidden"  slot 1: public[1] as "seen"  slot 2: secret[2; 4] as "rows"
    slot 3: secret[3] temporary as "carried"  slot 4: secret[1; 5] temporary as "column"
    slot 5: public[1] temporary as "outer"  slot 6: public[1] temporary as "inner")"));
  for (const Phase phase : {Phase::message, Phase::turn}) {
    FunctionMaker first(circuit, phase, circuit[phase], engine);
    first.run(16);
    first.set_counter(outer_count);
    std::vector<Block>& blocks = circuit.after(phase);
    blocks.resize(2);
    blocks[0].loop = {outer_count, 2};
    blocks[0].then.emplace_back().loop = {inner_count, 2};
    FunctionMaker outer(circuit, phase, blocks[0].body, engine);
    outer.run(4);
    outer.count_down(outer_count);
    outer.set_counter(inner_count);
    FunctionMaker inner(circuit, phase, blocks[0].then[0].body, engine);
    inner.run(3);
    inner.count_down(inner_count);
    FunctionMaker(circuit, phase, blocks[1].body, engine).run(6);
  }
  return circuit;
}

Circuit random_circuit_with_clients(std::uint64_t seed) {
  std::mt19937_64 engine(seed);
  Circuit circuit = random_circuit_with_tables(seed);
  CircuitHeader& header = circuit.header;
  header.clients = header.submission_width = 4;
  header.submissions_per_client = header.reply_width = 2;
  FunctionMaker(circuit, Phase::submission, circuit.submission, engine).run(16);
  return circuit;
}

}  // namespace medc::test
