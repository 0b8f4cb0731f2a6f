#pragma once

#include <filesystem>

namespace medc::rt {

/// Whether some release of medc wrote this regular file, and could write it again: a file of a C++
/// project, a depfile, a page or a report. Keys, rosters and what `medc new` writes are the user's.
bool is_generated(const std::filesystem::path& path);

}  // namespace medc::rt
