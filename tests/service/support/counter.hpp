#pragma once

// One agent's service for clients without the agent: a clerk stores whatever passes the desk.

#include "runtime/service/routes.hpp"
#include "runtime/wire/codec.hpp"

namespace medc::test {

/// Five agents, and clients who each submit one byte. Its circuit does nothing.
Protocol byte_protocol(std::uint32_t clients = 4, std::uint32_t submissions = 2);

/// The secret key of the client or agent with this number.
rt::KeyBytes secret_number(std::uint32_t number);

class Counter {
 public:
  /// It is agent 0 of the run "trial", to which clients 0 to 3 are invited.
  explicit Counter(const std::string& store = {});
  ~Counter();

  rt::Sealed seal(std::uint32_t client, std::uint64_t serial, std::uint64_t value = 7);
  rt::HttpAnswer ask(const rt::HttpRequest& request) const;
  /// Starts the HTTP server, on a socket that has no name in the file system or the network.
  void listen();
  rt::File connect() const;
  /// Sends the bytes on a new connection, and then nothing more. Gives all that comes back.
  std::string exchange(std::string_view bytes) const;

  const Protocol protocol = byte_protocol();
  const rt::Envelopes envelopes{protocol};
  const rt::RunKeys keys;
  const rt::Credentials credentials;
  rt::ClientStore store;
  rt::Desk desk{envelopes, credentials, store, 2};
  const rt::Routes routes{protocol, envelopes, credentials, store, desk, "/survey"};

 private:
  void store_all();

  rt::Generator random_{rt::Seed{1}};
  std::mutex mutex_;
  std::condition_variable woken_;
  bool ready_ = false;
  bool leaving_ = false;
  std::thread clerk_;
  std::string address_;
  std::optional<rt::HttpServer> server_;
};

}  // namespace medc::test
