#pragma once

// What checking adds for clients: their settings, their submissions, and the labels for their
// forms.

#include "frontend/check/checker.hpp"

namespace medc::frontend {

/// Throws the error for `what` in a program that has no clients, unless its submission gets one.
[[noreturn]] void refuse_without_clients(const Checker& checker, ir::SourceLocation location,
                                         const std::string& what, const std::string& advice = "");

/// Fills in the header's two counts. A protocol has clients exactly if it declares a submission.
void check_clients(Checker& checker);

/// Warns of each kind of submission that the mediator does not handle.
void check_submissions_handled(Checker& checker);

/// Adds to the program the labels of a declared type and of its parts.
void keep_labels(ir::Program& program, const ast::Item& item, TypeId type);

}  // namespace medc::frontend
