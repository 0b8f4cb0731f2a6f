// Checks the statements that reach outside a routine: `send`, `publish`, `emit`, `output` and
// `stop`.

#include <algorithm>
#include <span>
#include <utility>

#include "frontend/check/clients.hpp"
#include "frontend/check/statements.hpp"
#include "frontend/check/typing/conversions.hpp"

namespace medc::frontend {
namespace {

class CommandChecker {
 public:
  CommandChecker(Checker& checker, Scope& scope, Context context, const ast::Stmt& stmt)
      : checker_(checker),
        terms_(checker.terms),
        scope_(scope),
        exprs_(checker, scope),
        context_(context),
        stmt_(stmt),
        out_(*scope.statement.before) {}

  void send() {
    require(context_ == Context::agent || context_ == Context::mediator, "'send'", "a role");
    ir::Send send = send_of_message();
    if (context_ == Context::agent && stmt_.target) {
      throw diagnose(DiagnosticKind::misplaced, stmt_.target->location, "a recipient",
                     "in the mediator's 'send'")
          .help("an agent sends only to the mediator, so leave out 'to'");
    }
    if (context_ == Context::agent && stmt_.visibly) {
      throw diagnose(DiagnosticKind::misplaced, stmt_.location, "'visibly'", "in the mediator")
          .help("it is always public that an agent sent a message, so leave the word out");
    }
    if (context_ == Context::agent) return append(send, out_);
    if (!stmt_.target) {
      throw diagnose(DiagnosticKind::missing_recipient, stmt_.location)
          .help("add 'to j' or 'to all'");
    }
    if (stmt_.text == "all") {
      warn_if_all_names_an_agent();
      return append(send, out_);
    }
    send_to(send, *stmt_.target, !stmt_.text.empty());
  }

  void publish() {
    if (context_ == Context::agent) {
      throw diagnose(DiagnosticKind::misplaced, stmt_.location, "'publish'", "in the mediator")
          .help("send the value to the mediator, and let it publish");
    }
    require(context_ == Context::mediator, "'publish'", "the mediator");
    if (checker_.globals.clients() == 0) {
      refuse_without_clients(checker_, stmt_.location, "'publish'",
                             "to reach just the agents, write 'send ... to all;'");
    }
    ir::Send send = send_of_message();
    send.to = ir::Send::To::everyone;
    append(send, out_);
  }

  void emit() {
    require(context_ == Context::agent, "'emit'", "the agent");
    const ir::ExprId event = exprs_.value(*stmt_.value);
    append(ir::Emit{kind_of(event, checker_.program.events, "event"), event}, out_);
  }

  void output() {
    require(context_ == Context::agent, "'output'", "the agent");
    if (!checker_.sources.modules[0].syntax.agents[checker_.group].output) {
      throw diagnose(DiagnosticKind::missing_type, stmt_.location, "output")
          .help("declare it as 'agent(...) -> Type'");
    }
    const TypeId type = checker_.program.groups[checker_.group].output_type;
    if (type == terms_.types.nothing()) throw AlreadyReported();
    append(ir::Output{exprs_.stored(*stmt_.value, type)}, out_);
  }

  void stop() {
    require(context_ == Context::mediator, "'stop'", "the mediator");
    append(ir::Stop{stmt_.visibly}, out_);
  }

 private:
  template <class Action>
  void append(Action action, ir::Block& out) {
    out.push_back(checker_.program.stmts.add({std::move(action), stmt_.location}));
  }

  ir::Send send_of_message() {
    const ir::ExprId message = exprs_.value(*stmt_.value);
    const std::uint32_t kind = kind_of(message, checker_.program.messages, "message");
    if (!checker_.program.is_submission(kind)) return {kind, message, {}, stmt_.visibly};
    throw diagnose(DiagnosticKind::sent_submission, terms_[message].location,
                   terms_.type_name(message))
        .help("declare a 'message' for this; one of its members can hold the submission");
  }

