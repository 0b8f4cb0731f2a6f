#pragma once

// The interface through which reports, the simulator and tests watch what an agent does.

#include <span>

#include "runtime/envelope/answers.hpp"
#include "runtime/wire/packet.hpp"

namespace medc::rt {

/// An agent's `tag`-th message to the mediator, counted from 1.
struct Label {
  AgentId sender = 0;
  std::uint32_t tag = 0;

  auto operator<=>(const Label&) const = default;
};

/// Why a value is opened. There are no other reasons.
enum class Purpose : std::uint8_t {
  masked,    ///< Hidden by a fresh uniform mask.
  validity,  ///< Zero for an honest sender's message.
  sampling,  ///< Made of randomness alone, and independent of the part that is kept.
  outbox,    ///< How many messages each agent gets, and whether the mediator halted.
  coin,      ///< A coin or a challenge.
  triple,    ///< A check on a dealer's triples.
  order,     ///< A shuffled order, which is uniform, or a check on a dealer's switches.
  revealed,  ///< The program asked for it, with `reveal` or `public`.
  answer,    ///< A publication, or a reply under a pad that only its client knows.
};

/// Told what one agent does, as it does it. It cannot change the run, but it sees that agent's
/// shares, so it is as trusted as the agent itself.
class Observer {
 public:
  virtual ~Observer() = default;

  /// A turn of π_i. `received` are positions, from 0, in the mediator's messages to this agent.
  virtual void agent_turn(std::span<const std::uint64_t> /*received*/, bool /*stop*/,
                          std::size_t /*events*/) {}
  virtual void agent_drew(const Scalar& /*value*/) {}
  virtual void agent_sent(Label /*label*/, const Message& /*message*/) {}
  virtual void input_shared(Label /*label*/, View /*shares*/) {}
  /// The mediator reads `read` in this order, and ignores `invalid`.
  virtual void mediator_turn(std::uint64_t /*turn*/, std::span<const Label> /*read*/,
                             std::span<const Label> /*invalid*/) {}
  /// After that, for each envelope that the turn reads, in order and before any message.
  virtual void submission_decided(const Decision& /*decision*/, View /*shares*/) {}
  /// Whether to make the next three calls, for which whole tables may have to be kept.
  virtual bool wants_effects() const { return true; }
  /// Shares of a `draw` effect of the current turn, in program order.
  virtual void mediator_drew(const Scalar& /*guard*/, View /*values*/) {}
  /// Shares of the order of a `shuffle` effect. It comes in program order among the draws.
  virtual void mediator_shuffled(const Scalar& /*guard*/, View /*order*/) {}
  /// What a `reveal` effect showed, without the entries whose guard is 0.
  virtual void mediator_revealed(View /*values*/) {}
  /// The current turn has done so many of the multiplications that it knows of. It is told often.
  virtual void progressed(std::uint64_t /*done*/, std::uint64_t /*known*/) {}
  virtual void mediator_sent(std::span<const std::uint64_t> /*counts*/, bool /*halted*/) {}
  /// This many pairs of secrets were multiplied, other than to make random bits or triples.
  virtual void multiplied(std::size_t /*count*/) {}
  virtual void opened(Purpose /*purpose*/, const Path& /*path*/, View /*values*/) {}
  /// These shares of random values were handed out for use.
  virtual void random_taken(View /*shares*/) {}
};

}  // namespace medc::rt
