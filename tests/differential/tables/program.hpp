#pragma once

#include <cstdint>
#include <string>

#include "tests/differential/generator/program.hpp"

namespace medc::test::tables {

/// The protocol `p<seed>`, which works on lists and tables. A message named `Twice` has two members
/// that must be equal: the compiler computes one, and the mediator the other.
std::string random_program(std::uint64_t seed, generator::Agent agent);

}  // namespace medc::test::tables
