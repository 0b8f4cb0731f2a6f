#include "frontend/syntax/build_ast.hpp"

#include <algorithm>
#include <span>

#include "frontend/base/limits.hpp"
#include "frontend/diagnostics/diagnostics.hpp"

namespace medc::frontend {
namespace {

using Rule = grammar::MedParser;

/// Refuses a tree deeper than `limits::nesting`.
ast::Expr make_node(ast::Expr::Kind kind, ir::SourceLocation location, std::string text,
                    std::vector<ast::Expr> operands = {}) {
  std::uint32_t height = 1;
  for (const ast::Expr& operand : operands) height = std::max(height, operand.height + 1);
  if (height > limits::nesting) {
    throw diagnose(DiagnosticKind::nested_too_deeply, location, limits::nesting)
        .help("name some of its parts with 'let', or use a loop");
  }
  return {kind, location, std::move(text), std::move(operands), height};
}

/// A list that takes its items by moving, which an initialiser list cannot.
template <class... Exprs>
std::vector<ast::Expr> operands_of(Exprs... exprs) {
  std::vector<ast::Expr> operands;
  (operands.push_back(std::move(exprs)), ...);
  return operands;
}

constexpr int comparison_precedence = 3;

/// Rust's order. A higher number binds tighter.
int precedence_of(std::string_view op) {
  if (op == "*" || op == "/" || op == "%") return 9;
  if (op == "+" || op == "-") return 8;
  if (op == "<<" || op == ">>") return 7;
  if (op == "&") return 6;
  if (op == "^") return 5;
  if (op == "|") return 4;
  if (op == "&&") return 2;
  if (op == "||") return 1;
  return comparison_precedence;
}

/// An operand of a chain, with the characters that it covers, parentheses included.
struct ChainOperand {
  ast::Expr expr;
  ir::SourceLocation location;
  std::size_t offset = 0;
};

/// Groups `a op b op c ...` by precedence. Refuses `a < b < c`.
struct Chain {
  std::vector<ChainOperand> operands;
  const std::vector<ast::Name>& operators;
  std::size_t next = 0;

  /// Takes operands for as long as their operators bind at least as tightly as `weakest`.
  ChainOperand group(int weakest) {
    ChainOperand left = std::move(operands[next]);
    std::vector<ast::Expr> parts = operands_of(std::move(left.expr));
    int previous = 0;
    while (next < operators.size() && precedence_of(operators[next].text) >= weakest) {
      const ast::Name& op = operators[next++];
      const int precedence = precedence_of(op.text);
      if (precedence == comparison_precedence && previous == precedence) {
        throw diagnose(DiagnosticKind::chained_comparison, op.location)
            .help("write 'a < b && b < c'");
      }
      previous = precedence;
      ChainOperand right = group(precedence + 1);
      left.location.length = right.offset + right.location.length - left.offset;
      const std::uint32_t height = right.expr.height;
      parts.push_back({ast::Expr::Kind::step, left.location, op.text,
                       operands_of(std::move(right.expr)), height});
    }
    if (parts.size() == 1) {
      left.expr = std::move(parts[0]);
    } else {
      std::string last = parts.back().text;
      left.expr =
          make_node(ast::Expr::Kind::chain, left.location, std::move(last), std::move(parts));
    }
    return left;
  }
};

class ExprReader {
 public:
  explicit ExprReader(std::uint32_t file) : file_(file) {}

  ast::Expr read(Rule::ExpressionContext* tree) {
    ast::Expr first = chain(tree->operand(), tree->binary());
    const auto choices = tree->expression();
    if (choices.empty()) return first;
    return make_node(Kind::conditional, place(tree), "",
                     operands_of(std::move(first), read(choices[0]), read(choices[1])));
  }

  ast::Expr read(Rule::SpanContext* tree) {
    if (!tree->op) return read(tree->expression(0));
    return make_node(Kind::span, place(tree), tree->op->getText(), read_all(tree->expression()));
  }

