// Tells the type `list<T, MAX>` from comparisons with a value that is called `list`, as in
// `f(list<a, b>c)`. An operand follows the `>` of a comparison, and none follows that of a type.

#include <cctype>

#include "frontend/syntax/tokens.hpp"

namespace medc::frontend {
namespace {

bool begins_operand(const Token& token) {
  const std::string& text = token.text;
  if (token.kind != Token::Kind::symbol) return token.kind != Token::Kind::end;
  if (std::isalpha(text[0]) != 0) return text != "for" && text != "as";
  return text == "(" || text == "[" || text == "-" || text == "!";
}

}  // namespace

std::vector<std::pair<std::size_t, std::size_t>> find_list_types(Tokens tokens) {
  std::vector<std::pair<std::size_t, std::size_t>> types;
  std::vector<std::size_t> open;  // Brackets, sizes, and each `list<` that may yet be a type.
  const auto is_in_angles = [&] { return !open.empty() && tokens[open.back()].text.size() > 1; };
  for (std::size_t i = 0; i + 1 < tokens.size(); ++i) {
    const std::string& text = tokens[i].text;
    const bool closes = text == ")" || text == "]" || text == "}";
    while ((closes || text == ";" || text == "{") && is_in_angles()) open.pop_back();
    if (closes) {
      open.pop_back();
    } else if (text == ">" && is_in_angles()) {
      const std::size_t first = open.back();
      open.pop_back();
      const bool is_cast = first > 0 && tokens[first - 1].text == "as";
      const bool compares = tokens[i + 1].text == "-" ? !is_cast : begins_operand(tokens[i + 1]);
      if (tokens[first].text == "list" && !compares) types.emplace_back(first, i);
    } else if (text == "(" || text == "[" || text == "{" || text == "uint<" || text == "int<" ||
               text == "fixed<" || (text == "list" && tokens[i + 1].text == "<")) {
      open.push_back(i);
    }
  }
  return types;
}

}  // namespace medc::frontend
