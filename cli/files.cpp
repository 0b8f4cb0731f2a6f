#include "cli/files.hpp"

#include <filesystem>

namespace medc::cli {

std::string own_path() { return std::filesystem::read_symlink("/proc/self/exe"); }

std::string installation_prefix() {
  return std::filesystem::path(own_path()).parent_path().parent_path();
}

}  // namespace medc::cli
