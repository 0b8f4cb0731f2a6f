#include "cli/info/advice.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <functional>
#include <set>
#include <tuple>

#include "backend/estimate.hpp"
#include "cli/info/profile.hpp"
#include "cli/report/wording.hpp"
#include "cli/terminal/console.hpp"
#include "cli/terminal/table.hpp"
#include "contract/circuit/bodies.hpp"

namespace medc::cli {
namespace {

struct Remedy {
  std::string_view name;
  std::array<std::string_view, 2> sources;  ///< The gadgets or gates that it is about.
  std::string_view what;
  std::string_view instead;
};

constexpr auto remedies = std::to_array<Remedy>({
    {"bits",
     {"bits"},
     "a split into bits",
     "A computed number is split before it is compared, shifted or used as an index. Do that to a "
     "message's own fields, which arrive as bits, or once to a total and not to each term."},
    {"wrap",
     {"wrap"},
     "a wrap to a declared width",
     "Give the variable or the `as` a type that holds every value, or write `let` with no type, "
     "which never wraps."},
    {"index",
     {"index", "choose"},
     "a secret index",
     "Each one reads the whole array. For many at once, use `lookup` or `histogram` of std.table. "
     "If the index may be known, `reveal` it."},
    {"shift",
     {"shift"},
     "dropping low bits, as each `fixed` product does",
     "Truncate a sum once and not each product: `inner` and `matvec` of std.linear do. A type with "
     "fewer bits makes each truncation cheaper, and scaled integers need none."},
    {"divide",
     {"divide"},
     "a division",
     "Compare `a < b * c` and not `a / b < c`, multiply by one reciprocal, or send both numbers "
     "and "
     "let the agents divide."},
    {"compare",
     {"compare", "equal"},
     "a comparison of secrets",
     "Its cost grows with the bits of its operands, so declare narrow types. To match many values "
     "with many, use `join` of std.table."},
    {"sort",
     {"rank"},
     "a sort",
     "Its cost grows with the bits of the key, so declare a narrow one. Sort rows once, and not "
     "each column."},
    {"shuffle",
     {"permute", "unpermute"},
     "moving rows in secret",
     "Its cost grows with the width of a row, so leave out the columns that are not needed."},
    {"library",
     {"library"},
     "a function of the standard library",
     "Its cost grows with the number of values and with their bits, so declare narrow types and "
     "call it once for a whole table."},
    {"loop",
     {},
     "a loop whose rounds add up",
     "That is the most: a run shares the rounds of iterations that need nothing from each other. "
     "Where each needs the last, look for a whole-array function such as `max_of`."},
});
constexpr const Remedy* loop_remedy = &remedies.back();

/// A cause is printed if it takes one part in so many of the whole run's work or depth.
constexpr std::uint64_t notable_part = 10;
/// Less than this takes no time that anyone would notice.
constexpr std::uint64_t least_notable_work = 1'000;
constexpr std::uint64_t least_notable_depth = 20;
constexpr std::size_t advice_width = 94;

const Remedy* remedy_for(std::string_view source) {
  const auto found = std::ranges::find_if(remedies, [&](const Remedy& remedy) {
    return !source.empty() && std::ranges::count(remedy.sources, source) > 0;
  });
  return found == remedies.end() ? nullptr : &*found;
}

struct Tally {
  void add(const Charge& charge, NameId expression) {
    cost += charge.cost;
    rounds.add(charge);
    by_expression[expression] += charge.cost;
  }

  NameId costliest_expression() const {
    const auto weight = [](const auto& entry) { return entry.second.weight(); };
    return std::ranges::max_element(by_expression, {}, weight)->first;
  }

