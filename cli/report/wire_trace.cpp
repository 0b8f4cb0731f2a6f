#include "cli/report/wire_trace.hpp"

#include <algorithm>

#include "cli/report/lanes.hpp"
#include "cli/report/wording.hpp"
#include "cli/terminal/console.hpp"
#include "contract/circuit/bodies.hpp"
#include "ir/formats/formats.hpp"

namespace medc::cli {
namespace {

constexpr std::size_t gate_column = 56;
constexpr std::size_t longest_value = 48;
constexpr std::size_t most_changed_lanes = 8;

/// Its inputs, and then its own.
std::vector<Wire> wires_of(const ir::Excerpt& excerpt) {
  std::vector<Wire> wires = excerpt.inputs;
  for (Wire wire = 0; wire < excerpt.shown.size(); ++wire) {
    if (excerpt.shown[wire]) wires.push_back(wire);
  }
  return wires;
}

/// The stores that take place and change their slot.
std::vector<Store> changes_of(const ir::Call& call, const ir::Excerpt& excerpt) {
  const std::vector<const Effect*> effects = call.effects();
  if (!effects.empty() && effects.back()->kind == Effect::Kind::stop) return {};
  std::vector<Store> changes;
  for (const Store& store : excerpt.stores) {
    const ir::Contents& before = call.state[store.slot];
    const ir::Contents& after = call.wires[store.value];
    if (before.size() != after.size() || !after.differences(before).empty())
      changes.push_back(store);
  }
  return changes;
}

std::string entries_text(std::size_t entries) {
  return entries == 1 ? "1 entry" : with_commas(entries) + " entries";
}

/// Its first entries, as in "{[1, 0], [0, 0], ...} (500 entries)".
std::string table_text(const ir::Contents& table, std::size_t lanes, const BigInt& prime) {
  const std::size_t entries = table.size() / lanes;
  std::string text = "{";
  for (std::size_t entry = 0; entry < entries; ++entry) {
    if (text.size() > longest_value)
      return fmt::format("{}, ...}} ({})", text, entries_text(entries));
    ir::Lanes values(lanes);
    for (std::size_t lane = 0; lane < lanes; ++lane) values[lane] = table[entry * lanes + lane];
    text.append(entry > 0 ? ", " : "").append(short_lanes_text(values, prime));
  }
  return text + "}";
}

/// Names the lanes that differ, since those of a long slot might not be among its first.
std::string change_text(const Slot& slot, const ir::Contents& before, const ir::Contents& after,
                        const BigInt& prime) {
  std::vector<std::string> parts;
  if (before.size() != after.size()) {
    parts.push_back(
        fmt::format("{} -> {}", before.size() / slot.lanes,
                    entries_text(std::min<std::size_t>(after.size() / slot.lanes, slot.length))));
  }
  const std::vector<std::size_t> changed = after.differences(before);
  for (std::size_t k = 0; k < std::min(changed.size(), most_changed_lanes); ++k) {
    const std::size_t at = changed[k];
    std::string place = slot.length > 0 ? fmt::format("{{{}}} ", at / slot.lanes) : "";
    if (slot.lanes > 1) place += fmt::format("[{}] ", at % slot.lanes);
    parts.push_back(fmt::format("{}{} -> {}", place, ir::element_text(before[at], prime),
                                ir::element_text(after[at], prime)));
  }
  if (changed.size() > most_changed_lanes) {
    parts.push_back(counted(changed.size() - most_changed_lanes, "more lane"));
  }
  return fmt::format("{}", fmt::join(parts, ", "));
}

class CallPrinter {
 public:
  CallPrinter(const Circuit& circuit, const ir::Call& call)
      : circuit_(circuit), prime_(circuit.header.prime), call_(call), gates_(call.function.gates) {}

