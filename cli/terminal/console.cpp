#include "cli/terminal/console.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstdlib>
#include <stdexcept>

#include "contract/text/characters.hpp"

namespace medc::cli {
namespace {

/// Stands for the escape character in a style until it is printed. No argument or text file can
/// hold a zero byte, so none can pass for a style.
constexpr char style_mark = '\0';

std::FILE* file_of(Stream stream) { return stream == Stream::results ? stdout : stderr; }

std::string_view environment(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

void print_keeping(std::string_view controls, std::string_view text, Stream stream) {
  std::string kept(controls);
  if (text.find(style_mark) != std::string_view::npos && takes_colour(stream)) kept += style_mark;
  std::string shown = escape_controls(text, kept);
  std::replace(shown.begin(), shown.end(), style_mark, '\x1b');
  std::fwrite(shown.data(), 1, shown.size(), file_of(stream));
}

/// A message may quote a file's name or a flag's value.
void print_labelled(std::string_view label, Style style, std::string_view message) {
  std::fflush(stdout);
  print_text(fmt::format("{} {}\n", styled(printable(label), style, Stream::messages),
                         printable(message, "\n")),
             Stream::messages);
}

}  // namespace

bool is_terminal(Stream stream) {
  return isatty(fileno(file_of(stream))) != 0 && environment("TERM") != "dumb";
}

bool takes_colour(Stream stream) { return is_terminal(stream) && environment("NO_COLOR").empty(); }

std::string styled(std::string_view text, Style style, Stream stream) {
  if (!takes_colour(stream)) return std::string(text);
  constexpr std::array codes{"1", "32", "1;31", "1;35", "2"};
  return fmt::format("{0}[{1}m{2}{0}[0m", style_mark, codes[static_cast<std::size_t>(style)], text);
}

void print_text(std::string_view text, Stream stream) { print_keeping("\n\t", text, stream); }

void print_with_escapes(std::string_view text, Stream stream) {
  print_keeping("\n\t\r\x1b", text, stream);
}

void print_line(std::string_view line) {
  print_text(line);
  print_text("\n");
}

void print_heading(std::string_view title) { print_line("\n" + styled(title, Style::heading)); }

void flush_results() {
  if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
    throw std::runtime_error("cannot write to standard output");
  }
}

void print_error(std::string_view message) { print_labelled("error:", Style::bad, message); }
void print_located_error(std::string_view place, std::string_view message) {
  print_labelled(fmt::format("{}: error:", place), Style::bad, message);
}
void print_located(std::string_view place, std::string_view message) {
  print_labelled(fmt::format("{}:", place), Style::heading, printable(message));
}
void print_warning(std::string_view message) {
  print_labelled("warning:", Style::warning, message);
}
void print_note(std::string_view message) { print_labelled("note:", Style::heading, message); }

}  // namespace medc::cli
