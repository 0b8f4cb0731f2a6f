#pragma once

// Appends gates to one function of a circuit, working out their lanes and secrecy.
//
// The circuit's header, and a slot that is read, must be filled in first. Emission is cheap:
// nothing is looked up, folded or checked, which is left to the passes and the verifier. Only
// gathers are simplified, so that moving lanes about costs one gate at most, and none if it changes
// nothing.

#include <initializer_list>

#include "contract/circuit/circuit.hpp"

namespace medc::ir {

class Builder {
 public:
  Builder(Circuit& circuit, Function& function) : circuit_(circuit), function_(function) {}

  /// Gates and effects from now on belong to this line.
  void set_origin(Origin origin) { origin_ = origin; }
  Origin origin() const { return origin_; }
  /// Gates from now on are part of these gadgets.
  void set_mark(MarkId mark) { mark_ = mark; }
  MarkId mark() const { return mark_; }
  /// A wire keeps its first name. An input of the function takes none: a variable that is assigned
  /// one does not say what it is.
  void name(Wire wire, std::string_view text) { name(wire, circuit_.names.intern(text)); }
  void name(Wire wire, NameId text);

  const BigInt& prime() const { return circuit_.header.prime; }
  const Gates& gates() const { return function_.gates; }
  std::uint32_t lanes(Wire wire) const { return gates()[wire].lanes; }
  Secrecy secrecy(Wire wire) const { return gates()[wire].secrecy; }
  bool is_secret(Wire wire) const { return secrecy(wire) == Secrecy::secret; }

  /// Any integers; they are reduced modulo p.
  Wire constant(const BigInt& value);
  Wire constants(std::vector<BigInt> values);
  Wire iota(std::uint32_t lanes) { return emit(Op::iota, lanes); }
  /// It is named after its slot.
  Wire state(std::uint32_t slot);
  Wire message() { return emit(Op::message, circuit_.header.upstream_width); }
  Wire submission() { return emit(Op::submission, circuit_.header.submission_width); }
  Wire sender() { return emit(Op::sender, 1); }
  Wire tag() { return emit(Op::tag, 1); }

  Wire elementwise(Op op, std::initializer_list<Wire> operands);
  Wire add(Wire a, Wire b) { return elementwise(Op::add, {a, b}); }
  Wire sub(Wire a, Wire b) { return elementwise(Op::sub, {a, b}); }
  Wire mul(Wire a, Wire b) { return elementwise(Op::mul, {a, b}); }
  Wire product(Wire a, Wire b) { return elementwise(Op::product, {a, b}); }
  Wire reduce(Wire a) { return elementwise(Op::reduce, {a}); }
  Wire select(Wire condition, Wire a, Wire b) { return elementwise(Op::select, {condition, a, b}); }
  Wire less(Wire a, Wire b) { return elementwise(Op::less, {a, b}); }
  Wire quotient(Wire a, Wire b) { return elementwise(Op::quotient, {a, b}); }
  Wire remainder(Wire a, Wire b) { return elementwise(Op::remainder, {a, b}); }
  Wire inverse(Wire a) { return elementwise(Op::inverse, {a}); }

  /// `lanes` is the width of a row, and so of the result.
  Wire sum(Wire rows, std::uint32_t lanes) { return emit(Op::sum, lanes, {rows}); }
  Wire pack(Wire rows, std::uint32_t lanes) { return emit(Op::pack, lanes, {rows}); }
  Wire bits(Wire a, std::uint32_t rows) { return emit(Op::bits, rows * lanes(a), {a}); }

  Wire random(std::uint32_t lanes) { return emit(Op::random, lanes); }
  /// The bits, in rows, of `count` values.
  Wire uniform(const BigInt& bound, std::uint32_t count);
  Wire open_masked(Wire a, Wire mask) { return emit(Op::open_masked, lanes(a), {a, mask}); }

  /// How many entries a table is to have: `count` of them, and at most `length`.
  struct Count {
    Wire count = 0;
    std::uint32_t length = 0;
  };
  /// As many as this table has.
  Count count_of(Wire table) { return {emit(Op::entries, 1, {table}), gates()[table].length}; }
  Wire random(std::uint32_t lanes, Count entries) { return counted(Op::random, lanes, entries); }
  Wire uniform(const BigInt& bound, std::uint32_t count, Count entries);
  Wire positions(Count entries) { return counted(Op::positions, 1, entries); }
  Wire shuffle(Count entries) { return counted(Op::shuffle, 1, entries); }
  Wire resize(Wire a, Count entries);
  /// One entry for each row of the pieces.
  Wire table(std::vector<Piece> pieces, std::uint32_t rows);
  Wire flatten(Wire a) { return emit(Op::flatten, gates()[a].elements(), {a}); }
  Wire total(Wire a) { return emit(Op::total, lanes(a), {a}); }
  Wire prefix(Wire a) { return emit(Op::prefix, lanes(a), {a}); }
  Wire take(Wire at, Wire a) { return emit(Op::take, lanes(a), {at, a}); }
  Wire put(Wire at, Wire values, Wire a) { return emit(Op::put, lanes(a), {at, values, a}); }
  Wire rank(Wire bits) { return emit(Op::rank, 1, {bits}); }
  Wire permute(Wire order, Wire a) { return emit(Op::permute, lanes(a), {order, a}); }
  Wire unpermute(Wire order, Wire a) { return emit(Op::unpermute, lanes(a), {order, a}); }
  /// The gate, and its effect.
  Wire reveal(Wire guard, Wire a);
  Wire shown();

  /// Joins neighbouring pieces, finds rows that repeat, and looks through gathers of gathers. A
  /// list of indices is one one-lane piece each. Empty pieces are skipped, but one lane must
  /// remain.
  Wire gather(std::vector<Piece> pieces, std::uint32_t rows = 1);
  Wire slice(Wire a, std::uint32_t start, std::uint32_t count, std::int32_t stride = 1);
  Wire concat(std::span<const Wire> parts);
  Wire pick(Wire a, std::span<const std::uint32_t> indices);
  /// a0 a1 a0 a1 ..., up to `lanes` lanes.
  Wire tile(Wire a, std::uint32_t lanes);
  /// a0 a0 ... a1 a1 ...
  Wire repeat_each(Wire a, std::uint32_t times);
  /// The columns of a wire of `rows` rows.
  Wire transpose(Wire a, std::uint32_t rows);

  void send(Wire guard, Wire value, std::uint32_t recipient);
  void publish(Wire guard, Wire value);
  void reply(Wire guard, Wire value, Wire client);
  void stop(Wire guard);
  void draw(Wire guard, Wire value, Effect::Kind kind = Effect::Kind::draw);
  void store(std::uint32_t slot, Wire value) { function_.stores.push_back({slot, value}); }
  void check(Wire zeros) { function_.checks.push_back(zeros); }

  /// Any gate as it stands, but for its secrecy, origin, mark, and a length that follows from its
  /// operands. No span may point into this function.
  Wire append(Gate gate, std::span<const Wire> operands, std::span<const Piece> pieces = {},
              std::span<const BigInt> values = {});
  /// Takes back the last gate, which nothing may read.
  void remove_last() { function_.gates.remove_last(); }

 private:
  Wire emit(Op op, std::uint32_t lanes, std::initializer_list<Wire> operands = {});
  Wire counted(Op op, std::uint32_t lanes, Count entries);

  Circuit& circuit_;
  Function& function_;
  Origin origin_;
  MarkId mark_ = 0;
};

/// The mark of a gate that does the work of two others. It names no more than a few gadgets.
MarkId joined_marks(Names& names, MarkId a, MarkId b);

}  // namespace medc::ir