  ast::Expr read(Rule::TypeContext* tree) {
    if (tree->name()) return make_node(Kind::name, place(tree), name(tree->name()).text);
    if (tree->sizedType()) return read(tree->sizedType());
    if (tree->listType()) return read(tree->listType());
    return make_node(Kind::repeat, place(tree), "",
                     operands_of(read(tree->type()), read(tree->expression())));
  }

  template <class Tree>
  std::optional<ast::Expr> read_if_any(Tree* tree) {
    if (!tree) return std::nullopt;
    return read(tree);
  }

  ir::SourceLocation place(antlr4::ParserRuleContext* tree) const {
    return location_of(file_, *tree->start, *tree->stop);
  }
  ast::Name name(antlr4::Token* token) const {
    return {token->getText(), location_of(file_, *token, *token)};
  }
  ast::Name name(antlr4::ParserRuleContext* tree) const { return name(tree->start); }
  ast::Name unquoted(antlr4::tree::TerminalNode* string) const {
    ast::Name quoted = name(string->getSymbol());
    return {quoted.text.substr(1, quoted.text.size() - 2), quoted.location};
  }

 private:
  using Kind = ast::Expr::Kind;

  template <class Tree>
  std::vector<ast::Expr> read_all(const std::vector<Tree*>& trees) {
    std::vector<ast::Expr> exprs;
    exprs.reserve(trees.size());
    for (Tree* tree : trees) exprs.push_back(read(tree));
    return exprs;
  }

  template <class Operator>
  ast::Expr chain(const std::vector<Rule::OperandContext*>& trees,
                  const std::vector<Operator*>& operator_trees) {
    if (operator_trees.empty()) return read(trees[0]);
    std::vector<ChainOperand> operands;
    std::vector<ast::Name> operators;
    operands.reserve(trees.size());
    operators.reserve(operator_trees.size());
    for (auto* tree : trees) {
      operands.push_back({read(tree), place(tree), tree->start->getStartIndex()});
    }
    for (auto* tree : operator_trees) operators.push_back(name(tree));
    return Chain{std::move(operands), operators}.group(0).expr;
  }

  ast::Expr read(Rule::SizeContext* tree) { return chain(tree->operand(), tree->arithmetic()); }

  ast::Expr read(Rule::SizedTypeContext* tree) {
    std::string word = tree->start->getText();
    word.pop_back();
    return make_node(Kind::sized_type, place(tree), word, read_all(tree->size()));
  }

  ast::Expr read(Rule::ListTypeContext* tree) {
    std::vector<ast::Expr> operands = operands_of(read(tree->type()));
    if (tree->expression()) operands.push_back(read(tree->expression()));
    return make_node(Kind::list_type, place(tree), "list", std::move(operands));
  }

  ast::Expr read(Rule::ArgumentContext* tree) {
    if (tree->span()) return read(tree->span());
    return make_node(Kind::string, place(tree), unquoted(tree->STRING()).text);
  }

  ast::Expr with_suffix(ast::Expr expr, Rule::SuffixContext* tree, ir::SourceLocation location) {
    if (tree->span()) {
      return make_node(Kind::index, location, "", operands_of(std::move(expr), read(tree->span())));
    }
    auto* arguments = tree->arguments();
    std::vector<ast::Expr> operands;
    if (arguments) operands = read_all(arguments->argument());
    operands.insert(operands.begin(), std::move(expr));
    return make_node(arguments ? Kind::method : Kind::member, location, name(tree->name()).text,
                     std::move(operands));
  }

