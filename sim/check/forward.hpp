#pragma once

// From a run of π to one of π′, with all agents honest: whatever a scheduler can bring about with
// the mediator, one can bring about without it.

#include "sim/ideal/replay.hpp"

namespace medc::sim {

/// A scheduler of the mediator's world. It asks for `turns` as far as the coins let it, and then
/// goes on by `rest`.
struct Itinerary {
  std::span<const Turn> turns;
  Schedule rest;
  std::uint64_t seed = 0;  ///< For the choices of `rest`.
};

struct Journey {
  Complaint complaint;
  bool finished = false;  ///< All agents halted.
  Outputs outputs;
  bool tossed = false;  ///< Somebody tossed a coin.
  bool cut = false;     ///< A turn was to read past a sender's window, and read only up to there.
};

/// Translates each turn as the proof of Theorem 1(a) does, has the real agents take it, and holds
/// it to the same turn with the trusted mediator. `seed` makes the agents' randomness.
Journey travel_without_mediator(const Subject& subject, const Script& script,
                                const Itinerary& itinerary, std::uint64_t seed);

/// The same scheduler in its own world, for how often each outcome should come.
Journey travel_with_mediator(const Subject& subject, const Script& script,
                             const Itinerary& itinerary, std::uint64_t seed);

}  // namespace medc::sim
