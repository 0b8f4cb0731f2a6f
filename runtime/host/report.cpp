#include "runtime/host/report.hpp"

#include <nlohmann/json.hpp>

namespace medc::rt {
namespace {

constexpr int report_version = 1;

}  // namespace

std::string unread_warning(std::uint32_t count) {
  return "sent " + std::to_string(count) + (count == 1 ? " message" : " messages") +
         " that the mediator stopped without reading; the result was computed without " +
         (count == 1 ? "it" : "them");
}

std::string format_report(const AgentReport& report) {
  using Json = nlohmann::json;
  Json turns = Json::array();
  for (const std::vector<Label>& turn : report.turns) {
    Json& read = turns.emplace_back(Json::array());
    for (const Label& label : turn) read.push_back({{"from", label.sender}, {"tag", label.tag}});
  }
  Json faults = Json::array();
  for (const Cheater& fault : report.faults) {
    faults.push_back({{"agent", fault.agent}, {"kind", fault.kind}});
  }
  return Json{{"version", report_version},         {"turns", turns},
              {"messages", report.messages},       {"bytes", report.bytes},
              {"rounds", report.rounds},           {"faults", faults},
              {"peak_memory", report.peak_memory}, {"unread_messages", report.unread_messages}}
      .dump();
}

std::optional<AgentReport> parse_report(std::string_view text) {
  using Json = nlohmann::json;
  try {
    const Json json = Json::parse(text);
    if (json.at("version") != report_version) return {};
    AgentReport report;
    for (const Json& turn : json.at("turns")) {
      std::vector<Label>& read = report.turns.emplace_back();
      for (const Json& label : turn) read.push_back({label.at("from"), label.at("tag")});
    }
    for (const Json& fault : json.at("faults")) {
      report.faults.push_back({fault.at("agent"), fault.at("kind")});
    }
    report.messages = json.at("messages");
    report.bytes = json.at("bytes");
    report.rounds = json.at("rounds");
    report.peak_memory = json.at("peak_memory");
    report.unread_messages = json.value("unread_messages", 0U);
    return report;
  } catch (const Json::exception&) {
    return {};
  }
}

}  // namespace medc::rt
