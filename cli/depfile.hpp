#pragma once

#include <string>
#include <vector>

#include "ir/program/program.hpp"

namespace medc::cli {

/// The absolute path of each file that the program was read from.
std::vector<std::string> source_paths(const ir::Program& program);

/// A rule for Make or Ninja, by which a build knows when to compile again. Throws
/// std::runtime_error for a name that no rule can hold.
std::string dependency_rule(const std::string& target, const std::vector<std::string>& sources);

}  // namespace medc::cli
