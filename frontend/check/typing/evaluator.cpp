#include "frontend/check/typing/evaluator.hpp"

#include <llvm/Support/SaveAndRestore.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include "frontend/base/arithmetic.hpp"
#include "frontend/check/typing/type_table.hpp"

namespace medc::frontend {
namespace {

using ir::ExprOp;
using View = std::span<const BigInt>;

/// What a thrifty attempt may take, so that checking does not grow with the length of a table.
constexpr std::size_t optional_steps = 50'000;

/// The elements of an array or list.
struct Elements {
  Elements(const ir::Program& program, const Type& type, View value)
      : count(type.is_list() ? *value[0].to_int64() : type.length),
        size(program[type.element].leaves),
        leaves(value.subspan(type.is_list() ? 1 : 0)) {}

  View operator[](std::size_t index) const { return leaves.subspan(index * size, size); }

  std::size_t count;  ///< Of those held.
  std::size_t size;
  View leaves;
};

/// Visits each place that all operands of an element-wise operation hold, and counts those of each
/// list into `result`. The operands have the dimensions of `type`, from leaf `first` on.
void for_each_held(const ir::Program& program, const Type& type, std::size_t first,
                   std::span<const View> operands, Evaluator::Leaves& result, const auto& visit) {
  if (type.is_scalar()) return visit(first);
  BigInt count = type.length;
  if (type.is_list()) {
    for (const View operand : operands) count = std::min(count, operand[first]);
    result[first++] = count;
  }
  const Type& element = program[type.element];
  for (std::size_t i = 0, end = *count.to_int64(); i < end; ++i) {
    for_each_held(program, element, first + i * element.leaves, operands, result, visit);
  }
}

std::vector<std::size_t> ranks_of(const Elements& keys) {
  std::vector<std::size_t> sorted(keys.count);
  std::iota(sorted.begin(), sorted.end(), 0);
  std::ranges::stable_sort(sorted, {}, [&](std::size_t i) { return keys.leaves[i]; });
  std::vector<std::size_t> ranks(keys.count);
  for (std::size_t place = 0; place < keys.count; ++place) ranks[sorted[place]] = place;
  return ranks;
}

}  // namespace

std::optional<Evaluator::Leaves> Evaluator::attempt(ir::ExprId id) {
  const llvm::SaveAndRestore<std::optional<std::size_t>> attempting(allowance_);
  if (is_thrifty) allowance_ = budget_.spent() + optional_steps;
  try {
    return evaluate(id);
  } catch (const Postponed&) {
    has_given_up = true;
  } catch (const Diagnostic&) {
    // The program can still compute it when it runs.
  }
  return std::nullopt;
}

void Evaluator::spend(std::size_t steps, ir::SourceLocation location) {
  if (allowance_ && budget_.spent() + steps > *allowance_) throw Postponed();
  budget_.spend(steps, location);
}

Evaluator::Leaves Evaluator::evaluate(ir::ExprId id) {
  Leaves storage;
  const std::span<const BigInt> leaves = view(id, storage);
  if (leaves.data() == storage.data() && leaves.size() == storage.size()) return storage;
  budget_.count(leaves.size());
  return {leaves.begin(), leaves.end()};
}

BigInt Evaluator::scalar(ir::ExprId id) {
  Leaves storage;
  return view(id, storage)[0];
}

std::span<const BigInt> Evaluator::view(ir::ExprId id, Leaves& storage) {
  const ir::Expr& expr = program_[id];
  const DepthGuard depth_guard(depth_, expr.location);
  budget_.count(1);
  switch (expr.op) {
    case ExprOp::literal:
      return {&expr.value, 1};
    case ExprOp::constant:
      return program_.constants[expr.index].leaves;
    case ExprOp::variable:
      return value_of(expr.variable());
    case ExprOp::member:
    case ExprOp::element:
      return part(expr, storage);
    default:
      if (!program_[expr.type].is_scalar()) spend(program_[expr.type].leaves, expr.location);
      return storage = compute(expr);
  }
}

std::span<const BigInt> Evaluator::part(const ir::Expr& expr, Leaves& storage) {
  const Type& whole = program_[program_[expr.operands[0]].type];
  const std::size_t size = program_[expr.type].leaves;
  if (expr.op == ExprOp::member) {
    return view(expr.operands[0], storage).subspan(offset_of_member(whole, expr.index), size);
  }
  const BigInt index = scalar(expr.operands[1]);
  if (index < 0 || index >= whole.length) return storage = Leaves(size);
  return Elements(program_, whole, view(expr.operands[0], storage))[*index.to_int64()];
}

std::size_t Evaluator::offset_of_member(const Type& type, std::uint32_t member) const {
  std::size_t offset = 0;
  for (std::uint32_t i = 0; i < member; ++i) offset += program_[type.members[i].type].leaves;
  return offset;
}

const Evaluator::Leaves& Evaluator::value_of(ir::VariableId variable) {
  if (const auto known = values_.find(variable); known != values_.end()) return known->second;
  Leaves value = evaluate(definitions_.at(variable));
  return values_[variable] = std::move(value);
}

Evaluator::Leaves Evaluator::compute(const ir::Expr& expr) {
  const auto& operands = expr.operands;
  switch (expr.op) {
    case ExprOp::zero:
      return Leaves(program_[expr.type].leaves);
    case ExprOp::array:
    case ExprOp::structure:
      return joined_operands(expr);
    case ExprOp::repeat: {
      const Leaves element = evaluate(operands[0]);
      Leaves result(program_[expr.type].leaves);
      const std::size_t first = program_[expr.type].is_list() ? 1 : 0;
      if (first == 1) result[0] = program_[expr.type].length;
      for (std::size_t i = first; i < result.size(); ++i) {
        result[i] = element[(i - first) % element.size()];
      }
      return result;
    }
    case ExprOp::length:
      return {scalar(operands[0])};
    case ExprOp::column:
    case ExprOp::resize:
    case ExprOp::slice:
    case ExprOp::concat:
    case ExprOp::rank:
    case ExprOp::permute:
    case ExprOp::unpermute:
      return rearranged(expr);
    case ExprOp::select:
      return evaluate(operands[scalar(operands[0]).is_zero() ? 2 : 1]);
    case ExprOp::logical_and:
      return {!scalar(operands[0]).is_zero() && !scalar(operands[1]).is_zero()};
    case ExprOp::logical_or:
      return {!scalar(operands[0]).is_zero() || !scalar(operands[1]).is_zero()};
    case ExprOp::call:
      return within_call(program_.files, expr.location, [&] { return call(expr); });
    case ExprOp::call_circuit:
      return call_circuit(expr);
    default:
      return elementwise(expr);
  }
}

Evaluator::Leaves Evaluator::joined_operands(const ir::Expr& expr) {
  Leaves result;
  for (const ir::ExprId operand : expr.operands) {
    Leaves storage;
    const auto leaves = view(operand, storage);
    result.insert(result.end(), leaves.begin(), leaves.end());
  }
  return result;
}

Evaluator::Leaves Evaluator::elementwise(const ir::Expr& expr) {
  const Type& from = program_[innermost(program_.types, program_[expr.operands[0]].type)];
  const Type& to = program_[innermost(program_.types, expr.type)];
  // Sums and products of field elements stay unreduced, which is right for every prime.
  if (from.kind == TypeKind::field && (to.kind != TypeKind::field || expr.op == ExprOp::divide)) {
    throw diagnose(DiagnosticKind::depends_on_field, expr.location)
        .help("compute it with 'let', inside a handler or a function");
  }
  std::array<Leaves, 3> storage;
  std::array<std::span<const BigInt>, 3> in;
  for (std::size_t i = 0; i < expr.operands.size(); ++i) in[i] = view(expr.operands[i], storage[i]);
  Leaves result(in[0].size());
  const std::span<const View> given(in.data(), expr.operands.size());
  for_each_held(program_, program_[expr.type], 0, given, result, [&](std::size_t i) {
    if (expr.op == ExprOp::convert) {
      result[i] = wrap(rescale(in[0][i], from.fraction, to.fraction), to);
    } else if (expr.op == ExprOp::blend) {
      result[i] = in[in[0][i].is_zero() ? 2 : 1][i];
    } else {
      result[i] = apply(expr.op, in[0][i], in[expr.operands.size() - 1][i]);
    }
    if (result[i].bit_width() >= ir::widest_integer_bits) {
      throw diagnose(DiagnosticKind::value_too_wide, expr.location, ir::widest_integer_bits);
    }
    // A large integer needs a heap allocation, so it counts as more work.
    if (!result[i].to_int64()) budget_.count(8);
  });
  return result;
}

Evaluator::Leaves Evaluator::rearranged(const ir::Expr& expr) {
  std::array<Leaves, 2> storage;
  const auto operand = [&](std::size_t i) {
    const ir::ExprId id = expr.operands[i];
    return Elements(program_, program_[program_[id].type], view(id, storage[i]));
  };
  const Type& type = program_[expr.type];
  const Type& source = program_[program_[expr.operands[0]].type];
  const std::size_t size = program_[type.element].leaves;
  Leaves result(type.leaves);
  std::size_t count = 0;
  const auto put = [&](std::size_t index, View element) {
    if (index >= type.length) return;
    std::ranges::copy(element, result.begin() + (type.is_list() ? 1 : 0) + index * size);
    count = std::max(count, index + 1);
  };
  const Elements first = operand(0);
  if (expr.op == ExprOp::slice) {
    const auto bound = [&](ir::ExprId id) -> std::size_t {
      return *std::clamp(scalar(id), BigInt(0), BigInt(source.length)).to_int64();
    };
    const std::size_t lo = bound(expr.operands[1]);
    for (std::size_t i = lo, hi = bound(expr.operands[2]); i < hi; ++i) put(i - lo, first[i]);
  } else if (expr.op == ExprOp::rank) {
    for (const BigInt rank : ranks_of(first)) put(count, {&rank, 1});
  } else if (expr.op == ExprOp::permute || expr.op == ExprOp::unpermute) {
    const Elements rows = operand(1);
    for (std::size_t i = 0; i < rows.count; ++i) {
      const std::size_t other = first.leaves[i].to_int64().value_or(-1);
      if (other >= rows.count) continue;
      expr.op == ExprOp::permute ? put(other, rows[i]) : put(i, rows[other]);
    }
    count = rows.count;
  } else {
    const std::size_t offset =
        expr.op == ExprOp::column ? offset_of_member(program_[source.element], expr.index) : 0;
    for (std::size_t i = 0; i < first.count; ++i) put(i, first[i].subspan(offset, size));
    if (expr.op == ExprOp::concat) {
      const Elements second = operand(1);
      for (std::size_t i = 0; i < second.count; ++i) put(count, second[i]);
    }
  }
  if (type.is_list()) result[0] = count;
  return result;
}

Evaluator::Leaves Evaluator::call(const ir::Expr& expr) {
  const ir::Routine& routine = program_[expr.routine()];
  std::vector<Leaves> arguments;
  arguments.reserve(expr.operands.size());
  for (const ir::ExprId operand : expr.operands) arguments.push_back(evaluate(operand));
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    values_[routine.parameters[i]] = std::move(arguments[i]);
  }
  run(routine.body);
  return std::exchange(returned_, {});
}

