// `medc eval` evaluates a circuit in the clear on given turns, and shows what it sends.

#include <algorithm>

#include "cli/commands/commands.hpp"
#include "cli/loading/selection.hpp"
#include "cli/loading/turns.hpp"
#include "cli/report/lanes.hpp"
#include "cli/report/wire_trace.hpp"
#include "cli/report/wording.hpp"
#include "cli/terminal/console.hpp"
#include "contract/circuit/bodies.hpp"

namespace medc::cli {
namespace {

/// A few lines of a `.mir` file can ask for more lanes than any machine holds. The interpreter
/// checks each table when it knows its entries.
void require_room(const std::string& path, const Circuit& circuit) {
  constexpr std::uint64_t most_lanes = std::uint64_t{1} << 28;
  std::uint64_t state = 0;
  for (const Slot& slot : circuit.slots) state += slot.lanes;
  for (const Phase phase : phases) {
    std::uint64_t lanes = 0;
    for (const Body& body : bodies(circuit, phase)) {
      const Gates& gates = body.function.gates;
      std::uint64_t own = state;
      for (Wire wire = 0; wire < gates.size(); ++wire) own += gates[wire].lanes;
      lanes = std::max(lanes, own);
    }
    if (lanes <= most_lanes) continue;
    throw std::runtime_error(fmt::format("{}: `{}` and the state have {}, past eval's limit of {}",
                                         path, name_of(phase), counted(lanes, "lane"),
                                         with_commas(most_lanes)));
  }
}

/// Takes the turns one by one. Text is printed as it goes, so that a trace leads up to an error.
class Evaluation {
 public:
  Evaluation(const EvalRequest& request, const Loaded& loaded)
      : request_(request),
        typed_(loaded.program.has_value()),
        schema_(loaded.protocol.schema),
        circuit_(loaded.protocol.circuit),
        codec_(loaded.protocol),
        client_codec_(client_schema(schema_), circuit_.header),
        public_codec_(public_schema(schema_), circuit_.header),
        interpreter_(circuit_, ir::seeded_coins(request.seed), tracer(loaded)) {}

  void take_turn(const Batch& batch) {
    ++turn_;
    if (stopped_in_) {
      for (const ir::Received& each : batch.submissions)
        unread_.push_back(label_json("client", each));
      for (const ir::Received& each : batch.messages) unread_.push_back(label_json("from", each));
      for (auto* list : {&sent_, &replies_, &published_, &trace_, &revealed_})
        list->emplace_back("[]");
      return;
    }
    if (!request_.json) print_line(styled(fmt::format("turn {}", turn_), Style::heading));
    const ir::TurnOutcome outcome = evaluate(batch);
    list(invalid_, "client", batch.submissions, outcome.invalid_submissions);
    list(invalid_, "from", batch.messages, outcome.invalid);
    list(unread_, "client", batch.submissions, outcome.unread_submissions);
    list(unread_, "from", batch.messages, outcome.unread);
    for (const ir::Lanes& draw : outcome.draws) drawn_ += draw.size();
    if (outcome.stopped) stopped_in_ = turn_;
    if (!request_.json) return print_turn(batch, outcome);
    sent_.push_back(json_array(outcome.sends, [&](const ir::Sent& s) {
      return sent_json(codec_, s.elements, s.recipient);
    }));
    replies_.push_back(json_array(outcome.replies, [&](const ir::Sent& s) {
      return sent_json(client_codec_, s.elements, s.recipient);
    }));
    published_.push_back(json_array(outcome.published, [&](const ir::Lanes& lanes) {
      return sent_json(public_codec_, lanes);
    }));
    revealed_.push_back(json_array(outcome.revealed, lanes_json));
    trace_.push_back(json_array(std::exchange(calls_, {})));
  }

  std::string json() const {
    JsonObject report;
    report.json("sent", json_array(sent_))
        .json("stop", stopped_in_ ? std::to_string(*stopped_in_) : "null")
        .json("invalid", json_array(invalid_))
        .json("unread", json_array(unread_))
        .json("revealed", json_array(revealed_))
        .value("drawn", drawn_)
        .value("seed", request_.seed);
    if (circuit_.header.clients > 0)
      report.json("replies", json_array(replies_)).json("published", json_array(published_));
    if (request_.trace) report.json("trace", json_array(trace_));
    return report.str();
  }

  void print_ending() const {
    if (!stopped_in_) {
      print_line(fmt::format("The mediator has not stopped after {}.", counted(turn_, "turn")));
    } else {
      const std::string of = *stopped_in_ < turn_ ? fmt::format(" of {}", turn_) : "";
      const std::string left =
          unread_.empty() ? "" : ", and leaves " + counted(unread_.size(), "message") + " unread";
      print_line(fmt::format("The mediator stops in turn {}{}{}.", *stopped_in_, of, left));
    }
    if (drawn_ == 0) return;
    print_line(fmt::format("It drew {} with --seed {}; a run draws others.",
                           counted(drawn_, "random value"), request_.seed));
  }

