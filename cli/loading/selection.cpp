#include "cli/loading/selection.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <map>
#include <tuple>

#include "cli/terminal/status.hpp"
#include "contract/circuit/bodies.hpp"
#include "frontend/base/walk.hpp"
#include "frontend/diagnostics/suggest.hpp"
#include "frontend/source/outline.hpp"
#include "runtime/io/text/names.hpp"
#include "runtime/io/text/user_text.hpp"

namespace medc::cli {
namespace {

constexpr std::size_t most_listed = 40;

/// A line that has something to show.
struct CodePlace {
  std::string file;
  std::uint32_t line = 0;
  /// Of the circuit's function, the handler and the `fn` in which it lies, as far as it has them.
  std::vector<std::string> names;
};

struct LineRange {
  std::string file;  ///< Empty for the main file.
  std::uint32_t first = 0;
  std::uint32_t last = 0;
};

LineRange parse_lines(std::string_view text) {
  const auto number = [&](std::string_view digits) {
    std::uint32_t line = 0;
    const char* end = digits.data() + digits.size();
    if (std::from_chars(digits.data(), end, line).ptr == end && line > 0) return line;
    throw UsageError(fmt::format("--line {}: expected a line, as in 27, 26-31 or bids.med:27",
                                 rt::excerpt(text)));
  };
  const std::size_t colon = text.rfind(':');
  const std::string_view lines = text.substr(colon + 1);
  const std::size_t dash = lines.find('-');
  LineRange range{std::string(colon == text.npos ? "" : text.substr(0, colon)),
                  number(lines.substr(0, dash)), number(lines.substr(dash + 1))};
  if (range.first <= range.last) return range;
  throw UsageError(fmt::format("--line {}: the first line is after the last", rt::excerpt(text)));
}

/// Either path may leave out the folders with which the other begins.
bool same_file(const std::string& a, const std::string& b) {
  return a == b || a.ends_with("/" + b) || b.ends_with("/" + a);
}

std::string listed(std::vector<std::string> items) {
  if (items.empty()) return "none";
  if (items.size() > most_listed) {
    items.resize(most_listed);
    items.emplace_back("...");
  }
  return fmt::format("{}", fmt::join(items, ", "));
}

/// "bids.med:11, 26-28, 31".
std::string lines_text(const std::vector<const CodePlace*>& places) {
  std::map<std::string, std::set<std::uint32_t>> files;
  for (const CodePlace* place : places) {
    if (place->line != 0) files[place->file].insert(place->line);
  }
  std::vector<std::string> ranges;
  for (const auto& [file, lines] : files) {
    for (const std::uint32_t first : lines) {
      if (lines.contains(first - 1)) continue;
      std::uint32_t last = first;
      while (lines.contains(last + 1)) ++last;
      ranges.push_back(fmt::format("{}{}{}", first == *lines.begin() ? file + ":" : "", first,
                                   last == first ? "" : fmt::format("-{}", last)));
    }
  }
  return listed(std::move(ranges));
}

class Chooser {
 public:
  /// `what` is what the places have, such as "gates".
  Chooser(std::vector<CodePlace> places, std::string main_file, std::string_view what)
      : places_(std::move(places)), main_file_(std::move(main_file)), what_(what) {}

  void name_functions(const ir::Program& program) {
    for (const frontend::FunctionLines& function : frontend::outline(program.files)) {
      for (CodePlace& place : places_) {
        if (place.line < function.first || place.line > function.last) continue;
        if (place.file == function.file) place.names.push_back("fn " + function.name);
      }
    }
  }

  /// Returns the positions of the places that are selected.
  std::vector<std::size_t> choose(const Narrowing& narrowing) const {
    std::set<std::string> names;
    for (const std::string& word : narrowing.functions) names.insert(name_meant(word));
    std::vector<LineRange> ranges;
    ranges.reserve(narrowing.lines.size());
    for (const std::string& text : narrowing.lines) ranges.push_back(parse_lines(text));

    std::vector<const CodePlace*> in_functions;
    std::vector<std::size_t> chosen;
    for (const CodePlace& place : places_) {
      const auto is_named = [&](const std::string& name) { return names.contains(name); };
      const auto holds = [&](const LineRange& range) {
        return range.first <= place.line && place.line <= range.last &&
               (range.file.empty() ? main_file_.empty() || place.file == main_file_
                                   : same_file(place.file, range.file));
      };
      if (!names.empty() && std::ranges::none_of(place.names, is_named)) continue;
      in_functions.push_back(&place);
      if (ranges.empty() || std::ranges::any_of(ranges, holds)) {
        chosen.push_back(&place - places_.data());
      }
    }
    if (!chosen.empty()) return chosen;
    throw UsageError(fmt::format("--line {} selects no {}\nthe lines{} with {} are: {}",
                                 rt::short_list(narrowing.lines), what_,
                                 names.empty() ? "" : " of " + listed({names.begin(), names.end()}),
                                 what_, lines_text(in_functions)));
  }

 private:
  /// A bare name is first that of a circuit's function, then a handler's, and then a `fn`'s.
  std::string name_meant(const std::string& word) const {
    std::set<std::string> known;
    for (const CodePlace& place : places_) known.insert(place.names.begin(), place.names.end());
    for (const char* keyword : {"", "on ", "fn "}) {
      if (known.contains(keyword + word)) return keyword + word;
    }
    std::vector<std::string> spellings(known.begin(), known.end());
    for (const std::string& name : known) spellings.push_back(name.substr(name.find(' ') + 1));
    const std::string hint = frontend::did_you_mean(word, spellings);
    throw UsageError(fmt::format("--function {} selects no {}{}{}\nthe functions with {} are: {}",
                                 rt::excerpt(word), what_, hint.empty() ? "" : "; ", hint, what_,
                                 listed({known.begin(), known.end()})));
  }

