// Prepares what the simulator needs: native code, inputs, events, clients and the cheaters.

#include <fmt/format.h>

#include <charconv>

#include "backend/llvm/jit.hpp"
#include "cli/loading/loading.hpp"
#include "cli/report/wording.hpp"
#include "cli/terminal/console.hpp"
#include "cli/terminal/status.hpp"
#include "runtime/io/events.hpp"
#include "runtime/io/input_arguments.hpp"

namespace medc::cli {
namespace {

sim::Corruption parse_corruption(const std::string& text) {
  AgentId agent = 0;
  const std::from_chars_result read =
      std::from_chars(text.data(), text.data() + text.size(), agent);
  if (read.ec != std::errc{} || *read.ptr != ':') {
    throw UsageError(fmt::format("--corrupt {}: expected AGENT:STRATEGY, as in 4:garbage", text));
  }
  const std::optional<sim::Strategy> strategy = sim::strategy_named(read.ptr + 1);
  if (!strategy) {
    throw UsageError(fmt::format("--corrupt {}: there is no such strategy; choose from {}", text,
                                 fmt::join(sim::strategy_names, ", ")));
  }
  return {agent, *strategy};
}

rt::ClientScript read_client_script(const Protocol& protocol, const std::string& path,
                                    std::vector<std::string>& notes) {
  const Settings& settings = protocol.settings();
  if (settings.clients == 0 && !path.empty()) {
    throw UsageError(fmt::format(
        "--clients: {} has no clients, since it declares no submission; --inputs gives the "
        "agents' inputs",
        settings.name));
  }
  if (!path.empty()) return rt::read_clients(protocol, path, &notes);
  if (settings.clients != 0) {
    notes.push_back(settings.name + " has clients, but without --clients none of them submits");
  }
  return {};
}

void require_awaited_clients(const sim::Script& script, const std::string& events_path) {
  for (const std::vector<rt::ScriptedEvent>& events : script.events) {
    for (const rt::ScriptedEvent& event : events) {
      if (event.after_clients.value_or(0) <= script.clients.names.size()) continue;
      throw rt::InputError(fmt::format("{}: an event has 'after_clients': {}, but the run has {}",
                                       events_path, *event.after_clients,
                                       counted(script.clients.names.size(), "client")));
    }
  }
}

}  // namespace

std::vector<std::string> own_command(const std::string& command, const Source& source,
                                     const Protocol& protocol, const std::string& needing) {
  if (!std::filesystem::is_regular_file(source.path)) {
    throw UsageError(needing + ": each agent reads the program, so it cannot come from a pipe");
  }
  std::vector<std::string> words = {
      own_path(), command, source.path.starts_with('-') ? "./" + source.path : source.path,
      fmt::format("--security={}", name_of(protocol.settings().security)),
      fmt::format("--epsilon-bits={}", source.epsilon_bits)};
  for (const std::string& text : source.definitions) words.push_back("--define=" + text);
  return words;
}

sim::Script read_script(const Protocol& protocol, const std::vector<std::string>& input_arguments,
                        const std::string& events_path, const std::string& clients_path) {
  rt::Inputs inputs = rt::gather_inputs(protocol, input_arguments);
  rt::EventScript events = rt::read_events(protocol, events_path, &inputs.notes);
  sim::Script script{std::move(inputs.values), std::move(events),
                     read_client_script(protocol, clients_path, inputs.notes)};
  for (const std::string& note : inputs.notes) print_note(note);
  require_awaited_clients(script, events_path);
  return script;
}

sim::Executable make_executable(const Build& build, backend::Remarks remarks) {
  return {build.protocol, backend::compile_agent(build.program, remarks),
          backend::compile_mediator(build.program)};
}

std::vector<sim::Corruption> parse_coalition(const std::vector<std::string>& texts) {
  std::vector<sim::Corruption> coalition;
  coalition.reserve(texts.size());
  for (const std::string& text : texts) coalition.push_back(parse_corruption(text));
  return coalition;
}

sim::ClientCorruption parse_client_corruption(const std::string& text) {
  if (text.empty()) return {};
  double fraction = 0;
  const std::from_chars_result read =
      std::from_chars(text.data(), text.data() + text.size(), fraction);
  if (read.ec != std::errc{} || *read.ptr != ':' || !(fraction >= 0 && fraction <= 1)) {
    throw UsageError(fmt::format(
        "--corrupt-clients {}: expected FRACTION:STRATEGY with a fraction from 0 to 1, as in "
        "0.1:bad-box",
        text));
  }
  const std::optional<sim::ClientStrategy> strategy = sim::client_strategy_named(read.ptr + 1);
  if (!strategy) {
    throw UsageError(fmt::format("--corrupt-clients {}: there is no such strategy; choose from {}",
                                 text, fmt::join(sim::client_strategy_names, ", ")));
  }
  return {fraction, *strategy};
}

}  // namespace medc::cli
