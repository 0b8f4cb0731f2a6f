#include "frontend/check/instances.hpp"

#include <llvm/ADT/ScopeExit.h>

#include <algorithm>

#include "frontend/check/statements.hpp"

namespace medc::frontend {
namespace {

bool has_untyped_parameter(const ast::Item& function) {
  return std::any_of(function.parts.begin(), function.parts.end(),
                     [](const ast::TypedName& parameter) { return !parameter.type; });
}

Diagnostic unbounded_recursion(const ast::Item& function, ir::SourceLocation call) {
  return diagnose(DiagnosticKind::unbounded_recursion, call, function.name.text)
      .help(
          "each call must change a constant argument or the length of an array, and an 'if' on "
          "that must end the recursion");
}

}  // namespace

ir::ExprId Instances::call(const ast::Item& function, const std::vector<ir::ExprId>& arguments,
                           ir::Routine::User user, ir::SourceLocation location) {
  Terms& terms = checker_.terms;
  called_.insert(&function);
  refuse_failed_recursion(function);
  Key key{&function, user, {}, checker_.is_skipped};
  const bool is_standard = checker_.program.files[function.name.location.file].standard;
  Frame frame{location, is_standard || has_untyped_parameter(function)};
  for (const ir::ExprId argument : arguments) {
    key.arguments.push_back({terms.type_of(argument)});
    frame.has_unused_constants |= terms.known(argument) <= Known::unrolled;
  }
  std::optional<ir::RoutineId> id;
  if (!frame.has_unused_constants || !needing_constants_.contains(key))
    id = instance_for(key, frame);
  if (!id) {
    key = with_constants(key, arguments);
    id = instance_for(key, {location, true, false});
  }

  const ir::Routine& routine = checker_.program[*id];
  ir::Expr expr{ir::ExprOp::call, routine.result ? *routine.result : terms.types.nothing(),
                location};
  expr.index = index_of(*id);
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    if (key.arguments[i].known != Known::constant) expr.operands.push_back(arguments[i]);
  }
  return terms.add(std::move(expr),
                   routine.draws || routine.reveals ? Known::drawn : Known::constant);
}

void Instances::enter(const ast::Item& function, const std::vector<ir::ExprId>& arguments,
                      ir::SourceLocation location, const std::function<void()>& check_copy) {
  called_.insert(&function);
  refuse_failed_recursion(function);
  require_depth(location);
  Key key{&function, {}, {}};
  Frame frame{location, has_untyped_parameter(function), false, &function, checker_.failures};
  for (const ir::ExprId argument : arguments) {
    key.arguments.push_back({checker_.terms.type_of(argument)});
    frame.is_generic |= checker_.terms.known(argument) <= Known::unrolled;
  }
  key = with_constants(key, arguments);
  if (!entered_.insert(key).second) throw unbounded_recursion(function, location);
  const auto leave = llvm::make_scope_exit([&, depth = frames_.size()] {
    frames_.resize(depth);
    entered_.erase(key);
  });
  frames_.push_back(frame);
  checker_.attempt(check_copy);
  if (checker_.failures != frame.earlier_failures) throw AlreadyReported();
}

/// A recursion that has had an error goes no deeper: the error may have been in what ends it.
void Instances::refuse_failed_recursion(const ast::Item& function) const {
  if (std::any_of(frames_.begin(), frames_.end(), [&](const Frame& outer) {
        return outer.function == &function && outer.earlier_failures != checker_.failures;
      })) {
    throw AlreadyReported();
  }
}

void Instances::require_depth(ir::SourceLocation call) const {
  if (frames_.size() < limits::call_depth) return;
  throw diagnose(DiagnosticKind::calls_too_deep, call, limits::call_depth)
      .help("end the recursion with an 'if' on a constant, or use a loop");
}

