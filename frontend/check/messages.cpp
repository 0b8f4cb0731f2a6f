// Lists the kinds of message that go each way, and warns where a sender and its receiver disagree.

#include <algorithm>
#include <map>
#include <set>

#include "frontend/base/walk.hpp"
#include "frontend/check/checker.hpp"

namespace medc::frontend {
namespace {

bool handles_message(const ir::Role& role, std::uint32_t kind) {
  return std::ranges::binary_search(role.on_message, kind, {}, &ir::Handler::kind);
}

/// Finds the groups that the mediator's sends go to, once ranges are known.
class Addressees {
 public:
  struct Found {
    std::set<std::size_t> groups;
    bool to_each = true;  ///< Otherwise the message may go to just one of them.
  };

  explicit Addressees(const ir::Program& program) : program_(program) {
    for (const ir::RoutineId handler : handlers_of(program.mediator)) {
      for_each_stmt(program, program[handler].body, [&](ir::StmtId id) {
        const auto& action = program[id].action;
        if (const auto* loop = std::get_if<ir::For>(&action)) loops_[loop->counter] = loop;
        const auto* declare = std::get_if<ir::Declare>(&action);
        if (declare && program[declare->variable].kind == ir::Variable::Kind::let) {
          lets_[declare->variable] = declare->value;
        }
      });
    }
  }

  Found of(ir::StmtId send) const {
    const std::optional<ir::ExprId> recipient = std::get<ir::Send>(program_[send].action).recipient;
    if (!program_.has_named_groups()) return {{0}};
    Interval range = {0, program_.header.n - 1};
    const std::vector<BigInt>* list = nullptr;
    Found found;
    if (recipient) {
      ir::ExprId index = *recipient;
      const ir::Expr& value = source_of(index);
      if (value.op == ir::ExprOp::element) list = list_in(source_of(value.operands[0]));
      if (list != nullptr) index = value.operands[1];
      range = program_[index].range;
      found.to_each = range.lo == range.hi || counts_through(source_of(index), send);
    }
    for (std::uint32_t i = 0; i < (list != nullptr ? list->size() : program_.header.n); ++i) {
      const BigInt agent = list != nullptr ? (*list)[i] : BigInt(i);
      if (!range.contains(BigInt(i)) || agent < 0 || agent >= program_.header.n) continue;
      found.groups.insert(program_.group_number(*agent.to_int64()));
    }
    return found;
  }

 private:
  /// Looks through `let`s, and conversions that change nothing.
  const ir::Expr& source_of(ir::ExprId id) const {
    for (;;) {
      const ir::Expr& expr = program_[id];
      if (expr.op == ir::ExprOp::convert && expr.fits) {
        id = expr.operands[0];
      } else if (expr.op == ir::ExprOp::variable && lets_.contains(expr.variable())) {
        id = lets_.at(expr.variable());
      } else {
        return expr;
      }
    }
  }

  const std::vector<BigInt>* list_in(const ir::Expr& array) const {
    const Type& type = program_[array.type];
    const bool is_list = array.op == ir::ExprOp::constant && type.kind == TypeKind::array &&
                         program_[type.element].is_scalar();
    return is_list ? &program_.constants[array.index].leaves : nullptr;
  }

  /// Whether `index` is the counter of a loop that does `send` in every iteration.
  bool counts_through(const ir::Expr& index, ir::StmtId send) const {
    if (index.op != ir::ExprOp::variable || !loops_.contains(index.variable())) return false;
    return std::ranges::count(loops_.at(index.variable())->body, send) > 0;
  }

  const ir::Program& program_;
  std::map<ir::VariableId, const ir::For*> loops_;  ///< By counter.
  std::map<ir::VariableId, ir::ExprId> lets_;
};

class MessageChecker {
 public:
  explicit MessageChecker(Checker& checker) : checker_(checker), program_(checker.program) {}

