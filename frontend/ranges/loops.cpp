// The ranges in loops. A short loop is unrolled. For a long one the analysis finds an invariant,
// that is, intervals that hold at the start of every iteration, and runs the body once on those.

#include <algorithm>

#include "frontend/base/walk.hpp"
#include "frontend/ranges/analyser.hpp"

namespace medc::frontend {
namespace {

using ir::ExprOp;

/// The most copies of a body that nested loops are unrolled into.
constexpr std::size_t unrolled_copies = 1024;
/// A loop of at most this many iterations goes through them one by one, which is the most precise.
constexpr std::size_t few_iterations = 64;
// The steps that one loop may spend on single iterations before it widens an interval. A variable
// that is only added to jumps to the sum of all its gains, and any other to the end of its type.
constexpr std::size_t steps_before_summing = 20'000;
constexpr std::size_t steps_before_widening = 200'000;
// An untyped variable has no end, so it gets more if that takes it through all the iterations.
constexpr std::size_t steps_before_widening_untyped = 2'000'000;
// A loop inside a very long one is run several times for each level, so it gets fewer.
constexpr std::size_t many_iterations = 4'096;
constexpr std::size_t steps_before_summing_nested = 500;

/// How a loop's body uses one variable: how often at all, and how often with the loop's counter as
/// the index at each depth.
struct VariableUses {
  std::size_t total = 0;
  std::map<std::size_t, std::size_t> at_counter;
  bool is_assigned = false;
  bool is_local = false;
};

std::map<ir::VariableId, VariableUses> uses_in(const ir::Program& program, const ir::For& loop,
                                               Budget& budget) {
  std::map<ir::VariableId, VariableUses> uses;
  const auto is_counter = [&](ir::ExprId id) { return equals_counter(program, id, loop); };
  const auto note_store = [&](const auto& store) {
    VariableUses& use = uses[store.variable];
    use.is_assigned = true;
    ++use.total;
    for (std::size_t depth = 0; depth < store.path.size(); ++depth) {
      const auto& index = store.path[depth].element;
      if (index && is_counter(*index)) ++use.at_counter[depth];
    }
  };
  for_each_stmt(program, loop.body, [&](ir::StmtId id) {
    const auto& action = program[id].action;
    if (const auto* declare = std::get_if<ir::Declare>(&action))
      uses[declare->variable].is_local = true;
    if (const auto* assign = std::get_if<ir::Assign>(&action)) note_store(*assign);
    if (const auto* push = std::get_if<ir::Push>(&action)) note_store(*push);
  });
  for_each_expr(program, loop.body, [&](ir::ExprId id) {
    const ir::Expr* expr = &program[id];
    budget.count(1);
    if (expr->op == ExprOp::variable) ++uses[expr->variable()].total;
    // A list's length is none of its elements.
    if (expr->op == ExprOp::length && program[expr->operands[0]].op == ExprOp::variable) {
      --uses[program[expr->operands[0]].variable()].total;
    }
    if (expr->op != ExprOp::element || !is_counter(expr->operands[1])) return;
    std::size_t steps = 0;
    for (; expr->op == ExprOp::element || expr->op == ExprOp::member; ++steps) {
      expr = &program[expr->operands[0]];
    }
    if (expr->op == ExprOp::variable) ++uses[expr->variable()].at_counter[steps - 1];
  });
  return uses;
}

/// What this many iterations can add up to, if each gains `gain`.
Interval total_gain(const Interval& gain, const BigInt& iterations) {
  return bound_of(ExprOp::multiply, gain, {0, iterations});
}

}  // namespace

/// The search for intervals that hold at the start of each of a loop's iterations.
class Analyser::Invariant {
 public:
  Invariant(Analyser& analyser, const State& entry, BigInt iterations, const Carried& carried,
            const Step& step)
      : start(entry),
        analyser_(analyser),
        entry_(entry),
        iterations_(std::move(iterations)),
        step_(step) {
    for (const ir::VariableId variable : carried.shared) {
      const Ranges& all = analyser.layout_.all_of(analyser.program_[variable].type);
      for (std::size_t i = 0; i < all.size(); ++i) {
        limits_.emplace_back(analyser.layout_.offset_of(variable) + i, all[i]);
      }
    }
    for (const auto* variables : {&carried.shared, &carried.per_element}) {
      for (const std::size_t slot : analyser.slots_of(*variables)) start.slots[slot].gain.emplace();
    }
  }

  void find() {
    const llvm::SaveAndRestore<bool> trial(analyser_.recording_, false);
    Exit outer = std::exchange(analyser_.exit_, {});
    // After k enlargements the intervals hold for the first k + 1 iterations.
    std::optional<State> end;
    for (; iteration_ + 1 < iterations_ && could_grow(); ++iteration_, end.reset()) {
      if (!enlarge(end.emplace(after_iteration()))) break;
    }
    if (has_jumped_ && shrink(end ? *end : after_iteration())) shrink(after_iteration());
    analyser_.exit_ = std::move(outer);
  }

