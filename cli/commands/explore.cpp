// `medc explore` lists every outcome with the trusted mediator, and any way to hang.

#include <algorithm>

#include "backend/llvm/jit.hpp"
#include "cli/commands/commands.hpp"
#include "cli/page/page.hpp"
#include "cli/report/json.hpp"
#include "cli/report/odds.hpp"
#include "cli/report/remarks.hpp"
#include "cli/report/wording.hpp"
#include "cli/terminal/console.hpp"
#include "cli/terminal/progress.hpp"
#include "cli/terminal/table.hpp"
#include "contract/text/characters.hpp"
#include "runtime/io/output_files.hpp"
#include "sim/explore/explore.hpp"

namespace medc::cli {
namespace {

sim::Exploration explore_with_progress(const sim::Executable& executable, const sim::Script& script,
                                       sim::ExploreOptions options) {
  ProgressLine line("exploring");
  options.progress = [&](const sim::ExploreProgress& progress) {
    line.update(fmt::format("exploring: {} of at most {}, {}", counted(progress.states, "state"),
                            with_commas(options.state_budget),
                            counted(progress.outcomes, "outcome")));
  };
  return sim::explore(executable, script, options);
}

std::string hang_condition(const sim::Hang& hang, const sim::Malice& malice) {
  if (hang.silent.empty()) {
    return malice.empty() ? "even if every agent is honest" : "even if no agent is silent";
  }
  return fmt::format("if agent {} {} silent", fmt::join(hang.silent, " and agent "),
                     hang.silent.size() == 1 ? "is" : "are");
}

/// A run that the search found, in which not every honest agent halts.
RunRecord unfinished_record(const Build& build, const sim::Script& script, const sim::Trace& run,
                            const sim::Malice& malice, const std::vector<AgentId>& silent) {
  const std::uint32_t n = build.protocol.settings().n;
  RunRecord record;
  record.world = "ideal";
  // A malicious agent sends nothing more after these turns.
  for (AgentId agent = 0; agent < n; ++agent) {
    record.malicious[agent] = malice.contains(agent);
    if (malice.contains(agent) || std::ranges::count(silent, agent) != 0) {
      record.corrupt.push_back({agent, sim::Strategy::silent});
    }
  }
  sim::RunResult& result = record.result;
  result.ending = sim::Ending::stalled;
  result.trace = run;
  result.outputs.resize(n);
  result.terminated.resize(n);
  for (const sim::Turn& turn : run) {
    if (turn.agent && turn.output) result.outputs[*turn.agent] = turn.output;
    if (turn.agent && turn.stop) result.terminated[*turn.agent] = true;
  }
  record.clients.names = script.clients.names;
  result.clients = sim::client_results(sim::Roll(build.protocol, script.clients), run);
  record.render_values(build.protocol.schema);
  record.public_facts = list_public_facts(build.program, run);
  return record;
}

RunRecord hang_record(const Build& build, const sim::Script& script, const sim::Hang& hang,
                      const sim::Malice& malice) {
  RunRecord record = unfinished_record(build, script, hang.run, malice, hang.silent);
  record.why_unfinished = "after these turns no schedule lets all the honest agents halt, " +
                          hang_condition(hang, malice);
  return record;
}

RunRecord failure_record(const Build& build, const sim::Script& script,
                         const sim::FailedRun& failed, const sim::Malice& malice) {
  RunRecord record = unfinished_record(build, script, failed.run, malice, {});
  record.result.ending = sim::Ending::failed;
  record.result.failure = failed.failure;
  record.why_unfinished = failure_text(failed.failure);
  return record;
}

std::vector<std::string> outputs_as_json(const Schema& schema, const sim::Outputs& outputs) {
  std::vector<std::string> texts;
  for (AgentId agent = 0; agent < outputs.size(); ++agent) {
    texts.push_back(rt::output_to_json(schema, agent, outputs[agent]));
  }
  return texts;
}

std::string profile_json(const Schema& schema, const sim::Outputs& outputs) {
  return json_array(outputs_as_json(schema, outputs));
}

/// Each of these keys has an entry for every outcome.
void add_notices_json(JsonObject& report, const Schema& schema,
                      const std::vector<sim::Outcome>& outcomes) {
  const auto messages_json = [&](const std::vector<Message>& messages) {
    return json_array(messages,
                      [&](const Message& message) { return rt::message_to_json(schema, message); });
  };
  report.json("published", json_array(outcomes, [&](const sim::Outcome& outcome) {
                return messages_json(outcome.notices.published);
              }));
  report.json("replies", json_array(outcomes, [&](const sim::Outcome& outcome) {
                return json_array(outcome.notices.replies, messages_json);
              }));
}

std::string exploration_json(const Build& build, const sim::Script& script,
                             const sim::Exploration& found, const sim::Malice& malice) {
  const Protocol& protocol = build.protocol;
  std::vector<std::string> outcomes;
  for (const sim::Outcome& outcome : found.outcomes) {
    outcomes.push_back(profile_json(protocol.schema, outcome.outputs));
  }
  JsonObject report;
  report.json("outcomes", json_array(outcomes))
      .value("complete", found.complete)
      .value("can_hang", found.hang.has_value())
      .value("can_fail", found.failed.has_value())
      .value("stops", protocol.stops)
      .value("states", found.states)
      .json("malicious", json_array(agents_in(malice)));
  if (protocol.settings().clients != 0) add_notices_json(report, protocol.schema, found.outcomes);
  add_odds(report, found);
  if (found.hang) {
    const std::string turns = turns_json(protocol, hang_record(build, script, *found.hang, malice));
    report.json(
        "hang",
        JsonObject().json("silent", json_array(found.hang->silent)).json("turns", turns).str());
  }
  if (found.failed) {
    JsonObject failure = assertion_json(build.program, found.failed->failure);
    failure.json("turns",
                 turns_json(protocol, failure_record(build, script, *found.failed, malice)));
    report.json("failure", failure.str());
  }
  return report.str();
}

/// "agent 1: 7; the others: null".
std::string profile_text(const Schema& schema, const sim::Outputs& profile) {
  const std::vector<std::string> outputs = outputs_as_json(schema, profile);
  const auto holders = [&](const std::string& output) {
    return static_cast<std::size_t>(std::count(outputs.begin(), outputs.end(), output));
  };
  const auto usual = std::find_if(outputs.begin(), outputs.end(), [&](const auto& output) {
    return 2 * holders(output) > outputs.size();
  });
  if (usual == outputs.end()) return unquoted(json_array(outputs));
  std::string text;
  for (std::size_t agent = 0; agent < outputs.size(); ++agent) {
    if (outputs[agent] == *usual) continue;
    text += fmt::format("agent {}: {}; ", agent, outputs[agent]);
  }
  text += text.empty() ? "all: " : "the others: ";
  return unquoted(text + *usual);
}

/// What a turn read and sent, one action to a line. It is empty if the turn did nothing visible.
std::string actions_text(const Schema& schema, const ClientList& clients, const sim::Turn& turn) {
  constexpr std::size_t longest = 60;
  std::vector<std::string> actions;
  const auto add = [&](const char* verb, const char* end, const sim::Envelope& envelope) {
    actions.push_back(
        fmt::format("{} {}{}", verb, shortened(message_text(schema, envelope), longest),
                    turn.agent ? "" : fmt::format(" {} agent {}", end, envelope.agent)));
  };
  const auto brief = [&](const Message& message) {
    return shortened(message_text(schema, message), longest);
  };
  for (const sim::Submission& submission : turn.submissions) {
    if (!submission.message) continue;
    actions.push_back(fmt::format("reads {} from {}", brief(*submission.message),
                                  clients.label(submission.sender)));
  }
  for (const sim::Envelope& envelope : turn.read) add("reads", "from", envelope);
  for (const sim::Revelation& revelation : turn.revelations) {
    actions.push_back("reveals " + shortened(revealed_text(revelation), longest));
  }
  for (const sim::Envelope& envelope : turn.sent) add("sends", "to", envelope);
  for (const sim::Reply& reply : turn.replies) {
    actions.push_back(
        fmt::format("sends {} to {}", brief(reply.message), clients.label(reply.recipient)));
  }
  for (const Message& message : turn.published) {
    actions.push_back(fmt::format("publishes {}", brief(message)));
  }
  if (turn.stop) actions.emplace_back("halts");
  return fmt::format("{}", fmt::join(actions, "\n"));
}

TextTable schedule_table(const Schema& schema, const ClientList& clients, const sim::Trace& run) {
  TextTable table("<<");
  for (const sim::Turn& turn : run)
    table.add_lines(actor_text(turn.agent), actions_text(schema, clients, turn));
  return table;
}

void print_failed_run(const Build& build, const ClientList& clients, const sim::FailedRun& failed) {
  const sim::Failure& failure = failed.failure;
  print_line(fmt::format("\n{}, and such a run has no outcome:",
                         styled("An assertion can fail", Style::bad)));
  TextTable table = schedule_table(build.protocol.schema, clients, failed.run);
  table.add(
      {actor_text(failure.actor), "fails at " + line_text(build.program, failure.remark.location)});
  table.print();
}

void print_hang(const Protocol& protocol, const ClientList& clients, const sim::Hang& hang,
                const sim::Malice& malice) {
  print_line(
      fmt::format("\n{} {}.", styled("It can hang", Style::bad), hang_condition(hang, malice)));
  const TextTable table = schedule_table(protocol.schema, clients, hang.run);
  print_line(table.empty() ? "From the start, no schedule lets all the honest agents halt."
                           : "After these turns, no schedule lets all the honest agents halt:");
  table.print();
  if (hang.overspent.empty()) return;
  print_line(overspending_text(protocol.settings().messages_per_agent, hang.overspent) + ".");
}

void print_notices(const Schema& schema, const ClientList& clients, const sim::Notices& notices) {
  for (const Message& message : notices.published) {
    print_line(fmt::format("    publishes {}", message_text(schema, message)));
  }
  for (std::uint32_t client = 0; client < notices.replies.size(); ++client) {
    for (const Message& message : notices.replies[client]) {
      print_line(
          fmt::format("    sends {} to {}", message_text(schema, message), clients.label(client)));
    }
  }
}

void print_exploration(const Protocol& protocol, const ClientList& clients,
                       const sim::Exploration& found, const sim::Malice& malice,
                       bool listed_messages) {
  print_line(fmt::format("{}: {}{} when {} ({})", styled(protocol.settings().name, Style::heading),
                         found.complete ? "" : "at least ",
                         counted(found.outcomes.size(), "outcome"), malice_text(malice),
                         counted(found.states, "state")));
  for (const sim::Outcome& outcome : found.outcomes) {
    std::string line = "  " + profile_text(protocol.schema, outcome.outputs);
    if (outcome.probability) line += styled("  " + probability_text(outcome), Style::faint);
    print_line(line);
    print_notices(protocol.schema, clients, outcome.notices);
  }
  if (found.odds != sim::Odds::no_coins) print_line(odds_text(found, !malice.empty()));
  if (!protocol.stops) {
    print_line("The mediator never stops, so these are the outputs once all is quiet.");
  } else if (found.hang) {
    print_hang(protocol, clients, *found.hang, malice);
  } else if (found.complete) {
    const std::size_t live = protocol.settings().live;
    const std::size_t silent = live - std::min(live, malice.size());
    const std::string others = malice.empty() ? "silent agent" : "other silent agent";
    print_line(fmt::format("{} with these inputs{}{}.", styled("It cannot hang", Style::good),
                           listed_messages ? ", these messages" : "",
                           silent == 0 && !malice.empty()
                               ? " and no other silent agent"
                               : " and up to " + counted(silent, others)));
  }
}

}  // namespace

Status execute(const ExploreRequest& request) {
  if (!request.html.empty()) rt::require_writable(request.html);
  const Build build = check_program(request.source);
  const Protocol& protocol = build.protocol;
  const sim::Script script = read_script(protocol, request.inputs, request.events, request.clients);
  sim::ExploreOptions options = request.options;
  const sim::Malice& malice = options.malice = read_malice(protocol, request.malice);
  DistinctRemarks remarks(build.program);
  options.debugger = &remarks;
  const sim::Exploration found =
      explore_with_progress(make_executable(build, backend::Remarks::made), script, options);
  remarks.print();
  if (request.json) {
    print_line(exploration_json(build, script, found, malice));
  } else {
    const ClientList clients{script.clients.names};
    print_exploration(protocol, clients, found, malice, !request.malice.messages.empty());
    if (found.failed) print_failed_run(build, clients, *found.failed);
  }
  if (!found.complete) {
    print_warning("there may be other outcomes, or a hang: " + found.shortfall +
                  " (see --budget and --coin-budget)");
  }
  if (!request.html.empty() && (found.failed || found.hang)) {
    RunRecord record = found.failed ? failure_record(build, script, *found.failed, malice)
                                    : hang_record(build, script, *found.hang, malice);
    record.render_inputs(protocol.schema, script);
    write_page(request.html, protocol, record);
  } else if (!request.html.empty()) {
    print_note("no hang was found, so " + request.html + " is not written");
  }
  if (found.failed) {
    const sim::Failure& failure = found.failed->failure;
    print_located_error(location_text(build.program, failure.remark.location),
                        failure_text(failure));
    return Status::at_fault;
  }
  return found.hang && request.fail_on_hang ? Status::at_fault : Status::done;
}

}  // namespace medc::cli
