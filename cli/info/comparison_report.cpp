// Shows a comparison, as text and as JSON.

#include <algorithm>
#include <cmath>

#include "cli/info/comparison.hpp"
#include "cli/report/wording.hpp"
#include "cli/terminal/console.hpp"
#include "cli/terminal/table.hpp"

namespace medc::cli {
namespace {

/// What a change adds, which is negative where it saves.
struct Growth {
  Growth() = default;
  explicit Growth(const CostChange& change) { add(change); }

  void add(const CostChange& change) {
    if (change.before) add(*change.before, -1);
    if (change.after) add(*change.after, 1);
  }

  void add(const CostShare& share, std::int64_t sign) {
    const auto signed_count = [&](std::uint64_t count) {
      // Two counts that are cut so can be added without overflow.
      return sign * static_cast<std::int64_t>(std::min(count, countless / 4));
    };
    mul += signed_count(share.cost.mul);
    linear += signed_count(share.cost.linear);
    random += signed_count(share.cost.random);
    random_bits += signed_count(share.cost.random_bits);
    opened += signed_count(share.cost.opened);
    depth += signed_count(share.depth);
  }

  std::int64_t mul = 0, linear = 0, random = 0, random_bits = 0, opened = 0, depth = 0;
};

CostChange total_change(const Comparison& comparison) {
  const auto total = [](const Costs& costs) {
    return CostShare{"total", 0, costs.total, costs.depth};
  };
  return {total(comparison.before.summary.costs), total(comparison.after.summary.costs)};
}

/// A number about a whole run. A mediator that is not responsive has no bounds.
struct Figure {
  std::string_view label;
  std::string_view key;  ///< Empty for a count of gates, which JSON gives with its kind.
  std::optional<double> value;
};

std::vector<Figure> figures_of(const Profile& profile) {
  const auto count = [](std::uint64_t number) { return static_cast<double>(number); };
  const std::optional<rt::TrafficBounds>& traffic = profile.summary.guarantees.traffic;
  const auto bound = [&](rt::Formula rt::TrafficBounds::*member) {
    return traffic ? std::optional((*traffic.*member).value) : std::nullopt;
  };
  const Costs& costs = profile.summary.costs;
  return {{"c", "", count(costs.total.c())},
          {"mul", "", count(costs.total.mul)},
          {"linear", "", count(costs.total.linear)},
          {"random", "", count(costs.total.random)},
          {"opened", "", count(costs.total.opened)},
          {"depth", "", count(costs.depth)},
          {"message bound", "message_bound", bound(&rt::TrafficBounds::messages)},
          {"element bound", "element_bound", bound(&rt::TrafficBounds::elements)},
          {"byte bound", "byte_bound", bound(&rt::TrafficBounds::bytes)},
          {"estimated delays", "rounds", profile.estimate.rounds}};
}

std::vector<std::pair<std::string, std::string>> settings_of(const Profile& profile) {
  const CircuitHeader& header = profile.circuit.header;
  return {{"n", with_commas(header.n)},
          {"t", with_commas(header.t)},
          {"live", with_commas(header.live)},
          {"N", with_commas(header.messages_per_agent)},
          {"clients", with_commas(header.clients)},
          {"submissions", with_commas(header.submissions_per_client)},
          {"security", std::string(name_of(header.security))},
          {"field", header.prime.to_string()},
          {"channels", header.fifo ? "fifo" : "unordered"},
          {"responsive", header.responsive ? "yes" : "no"}};
}

std::string figure_text(std::optional<double> value) {
  if (!value) return "none";
  return *value < 1e15 ? with_commas(static_cast<std::uint64_t>(*value))
                       : fmt::format("{:.3g}", *value);
}

std::string signed_text(double growth) {
  return (growth > 0 ? "+" : growth < 0 ? "-" : "") + figure_text(std::abs(growth));
}

void print_totals(const Comparison& comparison) {
  TextTable table("<>>>>");
  table.add({"", "old", "new", "change"});
  const auto old_settings = settings_of(comparison.before);
  const auto new_settings = settings_of(comparison.after);
  for (std::size_t k = 0; k < new_settings.size(); ++k) {
    if (old_settings[k] == new_settings[k]) continue;
    table.add({new_settings[k].first, old_settings[k].second, new_settings[k].second});
  }
  const std::vector<Figure> old_figures = figures_of(comparison.before);
  const std::vector<Figure> new_figures = figures_of(comparison.after);
  for (std::size_t k = 0; k < new_figures.size(); ++k) {
    const std::optional<double> before = old_figures[k].value, after = new_figures[k].value;
    std::vector cells{std::string(new_figures[k].label), figure_text(before), figure_text(after)};
    if (before && after && *before != *after) {
      cells.push_back(signed_text(*after - *before));
      if (*before > 0) cells.push_back(fmt::format("{:+.1f}%", 100 * (*after / *before - 1)));
    }
    table.add(std::move(cells));
  }
  table.print();
}

std::vector<std::string> growth_cells(const std::string& label, const Growth& growth) {
  std::vector cells{printable(label)};
  for (const std::int64_t count : {growth.mul, growth.linear, growth.random, growth.depth}) {
    cells.push_back(signed_text(static_cast<double>(count)));
  }
  return cells;
}

void print_changed_handlers(const Comparison& comparison) {
  if (comparison.handlers.empty()) return;
  print_heading("Change by handler");
  TextTable table("<>>>>");
  table.add({"", "mul", "linear", "random", "depth"});
  for (const CostChange& change : comparison.handlers) {
    table.add(growth_cells(change.after->name, Growth(change)));
  }
  table.print();
}

/// A removed line has its old place, and any other its new one. An edited line has a second row.
void add_line_rows(TextTable& table, const Comparison& comparison, const CostChange& change) {
  const auto source = [](const Profile& profile, const std::optional<CostShare>& share) {
    return share ? profile.source(share->name, share->line) : "";
  };
  const std::string old_source = source(comparison.before, change.before);
  const std::string new_source = source(comparison.after, change.after);
  const bool edited =
      comparison.from_source() && change.before && change.after && old_source != new_source;
  const CostShare& shown = change.after ? *change.after : *change.before;
  std::vector<std::string> cells = growth_cells(place_text(shown.name, shown.line), Growth(change));
  cells.emplace_back(!change.before ? "added" : !change.after ? "removed" : edited ? "edited" : "");
  cells.push_back(source_cell(new_source.empty() ? old_source : new_source, shown.line));
  table.add(std::move(cells));
  if (edited) table.add({"", "", "", "", "", "was", source_cell(old_source, change.before->line)});
}

void print_changed_lines(const Comparison& comparison) {
  const std::vector<CostChange>& lines = comparison.lines;
  if (lines.empty()) return print_line("\nEvery line costs what it did.");
  print_heading("Change by line, greatest first");
  TextTable table("<>>>><<");
  table.add({"", "mul", "linear", "random", "depth"});
  Growth rest;
  for (std::size_t rank = 0; rank < lines.size(); ++rank) {
    if (rank < most_lines_shown) {
      add_line_rows(table, comparison, lines[rank]);
    } else {
      rest.add(lines[rank]);
    }
  }
  if (lines.size() > most_lines_shown) {
    std::vector<std::string> cells =
        growth_cells(counted(lines.size() - most_lines_shown, "other line"), rest);
    cells.pop_back();  // Depths do not add up.
    table.add(std::move(cells));
  }
  table.print();
}

void print_changed_secrecy(const Comparison& comparison) {
  if (!comparison.state.empty()) print_heading("The mediator's state");
  TextTable table("<<<");
  for (const auto& [before, after] : comparison.state) {
    const Slot& slot = after != nullptr ? *after : *before;
    const std::string_view how = before == nullptr  ? "is new, and"
                                 : after == nullptr ? "is gone, and was"
                                                    : "has become";
    table.add({printable(slot.name), fmt::format("{} {}", how, secrecy_text(slot)),
               after != nullptr ? printable(slot.reason) : ""});
  }
  table.print();
  const auto print_facts = [](std::string_view heading, const std::vector<std::string>& facts) {
    if (!facts.empty()) print_heading(heading);
    for (const std::string& fact : facts) print_line("  - " + printable(fact));
  };
  print_facts("Only the new version makes public", comparison.public_after);
  print_facts("Only the old version makes public", comparison.public_before);
  if (comparison.state.empty() && comparison.public_after.empty() &&
      comparison.public_before.empty()) {
    print_line(comparison.from_source()
                   ? "\nThe same state is secret, and a run makes the same things public."
                   : "\nThe same state is secret.");
  }
}

std::string growth_json(const CostChange& change) {
  const Growth growth(change);
  return JsonObject()
      .value("c", growth.mul + growth.linear)
      .value("mul", growth.mul)
      .value("linear", growth.linear)
      .value("random", growth.random)
      .value("random_bits", growth.random_bits)
      .value("opened", growth.opened)
      .value("depth", growth.depth)
      .str();
}

std::string totals_json(const Comparison& comparison) {
  JsonObject totals;
  totals.json("gates", growth_json(total_change(comparison)));
  const std::vector<Figure> old_figures = figures_of(comparison.before);
  const std::vector<Figure> new_figures = figures_of(comparison.after);
  for (std::size_t k = 0; k < new_figures.size(); ++k) {
    if (new_figures[k].key.empty()) continue;
    const std::optional<double> before = old_figures[k].value, after = new_figures[k].value;
    totals.json(new_figures[k].key, before && after
                                        ? rt::json_number(fmt::format("{:.0f}", *after - *before))
                                        : "null");
  }
  return totals.str();
}

std::string state_change_json(const StateChange& change) {
  const auto secrecy_json = [](const Slot* slot) {
    return slot != nullptr ? json_string(secrecy_text(*slot)) : "null";
  };
  return JsonObject()
      .text("name", (change.after != nullptr ? change.after : change.before)->name)
      .json("old", secrecy_json(change.before))
      .json("new", secrecy_json(change.after))
      .str();
}

}  // namespace

std::string comparison_json(const Comparison& comparison) {
  const auto handler_json = [](const CostChange& change) {
    return JsonObject()
        .text("name", change.after->name)
        .json("old", with_cost({}, change.before->cost, change.before->depth).str())
        .json("new", with_cost({}, change.after->cost, change.after->depth).str())
        .json("change", growth_json(change))
        .str();
  };
  const auto line_json = [&](const CostChange& change) {
    return JsonObject()
        .json("old", change.before ? comparison.before.line_json(*change.before).str() : "null")
        .json("new", change.after ? comparison.after.line_json(*change.after).str() : "null")
        .json("change", growth_json(change))
        .str();
  };
  JsonObject facts;
  facts.json("added", json_array(comparison.public_after, json_string))
      .json("removed", json_array(comparison.public_before, json_string));
  return JsonObject()
      .json("old", comparison.before.json().text("file", comparison.before.path).str())
      .json("new", comparison.after.json().text("file", comparison.after.path).str())
      .json("change", totals_json(comparison))
      .json("handlers", json_array(comparison.handlers, handler_json))
      .json("lines", json_array(comparison.lines, line_json))
      .json("state", json_array(comparison.state, state_change_json))
      .json("public", facts.str())
      .str();
}

void print_comparison(const Comparison& comparison) {
  print_line(fmt::format("{} against {}", styled(printable(comparison.after.path), Style::heading),
                         printable(comparison.before.path)));
  print_totals(comparison);
  print_changed_handlers(comparison);
  print_changed_lines(comparison);
  print_changed_secrecy(comparison);
  if (!comparison.from_source()) print_what_needs_source();
}

}  // namespace medc::cli
