#pragma once

// Range analysis finds an interval for every integer in the program. The intervals decide how many
// bits a value needs, whether a store may wrap, and which prime is large enough.
//
// It is an abstract interpretation: it runs the program on intervals. Calls are followed with their
// own arguments, conditions narrow what they compare, and the mediator's state is followed through
// at most n * N messages and clients * submissions submissions. The length of a list is followed
// like any other integer. Nothing is learnt from an `assert`, since real agents skip it.

#include <functional>
#include <map>
#include <set>

#include "frontend/diagnostics/diagnostics.hpp"
#include "ir/program/program.hpp"

namespace medc::frontend {

struct StrayIndex {
  BigInt value;
  TypeId sequence{};
  /// It is an id from a range that would fit if it began at 0, as when the array has a place for
  /// each member of a group.
  bool is_agent = false;
};

struct RangeFindings {
  std::optional<ir::StmtId> reached_stop;  ///< A `stop` that some run may get to.
  /// An agent that gets to one of these has sent N messages already.
  std::set<ir::StmtId> sends_past_limit;
  /// The indices that at some point have a single possible value, which is outside their array, or
  /// are such an id.
  std::map<ir::ExprId, StrayIndex> stray_indices;
  /// The pushes that may meet a full list, each with the most that its list holds.
  std::map<ir::StmtId, std::uint32_t> full_pushes;
};

/// Fills in every `range` and `fits` of the program. Throws a `Diagnostic` if that takes more than
/// `limits::range_steps`.
RangeFindings analyse_ranges(ir::Program& program);

/// The warning for a loop whose bounds are the wrong way round.
Diagnostic reversed_range(ir::SourceLocation location);

/// Warns of stores that may wrap or be lost, refuses values that are too wide, and chooses the
/// prime. An expression that `is_static` is computed by the compiler, so it need not fit the field.
void check_ranges(ir::Program& program, const RangeFindings& findings,
                  const std::function<bool(ir::ExprId)>& is_static, Diagnostics& diagnostics);

}  // namespace medc::frontend