 private:
  ir::Tracer tracer(const Loaded& loaded) {
    if (!request_.trace) return {};
    const ir::Selection selection =
        select_gates({items_of(request_.lines), items_of(request_.functions)}, circuit_,
                     typed_ ? &*loaded.program : nullptr);
    return [this, selection](const ir::Call& call) {
      const ir::Excerpt excerpt(call.function, call.phase, selection);
      if (excerpt.empty()) return;
      request_.json ? calls_.push_back(call_json(circuit_, call, excerpt))
                    : print_call(circuit_, call, excerpt);
    };
  }

  ir::TurnOutcome evaluate(const Batch& batch) {
    try {
      return interpreter_.turn(batch.messages, batch.submissions);
    } catch (const std::runtime_error& error) {
      throw std::runtime_error(
          fmt::format("{}: turn {}: {}", request_.source.path, turn_, error.what()));
    }
  }

  std::string label_json(std::string_view sender_key, const ir::Received& message) const {
    JsonObject label;
    return label.value("turn", turn_)
        .value(sender_key, message.sender)
        .value("tag", message.tag)
        .str();
  }

  void list(std::vector<std::string>& labels, std::string_view sender_key,
            const std::vector<ir::Received>& batch,
            const std::vector<std::size_t>& positions) const {
    for (const std::size_t at : positions) labels.push_back(label_json(sender_key, batch[at]));
  }

  std::string sent_json(const LaneCodec& codec, const ir::Lanes& lanes,
                        std::optional<std::uint32_t> recipient = {}) const {
    JsonObject item;
    if (recipient) item.value("to", *recipient);
    item.json("lanes", lanes_json(lanes));
    if (typed_) add_message(item, schema_, codec.decode_downstream(lanes));
    return item.str();
  }

  std::string received_text(const LaneCodec& codec, const ir::Lanes& lanes) const {
    constexpr std::size_t longest = 120;
    std::optional<Message> message = typed_ ? codec.decode_upstream(lanes) : std::nullopt;
    if (!message) return short_lanes_text(lanes, circuit_.header.prime);
    return shortened(message_text(schema_, {.message = std::move(message)}), longest);
  }

  std::string sent_text(const LaneCodec& codec, const ir::Lanes& lanes) const {
    return typed_ ? message_text(schema_, {.message = codec.decode_downstream(lanes)})
                  : unquoted(lanes_json(lanes));
  }

  void print_received(std::string_view from, const LaneCodec& codec,
                      const std::vector<ir::Received>& batch,
                      const std::vector<std::size_t>& invalid,
                      const std::vector<std::size_t>& unread) const {
    for (std::size_t at = 0; at < batch.size(); ++at) {
      const std::string_view fate =
          std::ranges::binary_search(invalid, at)  ? " is invalid, and counts as not received"
          : std::ranges::binary_search(unread, at) ? " comes after the stop, and is not read"
                                                   : "";
      print_line(styled(fmt::format("  {} {}, tag {}: {}{}", from, batch[at].sender, batch[at].tag,
                                    received_text(codec, batch[at].elements), fate),
                        fate.empty() ? Style::faint : Style::warning));
    }
  }

  void print_turn(const Batch& batch, const ir::TurnOutcome& outcome) const {
    print_received("from client", client_codec_, batch.submissions, outcome.invalid_submissions,
                   outcome.unread_submissions);
    print_received("from", codec_, batch.messages, outcome.invalid, outcome.unread);
    if (turn_ > 1 && outcome.invalid.size() == batch.messages.size() &&
        outcome.invalid_submissions.size() == batch.submissions.size()) {
      print_line(styled("  idle", Style::faint));
    }
    for (const ir::Lanes& lanes : outcome.revealed) {
      print_line("  reveals " + short_lanes_text(lanes, circuit_.header.prime));
    }
    for (const ir::Sent& sent : outcome.sends) {
      print_line(fmt::format("  to {}: {}", sent.recipient, sent_text(codec_, sent.elements)));
    }
    for (const ir::Sent& reply : outcome.replies) {
      print_line(fmt::format("  to client {}: {}", reply.recipient,
                             sent_text(client_codec_, reply.elements)));
    }
    for (const ir::Lanes& lanes : outcome.published)
      print_line("  publishes " + sent_text(public_codec_, lanes));
  }

  const EvalRequest& request_;
  bool typed_;
  const Schema& schema_;
  const Circuit& circuit_;
  LaneCodec codec_, client_codec_, public_codec_;
  ir::Interpreter interpreter_;

  std::size_t turn_ = 0;  ///< Counted from 1.
  std::optional<std::size_t> stopped_in_;
  std::size_t drawn_ = 0;
  // The items of the report's lists, in JSON.
  std::vector<std::string> sent_, replies_, published_, revealed_, invalid_, unread_, trace_;
  std::vector<std::string> calls_;  ///< Of this turn.
};

}  // namespace

Status execute(const EvalRequest& request) {
  const Loaded loaded = load_program_or_circuit(request.source);
  require_room(loaded.path, loaded.protocol.circuit);
  const std::vector<Batch> turns = read_turns(loaded, request.turns);
  Evaluation evaluation(request, loaded);
  for (const Batch& batch : turns) evaluation.take_turn(batch);
  request.json ? print_line(evaluation.json()) : evaluation.print_ending();
  return Status::done;
}

}  // namespace medc::cli
