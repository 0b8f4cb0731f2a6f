// Recognises the habits of other languages, and says what to write instead. Most show as syntax
// errors, but a `^` that was meant as a power parses.

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringRef.h>
#include <llvm/Support/Regex.h>

#include <algorithm>
#include <array>

#include "frontend/base/limits.hpp"
#include "frontend/syntax/tokens.hpp"

namespace medc::frontend {
namespace {

/// Each pattern is tokens with a space between them, where `_` stands for any name.
struct Habit {
  std::string_view start;   ///< How the statement or declaration begins.
  std::string_view before;  ///< What comes just before the error.
  std::string_view from;    ///< What comes from the error on.
  std::string_view advice;
};

constexpr std::string_view on_loops =
    "every loop has a bound: write 'for i in 0..LIMIT { if done { break; } ... }'";
constexpr std::string_view on_branches = "write 'if ... { } else if ... { }'";
constexpr std::string_view on_functions = "write 'fn name(a, b) { ... }'";
constexpr std::string_view on_imports = "write 'import std.array;' or 'import \"file.med\";'";
constexpr std::string_view on_results = "the type of the result follows '->'";
constexpr std::string_view on_handlers =
    "write 'on Kind(m) { ... }', or 'on Kind(m) from i { ... }'";
constexpr std::string_view on_groups = "write 'agent name(input: Type) -> Type for 1..n {'";
constexpr std::string_view on_array_types = "an array's type is written '[u8; 5]'";
constexpr std::string_view on_list_types = "a list's type is written 'list<u8, 100>'";
constexpr std::string_view on_decimals = "a decimal has digits on both sides of its point";
constexpr std::string_view on_slices = "a slice has both its bounds, as in 'a[0..len(a)]'";
constexpr std::string_view on_printing = "write 'print(\"text\", value);'";
constexpr std::string_view on_sizes = "no space goes before the '<' of a type";

/// The first that matches counts.
constexpr Habit habits[] = {
    // Declarations.
    {"function _", "", "", on_functions},
    {"func _", "", "", on_functions},
    {"def _", "", "", on_functions},
    {"", "", "fn", "functions are declared outside handlers and other functions"},
    {"use _", "", "", on_imports},
    {"from _", "", "", on_imports},
    {"import", ".", "", on_imports},
    {"import", "", ":", on_imports},
    {"protocol", "(", "", "write 'protocol name(n = 5, t = 1, N = 1);'"},
    {"protocol", "protocol _", "-", "a name has only letters, digits and '_'"},
    {"enum", "", "=", "enumerators are numbered from 0, in their order"},
    {"message", "message _", ";", "write '{}' if it has no members"},
    {"submission", "submission _", ";", "write '{}' if it has no members"},
    {"agent", "agent", "{", "write 'agent() {' if it has no inputs"},
    {"agent", "agent _", "{", on_groups},
    {"agent", "agent _", "for", on_groups},
    {"agent", "agent _", "[", on_groups},
    {"agent", "", "in", on_groups},
    {"agent", "", "->", on_groups},
    {"agent", "", ",", "list the members as in 'for [3, 4]'"},
    {"agent", ")", ":", on_results},
    {"fn", ")", ":", on_results},
    {"mediator", "mediator", "(", "the mediator has no inputs: write 'mediator {'"},
    {"on", "( _", ",", on_handlers},
    {"on", "( _", ":", on_handlers},
    {"on", "from", "", "write 'from i', 'from group' or 'from i in 0..2'"},
    {"", "}", ";", "no ';' follows this '}'"},
    // Statements.
    {"while", "", "", on_loops},
    {"loop", "", "", on_loops},
    {"for (", "", "", "write 'for i in 0..n { ... }'"},
    {"match", "", "", on_branches},
    {"switch", "", "", on_branches},
    {"elif", "", "", on_branches},
    {"let mut _", "", "", "a variable that changes is declared with 'var'"},
    {"let (", "", "", "there are no tuples: declare one name at a time, or use a struct"},
    {"_ :", "", "", "a variable is declared as 'var name: Type = value;'"},
    {"print", "print", "", on_printing},
    {"print (", "", "+", on_printing},
    {"stop (", "", "", "write 'stop;'"},
    {"send", "to _", ",", "list the recipients as in 'to [buyer, seller]'"},
    {"publish", "", "to", "a publication goes to everyone, so leave out 'to'"},
    {"if", "", "in", "'in' is no operator: write 'any(group == i)', with 'import std.array;'"},
    {"", "+", "+", "write '+= 1'"},
    {"", "- -", ";", "write '-= 1'"},
    // Types.
    {"", ": list", "[", on_list_types},
    {"", ": _", "[", on_array_types},
    {"", ": [ _", "]", on_array_types},
    {"", ": [ _", ",", on_array_types},
    {"", "uint", "<", on_sizes},
    {"", "int", "<", on_sizes},
    {"", "fixed", "<", on_sizes},
    {"", ": _", "<", on_list_types},
    {"", "-> _", "<", on_list_types},
    // Expressions.
    {"", "*", "*", "there is no power operator: multiply, or shift for a power of two"},
    {"", "", ": :", "write a dot, as in 'Move.Dare'"},
    {"", "=", "if", "a choice between values is written 'condition ? a : b'"},
    {"", "return", "if", "a choice between values is written 'condition ? a : b'"},
    {"", "", "and", "write '&&'"},
    {"", "", "or", "write '||'"},
    {"", "not", "", "write '!'"},
    {"", "", "= >", "write '>='"},
    {"", "[", "..", on_slices},
    {"", "..", "]", on_slices},
    {"", ".", ";", on_decimals},
    {"", "=", ".", on_decimals},
};

std::size_t length_of(std::string_view pattern) {
  return pattern.empty() ? 0 : 1 + std::count(pattern.begin(), pattern.end(), ' ');
}

bool begins_with(Tokens tokens, std::string_view pattern) {
  if (length_of(pattern) > tokens.size()) return false;
  for (const Token* token = tokens.data(); !pattern.empty(); ++token) {
    const std::string_view word = pattern.substr(0, pattern.find(' '));
    if (word == "_" ? token->kind != Token::Kind::name : token->text != word) return false;
    pattern.remove_prefix(std::min(word.size() + 1, pattern.size()));
  }
  return true;
}

bool is_plain_integer(const Token& token) {
  return token.kind == Token::Kind::literal &&
         token.text.find_first_not_of("0123456789_") == std::string::npos;
}

bool touches(const Token& left, const Token& right) {
  return left.location.line == right.location.line &&
         left.location.column + left.location.length == right.location.column;
}

bool is_above_one(const Token& token) {
  return is_plain_integer(token) && token.text != "0" && token.text != "1";
}

bool works_on_bits(const Token& token) {
  return llvm::is_contained(std::array{"%", "<<", ">>", "&", "|", "^"}, token.text);
}

bool looks_like_power(const Token& before, const Token& base, const Token& caret,
                      const Token& exponent) {
  // A mask in hexadecimal or binary is meant as bits.
  const auto is_mask = [](const Token& token) {
    return token.kind == Token::Kind::literal && !is_plain_integer(token);
  };
  if (is_mask(base) || is_mask(exponent)) return false;
  const bool is_tight = touches(base, caret) && touches(caret, exponent);
  // In `x >> 2 ^ x` and `x/2 ^ x` the number belongs to the left, unlike in `x & 2^k` or `x % 2^8`.
  const bool leans_left = works_on_bits(before)
                              ? !is_tight || touches(before, base)
                              : before.text == "/" && touches(before, base) && !is_tight;
  if (leans_left && !(before.text == "%" && is_above_one(exponent))) return false;
  if (base.text == "2" || base.text == "10") return true;
  return is_tight && (is_above_one(base) || (is_above_one(exponent) && exponent.text.size() == 1));
}

std::string power_spelt_out(const Token& base, const Token& exponent) {
  const bool is_number = is_plain_integer(exponent);
  if (base.text == "2") {
    const bool is_whole = is_number || exponent.kind == Token::Kind::name;
    return "write '(1 << " + (is_whole ? exponent.text : "k") + ")'";
  }
  if (base.text != "10" || !is_number || exponent.text.size() > 2) return "multiply";
  std::string digits = "1" + std::string(std::stoi(exponent.text), '0');
  for (std::size_t at = digits.size(); at > 3; at -= 3) digits.insert(at - 3, "_");
  return "write '" + digits + "'";
}

}  // namespace

std::string_view advice_on_habit(Tokens tokens, std::size_t first, std::size_t at) {
  for (const Habit& habit : habits) {
    const std::size_t back = length_of(habit.before);
    if (back <= at && begins_with(tokens.subspan(first), habit.start) &&
        begins_with(tokens.subspan(at - back), habit.before) &&
        begins_with(tokens.subspan(at), habit.from)) {
      return habit.advice;
    }
  }
  return "";
}

void warn_of_carets(Tokens tokens, Diagnostics& diagnostics) {
  const Token none;
  for (std::size_t i = 1; i + 1 < tokens.size(); ++i) {
    if (tokens[i].text != "^") continue;
    const Token& before = i > 1 ? tokens[i - 2] : none;
    if (!looks_like_power(before, tokens[i - 1], tokens[i], tokens[i + 1])) continue;
    diagnostics.report(DiagnosticKind::caret_as_power, tokens[i].location)
        .help("for the power, " + power_spelt_out(tokens[i - 1], tokens[i + 1]) +
              "; for exclusive or, write a number beside it in hexadecimal");
  }
}

std::string with_shifts_for_carets(const Diagnostics& diagnostics, ir::SourceLocation location) {
  const llvm::Regex power("(^|[^[:alnum:]_])2 *\\^ *([[:alnum:]_]+)");
  std::string text(diagnostics.source_at(location));
  if (text.size() > limits::shown_word || !power.match(text)) return "";
  while (power.match(text)) text = power.sub("\\1(1 << \\2)", text);
  return text;
}

}  // namespace medc::frontend
