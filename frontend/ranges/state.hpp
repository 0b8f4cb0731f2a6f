#pragma once

// What the analysis knows at one point of a program.
//
// A value is described by a few intervals: one for a scalar, those of each member in turn for a
// structure, and for an array those of one element that stands for all. A list has one for its
// length, and then those of one element that stands for all it holds. A `field` has [0, 0].

#include <memory>

#include "frontend/ranges/numbering.hpp"

namespace medc::frontend {

using Ranges = std::vector<Interval>;

void include(Ranges& into, const Ranges& more);

/// One interval of one variable.
struct Slot {
  Interval range;
  /// Its net change in this iteration of the enclosing loop, if it was only ever added to. That
  /// bounds a running total without going through every iteration.
  std::optional<Interval> gain = {};

  void include(const Slot& other);
};

/// A list of slots in copy-on-write pages, so that a branch costs little however many variables it
/// leaves alone.
class Slots {
 public:
  const Slot& operator[](std::size_t index) const {
    return (*pages_[index / page_size])[index % page_size];
  }
  Slot& operator[](std::size_t index) { return own(index / page_size)[index % page_size]; }

  void resize(std::size_t size);
  void include(const Slots& other);
  /// What a copy costs, in steps of the analysis.
  std::size_t cost_of_copy() const {
    return pages_.empty() ? 0 : (pages_[0]->size() + pages_.size()) / 2;
  }

 private:
  static constexpr std::size_t page_size = 64;
  using Page = std::vector<Slot>;

  Page& own(std::size_t page);

  std::vector<std::shared_ptr<Page>> pages_;
};

/// A fact is of one of two kinds. Without a `definition`, a condition showed that left - right lies
/// in `difference`, where `right` may be none. With one, a `let` gave the bool `left` the value of
/// `right`, which is the expression `definition`.
struct Fact {
  ValueNumber left{};
  ValueNumber right{};
  Interval difference = {};
  std::optional<ir::ExprId> definition = {};
};

struct State {
  bool reachable = false;
  Slots slots = {};
  std::vector<Fact> facts = {};
  std::uint32_t sent = 0;  ///< The agent has sent at least so many messages.

  /// Merges two paths of control, keeping only what holds on both.
  void join(State other);
  void learn(Fact fact);
  void forget(ir::VariableId changed, const Numbering& numbering);
};

/// Where each variable's slots lie: those of the roles first, then those of one routine.
class Layout {
 public:
  explicit Layout(const ir::Program& program);

  /// Every value of the type.
  const Ranges& all_of(TypeId type);
  std::size_t size_of(TypeId type) const { return sizes_[type]; }
  /// Whether the type's last interval holds all its leaves, as `ir::Expr::range` does.
  bool has_one_range(TypeId type) const;
  std::size_t offset_of(ir::VariableId variable) const { return offsets_[index_of(variable)]; }
  std::size_t offset_of_member(TypeId structure, std::uint32_t member) const;
  std::size_t slots_of_roles() const { return slots_of_roles_; }
  std::size_t slots_in(ir::RoutineId routine) const { return frame_sizes_[routine]; }

 private:
  std::size_t place(const std::vector<ir::VariableId>& variables, std::size_t next);

  const ir::Program& program_;
  Table<TypeId, std::size_t> sizes_;
  std::map<TypeId, Ranges> full_ranges_;
  std::vector<std::size_t> offsets_;
  std::size_t slots_of_roles_ = 0;
  Table<ir::RoutineId, std::size_t> frame_sizes_;
};

}  // namespace medc::frontend
