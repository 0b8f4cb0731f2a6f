#include "runtime/command/status_line.hpp"

#include <unistd.h>

#include <cstdlib>
#include <string_view>
#include <utility>

namespace medc::rt {
namespace {

constexpr std::chrono::seconds first_drawing{1};
constexpr std::chrono::milliseconds between_drawings{250};
constexpr const char* erase_line = "\r\x1b[K";

}  // namespace

void StatusLine::update(const TurnProgress& progress, Time now) {
  if (std::exchange(turn_, progress.turn) != progress.turn || progress.known == 0) {
    due_.reset();
    erase();
  }
  if (progress.known == 0) return;
  if (!due_) due_ = now + first_drawing;
  if (now < *due_) return;
  due_ = now + between_drawings;
  // A line that wrapped could not be erased, so the terminal is told to cut it at the margin.
  printer_.offer(erase_line + ("\x1b[?7l" + describe(progress)) + "\x1b[?7h", "");
  drawn_ = true;
}

void StatusLine::erase() {
  if (!drawn_.exchange(false)) return;
  printer_.offer(erase_line, "");
  // Results go to the same screen, by another printer.
  printer_.drain_if_read();
}

bool redraws_lines(int descriptor) {
  const char* kind = std::getenv("TERM");
  return ::isatty(descriptor) != 0 && (kind == nullptr || std::string_view(kind) != "dumb");
}

}  // namespace medc::rt
