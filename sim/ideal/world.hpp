#pragma once

// The state of π with the trusted mediator, as a value that can be copied at any point.
//
// Runs of π′ are checked against this, so it shares no code with the runtime: it orders the
// handlers and keeps the channels by itself. A turn consists of `start` if it is the actor's first,
// any number of `read`s, and `end`, and nobody else moves in between. Each of these calls adds what
// happened to the record that it is given.

#include <functional>
#include <memory>
#include <string>

#include "backend/llvm/comparisons.hpp"
#include "backend/llvm/jit.hpp"
#include "sim/ideal/clients.hpp"
#include "sim/model/malice.hpp"
#include "sim/model/scenario.hpp"
#include "sim/model/trace.hpp"

namespace medc::sim {

/// Something that an actor can read.
struct Item {
  enum class Kind : std::uint8_t { message, event, stop, submission };
  Kind kind = Kind::message;
  AgentId agent = 0;         ///< The end that is not the mediator, or a submission's sender.
  std::uint32_t number = 0;  ///< As in `Envelope` or `Submission`.
  bool rival = false;        ///< It is the other submission of a client that equivocates.

  bool operator==(const Item&) const = default;
};

/// Items that can arrive only in this order.
using Channel = std::vector<Item>;

/// What a scheduler decides for one turn: who takes it, and what they read, in order.
/// Submissions come first.
struct Plan {
  Actor actor;
  std::vector<Item> items;
};

/// The source of a program's randomness. Each `random` asks it for a value below a bound.
struct Coins : std::function<Scalar(const Scalar& bound)> {
  using function::function;
  backend::ComparisonListener* listener = nullptr;
};

/// Adds the values of a `reveal` to those that it has shown in the same turn.
void add_revelation(Turn& turn, Revelation revelation);
/// Sorts the mediator's sends by recipient, so that the order in which it made them shows nothing.
void sort_sent(Turn& turn);

class IdealWorld {
 public:
  /// The executable, the script and the debugger must outlive the world and its copies. A
  /// `malicious` agent counts as halted from the start, with no output, and acts only through
  /// `send_as`.
  IdealWorld(const Executable& executable, const Script& script, const AgentSet& malicious = {},
             Debugger* debugger = nullptr, Cheats cheats = {});

  const Protocol& protocol() const { return *protocol_; }
  AgentId size() const { return static_cast<AgentId>(agents_.size()); }
  const Script& script() const { return *script_; }
  const IdealClients& clients() const { return clients_; }
  bool started(Actor actor) const { return progress(actor).started; }
  bool halted(Actor actor) const { return progress(actor).halted; }
  bool in_turn(Actor actor) const { return progress(actor).in_turn; }
  /// Whether the actor has an `on idle`.
  bool idles(Actor actor) const {
    return actor ? protocol_->agent_idles : !protocol_->responsive();
  }
  /// Whether the agent has sent all of its N messages.
  bool spent(AgentId agent) const;
  /// Whether an event of the agent waits for the mediator to hear more clients.
  bool awaits_clients(AgentId agent) const {
    return agents_[agent].events_allowed < script_->events_of(agent).size();
  }
  /// Whether the mediator may read a submission now, which it may not after a message in one turn.
  bool takes_submissions() const {
    return !halted(the_mediator) && !past_submissions_ && !clients_.all_read();
  }
  /// Whether the agent's `on turn` would now do nothing at all.
  bool ends_quietly(AgentId agent) const;
  /// Whether every honest agent has halted. If the mediator never stops: whether all are at rest,
  /// which is to have ended a turn and to have nothing to read.
  bool finished() const;
  Outputs outputs() const;
  Results results() const { return {outputs(), clients_.notices()}; }
  /// Null unless an assertion has failed. After that, no call runs a handler.
  const Failure* failure() const { return failure_.get(); }

  /// The actor's channels that hold something. A turn may read any interleaving of their prefixes.
  /// Those of clients are too many to list, and are left out.
  std::vector<Channel> channels(Actor actor) const;
  /// The plan without the items that cannot be read where they stand.
  Plan feasible(const Plan& plan) const;

  void start(Actor actor, const Coins& coins, Turn& record);
  void read(Actor actor, const Item& item, const Coins& coins, Turn& record);
  void end(Actor actor, const Coins& coins, Turn& record);
  /// Takes a whole turn. The plan must be feasible.
  Turn take_turn(const Plan& plan, const Coins& coins);

  /// Has a malicious agent send this. Returns false if the tag is repeated or out of range.
  bool send_as(const Envelope& envelope);
  void carry_out(const Plot& plot);
  /// The tags that a malicious agent may give its next message.
  std::vector<std::uint32_t> free_tags(AgentId agent) const;

  /// The messages under way from and to an agent, for an adversary to change.
  std::vector<Envelope>& upstream(AgentId agent) { return agents_[agent].up.waiting; }
  std::vector<Envelope>& downstream(AgentId agent) { return agents_[agent].down.waiting; }
  std::uint64_t dropped_sends(AgentId agent) const { return agents_[agent].dropped_sends; }
  /// How many of the agent's messages have reached no handler of the mediator.
  std::uint32_t unread(AgentId agent) const {
    return agents_[agent].up.sent - agents_[agent].handled;
  }

  /// Replaces `key` with the bytes of all that can affect the future in the mediator, or in an
  /// agent and its channels. Two worlds behave alike if their keys are equal for every actor.
  void describe(Actor actor, std::string& key) const;

 private:
  struct Progress {
    bool started = false;
    bool halted = false;
    bool in_turn = false;
    bool heard = false;  ///< The open turn ends with `on turn`, and not `on idle`.
  };
  struct Link {
    std::vector<Envelope> waiting;  ///< Sorted by number.
    std::uint32_t sent = 0;
    std::uint32_t read = 0;
  };
  struct Agent {
    explicit Agent(backend::NativeAgent code) : role(std::move(code)) {}

    backend::NativeAgent role;
    Progress progress;
    Link up;
    Link down;
    std::optional<Value> output;
    std::uint32_t handled = 0;
    std::uint32_t emitted = 0;
    std::uint32_t events_read = 0;
    std::uint32_t events_due = 0;
    std::uint32_t events_allowed = 0;  ///< As far as the clients go.
    std::uint64_t dropped_sends = 0;
    std::vector<std::uint32_t> used_tags;  ///< Ascending, and only of a malicious agent.
  };
  class Listener;
  class AgentCalls;
  class MediatorCalls;

  const Progress& progress(Actor actor) const {
    return actor ? agents_[*actor].progress : mediator_progress_;
  }
  Progress& progress(Actor actor) { return actor ? agents_[*actor].progress : mediator_progress_; }
  void until_failure(const std::function<void()>& handle);
  void add_channels(const Link& link, std::vector<Channel>& channels) const;
  void mediator_reads(const Item& item, const Coins& coins, Turn& record);
  void mediator_reads_submission(const Item& item, const Coins& coins, Turn& record);
  void agent_reads(const Item& item, const Coins& coins, Turn& record);
  void allow_events();
  void release_events(AgentId agent);
  static Envelope take(Link& link, std::uint32_t number);

  const Protocol* protocol_;
  const Script* script_;
  Debugger* debugger_;
  std::shared_ptr<const Failure> failure_;
  backend::NativeMediator mediator_;
  Progress mediator_progress_;
  std::vector<Agent> agents_;
  IdealClients clients_;
  bool past_submissions_ = false;
};

}  // namespace medc::sim
