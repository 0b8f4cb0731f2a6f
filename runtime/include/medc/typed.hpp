#pragma once

// All that the header of a generated protocol needs.

#include <concepts>

#include <medc/array.hpp>
#include <medc/fixed.hpp>
#include <medc/list.hpp>
#include <medc/residue.hpp>
#include <medc/run.hpp>

/// Changes when code that was generated earlier no longer works with these headers.
#define MEDC_GENERATED_VERSION 1

namespace medc {

template <class Output>
struct TypedResult {
  std::optional<Output> output;  ///< Nothing if the agent halted without an `output`.
  std::vector<Cheater> cheaters;
  /// The messages of this agent that the mediator stopped without reading.
  std::uint32_t unread_messages = 0;
};

/// The callback of an event that the agent never emits.
template <class Event>
class NeverCalled : public std::function<void(const Event&)> {
 public:
  NeverCalled() = default;
  NeverCalled(std::nullptr_t) {}

  template <std::invocable<const Event&> Function>
  [[deprecated("the agent never emits this event")]] NeverCalled(Function function)
      : std::function<void(const Event&)>(std::move(function)) {}
};

}  // namespace medc

template <class Output>
struct std::tuple_size<medc::TypedResult<Output>> : std::tuple_size<medc::Result> {};
template <std::size_t Index, class Output>
struct std::tuple_element<Index, medc::TypedResult<Output>>
    : std::tuple_element<Index, std::pair<std::optional<Output>, std::vector<medc::Cheater>>> {};
