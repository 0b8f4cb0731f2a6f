#include "sim/network/streams.hpp"

namespace medc::sim {

std::optional<Parcel> Streams::deliver(const Parcel& parcel) {
  Stream& own = stream(parcel.from, parcel.to);
  if (!moves(parcel.from, parcel.to)) {
    own.waiting.push_back(parcel);
    ++waits_;
    return std::nullopt;
  }
  Parcel oldest = std::move(own.in_flight.front());
  own.in_flight.pop_front();
  return oldest;
}

void Streams::set_reading(AgentId agent, AgentId peer, bool reading, std::vector<Parcel>& outbox) {
  stream(peer, agent).read = reading;
  if (!moves(agent, peer)) return;
  for (Stream* direction : {&stream(peer, agent), &stream(agent, peer)}) {
    if (direction->waiting.empty()) continue;
    outbox.push_back(std::move(direction->waiting.back()));
    direction->waiting.pop_back();
  }
}

}  // namespace medc::sim
