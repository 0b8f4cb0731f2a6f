#pragma once

// An agent's state together with its journal, if it has one. Every call is recorded, and the host
// commits the records before anything leaves the process. So a restart repeats exactly whatever a
// peer or the application has seen, and what nobody has seen may be forgotten.

#include "runtime/host/agent_state.hpp"
#include "runtime/store/journal.hpp"

namespace medc::rt {

/// What one start of an agent needs besides its setup.
struct Start {
  Incarnation incarnation{1};     ///< Used unless the journal has one.
  std::string code{};             ///< As in `Program`.
  FrontOffice* office = nullptr;  ///< If there are clients.
};

class DurableAgent {
 public:
  /// Replays whatever the journal holds. Throws `Error` if that is not this agent's. A new journal
  /// stays empty until the first `commit`, so a start that fails before then binds no later one.
  DurableAgent(const Setup& setup, const RoleFactory& make_role, Interceptor* interceptor,
               std::optional<Journal> journal, const Start& start = {});

  AgentState& state() { return state_; }
  const AgentState& state() const { return state_; }
  const Incarnation& incarnation() const { return incarnation_; }
  bool resumed() const { return resumed_; }
  /// How many events have been applied, in all starts.
  std::uint64_t posts() const { return posts_; }

  /// Records and applies any allowed call except `step`.
  void apply(const Call& call);
  /// Queues what the node has to send. It does nothing if no call was made since the last step.
  void step();
  void commit();
  /// Erases the journal's secrets, once the run is over.
  void erase();

 private:
  Origin find_origin(const Setup& setup, const Start& start);
  /// The origin that the journal holds, or nothing if the journal is new.
  std::optional<Origin> read_origin(const Setup& setup, const std::string& code);
  [[noreturn]] void refuse_change(const std::string& change);
  void replay(ByteView record);
  /// Takes a step, and returns a digest of what it sent and emitted.
  Digest digest_step();

  std::optional<Journal> journal_;
  std::vector<Bytes> first_records_;  // Of a new journal, until they are committed.
  Writer uncommitted_;
  Incarnation incarnation_{};
  bool resumed_ = false;
  std::uint64_t posts_ = 0;
  bool step_due_ = true;
  AgentState state_;
};

}  // namespace medc::rt
