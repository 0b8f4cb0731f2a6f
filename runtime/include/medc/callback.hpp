#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <type_traits>
#include <utility>

namespace medc {

template <class Function, class Event>
concept EventFunction = std::is_invocable_v<Function&, const Event&> ||
    std::is_invocable_v<Function&, const Event&, std::uint64_t>;

/// Holds a function of an event that the agent emits, or of the event and its number. Numbers count
/// all kinds together from 1, and an event that comes again after a restart has the same.
template <class Event>
class EventCallback {
 public:
  EventCallback() = default;
  EventCallback(std::nullptr_t) {}

  template <EventFunction<Event> Function>
  EventCallback(Function function) {
    if constexpr (std::is_invocable_v<Function&, const Event&>) {
      plain_ = std::move(function);
    } else {
      numbered_ = std::move(function);
    }
  }

  explicit operator bool() const { return plain_ || numbered_; }
  bool operator==(std::nullptr_t) const { return !*this; }
  void operator()(const Event& event, std::uint64_t number = 0) const {
    numbered_ ? numbered_(event, number) : plain_(event);
  }

 private:
  std::function<void(const Event&)> plain_;
  std::function<void(const Event&, std::uint64_t)> numbered_;
};

}  // namespace medc
