#include "frontend/check/groups.hpp"

#include <algorithm>
#include <optional>
#include <string>

namespace medc::frontend {
namespace {

using Agents = std::vector<std::uint32_t>;

constexpr std::string_view list_of_agents = "a list of agents";

std::uint32_t existing_agent(Checker& checker, const BigInt& index, ir::SourceLocation location) {
  const std::uint32_t n = checker.globals.agents();
  if (index >= 0 && index < n) return *index.to_int64();
  throw diagnose(DiagnosticKind::no_such_agent, location, index, n)
      .help("agents are numbered from 0 to " + std::to_string(n - 1));
}

void append_agents(Checker& checker, ExprChecker& exprs, const ast::Expr& written, Agents& out) {
  const auto append = [&](const BigInt& index) {
    const std::uint32_t agent = existing_agent(checker, index, written.location);
    if (std::ranges::count(out, agent) > 0) {
      throw diagnose(DiagnosticKind::bad_group, written.location,
                     "agent " + std::to_string(agent) + " is listed twice");
    }
    out.push_back(agent);
  };
  if (written.kind == ast::Expr::Kind::array) {
    for (const ast::Expr& item : written.operands) append_agents(checker, exprs, item, out);
  } else if (written.kind == ast::Expr::Kind::span) {
    const BigInt lo = exprs.constant_integer(written.operands[0], list_of_agents);
    const BigInt hi = exprs.constant_integer(written.operands[1], list_of_agents);
    for (BigInt index = lo; written.text == ".." ? index < hi : index <= hi; index += 1) {
      append(index);
    }
  } else {
    Terms& terms = checker.terms;
    const ir::ExprId value = exprs.value(written);
    if (!is_whole(terms.leaf_of(value)) || terms.leaf_of(value).kind == TypeKind::boolean ||
        terms.types.holds_list(terms.type_of(value))) {
      throw diagnose(DiagnosticKind::type_mismatch, written.location,
                     "an index, a range or an array of agents", terms.type_name(value));
    }
    terms.require_known(value, Known::constant, list_of_agents);
    for (const BigInt& index : terms.evaluator.evaluate(value)) append(index);
  }
}

const std::vector<ast::Role>& written_groups(const Checker& checker) {
  return checker.sources.modules[0].syntax.agents;
}

/// Throws `AlreadyReported` if the name went to another declaration.
Agents members_of(Checker& checker, const ast::Name& name) {
  const Global* group = checker.globals.find(name);
  if (group->item->name.location != name.location) throw AlreadyReported();
  Agents members;
  for (const BigInt& index : checker.terms.evaluator.evaluate(group->value)) {
    members.push_back(*index.to_int64());
  }
  std::ranges::sort(members);
  return members;
}

/// The agents that no `for` names.
Agents remaining_agents(Checker& checker, const ast::Name& name) {
  std::vector<bool> taken(checker.globals.agents());
  const ast::Name* first = nullptr;
  for (const ast::Role& role : written_groups(checker)) {
    if (!role.name) continue;
    if (role.members) {
      for (const std::uint32_t agent : members_of(checker, *role.name)) taken[agent] = true;
    } else if (first == nullptr) {
      first = &*role.name;
    }
  }
  if (first != nullptr && first->location != name.location) {
    throw diagnose(DiagnosticKind::bad_group, name.location,
                   "only one group can leave out 'for' and take the remaining agents")
        .note(first->location, "this one takes them")
        .help("say who belongs to it, as in 'agent " + name.text + "(...) for 1..n { ... }'");
  }
  Agents rest;
  for (std::uint32_t agent = 0; agent < taken.size(); ++agent) {
    if (!taken[agent]) rest.push_back(agent);
  }
  return rest;
}

void require_free_name(const ast::Name& name) {
  for (const char* word : {"all", "self", "tag", "n", "t", "N", "live"}) {
    if (name.text != word) continue;
    throw diagnose(DiagnosticKind::bad_group, name.location,
                   "a group cannot be called '" + name.text + "', which has a meaning already");
  }
}

/// An `agent` with no name stands for all, so it is alone and has no `for`.
void check_nameless(Checker& checker, const ast::Role& role) {
  const std::vector<ast::Role>& roles = written_groups(checker);
  const bool others_have_names =
      std::ranges::any_of(roles, [](const ast::Role& other) { return other.name.has_value(); });
  const std::string advice = "agents that differ need names, as in 'agent seller(...) for 0'";
  if (others_have_names || role.members) {
    throw diagnose(DiagnosticKind::bad_group, role.location, "this group of agents has no name")
        .help(advice);
  }
  if (&role != roles.data()) {
    throw duplicate_of({"agent", role.location}, roles[0].location).help(advice);
  }
}

void check_partition(Checker& checker) {
  const std::vector<ast::Role>& roles = written_groups(checker);
  const std::uint32_t n = checker.globals.agents();
  std::vector<const ast::Name*> owners(n);
  for (std::size_t i = 0; i < roles.size(); ++i) {
    for (const std::uint32_t agent : checker.program.groups[i].members) {
      if (const ast::Name* owner = std::exchange(owners[agent], &*roles[i].name)) {
        throw diagnose(DiagnosticKind::groups_overlap, roles[i].name->location, agent, owner->text,
                       roles[i].name->text)
            .note(owner->location, "the other group is declared here");
      }
    }
  }
  const auto gap = std::ranges::find(owners, nullptr);
  if (gap == owners.end()) return;
  throw diagnose(DiagnosticKind::agent_without_group, roles.back().name->location,
                 gap - owners.begin(), n)
      .help(
          "a group that leaves out 'for' takes the remaining agents, as 'agent others() {}' does");
}

}  // namespace

Agents agents_in(Checker& checker, Scope& scope, const ast::Expr& written) {
  ExprChecker exprs(checker, scope);
  Agents agents;
  append_agents(checker, exprs, written, agents);
  return agents;
}

ir::ExprId resolve_group(Checker& checker, const ast::Item& group) {
  const ast::Name& name = group.name;
  require_free_name(name);
  Terms& terms = checker.terms;
  Scope scope(ir::Routine::User::agent);
  const std::optional<ast::Expr>& written = group.value;
  const Agents members =
      written ? agents_in(checker, scope, *written) : remaining_agents(checker, name);
  const TypeId id = terms.types.id(checker.globals.agents());
  const bool is_list =
      !written || written->kind == ast::Expr::Kind::span ||
      written->kind == ast::Expr::Kind::array ||
      terms.types.is_array(terms.type_of(ExprChecker(checker, scope).value(*written)));
  if (!is_list) return terms.literal(id, members[0], name.location);
  const TypeId type = terms.types.array(id, members.size(), name.location);
  const auto index = static_cast<std::uint32_t>(checker.program.constants.size());
  checker.program.constants.push_back({name.text, type, {members.begin(), members.end()}});
  return terms.add({ir::ExprOp::constant, type, name.location, {}, index});
}

void declare_groups(Checker& checker) {
  const std::vector<ast::Role>& roles = written_groups(checker);
  ir::Program& program = checker.program;
  const TypeId nothing = checker.terms.types.nothing();
  program.groups.assign(std::max<std::size_t>(roles.size(), 1),
                        {.inputs_type = nothing, .output_type = nothing});
  program.agents.resize(program.groups.size());
  bool is_sound = true;
  for (std::size_t i = 0; i < roles.size(); ++i) {
    is_sound &= checker.attempt([&] {
      if (!roles[i].name) return check_nameless(checker, roles[i]);
      program.groups[i].name = roles[i].name->text;
      program.groups[i].members = members_of(checker, *roles[i].name);
    });
  }
  if (is_sound && program.has_named_groups()) checker.attempt([&] { check_partition(checker); });
}

ir::ExprId is_among(Checker& checker, ir::VariableId agent, const Agents& members,
                    ir::SourceLocation location) {
  Terms& terms = checker.terms;
  const auto compare = [&](std::string_view op, std::uint32_t bound) {
    const ir::ExprId read = terms.copy(terms.variable(agent, Known::run_time), location);
    return binary_operation(terms, op, read, terms.integer(bound, location), location);
  };
  const auto within = [&](std::uint32_t first, std::uint32_t last) {
    if (first == last) return compare("==", first);
    if (first == 0) return compare("<=", last);
    const ir::ExprId from_first = compare(">=", first);
    if (last + 1 == checker.globals.agents()) return from_first;
    return binary_operation(terms, "&&", from_first, compare("<=", last), location);
  };
  std::optional<ir::ExprId> condition;
  for (std::size_t first = 0, last = 0; first < members.size(); first = ++last) {
    while (last + 1 < members.size() && members[last + 1] == members[last] + 1) ++last;
    const ir::ExprId run = within(members[first], members[last]);
    condition = condition ? binary_operation(terms, "||", *condition, run, location) : run;
  }
  return condition.value();
}

}  // namespace medc::frontend
