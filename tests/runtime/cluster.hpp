#pragma once

#include <functional>
#include <map>

#include "runtime/engine/instance.hpp"

namespace medc::rt {

/// The smallest n for several t and live, and one with room to spare.
inline const std::vector<Thresholds> statistical_thresholds{{4, 1, 1}, {3, 1, 0}, {6, 2, 1},
                                                            {7, 2, 2}, {6, 1, 1}, {2, 0, 0}};

/// Agents' contexts on a network that delivers in random order.
class Cluster {
 public:
  /// The observer is told what the last agent does.
  Cluster(const Thresholds& thresholds, const Scalar& prime, std::uint64_t seed,
          Observer* observer = nullptr);
  /// These observers belong to the last agents, in order.
  Cluster(const Thresholds& thresholds, const Scalar& prime, std::uint64_t seed,
          const std::vector<Observer*>& observers, const Capacity& capacity);

  Context& operator[](AgentId agent) { return *contexts_[agent]; }
  const Field& field() const { return contexts_[0]->field(); }
  Generator& random() { return random_; }
  std::vector<AgentId> honest() const { return members(~corrupt, contexts_.size()); }
  AgentSet random_agents(std::size_t count);

  /// Until nothing is in flight.
  void run();
  /// The secrets, if these agents' shares lie on polynomials of degree t.
  std::optional<Vec> secrets_of(const std::map<AgentId, View>& shares);

  AgentSet corrupt;
  /// May change a corrupt agent's packet. False drops it.
  std::function<bool(AgentId from, AgentId to, Packet&)> tamper;
  /// Shown every packet before any tampering. It may change what a corrupt agent hears.
  std::function<void(AgentId from, AgentId to, Packet&)> watch;
  /// Their messages, and those to them, wait until there are no others.
  AgentSet slow;
  AgentSet blamed;  ///< By an honest agent.

 private:
  struct Envelope {
    AgentId from;
    Outgoing message;
  };
  void collect(AgentId from);

  Generator random_;
  std::vector<std::unique_ptr<Context>> contexts_;
  std::vector<Envelope> prompt_, delayed_;
};

/// Adds 1 to an element.
void shift(const Field& field, Vec& elements, std::size_t index);

template <class StepName>
bool is_step(const Packet& packet, Layer layer, StepName step) {
  return packet.header.is(layer, step);
}

}  // namespace medc::rt