  /// `is_word` says that the recipients are written as one name or number.
  void send_to(ir::Send& send, const ast::Expr& written, bool is_word) {
    if (written.kind == ast::Expr::Kind::array) {
      keep_message(send);
      for (const ast::Expr& item : written.operands) {
        send_to(send, item,
                item.kind == ast::Expr::Kind::name || item.kind == ast::Expr::Kind::number);
      }
      return;
    }
    if (written.kind == ast::Expr::Kind::span) return send_to_range(send, written);
    const ir::ExprId recipients = exprs_.value(written);
    const bool is_array = terms_.types.is_sequence(terms_.type_of(recipients));
    if (terms_.leaf_of(recipients).kind == TypeKind::boolean) {
      complain_of_bool(written, is_array || &written != &*stmt_.target);
    } else if (ir::is_client(terms_.leaf_of(recipients))) {
      // Which clients there are is known only at run time.
    } else if (comes_from_client(recipients)) {
      checker_.diagnostics.report(DiagnosticKind::recipient_is_no_client, written.location)
          .help("write '(...) as client', or 'as id' if an agent is meant");
    } else if (is_word && scope_.find(written.text) == nullptr) {
      // A computed recipient, such as the `j + 1` of an unrolled loop, may be meant to miss.
      warn_of_missing_agents(terms_[recipients], written.location);
    }
    if (is_array && !is_whole(terms_.leaf_of(recipients))) {
      throw diagnose(DiagnosticKind::type_mismatch, written.location, "an array of ids or integers",
                     terms_.type_name(recipients));
    }
    if (is_array) keep_message(send);
    send_to_each(send, is_array ? keep("recipients", recipients) : recipients, out_);
  }

  /// Whether it is worked out from a `client`, with no type of the author's choice on the way.
  bool comes_from_client(ir::ExprId id) const {
    const ir::Expr& expr = terms_[id];
    if (terms_.leaf_of(id).kind != TypeKind::exact) return ir::is_client(terms_.leaf_of(id));
    const bool is_plain = (expr.op >= ir::ExprOp::convert && expr.op <= ir::ExprOp::select) ||
                          expr.op == ir::ExprOp::reveal;
    return is_plain && std::ranges::any_of(expr.operands, [&](ir::ExprId operand) {
             return comes_from_client(operand);
           });
  }

  void send_to_range(ir::Send& send, const ast::Expr& span) {
    keep_message(send);
    const auto [lo, hi] = exprs_.bounds(span);
    ir::For loop{new_counter(span.location), lo, hi, {}};
    send_to_each(send, read_counter(terms_, loop), loop.body);
    append(std::move(loop), out_);
  }

  ir::VariableId new_counter(ir::SourceLocation location) {
    return scope_.statement.locals->emplace_back(checker_.program.variables.add(
        {ir::Variable::Kind::counter, "index", terms_.types.exact(), location}));
  }

  /// Appends a loop for each dimension of `recipients`, around the send.
  void send_to_each(ir::Send send, ir::ExprId recipients, ir::Block& out) {
    const ir::SourceLocation location = terms_[recipients].location;
    if (!terms_.types.is_sequence(terms_.type_of(recipients))) {
      if (is_message_kept_) send.message = terms_.copy(send.message, stmt_.value->location);
      if (ir::is_client(terms_.leaf_of(recipients))) send.to = ir::Send::To::client;
      send.recipient = convert_to_integer(terms_, recipients);
      return append(send, out);
    }
    if (terms_.types[terms_.type_of(recipients)].length == 0) return;
    const ir::ExprId length = terms_.length(terms_.copy(recipients, location), location);
    ir::For loop{new_counter(location), terms_.integer(0, location), length, {}};
    const ir::ExprId index = read_counter(terms_, loop);
    send_to_each(send, terms_.element(recipients, index, location), loop.body);
    append(std::move(loop), out);
  }

  ir::ExprId keep(const std::string& name, ir::ExprId value) {
    return keep_in_let(terms_, {name, stmt_.location}, value, scope_.statement);
  }