  ast::Expr read(Rule::OperandContext* tree) {
    auto* primary = tree->primary();
    ast::Expr expr = read(primary);
    antlr4::Token* last = primary->stop;
    for (auto* suffix : tree->suffix()) {
      last = suffix->stop;
      expr = with_suffix(std::move(expr), suffix, location_of(file_, *primary->start, *last));
    }
    for (auto prefix = tree->prefixes.rbegin(); prefix != tree->prefixes.rend(); ++prefix) {
      expr = make_node(Kind::unary, location_of(file_, **prefix, *last), (*prefix)->getText(),
                       operands_of(std::move(expr)));
    }
    for (auto* type : tree->type()) {
      expr = make_node(Kind::cast, location_of(file_, *tree->start, *type->stop), "",
                       operands_of(std::move(expr), read(type)));
    }
    return expr;
  }

  ast::Expr read(Rule::PrimaryContext* tree) {
    const ir::SourceLocation location = place(tree);
    std::string text = tree->start->getText();
    if (tree->literal) {
      const Kind kind = text == "true" || text == "false" ? Kind::boolean : Kind::number;
      return make_node(kind, location, std::move(text));
    }
    if (tree->start == tree->stop) return make_node(Kind::name, location, std::move(text));
    if (auto* arguments = tree->arguments()) {
      return make_node(Kind::call, location, std::move(text), read_all(arguments->argument()));
    }
    if (auto* members = tree->members()) {
      return make_node(Kind::structure, location, std::move(text), read_all(members->member()));
    }
    if (auto* array = tree->array()) {
      return make_node(array->repeat ? Kind::repeat : Kind::array, location, "",
                       read_all(array->expression()));
    }
    if (tree->listType()) return read(tree->listType());
    return tree->sizedType() ? read(tree->sizedType()) : read(tree->expression());
  }

  ast::Expr read(Rule::MemberContext* tree) {
    const ast::Name member = name(tree->name());
    ast::Expr value = tree->expression() ? read(tree->expression())
                                         : make_node(Kind::name, member.location, member.text);
    return make_node(Kind::field, member.location, member.text, operands_of(std::move(value)));
  }

  std::uint32_t file_;
};

class FileReader {
 public:
  explicit FileReader(std::uint32_t file) : exprs_(file) {}

  ast::File read(Rule::FileContext& tree) {
    for (auto* declaration : tree.declaration()) add(declaration);
    return std::move(file_);
  }

 private:
  using Kind = ast::Stmt::Kind;
  using ItemKind = ast::Item::Kind;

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
    ast::Header header{exprs_.name(tree).location, exprs_.name(tree->name()), {}};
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
        result.parts.push_back({exprs_.name(name), {}});
      return result;
    }
    if (auto* record = tree->recordDecl()) {
      const std::string keyword = record->keyword->getText();
      const ItemKind kind = keyword == "struct"    ? ItemKind::structure
                            : keyword == "message" ? ItemKind::message
                                                   : ItemKind::event;
      return {.kind = kind,
              .name = exprs_.name(record->name()),
              .parts = read(record->typedNames(), kind == ItemKind::message),
              .is_public = is_public(record->PUBLIC(), kind == ItemKind::message)};
    }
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

  bool is_public(antlr4::tree::TerminalNode* mark, bool in_message) const {
    if (mark == nullptr || in_message) return mark != nullptr;
    throw diagnose(DiagnosticKind::misplaced, exprs_.name(mark->getSymbol()).location, "'public'",
                   "before a message, or one of its own members")
        .help("the mediator makes any other value public with 'reveal'");
  }

  std::vector<ast::TypedName> read(Rule::TypedNamesContext* tree, bool in_message = false) {
    std::vector<ast::TypedName> names;
    for (auto* entry : tree->typedName()) {
      names.push_back({exprs_.name(entry->name()), exprs_.read_if_any(entry->type()),
                       is_public(entry->PUBLIC(), in_message)});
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

ast::File build_ast(std::uint32_t file, Rule::FileContext& tree) {
  return FileReader(file).read(tree);
}

ast::Expr build_ast(std::uint32_t file, Rule::DefinitionContext& tree) {
  return ExprReader(file).read(tree.expression());
}

}  // namespace medc::frontend