  void check_sends_of_mediator() {
    const Addressees addressees(program_);
    std::set<std::pair<std::uint32_t, std::size_t>> reported;
    for (const ir::StmtId send : stmts_of_role<ir::Send>(program_, program_.mediator)) {
      // Only clients need to read a reply or a publication.
      if (std::get<ir::Send>(program_[send].action).to != ir::Send::To::agents) continue;
      const std::uint32_t kind = kind_of(send);
      const Addressees::Found found = addressees.of(send);
      const auto handles = [&](std::size_t i) { return handles_message(program_.agents[i], kind); };
      if (!found.to_each && std::ranges::any_of(found.groups, handles)) continue;
      const auto deaf = std::ranges::find_if_not(found.groups, handles);
      if (deaf == found.groups.end() || !reported.emplace(kind, *deaf).second) continue;
      const std::string& group = program_.groups[*deaf].name;
      report(send, group.empty() ? "agent" : "group '" + group + "'", "")
          .help("add 'on " + name_of(kind) + "(m) { ... }' to it" +
                (group.empty() ? "" : ", or send only to the agents that use this") +
                (program_.header.clients > 0 ? "; a client is written 'to x as client'" : ""));
    }
  }

  void check_sends_of(std::size_t number) {
    const Group& group = program_.groups[number];
    std::set<std::uint32_t> seen;
    for (const ir::StmtId send : stmts_of_role<ir::Send>(program_, program_.agents[number])) {
      const std::uint32_t kind = kind_of(send);
      if (!seen.insert(kind).second || is_heard(group, kind)) continue;
      const bool is_named = !group.name.empty();
      report(send, "mediator", is_named ? " from '" + group.name + "'" : "")
          .help("add 'on " + name_of(kind) + "(m) from i" + (is_named ? " in " + group.name : "") +
                " { ... }' to it");
    }
  }

  /// A cheater can send any kind, whatever its group's code does.
  void check_trust(const ir::Handler& handler) {
    if (checker_.listened_to.contains(handler.kind)) return;
    std::string senders;
    std::size_t count = 0;
    bool others = false;
    for (std::size_t i = 0; i < program_.groups.size(); ++i) {
      if (kinds_sent_by(program_, program_.agents[i]).contains(handler.kind)) {
        senders += count++ == 0 ? "" : ", ";
        senders += program_.groups[i].name;
      } else {
        others |= !program_.groups[i].members.empty();
      }
    }
    if (count == 0 || !others) return;
    if (count > 1) senders = "[" + senders + "]";
    checker_.diagnostics
        .report(DiagnosticKind::trusts_any_sender, program_[handler.routine].location,
                name_of(handler.kind), senders)
        .help("write 'from i in " + senders + "', or 'from i in 0..n' to listen to everyone");
  }

 private:
  std::uint32_t kind_of(ir::StmtId send) const {
    return std::get<ir::Send>(program_[send].action).kind;
  }
  const std::string& name_of(std::uint32_t kind) const {
    return program_[program_.messages[kind]].name;
  }

  bool is_heard(const Group& group, std::uint32_t kind) const {
    const auto filter = checker_.listened_to.find(kind);
    if (filter == checker_.listened_to.end() || group.members.empty()) {
      return handles_message(program_.mediator, kind);
    }
    return std::ranges::any_of(group.members,
                               [&](std::uint32_t agent) { return filter->second.contains(agent); });
  }

  Diagnostic& report(ir::StmtId send, const std::string& receiver, const std::string& from) {
    return checker_.diagnostics.report(DiagnosticKind::unhandled_message, program_[send].location,
                                       receiver, name_of(kind_of(send)), from);
  }

  Checker& checker_;
  const ir::Program& program_;
};

}  // namespace

void list_message_kinds(ir::Program& program) {
  std::set<std::uint32_t> upstream;
  for (const ir::Role& agent : program.agents) upstream.merge(kinds_sent_by(program, agent));
  for (const ir::Handler& handler : program.mediator.on_message) {
    if (!program.is_submission(handler.kind)) upstream.insert(handler.kind);
  }
  const auto replies = kinds_sent_by(program, program.mediator, ir::Send::To::client);
  const auto published = kinds_sent_by(program, program.mediator, ir::Send::To::everyone);
  std::set<std::uint32_t> downstream = kinds_sent_by(program, program.mediator);
  downstream.insert(published.begin(), published.end());
  program.upstream.assign(upstream.begin(), upstream.end());
  program.downstream.assign(downstream.begin(), downstream.end());
  program.replies.assign(replies.begin(), replies.end());
  program.published.assign(published.begin(), published.end());
}

void check_messages(Checker& checker) {
  MessageChecker messages(checker);
  messages.check_sends_of_mediator();
  for (std::size_t i = 0; i < checker.program.groups.size(); ++i) messages.check_sends_of(i);
  for (const ir::Handler& handler : checker.program.mediator.on_message) {
    messages.check_trust(handler);
  }
}

}  // namespace medc::frontend