Evaluator::Leaves Evaluator::call_circuit(const ir::Expr& expr) {
  const ir::BooleanCircuit& circuit = program_.circuits[expr.index];
  spend(circuit.gates.size(), expr.location);
  Leaves wires = joined_operands(expr);
  for (const ir::BooleanGate& gate : circuit.gates) {
    using enum ir::BooleanGate::Kind;
    const auto is_set = [&](std::uint32_t wire) { return !wires[wire].is_zero(); };
    wires.emplace_back(gate.kind == exclusive_or  ? is_set(gate.left) != is_set(gate.right)
                       : gate.kind == conjunction ? is_set(gate.left) && is_set(gate.right)
                       : gate.kind == negation    ? !is_set(gate.left)
                                                  : gate.kind == one);
  }
  Leaves result;
  for (const std::uint32_t wire : circuit.outputs) result.push_back(wires[wire]);
  return result;
}

template <class Store>
void Evaluator::store(const Store& action) {
  const Type* type = &program_[program_[action.variable].type];
  std::size_t offset = 0;
  const auto leaf = [&] { return values_[action.variable].begin() + offset; };
  for (const ir::PlaceStep& step : action.path) {
    if (step.element) {
      const BigInt index = scalar(*step.element);
      if (index < 0 || index >= (type->is_list() ? *leaf() : BigInt(type->length))) return;
      offset += (type->is_list() ? 1 : 0) + *index.to_int64() * program_[type->element].leaves;
      type = &program_[type->element];
    } else {
      offset += offset_of_member(*type, step.member);
      type = &program_[type->members[step.member].type];
    }
  }
  Leaves value = evaluate(action.value);
  if constexpr (std::is_same_v<Store, ir::Push>) {
    const std::size_t count = *leaf()->to_int64();
    if (count == type->length) return;
    *leaf() = count + 1;
    offset += 1 + count * value.size();
  }
  std::move(value.begin(), value.end(), leaf());
}

