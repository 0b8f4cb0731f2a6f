#pragma once

// Lets a program's author look inside runs with the trusted mediator. Without a debugger, the ideal
// world skips `print` and `assert` as the real agents do.

#include <optional>

#include "backend/llvm/remarks.hpp"
#include "contract/base/basics.hpp"

namespace medc::sim {

/// An agent, or nothing for the mediator.
using Actor = std::optional<AgentId>;
inline constexpr Actor the_mediator;

struct Turn;

/// An assertion that does not hold. The run ends there, in the middle of its handler.
struct Failure {
  Actor actor;
  backend::Remark remark;
};

class Debugger {
 public:
  virtual ~Debugger() = default;
  /// An assertion is checked if its failure is wanted.
  virtual bool wants(Actor actor, backend::Remark::Kind kind) const = 0;
  /// Hears every wanted remark but a failed assertion. A search may run one handler many times.
  virtual void hear(Actor actor, const backend::Remark& remark) = 0;
  /// Whether to fill in `Turn::changes`, which takes a copy of the state for each turn.
  virtual bool wants_changes() const { return false; }
  /// `run` calls this as each turn of its trace ends.
  virtual void turn_taken(const Turn& /*turn*/) {}
};

}  // namespace medc::sim
