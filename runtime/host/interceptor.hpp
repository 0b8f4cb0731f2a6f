#pragma once

// The hook through which `medc agent` plays a corrupt agent on a real network.

#include "runtime/engine/step.hpp"

namespace medc::rt {

/// Stands between an agent's node and its channels. The host does not know what it is for; with an
/// adversary's strategy behind it, the agent is a corrupt one.
class Interceptor {
 public:
  virtual ~Interceptor() = default;
  /// Called once, before anything else.
  virtual void begin(AgentId self) = 0;
  virtual void heard(AgentId from, ByteView message) = 0;
  /// May change, drop or add to the messages of one step.
  virtual void rewrite(std::vector<Outgoing>& messages) = 0;
  /// May change what the agent is about to store for clients.
  virtual void forge(Answers& /*answers*/) {}
};

}  // namespace medc::rt
