#include "backend/llvm/jit.hpp"

#include <algorithm>
#include <cstring>
#include <map>

#include "backend/llvm/comparisons.hpp"
#include "backend/llvm/module_emitter.hpp"
#include "backend/llvm/native_module.hpp"
#include "runtime/field/generator.hpp"

namespace medc::backend {

struct NativeCode {
  NativeCode(const ir::Program& program, std::vector<ir::Role> roles, ir::Routine::User user,
             Remarks remarks)
      : module(program, user, program.header.prime, remarks),
        roles(std::move(roles)),
        schema(program) {
    for (const ir::Role& role : this->roles) {
      for (const ir::VariableId id : role.state)
        state_variables[id] = {program[id].name, program[id].type};
    }
  }

  template <class Effects, class... Arguments>
  void run(std::optional<ir::RoutineId> handler, Bytes& state, Effects& effects,
           Arguments... arguments) const {
    if (!handler) return;
    Host host{module.layout(), module.sites(),
              [&](const Scalar& bound) { return effects.random_below(bound); }};
    if constexpr (std::is_same_v<Effects, AgentEffects>) {
      host.agent = &effects;
    } else {
      host.mediator = &effects;
    }
    host.listener = dynamic_cast<ComparisonListener*>(&effects);
    host.author = dynamic_cast<RemarkListener*>(&effects);
    module.call(*handler, host, state.data(), arguments...);
  }

  template <class Effects, class... Arguments>
  void dispatch(const std::vector<ir::Handler>& handlers, const std::vector<TypeId>& kinds,
                const Message& message, Bytes& state, Effects& effects,
                Arguments... arguments) const {
    const auto handler = std::find_if(handlers.begin(), handlers.end(),
                                      [&](const ir::Handler& h) { return h.kind == message.kind; });
    if (handler == handlers.end()) return;
    Bytes value(module.layout().size(kinds[message.kind]));
    module.layout().write(kinds[message.kind], message.fields, value.data());
    run(handler->routine, state, effects, value.data(), arguments...);
  }

  /// A role's variables come last in its state, at `offset`.
  std::vector<std::string> changes(const ir::Role& role, std::size_t offset, ByteView before,
                                   ByteView after) const {
    std::vector<std::string> lines;
    for (const ir::VariableId id : role.state) {
      const Member& variable = state_variables.at(id);
      show_changes(module.layout(), variable.name, variable.type, before.data() + offset,
                   after.data() + offset, lines);
      offset += module.layout().size(variable.type);
    }
    return lines;
  }

  NativeModule module;
  std::vector<ir::Role> roles;  ///< One for each group of agents, or else the mediator alone.
  Schema schema;
  std::map<ir::VariableId, Member> state_variables;
};

namespace {

/// Ends a test at its first failed assertion, by throwing it.
class TestListener final : public RemarkListener {
 public:
  explicit TestListener(const std::function<void(const Remark&)>& print) : print_(print) {}

  bool wants(Remark::Kind kind) const override {
    if (kind == Remark::Kind::print) return static_cast<bool>(print_);
    return std::ranges::count(notes_, kind, &Remark::kind) == 0;
  }
  void hear(const Remark& remark) override {
    if (remark.kind == Remark::Kind::print) return print_(remark);
    if (remark.kind != Remark::Kind::failed_assertion) return notes_.push_back(remark);
    throw FailedAssertion{remark.location, remark.text, remark.sides, notes_};
  }

