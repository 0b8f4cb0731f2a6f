#include "frontend/syntax/build_ast.hpp"

#include <span>
#include <utility>

#include "frontend/base/limits.hpp"
#include "frontend/diagnostics/diagnostics.hpp"
#include "frontend/syntax/expr_reader.hpp"

namespace medc::frontend {
namespace {

class FileReader {
 public:
  FileReader(std::uint32_t file, const WrittenLabels& labels) : exprs_(file), labels_(labels) {}

  ast::File read(Rule::FileContext& tree) {
    for (auto* declaration : tree.declaration()) add(declaration);
    return std::move(file_);
  }

 private:
  using Kind = ast::Stmt::Kind;
  using ItemKind = ast::Item::Kind;

  ast::Label label_of(const antlr4::ParserRuleContext* tree) const {
    const auto found = labels_.find(tree->start->getStartIndex());
    return found == labels_.end() ? ast::Label() : found->second;
  }

  void add(Rule::DeclarationContext* tree) {
    if (auto* header = tree->header()) return add(header);
    if (auto* import = tree->importDecl()) return add(import);
    if (auto* role = tree->role()) return add(role);
    if (auto* test = tree->testDecl()) {
      return file_.tests.push_back({exprs_.unquoted(test->STRING()), read(test->block())});
    }
    file_.items.push_back(item(tree));
  }

  void add(Rule::HeaderContext* tree) {
    ast::Header header{exprs_.name(tree).location, exprs_.name(tree->name()), {}, label_of(tree)};
    for (auto* setting : tree->setting()) {
      header.settings.push_back({.kind = ItemKind::setting,
                                 .name = exprs_.name(setting->name()),
                                 .value = exprs_.read(setting->expression())});
    }
    file_.headers.push_back(std::move(header));
  }

  void add(Rule::ImportDeclContext* tree) {
    if (tree->STRING()) return file_.imports.push_back({exprs_.unquoted(tree->STRING()), true});
    ast::Name target{"", exprs_.place(tree)};
    for (auto* part : tree->name())
      target.text += (target.text.empty() ? "" : ".") + part->getText();
    file_.imports.push_back({target, false});
  }

  void add(Rule::RoleContext* tree) {
    ast::Role role;
    role.location = exprs_.name(tree).location;
    if (tree->name()) role.name = exprs_.name(tree->name());
    role.members = exprs_.read_if_any(tree->span());
    if (role.name) {
      file_.items.push_back({.kind = ItemKind::group, .name = *role.name, .value = role.members});
    }
    if (tree->typedNames()) role.inputs = read(tree->typedNames());
    role.output = exprs_.read_if_any(tree->type());
    for (auto* member : tree->roleMember()) {
      if (member->binding()) role.state.push_back(read(member->binding()));
      if (member->functionDecl()) role.functions.push_back(read(member->functionDecl()));
      if (member->handler()) role.handlers.push_back(read(member->handler()));
    }
    (tree->MEDIATOR() ? file_.mediators : file_.agents).push_back(std::move(role));
  }

  ast::Item item(Rule::DeclarationContext* tree) {
    if (auto* constant = tree->constDecl()) {
      return {.kind = ItemKind::constant,
              .name = exprs_.name(constant->name()),
              .type = exprs_.read_if_any(constant->type()),
              .value = exprs_.read(constant->expression())};
    }
    if (auto* alias = tree->typeDecl()) {
      return {ItemKind::alias, exprs_.name(alias->name()), {}, exprs_.read(alias->type())};
    }
    if (auto* enumeration = tree->enumDecl()) {
      const auto names = enumeration->name();
      ast::Item result{ItemKind::enumeration, exprs_.name(names[0])};
      for (auto* name : std::span(names).subspan(1))
        result.parts.push_back({exprs_.name(name), {}, false, label_of(name)});
      return result;
    }
    if (auto* record = tree->recordDecl()) return read(record);
    if (auto* function = tree->functionDecl()) return read(function);
    auto* circuit = tree->circuitDecl();
    return {.kind = ItemKind::circuit,
            .name = exprs_.name(circuit->name(0)),
            .format = exprs_.name(circuit->name(1)),
            .path = exprs_.unquoted(circuit->STRING())};
  }

