#pragma once

// Finds and explains mistakes in a list of tokens. It knows nothing of the parser generator.

#include <span>
#include <utility>
#include <vector>

#include "frontend/diagnostics/diagnostics.hpp"

namespace medc::frontend {

struct Token {
  enum class Kind : std::uint8_t { name, literal, symbol, open_comment, open_string, stray, end };
  Kind kind = Kind::end;  ///< A keyword is a `symbol`.
  std::string text;
  ir::SourceLocation location;
};

/// The last token is the end of the file.
using Tokens = std::span<const Token>;

/// Reports stray characters, unbalanced brackets and brackets that nest too deeply.
/// Only tokens that pass may be parsed.
bool check_tokens(Tokens tokens, Diagnostics& diagnostics);

/// The positions of the `list` and of the `>` of each type `list<T, MAX>`. The tokens must have
/// passed `check_tokens`.
std::vector<std::pair<std::size_t, std::size_t>> find_list_types(Tokens tokens);

/// Explains why the statement or declaration that begins at token `first` cannot go on with token
/// `at`. `expected` is what could have stood there, such as "';'" or "an expression".
Diagnostic explain_syntax_error(Tokens tokens, std::size_t first, std::size_t at,
                                std::string_view expected);

/// The token after the broken statement or declaration, where parsing can resume.
std::size_t end_of_construct(Tokens tokens, std::size_t first, std::size_t at);

/// Says what to write instead, for an error at token `at` in the statement or declaration that
/// begins at token `first`. Returns "" if the error looks like no habit from another language.
std::string_view advice_on_habit(Tokens tokens, std::size_t first, std::size_t at);

/// `^` is exclusive or, and is often written for a power. This warns of `2 ^ k` and `10 ^ k`, and
/// of `x^2` or `3^k` without spaces. The tokens must have parsed.
void warn_of_carets(Tokens tokens, Diagnostics& diagnostics);

/// Returns the source at `location` with each `2^K` written as `(1 << K)`, or "" if it has none.
std::string with_shifts_for_carets(const Diagnostics& diagnostics, ir::SourceLocation location);

}  // namespace medc::frontend
