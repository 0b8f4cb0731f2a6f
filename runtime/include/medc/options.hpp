#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <medc/transport.hpp>

namespace medc {

/// An agent that was caught doing what no honest agent does.
struct Cheater {
  std::uint32_t agent = 0;
  std::string kind;
};

struct Progress {
  enum class Kind {
    waiting,  ///< For the agents in `absent`; repeated while the wait lasts.
    turn,     ///< The mediator finished a turn.
    warning,  ///< A connection was refused, say. The run goes on.
  };
  Kind kind = Kind::waiting;
  std::string text;                   ///< One line for a person, free of secrets.
  std::uint64_t turns = 0;            ///< Mediator turns so far.
  std::vector<std::uint32_t> absent;  ///< Agents not connected now.
};

/// These choose among legal schedules. Privacy and correctness depend on none of them.
struct Timing {
  /// For absent agents, before the mediator's first turn.
  std::chrono::milliseconds wait{5000};
  /// For a connected agent's answer, before each later turn.
  std::chrono::milliseconds hold{1000};
  /// After the output is known, so that late agents get theirs. It restarts while one is reading.
  std::chrono::milliseconds linger{5000};
  /// Between the turns of a role that has an `on idle`.
  std::chrono::milliseconds pace{100};
};

/// How an agent serves clients, if its protocol has any. Give either `invited` or `open`.
struct Serving {
  std::string invited{};  ///< The path of the list of keys that may submit.
  bool open = false;      ///< Any key may.
  std::string store{};   ///< A folder for envelopes and answers. Without one they are lost on exit.
  std::string listen{};  ///< `host:port`, in place of what the roster's `url` says.
  std::string tls_certificate{};  ///< The paths of a chain and its key, in PEM, to speak HTTPS.
  std::string tls_key{};
  /// How long it goes on answering after the run has ended; by default, until it is stopped.
  std::optional<std::chrono::milliseconds> serve_for{};
};

/// Give either `roster` and `key`, or `transport` and `self`.
struct Options {
  std::string roster{};    ///< The path of the roster.
  std::string key{};       ///< The path of this agent's key, which also tells which agent it is.
  std::string run_name{};  ///< The same for all agents, and new for each run.
  std::string listen{};    ///< `host:port`, in place of what the roster says.

  std::shared_ptr<Transport> transport{};
  std::uint32_t self = 0;

  std::string journal{};  ///< A folder. With one, an agent that was killed can be started again.
  std::string spill{};    ///< For long queues and the run's mark. By default $TMPDIR, or /var/tmp.
  Timing timing{};
  std::optional<std::chrono::milliseconds> timeout{};  ///< Give up; by default, never.

  // Callbacks run on the run's thread, and hold it up. An exception from one ends the run.
  std::function<void(const Progress&)> on_progress{};
  std::function<void(const Cheater&)> on_cheater{};
  /// `Run::get` will not block. The journal is erased only after this returns.
  std::function<void()> on_ready{};
  /// `Run::confirmed_posts` has grown to this count. After a restart it comes before any event.
  std::function<void(std::uint64_t count)> on_confirmed{};

  Serving serving{};
};

}  // namespace medc
