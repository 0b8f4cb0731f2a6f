// A routine's statements in LLVM IR.

#include <algorithm>
#include <tuple>
#include <utility>

#include "backend/llvm/host.hpp"
#include "backend/llvm/routine_emitter.hpp"

namespace medc::backend {
namespace {

/// A `let` of fewer bytes is copied without a thought.
constexpr std::size_t shared_bytes = 256;

bool assigns(const ir::Program& program, std::span<const ir::StmtId> block, ir::VariableId id) {
  const auto does = [&](const auto& action) {
    if constexpr (requires { action.path; }) {
      return action.variable == id;
    } else if constexpr (requires { action.body; }) {
      return assigns(program, action.body, id);
    } else if constexpr (requires { action.then_block; }) {
      return assigns(program, action.then_block, id) || assigns(program, action.else_block, id);
    } else {
      return false;
    }
  };
  return std::ranges::any_of(block,
                             [&](ir::StmtId s) { return std::visit(does, program[s].action); });
}

}  // namespace

/// Whether a large `let` can point to the variable that it copies, as nothing in `scope` changes
/// that. Each argument of a role's function is such a `let`.
bool RoutineEmitter::can_share(const ir::Declare& declare,
                               std::span<const ir::StmtId> scope) const {
  const ir::Variable& variable = program_[declare.variable];
  if (variable.kind != ir::Variable::Kind::let || layout_.size(variable.type) < shared_bytes) {
    return false;
  }
  const ir::Expr* whole = &program_[declare.value];
  while (whole->op == ir::ExprOp::member || whole->op == ir::ExprOp::element) {
    whole = &program_[whole->operands[0]];
  }
  return whole->op == ir::ExprOp::constant ||
         (whole->op == ir::ExprOp::variable && !assigns(program_, scope, whole->variable()));
}

void RoutineEmitter::run(const ir::Block& block) {
  for (std::size_t i = 0; i < block.size(); ++i) {
    const auto& action = program_[block[i]].action;
    statement_ = program_[block[i]].location;
    // A variable keeps its place until the statement that holds its block ends.
    if (const auto* declare = std::get_if<ir::Declare>(&action)) {
      const bool is_let = program_[declare->variable].kind == ir::Variable::Kind::let;
      if (is_let && is_given(declare->value)) given_.insert(declare->variable);
      if (can_share(*declare, std::span(block).subspan(i))) {
        locals_[declare->variable] = evaluate(declare->value);
        continue;
      }
      define(declare->variable);
    }
    const auto* inlined = std::get_if<ir::Inlined>(&action);
    if (inlined != nullptr && inlined->result) define(*inlined->result);
    const std::size_t top = frame_top_;
    std::visit([this](const auto& statement) { run(statement); }, action);
    frame_top_ = top;
  }
}

void RoutineEmitter::run(const ir::Declare& declare) {
  write(declare.variable, evaluate(declare.value));
}

RoutineEmitter::Place RoutineEmitter::locate(ir::VariableId variable,
                                             const std::vector<ir::PlaceStep>& path) {
  Place place{program_[variable].type, address(variable), b_.getTrue()};
  for (const ir::PlaceStep& step : path) {
    const Type& whole = program_[place.type];
    if (!step.element) {
      place.pointer = b_.advance(place.pointer, layout_.offset(place.type, step.member));
      place.type = whole.members[step.member].type;
      continue;
    }
    llvm::Value* index = evaluate(*step.element);
    const Sequence sequence = elements_at(place.type, place.pointer);
    if (!step.fits || whole.is_list())
      watch_index(*step.element, index, sequence.length, place.inside);
    place.type = whole.element;
    place.inside = b_.CreateAnd(b_.is_below(index, sequence.length), place.inside);
    place.pointer = b_.advance(sequence.first, index, sequence.stride);
    // The next step may read a list's length there.
    if (layout_.holds_list(place.type)) {
      place.pointer = b_.CreateSelect(place.inside, place.pointer, module_.zeros(sequence.stride));
    }
  }
  return place;
}

void RoutineEmitter::run(const ir::Assign& assign) {
  if (assign.path.empty()) return write(assign.variable, evaluate(assign.value));
  const Place place = locate(assign.variable, assign.path);
  llvm::Value* value = evaluate(assign.value);
  const bool to_state = program_[assign.variable].kind == ir::Variable::Kind::state;
  b_.when(place.inside, [&] { store(place.type, place.pointer, value, to_state); });
}

void RoutineEmitter::run(const ir::Push& push) {
  const Place place = locate(push.variable, push.path);
  llvm::Value* value = evaluate(push.value);
  const Type& type = program_[place.type];
  const Sequence list = elements_at(place.type, place.pointer);
  llvm::Value* has_room = b_.is_below(list.length, type.length);
  watch_push(type, b_.CreateAnd(b_.CreateNot(has_room), place.inside));
  b_.when(b_.CreateAnd(has_room, place.inside), [&] {
    store(type.element, b_.advance(list.first, list.length, list.stride), value);
    store(type.count, place.pointer, b_.CreateAdd(list.length, b_.getInt64(1)));
  });
}

void RoutineEmitter::run(const ir::If& branch) {
  b_.when(
      evaluate(branch.condition), [&] { run(branch.then_block); }, [&] { run(branch.else_block); });
}

void RoutineEmitter::run(const ir::For& loop) {
  llvm::Value* lo = evaluate(loop.lo);
  llvm::Value* hi = evaluate(loop.hi);
  const unsigned width = std::max(width_of(lo), width_of(hi));
  define(loop.counter);
  const std::pair outer{after_loop_, after_iteration_};
  b_.with_end([&](llvm::BasicBlock* after_loop) {
    after_loop_ = after_loop;
    b_.loop(b_.resize(lo, width), b_.resize(hi, width), [&](llvm::Value* counter) {
      write(loop.counter, counter);
      b_.with_end([&](llvm::BasicBlock* after_iteration) {
        after_iteration_ = after_iteration;
        run(loop.body);
      });
    });
  });
  std::tie(after_loop_, after_iteration_) = outer;
}

void RoutineEmitter::run(const ir::Break& /*exit*/) { b_.jump(after_loop_); }

void RoutineEmitter::run(const ir::Continue& /*exit*/) { b_.jump(after_iteration_); }

void RoutineEmitter::run(const ir::Inlined& inlined) {
  b_.with_end([&](llvm::BasicBlock* end) {
    inlined_.emplace_back(inlined.result, end);
    run(inlined.body);
    inlined_.pop_back();
  });
}

void RoutineEmitter::run(const ir::Return& exit) {
  if (!inlined_.empty()) {
    if (exit.value) write(*inlined_.back().first, evaluate(*exit.value));
    return b_.jump(inlined_.back().second);
  }
  if (!exit.value) return b_.leave(nullptr);
  llvm::Value* value = evaluate(*exit.value);
  if (result_ == nullptr) return b_.leave(fit(value, function_.getReturnType()));
  store(program_[*exit.value].type, result_, value);
  b_.leave(nullptr);
}

void RoutineEmitter::run(const ir::Evaluate& statement) { call(program_[statement.call]); }

void RoutineEmitter::run(const ir::Send& send) {
  llvm::Value* kind = b_.getInt64(send.kind);
  llvm::Value* type = type_number(program_.messages[send.kind]);
  llvm::Value* message = evaluate(send.message);
  if (routine_.user == ir::Routine::User::agent) {
    return b_.call_host(symbol::send, {host_, kind, type, message});
  }
  const auto send_to = [&](llvm::Value* first, llvm::Value* end) {
    b_.call_host(symbol::send_to, {host_, kind, type, message, first, end});
  };
  if (!send.recipient) {
    send_to(b_.getInt64(0), b_.getInt64(program_.header.n));
    if (send.to == ir::Send::To::everyone)
      b_.call_host(symbol::publish, {host_, kind, type, message});
    return;
  }
  llvm::Value* recipient = evaluate(*send.recipient);
  if (send.to == ir::Send::To::client) {
    return b_.when(b_.is_below(recipient, program_.header.clients), [&] {
      b_.call_host(symbol::reply, {host_, kind, type, message, b_.resize(recipient, 64)});
    });
  }
  b_.when(b_.is_below(recipient, program_.header.n), [&] {
    llvm::Value* agent = b_.resize(recipient, 64);
    send_to(agent, b_.CreateAdd(agent, b_.getInt64(1)));
  });
}

void RoutineEmitter::run(const ir::Emit& emit) {
  b_.call_host(symbol::emit, {host_, b_.getInt64(emit.kind),
                              type_number(program_.events[emit.kind]), evaluate(emit.event)});
}

void RoutineEmitter::run(const ir::Output& output) {
  const TypeId type = program_[output.value].type;
  llvm::Value* place = allocate(layout_.size(type));
  store(type, place, evaluate(output.value));
  b_.call_host(symbol::output, {host_, type_number(type), place});
}

void RoutineEmitter::run(const ir::Stop& /*stop*/) {
  b_.call_host(symbol::stop, {host_});
  b_.leave(nullptr);
}

}  // namespace medc::backend
