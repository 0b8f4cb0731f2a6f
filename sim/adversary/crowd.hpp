#pragma once

// The clients of a script, honest and cheating: their keys, and the envelopes that they post. It
// does no I/O, so the same clients play on the simulated network and against real servers.

#include "runtime/envelope/envelope.hpp"
#include "sim/model/roll.hpp"

namespace medc::sim {

/// An envelope, ready to be posted.
struct Posting {
  rt::Sealed sealed;  ///< The stub has no seeds if they are not this client's.
  AgentSet servers;
  /// A verdict on this envelope is one on the script's submission. An honest client posts no other.
  bool scripted = true;
};

/// Any number of threads may use it at once.
class Crowd {
 public:
  /// The protocol and the script must outlive it. Keys and envelopes all come from `secret`, so the
  /// same call gives the same bytes again. Cheaters spare the boxes of the `corrupt` servers.
  Crowd(const Protocol& protocol, const rt::ClientScript& script, Cheats cheats, rt::RunKeys keys,
        const rt::Seed& secret, const AgentSet& corrupt = {});

  /// The key of one of `ClientScript::names`, which does not depend on the run.
  static rt::Signer signer(const rt::Seed& secret, std::uint32_t client);
  /// Whether the client's key belongs on the servers' list.
  static bool invited(const Cheats& cheats, std::uint32_t client) {
    return cheats[client] != ClientStrategy::uninvited;
  }

  const rt::Envelopes& envelopes() const { return envelopes_; }
  const rt::RunKeys& keys() const { return keys_; }
  const Roll& roll() const { return roll_; }
  const Cheats& cheats() const { return roll_.cheats(); }
  /// What is posted, in this order, for the submission at this position of the script. An honest
  /// envelope's serial counts the client's submissions from 1, and it names the one before as its
  /// predecessor.
  std::vector<Posting> postings(std::size_t position) const;

 private:
  class Player;

  const Protocol& protocol_;
  Roll roll_;
  rt::RunKeys keys_;
  rt::Seed secret_;
  AgentSet honest_servers_;
  rt::Envelopes envelopes_;
  std::vector<std::size_t> honest_positions_;
};

}  // namespace medc::sim
