// The entry point of `medc`: its commands with their flags and help texts, and the way from the
// arguments to an exit status.

#include <CLI/CLI.hpp>
#include <csignal>
#include <cstdlib>
#include <exception>
#include <functional>
#include <limits>
#include <memory>
#include <new>

#include "cli/commands/commands.hpp"
#include "cli/report/wording.hpp"
#include "cli/suggestions.hpp"
#include "cli/terminal/console.hpp"
#include "contract/circuit/limits.hpp"
#include "runtime/command/flag_values.hpp"
#include "sim/model/schedule.hpp"
#include "sim/model/strategy.hpp"

namespace medc::cli {
namespace {

template <typename Target, typename Number = Target>
CLI::Option* add_number(CLI::App& app, const std::string& flag, Target& target,
                        const std::string& help, Number least = 0,
                        Number greatest = std::numeric_limits<Number>::max()) {
  const auto store = [&target](Number number) { target = number; };
  CLI::Option* option = rt::add_decimal<Number>(app, flag, help, least, greatest, store);
  if constexpr (std::is_arithmetic_v<Target>) {
    option->default_function([&target] { return CLI::detail::to_string(target); });
  }
  return option->type_name("N");
}

CLI::Option* add_choice(CLI::App& app, const std::string& flag, std::string& target,
                        const std::string& help, const std::vector<std::string>& choices) {
  return app.add_option(flag, target, help)
      ->type_name(CLI::detail::join(choices, "|"))
      ->check(CLI::IsMember(choices).description(""));
}

CLI::Option* add_text(CLI::App& app, const std::string& flag, std::string& target,
                      const std::string& type, const std::string& help) {
  return app.add_option(flag, target, help)->type_name(type);
}

CLI::Option* add_repeated(CLI::App& app, const std::string& flag, std::vector<std::string>& target,
                          const std::string& type, const std::string& help) {
  return app.add_option(flag, target, help)->type_name(type)->allow_extra_args(false);
}

void add_flags(CLI::App& app, Source& source) {
  add_text(app, "file", source.path, "FILE", "The protocol")->required();
  add_repeated(app, "-D,--define", source.definitions, "NAME=VALUE",
               "Replace a header setting or a const");
  add_choice(app, "--security", source.security,
             "Default: computational with clients; else perfect if n allows it, or statistical",
             {security_names.begin(), security_names.end()});
  add_number(app, "--epsilon-bits", source.epsilon_bits, "Keep the statistical error below 2^-N",
             1U, 256U)
      ->capture_default_str();
}

void add_program_flags(CLI::App& app, ProgramRequest& request) {
  add_flags(app, request.source);
  app.add_flag("--json", request.json, "Report in JSON");
}

void add_inputs(CLI::App& app, std::vector<std::string>& inputs) {
  add_repeated(app, "--inputs,--input", inputs, "[AGENT:][NAME=]FILE",
               "The agents' inputs, or one parameter's table, in JSON or CSV");
}

void add_scenario_flags(CLI::App& app, ScenarioRequest& request) {
  add_program_flags(app, request);
  add_inputs(app, request.inputs);
  add_text(app, "--events", request.events, "FILE", "The events that the applications post");
  add_text(app, "--clients", request.clients, "FILE", "What clients submit, in JSON or CSV");
}

void add_latency(CLI::App& app, double& milliseconds, const std::string& help) {
  add_number(app, "--latency", milliseconds, help, 0.0, 1e6)
      ->type_name("MS")
      ->capture_default_str();
}

void add_budgets(CLI::App& app, sim::ExploreOptions& options) {
  add_number(app, "--budget", options.state_budget, "The most states to visit", std::uint64_t{1})
      ->capture_default_str();
  add_number(app, "--coin-budget", options.coin_budget, "The most ways to try of one turn's coins",
             std::uint64_t{1})
      ->capture_default_str();
}

CLI::Option* add_malice(CLI::App& app, MaliceFlags& flags) {
  CLI::Option* agents = add_repeated(app, "--malicious", flags.agents, "I",
                                     "Let agent I send any valid messages; up to t times");
  add_text(app, "--messages", flags.messages, "FILE", "The messages that it chooses from")
      ->needs(agents);
  return agents;
}

void add_flags(CLI::App& app, CheckRequest& request) {
  add_program_flags(app, request);
  app.add_flag("--library", request.library, "The file is for import, and has no roles");
}

void add_flags(CLI::App& app, CompileRequest& request) {
  add_program_flags(app, request);
  add_text(app, "-o,--output", request.folder, "DIR", "Default: <protocol>_agents");
  add_text(app, "--depfile", request.depfile, "FILE", "List the sources read, for Make or Ninja");
  add_text(app, "--namespace", request.space, "NAME", "Of the C++. Default: med::<protocol>");
}

void add_flags(CLI::App& app, InfoRequest& request) {
  add_program_flags(app, request);
  add_latency(app, request.latency_ms, "One-way delay between agents, for the estimate");
  add_text(app, "--against", request.against, "OLD",
           "Show only what changed since this .med or .mir");
  add_repeated(app, "--size", request.source.sizes, "NAME=LENGTH",
               "Price a run in which that list holds at most so many");
}

void add_flags(CLI::App& app, EvalRequest& request) {
  add_program_flags(app, request);
  add_text(app, "--turns", request.turns, "FILE", "What the mediator reads, as in `run --json`")
      ->required();
  add_number(app, "--seed", request.seed, "For what random gates draw")->capture_default_str();
  CLI::Option* trace =
      app.add_flag("--trace", request.trace, "Show every wire, and the state that changes");
  add_repeated(app, "--line", request.lines, "[FILE:]L[-M]", "Trace only these source lines")
      ->needs(trace);
  add_repeated(app, "--function", request.functions, "NAME",
               "Trace only this circuit function, handler or fn")
      ->needs(trace);
}

void add_flags(CLI::App& app, IrRequest& request) {
  add_program_flags(app, request);
  add_choice(app, "--format", request.format, "Default: text", {"text", "json", "dot", "llvm"});
  add_choice(app, "--after", request.after, "Show the circuit as this stage leaves it",
             frontend::stage_names());
  add_repeated(app, "--passes", request.passes, "A,B", "Run just these passes, following --after");
  app.add_flag("--stats", request.stats, "Print what each pass saved, and not the circuit");
  add_repeated(app, "--line", request.lines, "[FILE:]L[-M]", "Show only these source lines");
  add_repeated(app, "--function", request.functions, "NAME",
               "Show only this circuit function, handler or fn");
}

void add_flags(CLI::App& app, RunRequest& request) {
  add_scenario_flags(app, request);
  add_choice(app, "--world", request.world,
             "Simulated (default), with the trusted mediator, or over TLS",
             {"sim", "ideal", "net"});
  add_number(app, "--seed", request.seed, "Fix a sim or ideal run completely", std::uint64_t{0});
  add_text(app, "--schedule", request.schedule, "NAME", "Default: calm");
  add_repeated(app, "--corrupt", request.corrupt, "I:STRATEGY",
               "Make agent I cheat; up to t times");
  add_text(app, "--corrupt-clients", request.corrupt_clients, "FRACTION:STRATEGY",
           "Make that fraction of the clients cheat");
  add_latency(app, request.latency_ms, "One-way delay on the simulated clock");
  add_number(app, "--timeout", request.timeout_seconds, "Give up on a net run", 0.001, 1e6)
      ->type_name("SECONDS");
  add_number(app, "--until-quiet", request.quiet_seconds,
             "End a net run that never stops after so long without news (default 2)", 0.001, 1e6)
      ->type_name("SECONDS");
  app.add_flag("--trace", request.trace,
               "Show each turn's messages and changed state, with the trusted mediator");
  add_text(app, "--html", request.html, "FILE", "Draw the run on a page");
  const std::string names = "Schedules:\n" + CLI::detail::join(sim::schedule_names, ", ") +
                            "\n\nStrategies:\n" + CLI::detail::join(sim::strategy_names, ", ") +
                            "\n\nStrategies of clients:\n" +
                            CLI::detail::join(sim::client_strategy_names, ", ");
  app.footer(wrapped(names, 80) + "\n\n" + app.get_footer());
}

void add_flags(CLI::App& app, ExploreRequest& request) {
  add_scenario_flags(app, request);
  add_malice(app, request.malice);
  add_budgets(app, request.options);
  add_text(app, "--html", request.html, "FILE", "Draw a failed assertion or a hang on a page");
  app.add_flag("--fail-on-hang", request.fail_on_hang, "Exit with status 1 if it can hang");
}

void add_flags(CLI::App& app, BisimRequest& request) {
  add_scenario_flags(app, request);
  add_number(app, "--runs", request.options.runs, "Hostile runs to replay", std::uint64_t{1})
      ->capture_default_str();
  add_number(app, "--seed", request.options.seed, "Of the first run")->capture_default_str();
  CLI::Option* malicious = add_malice(app, request.malice);
  app.add_flag("--backward-only", request.backward_only, "Do not explore, nor check forward")
      ->excludes(malicious);
  add_budgets(app, request.options.explore);
}

void add_flags(CLI::App& app, TestRequest& request) {
  add_program_flags(app, request);
  add_text(app, "--filter", request.filter, "TEXT", "Only the tests whose names contain this");
  add_number(app, "--seed", request.seed, "For what `random` draws")->capture_default_str();
}

void add_flags(CLI::App& app, KeygenRequest& request) {
  CLI::Option* output = add_text(app, "-o,--output", request.output, "PATH",
                                 "The key (default agent.key), or with --local a folder");
  CLI::Option* local =
      add_number(app, "--local", request.local, "Make N keys and a roster for loopback", 1U,
                 static_cast<unsigned>(most_agents));
  add_number(app, "--base-port", request.base_port,
             "Agent i gets this port plus i, and N more for clients", 1U, 65535U)
      ->capture_default_str()
      ->needs(local);
  add_text(app, "--name", request.key.name, "NAME", "How messages call this agent")
      ->excludes(local);
  add_text(app, "--address", request.key.address, "HOST:PORT", "Where the others dial it")
      ->excludes(local);
  add_text(app, "--listen", request.key.listen, "HOST:PORT", "Where it listens, if that differs")
      ->excludes(local);
  add_text(app, "--url", request.key.url, "URL", "Where it serves clients, if it will have any")
      ->excludes(local);
  CLI::Option* show =
      add_text(app, "--show", request.show, "KEY", "Make no key, but print this one's entry again")
          ->excludes(local, output);
  add_text(app, "--upgrade", request.upgrade, "KEY",
           "Give this key an inbox key, and print its entry")
      ->excludes(local, output, show);
  app.add_flag("--json", request.json, "Report in JSON");
}

void add_flags(CLI::App& app, InviteRequest& request) {
  CLI::Option* count = add_number(app, "--count", request.count, "How many invitations to make", 1U,
                                  circuit_limits::clients);
  CLI::Option* names = add_text(app, "--names", request.names, "FILE",
                                "Whom they are for: one name a line, or a column `name`");
  CLI::Option* folder = add_text(app, "-o,--output", request.folder, "DIR", "Default: this folder");
  CLI::Option* url =
      add_text(app, "--url", request.url, "URL", "Where the form is, to give each a link");
  add_text(app, "--own", request.own, "FILE",
           "Keep a key of your own here, and print its public line")
      ->excludes(count, names, folder, url);
  app.add_flag("--json", request.json, "Report in JSON");
}

void add_flags(CLI::App& app, SubmitRequest& request) {
  add_flags(app, request.source);
  rt::add_client_flags(app, request.flags);
}

void add_flags(CLI::App& app, FetchRequest& request) {
  add_flags(app, request.source);
  rt::add_client_flags(app, request.flags);
}

void add_flags(CLI::App& app, BrandFlags& flags) {
  add_text(app, "--title", flags.title, "TEXT", "Default: the protocol's label");
  add_text(app, "--about", flags.about, "FILE", "Plain text to show above the form");
  add_text(app, "--logo", flags.logo, "FILE", "A picture to show beside the title");
}

void add_flags(CLI::App& app, FormRequest& request) {
  add_program_flags(app, request);
  add_text(app, "--roster", request.roster, "FILE", "The servers' URLs and public keys")
      ->required();
  add_text(app, "--run-name", request.run_name, "NAME", "As the servers are given it")->required();
  add_text(app, "-o,--output", request.output, "FILE", "Default: form.html");
  add_flags(app, request.brand);
  app.add_flag("--describe", request.describe,
               "Print the run as JSON for the JavaScript client, and write no page")
      ->excludes("--output", "--title", "--about", "--logo");
}

void add_flags(CLI::App& app, DemoRequest& request) {
  add_program_flags(app, request);
  add_inputs(app, request.inputs);
  add_text(app, "--clients", request.clients, "FILE",
           "Begin with these submissions, in JSON or CSV");
  add_flags(app, request.brand);
  add_number(app, "--port", request.port, "Of the pages. Default: any that is free",
             std::uint16_t{1});
}

void add_flags(CLI::App& app, JournalRequest& request) {
  add_text(app, "folder", request.folder, "DIR", "As given to --journal")->required();
  app.add_flag("--secrets", request.secrets, "Also print each input and the posted events");
  app.add_flag("--json", request.json, "Report in JSON");
}

void add_flags(CLI::App& app, AgentRequest& request) {
  add_flags(app, request.source);
  rt::add_agent_flags(app, request.flags);
  app.add_flag("--json")->description("No effect: the output is always JSON");
  add_repeated(app, "--corrupt", request.corrupt, "I:STRATEGY", "")->group("");
  add_text(app, "--corrupt-when", request.corrupt_when, "FILE", "")->group("");
}

void add_flags(CLI::App& app, NewRequest& request) {
  add_text(app, "folder", request.folder, "DIR", "Its name is the protocol's")->required();
}

std::vector<std::string> choices_of(const CLI::Option& option) {
  if (option.check_lname("schedule")) {
    return {sim::schedule_names.begin(), sim::schedule_names.end()};
  }
  std::vector<std::string> choices = CLI::detail::split(option.get_type_name(), '|');
  if (choices.size() == 1) choices.clear();
  return choices;
}

std::vector<CommandWords> command_words(const CLI::App& app) {
  std::vector<CommandWords> commands;
  for (const CLI::App* command : app.get_subcommands({})) {
    CommandWords& words = commands.emplace_back(CommandWords{command->get_name(), {}});
    for (const CLI::Option* option : command->get_options()) {
      if (option->get_lnames().empty() || option->get_group().empty()) continue;
      words.flags.push_back({"--" + option->get_lnames().front(), choices_of(*option)});
    }
  }
  return commands;
}

class CommandLine {
 public:
  CommandLine() {
    app_.set_version_flag("--version", "medc " MEDC_VERSION);
    app_.require_subcommand(0, 1);
    app_.get_formatter()->column_width(28);
    app_.footer(
        "Example:\n  medc new pledges\n  medc run pledges/pledges.med --inputs "
        "pledges/pledges.json");
    add<CheckRequest>("check", "Look for mistakes in a protocol", "auction.med -D n=9 -D t=2");
    add<CompileRequest>("compile", "Write the agents as a C++ project", "auction.med -o agents");
    add<InfoRequest>("info", "Show what a protocol costs and reveals", "auction.med --latency 20");
    add<IrRequest>("ir", "Show the circuit of a .med or .mir file",
                   "auction.med --format dot | dot -Tsvg > auction.svg");
    add<EvalRequest>("eval", "Evaluate the circuit of a .med or .mir file in the clear",
                     "auction.mir --turns run.json --trace");
    add<RunRequest>("run", "Run all the agents on this machine",
                    "auction.med --inputs bids.csv --corrupt 4:garbage --html run.html");
    add<ExploreRequest>("explore", "Find every outcome, and any hang",
                        "auction.med --inputs bids.csv");
    add<BisimRequest>("bisim", "Test that removing the mediator changes no outcome",
                      "auction.med --inputs bids.csv --runs 200");
    add<TestRequest>("test", "Run a file's test blocks", "auction.med");
    add<KeygenRequest>("keygen", "Make an agent's key and roster entry",
                       "--name north --address north.example:7400 -o north.key > north.toml");
    add<AgentRequest>(
        "agent", "Run one agent on a real network",
        "auction.med --roster roster.toml --key north.key --run-name lot-17 --input bid.json");
    add<InviteRequest>("invite", "Make invitations for clients", "--count 200 -o invitations");
    add<SubmitRequest>(
        "submit", "Submit to a run, as a client",
        "sale.med --roster roster.toml --run-name lot-17 --input bid.json --receipt bid.receipt");
    add<FetchRequest>(
        "fetch", "Fetch what a run has published, and a client's replies",
        "sale.med --roster roster.toml --run-name lot-17 --receipt bid.receipt --until-end");
    add<FormRequest>("form", "Write the web page on which people submit",
                     "survey.med --roster roster.toml --run-name 2027 -o form.html");
    add<DemoRequest>("demo", "Try a protocol in a browser, with servers on this machine",
                     "survey.med");
    add<JournalRequest>("journal", "List journals, and read inputs back", "journals --secrets");
    add<NewRequest>("new", "Start a protocol, with inputs and an application", "pledges");
    add_completion();
  }

