#pragma once

// Finds out which messages of a batch are valid, without showing anything else about them. A
// cheater can share any field elements, such as 2 for a bool, so the circuit computes checks from
// each message that are all zero for a valid one, and these are opened.
//
// The computational suite opens only a few random combinations of a long message's checks. Their
// weights come from a seed that is opened after the message's sharing has fixed its value, so an
// invalid message passes with a chance of at most 2^-128, or else tells AES from a random function.
// The other suites promise more than that, and open every check. A submission rests on a cipher in
// every suite, so its checks are always combined. Each has combinations of its own, so invalid ones
// cost no more than valid ones.
//
// The checks of a very long message would take several times its room, so they are made and used a
// part at a time.

#include <vector>

#include "runtime/evaluator/evaluator.hpp"

namespace medc::rt {

/// Gives whether each message is valid, from the checks that the phase has made.
Task<std::vector<bool>> open_checks(Evaluator& evaluator, std::vector<std::vector<Ref>> checks,
                                    Phase phase = Phase::validate);

}  // namespace medc::rt
