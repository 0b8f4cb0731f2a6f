#pragma once

#include <cstddef>

/// Bounds on the search for leaks. None is an error: what lies past one counts as secret.
namespace medc::frontend::lowering::leak_limits {

inline constexpr std::size_t total_steps = 500'000;
inline constexpr std::size_t steps = 2'000;  ///< Of one operation on diagrams.
inline constexpr std::size_t depth = 1'000;  ///< Of the operations that are read back from a cell.

// Once all steps are spent, these still let the two sides of a branch cancel.
inline constexpr std::size_t last_steps = 64;
inline constexpr std::size_t last_depth = 6;

/// The most sends in a row that are tried as a group whose count is public.
inline constexpr std::size_t group = 8;

}  // namespace medc::frontend::lowering::leak_limits