  std::vector<CodePlace> places_;
  std::string main_file_;  ///< Empty if it is not known.
  std::string_view what_;
};

/// Only a role can send or stop, and the roles are in the main file.
std::string main_file_of(const Circuit& circuit) {
  for (const Phase phase : phases) {
    for (const Body& body : bodies(circuit, phase)) {
      for (const Effect& effect : body.function.effects) {
        if (effect.kind <= Effect::Kind::stop || effect.kind >= Effect::Kind::publish)
          return circuit.names[effect.origin.file];
      }
    }
  }
  return "";
}

/// The function of the circuit that a routine becomes, if it is a handler of the mediator.
std::optional<Phase> phase_of(const ir::Program& program, ir::RoutineId routine) {
  const ir::Role& mediator = program.mediator;
  if (routine == mediator.on_start) return Phase::start;
  if (routine == mediator.on_turn) return Phase::turn;
  if (routine == mediator.on_idle) return Phase::idle;
  const auto handler = std::ranges::find(mediator.on_message, routine, &ir::Handler::routine);
  if (handler == mediator.on_message.end()) return {};
  return program.is_submission(handler->kind) ? Phase::submission : Phase::message;
}

/// By file and line, for everything in the routine that the user wrote.
std::set<std::pair<std::uint32_t, std::uint32_t>> lines_of(const ir::Program& program,
                                                           const ir::Routine& routine) {
  std::set<std::pair<std::uint32_t, std::uint32_t>> lines;
  const auto add = [&](const ir::SourceLocation& at) {
    if (at.file == 0 || !program.files[at.file].standard) lines.emplace(at.file, at.line);
  };
  add(routine.location);
  frontend::for_each_stmt(program, routine.body, [&](ir::StmtId id) { add(program[id].location); });
  frontend::for_each_expr(program, routine.body, [&](ir::ExprId id) { add(program[id].location); });
  return lines;
}

}  // namespace

std::vector<std::string> items_of(const std::vector<std::string>& lists) {
  std::vector<std::string> items;
  for (const std::string& list : lists) {
    for (std::size_t start = 0; start <= list.size();) {
      const std::size_t end = std::min(list.find(',', start), list.size());
      items.emplace_back(rt::trimmed(std::string_view(list).substr(start, end - start)));
      start = end + 1;
    }
  }
  return items;
}

ir::Selection select_gates(const Narrowing& narrowing, const Circuit& circuit,
                           const ir::Program* program) {
  if (narrowing.empty()) return {};
  using Key = std::tuple<Phase, NameId, std::uint32_t, NameId>;
  const auto key_of = [](Phase phase, const Origin& origin) {
    return Key(phase, origin.file, origin.line, origin.handler);
  };
  std::set<Key> found;
  for (const Phase phase : phases) {
    for (const Body& body : bodies(circuit, phase)) {
      const Gates& gates = body.function.gates;
      for (Wire wire = 0; wire < gates.size(); ++wire)
        found.insert(key_of(phase, gates[wire].origin));
      for (const Effect& effect : body.function.effects) found.insert(key_of(phase, effect.origin));
    }
  }
  const std::vector<Key> keys(found.begin(), found.end());
  std::vector<CodePlace> places;
  for (const auto& [phase, file, line, handler] : keys) {
    places.push_back({circuit.names[file], line, {std::string(name_of(phase))}});
    if (handler != 0) places.back().names.push_back(circuit.names[handler]);
  }
  Chooser chooser(std::move(places),
                  program != nullptr ? program->files[0].path : main_file_of(circuit), "gates");
  if (program != nullptr && !narrowing.functions.empty()) chooser.name_functions(*program);
  std::set<Key> chosen;
  for (const std::size_t position : chooser.choose(narrowing)) chosen.insert(keys[position]);
  return [chosen = std::move(chosen), key_of](Phase phase, const Origin& origin) {
    return chosen.contains(key_of(phase, origin));
  };
}

std::set<ir::RoutineId> select_routines(const Narrowing& narrowing, const ir::Program& program) {
  std::map<ir::RoutineId, std::vector<std::string>> names;
  for (const ir::Role* role : frontend::roles_of(program)) {
    for (const ir::RoutineId id : frontend::handlers_of(*role)) {
      names[id].push_back("on " + program[id].name.substr(program[id].name.find('_') + 1));
      if (const auto phase = phase_of(program, id)) names[id].emplace_back(name_of(*phase));
    }
  }
  std::vector<CodePlace> places;
  std::vector<ir::RoutineId> routines;
  for (std::uint32_t index = 0; index < program.routines.size(); ++index) {
    const ir::RoutineId id{index};
    if (program[id].user == ir::Routine::User::test) continue;
    for (const auto& [file, line] : lines_of(program, program[id])) {
      places.push_back({program.files[file].path, line, names[id]});
      routines.push_back(id);
    }
  }
  Chooser chooser(std::move(places), program.files[0].path, "code");
  chooser.name_functions(program);
  std::set<ir::RoutineId> chosen;
  for (const std::size_t position : chooser.choose(narrowing)) chosen.insert(routines[position]);
  return chosen;
}

}  // namespace medc::cli
