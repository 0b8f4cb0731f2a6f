// Checks the agents, the mediator and the tests: their state, their handlers and their signatures.

#include <algorithm>
#include <utility>

#include "frontend/base/walk.hpp"
#include "frontend/check/clients.hpp"
#include "frontend/check/groups.hpp"
#include "frontend/check/role_functions.hpp"
#include "frontend/check/statements.hpp"
#include "frontend/diagnostics/suggest.hpp"

namespace medc::frontend {
namespace {

class RoleChecker {
 public:
  RoleChecker(Checker& checker, const ast::Role& written, Context context)
      : checker_(checker),
        program_(checker.program),
        terms_(checker.terms),
        written_(written),
        context_(context),
        is_agent_(context == Context::agent),
        role_(is_agent_ ? program_.agents[checker.group] : program_.mediator),
        scope_(is_agent_ ? ir::Routine::User::agent : ir::Routine::User::mediator) {}

  void check() {
    role_.location = written_.location;
    if (is_agent_) declare_signature();
    declare_functions(checker_, scope_, written_.functions);
    scope_.statement = {&initialisers_, &parts_};
    for (const ast::Stmt& stmt : written_.state) {
      if (!checker_.attempt([&] { declare_state(stmt); }))
        scope_.bind(stmt.name.text, std::nullopt);
    }
    for (const ast::Handler& handler : written_.handlers) checker_.attempt([&] { add(handler); });
    check_uncalled_functions(checker_, scope_);
    if (!role_.on_start && !initialisers_.empty()) {
      role_.on_start = check_start({{"start", role_.location}, false, {}, {}, {}});
    }
    for (auto* handlers : {&role_.on_message, &role_.on_event}) {
      std::sort(handlers->begin(), handlers->end(),
                [](const ir::Handler& a, const ir::Handler& b) { return a.kind < b.kind; });
    }
    if (is_agent_) list_unhandled_events();
  }

 private:
  void list_unhandled_events() {
    for (std::uint32_t kind = 0; kind < program_.events.size(); ++kind) {
      if (std::ranges::binary_search(role_.on_event, kind, {}, &ir::Handler::kind)) continue;
      program_.groups[checker_.group].unhandled_events.push_back(kind);
    }
  }

  ir::VariableId declare(ir::Variable::Kind kind, const ast::Name& name, TypeId type,
                         Scope& scope) {
    const ir::VariableId variable = program_.variables.add({kind, name.text, type, name.location});
    scope.bind(name.text, terms_.variable(variable, Known::run_time));
    return variable;
  }

  TypeId id_type() { return terms_.types.id(checker_.globals.agents()); }

  void declare_signature() {
    Group& group = program_.groups[checker_.group];
    ExprChecker exprs(checker_, scope_);
    for (const ast::TypedName& input : written_.inputs) {
      scope_.bind(input.name.text, std::nullopt);
      declared_.emplace(input.name.text, input.name.location);
    }
    checker_.attempt([&] {
      group.inputs_type = exprs.structure_type({"", written_.location}, written_.inputs);
      for (std::size_t i = 0; i < written_.inputs.size(); ++i) {
        role_.inputs.push_back(declare(ir::Variable::Kind::input, written_.inputs[i].name,
                                       program_[group.inputs_type].members[i].type, scope_));
      }
    });
    if (written_.output)
      checker_.attempt([&] { group.output_type = exprs.type(*written_.output); });
    scope_.self = terms_.add({ir::ExprOp::self, id_type(), written_.location}, Known::run_time);
  }

  void declare_state(const ast::Stmt& stmt) {
    const auto [first, is_new] = declared_.emplace(stmt.name.text, stmt.name.location);
    if (!is_new) throw duplicate_of(stmt.name, first->second);
    const ir::ExprId value = first_value(checker_, scope_, stmt);
    if (stmt.kind != ast::Stmt::Kind::var) {
      if (terms_.known(value) != Known::constant) {
        throw diagnose(DiagnosticKind::not_constant, stmt.value->location,
                       "outside a handler, a 'let'")
            .help("state is declared with 'var'");
      }
      return scope_.bind(stmt.name.text, terms_.to_constant(value, stmt.name.text));
    }
    if (terms_.leaf_of(value).kind == TypeKind::exact) {
      throw diagnose(DiagnosticKind::missing_type, stmt.name.location, stmt.name.text)
          .help("state that lasts from turn to turn needs a width, as in 'var " + stmt.name.text +
                ": u32 = ...'");
    }
    role_.state.push_back(
        declare(ir::Variable::Kind::state, stmt.name, terms_.type_of(value), scope_));
    if (!stmt.value) return;
    initialisers_.push_back(
        program_.stmts.add({ir::Assign{role_.state.back(), {}, value}, stmt.location}));
  }

