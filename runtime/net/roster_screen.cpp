#include "runtime/net/roster_screen.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include <medc/error.hpp>

#include "runtime/io/limits.hpp"
#include "runtime/io/names.hpp"
#include "runtime/io/text.hpp"

namespace medc::rt {
namespace {

class RosterScreen {
 public:
  RosterScreen(std::string_view text, const std::string& file) : text_(text), file_(file) {}

  void check_lines() {
    for (std::size_t line = 1; at_ < text_.size(); ++line) {
      const std::size_t end = first_of("\n");
      if (line > limits::roster_lines) {
        refuse(fmt::format("a roster has at most {} lines", limits::roster_lines));
      }
      if (end - at_ > limits::roster_line_bytes) {
        refuse(fmt::format("a line of a roster has at most {} bytes", limits::roster_line_bytes));
      }
      at_ = end + 1;
    }
  }

  void check_tokens() {
    while ((at_ = first_not_of(" \t\r\n")) < text_.size()) {
      const char c = text_[at_];
      if (c == '#') {
        at_ = first_of("\n");
        continue;
      }
      if (previous_ == '=') value_start_ = at_;
      if (is_quote(c)) {
        skip_string();
      } else if (is_letter(c)) {
        while (is_letter(peek()) || is_one_of(peek(), "0123456789_-")) ++at_;
      } else if (is_one_of(c, "0123456789+-")) {
        skip_number();
      } else {
        skip_punctuation(c);
      }
      previous_ = c;
    }
  }

 private:
  static bool is_one_of(char c, std::string_view set) { return set.find(c) != set.npos; }
  static bool is_quote(char c) { return c == '"' || c == '\''; }
  static bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
  static bool is_ascii(char c) { return (c & 0x80) == 0; }

  /// The text seems to end with a line end.
  char peek() const { return at_ < text_.size() ? text_[at_] : '\n'; }
  bool sees(std::string_view start) const { return text_.substr(at_).starts_with(start); }
  std::size_t first_of(std::string_view set) const {
    return std::min(text_.find_first_of(set, at_), text_.size());
  }
  std::size_t first_not_of(std::string_view set) const {
    return std::min(text_.find_first_not_of(set, at_), text_.size());
  }

  [[noreturn]] void refuse(const std::string& cause) const {
    throw Error(Error::Kind::setup,
                fmt::format("{}:{}: {}", file_, line_and_column(text_.substr(0, at_)), cause));
  }

  /// Whether this is within the value of the last key, and that has no quotes.
  bool is_in_bare_value() const {
    if (!value_start_ || is_quote(text_[*value_start_])) return false;
    return text_.find_first_of(",{}\n", *value_start_) >= at_;
  }

  [[noreturn]] void refuse_character() {
    for (const std::string_view curly : {"“", "”", "„", "‘", "’", "«", "»"}) {
      if (sees(curly)) refuse("not TOML: this is a curly quote; write a straight one, \"");
    }
    if (is_in_bare_value()) {
      at_ = *value_start_;
      refuse(fmt::format("the value '{}' needs quotes around it",
                         excerpt(trimmed(text_.substr(at_, first_of(",}#\n") - at_)))));
    }
    refuse(fmt::format("unexpected '{}'; a key of a roster is one word, and text goes in quotes",
                       excerpt(text_.substr(at_, first_of(" \n") - at_))));
  }

  void skip_string() {
    const bool escapes = peek() == '"';
    const bool multiline = sees(std::string(3, peek()));
    const std::string quotes(multiline ? 3 : 1, peek());
    const std::size_t start = at_;
    for (at_ += quotes.size(); !sees(quotes); ++at_) {
      if (escapes && peek() == '\\') skip_backslash();
      if (at_ == text_.size() || (!multiline && peek() == '\n')) {
        at_ = start;
        refuse("not TOML: this quote is never closed by a straight one");
      }
    }
    at_ += quotes.size();
    // Up to two quotes before the closing three belong to the text.
    for (int more = 0; multiline && more < 2 && peek() == quotes[0]; ++more) ++at_;
  }

  void skip_backslash() {
    ++at_;
    const std::size_t next = first_not_of(" \t\r\n");
    if (next < text_.size() && !is_ascii(text_[next])) {
      refuse("only an ASCII character may follow a backslash");
    }
  }

  void skip_number() {
    const std::size_t start = at_++;
    at_ = first_not_of("0123456789._box");
    if (is_one_of(peek(), " \t\r\n,]}#")) return;
    at_ = start;
    refuse_character();
  }

  void skip_punctuation(char c) {
    if (c == '[' && closers_.empty() && previous_ != '=') return skip_header_start();
    if (c == '[' || c == '{') {
      if (closers_.size() == limits::roster_nesting) {
        refuse(fmt::format("brackets nest deeper than the limit of {}", limits::roster_nesting));
      }
      closers_ += c == '[' ? ']' : '}';
    } else if (c == ']' || c == '}') {
      if (!closers_.ends_with(c)) refuse(fmt::format("not TOML: this '{}' closes nothing", c));
      closers_.pop_back();
    } else if (c != '=' && c != ',') {
      refuse_character();
    }
    ++at_;
  }

  void skip_header_start() {
    closers_ = sees("[[") ? "]]" : "]";
    at_ += closers_.size();
    at_ = first_not_of(" \t");
    if (!is_letter(peek()) && !is_quote(peek())) refuse("not TOML: an entry starts with [[agent]]");
  }

  std::string_view text_;
  const std::string& file_;
  std::size_t at_ = 0;
  std::optional<std::size_t> value_start_;  ///< Of the last key's value.
  char previous_ = 0;                       ///< The first character of the last token.
  std::string closers_;                     ///< Of the brackets that are open.
};

}  // namespace

void screen_roster(std::string_view text, const std::string& file) {
  RosterScreen(text, file).check_lines();
  RosterScreen(text, file).check_tokens();
}

void refuse_unforeseen_toml() { throw Error(Error::Kind::setup, "the roster is not TOML"); }

}  // namespace medc::rt
