// What follows from the ranges: warnings, errors about width, and the choice of field.

#include <algorithm>

#include "frontend/base/arithmetic.hpp"
#include "frontend/base/walk.hpp"
#include "frontend/diagnostics/budget.hpp"
#include "frontend/ranges/ranges.hpp"

namespace medc::frontend {
namespace {

using ir::ExprOp;
using CallChain = std::vector<ir::SourceLocation>;

/// Visits each expression that some routines can reach, operands first, with the chain of calls.
class ReachableExprs {
 public:
  using Filter = std::function<bool(ir::ExprId)>;
  using Visitor = std::function<void(const ir::Expr&, const CallChain&)>;
  using StmtVisitor = std::function<bool(const ir::Stmt&, const CallChain&)>;

  /// `enters` sees each statement first, and says whether to visit its expressions.
  ReachableExprs(const ir::Program& program, Filter skips, Visitor visit, StmtVisitor enters = {})
      : program_(program),
        skips_(std::move(skips)),
        visit_(std::move(visit)),
        enters_(std::move(enters)) {}

  void from(const std::vector<ir::RoutineId>& routines) {
    for (const ir::RoutineId routine : routines) {
      if (!seen_.insert(routine).second) continue;
      for_each_stmt(program_, program_[routine].body, [&](ir::StmtId stmt) {
        if (enters_ && !enters_(program_[stmt], calls_)) return;
        for (const ir::ExprId root : exprs_of(program_[stmt])) walk(root);
      });
    }
  }

 private:
  void walk(ir::ExprId id) {
    if (skips_(id)) return;
    const ir::Expr& expr = program_[id];
    const DepthGuard depth_guard(depth_, expr.location);
    for (const ir::ExprId operand : expr.operands) walk(operand);
    if (expr.op == ExprOp::call) {
      calls_.push_back(expr.location);
      within_call(program_.files, expr.location, [&] { from({expr.routine()}); });
      calls_.pop_back();
    }
    visit_(expr, calls_);
  }

