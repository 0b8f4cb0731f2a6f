#pragma once

// Replaces a private file so that a crash leaves either the old text or the new.

#include <string>

#include "runtime/system/file.hpp"

namespace medc::rt {

/// Opens a regular file with the flags of open(2), and locks it against others who would replace
/// it. Throws `Error` if another has the lock.
File open_to_replace(const std::string& path, int flags);

/// The new text of a file whose lock the caller has. It lies beside that file until `commit`.
class Replacement {
 public:
  explicit Replacement(const std::string& path);
  Replacement(const Replacement&) = delete;
  Replacement& operator=(const Replacement&) = delete;
  ~Replacement();

  void write(std::string_view text) const { draft_.write(text); }
  /// The file keeps its owner and its mode, and a link to it stays a link.
  void commit();

 private:
  std::string target_;
  File draft_;
};

}  // namespace medc::rt
