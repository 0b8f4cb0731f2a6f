#pragma once

// Results go to standard output, and all else to standard error. Colour is used on a terminal only,
// and not if NO_COLOR is set.

#include <cstdint>
#include <string>
#include <string_view>

namespace medc::cli {

enum class Stream : std::uint8_t { results, messages };
enum class Style : std::uint8_t { heading, good, bad, warning, faint };

bool is_terminal(Stream stream);
bool takes_colour(Stream stream);
std::string styled(std::string_view text, Style style, Stream stream = Stream::results);

/// With no line end added. The text may quote an argument or a file, so whatever could steer a
/// terminal is shown as JSON writes it, but for line ends, tabs and what `styled` added.
void print_text(std::string_view text, Stream stream = Stream::results);
/// The same for text that steers the terminal itself, whose maker has taken escape characters and
/// returns out of what it quotes.
void print_with_escapes(std::string_view text, Stream stream);
void print_line(std::string_view line);
void print_heading(std::string_view title);
/// Throws std::runtime_error if the results could not be written.
void flush_results();

void print_error(std::string_view message);
/// `place` is "file:line:column".
void print_located_error(std::string_view place, std::string_view message);
void print_warning(std::string_view message);
void print_note(std::string_view message);

}  // namespace medc::cli
