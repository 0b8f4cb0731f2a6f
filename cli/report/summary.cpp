#include "cli/report/summary.hpp"

#include <cmath>
#include <utility>

#include "backend/estimate.hpp"
#include "cli/report/wording.hpp"
#include "cli/terminal/console.hpp"
#include "cli/terminal/table.hpp"
#include "runtime/envelope/envelope.hpp"
#include "runtime/evaluator/demand.hpp"

namespace medc::cli {
namespace {

constexpr std::size_t text_width = 80;
constexpr std::string_view client_assumptions =
    "in every suite, submissions and replies rest on a cipher, a hash and signatures";

std::string prime_text(const BigInt& prime) {
  const std::size_t bits = prime.bit_width();
  const bool mersenne = bits > 16 && prime + 1 == BigInt::power_of_two(bits);
  return mersenne ? fmt::format("2^{} - 1", bits) : prime.to_string();
}

using Entries = std::vector<rt::Glossary::Entry>;

std::string digits_of(double whole) { return fmt::format("{:.0f}", whole); }

/// A formula with all that it needs but the variables.
std::string whole_text(const rt::Formula& formula) {
  rt::Glossary glossary;
  glossary.add(formula);
  std::string text = formula.text();
  const char* separator = ", where ";
  for (const rt::Glossary::Entry& entry : glossary.definitions) {
    text += fmt::format("{}{} = {}", std::exchange(separator, "; "), entry.name, entry.text);
  }
  return text;
}

void add_bounds(JsonObject& report, const std::optional<rt::TrafficBounds>& traffic) {
  const auto add = [&](const std::string& key, rt::Formula rt::TrafficBounds::*member) {
    const rt::Formula* bound = traffic ? &(*traffic.*member) : nullptr;
    report.json(key, bound != nullptr ? rt::json_number(digits_of(bound->value)) : "null");
    report.json(key + "_formula", bound != nullptr ? json_string(whole_text(*bound)) : "null");
  };
  add("message_bound", &rt::TrafficBounds::messages);
  add("element_bound", &rt::TrafficBounds::elements);
  add("byte_bound", &rt::TrafficBounds::bytes);
  JsonObject variables;
  for (const rt::Glossary::Entry& entry : traffic ? traffic->glossary.variables : Entries()) {
    variables.value(entry.name, entry.value);
  }
  report.json("bound_variables", traffic ? variables.str() : "null");
}

/// Fills lines with the items. It breaks one only if it is longer than a line.
std::string filled(const std::vector<std::string>& items) {
  std::string text;
  for (const std::string& item : items) {
    const std::size_t used = text.size() - (text.rfind('\n') + 1);
    if (!text.empty()) text += used + 2 + item.size() < text_width ? "; " : ";\n";
    text += wrapped(item, text_width);
  }
  return text;
}

void add_bound_rows(TextTable& table, const rt::TrafficBounds& traffic) {
  const auto add = [&](const std::string& label, const rt::Formula& bound,
                       const std::string& remark) {
    const std::string number = bound.value < 1e18
                                   ? with_commas(static_cast<std::uint64_t>(bound.value))
                                   : fmt::format("{:.3g}", bound.value);
    table.add({label, fmt::format("{} ({})", number, remark)});
    table.add_lines("", wrapped("= " + bound.text(), text_width), Style::faint);
  };
  add("message bound", traffic.messages,
      "c hardly counts, as a whole layer of gates travels together");
  add("element bound", traffic.elements, "field elements: the paper's count, which is linear in c");
  add("byte bound", traffic.bytes, byte_size(traffic.bytes.value));

  std::vector<std::string> variables, definitions;
  for (const rt::Glossary::Entry& entry : traffic.glossary.variables) {
    variables.push_back(fmt::format("{} = {}", entry.name, entry.value));
  }
  for (const rt::Glossary::Entry& entry : traffic.glossary.definitions) {
    // The rows above have defined these two.
    if (entry.name == "messages" || entry.name == "elements") continue;
    definitions.push_back(fmt::format("{} = {}", entry.name, entry.text));
  }
  table.add_lines("with", filled(variables));
  table.add_lines("where", filled(definitions), Style::faint);
}

std::string gates_text(const Cost& cost) {
  const std::string shuffled =
      cost.shuffled == 0 ? "" : ", " + count_text(cost.shuffled) + " shuffled";
  return fmt::format("c = {} ({}, {} linear), {} random{}", count_text(cost.c()),
                     count_text(cost.mul, "multiplication"), count_text(cost.linear),
                     count_text(cost.random), shuffled);
}

std::string parts_text(const Costs& costs) {
  return fmt::format("c = {} of the mediator's own + {} to validate and unpack + {} to deliver",
                     count_text(costs.c_own()), count_text(costs.c_validation),
                     count_text(costs.c_delivery));
}

}  // namespace

std::string setting_text(const Settings& settings) {
  const std::string live =
      settings.live == settings.t ? "" : fmt::format(", live = {}", settings.live);
  const std::string clients = settings.clients == 0
                                  ? ""
                                  : fmt::format(", clients = {}, submissions = {}",
                                                settings.clients, settings.submissions_per_client);
  return fmt::format("n = {}, t = {}{}, N = {}{}", settings.n, settings.t, live,
                     settings.messages_per_agent, clients);
}

std::string count_text(std::uint64_t count) {
  return count == countless ? "over 10^19" : with_commas(count);
}

std::string count_text(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count_text(count), noun, count == 1 ? "" : "s");
}

