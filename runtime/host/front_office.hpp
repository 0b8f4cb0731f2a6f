#pragma once

// All that an agent keeps for its clients: the store, the desk and the HTTP server. It works
// without a node too, so it goes on answering after the run has ended.

#include "runtime/engine/step.hpp"
#include "runtime/host/setup.hpp"
#include "runtime/service/routes.hpp"

namespace medc::rt {

/// When an agent stops answering clients, once the run has ended. Any thread may use it.
class ClosingTime {
 public:
  void announce();
  /// Returns when that has been done, or so long after the end.
  void await(Clock::time_point ended, std::optional<std::chrono::milliseconds> serve_for);

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  bool announced_ = false;
};

class FrontOffice {
 public:
  /// Opens the store. The setup must outlive it. Throws `Error`.
  explicit FrontOffice(const Setup& setup);

  /// Begins to take requests, on `socket` if that is open. Throws `Error`.
  void open(File socket);

  /// Takes a step's copies and answers. Before `open` they come from a journal.
  void take(Step& step);
  /// Stores all that it has taken. A journal must have committed its causes, so that no restart
  /// contradicts it.
  void commit();

  const Credentials& credentials() const { return setup_.credentials; }
  const Envelopes& envelopes() const { return envelopes_; }
  ClientStore& store() { return store_; }
  Desk& desk() { return desk_; }

 private:
  const Setup& setup_;
  Envelopes envelopes_;
  ClientStore store_;
  Desk desk_;
  Routes routes_;
  std::vector<Answers> uncommitted_;
  std::optional<HttpServer> server_;
};

}  // namespace medc::rt
