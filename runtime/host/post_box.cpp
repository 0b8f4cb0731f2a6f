#include "runtime/host/post_box.hpp"

#include <fmt/core.h>

#include <utility>

#include <medc/error.hpp>

namespace medc::rt {

std::uint64_t PostBox::add(Message event, std::optional<std::uint64_t> number) {
  const std::lock_guard lock(mutex_);
  if (number && (*number == 0 || *number > numbered_ + 1)) {
    throw Error(Error::Kind::setup,
                fmt::format("the next post has the number {}, not {}", numbered_ + 1, *number));
  }
  if (number && *number <= numbered_) return numbered_;
  waiting_.push_back(std::move(event));
  return ++numbered_;
}

std::vector<Message> PostBox::take() {
  const std::lock_guard lock(mutex_);
  return std::exchange(waiting_, {});
}

}  // namespace medc::rt
