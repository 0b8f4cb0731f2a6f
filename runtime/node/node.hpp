#pragma once

// One agent of π′: its own role and its part in the mediator, as a state machine with no I/O, clock
// or global. It is a function of its seed and the calls made on it. Hosts call `take_step` after
// any number of other calls, and may deliver messages in any order. A host never delivers one twice
// unless the sender sent it twice.

#include <memory>
#include <optional>

#include <medc/role.hpp>

#include "contract/protocol.hpp"
#include "runtime/base/limits.hpp"
#include "runtime/engine/observer.hpp"
#include "runtime/engine/step.hpp"
#include "runtime/envelope/shelf.hpp"
#include "runtime/field/generator.hpp"

namespace medc::rt {

struct Repetitions;

/// What a host holds of one peer's messages, by `queue_cost`.
struct Backlog {
  std::uint64_t deferred = 0;
  std::uint64_t journalled = 0;  ///< A journal keeps even what the node has ignored.
  bool caught = false;           ///< The peer is known to cheat.
};

class Node {
 public:
  /// `repetitions` must be `repetitions_for(protocol)`. The protocol, the observer and the shelf
  /// must outlive the node. Only a protocol with clients needs a shelf. The first step is ready at
  /// once.
  Node(const Protocol& protocol, const Repetitions& repetitions, AgentId self,
       std::unique_ptr<AgentRole> role, const Seed& seed, Observer* observer = nullptr,
       unsigned threads = 1, const Capacity& capacity = Capacity(), Shelf* shelf = nullptr);
  ~Node();

  /// Any bytes are safe. It returns false, with no effect, if the message is for a step not yet
  /// begun and too many of this sender's are held: the host keeps it, goes on offering the sender's
  /// others, and offers it again after `epoch` has changed.
  [[nodiscard]] bool receive(AgentId from, ByteView message);
  std::uint64_t epoch() const;
  /// No honest agent sends a longer message.
  std::size_t max_message_bytes() const;
  /// Whether a host that holds this backlog of a peer may stop reading it. If the peer is honest,
  /// it has then already sent all that this agent needs from it for its present step.
  bool may_stop_reading(const Backlog& backlog) const;

  /// An event from the application, handled in the agent's next turn.
  void post(Message event);

  /// What `offer` would make of an envelope: `stored`, `too_many`, `full` or `closed`.
  Status admission(const Heading& heading) const;
  /// Whether `offer` would change anything.
  bool cares_for(const Heading& heading) const;
  /// Envelopes that have passed `Envelopes::inspect`, under keys that may submit. They may come
  /// from clients or from `Step::copies`. Those that it admits are on the shelf when it returns.
  void offer(std::span<const Opened> envelopes);
  /// How many times a peer has attested an envelope that this agent lacked.
  std::uint64_t envelopes_missed() const;
  /// Whether `fetch(missed)` would do anything.
  bool can_fetch(std::uint64_t missed) const;
  /// Asks for those among the first so many that it still lacks, as far as there is room. A host
  /// may put this off for a while, since clients mostly bring an envelope to every agent.
  void fetch(std::uint64_t missed);
  /// Whether so many envelopes wait for turns that clients had better try again later.
  bool swamped() const;

  /// Delivers `proceed_i`: π_i takes a turn, reading all that has reached it. Always allowed.
  void proceed_agent();
  /// Whether that turn would be the first or would read something.
  bool agent_has_news() const;

  /// Whether `proceed_d` for the next mediator turn has been sent and not yet delivered.
  bool awaits_mediator_proceed() const;
  /// Delivers it. After a responsive mediator's first turn, the agent then proposes as soon as it
  /// has a message to propose; otherwise at once.
  void proceed_mediator();
  /// Whether a completed message or envelope waits for a turn, or the next turn is the first.
  bool mediator_has_news() const;
  /// The agents, this one included, from which a message may be on its way: they have not answered
  /// all that the mediator sent them, or their answer is still being shared. Advice only.
  AgentSet expected_agents() const;
  /// How many mediator turns this agent has finished.
  std::uint64_t turns_taken() const;

  /// Where t = 0, one share is the whole secret, so an agent's packets to itself can carry a
  /// message to or from the mediator. Those are in the step too, and the host decides when they
  /// arrive: it gives them to `receive`, or calls `receive_own_packets` to have no delay.
  Step take_step();
  void receive_own_packets();
  /// The last `output` so far.
  const std::optional<Value>& output() const;
  /// π_i has handled STOP. Nothing is sent after the step that is then ready.
  bool halted() const;
  /// Once halted: how many of this agent's messages the mediator stopped without reading.
  std::uint32_t unread_messages() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace medc::rt
