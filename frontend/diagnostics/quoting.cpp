#include "frontend/diagnostics/quoting.hpp"

#include <llvm/Support/ConvertUTF.h>

#include "frontend/limits.hpp"

namespace medc::frontend {
namespace {

bool is_control(llvm::UTF32 c) {
  const bool separates_or_reorders =
      c == 0x200e || c == 0x200f || (c >= 0x2028 && c <= 0x202e) || (c >= 0x2066 && c <= 0x2069);
  return c < ' ' || (c >= 0x7f && c <= 0x9f) || separates_or_reorders;
}

std::string without_middle(std::string_view text, std::size_t most) {
  if (text.size() <= most) return std::string(text);
  const auto start_of_character = [&](std::size_t at) {
    while (at > 0 && (text[at] & 0xc0) == 0x80) --at;
    return at;
  };
  return std::string(text.substr(0, start_of_character(most / 4))) + "..." +
         std::string(text.substr(start_of_character(text.size() - most / 4)));
}

}  // namespace

std::string printable(std::string_view text) {
  std::string result;
  const auto* next = reinterpret_cast<const llvm::UTF8*>(text.data());
  for (const llvm::UTF8* const end = next + text.size(); next != end;) {
    const llvm::UTF8* const first = next;
    llvm::UTF32 c = 0;
    if (llvm::convertUTF8Sequence(&next, end, &c, llvm::strictConversion) != llvm::conversionOK) {
      next = first + 1;
      c = 0;
    }
    if (is_control(c)) {
      result += c == '\t' || c == '\n' ? ' ' : '?';
    } else {
      result.append(first, next);
    }
  }
  return result;
}

std::string abridged(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const std::string_view word = text.substr(0, std::min(text.find(' '), text.size() - 1) + 1);
    result += without_middle(word, limits::shown_word);
    text.remove_prefix(word.size());
  }
  return printable(without_middle(result, limits::shown_text));
}

}  // namespace medc::frontend
