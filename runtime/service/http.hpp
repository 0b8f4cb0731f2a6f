#pragma once

// An HTTP server on libmicrohttpd, which knows nothing of envelopes. It bounds what clients can
// make it hold: connections, bytes and time. When it is short of either of the first two, it closes
// the oldest connection of the address that has the most, so those who hold many open cannot keep
// others out.

#include <functional>
#include <memory>
#include <string>

#include "runtime/system/file.hpp"

namespace medc::rt {

struct HttpRequest {
  std::string method;
  std::string path;
  std::string from;  ///< The query's one parameter.
  Bytes body;
};

struct HttpAnswer {
  unsigned code = 200;
  std::string body = {};
  std::string signature = {};  ///< For the header `Medc-Signature`.
  const char* type = "application/json";
};

/// The unsigned answer to a request that is wrong as a whole.
HttpAnswer http_refusal(unsigned code, std::string_view status, std::string_view reason);

/// Call it once, from any thread. It does nothing if the server has stopped.
using Respond = std::function<void(HttpAnswer)>;

class HttpServer {
 public:
  /// It is called on the server's thread. If it throws, the client is told that the server failed.
  using Handler = std::function<void(const HttpRequest&, const Respond&)>;

  struct Setup {
    File socket;  ///< One that listens.
    std::size_t longest_body = 0;
    /// In PEM. Both are empty for plain HTTP.
    std::string certificate = {};
    std::string key = {};
    /// Whether pages from elsewhere may read its responses.
    bool any_origin = true;
  };

  /// Throws `Error`.
  HttpServer(Setup setup, Handler handler);
  ~HttpServer();

 private:
  class Daemon;
  std::shared_ptr<Daemon> daemon_;
};

}  // namespace medc::rt
