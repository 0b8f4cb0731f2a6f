#include "frontend/syntax/parse.hpp"

#include <MedLexer.h>
#include <llvm/ADT/StringRef.h>

#include "frontend/base/limits.hpp"
#include "frontend/syntax/build_ast.hpp"
#include "frontend/syntax/tokens.hpp"

namespace medc::frontend {
namespace {

using grammar::MedLexer;
using grammar::MedParser;

Token::Kind kind_of_token(std::size_t type) {
  switch (type) {
    case MedLexer::NAME:
      return Token::Kind::name;
    case MedLexer::INTEGER:
    case MedLexer::DECIMAL:
    case MedLexer::STRING:
      return Token::Kind::literal;
    case MedLexer::OPEN_COMMENT:
      return Token::Kind::open_comment;
    case MedLexer::OPEN_STRING:
      return Token::Kind::open_string;
    case MedLexer::STRAY:
      return Token::Kind::stray;
    case antlr4::Token::EOF:
      return Token::Kind::end;
    default:
      return Token::Kind::symbol;
  }
}

/// Ends a type at its `>`, even where that touches the next token, as in `var x: uint<8>= 0;`.
class SizeAwareLexer : public MedLexer {
 public:
  using MedLexer::MedLexer;

  antlr4::Token* emit() override {
    const std::string text = getText();
    if (getType() == SIZED) {
      parentheses_ = 0;
    } else if (text == ";" || text == "{") {
      parentheses_.reset();
    } else if (parentheses_ == 0 && text.starts_with('>')) {
      parentheses_.reset();
      keep_first_character();
    } else if (parentheses_) {
      *parentheses_ += (text == "(") - (text == ")");
    }
    follow_binding(getText());
    return MedLexer::emit();
  }

 private:
  void follow_binding(const std::string& text) {
    if (text == "let" || text == "var" || text == "const") {
      brackets_ = 0;
    } else if (brackets_ == 0 && (text == "=" || text == ";" || text == ">=")) {
      brackets_.reset();
      if (text == ">=") keep_first_character();
    } else if (brackets_) {
      *brackets_ += (text == "(" || text == "[") - (text == ")" || text == "]");
    }
  }

  void keep_first_character() {
    _input->seek(tokenStartCharIndex + 1);
    setCharPositionInLine(tokenStartCharPositionInLine + 1);
    setType(getTokenType("'>'"));
  }

  std::optional<int> brackets_;     ///< Those open in a binding, before its `=`. Empty elsewhere.
  std::optional<int> parentheses_;  ///< The parentheses open within a size. Empty outside a size.
};

/// Also keeps each run of lines that hold only a `///` comment, for the token just below it.
class LabellingLexer : public SizeAwareLexer {
 public:
  using SizeAwareLexer::SizeAwareLexer;

  void skip() override {
    const std::string text = getText();
    if (text.starts_with("///") && !text.starts_with("////") && tokenStartLine > token_line_) {
      if (tokenStartLine != label_line_ + 1) label_.clear();
      label_line_ = tokenStartLine;
      label_.push_back(llvm::StringRef(text).drop_front(3).trim().str());
    }
    SizeAwareLexer::skip();
  }

  antlr4::Token* emit() override {
    token_line_ = tokenStartLine;
    if (!label_.empty() && token_line_ == label_line_ + 1) labels[tokenStartCharIndex] = label_;
    label_.clear();
    return SizeAwareLexer::emit();
  }

  WrittenLabels labels;

 private:
  ast::Label label_;
  std::size_t label_line_ = 0;
  std::size_t token_line_ = 0;
};

/// Throws a `Diagnostic` at nesting that would exhaust the stack, or a hopelessly long expression.
class BoundedParser : public MedParser {
 public:
  BoundedParser(antlr4::TokenStream& stream, Tokens tokens) : MedParser(&stream), tokens_(tokens) {}

