// Prepares what the simulator needs: native code, inputs, events and the corrupt agents.

#include <fmt/format.h>

#include <charconv>

#include "backend/llvm/jit.hpp"
#include "cli/loading/loading.hpp"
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

}  // namespace

sim::Script read_script(const Protocol& protocol, const std::vector<std::string>& input_arguments,
                        const std::string& events_path) {
  rt::Inputs inputs = rt::gather_inputs(protocol, input_arguments);
  rt::EventScript events = rt::read_events(protocol, events_path, &inputs.notes);
  for (const std::string& note : inputs.notes) print_note(note);
  return {std::move(inputs.values), std::move(events)};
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

}  // namespace medc::cli
