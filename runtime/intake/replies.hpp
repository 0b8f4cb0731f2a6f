#pragma once

// From a turn's guarded replies to what each client may fetch. Where guards are secret, only how
// many replies a client gets is opened, and outbox.hpp picks those that fired. Each reply is then
// opened under a pad, which comes from the seeds of the client's last counted envelope and from the
// reply's number. So no pad is used twice, and t agents lack one of its terms.

#include "runtime/evaluator/trace.hpp"
#include "runtime/intake/intake.hpp"

namespace medc::rt {

/// The replies must have their values. They go to the step's `answers`, client by client.
Task<> open_replies(Evaluator& evaluator, Intake& intake, std::span<const GuardedReply> replies);

}  // namespace medc::rt
