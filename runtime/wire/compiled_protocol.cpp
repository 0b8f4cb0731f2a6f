#include <algorithm>
#include <functional>
#include <stdexcept>

#include "contract/circuit/bodies.hpp"
#include "runtime/base/digest.hpp"
#include "runtime/wire/codec.hpp"
#include "runtime/wire/compiled_protocol.hpp"

// The format is a version, every field in the order of `visit`, and a SHA-256 of all that. The
// digest finds damage. It is no defence: the bytes come from the compiler, never from a peer.
//
// Version 1 has one nameless group, which handles every event. Version 2 lists the groups after
// that. Version 3 has lists, public kinds, tables and blocks. Version 4 has clients. A protocol is
// written in the oldest version that holds it.

namespace medc::rt {
namespace {

constexpr std::uint64_t first_format = 1;
constexpr std::uint64_t format_with_groups = 2;
constexpr std::uint64_t format_with_tables = 3;
constexpr std::uint64_t format_with_clients = 4;

std::runtime_error from_newer_release() {
  return std::runtime_error("the protocol was compiled by a newer medc than this runtime");
}

void visit(auto& io, Member& member) { io(member.name, member.type); }
void visit(auto& io, Type& type) {
  io(type.kind, type.name, type.bits, type.fraction, type.length, type.element, type.members,
     type.enumerators);
  if (type.is_list()) io(type.count);
}
void visit(auto& io, Group& group) {
  io(group.name, group.members, group.inputs_type, group.output_type, group.unhandled_events);
}
void visit(auto& io, PublicKind& kind) { io(kind.kind, kind.members); }
void visit(auto& io, Schema& schema) {
  Group& first = schema.groups.front();
  io(schema.types, first.inputs_type, first.output_type, schema.messages, schema.events,
     schema.upstream, schema.downstream);
}
void visit(auto& io, BigInt::Words& value) { io(value[0], value[1], value[2], value[3]); }
void visit(auto& io, Piece& piece) {
  io(piece.wire, piece.start, piece.count, piece.stride, piece.row_step);
}

/// A gate with its parts, as they are stored. A piece names its wire by its place in `operands`.
struct StoredGate {
  Gate gate;
  std::vector<Wire> operands;
  std::vector<Piece> pieces;
  std::vector<BigInt> values;
};

void visit(auto& io, StoredGate& stored) {
  io(stored.gate.op, stored.gate.lanes, stored.operands);
  if (stored.gate.op > gate_rules.back().op) throw from_newer_release();
  if (io.format >= format_with_tables) io(stored.gate.length);
  switch (rule_of(stored.gate.op).data) {
    case GateRule::Data::slot:
    case GateRule::Data::pieces:
      return io(stored.gate.index, stored.pieces);
    case GateRule::Data::values:
      return io(stored.values);
    case GateRule::Data::nothing:
      return;
  }
}
void visit(auto& io, Effect& effect) {
  io(effect.kind, effect.guard, effect.value, effect.recipient);
  if (io.format >= format_with_clients) io(effect.client);
}
void visit(auto& io, Store& store) { io(store.slot, store.value); }
void visit(auto& io, Function& function) {
  io(function.gates, function.effects, function.stores, function.checks);
}
void visit(auto& io, Block& block) {
  bool loops = block.loop.has_value();
  Block::Loop loop = block.loop.value_or(Block::Loop{});
  io(block.body, block.then, loops, loop.slot, loop.most);
  if (loops && !block.loop) block.loop = loop;
}
void visit(auto& io, Slot& slot) {
  io(slot.lanes);
  if (io.format >= format_with_tables) io(slot.length, slot.temporary);
}
void visit(auto& io, LaneRange& range) { io(range.start, range.count); }
void visit(auto& io, Protocol& protocol) {
  Circuit& circuit = protocol.circuit;
  CircuitHeader& header = circuit.header;
  io(header.name, header.n, header.t, header.live, header.messages_per_agent, header.fifo,
     header.prime, header.security, header.epsilon_bits, protocol.schema, circuit.slots,
     circuit.validate, circuit.start, circuit.message, circuit.turn, circuit.idle,
     header.responsive, protocol.agent_idles, protocol.senders);
  if (io.format >= format_with_groups) io(protocol.schema.groups);
  if (io.format < format_with_tables) return;
  io(protocol.schema.public_kinds, header.shown);
  if (io.format >= format_with_clients) {
    Schema& schema = protocol.schema;
    io(header.clients, header.submissions_per_client, schema.submissions, schema.replies,
       schema.published, circuit.validate_submission, circuit.submission);
  }
  for (const Phase phase : phases_of(header)) io(circuit.after(phase));
}

template <class T>
concept Number = std::is_integral_v<T> || std::is_enum_v<T>;

struct ProtocolWriter {
  void operator()(auto&... parts) { (put(parts), ...); }

