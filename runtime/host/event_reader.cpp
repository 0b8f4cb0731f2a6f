#include "runtime/host/event_reader.hpp"

#include <fmt/core.h>
#include <poll.h>
#include <unistd.h>

#include <nlohmann/json.hpp>

#include "runtime/host/thread.hpp"
#include "runtime/io/events.hpp"

namespace medc::rt {
namespace {

/// The keys "post" and "event" of the line, if it is a JSON object.
nlohmann::json envelope_of(const std::string& line) {
  using Json = nlohmann::json;
  const auto wanted = [](int depth, Json::parse_event_t event, const Json& parsed) {
    if (depth != 1) return depth == 0;
    return event != Json::parse_event_t::key || parsed == "post" || parsed == "event";
  };
  return Json::parse(line, wanted, /*allow_exceptions=*/false, /*ignore_comments=*/true);
}

}  // namespace

EventReader::EventReader(const Protocol& protocol, Host& host,
                         std::function<void(std::uint64_t)> confirm,
                         std::function<void(const std::string&)> tell)
    : protocol_(protocol),
      host_(host),
      confirm_(std::move(confirm)),
      tell_(std::move(tell)),
      longest_line_(max_event_bytes(protocol)) {
  thread_ = start_thread([this] {
    try {
      read();
    } catch (...) {
      const std::lock_guard lock(mutex_);
      failure_ = std::current_exception();
      host_.cancel();
    }
  });
}

EventReader::~EventReader() {
  std::unique_lock lock(mutex_);
  stopping_ = true;
  lock.unlock();
  changed_.notify_one();
  stop_.second = File();
  thread_.join();
}

void EventReader::notify() {
  const std::lock_guard lock(mutex_);
  changed_.notify_one();
}

void EventReader::rethrow() {
  const std::lock_guard lock(mutex_);
  if (failure_) std::rethrow_exception(failure_);
}

void EventReader::read() {
  std::array<pollfd, 2> sources{{{STDIN_FILENO, POLLIN, 0}, {stop_.first.descriptor(), POLLIN, 0}}};
  std::string text;
  for (bool open = true; open;) {
    if (::poll(sources.data(), sources.size(), -1) < 0) continue;
    if (sources[1].revents != 0) return;
    std::size_t end = text.size();
    open = read_more(STDIN_FILENO, text);
    std::size_t begin = 0;
    for (; (end = text.find('\n', end)) != std::string::npos; begin = ++end) {
      take_line(std::string_view(text).substr(begin, end - begin));
    }
    text.erase(0, begin);
    if (!open) take_line(text);
    if (!await_confirmation()) return;
    if (text.size() > longest_line_) {
      overlong_ = true;
      text.clear();
    }
  }
}

void EventReader::take_line(std::string_view line) {
  const std::string place = fmt::format("standard input, line {}", ++lines_);
  try {
    if (std::exchange(overlong_, false)) {
      throw InputError(
          fmt::format("{}: longer than {} bytes, which no event needs", place, longest_line_));
    }
    const std::string text = decode_text(line, place);
    if (text.find_first_not_of(" \t\n") == std::string::npos) return;
    std::optional<std::uint64_t> number;
    if (const nlohmann::json envelope = envelope_of(text); envelope.contains("post")) {
      answer_due_ = true;
      if (!envelope["post"].is_number_unsigned()) {
        throw InputError(place + ": 'post' must be a whole number, and counts the events from 1");
      }
      number = envelope["post"].get<std::uint64_t>();
      if (number == 0 && !envelope.contains("event")) return;
    }
    std::vector<std::string> notes;
    posted_ = host_.post(parse_event(protocol_, text, place, &notes), number);
    for (const std::string& note : notes) {
      if (noted_.size() < limits::warnings_per_source && noted_.insert(note).second)
        tell_("note: " + note);
    }
  } catch (const InputError& error) {
    tell_(fmt::format("warning: {}; the line is skipped", error.what()));
  } catch (const Error& error) {
    tell_(fmt::format("warning: {}: {}; the line is skipped", place, error.what()));
  }
}

bool EventReader::await_confirmation() {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return stopping_ || host_.confirmed_posts() >= posted_; });
  const bool stopping = stopping_;
  lock.unlock();
  if (std::exchange(answer_due_, false)) confirm_(host_.confirmed_posts());
  return !stopping;
}

}  // namespace medc::rt
