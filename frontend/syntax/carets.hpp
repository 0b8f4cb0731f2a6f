#pragma once

// `^` is exclusive or, and is often written for a power.

#include "frontend/syntax/syntax_errors.hpp"

namespace medc::frontend {

/// Warns of `2 ^ k`, `10 ^ k`, and of `x^2` or `3^k` without spaces. The tokens have parsed.
void warn_of_carets(Tokens tokens, Diagnostics& diagnostics);

/// The source at `location` with each `2^K` as `(1 << K)`. Empty if it has none.
std::string with_shifts_for_carets(const Diagnostics& diagnostics, ir::SourceLocation location);

}  // namespace medc::frontend