  ast::Item read(Rule::FunctionDeclContext* tree) {
    return {.kind = ItemKind::function,
            .name = exprs_.name(tree->name()),
            .parts = read(tree->typedNames()),
            .type = exprs_.read_if_any(tree->type()),
            .body = read(tree->block())};
  }

  ast::Item read(Rule::RecordDeclContext* tree) {
    const std::string keyword = tree->keyword->getText();
    const ItemKind kind = keyword == "struct"       ? ItemKind::structure
                          : keyword == "message"    ? ItemKind::message
                          : keyword == "submission" ? ItemKind::submission
                                                    : ItemKind::event;
    return {.kind = kind,
            .name = exprs_.name(tree->name()),
            .parts = read(tree->typedNames(), kind),
            .is_public = is_public(tree->PUBLIC(), kind),
            .label = label_of(tree)};
  }

  bool is_public(antlr4::tree::TerminalNode* mark, ItemKind owner) const {
    if (mark == nullptr || owner == ItemKind::message) return mark != nullptr;
    throw diagnose(DiagnosticKind::misplaced, exprs_.name(mark->getSymbol()).location, "'public'",
                   "before a message, or one of its own members")
        .help(owner == ItemKind::submission
                  ? "all of a submission is secret, until its handler calls 'reveal'"
                  : "the mediator makes any other value public with 'reveal'");
  }

  std::vector<ast::TypedName> read(Rule::TypedNamesContext* tree,
                                   ItemKind owner = ItemKind::function) {
    std::vector<ast::TypedName> names;
    for (auto* entry : tree->typedName()) {
      names.push_back({exprs_.name(entry->name()), exprs_.read_if_any(entry->type()),
                       is_public(entry->PUBLIC(), owner), label_of(entry)});
    }
    return names;
  }

  ast::Handler read(Rule::HandlerContext* tree) {
    ast::Handler handler;
    handler.trigger = exprs_.name(tree->trigger ? tree->trigger->start : tree->STOP()->getSymbol());
    handler.has_parentheses = tree->open != nullptr;
    if (tree->content) handler.content = exprs_.name(tree->content);
    if (tree->sender) handler.sender = exprs_.name(tree->sender);
    handler.senders = exprs_.read_if_any(tree->span());
    handler.body = read(tree->block());
    return handler;
  }

  ast::Block read(Rule::BlockContext* tree) {
    ast::Block block;
    for (auto* statement : tree->statement()) block.push_back(read(statement));
    return block;
  }

  ast::Stmt read(Rule::StatementContext* tree) {
    if (auto* binding = tree->binding()) return read(binding);
    if (auto* assignment = tree->assignment()) return read(assignment);
    if (auto* conditional = tree->conditional()) return read(conditional);
    if (auto* command = tree->command()) return read(command);
    if (auto* assertion = tree->assertion()) return read(assertion);
    if (auto* publication = tree->publication()) {
      return {.kind = Kind::publish,
              .location = exprs_.place(tree),
              .value = exprs_.read(publication->expression()),
              .visibly = publication->visibly != nullptr};
    }
    if (auto* loop = tree->loop()) {
      return {.kind = Kind::loop,
              .location = exprs_.name(tree).location,
              .name = exprs_.name(loop->name()),
              .value = exprs_.read(loop->span()),
              .body = read(loop->block())};
    }
    return {.kind = Kind::block, .location = exprs_.place(tree), .body = read(tree->block())};
  }

  ast::Stmt read(Rule::BindingContext* tree) {
    const std::string keyword = tree->keyword->getText();
    return {.kind = keyword == "let" ? Kind::let : (keyword == "var" ? Kind::var : Kind::constant),
            .location = exprs_.place(tree),
            .name = exprs_.name(tree->name()),
            .type = exprs_.read_if_any(tree->type()),
            .value = exprs_.read_if_any(tree->expression())};
  }

  ast::Stmt read(Rule::AssignmentContext* tree) {
    ast::Stmt stmt{tree->op ? Kind::assign : Kind::expression, exprs_.place(tree)};
    stmt.value = exprs_.read(tree->expression().back());
    if (!tree->op) return without_keyword(std::move(stmt));
    stmt.target = exprs_.read(tree->expression(0));
    stmt.text = tree->op->getText();
    stmt.text.pop_back();
    return stmt;
  }