  /// Evaluates the message once for all its recipients.
  void keep_message(ir::Send& send) {
    if (!std::exchange(is_message_kept_, true)) send.message = keep("message", send.message);
  }

  void complain_of_bool(const ast::Expr& written, bool is_in_list) const {
    if (is_in_list) {
      throw diagnose(DiagnosticKind::wrong_kind, written.location, "a list of agents", "'bool'")
          .help(
              "to pick agents by flags, write 'for j in 0..n { if flags[j] { send ... to j; } }'");
    }
    checker_.diagnostics.report(DiagnosticKind::bool_as_recipient, written.location)
        .help("put the 'send' under an 'if', or write 'as id' if those two agents are meant");
  }

  void warn_of_missing_agents(const ir::Expr& recipients, ir::SourceLocation location) const {
    std::span<const BigInt> known;
    if (recipients.op == ir::ExprOp::literal) known = {&recipients.value, 1};
    if (recipients.op == ir::ExprOp::constant && !terms_.types.holds_list(recipients.type))
      known = checker_.program.constants[recipients.index].leaves;
    const std::uint32_t agents = checker_.globals.agents();
    const auto missing =
        std::ranges::find_if(known, [&](const BigInt& j) { return j < 0 || j >= agents; });
    if (missing == known.end() || !is_whole(terms_.types.leaf(recipients.type))) return;
    checker_.diagnostics.report(DiagnosticKind::no_such_recipient, location, *missing)
        .help("agents are numbered from 0 to " + std::to_string(agents - 1));
  }

  /// A message meant for one agent would otherwise reach everyone unnoticed.
  void warn_if_all_names_an_agent() const {
    const Scope::Meaning* meaning = scope_.find("all");
    if (meaning == nullptr || !*meaning) return;
    const Type& type = terms_.types[terms_.type_of(**meaning)];
    if (!is_whole(type) || type.kind == TypeKind::boolean) return;
    checker_.diagnostics.report(DiagnosticKind::all_is_everyone, stmt_.target->location)
        .help("rename that value, or write 'to (all)' to send to the agent that it holds");
  }

  void require(bool allowed, std::string_view keyword, const std::string& home) const {
    if (allowed) return;
    throw diagnose(DiagnosticKind::misplaced, stmt_.location, keyword, "in " + home)
        .help(context_ == Context::function
                  ? "move this function into " + home + ", or let its caller act"
              : context_ == Context::mediator ? "send the value to an agent instead"
              : context_ == Context::agent    ? "an agent halts when the mediator stops"
                                              : "");
  }

  std::uint32_t kind_of(ir::ExprId value, const std::vector<TypeId>& kinds,
                        const std::string& keyword) const {
    const bool is_record = terms_.types[terms_.type_of(value)].kind == TypeKind::structure;
    const auto found = std::find(kinds.begin(), kinds.end(), terms_.type_of(value));
    if (is_record && found != kinds.end()) return found - kinds.begin();
    throw diagnose(DiagnosticKind::type_mismatch, terms_[value].location,
                   (keyword == "event" ? "an " : "a ") + keyword, terms_.type_name(value))
        .help("only a type declared with '" + keyword + "' can go here");
  }

  Checker& checker_;
  Terms& terms_;
  const Scope& scope_;
  ExprChecker exprs_;
  Context context_;
  const ast::Stmt& stmt_;
  ir::Block& out_;
  bool is_message_kept_ = false;
};

}  // namespace

void check_command(Checker& checker, Scope& scope, Context context, const ast::Stmt& stmt) {
  CommandChecker command(checker, scope, context, stmt);
  switch (stmt.kind) {
    case ast::Stmt::Kind::send:
      return command.send();
    case ast::Stmt::Kind::publish:
      return command.publish();
    case ast::Stmt::Kind::emit:
      return command.emit();
    case ast::Stmt::Kind::output:
      return command.output();
    default:
      return command.stop();
  }
}

}  // namespace medc::frontend
