// The code with which a routine shows values: to its author in a remark, or to all in a `reveal`.

#include "backend/llvm/host.hpp"
#include "backend/llvm/routine_emitter.hpp"

namespace medc::backend {
namespace {

bool compares(const ir::Expr& expr) {
  return expr.op >= ir::ExprOp::equal && expr.op <= ir::ExprOp::greater_equal;
}

/// Whether it is a routine with which the checker compares structures. All of one has one location.
bool is_generated(const ir::Program& program, const ir::Routine& routine) {
  return routine.parameters.size() == 2 &&
         program[routine.parameters[0]].location == routine.location;
}

/// The comparison of structures in a condition, or that of arrays in one like `!any(a == b)`.
const ir::Expr* inner_comparison(const ir::Program& program, const ir::Expr& expr) {
  const bool is_call = expr.op == ir::ExprOp::call;
  if (compares(expr) || (is_call && is_generated(program, program[expr.routine()]))) return &expr;
  const bool passes_on =
      (is_call && expr.operands.size() == 1) || expr.op == ir::ExprOp::logical_not;
  return passes_on ? inner_comparison(program, program[expr.operands[0]]) : nullptr;
}

}  // namespace

bool RoutineEmitter::in_library(const ir::SourceLocation& location) const {
  return location.file != 0 && program_.files[location.file].standard;
}

llvm::Value* RoutineEmitter::site(Site site) {
  site.in_library = in_library(site.location);
  return b_.getInt64(module_.add_site(std::move(site)));
}

/// The three parts of a `StoredValue`.
llvm::SmallVector<llvm::Value*, 3> RoutineEmitter::for_host(const Typed& typed) {
  if (!program_[typed.type].is_scalar()) {
    return {type_number(typed.type), typed.value, b_.getInt64(layout_.size(typed.type))};
  }
  const unsigned width = std::max(width_of(typed.value), 64U);
  return {type_number(typed.type), arithmetic_.spill(b_.resize(typed.value, width)),
          b_.getInt64(width / 8)};
}

void RoutineEmitter::remark(Site site, llvm::ArrayRef<Typed> values) {
  for (const Typed& value : values) {
    const auto stored = for_host(value);
    b_.call_host(symbol::show, {host_, stored[0], stored[1], stored[2]});
  }
  b_.call_host(symbol::remark, {host_, this->site(std::move(site))});
}

llvm::Value* RoutineEmitter::reveal(const ir::Expr& expr) {
  llvm::Value* value = evaluate(expr.operands[0]);
  if (routine_.user == ir::Routine::User::mediator) {
    const auto stored = for_host({expr.type, value});
    b_.call_host(symbol::reveal, {host_, site({expr.location}), stored[0], stored[1], stored[2]});
  }
  return value;
}

/// Whether it is an argument of the routine, or a part of one, and not the routine's own work.
bool RoutineEmitter::is_given(ir::ExprId id) const {
  const ir::Expr& expr = program_[id];
  if (expr.op == ir::ExprOp::variable) return given_.contains(expr.variable());
  return (expr.op == ir::ExprOp::convert || expr.op == ir::ExprOp::element ||
          expr.op == ir::ExprOp::member) &&
         is_given(expr.operands[0]);
}

void RoutineEmitter::watch_wrap(const ir::Expr& convert, llvm::Value* operand,
                                llvm::Value* result) {
  const TypeId from = innermost(program_.types, program_[convert.operands[0]].type);
  const TypeId to = innermost(program_.types, convert.type);
  if (!module_.makes_remarks() || convert.fits || convert.cast || !width_of(program_[to])) return;
  llvm::Value* meant = arithmetic_.before_wrap(convert, operand);
  const unsigned width = std::max(width_of(meant), width_of(result));
  b_.when(b_.CreateICmpNE(b_.resize(meant, width), b_.resize(result, width)), [&] {
    const std::string middle =
        " does not fit '" + to_string(program_.types, to) + "', and wraps to ";
    remark({.location = convert.location, .kind = Remark::Kind::wrap, .pieces = {"", middle, ""}},
           {{from, operand}, {to, result}});
  });
}

// The library reads past an end on purpose, so there only an index that the user gave counts.
void RoutineEmitter::watch_index(ir::ExprId id, llvm::Value* index, llvm::Value* length,
                                 llvm::Value* matters) {
  const ir::Expr& expr = program_[id];
  if (!module_.makes_remarks() || is_generated(program_, routine_)) return;
  if (in_library(expr.location) && !is_given(id)) return;
  Site site{.location = expr.location,
            .kind = Remark::Kind::outside,
            .pieces = {"index ", " is out of range for a length of ",
                       ": a read there gives zero, and a write does nothing"}};
  if (in_library(expr.location)) site.routine = id_;
  b_.when(b_.CreateAnd(b_.CreateNot(b_.is_below(index, length)), matters), [&] {
    remark(site, {{expr.type, index}, {expr.type, length}});
  });
}

void RoutineEmitter::watch_push(const Type& list, llvm::Value* is_full) {
  if (!module_.makes_remarks() || in_library(statement_)) return;
  const std::string text =
      "the list is full at a length of " + std::to_string(list.length) + ", so 'push' does nothing";
  b_.when(is_full, [&] {
    remark({.location = statement_, .kind = Remark::Kind::outside, .pieces = {text}}, {});
  });
}

void RoutineEmitter::check(ir::ExprId condition, const std::string& text) {
  const ir::Expr& expr = program_[condition];
  if (expr.op == ir::ExprOp::logical_and) {
    for (const ir::ExprId part : expr.operands) check(part, text);
    return;
  }
  llvm::SmallVector<Typed, 2> sides;
  const auto evaluate_sides = [&](const ir::Expr& comparison) {
    for (const ir::ExprId id : comparison.operands)
      sides.push_back({program_[id].type, evaluate(id)});
  };
  if (compares(expr)) evaluate_sides(expr);
  llvm::Value* holds =
      compares(expr) ? apply(expr, {sides[0].value, sides[1].value}) : evaluate(condition);
  b_.when(b_.CreateNot(holds), [&] {
    // These sides are computed again, which gives the same values if nothing is drawn.
    const ir::Expr* inner =
        sides.empty() && !routine_.draws ? inner_comparison(program_, expr) : nullptr;
    if (inner != nullptr) evaluate_sides(*inner);
    remark({.location = statement_, .kind = Remark::Kind::failed_assertion, .pieces = {text}},
           sides);
  });
}

void RoutineEmitter::run(const ir::Assert& assertion) {
  if (module_.makes_remarks()) check(assertion.condition, assertion.text);
}

void RoutineEmitter::run(const ir::Print& print) {
  if (!module_.makes_remarks()) return;
  Site site{.location = statement_, .kind = Remark::Kind::print, .pieces = {""}};
  llvm::SmallVector<Typed> values;
  for (const auto& part : print.parts) {
    if (&part != &print.parts.front()) site.pieces.back() += ' ';
    if (const auto* id = std::get_if<ir::ExprId>(&part)) {
      values.push_back({program_[*id].type, evaluate(*id)});
      site.pieces.emplace_back();
    } else {
      site.pieces.back() += std::get<std::string>(part);
    }
  }
  remark(std::move(site), values);
}

}  // namespace medc::backend
