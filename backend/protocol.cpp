#include "backend/protocol.hpp"

#include <algorithm>
#include <map>
#include <optional>

#include "ir/program/program.hpp"

namespace medc::backend {
namespace {

/// Follows the handlers of one agent, down both branches of any condition that it cannot decide.
class SendFinder {
 public:
  SendFinder(const ir::Program& program, std::uint32_t self)
      : program_(program), role_(program.agents[program.group_number(self)]), self_(self) {}

  bool can_send() {
    if (role_.on_start) gets_through(program_[*role_.on_start].body);
    return can_send_after_start();
  }

  bool can_send_after_start() {
    for (const auto& routine : {role_.on_turn, role_.on_idle, role_.on_stop}) {
      if (routine) gets_through(program_[*routine].body);
    }
    for (const auto* handlers : {&role_.on_message, &role_.on_event}) {
      for (const ir::Handler& handler : *handlers) gets_through(program_[handler.routine].body);
    }
    return sends_;
  }

 private:
  /// False if the block surely returns.
  bool gets_through(const ir::Block& block) {
    return std::all_of(block.begin(), block.end(),
                       [this](ir::StmtId id) { return gets_past(program_[id]); });
  }

  bool gets_past(const ir::Stmt& statement) {
    if (const auto* branch = std::get_if<ir::If>(&statement.action)) {
      const std::optional<bool> taken = truth_of(branch->condition);
      const bool through_then = taken != false && gets_through(branch->then_block);
      const bool through_else = taken != true && gets_through(branch->else_block);
      return through_then || through_else;
    }
    if (const auto* loop = std::get_if<ir::For>(&statement.action)) gets_through(loop->body);
    if (const auto* call = std::get_if<ir::Inlined>(&statement.action)) gets_through(call->body);
    if (const auto* declare = std::get_if<ir::Declare>(&statement.action)) remember(*declare);
    sends_ = sends_ || std::holds_alternative<ir::Send>(statement.action);
    return !std::holds_alternative<ir::Return>(statement.action);
  }

  /// A `let` may hold the argument of a role's function.
  void remember(const ir::Declare& declare) {
    if (program_[declare.variable].kind != ir::Variable::Kind::let) return;
    const std::optional<bool> truth = truth_of(declare.value);
    const std::optional<BigInt> value = truth ? BigInt(*truth) : integer_of(declare.value);
    if (value) lets_[declare.variable] = *value;
  }

  std::optional<bool> truth_of(ir::ExprId id) const {
    const ir::Expr& expr = program_[id];
    if (program_[expr.type].kind != Type::Kind::boolean) return std::nullopt;
    if (const std::optional<BigInt> value = integer_of(id)) return !value->is_zero();
    if (expr.op == ir::ExprOp::logical_not) {
      const std::optional<bool> operand = truth_of(expr.operands[0]);
      return operand ? std::optional(!*operand) : std::nullopt;
    }
    if (expr.op != ir::ExprOp::logical_and && expr.op != ir::ExprOp::logical_or) {
      return compare(expr);
    }
    const bool decisive = expr.op == ir::ExprOp::logical_or;
    const std::optional<bool> left = truth_of(expr.operands[0]), right = truth_of(expr.operands[1]);
    if (left == decisive || right == decisive) return decisive;
    return left && right ? left : std::nullopt;
  }

  std::optional<bool> compare(const ir::Expr& expr) const {
    if (expr.op < ir::ExprOp::equal || expr.op > ir::ExprOp::greater_equal) return std::nullopt;
    const auto left = integer_of(expr.operands[0]), right = integer_of(expr.operands[1]);
    if (!left || !right) return std::nullopt;
    if (*left == *right) {
      return expr.op == ir::ExprOp::equal || expr.op == ir::ExprOp::less_equal ||
             expr.op == ir::ExprOp::greater_equal;
    }
    const bool less = expr.op == ir::ExprOp::less || expr.op == ir::ExprOp::less_equal;
    return expr.op == ir::ExprOp::not_equal ||
           (expr.op != ir::ExprOp::equal && less == (*left < *right));
  }

  std::optional<BigInt> integer_of(ir::ExprId id) const {
    const ir::Expr& expr = program_[id];
    const Type& type = program_[expr.type];
    if (!type.is_scalar() || type.kind == Type::Kind::field || type.fraction != 0) {
      return std::nullopt;
    }
    if (expr.op == ir::ExprOp::literal) return expr.value;
    if (expr.op == ir::ExprOp::self) return BigInt(self_);
    if (expr.op == ir::ExprOp::convert && expr.fits) return integer_of(expr.operands[0]);
    if (expr.op == ir::ExprOp::variable && lets_.contains(expr.variable())) {
      return lets_.at(expr.variable());
    }
    return std::nullopt;
  }

  const ir::Program& program_;
  const ir::Role& role_;
  std::uint32_t self_;
  std::map<ir::VariableId, BigInt> lets_;
  bool sends_ = false;
};

/// How many agents can reach a `send`, judging conditions only by `self` and constants. It may
/// count too many, and never too few. The bounds on turns and traffic rest on it.
std::uint32_t count_senders(const ir::Program& program) {
  std::uint32_t count = 0;
  for (std::uint32_t agent = 0; agent < program.header.n; ++agent) {
    count += SendFinder(program, agent).can_send() ? 1 : 0;
  }
  return count;
}

}  // namespace

Protocol build_protocol(const ir::Program& program, Security security, std::uint32_t epsilon_bits,
                        Circuit circuit) {
  std::vector<LaneRange> shown = std::move(circuit.header.shown);
  circuit.header = circuit_header(program.header, program, program.responsive());
  circuit.header.shown = std::move(shown);
  circuit.header.security = security;
  circuit.header.epsilon_bits = epsilon_bits;
  const bool idles = std::ranges::any_of(
      program.agents, [](const ir::Role& agent) { return agent.on_idle.has_value(); });
  return {without_inner_types(program), std::move(circuit), idles, count_senders(program),
          program.header.stops};
}

bool sends_after_start(const ir::Program& program) {
  for (std::uint32_t agent = 0; agent < program.header.n; ++agent) {
    if (SendFinder(program, agent).can_send_after_start()) return true;
  }
  return false;
}

}  // namespace medc::backend
