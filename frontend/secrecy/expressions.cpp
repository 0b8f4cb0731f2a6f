// How secrets pass through expressions and calls.

#include <algorithm>
#include <utility>

#include "frontend/secrecy/tracer.hpp"

namespace medc::frontend {

using ir::ExprOp;

SecretTracer::Causes SecretTracer::trace(ir::ExprId id, Flow& flow) {
  const ir::Expr& expr = program_[id];
  const DepthGuard depth_guard(depth_, expr.location);
  Causes causes = compute(expr, flow);
  budget_.spend(1 + causes.size() / 16, expr.location);
  if (program_[expr.type].is_list()) spread(causes, causes[0]);
  record(secrecy_.exprs[index_of(id)], expr.type, causes.data());
  return causes;
}

SecretTracer::Causes SecretTracer::compute(const ir::Expr& expr, Flow& flow) {
  if (expr.op == ExprOp::select || expr.op == ExprOp::logical_and ||
      expr.op == ExprOp::logical_or) {
    return choose(expr, flow);
  }
  std::vector<Causes> operands;
  operands.reserve(expr.operands.size());
  for (const ir::ExprId operand : expr.operands) operands.push_back(trace(operand, flow));

  Causes result(layout_.size_of(expr.type));
  switch (expr.op) {
    case ExprOp::variable:
      std::copy_n(flow.slots.begin() + layout_.offset_of(expr.variable()), result.size(),
                  result.begin());
      return result;
    case ExprOp::structure:
      result.clear();
      for (const Causes& member : operands)
        result.insert(result.end(), member.begin(), member.end());
      return result;
    case ExprOp::member: {
      const std::size_t first =
          layout_.offset_of_member(program_[expr.operands[0]].type, expr.index);
      std::copy_n(operands[0].begin() + first, result.size(), result.begin());
      return result;
    }
    case ExprOp::element:
      result.assign(operands[0].end() - result.size(), operands[0].end());
      spread(result, operands[1][0]);
      return result;
    case ExprOp::length:
      return {is_length(expr) ? operands[0][0] : CauseId::none};
    case ExprOp::array:
    case ExprOp::repeat:
    case ExprOp::column:
    case ExprOp::resize:
    case ExprOp::slice:
    case ExprOp::concat:
    case ExprOp::rank:
    case ExprOp::random_order:
    case ExprOp::permute:
    case ExprOp::unpermute:
      return compute_sequence(expr, operands);
    case ExprOp::blend: {
      merge(result, operands[1]);
      merge(result, operands[2]);
      // Flags in a list choose among elements, and the length of that list comes first.
      const std::size_t lengths = operands[0].size() - 1;
      if (lengths > 0 && !is_secret(result[0])) result[0] = operands[0][0];
      std::replace(result.begin() + lengths, result.end(), CauseId::none, operands[0].back());
      return result;
    }
    case ExprOp::call:
      return within_call(program_.files, expr.location, [&] { return call(expr, operands, flow); });
    case ExprOp::random_value:
    case ExprOp::random_between:
      spread(result, secrecy_.causes.add({Cause::Kind::draw, expr.location}));
      return result;
    case ExprOp::reveal:
      refuse(Refusal::Kind::reveal, expr.location, flow.guard_within(0));
      return result;
    default:
      // The rest work slot by slot, on operands of the result's own shape.
      for (const Causes& operand : operands) merge(result, operand);
      return result;
  }
}

SecretTracer::Causes SecretTracer::compute_sequence(const ir::Expr& expr,
                                                    const std::vector<Causes>& operands) {
  const Type& type = program_[expr.type];
  const auto is_list = [&](std::size_t i) {
    return program_[program_[expr.operands[i]].type].is_list();
  };
  const auto length_of = [&](std::size_t i) { return is_list(i) ? operands[i][0] : CauseId::none; };
  const auto element_of = [&](std::size_t i) {
    return Causes(operands[i].begin() + (is_list(i) ? 1 : 0), operands[i].end());
  };
  CauseId length = CauseId::none;
  Causes element(layout_.size_of(type.element));
  switch (expr.op) {
    case ExprOp::array:
      for (const Causes& operand : operands) merge(element, operand);
      break;
    case ExprOp::repeat:
      // It may be spread over several dimensions, of which one may be a list.
      std::ranges::copy_backward(operands[0], element.end());
      break;
    case ExprOp::column: {
      const TypeId row = program_[program_[expr.operands[0]].type].element;
      const Causes members = element_of(0);
      std::copy_n(members.begin() + layout_.offset_of_member(row, expr.index), element.size(),
                  element.begin());
      length = length_of(0);
      break;
    }
    case ExprOp::slice:
      element = element_of(0);
      // The standard library marks a slice whose end may be secret.
      if (expr.index == 1) length = operands[2][0];
      for (std::size_t i = 1; expr.index == 0 && i <= 2; ++i) {
        if (refuse(Refusal::Kind::slice_bound, program_[expr.operands[i]].location, operands[i][0]))
          break;
      }
      break;
    case ExprOp::concat:
      for (std::size_t i = 0; i < 2; ++i) {
        refuse(Refusal::Kind::joined_list, program_[expr.operands[i]].location, length_of(i));
        merge(element, element_of(i));
      }
      break;
    case ExprOp::random_order:
      refuse(Refusal::Kind::shuffled_list, expr.location, length_of(0));
      spread(element, secrecy_.causes.add({Cause::Kind::draw, expr.location}));
      break;
    default:
      // What is resized, ranked or moved is the last operand. Only an order comes before it.
      length = length_of(operands.size() - 1);
      element = element_of(operands.size() - 1);
      if (operands.size() > 1) spread(element, operands[0].back());
  }
  if (type.is_list()) element.insert(element.begin(), length);
  return element;
}

SecretTracer::Causes SecretTracer::choose(const ir::Expr& expr, Flow& flow) {
  const ir::ExprId first = expr.operands[0];
  const CauseId flag = trace(first, flow)[0];
  const CauseId condition = step(Cause::Kind::condition, program_[first].location, flag);
  const Time scope = ++clock_;
  flow.add({condition, scope, scope});
  Causes result(layout_.size_of(expr.type));
  for (std::size_t i = 1; i < expr.operands.size(); ++i)
    merge(result, trace(expr.operands[i], flow));
  flow.leave(scope);
  spread(result, expr.op == ExprOp::select ? condition : flag);
  return result;
}

// The inputs of a call are the slots of its arguments, and last the condition above it.
SecretTracer::Causes SecretTracer::call(const ir::Expr& expr, const std::vector<Causes>& arguments,
                                        const Flow& flow) {
  const ir::Routine& routine = program_[expr.routine()];
  Causes inputs;
  for (const Causes& argument : arguments)
    inputs.insert(inputs.end(), argument.begin(), argument.end());
  inputs.push_back(flow.guard_within(0));
  std::pair key(expr.routine(), std::vector<bool>());
  for (const CauseId input : inputs) key.second.push_back(is_secret(input));
  auto known = summaries_.find(key);
  if (known == summaries_.end()) known = summaries_.emplace(key, summarise(expr, inputs)).first;
  const Summary& summary = known->second;

  std::erase(inputs, CauseId::none);
  const bool is_standard = program_.files[routine.location.file].standard;
  for (Refusal refusal : summary.refusals) {
    refusal.cause = for_caller(refusal.cause, summary, inputs, /*in_full=*/!is_standard);
    refusal.calls.insert(refusal.calls.begin(), expr.location);
    if (is_standard) refusal.function = routine.name;
    keep(std::move(refusal));
    // The author sees only the call, which is one mistake.
    if (is_standard) break;
  }
  Causes result = summary.result;
  for (CauseId& cause : result) {
    cause = for_caller(cause, summary, inputs, /*in_full=*/false);
    // To the author, it is the call that draws.
    const Cause& last = secrecy_.causes[cause];
    if (is_secret(cause) && last.kind == Cause::Kind::draw &&
        program_.files[last.location.file].standard) {
      cause = secrecy_.causes.add({Cause::Kind::draw, expr.location});
    }
  }
  return result;
}

SecretTracer::Summary SecretTracer::summarise(const ir::Expr& call, Causes inputs) {
  const ir::Routine& routine = program_[call.routine()];
  Summary summary{static_cast<std::uint32_t>(secrecy_.causes.size()), {}, {}};
  for (CauseId& input : inputs) input = step(Cause::Kind::argument, call.location, input);
  Frame caller = std::exchange(frame_, {});
  // The parameters have the first slots. The caller's condition steers no variable of this routine.
  Flow flow{true, {inputs.begin(), inputs.end() - 1}};
  flow.slots.resize(layout_.slots_in(call.routine()));
  flow.add({inputs.back(), 0, 0});
  for (const ir::VariableId id : routine.parameters) {
    record(secrecy_.variables[index_of(id)], program_[id].type,
           flow.slots.data() + layout_.offset_of(id));
  }
  summary.result = run_body(routine.body, flow);
  summary.result.resize(layout_.size_of(call.type));
  summary.refusals = std::exchange(frame_, std::move(caller)).refusals;
  return summary;
}

/// Leads a cause in a summary back to the `secrets` of one call. The steps within the function are
/// dropped unless `in_full`, so that the way back stays short however deep calls nest.
CauseId SecretTracer::for_caller(CauseId cause, const Summary& summary, const Causes& secrets,
                                 bool in_full) {
  std::vector<CauseId> steps;
  for (; is_secret(cause); cause = secrecy_.causes[cause].from) {
    budget_.count(1);
    if (index_of(cause) >= summary.first && index_of(cause) - summary.first < secrets.size()) {
      cause = secrets[index_of(cause) - summary.first];
      break;
    }
    if (!is_secret(secrecy_.causes[cause].from)) break;
    if (in_full) steps.push_back(cause);
  }
  for (; !steps.empty(); steps.pop_back()) {
    const Cause& inner = secrecy_.causes[steps.back()];
    cause = step(inner.kind, inner.location, cause, inner.name);
  }
  return cause;
}

}  // namespace medc::frontend
