// Orders that an agent knows in the clear.
#pragma once

#include <optional>
#include <vector>

#include "runtime/field/generator.hpp"

namespace medc::rt {

/// Entry i moves to place `permutation[i]`.
using Permutation = std::vector<std::uint32_t>;

enum class Direction : std::uint8_t { forwards, backwards };

/// Exactly uniform, if the generator's bytes are.
Permutation random_permutation(Generator& generator, std::size_t entries);
/// Nothing unless the values hold each of their own positions once.
std::optional<Permutation> as_permutation(View values);

/// Reorders each lane of a table, in place.
void reorder(Span table, const Permutation& permutation, Direction direction);

}  // namespace medc::rt
