#pragma once

// All that `medc` prints goes through here. Results go to standard output, and all else to standard
// error. Colour is used only on a terminal, and not if NO_COLOR is set.

#include <cstdint>
#include <string>
#include <string_view>

namespace medc::cli {

enum class Stream : std::uint8_t { results, messages };
enum class Style : std::uint8_t { heading, good, bad, warning, faint };

bool is_terminal(Stream stream);
bool takes_colour(Stream stream);
std::string styled(std::string_view text, Style style, Stream stream = Stream::results);

/// Prints the text without adding a line end. It may quote an argument or a file, so control
/// characters are shown as JSON escapes, except for line ends, tabs and what `styled` added.
void print_text(std::string_view text, Stream stream = Stream::results);
/// Prints text that holds escape sequences on purpose. The caller must have removed escape
/// characters and carriage returns from anything that the text quotes.
void print_with_escapes(std::string_view text, Stream stream);
void print_line(std::string_view line);
void print_heading(std::string_view title);
/// Throws std::runtime_error if the results could not be written.
void flush_results();

void print_error(std::string_view message);
/// `place` is "file:line:column".
void print_located_error(std::string_view place, std::string_view message);
/// For what a program says at a place of its own. The message stays on one line.
void print_located(std::string_view place, std::string_view message);
void print_warning(std::string_view message);
void print_note(std::string_view message);

}  // namespace medc::cli
