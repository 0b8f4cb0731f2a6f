#pragma once

// Where an agent keeps envelopes while they wait for a turn, and afterwards for slower agents.

#include <map>

#include "runtime/envelope/answers.hpp"

namespace medc::rt {

/// An envelope, with what one agent has found in its box.
struct Opened {
  Heading heading;
  Bytes envelope;
  Bytes seeds;  ///< All that the agent is entitled to, checked. Empty if its box was bad.
};

/// A node gets only what it has put, so it acts alike whatever else the shelf holds.
class Shelf {
 public:
  virtual ~Shelf() = default;
  /// If the envelope is there already, this adds its seeds at most.
  virtual void put(const Opened& opened) = 0;
  virtual Opened get(const EnvelopeDigest& digest) = 0;
};

class MemoryShelf final : public Shelf {
 public:
  void put(const Opened& opened) override {
    Opened& held = held_.try_emplace(opened.heading.digest, opened).first->second;
    if (held.seeds.empty()) held.seeds = opened.seeds;
  }
  Opened get(const EnvelopeDigest& digest) override { return held_.at(digest); }

 private:
  std::map<EnvelopeDigest, Opened> held_;
};

}  // namespace medc::rt