  Cost cost;
  RoundCounter rounds;
  std::map<NameId, Cost> by_expression;
};

/// By file, line and cause.
using Tallies = std::map<std::tuple<NameId, std::uint32_t, const Remedy*>, Tally>;

/// The expressions that round a `fixed` value toward zero. That splits it into bits and tests the
/// low ones for zero, so it shows as both gadgets on one expression which has no `==` of its own.
std::set<NameId> find_truncations(const Circuit& circuit) {
  std::map<NameId, std::set<std::string_view>> gadgets;
  const auto read = [&](const Function& function, double /*runs*/) {
    for (Wire wire = 0; wire < function.gates.size(); ++wire) {
      for (const Gadget& gadget : circuit.names.mark(function.gates[wire].mark)) {
        gadgets[gadget.expression].insert(circuit.names[gadget.name]);
      }
    }
  };
  for (const Phase phase : phases) for_each_function(circuit, phase, read);
  std::set<NameId> truncations;
  for (const auto& [expression, names] : gadgets) {
    const std::string& text = circuit.names[expression];
    const bool asks = text.find("==") != text.npos || text.find("!=") != text.npos;
    const bool is_product = text.find('*') != text.npos;
    if (names.contains("equal") && !asks && (is_product || names.contains("bits"))) {
      truncations.insert(expression);
    }
  }
  return truncations;
}

/// Work in the user's own functions is put down to expressions within them, and so work that is put
/// down to a call is the library's. A long expression has been cut short.
bool is_call(std::string_view expression) {
  const auto is_in_name = [](unsigned char c) { return std::isalnum(c) || c == '_'; };
  const std::size_t name = std::ranges::find_if_not(expression, is_in_name) - expression.begin();
  if (name == 0 || !expression.substr(name).starts_with('(')) return false;
  int depth = 0;
  for (const char c : expression.substr(name, expression.size() - name - 1)) {
    depth += c == '(' ? 1 : c == ')' ? -1 : 0;
    if (depth == 0) return false;
  }
  return true;
}

Tallies tally_causes(const Circuit& circuit) {
  std::map<Phase, std::vector<Body>> all;
  for (const Phase phase : phases) all.emplace(phase, bodies(circuit, phase));
  const std::set<NameId> truncations = find_truncations(circuit);
  Tallies tallies;
  costs(circuit, backend::products_of(circuit.header), [&](const Charge& charge) {
    const Gate& gate = all[charge.phase][charge.body].function.gates[charge.wire];
    const auto tally = [&](const Remedy* remedy, NameId expression) {
      if (remedy != nullptr)
        tallies[{gate.origin.file, gate.origin.line, remedy}].add(charge, expression);
    };
    const Gadgets& mark = circuit.names.mark(gate.mark);
    const Gadget gadget = mark.empty() ? Gadget{} : mark.front();
    std::string_view source = circuit.names[gadget.name];
    if ((source == "bits" || source == "equal") && truncations.contains(gadget.expression))
      source = "shift";
    // The user cannot rewrite what the library does. An index or a wrap may be of a call's result.
    const bool is_own =
        source.empty() || source == "index" || source == "choose" || source == "wrap";
    if (!is_own && is_call(circuit.names[gadget.expression])) source = "library";
    if (rule_of(gate.op).cost == GateRule::Cost::reordering) source = name_of(gate.op);
    tally(remedy_for(source), gadget.expression);
    if (charge.loops > 1 && charge.rounds > 0) tally(loop_remedy, 0);
  });
  return tallies;
}

bool is_notable(std::uint64_t part, std::uint64_t whole, std::uint64_t least) {
  return part >= least && part >= whole / notable_part;
}

/// Such as "40% of the work and 96 rounds". It is empty if neither is notable.
std::string share_text(const CostCause& cause, const Costs& costs) {
  std::vector<std::string> parts;
  const std::uint64_t work = cause.cost.weight().first;
  const std::uint64_t all = costs.total.weight().first;
  if (cause.name != loop_remedy->name && is_notable(work, all, least_notable_work)) {
    const double percent = 100 * static_cast<double>(work) / static_cast<double>(all);
    parts.push_back(all == countless ? "much of the work"
                                     : fmt::format("{:.0f}% of the work", percent));
  }
  if (is_notable(cause.depth, costs.depth, least_notable_depth)) {
    parts.push_back(count_text(cause.depth, "round"));
  }
  return fmt::format("{}", fmt::join(parts, " and "));
}

}  // namespace

Advice::Advice(const Summary& summary) : costs_(summary.costs) {
  const Circuit& circuit = summary.protocol.circuit;
  for (const auto& [key, tally] : tally_causes(circuit)) {
    const auto [file, line, remedy] = key;
    by_line_[{circuit.names[file], line}].push_back({remedy->name, remedy->what, remedy->instead,
                                                     circuit.names[tally.costliest_expression()],
                                                     tally.cost, tally.rounds.most()});
  }
  for (auto& [place, causes] : by_line_) {
    std::ranges::stable_sort(causes, std::greater(),
                             [](const CostCause& cause) { return cause.cost.weight(); });
  }
}

const std::vector<CostCause>& Advice::causes_of(const CostShare& line) const {
  static const std::vector<CostCause> none;
  const auto found = by_line_.find({line.name, line.line});
  return found == by_line_.end() ? none : found->second;
}

std::string Advice::json(const CostShare& line) const {
  return json_array(causes_of(line), [](const CostCause& cause) {
    JsonObject item;
    item.text("cause", cause.name).text("expression", cause.expression);
    item.text("why", cause.what).text("instead", cause.instead);
    return with_cost(item, cause.cost, cause.depth).str();
  });
}

void Advice::print() const {
  constexpr std::size_t longest_expression = 40;
  std::set<std::string_view> explained;
  for (const CostShare& line : costs_.lines) {
    for (const CostCause& cause : causes_of(line)) {
      const std::string share = share_text(cause, costs_);
      if (share.empty() || line.line == 0) continue;
      if (explained.empty()) print_heading("Why lines are costly");
      const std::string expression = shortened(printable(cause.expression), longest_expression);
      print_line(fmt::format("  {}: {}{} ({})", printable(place_text(line.name, line.line)),
                             cause.what, expression.empty() ? "" : ", in `" + expression + "`",
                             share));
      if (!explained.insert(cause.name).second) continue;
      TextTable table("<<");
      table.add_lines("", wrapped(std::string(cause.instead), advice_width), Style::faint);
      table.print();
    }
  }
}

}  // namespace medc::cli