  void put(Number auto& value) { writer.number(static_cast<std::uint64_t>(value)); }
  void put(std::int32_t& value) { writer.number(static_cast<std::uint32_t>(value)); }
  void put(std::string& text) { writer.block(bytes_of(text)); }
  template <class T>
  void put(std::vector<T>& list) {
    writer.number(list.size());
    for (T& element : list) put(element);
  }
  void put(BigInt& number) {
    BigInt::Words words = number.to_words();
    put(words);
  }
  void put(Types& types) {
    writer.number(types.size());
    for (Type type : types) put(type);
  }
  void put(Gates& gates) {
    writer.number(gates.size());
    StoredGate stored;
    for (Wire wire = 0; wire < gates.size(); ++wire) {
      stored.gate = gates[wire];
      stored.operands.assign(gates.operands(wire).begin(), gates.operands(wire).end());
      stored.pieces.assign(gates.pieces(wire).begin(), gates.pieces(wire).end());
      stored.values.assign(gates.values(wire).begin(), gates.values(wire).end());
      auto position = gates.positions(wire).begin();
      for (Piece& piece : stored.pieces) piece.wire = *position++;
      put(stored);
    }
  }
  void put(auto& structure) { visit(*this, structure); }

  Writer writer;
  std::uint64_t format;
};

struct ProtocolReader {
  void operator()(auto&... parts) { (get(parts), ...); }

  template <Number T>
  void get(T& value) {
    value = static_cast<T>(reader.number());
  }
  void get(std::string& text) { text = text_of(reader.block()); }
  template <class T>
  void get(std::vector<T>& list) {
    list.resize(reader.number(reader.rest().size()));
    for (T& element : list) get(element);
  }
  void get(BigInt& number) {
    BigInt::Words words{};
    get(words);
    number = BigInt::from_unsigned_words(words);
  }
  void get(Types& types) {
    std::vector<Type> list;
    get(list);
    for (Type& type : list) types.add(std::move(type));
  }
  void get(Gates& gates) {
    for (std::uint64_t left = reader.number(reader.rest().size()); left > 0; --left) {
      StoredGate stored;
      get(stored);
      for (Piece& piece : stored.pieces) piece.wire = stored.operands.at(piece.wire);
      gates.append(stored.gate, stored.operands, stored.pieces, stored.values);
    }
  }
  void get(auto& structure) { visit(*this, structure); }

  Reader reader;
  std::uint64_t format = reader.number();
};

Bytes in_format(std::uint64_t format, const Protocol& protocol) {
  ProtocolWriter out{Writer(), format};
  out.writer.number(format);
  // One `visit` serves both directions, and writing changes nothing.
  out(const_cast<Protocol&>(protocol));
  Bytes bytes = out.writer.take();
  append(bytes, sha256(bytes));
  return bytes;
}

bool needs_tables(const Protocol& protocol) {
  const Schema& schema = protocol.schema;
  return !is_straight_line(protocol.circuit) || !schema.public_kinds.empty() ||
         std::any_of(schema.types.begin(), schema.types.end(), std::mem_fn(&Type::is_list));
}

}  // namespace

Bytes serialise(const Protocol& protocol) {
  if (protocol.settings().clients > 0) return in_format(format_with_clients, protocol);
  if (needs_tables(protocol)) return in_format(format_with_tables, protocol);
  const Schema& schema = protocol.schema;
  const bool is_plain = !schema.has_named_groups() && schema.groups[0].unhandled_events.empty();
  return in_format(is_plain ? first_format : format_with_groups, protocol);
}

Bytes common_form(const Protocol& protocol) {
  if (protocol.settings().clients > 0 || needs_tables(protocol)) return serialise(protocol);
  return in_format(protocol.schema.has_named_groups() ? format_with_groups : first_format,
                   protocol);
}

Protocol deserialise(ByteView bytes) {
  const ByteView body = bytes.first(bytes.size() - std::min(bytes.size(), sizeof(Digest)));
  const Digest digest = sha256(body);
  if (!std::equal(digest.begin(), digest.end(), bytes.begin() + body.size(), bytes.end())) {
    throw std::runtime_error("the compiled protocol is damaged; compile it again");
  }
  ProtocolReader in{Reader(body)};
  if (in.format < first_format || in.format > format_with_clients) throw from_newer_release();
  Protocol protocol;
  in(protocol);
  if (!in.reader.finished() || protocol.schema.groups.empty()) {
    throw std::runtime_error("the compiled protocol is malformed");
  }
  CircuitHeader& header = protocol.circuit.header;
  std::vector<LaneRange> shown = std::move(header.shown);
  header = circuit_header(header, protocol.schema, protocol.responsive());
  header.shown = std::move(shown);
  protocol.stops = false;
  for (const Phase phase : phases) {
    for (const Body& body : bodies(protocol.circuit, phase)) {
      protocol.stops |=
          std::ranges::count(body.function.effects, Effect::Kind::stop, &Effect::kind) > 0;
    }
  }
  return protocol;
}

}  // namespace medc::rt