  State after_iteration() const {
    const llvm::SaveAndRestore<bool> inside(
        analyser_.in_long_loop_,
        is_nested_ || (iterations_ > many_iterations && iterations_ != endless().hi));
    State state = start;
    analyser_.budget_.count(1 + state.slots.cost_of_copy());
    step_(state);
    return state;
  }

  State start;

 private:
  bool could_grow() const {
    return std::any_of(limits_.begin(), limits_.end(), [&](const auto& limit) {
      return start.slots[limit.first].range != limit.second;
    });
  }

  bool has_spent(std::size_t steps) const {
    if (analyser_.is_budget_half_spent()) return iteration_ > 0;
    return iterations_ > few_iterations && analyser_.budget_.spent() - spent_before_ > steps;
  }

  /// Whether to go through all iterations would take more than so many steps.
  bool would_spend(std::size_t steps) const {
    return iterations_ * (analyser_.budget_.spent() - spent_before_) >
           BigInt(steps) * (iteration_ + 1);
  }

  bool enlarge(const State& end) {
    bool changed = false;
    for (const auto& [slot, limit] : limits_) {
      if (!end.reachable) break;
      const Interval grown = grow(slot, end.slots[slot], limit);
      changed |= std::exchange(start.slots[slot].range, grown) != grown;
    }
    return changed;
  }

  Interval grow(std::size_t slot, const Slot& end, const Interval& limit) {
    const Interval& range = start.slots[slot].range;
    if (range.contains(end.range)) return range;
    if (end.gain) {
      const Interval reach = meet(limit, bound_of(ExprOp::add, entry_.slots[slot].range,
                                                  total_gain(*end.gain, iterations_ - 1)));
      if (range.contains(reach)) return range;
      const bool is_hurried = is_nested_ && would_spend(steps_before_summing);
      const std::size_t patience = is_hurried ? steps_before_summing_nested : steps_before_summing;
      if (has_spent(patience / analyser_.copies_)) return jump(hull(range, reach));
    }
    const bool can_finish = limit == endless() && !would_spend(2 * steps_before_widening_untyped);
    const std::size_t patience = iterations_ == endless().hi ? steps_before_summing
                                 : can_finish                ? steps_before_widening_untyped
                                                             : steps_before_widening;
    if (iteration_ < 2 || !has_spent(patience)) return hull(range, end.range);
    return jump({end.range.lo < range.lo ? limit.lo : range.lo,
                 end.range.hi > range.hi ? limit.hi : range.hi});
  }

  Interval jump(Interval range) {
    has_jumped_ = true;
    return range;
  }

  /// Narrows the intervals again, since a jump may overshoot. An iteration can start only with what
  /// the loop started with, or with what an iteration ended with.
  bool shrink(const State& end) {
    bool changed = false;
    for (const auto& limit : limits_) {
      const Interval& first = entry_.slots[limit.first].range;
      Interval& range = start.slots[limit.first].range;
      const Interval less =
          meet(range, end.reachable ? hull(first, end.slots[limit.first].range) : first);
      changed |= std::exchange(range, less) != less;
    }
    return changed;
  }