JsonObject with_cost(JsonObject object, const Cost& cost, std::uint64_t depth) {
  return object.value("c", cost.c())
      .value("mul", cost.mul)
      .value("linear", cost.linear)
      .value("random", cost.random)
      .value("random_bits", cost.random_bits)
      .value("opened", cost.opened)
      .value("shuffled", cost.shuffled)
      .value("depth", depth);
}

Summary::Summary(const Protocol& protocol)
    : protocol(protocol),
      costs(backend::run_costs(protocol)),
      guarantees(rt::guarantees(protocol, costs.total)) {}

JsonObject Summary::json() const {
  const Settings& settings = protocol.settings();
  JsonObject report;
  report.text("protocol", settings.name)
      .value("n", settings.n)
      .value("t", settings.t)
      .value("live", settings.live)
      .value("N", settings.messages_per_agent)
      .text("field", settings.prime.to_string())
      .text("channels", settings.fifo ? "fifo" : "unordered")
      .text("security", name_of(settings.security))
      .text("assumptions", guarantees.assumptions)
      .value("epsilon", guarantees.log2_epsilon ? std::exp2(*guarantees.log2_epsilon) : 0.0)
      .json("log2_epsilon",
            guarantees.log2_epsilon ? fmt::format("{}", *guarantees.log2_epsilon) : "null")
      .value("window", rt::input_window(protocol))
      .value("responsive", protocol.responsive())
      .json("gates", with_cost({}, costs.total, costs.depth)
                         .value("c_own", costs.c_own())
                         .value("c_validation", costs.c_validation)
                         .value("c_delivery", costs.c_delivery)
                         .str());
  if (settings.clients > 0) {
    report.value("clients", settings.clients)
        .value("submissions", settings.submissions_per_client)
        .value("envelope_bytes", rt::EnvelopeLayout(protocol.circuit.header).size)
        .text("client_assumptions", client_assumptions);
  }
  add_bounds(report, guarantees.traffic);
  return report;
}

void Summary::print() const {
  const Settings& settings = protocol.settings();
  print_line(styled(settings.name, Style::heading) + ": " + setting_text(settings));
  TextTable table("<<");
  table.add_lines("security",
                  wrapped(fmt::format("{}: {}", name_of(settings.security), guarantees.assumptions),
                          text_width));
  if (guarantees.log2_epsilon) {
    std::string error = fmt::format("ε ≤ 2^{:.1f}", std::ceil(*guarantees.log2_epsilon * 10) / 10);
    if (guarantees.epsilon_turns) error += fmt::format(" in {} turns", *guarantees.epsilon_turns);
    table.add({"error", error});
  }
  if (settings.clients > 0) {
    table.add(
        {"clients",
         fmt::format("up to {}, with {} each, in envelopes of {}", with_commas(settings.clients),
                     counted(settings.submissions_per_client, "submission"),
                     counted(rt::EnvelopeLayout(protocol.circuit.header).size, "byte"))});
    table.add_lines("", wrapped(std::string(client_assumptions), text_width));
  }
  table.add({"field", prime_text(settings.prime)});
  table.add({"channels", settings.fifo ? "fifo" : "unordered"});
  if (const std::uint32_t window = rt::input_window(protocol);
      window < settings.messages_per_agent) {
    table.add({"window",
               fmt::format("a turn reads at most {} of one agent", counted(window, "message"))});
  }
  table.add({"gates", gates_text(costs.total)});
  table.add_lines("", wrapped(parts_text(costs), text_width));
  table.add({"depth", count_text(costs.depth, "round") + " in the deepest handler"});
  table.add(
      {"responsive", protocol.responsive()
                         ? "yes"
                         : "no: the mediator takes idle turns, so there is no message bound"});
  if (guarantees.traffic) add_bound_rows(table, *guarantees.traffic);
  table.print();
}

}  // namespace medc::cli
