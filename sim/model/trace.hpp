#pragma once

// What a simulated run leaves behind. Its core is the trace: the run as a list of whole turns of π,
// in an order in which every message is sent before it is read. Both worlds record a trace, and the
// trusted mediator can replay one.

#include <array>
#include <optional>
#include <string>
#include <vector>

#include <medc/value.hpp>

#include "contract/base/basics.hpp"
#include "runtime/envelope/answers.hpp"
#include "runtime/wire/packet.hpp"
#include "sim/model/debugger.hpp"

namespace medc::sim {

/// A message between an agent and the mediator, with its address. Messages to the mediator go
/// upstream, and those from it downstream. The direction, `agent` and `number` identify a message.
struct Envelope {
  AgentId agent = 0;  ///< The end that is not the mediator.
  /// Counts from 1 along the channel. Upstream, this is the message's tag.
  std::uint32_t number = 0;
  /// Absent if the message is invalid, or if in a run of π′ no honest agent has read it.
  std::optional<Message> message;

  bool operator==(const Envelope&) const = default;
};

/// A client's submission, as a turn of the mediator has dealt with it.
struct Submission {
  std::uint32_t sender = 0;        ///< A position in `ClientScript::names`.
  std::uint32_t number = 0;        ///< Counts the sender's submissions from 1. 0 if it is stale.
  std::optional<Message> message;  ///< Absent unless it is counted.
  rt::Status verdict = rt::Status::counted;
  // Only a counted one has these, which are the handler's `c` and `tag`.
  std::uint32_t client = 0;
  std::uint32_t tag = 0;

  bool operator==(const Submission&) const = default;
};

/// A message from the mediator to a client.
struct Reply {
  std::uint32_t recipient = 0;  ///< A position in `ClientScript::names`.
  Message message;

  bool operator==(const Reply&) const = default;
};

/// What one `reveal` of the source showed in one turn, each time that it ran.
struct Revelation {
  ir::SourceLocation location;
  std::vector<std::string> first;  ///< The first few values, as a program would write them.
  std::vector<std::string> json;   ///< All of them.
};

/// One turn of the mediator or of an honest agent. A corrupt agent's turns are not recorded: it
/// appears only through the messages that the mediator reads from it.
struct Turn {
  std::optional<AgentId> agent;  ///< Nothing for the mediator.
  std::vector<Envelope> read;
  std::vector<Envelope> ignored;  ///< Invalid messages that the mediator threw away.
  std::vector<Envelope> sent;
  bool stop = false;  ///< The mediator sent STOP, or the agent read it, and then halted.
  /// Events from the application, and for each how many of `read` arrived before it.
  std::vector<Message> events;
  std::vector<std::uint32_t> read_before_event;
  std::vector<Message> emitted;
  std::optional<Value> output;  ///< The last `output` of this turn.
  std::vector<Scalar> draws;    ///< Each `random`, as an offset from the least value of its range.
  /// The field elements that the mediator's `reveal`s showed to everyone, in any order. Everyone
  /// also sees the public parts of `read`.
  std::vector<Scalar> revealed;
  // Only a debugger's world fills in these two.
  std::vector<Revelation> revelations;
  std::vector<std::string> changes;  ///< To the actor's state, as in "votes[2]: 0 -> 1".
  std::uint64_t round = 0;           ///< How many message delays led up to the turn.
  // Only the mediator's turns have these three.
  std::vector<Submission> submissions = {};  ///< In order. They come before all of `read`.
  std::vector<Reply> replies = {};           ///< By recipient, and for each in order.
  std::vector<Message> published = {};       ///< Each is among `sent` too, once for every agent.
};

using Trace = std::vector<Turn>;

/// Each agent's last output.
using Outputs = std::vector<std::optional<Value>>;

/// What the mediator has told the clients.
struct Notices {
  std::vector<Message> published;
  std::vector<std::vector<Message>> replies;  ///< For each of `ClientScript::names`.

  bool operator==(const Notices&) const = default;
};

/// All that tells one outcome from another.
struct Results {
  Outputs outputs;
  Notices notices = {};

  bool operator==(const Results&) const = default;
};

/// Any order, so that results can be keys.
bool operator<(const Results& a, const Results& b);

/// What the clients have learnt by the end of a run. On the network that is what t + 1 servers have
/// told them alike.
struct ClientResults : Notices {
  /// For each of `ClientScript::submissions`. Nothing if no turn has read it.
  std::vector<std::optional<rt::Status>> verdicts;
  std::uint64_t heard = 0;    ///< The clients with a counted submission.
  std::uint64_t counted = 0;  ///< Submissions.
  std::uint64_t ignored = 0;  ///< Submissions that were no value of their type.
  /// The most message delays from an honest client's posting to its believing *counted*. Zero
  /// in the ideal world.
  std::uint64_t delays = 0;
};

struct Traffic {
  std::uint64_t messages = 0;
  std::uint64_t bytes = 0;
  std::uint64_t elements = 0;  ///< The field elements among those bytes.
};

/// A cheater, as reported by the first honest agent that caught it.
struct Caught {
  AgentId agent = 0;
  std::string kind;
  AgentId by = 0;
  std::size_t after_turns = 0;  ///< How many turns of the trace came before.
};

enum class Ending : std::uint8_t {
  finished,       ///< Every honest agent halted.
  stalled,        ///< Nothing more can happen.
  out_of_budget,  ///< Only idle turns were happening.
  quiet,          ///< The mediator never stops, and all that honest actors sent has been read.
  failed,         ///< An assertion did not hold.
};

struct RunResult {
  Ending ending = Ending::finished;
  Outputs outputs;               ///< Nothing for a corrupt agent.
  std::vector<bool> terminated;  ///< False for a corrupt agent.
  Trace trace;
  std::uint64_t messages = 0;        ///< Sent by honest agents.
  std::vector<std::uint64_t> bytes;  ///< Sent by each agent.
  std::uint64_t rounds = 0;          ///< The longest causal chain of messages.
  double seconds = 0;  ///< On the simulated clock, which charges `latency` for a hop and no more.
  std::vector<Caught> faults;
  std::array<Traffic, rt::layer_count> traffic{};  ///< Of honest agents; zero in the ideal world.
  std::uint64_t dropped_sends = 0;                 ///< Honest agents' sends past N.
  AgentSet overspent;                              ///< The agents that made those.
  /// For each honest agent that halted, its messages that the mediator stopped without reading.
  std::vector<std::uint32_t> unread;
  /// Multiplications of secrets, not counting preprocessing. Zero in the ideal world.
  std::uint64_t multiplications = 0;
  /// How often a message had to wait because its channel was paused.
  std::uint64_t stream_waits = 0;
  /// Set if honest agents disagree on a turn or hold inconsistent shares, which is a bug in medc.
  std::string disagreement;
  std::optional<Failure> failure;
  ClientResults clients = {};
};

}  // namespace medc::sim