Instances::Key Instances::with_constants(Key key, const std::vector<ir::ExprId>& arguments) {
  Terms& terms = checker_.terms;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    Argument& argument = key.arguments[i];
    if (terms.known(arguments[i]) > Known::unrolled) continue;
    argument.known = Known::unrolled;
    if (!terms.types[argument.type].is_scalar()) continue;
    if (const auto value = terms.try_evaluate(arguments[i])) {
      argument = {argument.type, Known::constant, *value};
    }
  }
  return key;
}

std::optional<ir::RoutineId> Instances::instance_for(const Key& key, Frame frame) {
  using enum Instance::State;
  if (const auto known = instances_.find(key); known != instances_.end()) {
    if (known->second.state == ready) return known->second.routine;
    if (frame.has_unused_constants && known->second.state == failed) return std::nullopt;
    if (known->second.state == failed) throw AlreadyReported();
    throw unbounded_recursion(*key.function, frame.call);
  }
  require_depth(frame.call);
  budget_.spend(1, frame.call);

  const std::size_t depth = frames_.size();
  const auto entry = instances_.emplace(key, Instance()).first;
  frame.function = key.function;
  frame.earlier_failures = checker_.failures;
  frames_.push_back(frame);
  try {
    checker_.attempt([&] { entry->second.routine = check(key); });
  } catch (const Retry& retry) {
    frames_.resize(depth);
    instances_.erase(entry);
    if (retry.frame != depth) throw;
    needing_constants_.insert(key);
    return std::nullopt;
  } catch (const Unroll&) {
    frames_.resize(depth);
    instances_.erase(entry);
    throw;
  }
  frames_.resize(depth);
  entry->second.state = checker_.failures == frame.earlier_failures ? ready : failed;
  if (entry->second.state == failed) throw AlreadyReported();
  return entry->second.routine;
}

ir::RoutineId Instances::check(const Key& key) {
  const ast::Item& function = *key.function;
  Scope scope(key.user);
  scope.is_function_body = true;
  ir::Routine routine{function.name.text, key.user, function.name.location};
  for (std::size_t i = 0; i < key.arguments.size(); ++i) {
    const Argument& argument = key.arguments[i];
    const ast::Name& name = function.parts[i].name;
    if (argument.known == Known::constant) {
      scope.bind(name.text, checker_.terms.literal(argument.type, argument.value, name.location));
    } else {
      routine.parameters.push_back(checker_.program.variables.add(
          {ir::Variable::Kind::parameter, name.text, argument.type, name.location}));
      scope.bind(name.text, checker_.terms.variable(routine.parameters.back(), argument.known));
    }
  }
  if (function.type) routine.result = ExprChecker(checker_, scope).type(*function.type);
  return check_routine(checker_, scope, Context::function, routine, function.body);
}

bool Instances::can_check_alone(const ast::Item& function) const {
  return !called_.contains(&function) && !has_untyped_parameter(function);
}

void Instances::check_uncalled() {
  checker_.guessing_arguments = true;
  for (const Module& module : checker_.sources.modules) {
    for (const ast::Item& item : module.syntax.items) {
      if (module.standard || item.kind != ast::Item::Kind::function || !can_check_alone(item)) {
        continue;
      }
      checker_.attempt([&] {
        Scope scope(ir::Routine::User::test);
        call(item, ExprChecker(checker_, scope).any_arguments(item), scope.user,
             item.name.location);
      });
    }
  }
  checker_.guessing_arguments = false;
}

void Instances::retry_with_constants() const {
  for (std::size_t frame = frames_.size(); frame-- > 0;) {
    if (frames_[frame].has_unused_constants) throw Retry{frame};
  }
}

std::vector<ir::SourceLocation> Instances::generic_calls() const {
  std::vector<ir::SourceLocation> calls;
  if (frames_.empty() || !frames_.back().is_generic) return calls;
  for (const Frame& frame : frames_) calls.push_back(frame.call);
  return calls;
}

}  // namespace medc::frontend
