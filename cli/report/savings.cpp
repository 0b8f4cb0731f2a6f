#include "cli/report/savings.hpp"

#include <map>

#include "backend/estimate.hpp"
#include "cli/report/json.hpp"
#include "cli/report/summary.hpp"
#include "cli/report/wording.hpp"
#include "cli/terminal/table.hpp"
#include "contract/circuit/bodies.hpp"

namespace medc::cli {
namespace {

constexpr std::array figure_names{"gates", "mul", "linear", "depth"};

/// As for a line in `medc info`, the depth is the number of rounds in which it has work.
Costs costs_of_part(const Circuit& circuit, const ir::Selection& selection) {
  Costs part;
  RoundCounter rounds;
  std::map<Phase, std::vector<Body>> all;
  for (const Phase phase : phases) all.emplace(phase, bodies(circuit, phase));
  costs(circuit, backend::products_of(circuit.header), [&](const Charge& charge) {
    if (!selection(charge.phase, all[charge.phase][charge.body].function.gates[charge.wire].origin))
      return;
    part.total += charge.cost;
    rounds.add(charge);
  });
  part.depth = rounds.most();
  return part;
}

/// A pass may spend one thing to save another, so this can be below zero.
std::int64_t saved(std::uint64_t before, std::uint64_t after) {
  return static_cast<std::int64_t>(before - after);
}

std::string saved_text(std::uint64_t before, std::uint64_t after) {
  if (before == countless || after == countless) return "?";
  return before >= after ? with_commas(before - after) : "-" + with_commas(after - before);
}

}  // namespace

void Savings::record(std::string_view stage, const Protocol& protocol,
                     const ir::Selection& selection) {
  const Circuit& circuit = protocol.circuit;
  const Costs counted =
      selection ? costs_of_part(circuit, selection) : backend::run_costs(protocol);
  std::uint64_t gates = 0;
  for (const Phase phase : phases) {
    for (const Body& body : bodies(circuit, phase))
      gates += ir::Excerpt(body.function, phase, selection).size;
  }
  stages_.emplace_back(stage,
                       Figures{gates, counted.total.mul, counted.total.linear, counted.depth});
}

void Savings::print() const {
  TextTable table("<>>>>>>>>");
  std::vector<std::string> heading{"after"};
  for (const char* name : figure_names) heading.insert(heading.end(), {name, "saved"});
  table.add(std::move(heading));
  const auto add = [&](const std::string& label, const Figures* before, const Figures& after) {
    std::vector<std::string> row{label};
    for (std::size_t i = 0; i < after.size(); ++i) {
      row.push_back(count_text(after[i]));
      row.push_back(before == nullptr ? "" : saved_text((*before)[i], after[i]));
    }
    table.add(std::move(row));
  };
  for (std::size_t i = 0; i < stages_.size(); ++i) {
    add(stages_[i].first, i == 0 ? nullptr : &stages_[i - 1].second, stages_[i].second);
  }
  if (stages_.size() > 2) add("in all", &stages_.front().second, stages_.back().second);
  table.print();
}

std::string Savings::json() const {
  const auto object = [](JsonObject start, const Figures* before, const Figures& after) {
    JsonObject savings;
    for (std::size_t i = 0; i < after.size(); ++i) {
      start.value(figure_names[i], after[i]);
      if (before != nullptr) savings.value(figure_names[i], saved((*before)[i], after[i]));
    }
    return before == nullptr ? start.str() : start.json("saved", savings.str()).str();
  };
  std::vector<std::string> passes;
  for (std::size_t i = 1; i < stages_.size(); ++i) {
    passes.push_back(object(JsonObject().text("pass", stages_[i].first), &stages_[i - 1].second,
                            stages_[i].second));
  }
  return JsonObject()
      .json("before", object({}, nullptr, stages_.front().second))
      .json("passes", json_array(passes))
      .json("after", object({}, &stages_.front().second, stages_.back().second))
      .str();
}

}  // namespace medc::cli
