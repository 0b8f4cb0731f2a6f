#pragma once

// The channels as a host has them. Each delivers in order, and a host that stops reading a peer
// stops the channel in both directions, since acknowledgements travel on it too. The scheduler
// still chooses when a channel moves: whichever of its parcels it delivers, the oldest one arrives.

#include <deque>
#include <vector>

#include "sim/network/parcel.hpp"

namespace medc::sim {

class Streams {
 public:
  explicit Streams(AgentId agents) : agents_(agents), streams_(std::size_t{agents} * agents) {}

  void send(const Parcel& parcel) { stream(parcel.from, parcel.to).in_flight.push_back(parcel); }
  /// What arrives when the scheduler delivers this parcel; nothing while the channel is stopped.
  std::optional<Parcel> deliver(const Parcel& parcel);
  /// Says whether an agent reads a peer. A channel that may move again gives `outbox` one of the
  /// parcels that found it stopped, and the next when this is called after that one's delivery.
  void set_reading(AgentId agent, AgentId peer, bool reading, std::vector<Parcel>& outbox);
  /// How often a parcel has found its channel stopped.
  std::uint64_t waits() const { return waits_; }

 private:
  struct Stream {
    std::deque<Parcel> in_flight;
    std::vector<Parcel> waiting;
    bool read = true;
  };

  Stream& stream(AgentId from, AgentId to) { return streams_[std::size_t{from} * agents_ + to]; }
  bool moves(AgentId a, AgentId b) { return stream(a, b).read && stream(b, a).read; }

  AgentId agents_;
  std::vector<Stream> streams_;
  std::uint64_t waits_ = 0;
};

}  // namespace medc::sim
