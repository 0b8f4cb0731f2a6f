#pragma once

// The second stage of lowering, which finds what is secret and where a secret can show.
//
// Messages and randomness are secret, and so is all that depends on them. A state slot is secret if
// any function ever stores a secret in it, so the answer is a least fixed point over all functions.

#include "frontend/lower/word_graph/module.hpp"
#include "ir/program/program.hpp"

namespace medc::frontend::lowering {

struct Secrets {
  /// For each word, whether it is secret.
  std::vector<bool> words;
  std::vector<std::string> reasons;  ///< For each slot, why it is secret or public.
};

/// `known` are inputs of the circuit that count as public.
Secrets infer_secrets(const Module& module, const Cells& known = {});

/// Names one source that makes a secret word so, such as "a random draw".
std::string source_of_secret(const Module& module, const std::vector<bool>& secret, WordId word);

/// Finds each `send` and `stop` through which a secret decides a public fact: how many messages an
/// agent or a client is sent in a turn, how many are published, or whether the mediator stops. They
/// come in the order of the source.
///
/// Each function of the circuit is judged alone. If its sends to an agent add up to a count that no
/// secret changes, none of them leaks. It must run before `flatten_sums`.
std::vector<ir::Leak> find_leaks(const Module& module, const std::vector<bool>& secret);

}  // namespace medc::frontend::lowering
