#pragma once

// Child processes that cannot outlive their parent.

#include <sys/types.h>

#include <string>
#include <vector>

namespace medc::rt {

/// A child process, which is killed when this object or the thread that made it goes away.
class Process {
 public:
  /// The child's descriptor i is `descriptors[i]`. Throws `Error` if the program cannot be started.
  Process(const std::vector<std::string>& command, const std::vector<int>& descriptors);
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  void kill() const;
  bool has_ended() const;

 private:
  pid_t id_ = -1;
};

}  // namespace medc::rt