  void enterRule(antlr4::ParserRuleContext* rule, std::size_t state, std::size_t index) override {
    const bool is_operator = index == RuleBinary || index == RuleArithmetic;
    if (is_operator && _ctx->children.size() > 2 * limits::operators) {
      throw diagnose(DiagnosticKind::chain_too_long, tokens_[_input->index()].location,
                     limits::operators)
          .help("put the terms in an array, and use a loop");
    }
    if (nests(index) && depth() >= limits::nesting) {
      throw diagnose(DiagnosticKind::nested_too_deeply, tokens_[_input->index()].location,
                     limits::nesting);
    }
    MedParser::enterRule(rule, state, index);
  }

 private:
  /// Any other cycle of rules passes through brackets, which `check_tokens` has bounded.
  static bool nests(std::size_t index) {
    return index == RuleExpression || index == RuleSize || index == RuleListType;
  }

  std::size_t depth() const {
    std::size_t count = 0;
    for (const antlr4::tree::ParseTree* rule = _ctx; rule != nullptr; rule = rule->parent) {
      count += nests(static_cast<const antlr4::RuleContext*>(rule)->getRuleIndex());
    }
    return count;
  }

  Tokens tokens_;
};

/// Gives up a statement or declaration at its first error and resumes after it, so that one mistake
/// makes one error.
class SkipConstruct : public antlr4::DefaultErrorStrategy {
 public:
  explicit SkipConstruct(Tokens tokens) : tokens_(tokens) {}

  /// Skips what cannot begin the next construct of a list, where the parser would end the list.
  void sync(antlr4::Parser* parser) override {
    const std::string_view wanted = member_of_list(parser->getContext()->getRuleIndex());
    if (wanted.empty()) return;
    const antlr4::atn::ATN& network = parser->getATN();
    antlr4::atn::ATNState* state = network.states[parser->getState()];
    if (state->getStateType() == antlr4::atn::ATNState::BLOCK_START) return;
    antlr4::TokenStream& stream = *parser->getTokenStream();
    while (errors.size() < limits::diagnostics && stream.LA(1) != antlr4::Token::EOF &&
           !network.nextTokens(state).contains(stream.LA(1))) {
      const std::size_t at = stream.index();
      errors.push_back(explain_syntax_error(tokens_, at, at, wanted));
      stream.seek(std::max(end_of_construct(tokens_, at, at), at + 1));
    }
  }

  void reportError(antlr4::Parser* parser, const antlr4::RecognitionException& error) override {
    if (std::exchange(unwinding_, true)) return;
    failed_at_ = parser->getCurrentToken()->getTokenIndex();
    if (const antlr4::Token* offender = error.getOffendingToken()) {
      failed_at_ = offender->getTokenIndex();
    }
    errors.push_back(explain(*parser, failed_at_));
  }

  antlr4::Token* recoverInline(antlr4::Parser* parser) override {
    antlr4::Token* found = parser->getCurrentToken();
    Diagnostic error = explain(*parser, found->getTokenIndex());
    if (error.kind != DiagnosticKind::missing_semicolon)
      throw antlr4::InputMismatchException(parser);
    errors.push_back(std::move(error));
    return found;
  }

  void recover(antlr4::Parser* parser, std::exception_ptr error) override {
    antlr4::ParserRuleContext* rule = parser->getContext();
    if (rule->parent == nullptr) return;
    if (!is_construct(*rule) || errors.size() >= limits::diagnostics) std::rethrow_exception(error);
    const std::size_t first = rule->start->getTokenIndex();
    parser->getTokenStream()->seek(end_of_construct(tokens_, first, failed_at_));
    unwinding_ = false;
  }

  std::vector<Diagnostic> errors;

 private:
  static bool is_construct(const antlr4::ParserRuleContext& rule) {
    const std::size_t index = rule.getRuleIndex();
    return index == MedParser::RuleStatement || index == MedParser::RuleRoleMember ||
           index == MedParser::RuleDeclaration;
  }

  static std::string_view member_of_list(std::size_t rule) {
    if (rule == MedParser::RuleFile) return "a declaration";
    if (rule == MedParser::RuleRole) return "'var', 'fn' or 'on'";
    return rule == MedParser::RuleBlock ? "a statement" : "";
  }

