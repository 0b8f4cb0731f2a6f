#pragma once

// What an agent answers to each request of a client. docs/client-protocol.md gives the routes. A
// statement names the run and the agent, and is signed as a whole, so one signature serves for all
// the envelopes or clients of a request.

#include "runtime/service/desk.hpp"
#include "runtime/service/http.hpp"

namespace medc::rt {

class Routes {
 public:
  /// All must outlive it. `prefix` is the path of the agent's URL, which a proxy may leave in
  /// place.
  Routes(const Protocol& protocol, const Envelopes& envelopes, const Credentials& credentials,
         ClientStore& store, Desk& desk, std::string prefix = {});

  std::size_t longest_body() const;
  void handle(const HttpRequest& request, const Respond& respond) const;

 private:
  /// `members` are those of a JSON object.
  HttpAnswer statement(unsigned code, std::string_view members) const;
  HttpAnswer about_run() const;
  void post_envelopes(ByteView body, const Respond& respond) const;
  HttpAnswer about_envelopes(const std::vector<Posted>& envelopes) const;
  HttpAnswer answers(ByteView keys, std::uint64_t from) const;
  HttpAnswer published(std::uint64_t from) const;

  const Schema& schema_;
  const Envelopes& envelopes_;
  const Credentials& credentials_;
  Signer signer_;
  ClientStore& store_;
  Desk& desk_;
  std::string prefix_;
};

}  // namespace medc::rt
