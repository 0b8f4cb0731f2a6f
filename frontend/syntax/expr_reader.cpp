#include "frontend/syntax/expr_reader.hpp"

#include <algorithm>

#include "frontend/base/limits.hpp"
#include "frontend/diagnostics/diagnostics.hpp"

namespace medc::frontend {
namespace {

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

}  // namespace

template <class Tree>
std::vector<ast::Expr> ExprReader::read_all(const std::vector<Tree*>& trees) {
  std::vector<ast::Expr> exprs;
  exprs.reserve(trees.size());
  for (Tree* tree : trees) exprs.push_back(read(tree));
  return exprs;
}

template <class Operator>
ast::Expr ExprReader::chain(const std::vector<Rule::OperandContext*>& trees,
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

ast::Expr ExprReader::read(Rule::ExpressionContext* tree) {
  ast::Expr first = chain(tree->operand(), tree->binary());
  const auto choices = tree->expression();
  if (choices.empty()) return first;
  return make_node(Kind::conditional, place(tree), "",
                   operands_of(std::move(first), read(choices[0]), read(choices[1])));
}

ast::Expr ExprReader::read(Rule::SpanContext* tree) {
  if (!tree->op) return read(tree->expression(0));
  return make_node(Kind::span, place(tree), tree->op->getText(), read_all(tree->expression()));
}

ast::Expr ExprReader::read(Rule::TypeContext* tree) {
  if (tree->name()) return make_node(Kind::name, place(tree), name(tree->name()).text);
  if (tree->sizedType()) return read(tree->sizedType());
  if (tree->listType()) return read(tree->listType());
  return make_node(Kind::repeat, place(tree), "",
                   operands_of(read(tree->type()), read(tree->expression())));
}

ast::Expr ExprReader::read(Rule::SizeContext* tree) {
  return chain(tree->operand(), tree->arithmetic());
}

ast::Expr ExprReader::read(Rule::SizedTypeContext* tree) {
  std::string word = tree->start->getText();
  word.pop_back();
  return make_node(Kind::sized_type, place(tree), word, read_all(tree->size()));
}

ast::Expr ExprReader::read(Rule::ListTypeContext* tree) {
  std::vector<ast::Expr> operands = operands_of(read(tree->type()));
  if (tree->expression()) operands.push_back(read(tree->expression()));
  return make_node(Kind::list_type, place(tree), "list", std::move(operands));
}

ast::Expr ExprReader::read(Rule::ArgumentContext* tree) {
  if (tree->span()) return read(tree->span());
  return make_node(Kind::string, place(tree), unquoted(tree->STRING()).text);
}

ast::Expr ExprReader::with_suffix(ast::Expr expr, Rule::SuffixContext* tree,
                                  ir::SourceLocation location) {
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

ast::Expr ExprReader::read(Rule::OperandContext* tree) {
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

ast::Expr ExprReader::read(Rule::PrimaryContext* tree) {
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

ast::Expr ExprReader::read(Rule::MemberContext* tree) {
  const ast::Name member = name(tree->name());
  ast::Expr value = tree->expression() ? read(tree->expression())
                                       : make_node(Kind::name, member.location, member.text);
  return make_node(Kind::field, member.location, member.text, operands_of(std::move(value)));
}

}  // namespace medc::frontend
