#include "cli/report/turn_trace.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "backend/llvm/jit.hpp"
#include "cli/report/publicity.hpp"
#include "cli/report/wording.hpp"
#include "cli/terminal/console.hpp"

namespace medc::cli {
namespace {

/// Whether the mediator sent every agent one message, and all the same.
bool is_to_all(const std::vector<sim::Envelope>& sent, std::uint32_t n) {
  if (n < 2 || sent.size() != n) return false;
  for (AgentId agent = 0; agent < n; ++agent) {
    if (sent[agent].agent != agent || sent[agent].message != sent[0].message) return false;
  }
  return true;
}

}  // namespace

TurnTracer::TurnTracer(const ir::Program& program, const sim::Executable& executable,
                       const AgentSet& corrupt, const ClientList& clients, bool as_json)
    : RemarkPrinter(program, corrupt),
      code_(*executable.mediator),
      clients_(clients),
      as_json_(as_json) {
  hold();
}

std::string TurnTracer::message_text(const Message& message,
                                     const std::vector<TypeId>& kinds) const {
  return backend::show_value(code_, kinds[message.kind], message.fields);
}

std::size_t TurnTracer::listed(std::size_t count) const {
  constexpr std::size_t most_lines = 20;
  return as_json_ ? count : std::min(count, most_lines);
}

void TurnTracer::add_submissions(const sim::Turn& turn, std::vector<std::string>& lines) const {
  const std::span<const sim::Submission> all = turn.submissions;
  for (const sim::Submission& submission : all.first(listed(all.size()))) {
    const std::string sender = clients_.label(submission.sender);
    lines.push_back(submission.message
                        ? fmt::format("reads {} from {} (c = {}, tag = {})",
                                      message_text(*submission.message, program_.messages), sender,
                                      submission.client, submission.tag)
                        : fmt::format("passes over a submission from {}: {}", sender,
                                      name_of(submission.verdict)));
  }
  const std::span<const sim::Submission> rest = all.subspan(listed(all.size()));
  if (rest.empty()) return;
  lines.push_back(
      fmt::format("... and {}: {}", counted(rest.size(), "more submission"), verdicts_text(rest)));
}

void TurnTracer::add_notices(const sim::Turn& turn, std::vector<std::string>& lines) const {
  for (const Message& publication : turn.published) {
    lines.push_back("publishes " + message_text(publication, program_.messages));
  }
  const std::size_t shown = listed(turn.replies.size());
  for (const sim::Reply& reply : std::span(turn.replies).first(shown)) {
    lines.push_back(fmt::format("sends {} to {}", message_text(reply.message, program_.messages),
                                clients_.label(reply.recipient)));
  }
  if (shown == turn.replies.size()) return;
  lines.push_back(
      fmt::format("... and {} more to clients", with_commas(turn.replies.size() - shown)));
}

std::vector<std::string> TurnTracer::arrivals(const sim::Turn& turn) const {
  std::vector<std::string> lines;
  lines.reserve(turn.ignored.size() + turn.events.size() + turn.read.size());
  add_submissions(turn, lines);
  for (const sim::Envelope& envelope : turn.ignored) {
    lines.push_back(fmt::format("ignores an invalid message from agent {}", envelope.agent));
  }
  std::size_t event = 0;
  for (std::size_t i = 0; i <= turn.read.size(); ++i) {
    for (; event < turn.events.size() && turn.read_before_event[event] == i; ++event) {
      lines.push_back("gets " + message_text(turn.events[event], program_.events));
    }
    if (i == turn.read.size()) break;
    lines.push_back(fmt::format("reads {}{}",
                                message_text(*turn.read[i].message, program_.messages),
                                turn.agent ? "" : " from " + actor_text(turn.read[i].agent)));
  }
  return lines;
}

std::vector<std::string> TurnTracer::effects(const sim::Turn& turn) const {
  std::vector<std::string> lines;
  lines.reserve(turn.revelations.size() + turn.sent.size() + turn.emitted.size());
  for (const sim::Revelation& revelation : turn.revelations) {
    lines.push_back(fmt::format("reveals {} at {}", revealed_text(revelation),
                                line_text(program_, revelation.location)));
  }
  const bool to_all = !turn.agent && is_to_all(turn.sent, program_.header.n);
  for (const sim::Envelope& envelope : turn.sent) {
    const std::string recipient = to_all ? "all" : actor_text(envelope.agent);
    lines.push_back(fmt::format("sends {}{}", message_text(*envelope.message, program_.messages),
                                turn.agent ? "" : " to " + recipient));
    if (to_all) break;
  }
  add_notices(turn, lines);
  for (const Message& event : turn.emitted) {
    lines.push_back("emits " + message_text(event, program_.events));
  }
  if (turn.output) {
    const TypeId type = program_.group_of(*turn.agent).output_type;
    lines.push_back("outputs " + backend::show_value(code_, type, *turn.output));
  }
  if (turn.stop) lines.emplace_back(turn.agent ? "reads STOP, and halts" : "stops");
  return lines;
}

void TurnTracer::turn_taken(const sim::Turn& turn) {
  const std::vector<std::string> before = arrivals(turn);
  const std::vector<std::string> after = effects(turn);
  if (as_json_) {
    const auto strings = [](const std::vector<std::string>& lines) {
      return json_array(lines, [](const std::string& line) { return json_string(line); });
    };
    JsonObject object;
    object.json("agent", turn.agent ? std::to_string(*turn.agent) : "null");
    object.json("arrivals", strings(before)).json("changes", strings(turn.changes));
    turns_.push_back(object.json("effects", strings(after)).str());
    return print_held();
  }
  const auto print = [](const std::vector<std::string>& lines) {
    for (const std::string& line : lines) print_line("  " + line);
  };
  const std::string title =
      turn.agent ? actor_text(turn.agent) : fmt::format("mediator, turn {}", ++mediator_turns_);
  print_line(styled(title, Style::heading));
  print(before);
  print_held();
  print(turn.changes);
  print(after);
}

}  // namespace medc::cli
