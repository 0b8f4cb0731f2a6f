// Words a syntax error, and finds where parsing can resume after it.

#include <algorithm>
#include <cctype>

#include "frontend/diagnostics/suggest.hpp"
#include "frontend/syntax/tokens.hpp"

namespace medc::frontend {
namespace {

bool is_keyword(const Token& token) {
  return token.kind == Token::Kind::symbol && std::isalpha(token.text[0]) != 0;
}

std::string advice_on_expectation(Tokens tokens, std::size_t first, std::size_t at,
                                  std::string_view expected) {
  const Token& found = tokens[at];
  if (is_keyword(found) && expected == "a name") return "'" + found.text + "' is a keyword";
  if (found.text == "=" && tokens[first].text == "if") return "to compare, write '=='";
  if (found.text == "=" && expected == "'}'") return "a member is written 'name: value'";
  if (found.text == ":" && expected == "']'") return "a slice is written 'a[lo..hi]'";
  if (expected == "'}'") return "members are separated by ','";
  if (found.text == "{" && expected == "';'" && tokens[at - 1].kind == Token::Kind::name) {
    return "a record is written 'Name { member: value, other: value }'";
  }
  if (expected == "'{'" && tokens[first].text == "if") return "the body of an 'if' needs braces";
  if (expected == "'var', 'fn' or 'on'")
    return "statements belong in a handler, such as 'on start { }'";
  if (found.text.starts_with('"')) return "there are no strings; use an enum, or an array of 'u8'";
  if (expected == "a declaration") {
    if (found.text == "var" || found.text == "let") {
      return "state belongs inside 'agent' or 'mediator'; a constant is declared with 'const'";
    }
    return did_you_mean(found.text,
                        {"protocol", "import", "const", "type", "enum", "struct", "message",
                         "submission", "event", "fn", "circuit", "agent", "mediator"});
  }
  if (at != first + 1 || tokens[first].kind != Token::Kind::name) return "";
  std::string advice = did_you_mean(
      tokens[first].text, {"let", "var", "send", "publish", "emit", "output", "return", "assert"});
  if (advice.empty() && found.kind == Token::Kind::name) {
    advice = "a variable is declared as 'var name: Type = value;'";
  }
  return advice;
}

bool is_bare_value(Tokens statement) {
  const auto assigns = [](const Token& token) {
    const std::string& text = token.text;
    return text.ends_with('=') && text != "==" && text != "!=" && text != "<=" && text != ">=";
  };
  return !statement.empty() && !is_keyword(statement[0]) &&
         std::none_of(statement.begin(), statement.end(), assigns);
}

}  // namespace

Diagnostic explain_syntax_error(Tokens tokens, std::size_t first, std::size_t at,
                                std::string_view expected) {
  const Token& found = tokens[at];
  std::string advice(advice_on_habit(tokens, first, at));
  if (advice.empty() && expected == "';'" && at > 0) {
    ir::SourceLocation gap = tokens[at - 1].location;
    if (found.location.line > gap.line || found.text == "}" || found.kind == Token::Kind::end) {
      gap.column += std::exchange(gap.length, 1);
      const bool is_bare = found.text == "}" && is_bare_value(tokens.subspan(first, at - first));
      return diagnose(DiagnosticKind::missing_semicolon, gap)
          .help(is_bare ? "a function gives its result with 'return value;'" : "add ';' here");
    }
  }
  if (advice.empty()) advice = advice_on_expectation(tokens, first, at, expected);
  const std::string shown =
      found.kind == Token::Kind::end ? "the end of the text" : "'" + found.text + "'";
  return diagnose(DiagnosticKind::unexpected_token, found.location, expected, shown).help(advice);
}

std::size_t end_of_construct(Tokens tokens, std::size_t first, std::size_t at) {
  const auto continues = [](const Token& next) {
    return next.text == ";" || next.text == "else" || next.text == "to" || next.text == "visibly" ||
           next.text == "{";
  };
  int depth = 0;
  for (std::size_t i = first; i + 1 < tokens.size(); ++i) {
    const std::string& text = tokens[i].text;
    if (text == "(" || text == "[" || text == "{") ++depth;
    if ((text == ")" || text == "]" || text == "}") && --depth < 0) return i;
    const bool ends = text == ";" || (text == "}" && !continues(tokens[i + 1]));
    if (ends && depth == 0 && i >= at) return i + 1;
  }
  return tokens.size() - 1;
}

}  // namespace medc::frontend