  ir::Routine routine_for(const ast::Handler& handler) const {
    return {"on_" + handler.trigger.text, scope_.user, handler.trigger.location};
  }

  ir::RoutineId check_start(const ast::Handler& handler) {
    ir::Routine routine = routine_for(handler);
    routine.body = initialisers_;
    routine.locals = parts_;
    routine.draws = scope_.draws;
    Scope scope(scope_.user, &scope_);
    return check_routine(checker_, scope, context_, routine, handler.body);
  }

  [[noreturn]] static void refuse(const ast::Name& place, const std::string& cause,
                                  const std::string& advice) {
    throw diagnose(DiagnosticKind::bad_handler, place.location, cause).help(advice);
  }

  void add(const ast::Handler& handler) {
    const ast::Name& trigger = handler.trigger;
    const std::string& word = trigger.text;
    const bool is_moment = word == "start" || word == "turn" || word == "idle" || word == "stop";
    if (!is_moment || (handler.has_parentheses && checker_.globals.find(trigger))) {
      return add_receiver(handler);
    }
    require_first("on " + word, trigger);
    if (handler.has_parentheses || handler.sender) {
      refuse(trigger, "'on " + word + "' receives nothing", "write 'on " + word + " { ... }'");
    }
    if (word == "stop" && !is_agent_) {
      refuse(trigger, "only an agent has 'on stop'",
             "the mediator halts at once, at its own 'stop;'");
    }
    if (word == "start") {
      role_.on_start = check_start(handler);
      return;
    }
    Scope scope(scope_.user, &scope_);
    (word == "turn" ? role_.on_turn : (word == "idle" ? role_.on_idle : role_.on_stop)) =
        check_routine(checker_, scope, context_, routine_for(handler), handler.body);
  }

  void require_first(const std::string& title, const ast::Name& trigger) {
    const auto [first, is_new] = declared_.emplace(title, trigger.location);
    if (!is_new) throw duplicate_of({title, trigger.location}, first->second);
  }

  const Global& received_kind(const ast::Handler& handler) {
    const ast::Name& trigger = handler.trigger;
    const Global* kind = checker_.globals.find(trigger);
    if (!kind)
      checker_.globals.refuse_unknown(trigger, "message", {"start", "turn", "idle", "stop"});
    const bool is_event = kind->item->kind == ast::Item::Kind::event;
    const bool is_submission = kind->item->kind == ast::Item::Kind::submission;
    if (!is_event && !is_submission && kind->item->kind != ast::Item::Kind::message) {
      throw diagnose(DiagnosticKind::wrong_kind, trigger.location, "a message", kind->description())
          .help("only a type declared with 'message', 'submission' or 'event' has a handler");
    }
    if (is_event && !is_agent_) {
      refuse(trigger, "only an agent handles events", "let the agent pass it on in a message");
    }
    if (is_submission && is_agent_) {
      refuse(trigger, "only the mediator handles submissions",
             "no agent may see one, so move this handler into the mediator");
    }
    if (is_submission && (handler.senders || is_group(handler.sender))) {
      refuse(*handler.sender, "a submission comes from a client, and not from an agent",
             "write 'from c', which names the client");
    }
    if (is_submission && checker_.globals.clients() == 0)
      refuse_without_clients(checker_, trigger.location, "this handler");
    if (handler.sender && is_agent_) {
      refuse(*handler.sender, "an agent hears only from the mediator", "leave out 'from'");
    }
    return *kind;
  }

  /// In `from seller`, the name is the group to listen to, and no parameter.
  bool is_group(const std::optional<ast::Name>& name) const {
    return name && std::ranges::any_of(checker_.sources.modules[0].syntax.agents,
                                       [&](const ast::Role& group) {
                                         return group.name && group.name->text == name->text;
                                       });
  }

