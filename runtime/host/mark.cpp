#include "runtime/host/mark.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <charconv>
#include <filesystem>

#include "runtime/field/generator.hpp"
#include "runtime/wire/codec.hpp"

namespace medc::rt {
namespace {

constexpr std::string_view spoken_suffix = ".mark";
constexpr std::string_view silent_suffix = ".wait";
constexpr std::string_view mark_text = "medc mark 1\n";

std::string stem_of_marks(const Setup& setup) {
  // The key keeps a shared folder's other users from guessing the name. With an application's
  // transport, nothing but the user tells one owner from another.
  const std::string owner = setup.key ? setup.key->signing_pem() : std::to_string(::geteuid());
  const RunIdentity& run = setup.identity;
  Writer parts;
  parts.block(bytes_of(owner)).block(bytes_of(run.name)).bytes(run.protocol).bytes(run.roster);
  return fmt::format("{}/medc-agent-{}-{}-", setup.options.spill, setup.self,
                     abbreviate(sha256(parts.take())));
}

/// The result is not open if the mark is gone, or is not this user's.
File open_mark(const std::string& path) {
  const int descriptor = ::open(path.c_str(), O_RDWR | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
  File file = descriptor < 0 ? File() : File(descriptor, path);
  return file && file.is_own() ? std::move(file) : File();
}

bool mark_exists(const std::string& path) { return ::access(path.c_str(), F_OK) == 0; }

[[noreturn]] void refuse_twin(const std::string& path) {
  throw Error(Error::Kind::setup, "this agent is running already in this run, and holds " + path);
}

}  // namespace

Mark::Mark(const Setup& setup) : setup_(setup), stem_(stem_of_marks(setup)) {
  for (const std::string& path : others()) {
    if (!file_ && path.ends_with(silent_suffix)) inherit(path);
  }
  if (!file_) Generator(fresh_seed()).fill(incarnation_);
}

void Mark::inherit(const std::string& path) {
  Incarnation found{};
  const char* digits = &path[stem_.size()];
  for (std::uint8_t& byte : found) {
    std::from_chars(digits, digits + 2, byte, 16);
    digits += 2;
  }
  File file = open_mark(path);
  if (!file || !(setup_.key ? file.lock_patiently() : file.lock())) return;
  // The start that left this file may have gone on to speak before it gave up the lock.
  if (!mark_exists(path_of(found, silent_suffix)) || mark_exists(path_of(found, spoken_suffix))) {
    return;
  }
  incarnation_ = found;
  file_ = std::move(file);
  path_ = path;
}

void Mark::begin(const Incarnation& incarnation) {
  const bool journalled = !setup_.options.journal.empty();
  if (file_ && journalled) {
    // An incarnation that a journal holds may speak at any later time, so nobody may inherit it.
    if (incarnation == incarnation_) {
      if (::unlink(path_.c_str()) != 0) throw_system_error("cannot remove " + path_);
      sync_folder_of(path_);
    }
    file_ = {};
    path_.clear();
  }
  incarnation_ = incarnation;
  const std::string spoken = path_of(incarnation, spoken_suffix);
  if (File own = open_mark(spoken)) hold(std::move(own), spoken);
  look_for_earlier();
  if (in_doubt() && !journalled) move_to(path_of(incarnation, silent_suffix));
}

void Mark::place(bool unanimous) {
  if (placed_ || (in_doubt() && !unanimous)) return;
  const bool has_spoken = path_ == path_of(incarnation_, spoken_suffix);
  move_to(path_of(incarnation_, spoken_suffix));
  if (unanimous) {
    // Nobody listens to those starts any more, and they must not hold this one up when it resumes.
    remove_others();
    earlier_.clear();
  } else {
    // Each of two starts at once looks after it has left its mark, so at least one sees the other.
    try {
      look_for_earlier();
    } catch (const Error&) {
      // A start that is refused before its first word must not put the real one in doubt.
      if (!has_spoken) ::unlink(path_.c_str());
      throw;
    }
  }
  placed_ = !in_doubt();
}

void Mark::remove() {
  remove_others();
  if (file_) ::unlink(path_.c_str());
}

std::string Mark::path_of(const Incarnation& incarnation, std::string_view suffix) const {
  return fmt::format("{}{:02x}{}", stem_, fmt::join(incarnation, ""), suffix);
}

std::vector<std::string> Mark::others() const {
  const std::string& folder = setup_.options.spill;
  const std::size_t length = path_of({}, spoken_suffix).size();
  std::vector<std::string> paths;
  std::error_code error;
  for (std::filesystem::directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    std::string path = folder + "/" + entry->path().filename().string();
    if (path.starts_with(stem_) && path.size() == length && path != path_) {
      paths.push_back(std::move(path));
    }
  }
  if (!error) return paths;
  throw Error(Error::Kind::system,
              fmt::format("cannot look for marks in {}: {}", folder, error.message()));
}

void Mark::hold(File file, const std::string& path) {
  if (!file.lock_patiently()) refuse_twin(path);
  file_ = std::move(file);
  path_ = path;
}

void Mark::move_to(const std::string& path) {
  if (!file_) {
    // It gets its name only once it is locked, or another start could take it for a dead one's.
    const std::string draft = path + ".new";
    ::unlink(draft.c_str());
    hold(File::create(draft, mark_text), draft);
  }
  if (path != path_ && ::rename(path_.c_str(), path.c_str()) != 0) {
    throw_system_error("cannot rename " + path_);
  }
  path_ = path;
  sync_folder_of(path);
}

void Mark::look_for_earlier() {
  for (const std::string& path : others()) {
    // Without a key, a start that is alive may belong to another group's run of the same name.
    const File file = setup_.key ? open_mark(path) : File();
    if (file && !file.lock_patiently()) refuse_twin(path);
    if (path.ends_with(spoken_suffix)) earlier_ = path;
  }
}

void Mark::remove_others() const {
  for (const std::string& path : others()) {
    const File file = open_mark(path);
    if (file && file.lock()) ::unlink(path.c_str());
  }
}

}  // namespace medc::rt
