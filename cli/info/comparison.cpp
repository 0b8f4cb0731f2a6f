// Finds the differences. A line is known by its text and not by its number or its file, which an
// edit elsewhere may change. Where a source is missing, its gates stand in for its text.

#include "cli/info/comparison.hpp"

#include <algorithm>
#include <functional>
#include <map>
#include <set>

#include "cli/info/line_matching.hpp"
#include "contract/circuit/analysis.hpp"
#include "runtime/io/text/names.hpp"

namespace medc::cli {
namespace {

/// A file and a line, or a handler and 0.
using Place = std::pair<std::string, std::uint32_t>;
/// For each place of the old version that lives on, where it is in the new.
using Moves = std::map<Place, Place>;

/// The lines of all the files of a version, one after another.
struct Listing {
  void add(Place place, std::string_view text) {
    places.push_back(std::move(place));
    texts.emplace_back(text);
  }

  std::vector<Place> places;
  std::vector<std::string> texts;
};

/// What a circuit tells of one line.
struct LineGates {
  std::set<std::string_view> words;  ///< Its handler, its kinds of gate, and the names in it.
  std::uint64_t products = 0;
};

std::map<Place, LineGates> lines_of(const Circuit& circuit, bool with_gadgets) {
  std::map<Place, LineGates> lines;
  const auto line_at = [&](Origin origin) -> LineGates& {
    LineGates& line = lines[{circuit.names[origin.file], origin.line}];
    line.words.insert(circuit.names[origin.handler]);
    return line;
  };
  const auto read = [&](const Function& function, double) {
    const Gates& gates = function.gates;
    for (Wire wire = 0; wire < gates.size(); ++wire) {
      const Gate& gate = gates[wire];
      LineGates& line = line_at(gate.origin);
      // Lines share public gates such as constants, so an edit elsewhere may take those away.
      if (gate.secrecy != Secrecy::secret) continue;
      line.words.insert({name_of(gate.op), circuit.names[gate.name]});
      if (multiplies_secrets(gates, wire)) line.products += gate.elements();
      for (const Gadget& gadget : circuit.names.mark(with_gadgets ? gate.mark : 0)) {
        line.words.insert(circuit.names[gadget.expression]);
      }
    }
    for (const Effect& effect : function.effects) {
      line_at(effect.origin).words.insert(name_of(effect.kind));
    }
  };
  for (const Phase phase : phases) for_each_function(circuit, phase, read);
  lines.erase(Place());
  return lines;
}

Listing listing_of(const Comparison& comparison, const Profile& profile) {
  // The first version of the text form has no gadgets.
  const bool with_gadgets =
      comparison.before.circuit.text_version != 1 && comparison.after.circuit.text_version != 1;
  Listing listing;
  std::set<std::string> files;
  for (const auto& [place, gates] : lines_of(profile.circuit, with_gadgets)) {
    if (!comparison.from_source()) {
      listing.add(place, fmt::format("{} {}", fmt::join(gates.words, " "), gates.products));
    } else if (files.insert(place.first).second) {
      std::string_view text = source_text(*profile.program, place.first);
      for (std::uint32_t line = 1; !text.empty(); ++line) {
        listing.add({place.first, line}, rt::trimmed(line_of(text, 1)));
        text.remove_prefix(std::min(text.find('\n'), text.size() - 1) + 1);
      }
    }
  }
  return listing;
}

Moves moves_of_lines(const Comparison& comparison) {
  const Listing before = listing_of(comparison, comparison.before);
  const Listing after = listing_of(comparison, comparison.after);
  const std::vector<std::optional<std::size_t>> partners = match_lines(before.texts, after.texts);
  // The work of no line stays where it is.
  Moves moves{{Place(), Place()}};
  for (std::size_t line = 0; line < partners.size(); ++line) {
    if (partners[line]) moves.emplace(before.places[line], after.places[*partners[line]]);
  }
  return moves;
}

/// A handler is known by its name.
Moves moves_of_handlers(const Comparison& comparison) {
  Moves moves;
  for (const Profile* profile : {&comparison.before, &comparison.after}) {
    for (const CostShare& share : profile->summary.costs.handlers) {
      moves.emplace(Place(share.name, 0), Place(share.name, 0));
    }
  }
  return moves;
}

/// How far apart the two costs are, first in what needs messages.
std::pair<std::uint64_t, std::uint64_t> size_of(const CostChange& change) {
  const auto apart = [](std::uint64_t a, std::uint64_t b) { return a > b ? a - b : b - a; };
  const auto before = change.before.value_or(CostShare()).cost.weight();
  const auto after = change.after.value_or(CostShare()).cost.weight();
  return {apart(before.first, after.first), apart(before.second, after.second)};
}

std::vector<CostChange> cost_changes(const std::vector<CostShare>& old_shares,
                                     const std::vector<CostShare>& new_shares, const Moves& moves) {
  // A place that both versions have costs nothing in one that does not list it.
  std::map<Place, CostChange> by_new_place;
  for (const auto& [from, to] : moves) {
    by_new_place[to] = {CostShare{from.first, from.second, {}}, CostShare{to.first, to.second, {}}};
  }
  std::vector<CostChange> changes;
  for (const CostShare& share : old_shares) {
    const auto move = moves.find({share.name, share.line});
    (move == moves.end() ? changes.emplace_back() : by_new_place[move->second]).before = share;
  }
  for (const CostShare& share : new_shares) by_new_place[{share.name, share.line}].after = share;
  for (auto& [place, change] : by_new_place) {
    const CostShare before = change.before.value_or(CostShare());
    if (before.cost == change.after->cost && before.depth == change.after->depth) continue;
    changes.push_back(std::move(change));
  }
  std::ranges::stable_sort(changes, std::greater(), size_of);
  return changes;
}

std::vector<StateChange> state_changes(const Circuit& before, const Circuit& after) {
  std::map<std::string_view, StateChange> by_name;
  for (const Slot& slot : before.slots) {
    if (!slot.temporary) by_name[slot.name].before = &slot;
  }
  for (const Slot& slot : after.slots) {
    if (!slot.temporary) by_name[slot.name].after = &slot;
  }
  std::vector<StateChange> changes;
  for (const auto& [name, change] : by_name) {
    const bool in_both = change.before != nullptr && change.after != nullptr;
    if (in_both && secrecy_text(*change.before) == secrecy_text(*change.after)) continue;
    changes.push_back(change);
  }
  return changes;
}

/// Each thing that a run makes public, under a key that is the same in both versions if the thing
/// is. `moves` is given for the old version.
std::map<std::string, std::string> public_facts(const Profile& profile, bool from_source,
                                                const Moves* moves) {
  std::map<std::string, std::string> facts;
  for (const std::string& fact : profile.always_public()) facts.emplace(fact, fact);
  const auto key_of = [&](const std::string& path, std::uint32_t line) {
    Place place(path, line);
    if (moves != nullptr)
      place = moves->contains(place) ? moves->at(place) : Place(path + " before", line);
    return fmt::format("{}:{}", place.first, place.second);
  };
  for (const Opening& opening : profile.openings(from_source)) {
    const std::string source =
        from_source && opening.is_reveal ? profile.source(opening.file, opening.line) : "";
    facts.emplace(fmt::format("{} opens {} {}", key_of(opening.file, opening.line),
                              opening.is_reveal, source),
                  profile.opening_text(opening));
  }
  if (!from_source) return facts;
  for (const ir::Leak& leak : profile.program->leaks) {
    const std::string& path = profile.program->files[leak.location.file].path;
    facts.emplace(fmt::format("{} {} {} {}", key_of(path, leak.location.line), leak.is_stop,
                              leak.meant, leak.secret),
                  profile.leak_text(leak));
  }
  return facts;
}

std::vector<std::string> only_in(const std::map<std::string, std::string>& facts,
                                 const std::map<std::string, std::string>& others) {
  std::vector<std::string> texts;
  for (const auto& [key, text] : facts) {
    if (!others.contains(key)) texts.push_back(text);
  }
  return texts;
}

}  // namespace

Comparison::Comparison(const Profile& before, const Profile& after)
    : before(before), after(after), state(state_changes(before.circuit, after.circuit)) {
  const Costs& old_costs = before.summary.costs;
  const Costs& new_costs = after.summary.costs;
  const Moves moves = moves_of_lines(*this);
  handlers = cost_changes(old_costs.handlers, new_costs.handlers, moves_of_handlers(*this));
  lines = cost_changes(old_costs.lines, new_costs.lines, moves);
  const auto old_facts = public_facts(before, from_source(), &moves);
  const auto new_facts = public_facts(after, from_source(), nullptr);
  public_before = only_in(old_facts, new_facts);
  public_after = only_in(new_facts, old_facts);
}

}  // namespace medc::cli
