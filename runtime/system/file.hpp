#pragma once

// Files, pipes and folders, with the care that durable and private data needs. Whatever fails
// throws `Error`, naming the file.

#include <string>
#include <string_view>
#include <utility>

#include "contract/base/basics.hpp"

namespace medc::rt {

/// Throws an `Error` of kind `system`: `what`, and the reason that errno gives.
[[noreturn]] void throw_system_error(const std::string& what);

/// Makes the folder and its parents, durably and open to their owner alone, unless they exist.
void make_private_folder(const std::string& path);
/// Returns once it would survive a loss of power that `path` was made, renamed or removed.
void sync_folder_of(const std::string& path);

/// An open descriptor, which no child process inherits.
class File {
 public:
  File() = default;
  /// Takes what a system call returned, and throws if that was a failure.
  File(int descriptor, std::string name);
  /// With the flags of open(2). A file that this creates has mode 0600.
  static File open(const std::string& path, int flags);
  /// Makes a new file, with mode 0600, that holds `text` durably. If that fails, no file is left.
  static File create(const std::string& path, std::string_view text);
  /// The end to read and the end to write.
  static std::pair<File, File> pipe();
  /// The same, for a writer that must survive its reader: see `offer`.
  static std::pair<File, File> socket_pair();

  File(File&& other) noexcept { *this = std::move(other); }
  File& operator=(File&& other) noexcept;
  ~File();

  explicit operator bool() const { return descriptor_ >= 0; }
  int descriptor() const { return descriptor_; }
  const std::string& name() const { return name_; }
  /// Gives up the descriptor without closing it.
  int release() { return std::exchange(descriptor_, -1); }

  std::uint64_t size() const;
  /// Fills all of `out`.
  void read_at(std::uint64_t offset, std::span<std::uint8_t> out) const;
  void write_at(std::uint64_t offset, ByteView bytes) const;
  void write(std::string_view text) const;
  /// Writes to a socket as much as it takes at once, and removes that from `text`. If the reader is
  /// gone, all is removed, and no signal is raised.
  void offer(std::string& text) const;
  void resize(std::uint64_t size) const;
  /// Returns once what was written would survive a loss of power.
  void sync() const;

  /// Takes the file's lock until it is closed. False if another has it.
  bool lock() const;
  /// The same, but it waits a moment, which a process that was just killed needs to let go.
  bool lock_patiently() const;
  bool locked_elsewhere() const;
  /// Whether it belongs to this process's user.
  bool is_own() const;

 private:
  int descriptor_ = -1;
  std::string name_;
};

/// A new private folder, which is removed with all that it holds.
class TemporaryFolder {
 public:
  /// Its path is `start` and a few random letters.
  explicit TemporaryFolder(const std::string& start);
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  const std::string& path() const { return path_; }

 private:
  std::string path_;
};

/// Appends what one read gives. False at the end of the file, or if it cannot be read.
bool read_more(int descriptor, std::string& text);

}  // namespace medc::rt
