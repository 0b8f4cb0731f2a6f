#include "ir/formats/formats.hpp"

#include <fmt/format.h>

#include "contract/circuit/bodies.hpp"
#include "contract/text/characters.hpp"

// Written an item to a line, because a document tree of a million gates would not fit in memory.

namespace medc::ir {
namespace {

template <typename Item>
std::string json_list(std::size_t size, std::string_view indent, Item item) {
  std::string text = "[";
  for (std::uint32_t i = 0; i < size; ++i) {
    text += i == 0 ? "" : ",";
    text += indent;
    text += item(i);
  }
  return text += "]";
}

std::string origin_keys(const Names& names, Origin origin) {
  return fmt::format(R"("file": {}, "line": {}, "handler": {})", json_string(names[origin.file]),
                     origin.line, json_string(names[origin.handler]));
}

std::string length_key(std::uint32_t length) {
  return length == 0 ? "" : fmt::format(R"(, "length": {})", length);
}

class FunctionJson {
 public:
  FunctionJson(const Names& names, const Function& function, Phase phase,
               const Selection& selection)
      : names_(names),
        gates_(function.gates),
        excerpt_(function, phase, selection),
        wires_(excerpt_.inputs),
        positions_(gates_.size()) {
    for (Wire wire = 0; wire < gates_.size(); ++wire) {
      if (excerpt_.shown[wire]) wires_.push_back(wire);
    }
    for (std::uint32_t i = 0; i < wires_.size(); ++i) positions_[wires_[i]] = i;
  }

  /// `more` is further keys, each after a comma.
  std::string run(const std::string& more) const {
    constexpr std::string_view indent = "\n        ";
    const auto gate_at = [&](std::size_t i) { return gate(wires_[i]); };
    const auto effect_at = [&](std::size_t i) { return effect(excerpt_.effects[i]); };
    const auto store_at = [&](std::size_t i) {
      const Store& store = excerpt_.stores[i];
      return fmt::format(R"({{"slot": {}, "value": {}}})", store.slot, positions_[store.value]);
    };
    return fmt::format(R"({{
      "gates": {},
      "effects": {},
      "stores": {},
      "checks": {}{}{}
    }})",
                       json_list(wires_.size(), indent, gate_at),
                       json_list(excerpt_.effects.size(), indent, effect_at),
                       json_list(excerpt_.stores.size(), indent, store_at), list(excerpt_.checks),
                       excerpt_.outputs.empty() ? "" : R"(, "outputs": )" + list(excerpt_.outputs),
                       more);
  }

 private:
  std::string list(std::span<const Wire> wires) const {
    std::string text = "[";
    for (const Wire wire : wires) {
      if (text.size() > 1) text += ", ";
      text += std::to_string(positions_[wire]);
    }
    return text += "]";
  }

  std::string gate(Wire wire) const {
    const Gate& gate = gates_[wire];
    const bool shown = excerpt_.shown[wire];
    std::string text =
        fmt::format(R"({{"number": {}, "op": "{}", "secrecy": "{}", "lanes": {}, "operands": {})",
                    gates_.number(wire), shown ? name_of(gate.op) : "input", name_of(gate.secrecy),
                    gate.lanes, shown ? list(gates_.operands(wire)) : "[]");
    text += length_key(gate.length);
    if (shown || gates_.operands(wire).empty()) text += data(wire);
    if (gate.name != 0) text += R"(, "name": )" + json_string(names_[gate.name]);
    if (shown && gate.mark != 0) text += R"(, "gadgets": )" + gadgets(names_.mark(gate.mark));
    return fmt::format("{}, {}}}", text, origin_keys(names_, gate.origin));
  }

  std::string data(Wire wire) const {
    const auto value = [&](std::size_t i) {
      return '"' + gates_.values(wire)[i].to_string() + '"';
    };
    const auto piece = [&](std::size_t i) {
      const Piece& p = gates_.pieces(wire)[i];
      return fmt::format(
          R"({{"wire": {}, "start": {}, "count": {}, "stride": {}, "row_step": {}}})",
          positions_[p.wire], p.start, p.count, p.stride, p.row_step);
    };
    switch (rule_of(gates_[wire].op).data) {
      case GateRule::Data::values:
        return R"(, "values": )" + json_list(gates_.values(wire).size(), "", value);
      case GateRule::Data::slot:
        return fmt::format(R"(, "slot": {})", gates_[wire].index);
      case GateRule::Data::pieces:
        return fmt::format(R"(, "rows": {}, "pieces": {})", gates_[wire].index,
                           json_list(gates_.pieces(wire).size(), "", piece));
      case GateRule::Data::nothing:
        break;
    }
    return "";
  }

  std::string gadgets(const Gadgets& mark) const {
    return json_list(mark.size(), "", [&](std::size_t i) {
      return fmt::format(R"({{"name": {}, "expression": {}}})", json_string(names_[mark[i].name]),
                         json_string(names_[mark[i].expression]));
    });
  }

  std::string effect(const Effect& effect) const {
    std::string text = fmt::format(R"({{"kind": "{}", "guard": {})", name_of(effect.kind),
                                   positions_[effect.guard]);
    if (effect.kind != Effect::Kind::stop) {
      text += fmt::format(R"(, "value": {})", positions_[effect.value]);
    }
    if (effect.kind == Effect::Kind::send) text += fmt::format(R"(, "to": {})", effect.recipient);
    if (effect.kind == Effect::Kind::reply)
      text += fmt::format(R"(, "client": {})", positions_[effect.client]);
    return fmt::format("{}, {}}}", text, origin_keys(names_, effect.origin));
  }

  const Names& names_;
  const Gates& gates_;
  Excerpt excerpt_;
  std::vector<Wire> wires_;               ///< Those that `gates` lists.
  std::vector<std::uint32_t> positions_;  ///< By wire: where it is in that list.
};