  const ir::Program& program_;
  Filter skips_;
  Visitor visit_;
  StmtVisitor enters_;
  std::set<ir::RoutineId> seen_;
  CallChain calls_;
  std::size_t depth_ = 0;
};

bool skips_nothing(ir::ExprId /*id*/) { return false; }

std::string range_text(const Interval& range, std::uint32_t fraction) {
  return to_decimal(range.lo, fraction) + "..=" + to_decimal(range.hi, fraction);
}

Diagnostic wrap_warning(const ir::Program& program, const ir::Expr& store) {
  const ir::Expr& value = program[store.operands[0]];
  const std::uint32_t fraction = program[innermost(program.types, value.type)].fraction;
  const TypeId type = innermost(program.types, store.type);
  const std::string name = medc::to_string(program.types, type);
  return diagnose(DiagnosticKind::may_wrap, store.location, range_text(value.range, fraction), name,
                  range_text(*values_of(program[type]), program[type].fraction))
      .help("use a wider type, guard it with an 'if', or write 'as " + name +
            "' to wrap on purpose");
}

/// Advises on a value whose range spans `room` or more. The advice is about the first operation in
/// it whose range does.
std::string advice_on_width(const ir::Program& program, const ir::Expr* expr, const BigInt& room) {
  const auto is_wide = [&](ir::ExprId id) {
    return program[id].range.hi - program[id].range.lo >= room;
  };
  for (auto wide = std::ranges::find_if(expr->operands, is_wide); wide != expr->operands.end();) {
    expr = &program[*wide];
    wide = std::ranges::find_if(expr->operands, is_wide);
  }
  if (expr->op == ExprOp::shift_left) {
    const Interval& count = program[expr->operands[1]].range;
    if (count.lo != count.hi) return "bound the count of the shift, as in 'x << (k < 8 ? k : 8)'";
  }
  if (expr->op < ExprOp::negate || expr->op > ExprOp::bit_xor) return "";
  return "each step is exact, so narrow the operands with 'as' or smaller types";
}

/// Returns whether every value is within the limits. One that is too wide makes all that follow
/// from it too wide, so only the first is reported.
bool check_widths(const ir::Program& program, const std::vector<ir::RoutineId>& routines,
                  Diagnostics& diagnostics) {
  constexpr std::size_t widest_draw = 255;
  bool is_sound = true;
  const auto visit = [&](const ir::Expr& expr, const CallChain& calls) {
    if (!is_sound) return;
    const std::size_t limit =
        expr.op == ExprOp::random_between ? widest_draw : ir::widest_integer_bits;
    if (expr.range.bits() > limit) {
      is_sound = false;
      const bool is_shift = expr.op == ExprOp::shift_left;
      diagnostics.add_under(
          diagnose(DiagnosticKind::value_too_wide, expr.location, limit)
              .help(is_shift
                        ? advice_on_width(program, &expr, expr.range.hi - expr.range.lo)
                        : "give the variable a type, or bound an earlier step with 'as' or '%'"),
          calls);
    } else if (expr.op == ExprOp::convert && !expr.fits && !expr.cast &&
               values_of(program[innermost(program.types, expr.type)])) {
      diagnostics.add_under(wrap_warning(program, expr), calls);
    }
  };
  ReachableExprs(program, skips_nothing, visit).from(routines);
  return is_sound;
}

/// The value with the widest range, which decides how large the prime must be.
struct FieldDemand {
  BigInt spread;  ///< hi - lo.
  std::string subject = {};
  ir::SourceLocation location = {};
  CallChain calls = {};
  const ir::Expr* value = nullptr;
};

BigInt widest_spread(const ir::Program& program, TypeId id) {
  const Type& type = program[innermost(program.types, id)];
  const Interval values = values_of(type).value_or(Interval());
  BigInt spread = values.hi - values.lo;
  for (const Member& member : type.members) {
    spread = std::max(spread, widest_spread(program, member.type));
  }
  return spread;
}

std::uint32_t longest_list(const ir::Program& program, TypeId id) {
  const Type& type = program[id];
  if (type.has_elements())
    return type.is_list() ? type.length : longest_list(program, type.element);
  std::uint32_t longest = 0;
  for (const Member& member : type.members) {
    longest = std::max(longest, longest_list(program, member.type));
  }
  return longest;
}

/// A circuit computes a loop's counter, and also the difference of its bounds.
BigInt spread_of_loop(const Interval& lo, const Interval& hi) {
  const Interval both = hull(lo, hi);
  return std::max(both.hi - both.lo, lo.hi - lo.lo + hi.hi - hi.lo);
}

void demand_lists(const ir::Program& program, TypeId type, ir::SourceLocation location,
                  const CallChain& calls, FieldDemand& demand) {
  const BigInt longest = longest_list(program, type);
  if (longest > demand.spread) demand = {longest, "a list's length", location, calls};
}

/// Of all that a circuit would compute. That is no `print`, and an `assert` only in a test.
FieldDemand demand_of(const ir::Program& program, const std::vector<ir::RoutineId>& routines,
                      const ReachableExprs::Filter& is_static,
                      const ReachableExprs::Filter& skips) {
  FieldDemand demand;
  const auto visit = [&](const ir::Expr& expr, const CallChain& calls) {
    const BigInt spread = expr.op == ExprOp::random_value ? widest_spread(program, expr.type)
                                                          : expr.range.hi - expr.range.lo;
    if (spread > demand.spread) demand = {spread, "this value", expr.location, calls, &expr};
    demand_lists(program, expr.type, expr.location, calls, demand);
  };
  const auto enters = [&](const ir::Stmt& stmt, const CallChain& calls) {
    if (const auto* declare = std::get_if<ir::Declare>(&stmt.action)) {
      demand_lists(program, program[declare->variable].type, stmt.location, calls, demand);
    }
    const auto* loop = std::get_if<ir::For>(&stmt.action);
    if (loop && !(is_static(loop->lo) && is_static(loop->hi))) {
      const BigInt spread = spread_of_loop(program[loop->lo].range, program[loop->hi].range);
      if (spread > demand.spread) demand = {spread, "this loop's counter", stmt.location, calls};
    }
    if (std::holds_alternative<ir::Assert>(stmt.action)) {
      return program[routines[0]].user == ir::Routine::User::test;
    }
    return !std::holds_alternative<ir::Print>(stmt.action);
  };
  ReachableExprs(program, skips, visit, enters).from(routines);
  return demand;
}

/// What the field must exceed for an agent to read the message. The prime decides the results of a
/// program that has a `field`, so there it follows from the message's type alone.
BigInt spread_of_message(const ir::Program& program, const ir::Expr& message) {
  const auto is_field = [](const Type& type) { return type.kind == Type::Kind::field; };
  if (message.op != ExprOp::structure || program.header.prime_is_fixed ||
      std::ranges::any_of(program.types, is_field)) {
    return widest_spread(program, message.type);
  }
  BigInt spread;
  for (const ir::ExprId id : message.operands) {
    const ir::Expr& member = program[id];
    const bool is_natural =
        program[innermost(program.types, member.type)].kind == Type::Kind::unsigned_integer;
    spread = std::max(spread, is_natural ? member.range.hi : widest_spread(program, member.type));
  }
  return spread;
}

FieldDemand demand_of_mediator(const ir::Program& program,
                               const ReachableExprs::Filter& is_static) {
  const ir::Role& mediator = program.mediator;
  FieldDemand demand = demand_of(program, handlers_of(mediator), is_static, is_static);
  for (const ir::StmtId id : stmts_of_role<ir::Send>(program, mediator)) {
    const ir::Expr& message = program[std::get<ir::Send>(program[id].action).message];
    const TypeId type = message.type;
    const BigInt spread = spread_of_message(program, message);
    if (spread > demand.spread) {
      demand = {spread, "a member of '" + program[type].name + "'", program[id].location};
    }
    demand_lists(program, type, program[id].location, {}, demand);
  }
  for (const ir::VariableId id : mediator.state) {
    demand_lists(program, program[id].type, program[id].location, {}, demand);
  }
  for (const auto* kinds : {&program.upstream, &program.submissions}) {
    for (const std::uint32_t kind : *kinds) {
      demand_lists(program, program.messages[kind], mediator.location, {}, demand);
    }
  }
  // Modulo p, no other value of a `client` may look like a client's number.
  const ir::Header& header = program.header;
  const BigInt numbers = BigInt::power_of_two(BigInt(header.clients).bit_width()) - 1;
  if (numbers > demand.spread) demand = {numbers, "a client's number", header.location};
  const BigInt tags = header.submissions_per_client;
  if (tags > demand.spread) demand = {tags, "a submission's tag", header.location};
  return demand;
}

/// The prime that the author fixed, or else the smaller built-in prime if it is large enough.
BigInt prime_for(const ir::Header& header, const BigInt& spread) {
  if (header.prime_is_fixed) return header.prime;
  return ir::built_in_primes()[spread < ir::built_in_primes()[0] ? 0 : 1];
}

void require_room(const ir::Program& program, const FieldDemand& demand, Diagnostics& diagnostics) {
  const ir::Header& header = program.header;
  const BigInt room = prime_for(header, demand.spread);
  if (demand.spread < room) return;
  const std::size_t bits = demand.spread.bit_width();
  std::string advice = demand.value != nullptr ? advice_on_width(program, demand.value, room) : "";
  if (advice.empty()) advice = "give it a smaller type";
  if (header.prime_is_fixed && demand.spread < ir::built_in_primes()[1]) {
    advice += ", or leave out 'field' to let the compiler choose";
  } else if (bits < limits::prime_bits) {
    BigInt prime = BigInt::power_of_two(bits) + 1;
    while (!prime.is_prime()) prime += 2;
    advice += ", or set 'field = (1 << " + std::to_string(bits) + ") + " +
              (prime - BigInt::power_of_two(bits)).to_string() + "' in the header";
  }
  const std::string field = header.prime_is_fixed ? header.prime.to_string() : "2^127 - 1";
  diagnostics.add_under(
      diagnose(DiagnosticKind::field_too_small, demand.location, demand.subject, bits, field)
          .help(advice),
      demand.calls);
}

void choose_field(ir::Program& program, const ReachableExprs::Filter& is_static,
                  Diagnostics& diagnostics) {
  ir::Header& header = program.header;
  const FieldDemand demand = demand_of_mediator(program, is_static);
  header.prime = prime_for(header, demand.spread);
  require_room(program, demand, diagnostics);
  for (ir::Test& test : program.tests) {
    const BigInt spread = demand_of(program, {test.routine}, is_static, skips_nothing).spread;
    test.prime = prime_for(header, std::max(spread, demand.spread));
    if (spread >= test.prime) {
      require_room(program, demand_of(program, {test.routine}, is_static, is_static), diagnostics);
    }
  }
}

std::string describe_length(const Type& sequence) {
  return (sequence.is_list() ? "a list of at most " : "an array of length ") +
         std::to_string(sequence.length);
}

/// A secret index may be meant to fall outside its array, but one that depends only on loop
/// counters is almost surely a mistake. So is an id that is counted as if from its group's first.
void warn_of_stray_indices(const ir::Program& program, const RangeFindings& findings,
                           const ReachableExprs::Filter& is_static, Diagnostics& diagnostics) {
  for (const auto& [id, index] : findings.stray_indices) {
    const ir::SourceLocation location = program[id].location;
    if (diagnostics.files()[location.file].standard) continue;
    const std::string sequence = describe_length(program[index.sequence]);
    if (index.is_agent) {
      diagnostics.report(DiagnosticKind::agent_leaves_array, location, index.value, sequence)
          .help("there a read gives zero and a write does nothing; give the array the length n");
    } else if (is_static(id)) {
      diagnostics.report(DiagnosticKind::loop_leaves_array, location, index.value, sequence)
          .help("there a read gives zero and a write does nothing; check the loop's bounds");
    }
  }
}

/// Warns of loops such as `for j in i..0`. The type checker handles those with two constant bounds.
void warn_of_reversed_loops(const ir::Program& program, Diagnostics& diagnostics) {
  for (const ir::Routine& routine : program.routines) {
    if (program.files[routine.location.file].standard) continue;
    for_each_stmt(program, routine.body, [&](ir::StmtId id) {
      const auto* loop = std::get_if<ir::For>(&program[id].action);
      if (loop == nullptr || program[loop->hi].op != ExprOp::literal) return;
      const Interval& lo = program[loop->lo].range;
      const BigInt& hi = program[loop->hi].value;
      if (hi <= 1 && lo.lo >= hi && lo.hi > std::max(hi, lo.lo)) {
        diagnostics.add(reversed_range(program[loop->lo].location));
      }
    });
  }
}

void warn_of_dropped_sends(const ir::Program& program, const RangeFindings& findings,
                           Diagnostics& diagnostics) {
  for (const ir::RoutineId handler : handlers_of(program.agents)) {
    for_each_stmt(program, program[handler].body, [&](ir::StmtId id) {
      if (!findings.sends_past_limit.contains(id)) return;
      diagnostics
          .report(DiagnosticKind::send_past_limit, program[id].location,
                  program.header.messages_per_agent)
          .help("raise N in the header");
    });
  }
}

void warn_of_full_lists(const ir::Program& program, const RangeFindings& findings,
                        Diagnostics& diagnostics) {
  for (const auto& [id, room] : findings.full_pushes) {
    const ir::SourceLocation location = program[id].location;
    if (program.files[location.file].standard) continue;
    diagnostics.report(DiagnosticKind::list_may_be_full, location, room)
        .help("give the list more room, or push under 'if len(...) < " + std::to_string(room) +
              "'");
  }
}

}  // namespace

Diagnostic reversed_range(ir::SourceLocation location) {
  return diagnose(DiagnosticKind::reversed_range, location)
      .help("to count down, write 'for k in 0..count { let i = count - 1 - k; ... }'");
}

void check_ranges(ir::Program& program, const RangeFindings& findings,
                  const std::function<bool(ir::ExprId)>& is_static, Diagnostics& diagnostics) {
  warn_of_dropped_sends(program, findings, diagnostics);
  warn_of_stray_indices(program, findings, is_static, diagnostics);
  warn_of_reversed_loops(program, diagnostics);
  warn_of_full_lists(program, findings, diagnostics);
  std::vector<ir::RoutineId> entries = handlers_of(program.agents);
  for (const ir::RoutineId handler : handlers_of(program.mediator)) entries.push_back(handler);
  for (const ir::Test& test : program.tests) entries.push_back(test.routine);
  if (check_widths(program, entries, diagnostics)) choose_field(program, is_static, diagnostics);
}

}  // namespace medc::frontend
