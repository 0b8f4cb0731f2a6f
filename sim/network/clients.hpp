#pragma once

// The clients of a run on the simulated network, and the door at which each server checks their
// envelopes. They post real envelopes, and learn only what the servers tell them.

#include <map>

#include "sim/adversary/crowd.hpp"
#include "sim/model/dice.hpp"
#include "sim/model/scenario.hpp"
#include "sim/model/trace.hpp"
#include "sim/network/belief.hpp"
#include "sim/network/parcel.hpp"

namespace medc::sim {

class Clients {
 public:
  /// The protocol and the script must outlive them. All keys come from the options' seed.
  Clients(const Protocol& protocol, const rt::ClientScript& script, const RunOptions& options,
          const AgentSet& corrupt);

  const Roll& roll() const { return crowd_.roll(); }
  const rt::Envelopes& envelopes() const { return crowd_.envelopes(); }
  /// For a key that has passed the door.
  std::uint32_t sender_of(const rt::ClientKey& key) const { return invited_.at(key); }

  /// Adds to `outbox` all that is posted for this position of the script.
  void post(std::size_t position, std::uint64_t round, std::vector<Parcel>& outbox);
  /// Nothing if the server turns the envelope away.
  std::optional<rt::Opened> inspect(AgentId server, ByteView envelope) const;
  /// The clients get a server's answers one delay after this round.
  void hear(AgentId server, const rt::Answers& answers, std::uint64_t round);
  /// Takes off the pad. Nothing if the envelope that the reply names was never posted.
  std::optional<Message> read(const rt::Reply& reply) const;
  ClientResults results() const;

 private:
  struct Posted {
    rt::Stub stub;
    std::optional<std::size_t> position;  // If it stands for a submission of the script.
    std::uint64_t round = 0;
  };

  rt::RunKeys make_keys(const Protocol& protocol);
  void add_verdicts(ClientResults& results) const;

  const Thresholds& thresholds_;
  bool reach_one_server_;
  AgentSet honest_servers_;
  Dice dice_;
  rt::Seed secret_;
  std::vector<rt::KeyBytes> inbox_secrets_;
  Crowd crowd_;
  std::map<rt::ClientKey, std::uint32_t> invited_;
  std::map<rt::EnvelopeDigest, Posted> posted_;

  std::map<rt::EnvelopeDigest, Belief<rt::Status>> verdicts_;
  std::map<std::pair<rt::ClientKey, std::uint64_t>, Belief<rt::Reply>> replies_;
  std::vector<Belief<Bytes>> published_;
  std::vector<std::size_t> published_by_;  // How many each server has shown.
};

}  // namespace medc::sim