  Status run(int argc, const char* const* argv) {
    std::vector<std::string> words(argv + 1, argv + argc);
    if (!words.empty() && words.front() == "help") {
      words.erase(words.begin());
      words.emplace_back("--help");
    }
    const std::vector<CommandWords> commands = command_words(app_);
    if (!words.empty() && !words.front().starts_with('-')) require_command(words.front(), commands);
    try {
      rt::parse_flags(app_, words);
    } catch (const CLI::Success& wish) {
      app_.exit(wish);
      return Status::done;
    } catch (const CLI::ParseError& error) {
      if (app_.get_subcommands().empty() || !app_.remaining().empty()) {
        throw UsageError("a command comes before '" + words.front() + "'\nSee 'medc --help'.");
      }
      // A misspelt flag is the likelier cause of whatever else is wrong.
      const std::string& command = app_.get_subcommands().front()->get_name();
      const std::vector<std::string> extras = app_.remaining(true);
      throw UsageError(
          (extras.empty() ? error.what() : unexpected_word(extras.front(), command, commands)) +
          "\nSee 'medc " + command + " --help'.");
    }
    if (action_) return action_();
    print_text(app_.help(), Stream::messages);
    return Status::wrong_usage;
  }

 private:
  CLI::App& add_command(const std::string& name, const std::string& summary,
                        const std::string& example, const std::function<Status()>& action) {
    CLI::App* command = app_.add_subcommand(name, summary)->group("Commands");
    command->footer("Example:\n  medc " + name + " " + example);
    command->callback([this, action] { action_ = action; });
    return *command;
  }

