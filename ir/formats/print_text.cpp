// Writes the text form of a circuit.

#include <fmt/compile.h>
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "contract/circuit/bodies.hpp"
#include "contract/text/characters.hpp"
#include "ir/formats/formats.hpp"

namespace medc::ir {
namespace {

class TextPrinter {
 public:
  explicit TextPrinter(const Circuit& circuit) : circuit_(circuit) {}

  std::string text() const { return fmt::to_string(text_); }

  void circuit(const Selection& selection) {
    if (circuit_.text_version != 0) version_ = circuit_.text_version;
    if (!is_straight_line(circuit_)) version_ = tables_text_version;
    if (circuit_.header.clients > 0) version_ = text_version;
    header(circuit_.header);
    for (std::size_t index = 0; index < circuit_.slots.size(); ++index) {
      const Slot& slot = circuit_.slots[index];
      print("slot {}: {}{} as {}", index, type_text(slot.secrecy, slot.lanes, slot.length),
            slot.temporary ? " temporary" : "", json_string(slot.name));
      if (!slot.reason.empty()) print(" because {}", json_string(slot.reason));
      print("\n");
    }
    for (const Phase phase : phases_of(circuit_.header)) function(phase, selection);
    print("\nend\n");
  }

  void gate(const Gates& gates, Wire wire, bool with_operation = true) {
    const Gate& gate = gates[wire];
    fmt::format_to(fmt::appender(text_), FMT_COMPILE("%{}: {}"), gates.number(wire),
                   type_text(gate.secrecy, gate.lanes, gate.length));
    if (with_operation) {
      append(" = ");
      operation(gates, wire);
    }
    if (gate.name == 0) return;
    append(" as ");
    append(quoted(gate.name));
  }

  void operation(const Gates& gates, Wire wire) {
    const Gate& gate = gates[wire];
    append(name_of(gate.op));
    const char* separator = " ";
    const auto next = [&] { return std::exchange(separator, ", "); };
    const bool has_pieces = rule_of(gate.op).data == GateRule::Data::pieces;
    for (const Wire operand : has_pieces ? std::span<const Wire>() : gates.operands(wire)) {
      fmt::format_to(fmt::appender(text_), FMT_COMPILE("{}%{}"), next(), gates.number(operand));
    }
    switch (rule_of(gate.op).data) {
      case GateRule::Data::values:
        for (const BigInt& value : gates.values(wire)) {
          const bool plain = version_ == 1 || gate.op != Op::constant;
          print("{}{}", next(),
                plain ? value.to_string() : element_text(value, circuit_.header.prime));
        }
        break;
      case GateRule::Data::slot:
        print(" {}", gate.index);
        break;
      case GateRule::Data::pieces:
        for (const Piece& each : gates.pieces(wire)) piece(next(), gates.number(each.wire), each);
        if (gate.index != 1) print(" rows {}", gate.index);
        break;
      case GateRule::Data::nothing:
        break;
    }
  }

 private:
  template <typename... Args>
  void print(fmt::format_string<Args...> format, Args&&... args) {
    fmt::format_to(fmt::appender(text_), format, std::forward<Args>(args)...);
  }
  void append(std::string_view text) { text_.append(text); }

  void header(const CircuitHeader& h) {
    print("mir {}\n", version_);
    print("protocol {} n {} t {} live {} N {} {} {}\n", json_string(h.name), h.n, h.t, h.live,
          h.messages_per_agent, h.fifo ? "fifo" : "unordered",
          h.responsive ? "responsive" : "idles");
    print("field {} upstream {} downstream {}", h.prime.to_string(), h.upstream_width,
          h.downstream_width);
    const char* separator = " shown ";
    for (const LaneRange& range : h.shown) {
      print("{}{} for {}", std::exchange(separator, ", "), range.start, range.count);
    }
    append("\n");
    if (h.clients == 0) return;
    print("clients {} submissions {} submission {} reply {} publication {}\n", h.clients,
          h.submissions_per_client, h.submission_width, h.reply_width, h.publication_width);
  }

  /// Each block stands at the end of the body that it follows. A selection shows only the blocks
  /// that hold some of it.
  void function(Phase phase, const Selection& selection) {
    const std::vector<Body> all = bodies(circuit_, phase);
    std::vector<const Body*> around;
    std::size_t opened = 0;
    const auto close_to = [&](std::size_t nesting) {
      while (opened > nesting) print("{}}}\n", indent(--opened));
      around.resize(nesting);
    };
    for (const Body& body : all) {
      close_to(body.nesting);
      around.push_back(&body);
      const Excerpt excerpt(body.function, phase, selection);
      if (excerpt.empty() && (selection || body.block == nullptr)) continue;
      for (; opened < around.size(); ++opened) heading(phase, *around[opened]);
      indent_ = indent(opened);
      statements(body.function.gates, excerpt);
    }
    close_to(0);
  }