  /// Tells apart the statements that parse as expressions, since their words are not reserved.
  static ast::Stmt without_keyword(ast::Stmt stmt) {
    ast::Expr& expr = *stmt.value;
    if (expr.kind == ast::Expr::Kind::name && (expr.text == "break" || expr.text == "continue")) {
      return {.kind = Kind::jump, .location = stmt.location, .text = expr.text};
    }
    const bool pushes = expr.text == "push" && expr.operands.size() == 2;
    const bool clears = expr.text == "clear" && expr.operands.size() == 1;
    if (expr.kind != ast::Expr::Kind::method || !(pushes || clears)) return stmt;
    ast::Stmt change{pushes ? Kind::push : Kind::clear, stmt.location};
    change.target = std::move(expr.operands[0]);
    if (pushes) change.value = std::move(expr.operands[1]);
    return change;
  }

  /// Each `else if` nests inside the one before it.
  ast::Stmt read(Rule::ConditionalContext* tree) {
    const auto conditions = tree->expression();
    const auto blocks = tree->block();
    depth_ += conditions.size();
    if (depth_ > limits::nesting) {
      throw diagnose(DiagnosticKind::nested_too_deeply, exprs_.name(tree).location, limits::nesting)
          .help("look the answer up in an array");
    }
    ast::Block rest = blocks.size() > conditions.size() ? read(blocks.back()) : ast::Block();
    for (std::size_t i = conditions.size(); i-- > 0; --depth_) {
      ast::Stmt branch{.kind = Kind::branch,
                       .location = exprs_.place(conditions[i]),
                       .value = exprs_.read(conditions[i]),
                       .body = read(blocks[i]),
                       .otherwise = std::exchange(rest, {})};
      rest.push_back(std::move(branch));
    }
    return std::move(rest.front());
  }

  ast::Stmt read(Rule::CommandContext* tree) {
    const std::string keyword = tree->keyword->getText();
    const Kind kind = keyword == "send"     ? Kind::send
                      : keyword == "emit"   ? Kind::emit
                      : keyword == "output" ? Kind::output
                      : keyword == "return" ? Kind::leave
                                            : Kind::stop;
    auto* recipient = tree->span();
    const bool is_one_word = recipient != nullptr && recipient->start == recipient->stop;
    return {.kind = kind,
            .location = exprs_.place(tree),
            .text = is_one_word ? recipient->getText() : "",
            .target = exprs_.read_if_any(recipient),
            .value = exprs_.read_if_any(tree->expression()),
            .visibly = tree->visibly != nullptr};
  }

  ast::Stmt read(Rule::AssertionContext* tree) {
    auto* condition = tree->expression();
    const antlr4::misc::Interval written(condition->start->getStartIndex(),
                                         condition->stop->getStopIndex());
    return {.kind = Kind::assertion,
            .location = exprs_.place(tree),
            .text = tree->STRING() ? exprs_.unquoted(tree->STRING()).text
                                   : tree->start->getInputStream()->getText(written),
            .value = exprs_.read(condition)};
  }

  ExprReader exprs_;
  const WrittenLabels& labels_;
  ast::File file_;
  std::size_t depth_ = 0;
};

}  // namespace

ir::SourceLocation location_of(std::uint32_t file, const antlr4::Token& first,
                               const antlr4::Token& last) {
  return {file, static_cast<std::uint32_t>(first.getLine()),
          static_cast<std::uint32_t>(first.getCharPositionInLine() + 1),
          static_cast<std::uint32_t>(last.getStopIndex() + 1 - first.getStartIndex())};
}

ast::File build_ast(std::uint32_t file, Rule::FileContext& tree, const WrittenLabels& labels) {
  return FileReader(file, labels).read(tree);
}

ast::Expr build_ast(std::uint32_t file, Rule::DefinitionContext& tree,
                    const WrittenLabels& /*labels*/) {
  return ExprReader(file).read(tree.expression());
}

}  // namespace medc::frontend
