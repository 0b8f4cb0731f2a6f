#include "runtime/system/replacement.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <filesystem>

#include <medc/error.hpp>

namespace medc::rt {

File open_to_replace(const std::string& path, int flags) {
  while (true) {
    File file = File::open(path, flags | O_NONBLOCK);
    struct stat held {};
    if (::fstat(file.descriptor(), &held) != 0 || !S_ISREG(held.st_mode)) {
      throw Error(Error::Kind::setup, path + " is not a regular file");
    }
    if (!file.lock_patiently()) {
      throw Error(Error::Kind::setup, path + " is in use by another command");
    }
    // Whoever had the lock may have put another file in its place.
    struct stat named {};
    if (::stat(path.c_str(), &named) == 0 && named.st_ino == held.st_ino) return file;
  }
}

Replacement::Replacement(const std::string& path) : target_(std::filesystem::canonical(path)) {
  // The name is fixed, so that the secrets that a crash has left under it do not stay for ever.
  const std::string name = target_ + ".medc-draft";
  ::unlink(name.c_str());
  draft_ = File::open(name, O_WRONLY | O_CREAT | O_EXCL);
}

Replacement::~Replacement() {
  if (draft_) ::unlink(draft_.name().c_str());
}

void Replacement::commit() {
  struct stat old {};
  const int descriptor = draft_.descriptor();
  // Only a file's owner need stay. A group that this user is not in cannot be given.
  if (::stat(target_.c_str(), &old) != 0 ||
      (::fchown(descriptor, old.st_uid, old.st_gid) != 0 && old.st_uid != ::geteuid()) ||
      ::fchmod(descriptor, old.st_mode & ACCESSPERMS) != 0 || ::fsync(descriptor) != 0 ||
      ::rename(draft_.name().c_str(), target_.c_str()) != 0) {
    throw_system_error("cannot replace " + target_);
  }
  draft_ = File();
  sync_folder_of(target_);
}

}  // namespace medc::rt
