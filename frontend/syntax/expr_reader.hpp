#pragma once

// Turns the parser's trees of expressions and types into those of ast.hpp.

#include "frontend/syntax/build_ast.hpp"

namespace medc::frontend {

using Rule = grammar::MedParser;

class ExprReader {
 public:
  explicit ExprReader(std::uint32_t file) : file_(file) {}

  ast::Expr read(Rule::ExpressionContext* tree);
  ast::Expr read(Rule::SpanContext* tree);
  ast::Expr read(Rule::TypeContext* tree);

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
  std::vector<ast::Expr> read_all(const std::vector<Tree*>& trees);
  template <class Operator>
  ast::Expr chain(const std::vector<Rule::OperandContext*>& trees,
                  const std::vector<Operator*>& operator_trees);
  ast::Expr read(Rule::SizeContext* tree);
  ast::Expr read(Rule::SizedTypeContext* tree);
  ast::Expr read(Rule::ListTypeContext* tree);
  ast::Expr read(Rule::ArgumentContext* tree);
  ast::Expr with_suffix(ast::Expr expr, Rule::SuffixContext* tree, ir::SourceLocation location);
  ast::Expr read(Rule::OperandContext* tree);
  ast::Expr read(Rule::PrimaryContext* tree);
  ast::Expr read(Rule::MemberContext* tree);

  std::uint32_t file_;
};

}  // namespace medc::frontend
