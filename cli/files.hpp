#pragma once

#include <string>

namespace medc::cli {

/// The running program.
std::string own_path();
/// The folder above the program's `bin`: an installation, wherever it has been moved, or a build.
std::string installation_prefix();

}  // namespace medc::cli
