#pragma once

// An agent's state behind its journal, if it has one. Every call is recorded, and the host commits
// before anything leaves the process. So whatever a peer or the application has seen, a restart
// does again exactly, and what it has not seen may be forgotten.

#include "runtime/host/agent_state.hpp"
#include "runtime/host/journal.hpp"

namespace medc::rt {

class DurableAgent {
 public:
  /// Replays whatever the journal holds. Throws `Error` if that is not this agent's.
  DurableAgent(const Setup& setup, const RoleFactory& make_role, Interceptor* interceptor,
               std::optional<Journal> journal);

  AgentState& state() { return state_; }
  const AgentState& state() const { return state_; }

  /// Any allowed call but `step`.
  void apply(const Call& call);
  /// Does nothing if no call was made since the last.
  void step();
  void commit();
  /// The run is over, and its secrets are needed no more.
  void erase();

 private:
  Origin find_origin(const Setup& setup);
  /// Nothing if the journal is new.
  std::optional<Origin> read_origin(const Setup& setup);
  void replay(ByteView record);

  std::optional<Journal> journal_;
  Writer uncommitted_;
  bool step_due_ = true;
  AgentState state_;
};

}  // namespace medc::rt
