// `medc info` shows what a protocol costs and what it reveals, or what a change does to both.

#include <algorithm>

#include "cli/commands/commands.hpp"
#include "cli/info/advice.hpp"
#include "cli/info/comparison.hpp"
#include "cli/report/wording.hpp"
#include "cli/terminal/console.hpp"
#include "cli/terminal/table.hpp"
#include "contract/text/characters.hpp"

namespace medc::cli {
namespace {

std::string leak_json(const ir::Program& program, const ir::Leak& leak) {
  const std::string& path = program.files[leak.location.file].path;
  return JsonObject()
      .text("file", path)
      .value("line", leak.location.line)
      .value("column", leak.location.column)
      .text("source", source_line(program, path, leak.location.line))
      .text("statement", leak.is_stop                        ? "stop"
                         : leak.to == ir::Send::To::everyone ? "publish"
                                                             : "send")
      .text("secret", leak.secret)
      .value("meant", leak.meant)
      .str();
}

std::string label_json(const ir::Program& program, const ir::Label& label) {
  const Type* type = label.type ? &program[*label.type] : nullptr;
  std::string part = "null";
  if (label.part) {
    part = json_string(type->members.empty() ? type->enumerators[*label.part]
                                             : type->members[*label.part].name);
  }
  return JsonObject()
      .json("type", type != nullptr ? json_string(type->name) : "null")
      .json("part", part)
      .text("label", label.text)
      .text("help", label.help)
      .str();
}

std::vector<std::string> made_public(const Profile& profile) {
  std::vector<std::string> facts = profile.always_public();
  if (profile.program != nullptr) {
    for (const ir::Leak& leak : profile.program->leaks) facts.push_back(profile.leak_text(leak));
  }
  for (const Opening& opening : profile.openings(profile.program != nullptr)) {
    facts.push_back(profile.opening_text(opening));
  }
  return facts;
}

std::string openings_json(const Profile& profile, bool reveals) {
  std::vector<Opening> openings = profile.openings(profile.program != nullptr);
  std::erase_if(openings, [&](const Opening& opening) { return opening.is_reveal != reveals; });
  return json_array(openings, [&](const Opening& opening) {
    JsonObject item;
    item.text("file", opening.file).value("line", opening.line);
    return item.text("source", profile.source(opening.file, opening.line)).str();
  });
}

/// The slots that last from turn to turn.
std::vector<Slot> state_of(const Circuit& circuit) {
  std::vector<Slot> state = circuit.slots;
  std::erase_if(state, [](const Slot& slot) { return slot.temporary; });
  return state;
}

std::vector<std::string> cost_cells(std::string label, const Cost& cost, std::uint64_t depth) {
  return {std::move(label), count_text(cost.mul), count_text(cost.linear), count_text(cost.random),
          count_text(depth)};
}

void print_handlers(const Costs& costs) {
  print_heading("Cost by handler, over a whole run");
  TextTable table("<>>>>");
  table.add({"", "mul", "linear", "random", "depth"});
  for (const CostShare& share : costs.handlers) {
    table.add(cost_cells(printable(share.name), share.cost, share.depth));
  }
  table.add(cost_cells("total", costs.total, costs.depth));
  table.print();
}

std::vector<std::string> line_cells(const Profile& profile, const CostShare& share) {
  std::vector<std::string> cells =
      cost_cells(printable(place_text(share.name, share.line)), share.cost, share.depth);
  cells.push_back(source_cell(profile.source(share.name, share.line), share.line));
  return cells;
}

void print_lines(const Profile& profile) {
  const Costs& costs = profile.summary.costs;
  print_heading("Cost by line, costliest first");
  TextTable table("<>>>><");
  table.add({"", "mul", "linear", "random", "depth"});
  CostShare rest;
  for (std::size_t rank = 0; rank < costs.lines.size(); ++rank) {
    const CostShare& share = costs.lines[rank];
    if (rank < most_lines_shown) {
      table.add(line_cells(profile, share));
    } else {
      rest.cost += share.cost;
      rest.depth = std::max(rest.depth, share.depth);
    }
  }
  if (costs.lines.size() > most_lines_shown) {
    table.add(cost_cells(counted(costs.lines.size() - most_lines_shown, "other line"), rest.cost,
                         rest.depth));
  }
  table.print();
}

void print_secrecy(const Profile& profile) {
  const std::vector<Slot> state = state_of(profile.circuit);
  if (!state.empty()) print_heading("The mediator's state");
  TextTable table("<<<");
  for (const Slot& slot : state) {
    table.add({printable(slot.name), std::string(secrecy_text(slot)), printable(slot.reason)});
  }
  table.print();
  print_heading("A run makes public");
  for (const std::string& fact : made_public(profile)) print_line("  - " + printable(fact));
  print_line(fmt::format("  Each agent{} also learns what it is sent. Nothing else is revealed.",
                         profile.circuit.header.clients > 0 ? " or client" : ""));
}

std::string duration_text(double seconds) {
  constexpr double hour = 3600, day = 24 * hour, year = 365 * day;
  if (seconds >= 2 * year) return fmt::format("{:.3g} years", seconds / year);
  if (seconds >= 2 * day) return fmt::format("{:.1f} days", seconds / day);
  return seconds >= 2 * hour ? fmt::format("{:.1f} hours", seconds / hour)
                             : fmt::format("{:.1f} s", seconds);
}

void print_estimate(const backend::Estimate& estimate, double latency_ms) {
  print_heading(
      fmt::format("Estimated time at {:g} ms a message delay, computation apart", latency_ms));
  TextTable table("<>>");
  const auto add = [&](const std::string& what, double rounds) {
    const std::uint64_t delays = saturated_count(rounds);
    table.add({what, duration_text(rounds * latency_ms / 1000),
               (delays == countless ? "" : "about ") + count_text(delays, "delay")});
  };
  add("a run with " + counted(static_cast<std::uint64_t>(estimate.messages), "message") +
          (estimate.submissions > 0 ? " and " + counted(estimate.submissions, "submission") : ""),
      estimate.rounds);
  if (estimate.messages > 0) add("one message, from send to answer", estimate.rounds_per_message);
  table.print();
}

std::string info_json(const Profile& profile) {
  const auto handler_json = [](const CostShare& share) {
    return with_cost(JsonObject().text("name", share.name), share.cost, share.depth).str();
  };
  const Advice advice(profile.summary);
  const auto line_json = [&](const CostShare& share) {
    return profile.line_json(share).json("causes", advice.json(share)).str();
  };
  const auto slot_json = [](const Slot& slot) {
    JsonObject item;
    return item.text("name", slot.name)
        .value("public", slot.secrecy != Secrecy::secret)
        .text("reason", slot.reason)
        .str();
  };
  const auto to_json = [&](const ir::Leak& leak) { return leak_json(*profile.program, leak); };
  JsonObject report = profile.json();
  if (profile.program != nullptr && profile.circuit.header.clients > 0) {
    report.json("labels", json_array(profile.program->labels, [&](const ir::Label& label) {
                  return label_json(*profile.program, label);
                }));
  }
  return report.json("handlers", json_array(profile.summary.costs.handlers, handler_json))
      .json("lines", json_array(profile.summary.costs.lines, line_json))
      .json("state", json_array(state_of(profile.circuit), slot_json))
      .json("public", json_array(made_public(profile), json_string))
      .json("reveals", openings_json(profile, true))
      .json("orders", openings_json(profile, false))
      .json("leaks",
            profile.program != nullptr ? json_array(profile.program->leaks, to_json) : "null")
      .str();
}

void print_info(const Profile& profile) {
  profile.summary.print();
  print_handlers(profile.summary.costs);
  print_lines(profile);
  Advice(profile.summary).print();
  print_secrecy(profile);
  print_estimate(profile.estimate, profile.latency_ms);
  if (profile.program == nullptr) print_what_needs_source();
}

Loaded load_servable(const Source& source) {
  Loaded loaded = load_program_or_circuit(source);
  require_servable(source, loaded.protocol);
  return loaded;
}

void compare(const InfoRequest& request) {
  Source new_source = request.source;
  Source old_source = request.source;
  old_source.path = request.against;
  // A circuit's settings are fixed, so between it and a program -D and --size are for the program.
  if (names_circuit(new_source) != names_circuit(old_source)) {
    Source& circuit = names_circuit(new_source) ? new_source : old_source;
    circuit.definitions.clear();
    circuit.sizes.clear();
  }
  Loaded after = load_servable(new_source);
  Loaded before = load_servable(old_source);
  // What only a program tells of its agents would pass for a change, so it counts only if both do.
  if (!before.program || !after.program) {
    for (Loaded* each : {&before, &after}) each->forget_agents();
  }
  const Profile old_profile(before, request.latency_ms);
  const Profile new_profile(after, request.latency_ms);
  const Comparison comparison(old_profile, new_profile);
  request.json ? print_line(comparison_json(comparison)) : print_comparison(comparison);
}

}  // namespace

Status execute(const InfoRequest& request) {
  if (!request.against.empty()) {
    compare(request);
    return Status::done;
  }
  const Loaded loaded = load_servable(request.source);
  const Profile profile(loaded, request.latency_ms);
  request.json ? print_line(info_json(profile)) : print_info(profile);
  return Status::done;
}

}  // namespace medc::cli
