// `medc demo` runs a protocol's servers and its form on this machine, until it is told to leave.

#include "cli/demo/demo.hpp"

#include <atomic>
#include <csignal>

#include "cli/commands/commands.hpp"
#include "cli/form/description.hpp"
#include "cli/report/json.hpp"
#include "cli/terminal/console.hpp"
#include "runtime/command/watchdog.hpp"
#include "runtime/io/client_files.hpp"
#include "runtime/io/input_arguments.hpp"

namespace medc::cli {
namespace {

/// Also reads the file of clients, so that a mistake in it shows before anything starts.
std::vector<Value> demo_inputs(const DemoRequest& request, const Protocol& protocol) {
  rt::Inputs inputs = rt::gather_inputs(protocol, request.inputs);
  if (!request.clients.empty()) {
    rt::read_clients(protocol, request.clients, &inputs.notes);
    if (!std::filesystem::is_regular_file(request.clients)) {
      throw UsageError("--clients: the demo reads it twice, so it cannot come from a pipe");
    }
  }
  for (const std::string& note : inputs.notes) print_note(note);
  return std::move(inputs.values);
}

}  // namespace

Status execute(const DemoRequest& request) {
  const Build build = build_program(request.source);
  const Settings& settings = build.protocol.settings();
  if (settings.clients == 0) {
    throw std::runtime_error(settings.name +
                             " has no clients, so it has no form; `medc run --html` shows a run");
  }
  const std::vector<Value> inputs = demo_inputs(request, build.protocol);
  const Brand brand = load_brand(request.brand, title_of(build.program));

  std::signal(SIGPIPE, SIG_IGN);
  std::atomic<bool> leaving = false;
  rt::Watchdog watchdog({});
  watchdog.stand_down();  // Removing large journals may take longer than it would allow.
  watchdog.catch_signals([&] {
    leaving = true;
    leaving.notify_one();
  });
  Demo demo(request.source, build, inputs, brand, request.port);
  if (!request.clients.empty()) demo.submit(request.clients);
  print_line(
      request.json
          ? JsonObject().text("controls", demo.controls_link()).text("form", demo.form_link()).str()
          : fmt::format("Open {}\nThe form alone is at {}", demo.controls_link(),
                        demo.form_link()));
  flush_results();
  print_note("Ctrl-C stops the servers, and deletes all that was submitted");
  leaving.wait(false);
  return Status::done;
}

}  // namespace medc::cli