  template <typename Request>
  void add(const std::string& name, const std::string& summary, const std::string& example) {
    const auto request = std::make_shared<Request>();
    add_flags(add_command(name, summary, example, [request] { return execute(*request); }),
              *request);
  }

  void add_completion() {
    const auto print_script = [this] {
      print_text(completion_script(shell_, command_words(app_)));
      return Status::done;
    };
    CLI::App& command = add_command("completion", "Print a shell's completion script",
                                    "bash >> ~/.bash_completion", print_script);
    add_choice(command, "shell", shell_, "Default: bash", {"bash", "zsh", "fish"});
  }

  CLI::App app_{"medc removes the trusted mediator from a protocol.", "medc"};
  std::function<Status()> action_;
  std::string shell_ = "bash";
};

/// Prints the exception that is being handled.
Status report_exception() {
  try {
    throw;
  } catch (const AlreadyReported&) {
    return Status::at_fault;
  } catch (const UsageError& error) {
    print_error(error.what());
    return Status::wrong_usage;
  } catch (const std::bad_alloc&) {
    print_error("out of memory");
  } catch (const std::exception& error) {
    print_error(error.what());
  } catch (...) {
    print_error("a fault in medc itself: an exception of unknown kind");
  }
  return Status::at_fault;
}

/// Handles an exception that leaves another thread or a destructor, where nothing can catch it.
[[noreturn]] void end_with_message() {
  if (!std::current_exception()) std::abort();
  std::_Exit(static_cast<int>(report_exception()));
}

Status run_reporting_errors(int argc, const char* const* argv) {
  std::set_terminate(end_with_message);
  // A write past the limit on file sizes then fails with an error, so its file can be removed.
  std::signal(SIGXFSZ, SIG_IGN);
  try {
    const Status status = CommandLine().run(argc, argv);
    flush_results();
    return status;
  } catch (...) {
    return report_exception();
  }
}

}  // namespace
}  // namespace medc::cli

int main(int argc, char** argv) {
  return static_cast<int>(medc::cli::run_reporting_errors(argc, argv));
}