std::string body_json(const Circuit& circuit, Phase phase, const Selection& selection,
                      const Block* block) {
  std::string more;
  if (block != nullptr && block->loop) {
    more = fmt::format(R"(, "loop": {{"slot": {}, "most": "{}"}})", block->loop->slot,
                       block->loop->most);
  }
  const std::vector<Block>& blocks = block != nullptr ? block->then : circuit.after(phase);
  if (!blocks.empty()) {
    more += R"(, "blocks": )" + json_list(blocks.size(), "\n    ", [&](std::size_t i) {
              return body_json(circuit, phase, selection, &blocks[i]);
            });
  }
  const Function& function = block != nullptr ? block->body : circuit[phase];
  return FunctionJson(circuit.names, function, phase, selection).run(more);
}

std::string shown_key(const std::vector<LaneRange>& shown) {
  if (shown.empty()) return "";
  return R"(, "shown": )" + json_list(shown.size(), "", [&](std::size_t i) {
           return fmt::format(R"({{"start": {}, "count": {}}})", shown[i].start, shown[i].count);
         });
}

std::string client_keys(const CircuitHeader& h) {
  if (h.clients == 0) return "";
  return fmt::format(R"(,
  "clients": {}, "submissions": {}, "submission": {}, "reply": {}, "publication": {})",
                     h.clients, h.submissions_per_client, h.submission_width, h.reply_width,
                     h.publication_width);
}

std::uint32_t json_version_of(const Circuit& circuit) {
  if (circuit.header.clients > 0) return json_version;
  return is_straight_line(circuit) ? straight_json_version : tables_json_version;
}

}  // namespace

std::string to_json(const Circuit& circuit, const Selection& selection) {
  const CircuitHeader& h = circuit.header;
  const auto slot = [&](std::size_t i) {
    const Slot& s = circuit.slots[i];
    return fmt::format(R"({{"name": {}, "lanes": {}, "secrecy": "{}", "reason": {}{}{}}})",
                       json_string(s.name), s.lanes, name_of(s.secrecy), json_string(s.reason),
                       length_key(s.length), s.temporary ? R"(, "temporary": true)" : "");
  };
  std::string text = fmt::format(R"({{
  "version": {}, "protocol": {}, "n": {}, "t": {}, "live": {}, "N": {},
  "channels": "{}", "responsive": {}, "field": "{}", "upstream": {}, "downstream": {}{},
  "slots": {},
  "functions": {{)",
                                 json_version_of(circuit), json_string(h.name), h.n, h.t, h.live,
                                 h.messages_per_agent, h.fifo ? "fifo" : "unordered", h.responsive,
                                 h.prime.to_string(), h.upstream_width, h.downstream_width,
                                 shown_key(h.shown) + client_keys(h),
                                 json_list(circuit.slots.size(), "\n    ", slot));
  for (const Phase phase : phases_of(circuit.header)) {
    text += fmt::format("{}\n    \"{}\": ", phase == phases.front() ? "" : ",", name_of(phase));
    text += body_json(circuit, phase, selection, nullptr);
  }
  return text += "\n  }\n}\n";
}

}  // namespace medc::ir