  static std::string indent(std::size_t nesting) {
    constexpr std::size_t deepest = 16;
    return fmt::format("{:{}}", "", 2 * std::min(nesting, deepest));
  }

  void heading(Phase phase, const Body& body) {
    if (body.block == nullptr) return print("\n{} {{\n", name_of(phase));
    append(indent(body.nesting));
    if (body.loop() == nullptr) return append("then {\n");
    print("while slot {} at most {} {{\n", body.loop()->slot, body.loop()->most);
  }

  void statements(const Gates& gates, const Excerpt& excerpt) {
    place_ = {};
    for (const Wire wire : excerpt.inputs) input(gates, wire);
    for (Wire wire = 0; wire < gates.size(); ++wire) {
      if (!excerpt.shown[wire]) continue;
      move_to(gates[wire].origin, gates[wire].mark);
      append(indent_);
      gate(gates, wire);
      text_.push_back('\n');
    }
    for (const Effect& each : excerpt.effects) effect(gates, each);
    for (const Store& store : excerpt.stores) {
      print("{}store %{} in {}\n", indent_, gates.number(store.value), store.slot);
    }
    for (const Wire check : excerpt.checks) print("{}check %{}\n", indent_, gates.number(check));
    for (const Wire wire : excerpt.outputs) print("{}output %{}\n", indent_, gates.number(wire));
  }

  /// A gate that reads no wire, such as a constant, explains itself. Another is given by its line.
  void input(const Gates& gates, Wire wire) {
    const bool reads_none = gates.operands(wire).empty();
    const Origin& origin = gates[wire].origin;
    print("{}input ", indent_);
    gate(gates, wire, reads_none);
    if (!reads_none && origin.line != 0) print(" from {}:{}", quoted(origin.file), origin.line);
    append("\n");
  }

  void move_to(const Origin& origin, MarkId mark) {
    if (place_.first == origin && place_.second == mark) return;
    place_ = {origin, mark};
    print("at {}:{}", quoted(origin.file), origin.line);
    if (origin.handler != 0) print(" in {}", quoted(origin.handler));
    const char* separator = " gadget ";
    for (const Gadget& gadget : circuit_.names.mark(mark)) {
      print("{}{}", std::exchange(separator, ", "), quoted(gadget.name));
      if (gadget.expression != 0) print(" of {}", quoted(gadget.expression));
    }
    append("\n");
  }

  /// A loop gives one name to many gates, so each is quoted once.
  const std::string& quoted(NameId name) {
    std::string& text = quoted_[name];
    if (text.empty()) text = json_string(circuit_.names[name]);
    return text;
  }

  void piece(const char* separator, std::uint32_t number, const Piece& piece) {
    print("{}%{}[{}", separator, number, piece.start);
    if (piece.count != 1) print(" for {}", piece.count);
    if (piece.stride != 1) print(" by {}", piece.stride);
    if (piece.row_step != 0) print(" next {}", piece.row_step);
    print("]");
  }

  void effect(const Gates& gates, const Effect& effect) {
    move_to(effect.origin, 0);
    print("{}{}", indent_, name_of(effect.kind));
    if (effect.kind != Effect::Kind::stop) print(" %{}", gates.number(effect.value));
    if (effect.kind == Effect::Kind::send) print(" to {}", effect.recipient);
    if (effect.kind == Effect::Kind::reply) print(" to %{}", gates.number(effect.client));
    print(" if %{}\n", gates.number(effect.guard));
  }

  const Circuit& circuit_;
  std::uint32_t version_ = straight_text_version;
  std::string indent_;
  fmt::memory_buffer text_;
  std::map<NameId, std::string> quoted_;
  std::pair<Origin, MarkId> place_;
};

}  // namespace

std::string to_text(const Circuit& circuit, const Selection& selection) {
  TextPrinter printer(circuit);
  printer.circuit(selection);
  return printer.text();
}

std::string type_text(Secrecy secrecy, std::uint32_t lanes, std::uint32_t length) {
  if (length == 0) return fmt::format(FMT_COMPILE("{}[{}]"), name_of(secrecy), lanes);
  return fmt::format("{}[{}; {}]", name_of(secrecy), lanes, length);
}

std::string operation_text(const Circuit& circuit, const Gates& gates, Wire wire) {
  TextPrinter printer(circuit);
  printer.operation(gates, wire);
  return printer.text();
}

std::string gate_text(const Circuit& circuit, const Gates& gates, Wire wire) {
  TextPrinter printer(circuit);
  printer.gate(gates, wire);
  return printer.text();
}

}  // namespace medc::ir
