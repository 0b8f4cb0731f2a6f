#include "runtime/command/printer.hpp"

#include <poll.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <condition_variable>
#include <mutex>
#include <utility>

#include "runtime/system/thread.hpp"

namespace medc::rt {
namespace {

constexpr std::chrono::milliseconds patience_with_reader{200};
/// A write to a pipe of at most this size is atomic.
constexpr std::size_t printed_piece_bytes = 4096;

bool await_room(int descriptor, int milliseconds) {
  pollfd watched{descriptor, POLLOUT, 0};
  return ::poll(&watched, 1, milliseconds) > 0;
}

}  // namespace

int hand_over(int descriptor) {
  struct stat status {};
  if (::fstat(descriptor, &status) != 0) return errno;
  if (S_ISREG(status.st_mode)) return ::fdatasync(descriptor) == 0 || errno == EINVAL ? 0 : errno;
  // A reader may be waiting for this process to end, so the wait is short.
  constexpr int glances = 100, milliseconds_apart = 10;
  for (int glance = 0; S_ISFIFO(status.st_mode) && glance < glances; ++glance) {
    pollfd watched{descriptor, 0, 0};
    const bool gone = ::poll(&watched, 1, glance == 0 ? 0 : milliseconds_apart) > 0;
    int unread = 0;
    if (::ioctl(descriptor, FIONREAD, &unread) != 0 || unread == 0) break;
    if (gone) return EPIPE;
  }
  return 0;
}

bool takes_bytes(int descriptor) { return await_room(descriptor, 0); }

struct Printer::Queue {
  Queue(int descriptor, std::size_t limit, std::function<void()> on_failure)
      : descriptor(descriptor), limit(limit), on_failure(std::move(on_failure)) {}

  void add(const std::string& text) {
    if (failure != 0) return;
    waiting += text;
    unwritten += text.size();
    changed.notify_all();
  }

  void write_until_closed() {
    std::unique_lock lock(mutex);
    while (failure == 0) {
      changed.wait(lock, [&] { return closed || !waiting.empty(); });
      if (closed) return;
      const std::string text = std::exchange(waiting, {});
      for (std::string_view rest = text; !rest.empty() && failure == 0;) write_some(rest, lock);
    }
    unwritten = 0;
    changed.notify_all();
    if (on_failure && !closed) on_failure();
  }

  void write_some(std::string_view& rest, std::unique_lock<std::mutex>& lock) {
    // Whole lines where they fit, so that a kill or another writer does not cut one in two.
    std::string_view piece = rest.substr(0, printed_piece_bytes);
    if (const std::size_t end = piece.rfind('\n'); end != std::string_view::npos) {
      piece = piece.substr(0, end + 1);
    }
    lock.unlock();
    const ssize_t written = ::write(descriptor, piece.data(), piece.size());
    const int error = written < 0 ? errno : 0;
    if (error == EAGAIN) await_room(descriptor, -1);
    lock.lock();
    if (error != EAGAIN && error != EINTR) failure = error;
    if (written <= 0) return;
    rest.remove_prefix(static_cast<std::size_t>(written));
    unwritten -= static_cast<std::size_t>(written);
    changed.notify_all();
  }

  const int descriptor;
  const std::size_t limit;
  const std::function<void()> on_failure;
  std::mutex mutex;
  std::condition_variable changed;
  std::string waiting;
  std::size_t unwritten = 0;  // What waits, and what the thread has in hand.
  int failure = 0;
  bool closed = false;
};

Printer::Printer(int descriptor, std::size_t limit, std::function<void()> on_failure)
    : queue_(std::make_shared<Queue>(descriptor, limit, std::move(on_failure))) {
  start_thread([queue = queue_] { queue->write_until_closed(); }).detach();
}

Printer::~Printer() {
  drain_if_read();
  const std::lock_guard lock(queue_->mutex);
  queue_->closed = true;
  queue_->changed.notify_all();
}

void Printer::drain_if_read() const {
  std::unique_lock lock(queue_->mutex);
  const auto done = [&] { return queue_->unwritten == 0; };
  while (!queue_->changed.wait_for(lock, patience_with_reader, done)) {
    if (!takes_bytes(queue_->descriptor)) break;
  }
}

bool Printer::full() const {
  const std::lock_guard lock(queue_->mutex);
  return queue_->unwritten >= queue_->limit;
}

void Printer::print(const std::string& line) {
  std::unique_lock lock(queue_->mutex);
  queue_->changed.wait(lock, [&] { return queue_->unwritten < queue_->limit; });
  queue_->add(line + '\n');
}

void Printer::offer(const std::string& line, const char* end) {
  const std::lock_guard lock(queue_->mutex);
  if (queue_->unwritten < queue_->limit) queue_->add(line + end);
}

void Printer::drain() const {
  std::unique_lock lock(queue_->mutex);
  queue_->changed.wait(lock, [&] { return queue_->unwritten == 0; });
}

int Printer::failure() const {
  const std::lock_guard lock(queue_->mutex);
  return queue_->failure;
}

}  // namespace medc::rt