  /// The agents that the handler listens to, ascending, if it names them.
  std::optional<std::vector<std::uint32_t>> senders_of(const ast::Handler& handler) {
    if (!handler.senders && !is_group(handler.sender)) return std::nullopt;
    const ast::Name& name = handler.sender.value();
    Scope scope(scope_.user, &scope_);
    std::vector<std::uint32_t> senders = agents_in(
        checker_, scope,
        handler.senders.value_or(ast::Expr{ast::Expr::Kind::name, name.location, name.text, {}}));
    std::ranges::sort(senders);
    return senders;
  }

  /// A kind may have several handlers, if no two listen to one agent.
  void claim_senders(const ast::Name& trigger, std::uint32_t kind,
                     const std::optional<std::vector<std::uint32_t>>& senders) {
    const std::string title = "on " + trigger.text + "(...)";
    if (!senders || !checker_.listened_to.contains(kind)) require_first(title, trigger);
    if (!senders) return;
    std::set<std::uint32_t>& taken = checker_.listened_to[kind];
    for (const std::uint32_t agent : *senders) {
      if (taken.insert(agent).second) continue;
      refuse(trigger,
             "an earlier handler takes '" + trigger.text + "' from agent " + std::to_string(agent),
             "let each handler of one kind listen to other agents");
    }
  }

  /// Puts the routine's body under a condition on the sender. The handlers of one kind become one,
  /// with the `earlier` ones in the other branch.
  void listen_only_to(const std::vector<std::uint32_t>& senders, ir::RoutineId id,
                      const ir::Routine& earlier) {
    ir::Routine& routine = program_.routines[id];
    routine.locals.insert(routine.locals.end(), earlier.locals.begin(), earlier.locals.end());
    routine.draws |= earlier.draws;
    routine.reveals |= earlier.reveals;
    if (senders.empty()) routine.body = earlier.body;
    if (senders.empty() || senders.size() == checker_.globals.agents()) return;
    const ir::ExprId listens = is_among(checker_, routine.parameters[1], senders, routine.location);
    ir::If branch{listens, std::exchange(routine.body, {}), earlier.body};
    routine.body.push_back(program_.stmts.add({std::move(branch), routine.location}));
  }

  /// `from judges` names the sender, unless that is exactly a group. If the name is never read and
  /// is a constant or nearly a group, it was meant to keep the others out.
  void warn_if_meant_as_filter(const ast::Handler& handler, const ir::Routine& routine) {
    const ast::Name& name = handler.sender.value();
    bool is_read = false;
    for_each_expr(program_, routine.body, [&](ir::ExprId id) {
      const ir::Expr& expr = program_[id];
      is_read |= expr.op == ir::ExprOp::variable && expr.variable() == routine.parameters[1];
    });
    if (is_read) return;
    std::vector<std::string> groups;
    for (const Group& group : program_.groups) {
      if (!group.name.empty()) groups.push_back(group.name);
    }
    const Global* hidden = checker_.globals.find(name);
    const bool is_constant = hidden != nullptr && hidden->item->kind == ast::Item::Kind::constant;
    const std::string advice =
        is_constant ? "to listen only to those agents, write 'from i in " + name.text + "'"
                    : did_you_mean(name.text, groups);
    if (advice.empty()) return;
    checker_.diagnostics
        .report(DiagnosticKind::sender_is_no_filter, name.location, handler.trigger.text, name.text)
        .help(advice);
  }

