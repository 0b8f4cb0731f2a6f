#pragma once

// Plays the clients of a script over HTTP, for `medc run --world net`. They are the simulator's
// clients, cheaters included, and their envelopes travel as those of `medc submit` do.

#include <atomic>
#include <mutex>
#include <set>

#include "runtime/client/courier.hpp"
#include "runtime/command/launcher.hpp"
#include "sim/adversary/crowd.hpp"
#include "sim/model/scenario.hpp"
#include "sim/model/trace.hpp"

namespace medc::cli {

class ScriptedClients final : public rt::LoopbackClients {
 public:
  /// Keeps references to the first three.
  ScriptedClients(const Protocol& protocol, const sim::Script& script, const sim::Cheats& cheats,
                  const AgentSet& corrupt_servers);

  std::vector<rt::ClientKey> invited() const override;
  void submit(const rt::Roster& roster) override;
  std::uint32_t heard() const override { return heard_; }
  void cancel() override;
  void collect(const rt::Roster& roster, bool finished) override;

  /// These two are for after the run.
  const sim::ClientResults& results() const { return results_; }
  const std::set<std::string>& warnings() const { return warnings_; }

 private:
  /// What a client keeps of an envelope that it has posted.
  struct Kept {
    rt::Stub stub;
    std::optional<std::size_t> position;  ///< Of the script's submission that it stands for.
  };

  void open_courier(const rt::Roster& roster, rt::CourierOptions options);
  /// Posts the submissions from position `begin` to `end`, and waits for the honest ones.
  void post(std::size_t begin, std::size_t end);
  std::vector<rt::Parcel> seal(std::size_t begin, std::size_t end);
  void take_answers(std::uint32_t client, const rt::ClientAnswers& answers);

  const Protocol& protocol_;
  const sim::Script& script_;
  const sim::Cheats& cheats_;
  AgentSet corrupt_servers_;
  rt::Seed secret_ = rt::fresh_seed();
  std::vector<rt::ClientKey> keys_;
  std::optional<sim::Crowd> crowd_;
  std::vector<std::vector<Kept>> kept_;  ///< By client.
  sim::ClientResults results_;
  std::set<std::string> warnings_;
  std::atomic<std::uint32_t> heard_ = 0;
  std::mutex mutex_;  ///< Guards the making and the cancelling of the courier.
  std::optional<rt::Courier> courier_;
  bool cancelled_ = false;
};

}  // namespace medc::cli
