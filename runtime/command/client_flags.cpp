// The flags of `submit` and `fetch`.

#include <fmt/core.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <cstdio>

#include "contract/text/characters.hpp"
#include "runtime/command/client_command.hpp"
#include "runtime/command/flag_values.hpp"

namespace medc::rt {
namespace {

CLI::Option* add_word(CLI::App& app, const char* flag, std::string& target, const char* type,
                      const char* help) {
  return app.add_option(flag, target, help)->type_name(type);
}

void add_run_flags(CLI::App& app, ClientFlags& flags) {
  add_word(app, "--roster", flags.roster, "FILE", "The servers' URLs and public keys")->required();
  add_word(app, "--run-name", flags.run_name, "NAME", "As the servers were given it")->required();
}

void add_network_flags(CLI::App& app, ClientFlags& flags) {
  add_word(app, "--ca-file", flags.ca_file, "FILE", "Trust these certificates, not the system's");
  add_seconds(app, "--timeout", flags.timeout,
              "Give up, with status 3 (default: after long silence)");
  app.add_flag("-q,--quiet", flags.quiet, "Print no notes or warnings");
}

template <class Flags>
int parse_and_run(const Protocol& protocol, const char* summary, int argc,
                  const char* const* argv) {
  CLI::App app(fmt::format("{} a run of the protocol {}.", summary, protocol.settings().name),
               fmt::format("{} {}", printable(argv[0]), argv[1]));
  Flags flags;
  add_client_flags(app, flags);
  try {
    parse_flags(app, {argv + 2, argv + argc});
  } catch (const CLI::ParseError& error) {
    if (error.get_exit_code() == 0) return app.exit(error);
    const std::string cause = printable(cause_of(error, app));
    std::fputs(fmt::format("error: {}\nSee {} --help.\n", cause, argv[1]).c_str(), stderr);
    return 2;
  }
  return run_client_command(protocol, flags);
}

}  // namespace

void add_client_flags(CLI::App& app, SubmitFlags& flags) {
  add_run_flags(app, flags);
  CLI::Option* input =
      add_word(app, "--input", flags.input, "FILE", "The submission, in JSON or CSV");
  CLI::Option* invitation = add_word(app, "--invitation", flags.invitation, "TEXT",
                                     "The invitation, a link that ends in it, or a file with it");
  CLI::Option* clients =
      add_word(app, "--clients", flags.clients, "FILE", "Submit for many: one row or record each")
          ->excludes(input, invitation);
  add_word(app, "--invitations", flags.invitations, "FILE", "Their invitations.csv")
      ->needs(clients);
  add_word(app, "--receipt", flags.receipt, "FILE", "Keep here what `fetch` and corrections need");
  app.add_flag("--no-wait", flags.no_wait, "Leave once it is stored, which is not yet counted");
  add_network_flags(app, flags);
  app.add_flag("--json", flags.json, "Report in JSON");
  app.parse_complete_callback([input, clients] {
    if (input->empty() && clients->empty()) throw CLI::RequiredError("--input or --clients");
  });
}

void add_client_flags(CLI::App& app, FetchFlags& flags) {
  add_run_flags(app, flags);
  CLI::Option* receipt =
      add_word(app, "--receipt", flags.receipt, "FILE", "Also fetch its status and replies");
  add_word(app, "--client", flags.client, "NAME", "Only this one, of many in the receipt")
      ->needs(receipt);
  app.add_flag("--until-end", flags.until_end, "Wait until the run has ended");
  add_network_flags(app, flags);
  app.add_flag("--json", flags.json, "No effect: the output is always JSON");
}

std::optional<int> client_main(const Protocol& protocol, int argc, const char* const* argv) {
  if (protocol.settings().clients == 0 || argc < 2) return {};
  const std::string_view command = argv[1];
  if (command == "submit") return parse_and_run<SubmitFlags>(protocol, "Submit to", argc, argv);
  if (command == "fetch") return parse_and_run<FetchFlags>(protocol, "Fetch from", argc, argv);
  return {};
}

}  // namespace medc::rt