Evaluator::Flow Evaluator::run(const ir::Block& block) {
  for (const ir::StmtId stmt : block) {
    if (const Flow flow = run(program_[stmt]); flow != Flow::passes) return flow;
  }
  return Flow::passes;
}

Evaluator::Flow Evaluator::run_loop(const ir::For& loop, ir::SourceLocation location) {
  const BigInt end = scalar(loop.hi);
  for (BigInt counter = scalar(loop.lo); counter < end; counter += 1) {
    spend(1, location);
    values_[loop.counter].assign(1, counter);
    const Flow flow = run(loop.body);
    if (flow == Flow::returns) return flow;
    if (flow == Flow::breaks) break;
  }
  return Flow::passes;
}

Evaluator::Flow Evaluator::run(const ir::Stmt& stmt) {
  const DepthGuard depth_guard(depth_, stmt.location);
  spend(1, stmt.location);
  if (const auto* declare = std::get_if<ir::Declare>(&stmt.action)) {
    Leaves value = evaluate(declare->value);
    values_[declare->variable] = std::move(value);
  } else if (const auto* assign = std::get_if<ir::Assign>(&stmt.action)) {
    store(*assign);
  } else if (const auto* push = std::get_if<ir::Push>(&stmt.action)) {
    store(*push);
  } else if (const auto* branch = std::get_if<ir::If>(&stmt.action)) {
    return run(scalar(branch->condition).is_zero() ? branch->else_block : branch->then_block);
  } else if (const auto* loop = std::get_if<ir::For>(&stmt.action)) {
    return run_loop(*loop, stmt.location);
  } else if (std::holds_alternative<ir::Break>(stmt.action)) {
    return Flow::breaks;
  } else if (std::holds_alternative<ir::Continue>(stmt.action)) {
    return Flow::continues;
  } else if (const auto* leave = std::get_if<ir::Return>(&stmt.action)) {
    returned_ = leave->value ? evaluate(*leave->value) : Leaves();
    return Flow::returns;
  } else if (const auto* assertion = std::get_if<ir::Assert>(&stmt.action)) {
    if (scalar(assertion->condition).is_zero()) {
      throw diagnose(DiagnosticKind::assertion_failed, stmt.location, assertion->text);
    }
  } else if (std::holds_alternative<ir::Print>(stmt.action)) {
    if (allowance_) throw Postponed();
  } else {
    evaluate(std::get<ir::Evaluate>(stmt.action).call);
  }
  return Flow::passes;
}

}  // namespace medc::frontend
