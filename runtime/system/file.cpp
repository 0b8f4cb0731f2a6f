#include "runtime/system/file.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <system_error>
#include <thread>

#include <medc/error.hpp>

namespace medc::rt {
namespace {

/// Calls `move_some(done)` until `size` bytes have moved.
template <class Move>
void move_all(std::size_t size, const char* failure, const std::string& name, Move move_some) {
  for (std::size_t done = 0; done < size;) {
    const ssize_t moved = move_some(done);
    if (moved > 0) {
      done += static_cast<std::size_t>(moved);
    } else if (moved == 0 || errno != EINTR) {
      if (moved == 0) errno = ENODATA;
      throw_system_error(failure + name);
    }
  }
}

}  // namespace

void throw_system_error(const std::string& what) {
  throw Error(Error::Kind::system, what + ": " + std::generic_category().message(errno));
}

void make_private_folder(const std::string& path) {
  for (std::size_t end = 0; end != std::string::npos;) {
    end = path.find('/', end + 1);
    const std::string folder = path.substr(0, end);
    if (::mkdir(folder.c_str(), S_IRWXU) == 0) {
      sync_folder_of(folder);
    } else if (errno != EEXIST) {
      throw_system_error("cannot make the folder " + path);
    }
  }
}

void sync_folder_of(const std::string& path) {
  const std::string folder = path.substr(0, path.rfind('/') + 1) + ".";
  const int descriptor = ::open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  // A folder that may be written but not read cannot be synced alone.
  if (descriptor < 0 && errno == EACCES) return ::sync();
  const File opened(descriptor, folder);
  // EINVAL comes from a file system that has no such operation.
  if (::fsync(descriptor) != 0 && errno != EINVAL) throw_system_error("cannot save " + folder);
}

File::File(int descriptor, std::string name) : descriptor_(descriptor), name_(std::move(name)) {
  if (descriptor_ < 0) throw_system_error("cannot open " + name_);
}

File File::open(const std::string& path, int flags) {
  return {::open(path.c_str(), flags | O_CLOEXEC, S_IRUSR | S_IWUSR), path};
}

File File::create(const std::string& path, std::string_view text) {
  File file = open(path, O_WRONLY | O_CREAT | O_EXCL);
  try {
    file.write(text);
    file.sync();
    sync_folder_of(path);
  } catch (...) {
    ::unlink(path.c_str());
    throw;
  }
  return file;
}

std::pair<File, File> File::pipe() {
  std::array<int, 2> ends{};
  if (::pipe2(ends.data(), O_CLOEXEC) != 0) throw_system_error("cannot open a pipe");
  return {File(ends[0], "a pipe"), File(ends[1], "a pipe")};
}

std::pair<File, File> File::socket_pair() {
  std::array<int, 2> ends{-1, -1};
  ::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data());
  return {File(ends[0], "a socket pair"), File(ends[1], "a socket pair")};
}

void File::offer(std::string& text) const {
  if (text.empty()) return;
  const ssize_t sent = ::send(descriptor_, text.data(), text.size(), MSG_DONTWAIT | MSG_NOSIGNAL);
  if (sent >= 0 || errno != EAGAIN) text.erase(0, sent >= 0 ? sent : text.size());
}

File& File::operator=(File&& other) noexcept {
  if (descriptor_ >= 0) ::close(descriptor_);
  descriptor_ = std::exchange(other.descriptor_, -1);
  name_ = std::move(other.name_);
  return *this;
}

File::~File() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

std::uint64_t File::size() const {
  struct stat status {};
  if (::fstat(descriptor_, &status) != 0) throw_system_error("cannot examine " + name_);
  return static_cast<std::uint64_t>(status.st_size);
}

void File::read_at(std::uint64_t offset, std::span<std::uint8_t> out) const {
  move_all(out.size(), "cannot read ", name_, [&](std::size_t done) {
    return ::pread(descriptor_, &out[done], out.size() - done, static_cast<off_t>(offset + done));
  });
}

void File::write_at(std::uint64_t offset, ByteView bytes) const {
  move_all(bytes.size(), "cannot write ", name_, [&](std::size_t done) {
    return ::pwrite(descriptor_, &bytes[done], bytes.size() - done,
                    static_cast<off_t>(offset + done));
  });
}

void File::write(std::string_view text) const {
  move_all(text.size(), "cannot write ", name_,
           [&](std::size_t done) { return ::write(descriptor_, &text[done], text.size() - done); });
}

void File::resize(std::uint64_t size) const {
  if (::ftruncate(descriptor_, static_cast<off_t>(size)) != 0) {
    throw_system_error("cannot resize " + name_);
  }
}

void File::sync() const {
  if (::fdatasync(descriptor_) != 0) throw_system_error("cannot save " + name_);
}

bool File::lock() const {
  if (::flock(descriptor_, LOCK_EX | LOCK_NB) == 0) return true;
  if (errno != EWOULDBLOCK) throw_system_error("cannot lock " + name_);
  return false;
}

bool File::lock_patiently() const {
  for (int attempt = 0; attempt < 100; ++attempt) {
    if (lock()) return true;
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
  return false;
}

bool File::locked_elsewhere() const {
  if (::flock(descriptor_, LOCK_SH | LOCK_NB) != 0) return errno == EWOULDBLOCK;
  ::flock(descriptor_, LOCK_UN);
  return false;
}

bool File::is_own() const {
  struct stat status {};
  return ::fstat(descriptor_, &status) == 0 && status.st_uid == ::geteuid();
}

TemporaryFolder::TemporaryFolder(const std::string& start) : path_(start + "XXXXXX") {
  if (::mkdtemp(path_.data()) == nullptr) throw_system_error("cannot make the folder " + path_);
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

bool read_more(int descriptor, std::string& text) {
  std::array<char, 65536> buffer;
  const ssize_t count = ::read(descriptor, buffer.data(), buffer.size());
  if (count > 0) text.append(buffer.data(), static_cast<std::size_t>(count));
  return count > 0 || (count < 0 && errno == EINTR);
}

}  // namespace medc::rt
