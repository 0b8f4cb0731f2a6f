#include "backend/cpp/agent.hpp"

#include <algorithm>

#include "backend/cpp/statements.hpp"

namespace medc::backend {
namespace {

constexpr const char* effects_parameter = "medc::AgentEffects& effects";

/// The program's functions are members too, so that a call never finds one of `std` instead.
class AgentClass {
 public:
  AgentClass(const ir::Program& program, std::size_t group, const CppTypes& types)
      : program_(program),
        role_(program.agents[group]),
        inputs_type_(program.groups[group].inputs_type),
        types_(types),
        members_(&types.scope(), {"effects", "inputs", "message", "on_event", "on_idle",
                                  "on_message", "on_start", "on_stop", "on_turn", "self"}),
        bindings_{{}, {}, &members_},
        statements_(program, types, bindings_, out_) {
    for (const ir::VariableId input : role_.inputs) statements_.bind(input);
    for (const ir::VariableId variable : role_.state) statements_.bind(variable);
    name_routines();
  }

  void write(Lines& file) {
    out_.open("struct Agent final : medc::AgentRole {{");
    write_constructor();
    write_named_routines();
    write_overrides();
    write_state();
    out_.close("};");
    if (!statements_.constants().text().empty()) {
      file.add("namespace constants {{");
      file.gap();
      file.append(statements_.constants());
      file.add("}}  // namespace constants");
      file.gap();
    }
    file.append(out_);
    file.gap();
  }

 private:
  void name_routines() {
    const auto name_handlers = [&](const std::vector<ir::Handler>& handlers,
                                   const std::vector<TypeId>& kinds) {
      for (const ir::Handler& handler : handlers) {
        bindings_.routines[handler.routine] =
            members_.claim("on_" + program_[kinds[handler.kind]].name);
      }
    };
    name_handlers(role_.on_message, program_.messages);
    name_handlers(role_.on_event, program_.events);
    for (const ir::RoutineId function : role_.functions) {
      bindings_.routines[function] = members_.claim(program_[function].name);
    }
  }

  void write_constructor() {
    std::vector<std::string> initialisers{"self(self)"};
    const std::vector<std::string>& members = types_.parts(inputs_type_);
    for (std::size_t i = 0; i < members.size(); ++i) {
      initialisers.push_back(
          fmt::format("{}(inputs.{})", bindings_.variables[role_.inputs[i]].name, members[i]));
    }
    out_.add("Agent(std::uint32_t self, const Inputs& inputs)\n: {} {{}}",
             comma_list(initialisers));
    out_.gap();
  }

  /// Functions, and the handlers of single kinds.
  void write_named_routines() {
    for (const auto& [id, name] : bindings_.routines) {
      const ir::Routine& routine = program_[id];
      const InnerScope scope(bindings_);
      std::vector<std::string> parameters;
      for (const ir::VariableId parameter : routine.parameters) {
        const CppVariable& variable = statements_.bind(parameter);
        parameters.push_back(program_[program_[parameter].type].is_scalar()
                                 ? fmt::format("{} {}", variable.type.name, variable.name)
                                 : fmt::format("const {}& {}", variable.type.name, variable.name));
      }
      const bool is_function = std::ranges::binary_search(role_.functions, id);
      if (routine.draws || !is_function) parameters.emplace_back(effects_parameter);
      const std::string result =
          routine.result ? types_.of(*routine.result, routine.result_range).name : "void";
      out_.open("{}{} {}({}) {{", is_function ? "static " : "", result, name,
                comma_list(parameters));
      statements_.write_body(routine);
      out_.close();
      out_.gap();
    }
  }

  void write_overrides() {
    write_override("on_start", role_.on_start);
    write_dispatch("on_message", "MessageKind", role_.on_message, program_.messages);
    write_dispatch("on_event", "EventKind", role_.on_event, program_.events);
    write_override("on_turn", role_.on_turn);
    write_override("on_idle", role_.on_idle);
    write_override("on_stop", role_.on_stop);
  }