 private:
  const std::function<void(const Remark&)>& print_;
  std::vector<Remark> notes_;
};

}  // namespace

std::shared_ptr<const NativeCode> compile_agent(const ir::Program& program, Remarks remarks) {
  return std::make_shared<NativeCode>(program, program.agents, ir::Routine::User::agent, remarks);
}

std::shared_ptr<const NativeCode> compile_mediator(const ir::Program& program) {
  return std::make_shared<NativeCode>(program, std::vector{program.mediator},
                                      ir::Routine::User::mediator, Remarks::made);
}

NativeAgent::NativeAgent(std::shared_ptr<const NativeCode> code, AgentId self, const Value& inputs)
    : code_(std::move(code)),
      role_(&code_->roles[code_->schema.group_number(self)]),
      state_(code_->module.state_bytes()) {
  static_assert(sizeof self == inputs_offset);
  std::memcpy(state_.data(), &self, sizeof self);
  code_->module.layout().write(code_->schema.group_of(self).inputs_type, inputs,
                               state_.data() + inputs_offset);
}

void NativeAgent::on_start(AgentEffects& effects) { code_->run(role_->on_start, state_, effects); }

void NativeAgent::on_message(const Message& message, AgentEffects& effects) {
  code_->dispatch(role_->on_message, code_->schema.messages, message, state_, effects);
}

void NativeAgent::on_event(const Message& event, AgentEffects& effects) {
  code_->dispatch(role_->on_event, code_->schema.events, event, state_, effects);
}

void NativeAgent::on_turn(AgentEffects& effects) { code_->run(role_->on_turn, state_, effects); }

void NativeAgent::on_idle(AgentEffects& effects) { code_->run(role_->on_idle, state_, effects); }

void NativeAgent::on_stop(AgentEffects& effects) { code_->run(role_->on_stop, state_, effects); }

std::vector<std::string> NativeAgent::changes_since(ByteView earlier) const {
  const Group& group = code_->schema.groups[role_ - code_->roles.data()];
  const std::size_t offset = inputs_offset + code_->module.layout().size(group.inputs_type);
  return code_->changes(*role_, offset, earlier, state_);
}

NativeMediator::NativeMediator(std::shared_ptr<const NativeCode> code)
    : code_(std::move(code)), state_(code_->module.state_bytes()) {}

void NativeMediator::on_start(MediatorEffects& effects) {
  code_->run(code_->roles[0].on_start, state_, effects);
}

void NativeMediator::on_message(const Message& message, AgentId sender, std::uint32_t tag,
                                MediatorEffects& effects) {
  code_->dispatch(code_->roles[0].on_message, code_->schema.messages, message, state_, effects,
                  std::int64_t{sender}, std::int64_t{tag});
}

void NativeMediator::on_submission(const Message& submission, std::uint32_t client,
                                   std::uint32_t tag, MediatorEffects& effects) {
  code_->dispatch(code_->roles[0].on_message, code_->schema.messages, submission, state_, effects,
                  std::int64_t{client}, std::int64_t{tag});
}

void NativeMediator::on_turn(MediatorEffects& effects) {
  code_->run(code_->roles[0].on_turn, state_, effects);
}

void NativeMediator::on_idle(MediatorEffects& effects) {
  code_->run(code_->roles[0].on_idle, state_, effects);
}

std::vector<std::string> NativeMediator::changes_since(ByteView earlier) const {
  return code_->changes(code_->roles[0], 0, earlier, state_);
}

std::string show_value(const NativeCode& code, TypeId type, const Value& value) {
  const Layout& layout = code.module.layout();
  Bytes memory(layout.size(type));
  layout.write(type, value, memory.data());
  return show(layout, {type, memory.data(), memory.size()});
}

std::vector<std::optional<FailedAssertion>> run_tests_in_clear(
    const ir::Program& program, std::uint64_t seed,
    const std::function<void(const Remark&)>& print) {
  rt::Seed seed_bytes{};
  std::memcpy(seed_bytes.data(), &seed, sizeof seed);
  std::map<BigInt, NativeModule> modules;  // Tests may differ in their prime.
  std::vector<std::optional<FailedAssertion>> results;
  for (const ir::Test& test : program.tests) {
    const NativeModule& module =
        modules.try_emplace(test.prime, program, ir::Routine::User::test, test.prime, Remarks::made)
            .first->second;
    rt::Generator generator(seed_bytes);
    Host host{module.layout(), module.sites(),
              [&](const Scalar& bound) { return generator.below(bound); }};
    TestListener listener(print);
    host.author = &listener;
    std::optional<FailedAssertion>& result = results.emplace_back();
    try {
      module.call(test.routine, host, nullptr);
    } catch (const FailedAssertion& failure) {
      result = failure;
    }
  }
  return results;
}

}  // namespace medc::backend
