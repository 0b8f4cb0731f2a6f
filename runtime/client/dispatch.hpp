#pragma once

// The envelopes that are under way, with no I/O or clock: what to post to each server next, what to
// ask it, and when to let go.
//
// Each server gets the batches in order, one at a time. A batch leaves once all of it has an
// outcome and the servers have taken it, so they stay in step. One that is down is not waited for.
// One that outlasts its grace is not waited for again until it has caught up.
//
// Verdicts cost a server a look-up each. So each server is asked only about a batch's last envelope
// until it has that verdict, and then about the rest only as far as t + 1 answers are not in sight.

#include <deque>

#include "runtime/client/fate.hpp"
#include "runtime/client/patience.hpp"
#include "runtime/client/statement.hpp"

namespace medc::rt {

class Dispatch {
 public:
  using Time = patience::Time;
  struct Outcome {
    Heading heading;
    Status status = Status::counted;
  };

  /// It holds at most `window` envelopes.
  Dispatch(const Thresholds& thresholds, Goal goal, std::size_t window);

  bool empty() const { return entries_.empty(); }
  bool has_room(std::size_t count) const { return entries_.size() + count <= window_; }
  /// Takes a batch that fits in one request.
  void add(std::vector<Parcel> parcels, Time now);

  // A server has one post and one question at a time. Each is followed by its `hear`, which takes
  // an empty statement if the exchange failed.
  std::optional<Query> next_post(AgentId server, Time now);
  void hear_post(AgentId server, const Statement& statement, Time now);
  std::optional<Query> next_question(AgentId server, Time now);
  void hear_answers(AgentId server, const Statement& statement, Time now);

  /// Lets go of the batches that are done, and gives the outcomes of their awaited parcels.
  /// `closing` says that no more will be added.
  std::vector<Outcome> advance(const AgentSet& down, bool closing, Time now);

  /// The servers that have been caught in a false verdict.
  const AgentSet& liars() const { return liars_; }
  /// For the oldest envelope without an outcome, how many servers say that they have it.
  std::optional<std::uint32_t> holders_of_oldest() const;

 private:
  /// Envelopes are numbered from 0, in the order in which they were added.
  using Number = std::uint64_t;
  struct Entry {
    Parcel parcel;
    Fate fate;
    AgentSet owed;        ///< The servers to which it is yet to be posted.
    AgentSet asked = {};  ///< Those that are being asked for its verdict.
  };
  struct Batch {
    Number begin = 0;
    Number end = 0;
    Time added;
    Time resend;
    std::optional<Time> settled = {};
    AgentSet ripe = {};  ///< The servers that have given the verdict on its last envelope.
  };
  struct Server {
    std::vector<Number> posted;
    patience::Backoff posting;
    std::vector<Number> asked;
    patience::Backoff asking;
    bool probing = false;  ///< The question is about just one envelope of many.
    Time asked_at;
    Time swept_at;
    bool tardy = false;  ///< Its last answer was slow, or of no use.
  };

  Entry& at(Number number) { return entries_[number - first_]; }
  /// The batch's envelopes whose verdict this server should be asked for.
  std::vector<Number> wanted_of(const Batch& batch, AgentId server, const AgentSet& prompt);
  void review(Batch& batch, const AgentSet& down, Time now);
  /// The servers that have not taken all of the batch.
  AgentSet owed_of(const Batch& batch);

  Thresholds thresholds_;
  Goal goal_;
  std::size_t window_;
  AgentSet all_;
  Number first_ = 0;
  std::deque<Entry> entries_;
  std::deque<Batch> batches_;
  std::vector<Server> servers_;
  AgentSet lagging_;
  AgentSet liars_;
};

}  // namespace medc::rt