  void write_override(const char* name, std::optional<ir::RoutineId> handler) {
    if (handler) {
      out_.open("void {}({}) override {{", name, effects_parameter);
      statements_.write_body(program_[*handler]);
      out_.close();
    } else {
      out_.add("void {}(medc::AgentEffects&) override {{}}", name);
    }
    out_.gap();
  }

  void write_dispatch(const char* name, const char* kind_enum,
                      const std::vector<ir::Handler>& handlers, const std::vector<TypeId>& kinds) {
    if (handlers.empty()) {
      out_.add("void {}(const medc::Message&, medc::AgentEffects&) override {{}}", name);
      return out_.gap();
    }
    out_.open("void {}(const medc::Message& message, {}) override {{", name, effects_parameter);
    out_.open("switch ({}(message.kind)) {{", kind_enum);
    for (const ir::Handler& handler : handlers) {
      out_.add("case {0}::{1}: return {2}(gen::decode<{1}>(message.fields), effects);", kind_enum,
               types_.name(kinds[handler.kind]), bindings_.routines[handler.routine]);
    }
    out_.add("default: return;");
    out_.close();
    out_.close();
    out_.gap();
  }

  void write_state() {
    out_.add("const std::uint32_t self;");
    for (const ir::VariableId input : role_.inputs) {
      const CppVariable& variable = bindings_.variables[input];
      out_.add("const {} {};", variable.type.name, variable.name);
    }
    for (const ir::VariableId id : role_.state) {
      const CppVariable& variable = bindings_.variables[id];
      out_.add("{} {}{{}};", variable.type.name, variable.name);
    }
  }

  const ir::Program& program_;
  const ir::Role& role_;
  TypeId inputs_type_;
  const CppTypes& types_;
  Scope members_;
  CppBindings bindings_;
  Lines out_;
  CppStatements statements_;
};

void define_kinds(const char* name, const std::vector<TypeId>& kinds, const CppTypes& types,
                  Lines& out) {
  if (kinds.empty()) return;
  std::vector<std::string> names;
  names.reserve(kinds.size());
  for (const TypeId kind : kinds) names.push_back(types.name(kind));
  out.add("enum class {} {{ {} }};", name, comma_list(names));
  out.gap();
}

}  // namespace

void define_agent(const ir::Program& program, const CppTypes& types, Lines& out) {
  define_kinds("MessageKind", program.messages, types, out);
  define_kinds("EventKind", program.events, types, out);
  if (!program.has_named_groups()) return AgentClass(program, 0, types).write(out);
  for (std::size_t group = 0; group < program.groups.size(); ++group) {
    out.add("namespace {} {{", types.namespaces(group).agent);
    out.gap();
    types.define_aliases(group, out);
    AgentClass(program, group, types).write(out);
    out.add("}}  // namespace {}", types.namespaces(group).agent);
    out.gap();
  }
}

void write_agent_factory(const ir::Program& program, const CppTypes& types, Lines& out) {
  const auto make = [&](std::size_t group) {
    const std::string space =
        program.has_named_groups() ? types.namespaces(group).agent + "::" : "";
    out.add("return std::make_unique<{0}Agent>(self, gen::decode<{0}Inputs>(inputs));", space);
  };
  const std::size_t last = program.group_number(program.header.n - 1);
  for (std::size_t group = 0; group < program.groups.size(); ++group) {
    if (group == last) continue;
    std::vector<std::string> members;
    for (const std::uint32_t agent : program.groups[group].members) {
      members.push_back(fmt::format("{}u", agent));
    }
    if (members.empty()) continue;
    out.open("for (const std::uint32_t index : {{{}}}) {{", comma_list(members));
    out.add("if (index != self) continue;");
    make(group);
    out.close();
  }
  make(last);
}

}  // namespace medc::backend
