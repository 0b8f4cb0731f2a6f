#pragma once

// The report on a run of all the agents, in any of the three worlds, as text and as JSON.

#include <optional>
#include <string>
#include <vector>

#include "cli/report/client_report.hpp"
#include "cli/report/publicity.hpp"
#include "contract/protocol.hpp"
#include "sim/run/run.hpp"

namespace medc::cli {

struct RunRecord {
  std::string world;                  ///< "sim", "ideal" or "net".
  std::optional<std::uint64_t> seed;  ///< Set if it and the schedule fix the run.
  std::string schedule;
  std::vector<sim::Corruption> corrupt;
  AgentSet malicious;  ///< Those of them whose messages `explore` chose.
  ClientList clients;
  sim::RunResult result;
  std::string why_unfinished;                     ///< Shown if an honest agent did not halt.
  std::vector<std::string> inputs;                ///< Each agent's, in JSON.
  std::vector<std::string> outputs;               ///< Each agent's, in JSON.
  std::vector<std::vector<std::string>> emitted;  ///< Each agent's events, in JSON.
  std::vector<PublicFact> public_facts;
  std::string failure;  ///< In JSON, if an assertion failed.
  std::string trace;    ///< In JSON, if it was asked for.

  /// Fills `inputs`, and names the clients.
  void render_inputs(const Schema& schema, const sim::Script& script);
  /// Fills `outputs` and `emitted` from `result`.
  void render_values(const Schema& schema);

  std::optional<sim::Strategy> strategy_of(AgentId agent) const;
  /// "corrupt: garbage". Nothing for an honest agent.
  std::optional<std::string> corruption_text(AgentId agent) const;
  /// Whether the agent is honest, and has halted or was left when all was quiet.
  bool finished(AgentId agent) const;
  /// The honest agents that have not finished.
  std::vector<AgentId> unfinished() const;
  std::vector<const sim::Turn*> mediator_turns() const;
  /// "on a simulated network (schedule calm, seed 7)".
  std::string circumstances() const;
  /// For a turn in which the record has nothing that the mediator read.
  std::string unheard_text() const;
  /// "2 mediator turns, 1,200 messages, ...".
  std::string totals() const;
};

/// A JSON array of what the mediator read in each turn.
std::string turns_json(const Protocol& protocol, const RunRecord& record);
std::string run_json(const Protocol& protocol, const RunRecord& record);
void print_run(const Protocol& protocol, const RunRecord& record);

}  // namespace medc::cli
