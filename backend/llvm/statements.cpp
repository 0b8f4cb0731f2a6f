// A routine's statements in LLVM IR.

#include "backend/llvm/host.hpp"
#include "backend/llvm/routine_emitter.hpp"

namespace medc::backend {

void RoutineEmitter::run(const ir::Block& block) {
  for (const ir::StmtId id : block) {
    const auto& action = program_[id].action;
    // A variable keeps its place until the statement that holds its block ends.
    if (const auto* declare = std::get_if<ir::Declare>(&action)) define(declare->variable);
    const auto* inlined = std::get_if<ir::Inlined>(&action);
    if (inlined != nullptr && inlined->result) define(*inlined->result);
    const std::size_t top = frame_top_;
    statement_ = id;
    std::visit(
        [this](const auto& statement) {
          if constexpr (requires { this->run(statement); }) run(statement);
        },
        action);
    frame_top_ = top;
  }
}

void RoutineEmitter::run(const ir::Declare& declare) {
  write(declare.variable, evaluate(declare.value));
}

void RoutineEmitter::run(const ir::Assign& assign) {
  if (assign.path.empty()) return write(assign.variable, evaluate(assign.value));
  TypeId type = program_[assign.variable].type;
  llvm::Value* pointer = address(assign.variable);
  llvm::Value* inside = b_.getTrue();
  for (const ir::PlaceStep& step : assign.path) {
    const Type& whole = program_[type];
    if (step.element) {
      llvm::Value* index = evaluate(*step.element);
      inside = b_.CreateAnd(b_.is_below(index, whole.length), inside);
      pointer = b_.advance(pointer, index, layout_.size(whole.element));
      type = whole.element;
    } else {
      pointer = b_.advance(pointer, layout_.offset(type, step.member));
      type = whole.members[step.member].type;
    }
  }
  llvm::Value* value = evaluate(assign.value);
  b_.when(inside, [&] { store(type, pointer, value); });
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
  b_.loop(b_.resize(lo, width), b_.resize(hi, width), [&](llvm::Value* counter) {
    write(loop.counter, counter);
    run(loop.body);
  });
}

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
  if (!send.recipient) return send_to(b_.getInt64(0), b_.getInt64(program_.header.n));
  llvm::Value* recipient = evaluate(*send.recipient);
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

void RoutineEmitter::run(const ir::Assert& assertion) {
  b_.when(b_.CreateNot(evaluate(assertion.condition)), [&] {
    b_.call_host(symbol::fail, {host_, b_.getInt64(index_of(statement_))});
  });
}

}  // namespace medc::backend
