#include "cli/depfile.hpp"

#include <filesystem>
#include <stdexcept>

namespace medc::cli {
namespace {

/// A ".." is left in after a link, where it does not undo the name before it.
std::string tidy_path(const std::string& path) {
  const std::filesystem::path full = std::filesystem::absolute(path);
  const std::filesystem::path tidy = full.lexically_normal();
  return std::filesystem::weakly_canonical(tidy) == std::filesystem::weakly_canonical(full) ? tidy
                                                                                            : full;
}

/// Ninja cannot spell ';', '|' or a tab. It takes such a source for missing, and always compiles.
std::string make_word(const std::string& path) {
  if (path.find('\n') != std::string::npos) {
    throw std::runtime_error("a depfile cannot hold the line end in the name " + path);
  }
  std::string word;
  std::size_t backslashes = 0;
  for (const char c : path) {
    if (std::string_view(" \t#:|").find(c) != std::string_view::npos) {
      word.append(backslashes + 1, '\\');
    }
    if (c == '$') word += '$';
    word += c == ';' ? '?' : c;  // Make has no escape that always works, but it has wildcards.
    backslashes = c == '\\' ? backslashes + 1 : 0;
  }
  return word;
}

}  // namespace

std::vector<std::string> source_paths(const ir::Program& program) {
  std::vector<std::string> paths;
  for (const ir::SourceFile& file : program.files) {
    std::error_code ignored;
    if (std::filesystem::is_regular_file(file.path, ignored)) paths.push_back(tidy_path(file.path));
  }
  return paths;
}

std::string dependency_rule(const std::string& target, const std::vector<std::string>& sources) {
  std::string rule = make_word(tidy_path(target)) + ":";
  for (const std::string& source : sources) rule += " " + make_word(source);
  return rule + "\n";
}

}  // namespace medc::cli
