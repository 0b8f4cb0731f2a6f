// Decides what the sequence diagram of a run shows, and draws it on a canvas.

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <span>
#include <utility>

#include "cli/page/canvas.hpp"
#include "cli/page/page.hpp"
#include "cli/report/wording.hpp"

namespace medc::cli {
namespace {

// A run is drawn until the diagram has this many rows or bytes. After that, only its last turns
// are.
constexpr std::size_t most_rows = 1500;
constexpr std::size_t most_diagram_bytes = 500'000;
constexpr std::size_t last_turns = 20;
// The most messages or events of one kind that one turn shows, before and after the diagram is
// full.
constexpr std::size_t longest_list = 150;
constexpr std::size_t longest_late_list = 8;
// The same for submissions, and for replies.
constexpr std::size_t longest_client_list = 8;

/// The turns that a gap stands for.
struct LeftOut {
  std::size_t turns = 0;
  std::size_t messages = 0;
  std::size_t events = 0;

  void add(const sim::Turn& turn) {
    ++turns;
    if (!turn.agent) messages += turn.read.size() + turn.ignored.size() + turn.sent.size();
    messages += turn.submissions.size() + turn.replies.size();
    events += turn.events.size() + turn.emitted.size();
  }
  std::string text() const {
    return fmt::format("{} left out, with {} and {}", counted(turns, "turn"),
                       counted(messages, "message"), counted(events, "event"));
  }
};

std::size_t lane_of(AgentId agent) { return agent + 1; }

/// A value's JSON without its quotes and outer braces.
std::string bare_value(const std::string& json) {
  return unquoted(json.starts_with('{') ? json.substr(1, json.size() - 2) : json);
}

std::vector<Canvas::Lane> diagram_lanes(const Schema& schema, const RunRecord& record) {
  std::vector<Canvas::Lane> lanes = {
      {"mediator", record.world == "ideal" ? "trusted" : "simulated on shares", "mediator"}};
  for (AgentId agent = 0; agent < record.outputs.size(); ++agent) {
    const std::string& group = schema.group_of(agent).name;
    const std::string inputs = bare_value(record.inputs[agent]);
    const char* gap = group.empty() || inputs.empty() ? "" : "; ";
    lanes.push_back({fmt::format("agent {}", agent), fmt::format("{}{}{}", group, gap, inputs),
                     record.strategy_of(agent) ? "bad" : "honest"});
  }
  if (!schema.submissions.empty()) {
    lanes.push_back({"clients", with_commas(record.clients.names.size()) + " in all", "honest"});
  }
  return lanes;
}

class DiagramWriter {
 public:
  DiagramWriter(const Schema& schema, const RunRecord& record)
      : schema_(schema), record_(record), canvas_(diagram_lanes(schema, record)) {}

  std::string draw() {
    const sim::Trace& trace = record_.result.trace;
    LeftOut left_out;
    for (std::size_t i = 0; i < trace.size(); ++i) {
      track(trace[i]);
      if (is_full() && trace.size() - i > last_turns) {
        left_out.add(trace[i]);
        continue;
      }
      if (left_out.turns > 0) canvas_.gap(std::exchange(left_out, {}).text());
      draw_catches(i);
      trace[i].agent ? draw_agent_turn(trace[i]) : draw_mediator_turn(trace[i]);
    }
    draw_catches(trace.size());
    draw_list(unread_, "more unread message", [&](const auto& entry) {
      const sim::Envelope& envelope = *entry.second;
      canvas_.arrow_in(lane_of(envelope.agent), message_text(schema_, envelope) + ", never read",
                       "unread");
    });
    draw_endings();
    return canvas_.svg();
  }

 private:
  using Arrow = std::pair<std::string, std::vector<Canvas::Arrowhead>>;

  bool is_full() const {
    return canvas_.rows() > most_rows || canvas_.bytes() > most_diagram_bytes;
  }

  bool has_room_after(std::size_t drawn) const {
    return drawn < (is_full() ? longest_late_list : longest_list);
  }

  /// Draws the first items, and counts the rest.
  template <typename Items, typename Draw>
  void draw_list(const Items& items, std::string_view noun, const Draw& draw_item) {
    std::size_t drawn = 0;
    for (const auto& item : items) {
      if (!has_room_after(drawn)) return canvas_.gap(counted(items.size() - drawn, noun));
      draw_item(item);
      ++drawn;
    }
  }

  void track(const sim::Turn& turn) {
    if (turn.agent) {
      for (const sim::Envelope& envelope : turn.sent)
        unread_[{*turn.agent, envelope.number}] = &envelope;
      return;
    }
    ++mediator_turns_;
    for (const sim::Envelope& envelope : turn.read)
      unread_.erase({envelope.agent, envelope.number});
  }

  std::vector<Canvas::Arrowhead> everyone() const {
    std::vector<Canvas::Arrowhead> all(record_.outputs.size());
    for (AgentId agent = 0; agent < all.size(); ++agent) all[agent].lane = lane_of(agent);
    return all;
  }

