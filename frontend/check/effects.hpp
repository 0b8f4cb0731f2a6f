#pragma once

// Tells whether a handler can do anything at all. The paper calls a mediator responsive by what it
// does in an empty turn, and not by how its code is written.

#include "ir/program/program.hpp"

namespace medc::frontend {

/// Whether a run of the routine may send, emit, output, stop, reveal or change the role's state.
/// The ranges must be known, since they rule out branches and loops. It may err, but only towards
/// yes. `print` and `assert` do not count, so that to debug a role does not change what it is.
bool has_effect(const ir::Program& program, ir::RoutineId routine);

}  // namespace medc::frontend
