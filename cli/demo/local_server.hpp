#pragma once

// One server of a demo: a `medc agent` process on loopback, which can be killed and started again.
// It has a journal and a store, so it goes on where it was, as a real server would.

#include <optional>
#include <string>
#include <vector>

#include "runtime/net/roster/roster.hpp"
#include "runtime/system/file.hpp"
#include "runtime/system/process.hpp"

namespace medc::cli {

inline constexpr const char* demo_run_name = "demo";

/// A port of the loopback interface, which is kept from others while nobody listens on it.
class LocalPort {
 public:
  /// 0 asks for any port that is free.
  explicit LocalPort(std::uint16_t port = 0);

  const rt::Address& address() const { return address_; }
  /// Gives the socket away.
  rt::File listen();
  /// Takes the port again, once that socket is closed.
  void reclaim();

 private:
  rt::File socket_;
  rt::Address address_;
};

class LocalServer {
 public:
  /// Keeps its files in `folder`, which must not exist. `input` is as in an `--input` file.
  LocalServer(AgentId self, std::string folder, const std::string& input);

  const rt::RosterEntry& entry() const { return entry_; }
  /// `command` is `medc agent` with its program and roster. It does nothing if the server runs.
  void start(std::vector<std::string> command);
  void stop();
  /// From now on it sends wrong shares to its peers and false answers to clients. It cannot be
  /// started again after that, since it would not do what its journal says.
  void corrupt();
  /// A server that is stopped gets the event when it has been started.
  void post(std::string event);
  /// Feeds it the events that wait, and notices if it has exited.
  void tend();

  bool runs() const { return process_.has_value(); }
  bool cheats() const { return cheats_; }
  /// The end of what it has printed.
  std::string last_words() const;

 private:
  AgentId self_;
  std::string folder_;
  LocalPort for_peers_;
  LocalPort for_clients_;
  rt::RosterEntry entry_;
  rt::File log_;
  rt::File feed_;
  /// All events so far. They are numbered, so after a restart it skips those that it has had.
  std::string posted_;
  std::size_t posts_ = 0;
  std::string unsent_;
  bool cheats_ = false;
  std::optional<rt::Process> process_;
};

}  // namespace medc::cli
