// `medc run` runs all the agents on this machine, and reports on the run.

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <random>
#include <set>

#include "backend/llvm/jit.hpp"
#include "cli/commands/commands.hpp"
#include "cli/loopback/scripted_clients.hpp"
#include "cli/page/page.hpp"
#include "cli/report/remarks.hpp"
#include "cli/report/turn_trace.hpp"
#include "cli/report/wording.hpp"
#include "cli/terminal/console.hpp"
#include "cli/terminal/progress.hpp"
#include "runtime/bounds/guarantees.hpp"
#include "runtime/command/launcher.hpp"
#include "runtime/engine/instance.hpp"
#include "runtime/io/events.hpp"
#include "runtime/io/output_files.hpp"
#include "sim/ideal/replay.hpp"
#include "sim/run/run.hpp"

namespace medc::cli {
namespace {

void refuse_flags_of_other_worlds(const RunRequest& request) {
  if (request.trace && request.world != "ideal") {
    throw UsageError("--trace needs --world ideal, since only the trusted mediator sees its state");
  }
  if (request.world != "net") {
    if (request.timeout_seconds) throw UsageError("--timeout applies to --world net only");
    if (request.quiet_seconds) throw UsageError("--until-quiet applies to --world net only");
    return;
  }
  if (request.seed) throw UsageError("--seed: agents on a network never take a seed");
  if (request.schedule != "calm" || request.latency_ms != 0) {
    throw UsageError("--schedule and --latency apply to simulated runs, not to --world net");
  }
}

sim::RunOptions run_options(const RunRequest& request) {
  refuse_flags_of_other_worlds(request);
  sim::RunOptions options;
  options.world = request.world == "ideal" ? sim::World::ideal : sim::World::sim;
  // A seed that we pick has 32 bits, which is short enough for the user to type again.
  options.seed = request.seed.value_or(std::random_device()());
  options.corrupt = parse_coalition(request.corrupt);
  options.corrupt_clients = parse_client_corruption(request.corrupt_clients);
  if (!request.corrupt_clients.empty() && request.clients.empty()) {
    throw UsageError("--corrupt-clients needs --clients, whose clients it picks from");
  }
  options.latency = request.latency_ms / 1000;
  const std::optional<sim::Schedule> schedule = sim::schedule_named(request.schedule);
  if (!schedule) {
    throw UsageError(fmt::format("--schedule {}: there is no such schedule; choose from {}",
                                 request.schedule, fmt::join(sim::schedule_names, ", ")));
  }
  options.schedule = *schedule;
  return options;
}

std::vector<AgentId> overspenders(const sim::RunResult& result) {
  return rt::members(result.overspent, result.terminated.size());
}

/// Nothing promises that such a run finishes, so no other cause need be guessed at.
std::optional<std::string> too_many_cheaters(std::size_t cheaters, const Protocol& protocol) {
  const std::uint32_t live = protocol.settings().live;
  if (cheaters <= live) return std::nullopt;
  return fmt::format("{} {}, and a run need not finish with more cheaters than live = {}",
                     counted(cheaters, "agent"), cheaters == 1 ? "cheats" : "cheat", live);
}

/// A run with clients goes on until something closes it.
std::optional<std::string> lack_of_events(const Protocol& protocol, const sim::Script& script) {
  const Schema& schema = protocol.schema;
  if (protocol.settings().clients == 0 || !protocol.stops || schema.events.empty()) return {};
  if (!std::ranges::all_of(script.events, [](const auto& events) { return events.empty(); }))
    return {};
  return fmt::format(
      R"(no event closes the run; --events posts them, such as {{"agent": 0, "event": "{}"}})",
      schema.types[schema.events.front()].name);
}

std::string why_unfinished(const sim::RunResult& result, const Protocol& protocol,
                           const sim::Script& script, const sim::RunOptions& options) {
  if (result.failure) return failure_text(*result.failure);
  if (std::optional<std::string> cause = too_many_cheaters(options.corrupt.size(), protocol)) {
    return *cause;
  }
  const std::string cause = result.ending == sim::Ending::out_of_budget
                                ? "only idle turns were happening"
                                : "nothing more can happen";
  if (result.overspent.any()) {
    return cause + "; " +
           overspending_text(protocol.settings().messages_per_agent, overspenders(result));
  }
  if (options.schedule.relaxed()) {
    return fmt::format("{}; the schedule `{}` loses messages", cause, name_of(options.schedule));
  }
  if (const std::optional<std::string> lack = lack_of_events(protocol, script)) return *lack;
  if (protocol.settings().clients != 0) {
    return fmt::format(
        "{}; the mediator has heard {}, and may be waiting for more{}", cause,
        counted(result.clients.heard, "client"),
        protocol.schema.events.empty() ? "" : ", or for more agents to get an event");
  }
  return cause + (protocol.schema.events.empty()
                      ? "; `medc explore` shows whether the protocol itself can hang"
                      : "; an agent may be waiting for an event, which --events gives");
}

/// Far longer than a run that can finish needs, even on a slow and busy machine.
double default_timeout_seconds(const Protocol& protocol, const sim::Script& script) {
  const std::optional<rt::TrafficBounds> traffic = rt::guarantees(protocol).traffic;
  const double seconds =
      traffic ? 30 + traffic->bytes.value / 20e6 + traffic->messages.value / 20e3 : 120;
  if (protocol.settings().clients == 0) return seconds;
  // The bounds are for as many submissions as the header allows, which may be far more than come.
  const Settings& settings = protocol.settings();
  const auto submissions = static_cast<double>(script.clients.submissions.size());
  return 60 + submissions / 100 +
         seconds * submissions / settings.clients / settings.submissions_per_client;
}

std::vector<std::string> agent_command_line(const RunRequest& request, const Protocol& protocol,
                                            bool honest) {
  std::vector<std::string> command = own_command("agent", request.source, protocol, "--world net");
  if (honest && !protocol.stops) {
    command.push_back(fmt::format("--until-quiet={}", request.quiet_seconds.value_or(2)));
  }
  if (honest) return command;
  for (const std::string& text : request.corrupt) command.push_back("--corrupt=" + text);
  return command;
}

void add_agent_report(RunRecord& record, AgentId agent, const rt::AgentReport& report) {
  sim::RunResult& result = record.result;
  result.terminated[agent] = true;
  result.unread[agent] = report.unread_messages;
  result.messages += report.messages;
  result.rounds = std::max(result.rounds, report.rounds);
  // Honest agents agree on the turns, but one may halt before it has seen them all.
  for (std::size_t k = result.trace.size(); k < report.turns.size(); ++k) {
    sim::Turn& turn = result.trace.emplace_back();
    for (const rt::Label& label : report.turns[k])
      turn.read.push_back({label.sender, label.tag, {}});
  }
  for (const Cheater& cheater : report.faults) {
    const bool known = std::any_of(result.faults.begin(), result.faults.end(),
                                   [&](const sim::Caught& c) { return c.agent == cheater.agent; });
    if (!known) result.faults.push_back({cheater.agent, cheater.kind, agent, report.turns.size()});
  }
}

void add_agent_outcome(RunRecord& record, AgentId agent, const rt::AgentOutcome& outcome) {
  if (outcome.report) record.result.bytes[agent] = outcome.report->bytes;
  if (record.strategy_of(agent)) return;
  record.emitted[agent] = outcome.emitted;
  if (!outcome.report) return;
  record.outputs[agent] = outcome.output;
  add_agent_report(record, agent, *outcome.report);
}

void print_agent_errors(const RunRecord& record, const std::vector<rt::AgentOutcome>& outcomes) {
  std::set<std::string_view> said = {""};
  for (const AgentId agent : record.unfinished()) {
    const std::string& errors = outcomes[agent].errors;
    if (!said.insert(errors).second) continue;
    print_text(fmt::format("agent {} said:\n{}", agent, errors), Stream::messages);
  }
}

/// Starts a `medc agent` process for each agent, with throwaway keys, and gathers their reports
/// into one record.
RunRecord run_on_loopback(const RunRequest& request, const Protocol& protocol,
                          const sim::Script& script, RunRecord record) {
  const std::uint32_t n = protocol.settings().n;
  const std::optional<std::string> lack = lack_of_events(protocol, script);
  record.why_unfinished =
      too_many_cheaters(record.corrupt.size(), protocol)
          .value_or(lack.value_or("time ran out or it failed; --timeout gives the run longer"));
  record.render_inputs(protocol.schema, script);
  record.outputs.assign(n, "null");
  record.emitted.resize(n);
  record.result.terminated.resize(n);
  record.result.unread.resize(n);
  record.result.bytes.resize(n);

  std::vector<rt::AgentPlan> plans(n);
  for (AgentId agent = 0; agent < n; ++agent) {
    rt::AgentPlan& plan = plans[agent];
    plan.honest = !record.strategy_of(agent);
    plan.command = agent_command_line(request, protocol, plan.honest);
    plan.input = record.inputs[agent];
    for (const rt::ScriptedEvent& scripted : script.events_of(agent)) {
      plan.events.push_back({rt::event_to_json(protocol.schema, scripted.event), scripted.after,
                             scripted.after_clients});
    }
  }

  const std::chrono::duration<double> timeout(request.timeout_seconds.value_or(
      default_timeout_seconds(protocol, script) + request.quiet_seconds.value_or(0)));
  std::optional<ScriptedClients> clients;
  if (protocol.settings().clients != 0) {
    clients.emplace(protocol, script, record.clients.cheats, sim::agents_of(record.corrupt));
  }
  const std::vector<rt::AgentOutcome> outcomes = rt::launch_agents(
      plans, std::chrono::ceil<std::chrono::milliseconds>(timeout), clients ? &*clients : nullptr);
  if (clients) {
    record.result.clients = clients->results();
    for (const std::string& warning : clients->warnings()) print_warning(warning);
  }
  for (AgentId agent = 0; agent < n; ++agent) add_agent_outcome(record, agent, outcomes[agent]);
  print_agent_errors(record, outcomes);
  if (!protocol.stops && record.unfinished().empty()) {
    record.result.ending = sim::Ending::quiet;
    record.result.terminated.assign(n, false);
  }
  return record;
}

sim::RunResult run_with_mediator(const RunRequest& request, const Build& build,
                                 const sim::Script& script, sim::RunOptions options,
                                 RunRecord& record) {
  const sim::Executable executable = make_executable(build, backend::Remarks::made);
  const AgentSet corrupt = sim::agents_of(options.corrupt);
  RemarkPrinter printer(build.program, corrupt);
  TurnTracer tracer(build.program, executable, corrupt, record.clients, request.json);
  options.debugger = request.trace ? &tracer : &printer;
  sim::RunResult result = sim::run(executable, script, options);
  if (request.trace) record.trace = tracer.json();
  if (result.failure) record.failure = assertion_json(build.program, *result.failure).str();
  return result;
}

/// The agents open bare field elements. A replay with the trusted mediator finds their types and
/// their lines.
void name_revealed_values(const Build& build, sim::Executable& executable,
                          const sim::Script& script, const AgentSet& corrupt,
                          sim::RunResult& result) {
  if (std::ranges::all_of(result.trace, [](const sim::Turn& t) { return t.revealed.empty(); }))
    return;
  struct Unheeding final : sim::Debugger {
    bool wants(sim::Actor /*actor*/, backend::Remark::Kind /*kind*/) const override {
      return false;
    }
    void hear(sim::Actor /*actor*/, const backend::Remark& /*remark*/) override {}
  } debugger;
  executable.mediator = backend::compile_mediator(build.program);
  sim::Replay replay(executable, script, corrupt, {}, &debugger);
  for (sim::Turn& turn : result.trace) {
    if (const sim::Violation violation = replay.follow(turn)) {
      return print_warning("not all that was revealed is shown, by a fault in medc: " + *violation);
    }
    turn.revelations = replay.last_turn().revelations;
  }
}

/// Adds to the line how far the first agent to do any work has got, once a turn is long.
class TurnWatcher final : public sim::Watcher {
 public:
  TurnWatcher(ProgressLine& line, const std::string& name)
      : line_(line), title_("running " + name) {}