  void run(const ir::Excerpt& excerpt) {
    const std::string argument =
        call_.message == nullptr
            ? ""
            : fmt::format(", from {}, tag {}", call_.message->sender, call_.message->tag);
    print_line(fmt::format("  {}{}", styled(body_name(call_.phase, call_.body), Style::heading),
                           argument));
    for (const Wire wire : wires_of(excerpt)) {
      move_to(gates_[wire].origin);
      row(ir::gate_text(circuit_, gates_, wire), value_text(wire));
    }
    for (const Effect* each : call_.effects()) {
      if (std::ranges::find(excerpt.effects, each->origin, &Effect::origin) !=
          excerpt.effects.end())
        effect(*each);
    }
    for (const Store& store : changes_of(call_, excerpt)) {
      row(fmt::format("store %{} in {}", gates_.number(store.value), store.slot),
          fmt::format("{}: {}", printable(circuit_.slots[store.slot].name),
                      change_text(circuit_.slots[store.slot], call_.state[store.slot],
                                  call_.wires[store.value], prime_)));
    }
    for (const Wire check : call_.failed_checks()) {
      if (!excerpt.shown[check]) continue;
      const ir::Lanes& lanes = call_.wires[check].lanes();
      const std::size_t at = std::ranges::find_if_not(lanes, &BigInt::is_zero) - lanes.begin();
      const Gate& gate = gates_[check];
      row(fmt::format("check %{}", gates_.number(check)),
          fmt::format("fails in lane {}{}", at % gate.lanes,
                      gate.is_table() ? fmt::format(" of entry {}", at / gate.lanes) : ""));
    }
  }

 private:
  static void row(std::string_view statement, std::string_view value) {
    print_line(
        fmt::format("    {:{}}  {}", shortened(statement, 2 * gate_column), gate_column, value));
  }

  std::string value_text(Wire wire) const {
    const ir::Contents& value = call_.wires[wire];
    if (!gates_[wire].is_table()) return short_lanes_text(value.lanes(), prime_);
    return table_text(value, gates_[wire].lanes, prime_);
  }

  void move_to(Origin origin) {
    if (std::exchange(origin_, origin) == origin) return;
    std::string text =
        fmt::format("at {}:{}", json_string(circuit_.names[origin.file]), origin.line);
    if (origin.handler != 0) text += " in " + json_string(circuit_.names[origin.handler]);
    print_line("  " + styled(text, Style::faint));
  }

  void effect(const Effect& effect) {
    move_to(effect.origin);
    const std::uint32_t guard = gates_.number(effect.guard);
    if (effect.kind == Effect::Kind::stop) return row(fmt::format("stop if %{}", guard), "stops");
    const std::string to =
        effect.kind == Effect::Kind::send    ? fmt::format(" to {}", effect.recipient)
        : effect.kind == Effect::Kind::reply ? fmt::format(" to %{}", gates_.number(effect.client))
                                             : "";
    row(fmt::format("{} %{}{} if %{}", name_of(effect.kind), gates_.number(effect.value), to,
                    guard),
        value_text(effect.value));
  }

  const Circuit& circuit_;
  const BigInt& prime_;
  const ir::Call& call_;
  const Gates& gates_;
  Origin origin_;
};

}  // namespace

std::string short_lanes_text(const ir::Lanes& lanes, const BigInt& prime) {
  if (lanes.size() == 1) return ir::element_text(lanes[0], prime);
  std::string text = "[";
  for (const BigInt& lane : lanes) {
    if (text.size() > longest_value) {
      return fmt::format("{}, ...] ({})", text, counted(lanes.size(), "lane"));
    }
    if (text.size() > 1) text += ", ";
    text += ir::element_text(lane, prime);
  }
  return text + "]";
}

void print_call(const Circuit& circuit, const ir::Call& call, const ir::Excerpt& excerpt) {
  CallPrinter(circuit, call).run(excerpt);
}

std::string call_json(const Circuit& circuit, const ir::Call& call, const ir::Excerpt& excerpt) {
  const Gates& gates = call.function.gates;
  std::vector<std::string> wires;
  for (const Wire wire : wires_of(excerpt)) {
    JsonObject item;
    item.value("wire", gates.number(wire)).text("op", name_of(gates[wire].op));
    if (gates[wire].name != 0) item.text("name", circuit.names[gates[wire].name]);
    if (gates[wire].is_table()) item.value("entries", call.wires[wire].size() / gates[wire].lanes);
    wires.push_back(item.json("lanes", lanes_json(call.wires[wire].lanes())).str());
  }
  const auto change_json = [&](const Store& store) {
    return JsonObject()
        .value("slot", store.slot)
        .text("name", circuit.slots[store.slot].name)
        .json("lanes", lanes_json(call.wires[store.value].lanes()))
        .str();
  };
  JsonObject object;
  object.text("function", name_of(call.phase));
  if (call.body > 0) object.value("block", call.body);
  if (call.message != nullptr) {
    object.value("from", call.message->sender).value("tag", call.message->tag);
  }
  return object.json("wires", json_array(wires))
      .json("changed", json_array(changes_of(call, excerpt), change_json))
      .str();
}

}  // namespace medc::cli