  Diagnostic explain(antlr4::Parser& parser, std::size_t at) const {
    antlr4::ParserRuleContext* rule = parser.getContext();
    while (rule->parent != nullptr && !is_construct(*rule)) {
      rule = static_cast<antlr4::ParserRuleContext*>(rule->parent);
    }
    return explain_syntax_error(tokens_, rule->start->getTokenIndex(), at, expectation(parser));
  }

  static std::string expectation(antlr4::Parser& parser) {
    const antlr4::misc::IntervalSet expected = parser.getExpectedTokens();
    std::string only =
        expected.size() == 1 ? parser.getVocabulary().getLiteralName(expected.getMinElement()) : "";
    switch (parser.getContext()->getRuleIndex()) {
      case MedParser::RuleDefinition:
        return "the end of the value";
      case MedParser::RuleType:
        return only.empty() ? "a type" : only;
      case MedParser::RuleListType:
        return "'>'";
      default:
        break;
    }
    if (!only.empty()) return only;
    if (expected.contains(std::size_t{MedLexer::INTEGER})) return "an expression";
    if (expected.contains(std::size_t{MedLexer::NAME})) return "a name";
    if (expected.contains(parser.getTokenType("'}'"))) return "'}'";
    if (expected.contains(std::size_t{MedLexer::STRING})) return "text in double quotes";
    return expected.contains(std::size_t{MedLexer::SEMICOLON}) ? "';'" : "an operator";
  }

  Tokens tokens_;
  std::size_t failed_at_ = 0;
  bool unwinding_ = false;
};

template <class Result, class Tree>
std::optional<Result> parse_from(Tree* (MedParser::*rule)(), std::uint32_t file,
                                 Diagnostics& diagnostics) {
  antlr4::ANTLRInputStream characters(diagnostics.files()[file].text);
  LabellingLexer lexer(&characters);
  antlr4::CommonTokenStream stream(&lexer);
  stream.fill();
  std::vector<Token> tokens;
  for (const antlr4::Token* token : stream.getTokens()) {
    tokens.push_back(
        {kind_of_token(token->getType()), token->getText(), location_of(file, *token, *token)});
  }
  if (!check_tokens(tokens, diagnostics)) return std::nullopt;
  for (const auto& [first, last] : find_list_types(tokens)) {
    static_cast<antlr4::WritableToken*>(stream.get(first))->setType(MedParser::LIST);
    static_cast<antlr4::WritableToken*>(stream.get(last))->setType(MedParser::LIST_END);
  }

  // ANTLR's quick SLL mode ignores context, so it may take the `x {}` of `if x {}` for a structure
  // literal. Its errors therefore count only if the full LL mode fails too.
  std::vector<Diagnostic> errors;
  for (const auto mode : {antlr4::atn::PredictionMode::SLL, antlr4::atn::PredictionMode::LL}) {
    stream.seek(0);
    BoundedParser parser(stream, tokens);
    const auto strategy = std::make_shared<SkipConstruct>(tokens);
    parser.removeErrorListeners();
    parser.setErrorHandler(strategy);
    parser.getInterpreter<antlr4::atn::ParserATNSimulator>()->setPredictionMode(mode);
    try {
      Tree* tree = (parser.*rule)();
      errors = std::move(strategy->errors);
      if (!errors.empty()) continue;
      warn_of_carets(tokens, diagnostics);
      return build_ast(file, *tree, lexer.labels);
    } catch (const Diagnostic& error) {
      errors = {error};
      break;
    }
  }
  for (Diagnostic& error : errors) diagnostics.add(std::move(error));
  return std::nullopt;
}

}  // namespace

std::optional<ast::File> parse_file(std::uint32_t file, Diagnostics& diagnostics) {
  return parse_from<ast::File>(&MedParser::file, file, diagnostics);
}

std::optional<ast::Expr> parse_expression(std::uint32_t file, Diagnostics& diagnostics) {
  return parse_from<ast::Expr>(&MedParser::definition, file, diagnostics);
}

}  // namespace medc::frontend