  void draw_mediator_turn(const sim::Turn& turn) {
    canvas_.begin_band();
    draw_submissions(turn.submissions);
    draw_list(turn.ignored, "more invalid message", [&](const sim::Envelope& envelope) {
      canvas_.arrow_in(lane_of(envelope.agent), "an invalid message, ignored", "invalid");
    });
    draw_list(turn.read, "more message", [&](const sim::Envelope& envelope) {
      canvas_.arrow_in(lane_of(envelope.agent), message_text(schema_, envelope), "up");
    });
    draw_list(turn.revelations, "more reveal", [&](const sim::Revelation& revelation) {
      canvas_.arrow_out(everyone(), "reveals " + revealed_text(revelation), "stop");
    });
    draw_sends(turn.sent);
    draw_notices(turn);
    if (turn.stop) canvas_.arrow_out(everyone(), "STOP", "stop");
    canvas_.end_band(fmt::format("turn {}", mediator_turns_), record_.unheard_text());
  }

  std::size_t clients_lane() const { return lane_of(record_.outputs.size()); }

  void draw_submissions(std::span<const sim::Submission> submissions) {
    const std::size_t shown = std::min(submissions.size(), longest_client_list);
    for (const sim::Submission& submission : submissions.first(shown)) {
      const std::string content =
          submission.message ? message_text(schema_, *submission.message)
                             : fmt::format("a submission, {}", name_of(submission.verdict));
      canvas_.arrow_in(clients_lane(),
                       fmt::format("{}: {}", record_.clients.label(submission.sender), content),
                       submission.message ? "up" : "invalid");
    }
    const std::span<const sim::Submission> rest = submissions.subspan(shown);
    if (rest.empty()) return;
    canvas_.gap(counted(rest.size(), "more submission") + ": " + verdicts_text(rest));
  }

  void draw_notices(const sim::Turn& turn) {
    draw_list(turn.published, "more publication", [&](const Message& publication) {
      canvas_.arrow_out({{clients_lane()}}, "publishes " + message_text(schema_, publication),
                        "stop");
    });
    const std::size_t shown = std::min(turn.replies.size(), longest_client_list);
    for (const sim::Reply& reply : std::span(turn.replies).first(shown)) {
      canvas_.arrow_out({{clients_lane()}},
                        fmt::format("to {}: {}", record_.clients.label(reply.recipient),
                                    message_text(schema_, reply.message)),
                        "down");
    }
    if (shown == turn.replies.size()) return;
    canvas_.gap(with_commas(turn.replies.size() - shown) + " more to clients");
  }

  /// Draws every recipient's first message, then every recipient's second, and so on.
  void draw_sends(const std::vector<sim::Envelope>& envelopes) {
    std::map<AgentId, std::size_t> sent_to;
    std::map<std::size_t, std::vector<const sim::Envelope*>> by_position;
    for (const sim::Envelope& envelope : envelopes)
      by_position[sent_to[envelope.agent]++].push_back(&envelope);
    const std::size_t first_row = canvas_.rows();
    std::size_t rest = envelopes.size();
    for (const auto& entry : by_position) {
      for (const Arrow& arrow : arrows_for(entry.second)) {
        if (!has_room_after(canvas_.rows() - first_row)) {
          return canvas_.gap(counted(rest, "more message"));
        }
        canvas_.arrow_out(arrow.second, arrow.first, "down");
        rest -= arrow.second.size();
      }
    }
  }

  /// Equal messages share an arrow. Messages that no honest agent read have no known content: they
  /// join the arrow if there is only one, and otherwise get their own.
  std::vector<Arrow> arrows_for(const std::vector<const sim::Envelope*>& envelopes) const {
    std::map<std::string, std::vector<Canvas::Arrowhead>> by_label;
    std::vector<Canvas::Arrowhead> unseen;
    for (const sim::Envelope* envelope : envelopes) {
      (envelope->message ? by_label[message_text(schema_, *envelope)] : unseen)
          .push_back({lane_of(envelope->agent), !envelope->message});
    }
    std::vector<Arrow> arrows(by_label.begin(), by_label.end());
    if (arrows.size() == 1) {
      arrows[0].second.insert(arrows[0].second.end(), unseen.begin(), unseen.end());
    } else if (!unseen.empty()) {
      arrows.emplace_back("a message", unseen);
    }
    return arrows;
  }

  void draw_agent_turn(const sim::Turn& turn) {
    const auto draw_events = [&](const std::vector<Message>& events, const std::string& verb) {
      draw_list(events, "more event", [&](const Message& event) {
        canvas_.note(lane_of(*turn.agent),
                     verb + structure_text(schema_, schema_.events[event.kind], event.fields),
                     "event");
      });
    };
    draw_events(turn.events, "gets ");
    draw_events(turn.emitted, "emits ");
  }

  void draw_catches(std::size_t turns_before) {
    for (const sim::Caught& caught : record_.result.faults) {
      if (caught.after_turns != turns_before) continue;
      canvas_.note(lane_of(caught.agent), "caught cheating", "bad");
    }
  }

  void draw_endings() {
    canvas_.end_notes();
    for (AgentId agent = 0; agent < record_.outputs.size(); ++agent) {
      if (const std::optional<std::string> corruption = record_.corruption_text(agent)) {
        canvas_.note(lane_of(agent), *corruption, "bad");
      } else if (record_.finished(agent)) {
        canvas_.note(lane_of(agent), bare_value(record_.outputs[agent]), "good");
      } else {
        canvas_.note(lane_of(agent), "never halts", "bad");
      }
    }
  }

  const Schema& schema_;
  const RunRecord& record_;
  Canvas canvas_;
  std::size_t mediator_turns_ = 0;
  std::map<std::pair<AgentId, std::uint32_t>, const sim::Envelope*> unread_;
};

}  // namespace

std::string sequence_diagram(const Schema& schema, const RunRecord& record) {
  return DiagramWriter(schema, record).draw();
}

}  // namespace medc::cli
