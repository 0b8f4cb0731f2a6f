#pragma once

// What follows from the ranges: warnings about stores that may wrap, errors about values that are
// too wide, and the choice of field.

#include <functional>

#include "frontend/diagnostics/diagnostics.hpp"
#include "frontend/ranges/analysis.hpp"

namespace medc::frontend {

/// The warning for a loop whose bounds are the wrong way round.
Diagnostic reversed_range(ir::SourceLocation location);

/// A static expression is computed by the compiler, so it need not fit the field.
void judge_ranges(ir::Program& program, const RangeFindings& findings,
                  const std::function<bool(ir::ExprId)>& is_static, Diagnostics& diagnostics);

}  // namespace medc::frontend
