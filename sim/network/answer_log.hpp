#pragma once

// The clients' part of what the recorder sees. It checks that all honest servers give the same
// answers in the same turns, and works out each counted submission from their shares.

#include <deque>

#include "sim/network/clients.hpp"
#include "sim/network/shares.hpp"

namespace medc::sim {

class AnswerLog {
 public:
  /// The protocol and the clients must outlive it.
  AnswerLog(const Protocol& protocol, const Clients& clients);

  void add_shares(const rt::Decision& decision, AgentId server, rt::View shares, bool honest);
  /// Takes what an honest server answers in this turn of the mediator.
  void add(AgentId server, std::uint64_t turn, const rt::Answers& answers);
  std::size_t verdicts() const { return decisions_.entries.size(); }
  /// After so many turns, which never go down.
  const Turnout& turnout_after(std::uint64_t turns);
  /// For each turn in order.
  void fill_in(std::uint64_t turn, Turn& record);
  /// What honest servers disagree on. Empty if nothing.
  std::string_view dispute() const { return dispute_; }

 private:
  /// The longest list of one kind that an honest server has given, with the turn of each entry.
  template <class Answer>
  struct List {
    /// False if the server's list is not the start of this one, nor goes on from it.
    bool add(AgentId server, std::uint64_t turn, const std::vector<Answer>& more);
    /// Null once the turn has no more.
    const Answer* take(std::uint64_t turn);

    std::deque<std::pair<std::uint64_t, Answer>> entries;
    std::map<AgentId, std::size_t> given;
    std::size_t taken = 0;
  };

  Submission submission_for(const rt::Decision& decision);

  const Clients& clients_;
  std::uint32_t t_;
  Schema schema_;
  List<rt::Decision> decisions_;
  List<rt::Reply> replies_;
  List<Bytes> published_;
  std::map<rt::EnvelopeDigest, SharedVector> shares_;
  std::vector<std::uint32_t> last_numbers_;  // By sender.
  Turnout turnout_;
  std::size_t in_turnout_ = 0;
  std::string_view dispute_;
};

}  // namespace medc::sim