  void progressed(AgentId agent, const rt::TurnProgress& progress) override {
    if (!agent_) agent_ = agent;
    if (agent != agent_) return;
    const auto now = std::chrono::steady_clock::now();
    if (std::exchange(turn_, progress.turn) != progress.turn) {
      began_ = now;
      line_.update(title_);
    }
    if (now - began_ >= std::chrono::seconds(1)) line_.update(title_ + ", " + describe(progress));
  }

 private:
  ProgressLine& line_;
  std::string title_;
  std::optional<AgentId> agent_;
  std::optional<std::uint64_t> turn_;
  std::chrono::steady_clock::time_point began_;
};

sim::RunResult run_simulated_agents(const Build& build, const sim::Script& script,
                                    sim::RunOptions options, ProgressLine& line) {
  TurnWatcher watcher(line, build.protocol.settings().name);
  if (is_terminal(Stream::messages)) options.watcher = &watcher;
  sim::Executable executable{build.protocol, backend::compile_agent(build.program), nullptr};
  sim::RunResult result = sim::run(executable, script, options);
  if (!result.disagreement.empty()) {
    throw std::logic_error("a fault in medc itself: " + result.disagreement);
  }
  name_revealed_values(build, executable, script, sim::agents_of(options.corrupt), result);
  return result;
}

RunRecord run_all_agents(const RunRequest& request, const Build& build,
                         const sim::RunOptions& options) {
  try {
    sim::check_options(build.protocol.settings(), options);
  } catch (const std::invalid_argument& error) {
    throw UsageError(error.what());
  }
  const sim::Script script =
      read_script(build.protocol, request.inputs, request.events, request.clients);
  const bool is_ideal = options.world == sim::World::ideal;
  if (!is_ideal) note_skipped_remarks(build.program);
  // Processes wait for their timeout, where a simulated run knows at once that it has stalled.
  if (const auto lack = lack_of_events(build.protocol, script); lack && request.world == "net") {
    print_note(*lack);
  }
  // A line of progress would be mixed up with what the run prints.
  std::optional<ProgressLine> progress;
  if (!is_ideal || !(request.trace || prints_or_asserts(build.program))) {
    progress.emplace("running " + build.protocol.settings().name);
  }
  RunRecord record;
  record.world = request.world;
  record.corrupt = options.corrupt;
  record.clients = {
      script.clients.names,
      sim::cheating_clients(script.clients.names.size(), options.corrupt_clients, options.seed)};
  if (request.world == "net") {
    return run_on_loopback(request, build.protocol, script, std::move(record));
  }

  record.seed = options.seed;
  record.schedule = name_of(options.schedule);
  record.result = is_ideal ? run_with_mediator(request, build, script, options, record)
                           : run_simulated_agents(build, script, options, *progress);
  record.public_facts = list_public_facts(build.program, record.result.trace);
  record.why_unfinished = why_unfinished(record.result, build.protocol, script, options);
  if (!request.html.empty()) record.render_inputs(build.protocol.schema, script);
  record.render_values(build.protocol.schema);
  return record;
}

}  // namespace

Status execute(const RunRequest& given) {
  RunRequest request = given;
  if (request.world.empty()) request.world = request.trace ? "ideal" : "sim";
  const sim::RunOptions options = run_options(request);
  if (!request.html.empty()) rt::require_writable(request.html);
  const Build build =
      request.world == "ideal" ? check_program(request.source) : build_program(request.source);
  const RunRecord record = run_all_agents(request, build, options);
  if (request.json) {
    print_line(run_json(build.protocol, record));
  } else {
    print_run(build.protocol, record);
  }
  if (record.result.dropped_sends > 0) {
    print_warning(fmt::format(
        "dropped {} past N = {}, by {}", counted(record.result.dropped_sends, "send"),
        build.protocol.settings().messages_per_agent, agents_text(overspenders(record.result))));
  }
  if (!request.html.empty()) write_page(request.html, build.protocol, record);
  if (const std::optional<sim::Failure>& failure = record.result.failure) {
    print_located_error(location_text(build.program, failure->remark.location),
                        failure_text(*failure));
    return Status::at_fault;
  }
  const std::vector<AgentId> unfinished = record.unfinished();
  if (unfinished.empty()) return Status::done;
  print_error(fmt::format("{} did not finish: {}", agents_text(unfinished), record.why_unfinished));
  return Status::unfinished;
}

}  // namespace medc::cli