  void add_receiver(const ast::Handler& handler) {
    const ast::Name& trigger = handler.trigger;
    const Global& kind = received_kind(handler);
    const std::optional<std::vector<std::uint32_t>> senders = senders_of(handler);
    const bool is_event = kind.item->kind == ast::Item::Kind::event;
    const bool is_submission = kind.item->kind == ast::Item::Kind::submission;
    if (is_agent_) {
      require_first("on " + trigger.text + "(...)", trigger);
    } else {
      claim_senders(trigger, kind.index, senders);
    }
    std::vector<ir::Handler>& handlers = is_event ? role_.on_event : role_.on_message;
    const auto same_kind = std::ranges::find(handlers, kind.index, &ir::Handler::kind);
    const ir::Routine earlier =
        same_kind != handlers.end() ? program_[same_kind->routine] : ir::Routine();

    Scope scope(scope_.user, &scope_);
    ir::Routine routine = routine_for(handler);
    const auto parameter = [&](const std::optional<ast::Name>& name, const std::string& fallback,
                               TypeId type) {
      const ast::Name shown = name.value_or(ast::Name{fallback, trigger.location});
      const ir::VariableId variable = routine.parameters.emplace_back(
          earlier.parameters.empty() ? program_.variables.add({ir::Variable::Kind::parameter,
                                                               shown.text, type, shown.location})
                                     : earlier.parameters[routine.parameters.size()]);
      const ir::ExprId read = terms_.variable(variable, Known::run_time);
      if (name) scope.bind(name->text, read);
      return read;
    };
    parameter(handler.content, "received", kind.type);
    if (!is_agent_) {
      parameter(senders && !handler.senders ? std::nullopt : handler.sender, "sender",
                is_submission ? terms_.types.client(checker_.globals.clients()) : id_type());
      scope.tag = parameter(std::nullopt, "tag", terms_.types.exact());
    }
    const ir::RoutineId id = check_routine(checker_, scope, context_, routine, handler.body);
    if (senders) listen_only_to(*senders, id, earlier);
    if (!senders && handler.sender && !is_submission)
      warn_if_meant_as_filter(handler, program_[id]);
    if (same_kind != handlers.end()) handlers.erase(same_kind);
    handlers.push_back({kind.index, id});
  }

  Checker& checker_;
  ir::Program& program_;
  Terms& terms_;
  const ast::Role& written_;
  Context context_;
  bool is_agent_;
  ir::Role& role_;
  Scope scope_;
  ir::Block initialisers_;
  /// The variables of the long chains and the calls in the initialisers.
  std::vector<ir::VariableId> parts_;
  std::map<std::string, ir::SourceLocation> declared_;  ///< Inputs, state and handlers.
};

/// A protocol has its three parts in the main file, and a library has none. Only `agent` may
/// repeat.
template <class Part>
void check_part(Checker& checker, std::vector<Part> ast::File::*parts, const std::string& keyword,
                const std::string& example) {
  const ast::File& main = checker.sources.modules[0].syntax;
  const bool is_library = checker.options.allow_library && main.headers.empty() &&
                          main.agents.empty() && main.mediators.empty();
  if ((main.*parts).empty() && !is_library) {
    checker.complain(diagnose(DiagnosticKind::missing_part, {0, 1, 1, 1}, keyword)
                         .help("add '" + example + "'"));
  }
  for (const Module& module : checker.sources.modules) {
    for (const Part& part : module.syntax.*parts) {
      if (&module.syntax != &main) {
        checker.complain(diagnose(DiagnosticKind::imported_part, part.location, keyword)
                             .help("move what both files need into a file of its own"));
      } else if (&part != &(main.*parts)[0] && keyword != "agent") {
        checker.complain(duplicate_of({keyword, part.location}, (main.*parts)[0].location));
      }
    }
  }
}

}  // namespace

void check_roles(Checker& checker) {
  check_part(checker, &ast::File::headers, "protocol", "protocol name(n = 5, t = 1, N = 1);");
  check_part(checker, &ast::File::agents, "agent", "agent(input: Type) -> Type { ... }");
  check_part(checker, &ast::File::mediators, "mediator", "mediator { ... }");

  const ast::File& main = checker.sources.modules[0].syntax;
  declare_groups(checker);
  for (std::size_t group = 0; group < main.agents.size(); ++group) {
    checker.group = group;
    checker.attempt([&] { RoleChecker(checker, main.agents[group], Context::agent).check(); });
  }
  if (!main.mediators.empty()) {
    checker.attempt([&] { RoleChecker(checker, main.mediators[0], Context::mediator).check(); });
  }
}

void check_tests(Checker& checker) {
  for (const ast::Test& test : checker.sources.modules[0].syntax.tests) {
    checker.attempt([&] {
      Scope scope(ir::Routine::User::test);
      scope.is_test_body = true;
      const ir::RoutineId routine = check_routine(
          checker, scope, Context::test, {"test", scope.user, test.name.location}, test.body);
      checker.program.tests.push_back({test.name.text, routine, {}});
    });
  }
}

}  // namespace medc::frontend
