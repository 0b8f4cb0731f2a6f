// Executes expressions on words.

#include <algorithm>
#include <stdexcept>

#include "frontend/base/limits.hpp"
#include "frontend/lower/symbolic/executor.hpp"
#include "frontend/lower/word_graph/word_builder.hpp"

namespace medc::frontend::lowering {

using ir::ExprOp;

namespace {

const Type& leaf_type(const ir::Program& program, const ir::Expr& expr) {
  return program[innermost(program.types, expr.type)];
}

bool has_range(const Type& leaf) {
  return leaf.kind != Type::Kind::field && leaf.kind != Type::Kind::structure;
}

}  // namespace

Cells Executor::evaluate(ir::ExprId id) {
  const ir::Expr& expr = program_[id];
  const Attribution attribution(*this, id);
  spend(shapes_.size(expr.type));
  switch (expr.op) {
    case ExprOp::literal:
    case ExprOp::constant:
      return evaluate_constant(id);
    case ExprOp::zero:
      return sequences_.zero(expr.type);
    default:
      break;
  }
  const bool is_part =
      expr.op == ExprOp::variable || expr.op == ExprOp::member || expr.op == ExprOp::element;
  // The value of a role's function lies on another line than the code around its call.
  const std::uint32_t site = words_.context().site;
  if (expr.op == ExprOp::member || expr.op == ExprOp::element) locate(expr.location);
  Cells value = narrowed(is_part ? read_part(id) : evaluate_operation(expr), expr);
  words_.context().site = site;
  return value;
}

Cells Executor::narrowed(Cells value, const ir::Expr& expr) {
  // A table is narrowed where its entries are computed, and where one is read.
  if (!has_range(leaf_type(program_, expr)) || shapes_.has_table(expr.type)) return value;
  if (value.size() == 1) {
    value[0] = narrowed(Run::of(value[0]), expr)[0];
    return value;
  }
  return words_.map({value}, [&](std::span<const Run> runs) { return narrowed(runs[0], expr); });
}

/// Adopts the range that range analysis found, where that saves bits or is needed to fit the field.
/// A test adopts it only where it must, since a tight range would turn the concealed values back
/// into constants and fold away the work that is to be tested.
Run Executor::narrowed(Run value, const ir::Expr& expr) {
  const Interval& range = words_.range(value);
  // The field need not hold a static value, since it is meant to be worked out here.
  if (!module_.graph.fits(range) && !module_.graph.fits(expr.range)) throw NotStatic{value[0]};
  if (expr.range.contains(range)) return value;
  const Interval common{std::max(range.lo, expr.range.lo), std::min(range.hi, expr.range.hi)};
  const bool saves_bits = is_single(common) || common.bits() < range.bits();
  const bool worthwhile = test_ == nullptr ? saves_bits : range.bits() > ir::widest_integer_bits;
  return worthwhile || !module_.graph.fits(range) ? words_.narrow(value, expr.range) : value;
}

Cells Executor::evaluate_constant(ir::ExprId id) {
  const ir::Expr& expr = program_[id];
  Cells value;
  const auto add_leaf = [&](const BigInt& leaf, const Type& type) {
    const bool in_field = type.kind == Type::Kind::field;
    value.push_back(words_.constant(in_field ? leaf.mod(module_.graph.prime()) : leaf)[0]);
  };
  if (expr.op == ExprOp::literal) {
    add_leaf(expr.value, program_[expr.type]);
  } else {
    for (const Type* type : leaves(program_.types, expr.type)) {
      spend();
      add_leaf(program_.constants[expr.index].leaves[value.size()], *type);
    }
  }
  const auto is_iteration = [](const Activation& activation) { return activation.is_iteration; };
  if (test_ != nullptr && std::all_of(activations_.begin() + 1, activations_.end(), is_iteration)) {
    value = test_->conceal(id, std::move(value));
  }
  return shapes_.has_table(expr.type) ? sequences_.from_leaves(value, expr.type) : value;
}

Cells Executor::evaluate_operation(const ir::Expr& expr) {
  if (expr.op == ExprOp::select || expr.op == ExprOp::logical_and ||
      expr.op == ExprOp::logical_or) {
    return evaluate_choice(expr);
  }
  if (expr.op == ExprOp::random_value || expr.op == ExprOp::random_between) {
    std::optional<Interval> between;
    if (expr.op == ExprOp::random_between) {
      const BigInt lo = static_value(expr.operands[0]);
      between = {lo, std::max(lo, static_value(expr.operands[1]) - 1)};
    }
    locate(expr.location);
    return draw(expr.type, between);
  }

  std::vector<Cells> operands;
  operands.reserve(expr.operands.size());
  for (const ir::ExprId operand : expr.operands) operands.push_back(evaluate(operand));
  locate(expr.location);
  const auto concatenated = [&] {
    Cells all;
    for (const Cells& part : operands) all.insert(all.end(), part.begin(), part.end());
    return all;
  };
  switch (expr.op) {
    case ExprOp::array:
      return sequences_.of_elements(concatenated(), expr.type);
    case ExprOp::structure:
      return concatenated();
    case ExprOp::repeat:
      return sequences_.repeat(operands[0], expr.type);
    case ExprOp::call:
      check_room(least_work_.of_call(expr.routine()));
      return *call(program_[expr.routine()], guard(), std::move(operands));
    case ExprOp::call_circuit: {
      Runs wires;
      for (std::size_t i = 0; i < operands.size(); ++i) {
        sequences_.append_leaves(operands[i], program_[expr.operands[i]].type, wires);
      }
      const Cells outputs = call_circuit(program_.circuits[expr.index], cells_of(wires));
      return sequences_.from_leaves(outputs, expr.type);
    }
    case ExprOp::reveal:
      return reveal(std::move(operands[0]), expr.type);
    default:
      const bool is_elementwise = expr.op >= ExprOp::convert && expr.op <= ExprOp::blend;
      return is_elementwise ? evaluate_elementwise(expr, operands)
                            : evaluate_on_sequences(expr, operands);
  }
}

Cells Executor::evaluate_choice(const ir::Expr& expr) {
  const Run flag = Run::of(evaluate(expr.operands[0])[0]);
  const auto side = [&](bool set) -> Cells {
    if (expr.op == ExprOp::select) return evaluate(expr.operands[set ? 1 : 2]);
    return set == (expr.op == ExprOp::logical_and) ? evaluate(expr.operands[1])
                                                   : Cells{words_.constant(set)[0]};
  };
  if (words_.value_of(flag) != nullptr) return side(flag == words_.one());
  locate(expr.location);
  Cells if_set;
  Cells if_clear;
  under(flag, [&] { if_set = side(true); });
  under(words_.negation(flag), [&] { if_clear = side(false); });
  return words_.select(flag[0], if_set, if_clear);
}

Cells Executor::evaluate_elementwise(const ir::Expr& expr, std::span<const Cells> operands) {
  std::array<std::span<const Cell>, 3> values;
  std::copy(operands.begin(), operands.end(), values.begin());
  const bool narrows = shapes_.has_table(expr.type) && has_range(leaf_type(program_, expr));
  return sequences_.map(expr.type, std::span(values).first(operands.size()),
                        [&](std::span<const Run> runs) {
                          const Run result = operate(expr, runs);
                          return narrows ? narrowed(result, expr) : result;
                        });
}

Cells Executor::evaluate_on_sequences(const ir::Expr& expr, std::span<const Cells> operands) {
  const std::array types{program_[expr.operands.front()].type, program_[expr.operands.back()].type};
  const auto open = [&](std::size_t i) { return sequences_.open(operands[i], types[i]); };
  switch (expr.op) {
    case ExprOp::length:
      return {expr.index == 1 ? words_.count_of(open(0).axis)[0] : operands[0][0]};
    case ExprOp::column:
      return sequences_.column(operands[0], types[0], expr.index, expr.type);
    case ExprOp::resize:
      return sequences_.resize(operands[0], types[0], expr.type);
    case ExprOp::slice:
      if (const Run end = Run::of(operands[2][0]); expr.index == 1 && !words_.is_public(end)) {
        return sequences_.cut(open(0), end, expr.type);
      }
      return sequences_.slice(operands[0], types[0], Run::of(operands[1][0]),
                              Run::of(operands[2][0]), expr.type);
    case ExprOp::concat:
      return sequences_.concat(operands, types, expr.type);
    case ExprOp::rank:
      return sequences_.close(sequences_.rank(open(0), guard_unless_stopped()), expr.type);
    case ExprOp::random_order:
      return draw_order(open(0), expr.type);
    default: {
      const WordOp op = expr.op == ExprOp::permute ? WordOp::permute : WordOp::unpermute;
      const Columns order = open(0);
      return sequences_.close(sequences_.reorder(op, order, open(1), guard_unless_stopped()),
                              expr.type);
    }
  }
}

Run Executor::operate(const ir::Expr& expr, std::span<const Run> operands) {
  const Type& type = leaf_type(program_, expr);
  const Domain domain = type.kind == Type::Kind::field ? Domain::field : Domain::integer;
  const Run a = operands.front();
  const Run b = operands.back();
  switch (expr.op) {
    case ExprOp::convert:
      return convert(words_, a, leaf_type(program_, program_[expr.operands[0]]), type, expr.fits);
    case ExprOp::negate:
      return words_.subtract(words_.zero(), a, domain);
    case ExprOp::add:
      return words_.add(a, b, domain);
    case ExprOp::subtract:
      return words_.subtract(a, b, domain);
    case ExprOp::multiply:
      return words_.multiply(a, b, domain);
    case ExprOp::divide:
      return domain == Domain::field ? words_.multiply(a, words_.inverse(b), domain)
                                     : divide(words_, a, b);
    case ExprOp::remainder:
      return remainder(words_, a, b);
    case ExprOp::shift_left:
      return shift_left(words_, a, words_.narrow(b, program_[expr.operands[1]].range));
    case ExprOp::shift_right:
      return shift_right(words_, a, b);
    case ExprOp::bit_and:
      return words_.bitwise(WordOp::bit_and, a, b);
    case ExprOp::bit_or:
      return words_.bitwise(WordOp::bit_or, a, b);
    case ExprOp::bit_xor:
      return words_.bitwise(WordOp::bit_xor, a, b);
    case ExprOp::logical_not:
      return words_.negation(a);
    case ExprOp::logical_and:
      return words_.both(a, b);
    case ExprOp::logical_or:
      return words_.either(a, b);
    case ExprOp::equal:
      return words_.equal(a, b);
    case ExprOp::not_equal:
      return words_.negation(words_.equal(a, b));
    case ExprOp::less:
      return words_.less(a, b);
    case ExprOp::less_equal:
      return words_.negation(words_.less(b, a));
    case ExprOp::greater:
      return words_.less(b, a);
    case ExprOp::greater_equal:
      return words_.negation(words_.less(a, b));
    case ExprOp::select:
    case ExprOp::blend:
      return words_.select(a, operands[1], b);
    default:
      throw std::logic_error("an expression that the mediator cannot hold");
  }
}

BigInt Executor::static_value(ir::ExprId id) {
  const Cell cell = evaluate(id)[0];
  const BigInt* value = words_.value_of(Run::of(cell));
  if (value == nullptr) throw NotStatic{cell};
  return *value;
}

}  // namespace medc::frontend::lowering
