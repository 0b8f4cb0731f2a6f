// `medc bisim` tests that removing the mediator changes no outcome.

#include <cmath>

#include "cli/commands/commands.hpp"
#include "cli/report/json.hpp"
#include "cli/report/remarks.hpp"
#include "cli/report/wording.hpp"
#include "cli/terminal/console.hpp"
#include "cli/terminal/progress.hpp"
#include "cli/terminal/table.hpp"
#include "sim/bisim/bisim.hpp"
#include "sim/bisim/frequencies.hpp"

namespace medc::cli {
namespace {

std::string_view direction_name(sim::Direction direction) {
  return direction == sim::Direction::forward ? "forward" : "backward";
}

sim::BisimResult bisim_with_progress(const sim::Executable& executable, const sim::Script& script,
                                     sim::BisimOptions options) {
  ProgressLine line("exploring");
  options.progress = [&](sim::Direction direction, std::uint64_t done, std::uint64_t total) {
    line.update(fmt::format("{} check: {} of {}", direction_name(direction), done, total));
  };
  return sim::bisim(executable, script, options);
}

std::string tally_json(const sim::Tally& tally) {
  return JsonObject().value("checked", tally.checked).value("failed", tally.failed).str();
}

std::string failure_json(const sim::BisimFailure& failure) {
  JsonObject item;
  item.text("direction", direction_name(failure.direction)).value("seed", failure.seed);
  return item.text("reason", failure.reason).str();
}

std::string coins_json(const sim::CoinTally& tally) {
  JsonObject item;
  item.value("coins", tally.coins).value("undecided", tally.undecided).value("runs", tally.runs);
  return item.value("biased", tally.biased).value("false_alarm_rate", sim::false_alarm_rate).str();
}

std::string bisim_json(const sim::BisimResult& result, const sim::Malice& malice) {
  return JsonObject()
      .json("forward", tally_json(result.forward))
      .json("backward", tally_json(result.backward))
      .json("outcomes",
            JsonObject().value("ideal", result.ideal).value("realised", result.realised).str())
      .json("frequencies", coins_json(result.frequencies))
      .value("complete", result.complete)
      .json("failures", json_array(result.failures, failure_json))
      .json("malicious", json_array(agents_in(malice)))
      .str();
}

std::string tally_text(const sim::Tally& tally) {
  return fmt::format(
      "{}, {}", counted(tally.checked, "check"),
      styled(with_commas(tally.failed) + " failed", tally.failed == 0 ? Style::good : Style::bad));
}

std::string coins_text(const sim::CoinTally& tally) {
  std::string verdict =
      styled(tally.biased ? "biased" : "no bias found", tally.biased ? Style::bad : Style::good);
  if (!tally.biased && tally.undecided > 0) {
    verdict += fmt::format(", though {} came too seldom to tell", with_commas(tally.undecided));
  }
  return fmt::format("{} in {}: {} (false alarms: at most 1 in 10^{:.0f})",
                     counted(tally.coins, "random draw"), counted(tally.runs, "run"), verdict,
                     -std::log10(sim::false_alarm_rate));
}

void print_bisim(const std::string& name, const sim::BisimResult& result,
                 const sim::BisimOptions& options) {
  const sim::Malice& malice = options.explore.malice;
  print_line(styled(name, Style::heading) + ", with and without the mediator" +
             (malice.empty() ? "" : ", when " + malice_text(malice)));
  TextTable table("<<");
  if (options.forward) {
    table.add(
        {"forward", fmt::format("the agents realised {} of the mediator's {}: {}",
                                with_commas(result.realised), counted(result.ideal, "outcome"),
                                tally_text(result.forward))});
  }
  if (result.frequencies.coins > 0) table.add({"coins", coins_text(result.frequencies)});
  table.add(
      {"backward", "hostile runs replayed with the mediator: " + tally_text(result.backward)});
  table.print();
  print_line(
      styled("This tests the bisimulation on these inputs; it does not prove it.", Style::faint));
}

}  // namespace

Status execute(const BisimRequest& request) {
  const Build build = build_program(request.source);
  const sim::Script script =
      read_script(build.protocol, request.inputs, request.events, request.clients);
  note_skipped_remarks(build.program);
  sim::BisimOptions options = request.options;
  options.forward = !request.backward_only;
  options.explore.malice = read_malice(build.protocol, request.malice);
  const sim::BisimResult result =
      bisim_with_progress(make_executable(build, backend::Remarks::skipped), script, options);
  if (request.json) {
    print_line(bisim_json(result, options.explore.malice));
  } else {
    print_bisim(build.protocol.settings().name, result, options);
  }
  if (options.forward && !result.complete && !result.frequencies.biased) {
    print_warning("a budget was reached, so the forward check did not cover every outcome");
  }
  for (const sim::BisimFailure& failure : result.failures) {
    print_error(fmt::format("{} check: {}; replay it with --seed {} --runs 1",
                            direction_name(failure.direction), failure.reason, failure.seed));
  }
  return result.forward.failed + result.backward.failed == 0 ? Status::done : Status::at_fault;
}

}  // namespace medc::cli
