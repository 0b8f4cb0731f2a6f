#include "cli/info/profile.hpp"

#include <algorithm>
#include <set>

#include "cli/terminal/console.hpp"
#include "contract/circuit/analysis.hpp"
#include "contract/circuit/bodies.hpp"

namespace medc::cli {
namespace {

/// A circuit knows only which lanes of a message are public.
void add_public_parts(const Protocol& protocol, std::vector<std::string>& facts) {
  const Schema& schema = protocol.schema;
  for (const PublicKind& kind : schema.public_kinds) {
    if (!std::ranges::binary_search(schema.upstream, kind.kind)) continue;
    const Type& type = schema.types[schema.messages[kind.kind]];
    facts.push_back(fmt::format("whether a message is of the public kind `{}`", type.name));
    for (const std::uint32_t member : kind.members) {
      facts.push_back(
          fmt::format("the public field `{}` of each `{}`", type.members[member].name, type.name));
    }
  }
  if (!schema.public_kinds.empty()) return;
  for (const LaneRange& range : protocol.circuit.header.shown) {
    facts.push_back(range.count == 1 ? fmt::format("lane {} of each message", range.start)
                                     : fmt::format("lanes {} to {} of each message", range.start,
                                                   range.start + range.count - 1));
  }
}

void add_openings(const Names& names, const Function& function, std::set<Opening>& openings) {
  const std::vector<bool> interactive = interactive_wires(function.gates);
  for (Wire wire = 0; wire < function.gates.size(); ++wire) {
    const Gate& gate = function.gates[wire];
    const bool reorders = rule_of(gate.op).cost == GateRule::Cost::reordering;
    if (gate.op == Op::reveal || (reorders && interactive[wire])) {
      openings.insert({names[gate.origin.file], gate.origin.line, !reorders});
    }
  }
}

}  // namespace

Profile::Profile(const Loaded& loaded, double latency_ms)
    : path(loaded.path),
      program(loaded.program ? &*loaded.program : nullptr),
      circuit(loaded.protocol.circuit),
      summary(loaded.protocol),
      estimate(
          backend::estimate(loaded.protocol, summary.guarantees.delays, loaded.sends_after_start)),
      latency_ms(latency_ms) {}

std::string Profile::source(const std::string& file, std::uint32_t line) const {
  return program != nullptr ? source_line(*program, file, line) : "";
}

std::vector<std::string> Profile::always_public() const {
  std::vector<std::string> facts = {
      "who sent the mediator a message, and in which turn and order it was read",
      "how many messages each agent is sent in each turn",
      "in which turn the mediator halts",
  };
  if (!circuit.validate.checks.empty()) {
    facts.emplace_back("that a message is invalid, which no honest agent's is");
  }
  if (circuit.header.clients > 0) {
    facts.insert(
        facts.end(),
        {"which client's key made each submission, and in which turn and order it was read",
         "that a submission is invalid, which no honest client's is",
         "how many replies each client is sent in each turn", "all that the mediator publishes"});
  }
  add_public_parts(summary.protocol, facts);
  return facts;
}

std::vector<Opening> Profile::openings(bool from_source) const {
  std::set<Opening> found;
  if (from_source) {
    for (const ir::Disclosure& each : program->disclosures) {
      found.insert({program->files[each.location.file].path, each.location.line, each.is_reveal});
    }
  } else {
    for (const Phase phase : phases) {
      for (const Body& body : bodies(circuit, phase))
        add_openings(circuit.names, body.function, found);
    }
  }
  std::vector<Opening> sorted(found.begin(), found.end());
  std::stable_partition(sorted.begin(), sorted.end(),
                        [](const Opening& each) { return each.is_reveal; });
  return sorted;
}

std::string Profile::opening_text(const Opening& opening) const {
  constexpr std::size_t longest = 60;
  const std::string place = place_text(opening.file, opening.line);
  if (!opening.is_reveal) return place + ": shuffled orders, which are uniform and tell nothing";
  const std::string text = shortened(source(opening.file, opening.line), longest);
  return text.empty() ? place + ": what this line reveals"
                      : fmt::format("{}: what is revealed by `{}`", place, text);
}

std::string Profile::leak_text(const ir::Leak& leak) const {
  return fmt::format("{}: {}, which can depend on {} ({})",
                     place_text(program->files[leak.location.file].path, leak.location.line),
                     leak.is_stop                        ? "whether this `stop` runs"
                     : leak.to == ir::Send::To::everyone ? "whether this `publish` runs"
                                                         : "who gets this `send`, if anyone",
                     leak.secret, leak.meant ? "meant" : "not marked as meant");
}

JsonObject Profile::json() const {
  JsonObject time;
  time.value("rounds", estimate.rounds)
      .value("latency_ms", latency_ms)
      .value("seconds", estimate.rounds * latency_ms / 1000)
      .value("messages", estimate.messages)
      .value("seconds_per_message", estimate.rounds_per_message * latency_ms / 1000);
  return summary.json().json("estimate", time.str()).value("from_source", program != nullptr);
}

JsonObject Profile::line_json(const CostShare& share) const {
  JsonObject line;
  line.text("file", share.name).value("line", share.line);
  return with_cost(line.text("source", source(share.name, share.line)), share.cost, share.depth);
}

void print_what_needs_source() {
  print_heading("Without the source");
  print_line(
      "  A circuit does not say which agents send, nor when. The figures assume that each sends N\n"
      "  messages, one a turn, so the .med file may give lower bounds and a shorter time.\n"
      "  Only the .med file shows whether a secret can decide who is sent a message, or when the\n"
      "  mediator halts.");
}

std::string_view secrecy_text(const Slot& slot) {
  return slot.secrecy == Secrecy::secret ? "secret" : "public";
}

std::string place_text(const std::string& file, std::uint32_t line) {
  return line == 0 ? "(built in)" : fmt::format("{}:{}", file.substr(file.rfind('/') + 1), line);
}

std::string source_cell(const std::string& source, std::uint32_t line) {
  constexpr std::size_t longest = 56;
  const std::string text = line == 0 ? "checking and delivering messages" : printable(source);
  return text.empty() ? text : styled(shortened(text, longest), Style::faint);
}

}  // namespace medc::cli
