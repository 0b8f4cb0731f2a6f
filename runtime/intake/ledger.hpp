#pragma once

// What an agent knows of every envelope and every client, in about a hundred bytes for each pair.
// The envelopes themselves are on the shelf.
//
// An envelope is *complete* once a quorum has attested it, and *due* once a turn has agreed that it
// and its predecessor are complete. What is held differs from agent to agent. What is due, its
// order, and each verdict follow from the turns' agreements alone, and are the same everywhere.

#include <deque>
#include <map>
#include <unordered_map>

#include "runtime/envelope/answers.hpp"
#include "runtime/envelope/key_index.hpp"
#include "runtime/evaluator/demand.hpp"

namespace medc::rt {

/// Numbers the envelopes in the order in which this agent has heard of them.
using EnvelopeId = std::uint32_t;

class Ledger {
 public:
  static constexpr std::uint32_t none = UINT32_MAX;

  struct Entry {
    EnvelopeDigest digest{};
    std::uint32_t account = none;  ///< Known once the envelope is held.
    bool has_seeds = false;
    bool attested = false;  ///< By this agent.

    bool held() const { return account != none; }
  };

  /// What is known of an envelope until it has its verdict.
  struct Pending {
    AgentSet attesters;  ///< In the bundles that have been delivered here.
    AgentSet agreed;     ///< In those that a turn has agreed on.
    std::uint64_t serial = 0;
    std::uint64_t after = 0;
    bool refused = false;  ///< A copy has come, and there was no room for it.
  };

  Ledger(const Protocol& protocol, const Capacity& capacity, const KeyBytes& secret);

  std::optional<EnvelopeId> find(const EnvelopeDigest& digest) const;
  /// Finds it, or else adds it.
  EnvelopeId enter(const EnvelopeDigest& digest);
  Entry& operator[](EnvelopeId id) { return entries_[id]; }
  const Entry& operator[](EnvelopeId id) const { return entries_[id]; }
  /// Null once it has its verdict.
  Pending* pending(EnvelopeId id);
  bool complete(EnvelopeId id) const;

  /// `stored`, `too_many` or `full`.
  Status admission(const Heading& heading) const;
  /// Whether it would be admitted, or has been asked for and not yet refused.
  bool wants(const Heading& heading) const;
  void hold(EnvelopeId id, const Heading& heading);

  /// Takes the envelopes that a turn has found complete, all of them held, and gives those that the
  /// turn reads.
  std::vector<EnvelopeId> next_batch(std::span<const EnvelopeId> completed);
  /// How many envelopes have fallen due in the whole run, and how many of those turns have taken.
  std::uint64_t fallen_due() const { return taken_ + due_.size(); }
  std::uint64_t taken() const { return taken_; }
  /// For each envelope of a batch, in order.
  Decision decide(EnvelopeId id, bool valid);

  /// The clients of which a submission has been counted.
  std::uint32_t heard() const { return heard_.size(); }
  /// For a reply that this turn has sent when so many submissions of the run had been counted: the
  /// client's last counted envelope at that moment, and the reply's number, which this uses up.
  std::pair<EnvelopeId, std::uint64_t> next_reply(std::uint32_t client, std::uint64_t counted);

 private:
  struct Account {
    ClientKey key{};
    std::uint64_t due_serial = 0;  // The highest that has fallen due.
    std::uint64_t read_serial = 0;
    std::uint32_t held = 0;
    std::uint32_t client = none;
  };

  struct Heard {
    std::uint32_t counted = 0;
    EnvelopeId last = 0;
    std::uint64_t replies = 0;
  };

  std::optional<std::uint32_t> find_account(const ClientKey& key) const;
  Status verdict_on(const Account& account, std::uint64_t serial, bool valid) const;
  /// Appends the envelope, and then those that have waited for it.
  void make_due(EnvelopeId id, std::vector<EnvelopeId>& due);
  void take_turns_by_client(std::vector<EnvelopeId>& due) const;

  const Settings& settings_;
  std::size_t per_turn_;
  KeyIndex by_digest_;
  KeyIndex by_key_;
  std::deque<Entry> entries_;
  std::unordered_map<EnvelopeId, Pending> pending_;
  std::deque<Account> accounts_;
  std::deque<Heard> heard_;
  /// Complete envelopes whose predecessors are not, by account and the serial that they wait for.
  std::multimap<std::pair<std::uint32_t, std::uint64_t>, EnvelopeId> parked_;
  std::deque<EnvelopeId> due_;
  std::uint64_t taken_ = 0;
  std::uint64_t counted_ = 0;
  /// The envelopes that later ones have replaced in this turn, by client and `counted_` just
  /// before.
  std::map<std::pair<std::uint32_t, std::uint64_t>, EnvelopeId> superseded_;
};

}  // namespace medc::rt
