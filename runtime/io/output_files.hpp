#pragma once

// Writing the files that a user names. A file is replaced only if it is empty or medc generated it,
// under whatever name or link it is reached. Devices, pipes and open descriptors such as
// /dev/stdout are written to, and never truncated. Whatever fails throws `Error`, naming the file.

#include <string>
#include <string_view>
#include <vector>

namespace medc::rt {

/// A form begins so, which tells that medc may write it again.
inline constexpr std::string_view form_opening = R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="generator" content="medc form">
)";

struct OutputFile {
  std::string path;
  std::string text;
  bool is_private = false;  ///< If it is new, only its owner may read it.
};

/// Throws unless `write_outputs` may write there. A command asks before it begins long work.
void require_writable(const std::string& path);

/// Makes folders as needed. No file is replaced until all have been checked and written in full.
void write_outputs(const std::vector<OutputFile>& files);

}  // namespace medc::rt
