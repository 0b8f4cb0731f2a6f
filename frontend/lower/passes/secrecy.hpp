#pragma once

// What is secret: the message, randomness, and all that depends on them. A slot is secret if
// anything secret is ever stored in it, so this is a least fixed point over all functions.

#include "frontend/lower/words/module.hpp"

namespace medc::frontend::lowering {

struct Secrets {
  std::vector<bool> words;
  std::vector<std::string> reasons;  ///< For each slot, why it is secret or public.
};

Secrets infer_secrets(const Module& module);

/// One thing that makes a secret word so, such as "a random draw".
std::string source_of_secret(const Module& module, const std::vector<bool>& secret, WordId word);

}  // namespace medc::frontend::lowering
