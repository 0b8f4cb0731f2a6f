#include "cli/report/run_record.hpp"

#include <algorithm>
#include <numeric>

#include "cli/report/json.hpp"
#include "cli/report/lanes.hpp"
#include "cli/report/wording.hpp"
#include "cli/terminal/console.hpp"
#include "cli/terminal/table.hpp"
#include "runtime/io/events.hpp"

namespace medc::cli {
namespace {

std::string traffic_json(const sim::RunResult& result) {
  JsonObject layers;
  for (std::size_t layer = 0; layer < rt::layer_count; ++layer) {
    const sim::Traffic& traffic = result.traffic[layer];
    if (traffic.messages == 0) continue;
    layers.json(name_of(static_cast<rt::Layer>(layer)), JsonObject()
                                                            .value("messages", traffic.messages)
                                                            .value("bytes", traffic.bytes)
                                                            .value("elements", traffic.elements)
                                                            .str());
  }
  return layers.str();
}

std::string agent_result_text(const RunRecord& record, AgentId agent) {
  if (const std::optional<sim::Strategy> strategy = record.strategy_of(agent)) {
    return styled(fmt::format("corrupt ({})", name_of(*strategy)), Style::warning);
  }
  if (record.finished(agent)) return record.outputs[agent];
  const std::string so_far =
      record.outputs[agent] == "null" ? "" : "; so far " + record.outputs[agent];
  return styled("did not finish", Style::bad) + so_far;
}

void print_clients(const Schema& schema, const RunRecord& record) {
  TextTable table("<<");
  for (ClientLine& line : client_lines(schema, record.clients, record.result.clients)) {
    table.add({std::move(line.label), std::move(line.text)});
  }
  table.print();
}

void print_unread(const std::vector<std::uint32_t>& unread) {
  std::vector<AgentId> agents;
  for (AgentId agent = 0; agent < unread.size(); ++agent) {
    if (unread[agent] > 0) agents.push_back(agent);
  }
  if (agents.empty()) return;
  print_line(fmt::format("the mediator stopped without reading {} of {}",
                         counted(std::accumulate(unread.begin(), unread.end(), 0U), "message"),
                         agents_text(agents)));
}

void print_public_facts(const std::vector<PublicFact>& facts) {
  constexpr std::size_t most_lines = 20;
  for (std::size_t i = 0; i < facts.size() && i < most_lines; ++i) {
    print_line(fmt::format("turn {}: {}", facts[i].turn, facts[i].text()));
  }
  if (facts.size() <= most_lines) return;
  print_line(fmt::format("... and {} more that all saw, which --json lists",
                         with_commas(facts.size() - most_lines)));
}

std::string public_facts_json(const std::vector<PublicFact>& facts, bool messages) {
  std::vector<std::string_view> items;
  for (const PublicFact& fact : facts) {
    if (fact.is_message == messages) items.emplace_back(fact.json);
  }
  return json_array(items);
}

constexpr std::uint64_t most_listed_lanes = 1 << 16;

/// A list is padded to its full room, so the lanes of a long one would swamp a report.
bool lists_lanes(const Schema& schema) {
  const auto has_list = [&](std::uint32_t kind) {
    return holds_list(schema.types, schema.messages[kind]);
  };
  return upstream_width(schema) <= most_listed_lanes ||
         std::ranges::none_of(schema.upstream, has_list);
}

}  // namespace

void RunRecord::render_inputs(const Schema& schema, const sim::Script& script) {
  clients.names = script.clients.names;
  for (AgentId agent = 0; agent < script.inputs.size(); ++agent) {
    const TypeId type = schema.group_of(agent).inputs_type;
    inputs.push_back(rt::value_to_json(schema, type, script.inputs[agent]));
  }
}

void RunRecord::render_values(const Schema& schema) {
  for (AgentId agent = 0; agent < result.outputs.size(); ++agent) {
    outputs.push_back(rt::output_to_json(schema, agent, result.outputs[agent]));
  }
  emitted.resize(outputs.size());
  for (const sim::Turn& turn : result.trace) {
    for (const Message& event : turn.emitted) {
      emitted[*turn.agent].push_back(rt::event_to_json(schema, event));
    }
  }
}

std::optional<std::string> RunRecord::corruption_text(AgentId agent) const {
  if (malicious[agent]) return "malicious";
  const std::optional<sim::Strategy> strategy = strategy_of(agent);
  return strategy ? std::optional(fmt::format("corrupt: {}", name_of(*strategy))) : std::nullopt;
}

std::optional<sim::Strategy> RunRecord::strategy_of(AgentId agent) const {
  for (const sim::Corruption& corruption : corrupt) {
    if (corruption.agent == agent) return corruption.strategy;
  }
  return std::nullopt;
}

bool RunRecord::finished(AgentId agent) const {
  return result.terminated[agent] || (result.ending == sim::Ending::quiet && !strategy_of(agent));
}

std::vector<AgentId> RunRecord::unfinished() const {
  std::vector<AgentId> agents;
  for (AgentId agent = 0; agent < result.terminated.size(); ++agent) {
    if (!finished(agent) && !strategy_of(agent)) agents.push_back(agent);
  }
  return agents;
}

std::vector<const sim::Turn*> RunRecord::mediator_turns() const {
  std::vector<const sim::Turn*> turns;
  for (const sim::Turn& turn : result.trace) {
    if (!turn.agent) turns.push_back(&turn);
  }
  return turns;
}

std::string RunRecord::circumstances() const {
  if (world == "net") return fmt::format("as {} processes over TLS", outputs.size());
  const std::string place = world == "sim" ? "on a simulated network" : "with the trusted mediator";
  return seed ? fmt::format("{} (schedule {}, seed {})", place, schedule, *seed) : place;
}

std::string RunRecord::unheard_text() const {
  // Processes do not report in which turn they read a submission.
  return world == "net" && !clients.names.empty() ? "hears no agent" : "hears nobody";
}

std::string RunRecord::totals() const {
  if (world == "net" && result.messages == 0) return "No agent reported its traffic";
  std::string text = counted(mediator_turns().size(), "mediator turn");
  if (world == "ideal") return text;
  text += fmt::format(", {}, {}, {}", counted(result.messages, "message"),
                      byte_size(std::accumulate(result.bytes.begin(), result.bytes.end(), 0.0)),
                      counted(result.rounds, "round"));
  if (result.seconds > 0) text += fmt::format(", {:.2f} s on the simulated clock", result.seconds);
  return text;
}

std::string turns_json(const Protocol& protocol, const RunRecord& record) {
  const LaneCodec codec(protocol);
  const bool with_lanes = lists_lanes(protocol.schema);
  const auto message_json = [&](const sim::Envelope& envelope) {
    JsonObject item;
    item.value("from", envelope.agent).value("tag", envelope.number);
    if (envelope.message) {
      add_message(item, protocol.schema, *envelope.message);
      if (with_lanes) item.json("lanes", lanes_json(codec.encode_upstream(*envelope.message)));
    }
    return item.str();
  };
  return json_array(record.mediator_turns(),
                    [&](const sim::Turn* turn) { return json_array(turn->read, message_json); });
}

/// The counted ones of each turn, as `medc eval` reads them.
std::string submissions_json(const Protocol& protocol, const RunRecord& record) {
  const LaneCodec codec(client_schema(protocol.schema), protocol.settings());
  const bool with_lanes =
      record.result.clients.counted * protocol.circuit.header.submission_width <= most_listed_lanes;
  return json_array(record.mediator_turns(), [&](const sim::Turn* turn) {
    std::vector<std::string> items;
    for (const sim::Submission& submission : turn->submissions) {
      if (!submission.message) continue;
      JsonObject item;
      add_message(item.value("client", submission.client).value("tag", submission.tag),
                  protocol.schema, *submission.message);
      if (with_lanes) item.json("lanes", lanes_json(codec.encode_upstream(*submission.message)));
      items.push_back(item.str());
    }
    return json_array(items);
  });
}

std::string run_json(const Protocol& protocol, const RunRecord& record) {
  const auto fault_json = [](const sim::Caught& caught) {
    return JsonObject().value("agent", caught.agent).text("kind", caught.kind).str();
  };
  const auto flag_json = [](bool flag) { return flag ? "true" : "false"; };
  JsonObject report;
  report.json("outputs", json_array(record.outputs))
      .json("terminated", json_array(record.result.terminated, flag_json))
      .value("stops", protocol.stops)
      .json("turns", turns_json(protocol, record))
      .value("messages", record.result.messages)
      .json("bytes", json_array(record.result.bytes))
      .value("rounds", record.result.rounds)
      .json("unread_messages", json_array(record.result.unread))
      .json("faults", json_array(record.result.faults, fault_json))
      .json("emitted",
            json_array(record.emitted, [](const auto& events) { return json_array(events); }))
      .text("world", record.world);
  if (protocol.settings().clients != 0) {
    add_client_results(report, protocol.schema, record.clients, record.result.clients);
    if (record.world != "net") report.json("submissions", submissions_json(protocol, record));
  }
  if (record.seed) report.value("seed", *record.seed).text("schedule", record.schedule);
  if (record.world != "net") {
    report.json("revealed", public_facts_json(record.public_facts, false))
        .json("public_messages", public_facts_json(record.public_facts, true));
  }
  if (!record.failure.empty()) report.json("failure", record.failure);
  if (!record.trace.empty()) report.json("trace", record.trace);
  if (record.world == "sim") {
    report.value("seconds", record.result.seconds).json("traffic", traffic_json(record.result));
    report.value("multiplications", record.result.multiplications);
    std::uint64_t elements = 0;
    for (const sim::Traffic& layer : record.result.traffic) elements += layer.elements;
    report.value("elements", elements);
  }
  return report.str();
}

void print_run(const Protocol& protocol, const RunRecord& record) {
  print_line(styled(protocol.settings().name, Style::heading) + " " + record.circumstances());
  TextTable table("<<");
  for (AgentId agent = 0; agent < record.outputs.size(); ++agent) {
    table.add({agent_label(protocol.schema, agent), agent_result_text(record, agent)});
    for (const std::string& event : record.emitted[agent]) {
      table.add({"", styled("emitted " + event, Style::faint)});
    }
  }
  table.print();
  if (protocol.settings().clients != 0) print_clients(protocol.schema, record);
  print_public_facts(record.public_facts);
  for (const sim::Caught& caught : record.result.faults) {
    print_line(
        fmt::format("{} agent {}: {}", styled("caught", Style::bad), caught.agent, caught.kind));
  }
  print_unread(record.result.unread);
  if (record.result.ending == sim::Ending::quiet) {
    print_line("the mediator never stops, so these are the outputs once all was quiet");
    if (record.world == "net")
      print_line("an answer that takes longer than --until-quiet is missed");
  }
  print_line(styled(record.totals(), Style::faint));
}

}  // namespace medc::cli
