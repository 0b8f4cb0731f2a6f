// The agent command's flags, and `agent_main`, which is the whole of a generated agent's main().

#include <fmt/core.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <cstdio>
#include <limits>

#include "contract/text/characters.hpp"
#include "runtime/command/agent_command.hpp"
#include "runtime/command/client_command.hpp"
#include "runtime/command/flag_values.hpp"
#include "runtime/host/setup.hpp"

namespace medc {
namespace rt {
namespace {

CLI::Option* add_descriptor(CLI::App& app, const std::string& flag, int& target,
                            const std::string& help) {
  const auto store = [&target](int descriptor) { target = descriptor; };
  return add_decimal<int>(app, flag, help, 0, std::numeric_limits<int>::max(), store)
      ->type_name("FD");
}

void print_agent_error(std::string_view message, std::string_view advice = "") {
  std::fputs(fmt::format("error: {}\n{}", printable(message), advice).c_str(), stderr);
}

void add_timing_flags(CLI::App& app, Timing& timing) {
  const auto add = [&](const char* flag, std::chrono::milliseconds& target, const char* help) {
    const std::chrono::duration<double> standard = target;
    add_seconds(app, flag, target, fmt::format("{} (default {:g})", help, standard.count()));
  };
  add("--wait", timing.wait, "Wait for absent agents before the first turn");
  add("--hold", timing.hold, "Wait for a slow agent before each later turn");
  add("--linger", timing.linger, "Stay after the output, for late agents");
  add("--pace", timing.pace, "Time between idle turns");
}

void add_serving_flags(CLI::App& app, AgentFlags& flags) {
  Serving& serving = flags.options.serving;
  const auto add = [&](const char* flag, std::string& target, const char* type, const char* help) {
    return app.add_option(flag, target, help)->type_name(type)->group("With clients");
  };
  CLI::Option* invited = add("--invited", serving.invited, "FILE", "The keys that may submit");
  const std::string& group = invited->get_group();
  app.add_flag("--open", serving.open, "Any key may submit")->excludes(invited)->group(group);
  add("--store", serving.store, "DIR", "Keep envelopes and answers here");
  CLI::Option* listen =
      add("--http-listen", serving.listen, "HOST:PORT", "In place of the roster's url");
  add_descriptor(app, "--http-fd", flags.http_fd, "Take requests on this socket")
      ->excludes(listen)
      ->group(group);
  add("--tls-cert", serving.tls_certificate, "FILE", "Speak HTTPS, with this chain in PEM");
  add("--tls-key", serving.tls_key, "FILE", "The certificate's private key");
  add_seconds(app, "--serve-for", serving.serve_for,
              "Go on answering for so long after the end (default until stopped)")
      ->group(group);
}

}  // namespace

void add_agent_flags(CLI::App& app, AgentFlags& flags) {
  Options& options = flags.options;
  const auto add = [&](const char* flag, auto& target, const char* type, const char* help) {
    return app.add_option(flag, target, help)->type_name(type);
  };
  add("--roster", options.roster, "FILE", "The agents' addresses and public keys")->required();
  add("--key", options.key, "FILE", "This agent's private key")->required();
  add("--run-name", options.run_name, "NAME", "The same for all agents, and new for each run")
      ->required();
  CLI::Option* input = add("--input", flags.input, "[NAME=]FILE",
                           "This agent's input, or one parameter's table, in JSON or CSV")
                           ->allow_extra_args(false);
  add_descriptor(app, "--input-fd", flags.input_fd, "Read the input from this descriptor")
      ->excludes(input);
  add("--journal", options.journal, "DIR", "Keep a journal here, to resume from after a crash");
  CLI::Option* listen = add("--listen", options.listen, "HOST:PORT", "In place of the roster's");
  add_descriptor(app, "--listen-fd", flags.listen_fd, "Take calls on this socket")
      ->excludes(listen);
  add("--spill", options.spill, "DIR", "For long queues and the run's mark");
  add_timing_flags(app, options.timing);
  add_seconds(app, "--timeout", options.timeout, "Give up, with status 3 (default never)");
  add_seconds(app, "--until-quiet", flags.until_quiet,
              "If the mediator never stops, leave once all has been quiet for so long");
  add("--report", flags.report, "FILE", "Write turns, traffic and faults here, in JSON");
  app.add_flag("-q,--quiet", flags.quiet, "Do not say for whom the agent waits");
  add_serving_flags(app, flags);
}

}  // namespace rt

// This file is compiled with hidden visibility, to hide CLI11, so its one public function says so.
[[gnu::visibility("default")]] int agent_main(const Program& program, int argc,
                                              const char* const* argv) {
  try {
    const Protocol protocol = rt::protocol_of(program);
    if (const std::optional<int> status = rt::client_main(protocol, argc, argv)) return *status;
    CLI::App app("One agent of the protocol " + protocol.settings().name + ".", printable(argv[0]));
    if (protocol.settings().clients > 0) {
      app.footer("With `submit` or `fetch` as its first argument, this program is a client.");
    }
    rt::AgentFlags flags;
    rt::add_agent_flags(app, flags);
    try {
      rt::parse_flags(app, {argv + 1, argv + argc});
    } catch (const CLI::ParseError& error) {
      if (error.get_exit_code() == 0) return app.exit(error);
      rt::print_agent_error(rt::cause_of(error, app), "See --help.\n");
      return 2;
    }
    return rt::run_agent_command(protocol, program.make_role, flags, nullptr, program.code);
  } catch (const std::bad_alloc&) {
    rt::print_agent_error("out of memory");
  } catch (const std::exception& error) {
    rt::print_agent_error(error.what());
  }
  return 1;
}

}  // namespace medc
