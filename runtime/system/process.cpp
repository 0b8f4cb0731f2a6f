#include "runtime/system/process.hpp"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>

#include "runtime/system/file.hpp"

namespace medc::rt {
namespace {

/// Runs between fork and exec, so it makes system calls only.
[[noreturn]] void become_child(pid_t parent, char* const* arguments, std::span<int> descriptors) {
  ::prctl(PR_SET_PDEATHSIG, SIGKILL);
  const int count = static_cast<int>(descriptors.size());
  // Each descriptor first moves above all the targets, so that none is overwritten too early.
  for (int& descriptor : descriptors) descriptor = ::fcntl(descriptor, F_DUPFD_CLOEXEC, count);
  for (int i = 0; i < count; ++i) ::dup2(descriptors[i], i);
  if (::getppid() == parent) ::execv(arguments[0], arguments);
  ::_exit(127);
}

}  // namespace

Process::Process(const std::vector<std::string>& command, const std::vector<int>& descriptors) {
  if (::access(command[0].c_str(), X_OK) != 0) throw_system_error("cannot start " + command[0]);
  std::vector<char*> arguments;
  arguments.reserve(command.size() + 1);
  for (const std::string& word : command) arguments.push_back(const_cast<char*>(word.c_str()));
  arguments.push_back(nullptr);
  std::vector<int> inherited = descriptors;
  const pid_t parent = ::getpid();
  id_ = ::fork();
  if (id_ < 0) throw_system_error("cannot start " + command[0]);
  if (id_ == 0) become_child(parent, arguments.data(), inherited);
}

Process::~Process() {
  kill();
  while (::waitpid(id_, nullptr, 0) < 0 && errno == EINTR) continue;
}

void Process::kill() const { ::kill(id_, SIGKILL); }

// The child is left to be waited for, so its id cannot pass to a stranger whom `kill` would hit.
bool Process::has_ended() const {
  siginfo_t news{};
  return ::waitid(P_PID, id_, &news, WEXITED | WNOHANG | WNOWAIT) != 0 || news.si_pid != 0;
}

}  // namespace medc::rt
