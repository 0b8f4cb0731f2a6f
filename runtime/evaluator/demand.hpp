#pragma once

// What a protocol's circuit asks of the runtime at most, read off its gates without running them.

#include "contract/protocol.hpp"
#include "runtime/base/limits.hpp"
#include "runtime/evaluator/work.hpp"
#include "runtime/suite/arithmetic.hpp"

namespace medc::rt {

struct RunCost {
  double turns = 0;
  bool one_turn = false;     ///< The first turn surely stops the mediator.
  bool one_message = false;  ///< The first valid message surely does.
  /// A turn's work may be done in several parts, as for long or random tables, blocks and reveals.
  /// Any round may then make a demand, and `initial_demand` may be as little as the first turn's
  /// coins.
  bool interrupted = false;
  double sends_in_a_turn = 0;           ///< To one agent.
  double secret_replies_in_a_turn = 0;  ///< To one client, if any may have a secret guard.
  /// With the compaction of outboxes, sampling and the pooled coins, but without delivery's tags.
  Work total;
  /// The rounds of openings in all turns together.
  double rounds = 0;
};

/// How many messages of one sender, from its first unused one on, a turn may read. It is as many as
/// fit the capacity when all agents send, judging by what the circuit holds for each.
std::uint32_t input_window(const Protocol& protocol, const Capacity& capacity = Capacity());

/// The most envelopes that one turn reads, judging in the same way.
std::size_t envelopes_per_turn(const Protocol& protocol, const Capacity& capacity = Capacity());
/// An agent admits so many envelopes under one key, and under so many keys.
std::uint64_t envelopes_per_key(const Settings& settings);
std::uint64_t most_client_keys(const Settings& settings);
/// The most envelopes that can be complete. Each takes a quorum of all agents' attestations.
double most_complete_envelopes(const Settings& settings);

/// So many random combinations of a message's checks miss a bad one with a chance of 2^-128.
std::size_t combinations_of_checks(const Settings& settings);

/// The worst case of a responsive mediator. For any other it takes `assumed_turns`.
RunCost run_cost(const Protocol& protocol);
inline constexpr double assumed_turns = 1 << 20;

/// Whether the mediator surely stops in the first turn in which it reads a message.
bool stops_at_first_message(const Protocol& protocol);

/// The messages that the mediator may send to all agents together.
double most_deliveries(const Protocol& protocol);

/// What is worth preprocessing before the first turn: the whole run, or `turns_prepared` turns that
/// hear every agent, up to a limit. Tables count as one entry, and loops as one iteration,
/// since the evaluator asks for more once it knows their sizes. It sets the length of packets, so a
/// change needs a new `wire_version`.
Demand initial_demand(const Protocol& protocol);
inline constexpr double turns_prepared = 3;

}  // namespace medc::rt
