#pragma once

// A corrupt agent is an ordinary node whose outgoing messages pass through a saboteur, which may
// drop, change and add messages. It cannot forge a sender, and honest code knows nothing of it.

#include <memory>
#include <vector>

#include "contract/protocol.hpp"
#include "runtime/engine/step.hpp"
#include "sim/model/strategy.hpp"

namespace medc::sim {

/// Whether the run has the part that the strategy attacks. If not, the agent behaves honestly.
bool applies(Strategy strategy, const Settings& settings);

class Kit;

class Saboteur {
 public:
  /// Plays `self`, a member of `coalition`. Members who are given the same seed collude: they pick
  /// the same victims and tell lies that fit together. The protocol must outlive the saboteur.
  Saboteur(const Protocol& protocol, AgentId self, const std::vector<Corruption>& coalition,
           std::uint64_t seed);
  ~Saboteur();

  /// What to send in place of the messages of one step of the node.
  std::vector<rt::Outgoing> rewrite(std::vector<rt::Outgoing> messages);
  /// Shows it a message that the node received, which it may replay. Optional.
  void overhear(ByteView message);
  /// Changes what the node has for clients.
  void forge(rt::Answers& answers);

 private:
  std::unique_ptr<Kit> kit_;
  Strategy strategy_ = Strategy::silent;
};

}  // namespace medc::sim
