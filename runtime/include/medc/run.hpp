#pragma once

// One agent's part in one run. Runs share no memory, so a process may hold any number. The runtime
// never exits, prints or touches a signal handler. Generated agents wrap this in their own types.

#include <chrono>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include <medc/error.hpp>
#include <medc/options.hpp>
#include <medc/role.hpp>

namespace medc {

using RoleFactory =
    std::function<std::unique_ptr<AgentRole>(std::uint32_t self, const Value& input)>;

/// What the compiler makes of a `.med` file.
struct Program {
  std::span<const std::uint8_t> protocol;  ///< Read only while a `Run` is constructed.
  RoleFactory make_role;
  std::string code{};   ///< Names the role's code, if given. A journal of other code is refused.
  std::string group{};  ///< If given, a `Run` is refused unless its agent belongs to this group.
};

/// Takes each event that the agent emits, on the run's thread. It may call `Run::post`.
using EmitHandler = std::function<void(const Message& event)>;

/// Inside such a callback, the number of its event, and elsewhere 0. Numbers count all kinds
/// together from 1, and an event that comes again after a restart has the same.
std::uint64_t event_number();

struct Result {
  std::optional<Value> output;  ///< Nothing if the agent halted without an `output`.
  std::vector<Cheater> cheaters;
  /// The messages of this agent that the mediator stopped without reading.
  std::uint32_t unread_messages = 0;
};

/// Lets `auto [output, cheaters] = result` compile, whatever else a result holds.
template <std::size_t Index, class AnyResult, class = decltype(std::declval<AnyResult>().cheaters)>
auto&& get(AnyResult&& result) {
  if constexpr (Index == 0) {
    return std::forward<AnyResult>(result).output;
  } else {
    return std::forward<AnyResult>(result).cheaters;
  }
}

/// A run on a thread of its own. Any thread may call it.
class Run {
 public:
  /// Throws `Error` if the run cannot begin.
  Run(const Program& program, Value input, Options options, EmitHandler on_emit = {});
  Run(Run&&) noexcept;
  Run& operator=(Run&&) noexcept;
  /// Cancels a run that has no result. Otherwise waits out `Timing::linger`, if any agent is late,
  /// and `Serving::serve_for`, if that is set. Without it, clients are served until now.
  ~Run();

  /// This agent's index.
  std::uint32_t self() const;
  /// An event for the agent's next turn. Throws `Error` if it is no value of a declared event.
  void post(Message event);
  /// The same for the event with this number, counted from 1 over all starts. Does nothing if that
  /// one has been posted, and throws `Error` if the one before has not.
  void post_once(Message event, std::uint64_t number);
  /// How many posts the agent has taken, and has in its journal if it keeps one. At first these are
  /// the posts of earlier starts. Those that are not confirmed when the run ends are lost.
  std::uint64_t confirmed_posts() const;
  /// Leaves at once; to the others this agent has crashed. A journal stays, to resume from, and
  /// keeps what was posted before.
  void cancel();

  /// Whether the run ended within `patience`.
  bool wait_for(std::chrono::milliseconds patience) const;
  /// Waits for the end. Throws `Error`, or what a callback threw.
  Result get() const;

 private:
  class Worker;
  std::unique_ptr<Worker> worker_;
};

/// Runs to the end, lingering included. Throws as `Run` does.
Result run(const Program& program, Value input, Options options, EmitHandler on_emit = {});

/// The whole `main` of a generated agent, with the flags and exit statuses of `medc agent`.
int agent_main(const Program& program, int argc, const char* const* argv);

}  // namespace medc

template <>
struct std::tuple_size<medc::Result> : std::integral_constant<std::size_t, 2> {};
template <std::size_t Index>
struct std::tuple_element<Index, medc::Result>
    : std::tuple_element<Index, std::pair<std::optional<medc::Value>, std::vector<medc::Cheater>>> {
};