  Analyser& analyser_;
  const State& entry_;
  BigInt iterations_;
  const Step& step_;
  std::vector<std::pair<std::size_t, Interval>> limits_;  ///< Each slot with its type's values.
  std::size_t spent_before_ = analyser_.budget_.spent();
  std::size_t iteration_ = 0;
  bool has_jumped_ = false;
  bool is_nested_ = analyser_.in_long_loop_;
};

void Analyser::repeat(const Interval& iterations, const Carried& carried, const Step& step,
                      State& state) {
  if (!state.reachable || iterations.hi <= 0) return;
  for (const auto* variables : {&carried.shared, &carried.per_element}) {
    for (const ir::VariableId variable : *variables) state.forget(variable, numbering_);
  }
  Invariant invariant(*this, state, iterations.hi, carried, step);
  invariant.find();
  State left_before = std::exchange(exit_.state, {});
  State outer_breaks = std::exchange(exit_.broken, {});
  State end = invariant.after_iteration();
  end.join(std::exchange(exit_.broken, std::move(outer_breaks)));

  // Gains were counted from the start of one of this loop's iterations. The enclosing loop needs
  // them from the start of its own.
  const auto restore_gains = [&](const std::vector<ir::VariableId>& variables,
                                 const BigInt& times) {
    for (const std::size_t slot : slots_of(variables)) {
      if (exit_.state.reachable) exit_.state.slots[slot].gain.reset();
      if (!end.reachable) continue;
      const std::optional<Interval>& outer = state.slots[slot].gain;
      std::optional<Interval>& gain = end.slots[slot].gain;
      gain = outer && gain ? std::optional(bound_of(ExprOp::add, *outer, total_gain(*gain, times)))
                           : std::nullopt;
    }
  };
  restore_gains(carried.shared, iterations.hi);
  restore_gains(carried.per_element, 1);
  exit_.state.join(std::move(left_before));
  if (iterations.lo > 0) state.reachable = false;
  state.join(std::move(end));
}

void Analyser::run_loop(ir::StmtId id, State& state) {
  const ir::For& loop = std::get<ir::For>(program_[id].action);
  const Interval lo = scalar(loop.lo, state);
  const Interval hi = scalar(loop.hi, state);
  const Interval counters{lo.lo, hi.hi - 1};
  if (is_empty(counters)) return;
  record(loop.counter, {counters});
  const Interval iterations = distance(loop.lo, loop.hi, bound_of(ExprOp::subtract, hi, lo), state);
  const Carried& carried = carried_by(id);
  if (lo.lo == lo.hi && hi.lo == hi.hi && iterations.hi * copies_ <= unrolled_copies &&
      !is_budget_half_spent()) {
    return unroll(loop, counters, carried, state);
  }
  const auto step = [&](State& current) { run_iteration(loop, counters, carried, current); };
  repeat(iterations, carried, step, state);
}

void Analyser::run_iteration(const ir::For& loop, const Interval& counters, const Carried& carried,
                             State& state) {
  set(loop.counter, {counters}, state);
  state.forget(Numbering::chance, numbering_);
  // In `for i in lo..len(x)` the element x[i] is held, unless the loop changes what its bound
  // reads.
  if (const ir::ExprId end = unconverted(program_, loop.hi); is_length(program_[end])) {
    const ValueNumber length = numbering_.of(end);
    const auto is_read = [&](ir::VariableId id) { return numbering_.mentions(length, id); };
    const bool is_whole = program_[program_[end].operands[0]].op == ExprOp::variable;
    if (std::ranges::none_of(carried.shared, is_read) &&
        (is_whole || std::ranges::none_of(carried.per_element, is_read))) {
      state.learn({numbering_.of(loop.counter), length, {endless().lo, -1}});
    }
  }
  State outer = std::exchange(exit_.continued, {});
  run(loop.body, state);
  state.join(std::exchange(exit_.continued, std::move(outer)));
}

void Analyser::unroll(const ir::For& loop, const Interval& counters, const Carried& carried,
                      State& state) {
  const std::vector<std::size_t> per_element = slots_of(carried.per_element);
  std::vector<Slot> before;
  before.reserve(per_element.size());
  for (const std::size_t slot : per_element) before.push_back(state.slots[slot]);
  std::vector<Slot> after = before;

  const std::size_t outer_copies = copies_;
  State outer_breaks = std::exchange(exit_.broken, {});
  copies_ *= *(counters.hi - counters.lo + 1).to_int64();
  for (BigInt counter = counters.lo; counter <= counters.hi && state.reachable; counter += 1) {
    budget_.count(1);
    run_iteration(loop, {counter, counter}, carried, state);
    for (std::size_t i = 0; state.reachable && i < per_element.size(); ++i) {
      after[i].include(std::exchange(state.slots[per_element[i]], before[i]));
    }
  }
  copies_ = outer_copies;
  state.join(std::exchange(exit_.broken, std::move(outer_breaks)));
  for (std::size_t i = 0; state.reachable && i < per_element.size(); ++i) {
    state.slots[per_element[i]].include(after[i]);
  }
}

const Analyser::Carried& Analyser::carried_by(ir::StmtId id) {
  const auto [entry, is_new] = carried_.try_emplace(id);
  if (!is_new) return entry->second;
  const ir::For& loop = std::get<ir::For>(program_[id].action);
  const bool returns = can_return(program_, loop.body);
  for (const auto& [variable, use] : uses_in(program_, loop, budget_)) {
    if (!use.is_assigned || use.is_local) continue;
    const std::size_t total = use.total;
    // State outlives a `return`, with all that earlier iterations wrote.
    const bool is_per_element =
        !(returns && program_[variable].kind == ir::Variable::Kind::state) &&
        std::any_of(use.at_counter.begin(), use.at_counter.end(),
                    [&](const auto& count) { return count.second == total; });
    (is_per_element ? entry->second.per_element : entry->second.shared).push_back(variable);
  }
  return entry->second;
}

std::vector<std::size_t> Analyser::slots_of(const std::vector<ir::VariableId>& variables) const {
  std::vector<std::size_t> slots;
  for (const ir::VariableId variable : variables) {
    for (std::size_t i = 0; i < layout_.size_of(program_[variable].type); ++i) {
      slots.push_back(layout_.offset_of(variable) + i);
    }
  }
  return slots;
}

}  // namespace medc::frontend
