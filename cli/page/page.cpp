#include "cli/page/page.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "cli/page/canvas.hpp"
#include "cli/page/style.hpp"
#include "cli/report/summary.hpp"
#include "cli/report/wording.hpp"
#include "cli/terminal/console.hpp"
#include "contract/text/characters.hpp"
#include "runtime/io/output_files.hpp"

namespace medc::cli {
namespace {

/// `rt::is_generated` knows a page by its first five lines and its title.
constexpr std::string_view page_frame = R"html(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{0}: a run</title>
<style>{1}</style>
</head>
<body>
<header><h1>{0}</h1>{2}</header>
<main>
{3}<aside>
{4}</aside>
</main>
</body>
</html>
)html";

constexpr std::size_t longest_cell = 600;

std::string page_section(std::string_view id, std::string_view title, const std::string& content) {
  return fmt::format("<section id=\"{}\"><h2>{}</h2>\n{}</section>\n", id, title, content);
}

std::string page_row(const std::string& label, std::string_view style, const std::string& text) {
  return fmt::format("<tr><td>{}</td><td class=\"{}\">{}</td></tr>\n", escaped(label), style,
                     escaped(shortened(text, longest_cell)));
}

std::string page_table(const std::string& rows) {
  return rows.empty() ? "<p class=\"remark\">None.</p>" : "<table>" + rows + "</table>";
}

std::string page_header(const Protocol& protocol, const RunRecord& record) {
  std::string setting = setting_text(protocol.settings());
  if (record.world != "ideal") {
    setting += fmt::format(", {} security", name_of(protocol.settings().security));
  }
  const std::string success =
      protocol.stops ? "Every honest agent finished." : "All is quiet. The mediator never stops.";
  const std::string verdict =
      record.unfinished().empty() && !record.result.failure
          ? R"(<b class="good">)" + success + "</b>"
          : fmt::format(R"(<b class="bad">The run {}:</b> {}.)",
                        record.result.failure ? "fails" : "hangs", escaped(record.why_unfinished));
  return fmt::format("<p>{}; {}</p><p>{} {}.</p>", escaped(setting),
                     escaped(record.circumstances()), verdict, escaped(record.totals()));
}

std::string diagram_section(const Schema& schema, const RunRecord& record) {
  std::string legend = "Each agent's input stands above its line, and its output below. ";
  if (record.world == "net") {
    legend += "On a real network only the senders of the mediator's messages are known.";
  } else if (record.world == "sim") {
    legend +=
        "No agent sees this picture: the blue messages exist only as shares, and a violet one is "
        "opened only to its recipient. A hollow arrowhead is a message that no honest agent read, "
        "whose content is not recorded.";
  }
  return page_section("diagram", "What happened",
                      sequence_diagram(schema, record) + "<p class=\"remark\">" + legend + "</p>");
}

std::string outputs_section(const Schema& schema, const RunRecord& record) {
  std::string rows;
  for (AgentId agent = 0; agent < record.outputs.size(); ++agent) {
    const std::string label = agent_label(schema, agent);
    if (const std::optional<std::string> corruption = record.corruption_text(agent)) {
      rows += page_row(label, "bad", *corruption);
    } else if (record.finished(agent)) {
      rows += page_row(label, "value", record.outputs[agent]);
    } else {
      rows += page_row(label, "bad", "did not finish");
    }
  }
  return page_section("outputs", "Outputs", page_table(rows));
}

std::string clients_section(const Schema& schema, const RunRecord& record) {
  if (schema.submissions.empty()) return "";
  std::string rows;
  for (const ClientLine& line : client_lines(schema, record.clients, record.result.clients)) {
    rows += page_row(line.label, "value", line.text);
  }
  return page_section("clients", "Clients", page_table(rows));
}

std::string cheaters_section(const RunRecord& record) {
  std::string rows;
  for (const sim::Caught& caught : record.result.faults) {
    rows += page_row(fmt::format("agent {}", caught.agent), "bad",
                     fmt::format("{}, first seen by agent {}", caught.kind, caught.by));
  }
  return page_section("cheaters", "Caught cheaters", page_table(rows));
}

std::string public_section(const std::vector<PublicFact>& facts) {
  constexpr std::size_t most_facts = 200;
  if (facts.empty()) return "";
  std::string rows;
  for (std::size_t k = 0; k < facts.size() && k < most_facts; ++k) {
    rows += page_row(fmt::format("turn {}", facts[k].turn), "value", facts[k].text());
  }
  if (facts.size() > most_facts) {
    rows += page_row("...", "remark", with_commas(facts.size() - most_facts) + " more");
  }
  return page_section("public", "Shown to everyone", page_table(rows));
}

std::string_view purpose_of(rt::Layer layer) {
  switch (layer) {
    case rt::Layer::broadcast:
      return "one value, the same for all";
    case rt::Layer::agreement:
      return "who is heard in a turn";
    case rt::Layer::coin:
      return "breaks ties in agreement";
    case rt::Layer::sharing:
      return "messages and randomness";
    case rt::Layer::signature:
      return "vouches for shares";
    case rt::Layer::opening:
      return "multiplications and checks";
    case rt::Layer::triples:
      return "prepares multiplications";
    case rt::Layer::delivery:
      return "the mediator's messages";
    case rt::Layer::halting:
      return "agrees that the run is over";
    case rt::Layer::pace:
      return "tells who is ready for a turn";
    case rt::Layer::intake:
      return "passes on clients' envelopes";
  }
  return "";
}

std::string traffic_section(const sim::RunResult& result) {
  std::uint64_t most = 0;
  for (const sim::Traffic& traffic : result.traffic) most = std::max(most, traffic.bytes);
  if (most == 0) return "";
  std::string rows = "<tr><th>of honest agents</th><th>messages</th><th>bytes</th></tr>\n";
  for (std::size_t layer = 0; layer < rt::layer_count; ++layer) {
    const sim::Traffic& traffic = result.traffic[layer];
    if (traffic.messages == 0) continue;
    rows += fmt::format(
        R"(<tr><td>{}<small>{}</small><span class="share" style="width: {}%"></span></td>)"
        "<td>{}</td><td>{}</td></tr>\n",
        name_of(static_cast<rt::Layer>(layer)), purpose_of(static_cast<rt::Layer>(layer)),
        1 + 99 * traffic.bytes / most, with_commas(traffic.messages),
        byte_size(static_cast<double>(traffic.bytes)));
  }
  return page_section("traffic", "Traffic by sub-protocol", page_table(rows));
}

std::string turns_section(const RunRecord& record) {
  constexpr std::size_t most_turns = 200;
  const std::vector<const sim::Turn*> turns = record.mediator_turns();
  std::string rows;
  for (std::size_t k = 0; k < turns.size() && k < most_turns; ++k) {
    std::vector<AgentId> senders;
    for (const sim::Envelope& envelope : turns[k]->read) senders.push_back(envelope.agent);
    std::vector<std::string> actions;
    if (const std::size_t count = turns[k]->submissions.size()) {
      actions.push_back("reads " + counted(count, "submission"));
    }
    if (!senders.empty()) actions.push_back(fmt::format("hears {}", fmt::join(senders, ", ")));
    if (actions.empty()) actions.emplace_back(record.unheard_text());
    if (!turns[k]->sent.empty()) actions.push_back("sends " + with_commas(turns[k]->sent.size()));
    if (const std::size_t count = turns[k]->published.size()) {
      actions.push_back("publishes " + with_commas(count));
    }
    if (const std::size_t count = turns[k]->replies.size()) {
      actions.push_back(fmt::format("sends {} to clients", with_commas(count)));
    }
    if (turns[k]->stop) actions.emplace_back("stops");
    rows += page_row(fmt::format("turn {}", k + 1), "value",
                     fmt::format("{}", fmt::join(actions, "; ")));
  }
  if (turns.size() > most_turns) {
    rows += page_row("...", "remark", counted(turns.size() - most_turns, "more turn"));
  }
  return page_section("turns", "The mediator's turns", page_table(rows));
}

}  // namespace

void write_page(const std::string& path, const Protocol& protocol, const RunRecord& record) {
  const std::string aside = outputs_section(protocol.schema, record) +
                            clients_section(protocol.schema, record) +
                            public_section(record.public_facts) + cheaters_section(record) +
                            traffic_section(record.result) + turns_section(record);
  std::string page =
      fmt::format(page_frame, escaped(protocol.settings().name), page_style,
                  page_header(protocol, record), diagram_section(protocol.schema, record), aside);
  flush_results();  // The page may go to standard output too.
  rt::write_outputs({{path, std::move(page)}});
}

}  // namespace medc::cli
