#pragma once

#include <cstdint>

namespace medc::ir {
struct Program;
}

namespace medc::backend {

/// How many agents can reach a `send`, judging conditions only by `self` and constants. It may
/// count too many, and never too few. The bounds on turns and traffic rest on it.
std::uint32_t count_senders(const ir::Program& program);

/// Whether an agent can reach a `send` in any handler but `on start`, judging in the same way.
bool sends_after_start(const ir::Program& program);

}  // namespace medc::backend
