#pragma once

// What a protocol's circuit asks of the runtime at most, read off its gates without running them.

#include "contract/protocol.hpp"
#include "runtime/base/limits.hpp"
#include "runtime/suite/arithmetic.hpp"

namespace medc::rt {

struct Work {
  double multiplications = 0;
  double revealed_products = 0;
  double random_values = 0;
  double sampled = 0;  ///< For random bits. Each is in both of the two counts above.
  /// What sampling may take beyond that, in expectation. Nothing is prepared for it.
  double resampled = 0;
  double resampling_rounds = 0;
  double masked_openings = 0;  ///< With what `reveal` and the reorderings open.
  double orders = 0;           ///< Secret uniform orders that are prepared.
  double shuffled = 0;         ///< Field elements that are put through one of those.
  double depth = 0;
  double sends = 0;            ///< To the recipient who may get the most.
  bool secret_outbox = false;  ///< Whether a send or a stop has a secret guard.
};

struct RunCost {
  double turns = 0;
  bool one_turn = false;       ///< The first turn surely stops the mediator.
  bool one_message = false;    ///< The first valid message surely does.
  double sends_in_a_turn = 0;  ///< To one recipient.
  /// With the compaction of outboxes, sampling and the pooled coins, but without delivery's tags.
  Work total;
  /// The rounds of openings in all turns together.
  double rounds = 0;
};

/// How many messages of one sender, from its first unused one on, a turn may read. It is as many as
/// fit the capacity when all agents send, judging by what the circuit holds for each.
std::uint32_t input_window(const Protocol& protocol, const Capacity& capacity = Capacity());

/// The worst case of a responsive mediator. For any other it takes `assumed_turns`.
RunCost run_cost(const Protocol& protocol);
inline constexpr double assumed_turns = 1 << 20;

/// Whether the mediator surely stops in the first turn in which it reads a message.
bool stops_at_first_message(const Protocol& protocol);

/// The messages that the mediator may send to all agents together.
double most_deliveries(const Protocol& protocol);

/// What is worth preprocessing before the first turn: the whole run, or `turns_prepared` turns that
/// hear every agent, up to a limit. It sets the length of packets, so a change needs a new
/// `wire_version`.
Demand initial_demand(const Protocol& protocol);
inline constexpr double turns_prepared = 3;

}  // namespace medc::rt
