#include "frontend/ranges/state.hpp"

#include <algorithm>

#include "frontend/base/walk.hpp"
#include "frontend/ranges/intervals.hpp"

namespace medc::frontend {
namespace {

constexpr std::size_t remembered_facts = 32;

}  // namespace

void include(Ranges& into, const Ranges& more) {
  for (std::size_t i = 0; i < into.size(); ++i) into[i] = hull(into[i], more[i]);
}

void Slot::include(const Slot& other) {
  range = hull(range, other.range);
  gain = gain && other.gain ? std::optional(hull(*gain, *other.gain)) : std::nullopt;
}

void Slots::resize(std::size_t size) {
  pages_.resize((size + page_size - 1) / page_size);
  for (std::size_t page = 0; page < pages_.size(); ++page) {
    const std::size_t wanted = std::min(page_size, size - page * page_size);
    if (!pages_[page]) pages_[page] = std::make_shared<Page>();
    if (pages_[page]->size() != wanted) own(page).resize(wanted);
  }
}

void Slots::include(const Slots& other) {
  for (std::size_t page = 0; page < pages_.size(); ++page) {
    if (pages_[page] == other.pages_[page]) continue;
    Page& mine = own(page);
    for (std::size_t i = 0; i < mine.size(); ++i) mine[i].include((*other.pages_[page])[i]);
  }
}

Slots::Page& Slots::own(std::size_t page) {
  if (pages_[page].use_count() > 1) pages_[page] = std::make_shared<Page>(*pages_[page]);
  return *pages_[page];
}

void State::join(State other) {
  if (!other.reachable) return;
  if (!reachable) {
    *this = std::move(other);
    return;
  }
  slots.include(other.slots);
  sent = std::min(sent, other.sent);
  std::vector<Fact> common;
  for (const Fact& fact : facts) {
    const auto theirs = std::find_if(other.facts.rbegin(), other.facts.rend(), [&](const Fact& f) {
      return f.left == fact.left && f.right == fact.right && f.definition == fact.definition;
    });
    if (theirs == other.facts.rend()) continue;
    common.push_back(fact);
    common.back().difference = hull(fact.difference, theirs->difference);
  }
  facts = std::move(common);
}

void State::learn(Fact fact) {
  if (facts.size() == remembered_facts) facts.erase(facts.begin());
  facts.push_back(std::move(fact));
}

void State::forget(ir::VariableId changed, const Numbering& numbering) {
  std::erase_if(facts, [&](const Fact& fact) {
    return numbering.mentions(fact.left, changed) || numbering.mentions(fact.right, changed);
  });
}

Layout::Layout(const ir::Program& program) : program_(program), offsets_(program.variables.size()) {
  for (const Type& type : program.types) {
    std::size_t size = type.is_scalar() || type.is_list() ? 1 : 0;
    if (type.has_elements()) size += sizes_[type.element];
    for (const Member& member : type.members) size += sizes_[member.type];
    sizes_.add(size);
  }
  // The roles never run together, so they share their slots.
  for (const ir::Role* role : roles_of(program)) {
    slots_of_roles_ = std::max(slots_of_roles_, place(role->inputs, place(role->state, 0)));
  }
  std::vector<std::size_t> first_slot(program.routines.size());
  for (const ir::Role* role : roles_of(program)) {
    for (const ir::RoutineId id : handlers_of(*role)) first_slot[index_of(id)] = slots_of_roles_;
  }
  for (const ir::Routine& routine : program.routines) {
    frame_sizes_.add(
        place(routine.locals, place(routine.parameters, first_slot[frame_sizes_.size()])));
  }
}

std::size_t Layout::place(const std::vector<ir::VariableId>& variables, std::size_t next) {
  for (const ir::VariableId variable : variables) {
    offsets_[index_of(variable)] = next;
    next += sizes_[program_[variable].type];
  }
  return next;
}

const Ranges& Layout::all_of(TypeId id) {
  const auto [entry, is_new] = full_ranges_.try_emplace(id);
  Ranges& ranges = entry->second;
  if (!is_new) return ranges;
  const Type& type = program_[id];
  if (type.kind == Type::Kind::exact) {
    ranges = {endless()};
  } else if (type.is_scalar()) {
    ranges = {values_of(type).value_or(Interval())};
  } else if (type.is_list()) {
    ranges = {{0, type.length}};
  }
  const auto append = [&](TypeId part) {
    const Ranges& more = all_of(part);
    ranges.insert(ranges.end(), more.begin(), more.end());
  };
  if (type.has_elements()) append(type.element);
  for (const Member& member : type.members) append(member.type);
  return ranges;
}

bool Layout::has_one_range(TypeId type) const {
  return sizes_[type] == 1 || program_[innermost(program_.types, type)].is_scalar();
}

std::size_t Layout::offset_of_member(TypeId structure, std::uint32_t member) const {
  std::size_t offset = 0;
  for (std::uint32_t i = 0; i < member; ++i) offset += sizes_[program_[structure].members[i].type];
  return offset;
}

}  // namespace medc::frontend
