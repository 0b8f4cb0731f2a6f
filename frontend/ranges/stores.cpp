// What a store does to the ranges of its variable, and how much it adds to them.

#include "frontend/ranges/analyser.hpp"

namespace medc::frontend {

using ir::ExprOp;

void Analyser::set(ir::VariableId variable, const Ranges& ranges, State& state) {
  for (std::size_t i = 0; i < ranges.size(); ++i) {
    state.slots[layout_.offset_of(variable) + i] = {ranges[i]};
  }
  state.forget(variable, numbering_);
  record(variable, ranges);
}

Analyser::Place Analyser::locate(ir::VariableId variable, std::vector<ir::PlaceStep>& path,
                                 const State& state) {
  Place place{program_[variable].type, layout_.offset_of(variable)};
  for (ir::PlaceStep& step : path) {
    const Type& whole = program_[place.type];
    if (step.element) {
      const bool fits = is_within(*step.element, scalar(*step.element, state), place.type);
      if (recording_) step.fits = (recorded_steps_.insert(&step).second || step.fits) && fits;
      place = {whole.element, place.slot + (whole.is_list() ? 1 : 0), true};
    } else {
      place.slot += layout_.offset_of_member(place.type, step.member);
      place.type = whole.members[step.member].type;
    }
  }
  return place;
}

void Analyser::assign(ir::Assign& assign, State& state) {
  const Place place = locate(assign.variable, assign.path, state);
  const Ranges ranges = value(assign.value, state);
  std::optional<Interval> gain;
  if (layout_.has_one_range(place.type) && state.slots[place.slot + ranges.size() - 1].gain) {
    gain = is_field(place.type) ? Interval() : gain_of(assign.value, assign, state);
  }
  for (std::size_t i = 0; i < ranges.size(); ++i) {
    Slot& slot = state.slots[place.slot + i];
    Slot stored{ranges[i]};
    if (gain && i + 1 == ranges.size()) stored.gain = bound_of(ExprOp::add, *slot.gain, *gain);
    // So a list that is sometimes cleared is still no longer than all its pushes make it.
    if (assign.clears && i == 0 && slot.gain)
      stored.gain = {-BigInt(program_[place.type].length), 0};
    if (place.is_shared) stored.include(slot);
    slot = std::move(stored);
  }
  state.forget(assign.variable, numbering_);
  record(assign.variable, ranges);
}

void Analyser::push(ir::StmtId id, State& state) {
  auto& push = std::get<ir::Push>(program_.stmts[id].action);
  const Place place = locate(push.variable, push.path, state);
  const Ranges pushed = value(push.value, state);
  const std::uint32_t room = program_[place.type].length;
  const Slot before = state.slots[place.slot];
  const ValueNumber number = numbering_.of_length(numbering_.of(push.variable, push.path));
  const Interval length = apply_facts(before.range, number, ValueNumber::none, state);
  if (recording_ && length.hi >= room) findings_.full_pushes.emplace(id, room);

  Slot longer{lesser({length.lo + 1, length.hi + 1}, {room, room})};
  if (before.gain) longer.gain = bound_of(ExprOp::add, *before.gain, {0, 1});
  if (place.is_shared) longer.include(before);
  state.slots[place.slot] = std::move(longer);
  for (std::size_t i = 0; i < pushed.size(); ++i) {
    Slot& slot = state.slots[place.slot + 1 + i];
    slot = {before.range.hi == 0 ? pushed[i] : hull(slot.range, pushed[i])};
  }
  state.forget(push.variable, numbering_);
  record(push.variable, pushed);
}

/// How much the expression exceeds the old value of the place, if it is that value plus something.
std::optional<Interval> Analyser::gain_of(ir::ExprId id, const ir::Assign& assign,
                                          const State& state) {
  id = unconverted(program_, id);
  if (reads_place(id, assign)) return Interval();
  const ir::Expr& expr = program_[id];
  const std::vector<ir::ExprId>& operands = expr.operands;
  if (expr.op == ExprOp::convert) {
    const auto fraction = [&](TypeId type) {
      return program_[innermost(program_.types, type)].fraction;
    };
    const TypeId from = program_[operands[0]].type;
    const bool keeps = !is_field(from) && fraction(from) == fraction(expr.type) &&
                       layout_.all_of(expr.type).back().contains(trial_scalar(operands[0], state));
    return keeps ? gain_of(operands[0], assign, state) : std::nullopt;
  }
  if (expr.op == ExprOp::select || expr.op == ExprOp::blend) {
    const auto a = gain_of(operands[1], assign, state);
    const auto b = gain_of(operands[2], assign, state);
    return a && b ? std::optional(hull(*a, *b)) : std::nullopt;
  }
  if (expr.op != ExprOp::add && expr.op != ExprOp::subtract) return std::nullopt;
  for (int side = 0; side < (expr.op == ExprOp::add ? 2 : 1); ++side) {
    if (const auto gain = gain_of(operands[side], assign, state)) {
      return bound_of(expr.op, *gain, trial_scalar(operands[1 - side], state));
    }
  }
  return std::nullopt;
}

bool Analyser::reads_place(ir::ExprId id, const ir::Assign& assign) {
  for (auto step = assign.path.rbegin(); step != assign.path.rend(); ++step) {
    const ir::Expr& expr = program_[id];
    const bool matches = step->element
                             ? expr.op == ExprOp::element &&
                                   numbering_.of(expr.operands[1]) == numbering_.of(*step->element)
                             : expr.op == ExprOp::member && expr.index == step->member;
    if (!matches) return false;
    id = expr.operands[0];
  }
  return program_[id].op == ExprOp::variable && program_[id].variable() == assign.variable;
}

}  // namespace medc::frontend
