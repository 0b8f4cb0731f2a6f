#pragma once

// Many HTTP exchanges at once on the caller's thread, through libcurl. Connections are kept alive.
// It follows no redirect, bounds each response in size and in time, and touches no signal handler.

#include <memory>
#include <string>
#include <vector>

#include "contract/base/basics.hpp"
#include "runtime/client/patience.hpp"
#include "runtime/net/roster/address.hpp"

namespace medc::rt {

struct HttpResult {
  std::size_t lane = 0;
  std::string failure;  ///< Why there is no response; empty if there is one.
  long status = 0;
  std::string body;
  std::string signature;  ///< The header Medc-Signature.
};

class HttpClient {
 public:
  /// Each lane carries one exchange at a time. An empty `ca_file` means the system's certificates.
  HttpClient(std::size_t lanes, std::string ca_file, std::size_t response_bytes);
  ~HttpClient();

  bool is_idle(std::size_t lane) const;
  /// A POST, or a GET if the body is empty. `target` follows the URL's own path.
  void start(std::size_t lane, const Url& url, const std::string& target, Bytes body);
  /// The exchanges that end within `longest`. It may return sooner with none.
  std::vector<HttpResult> wait(patience::Span longest);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace medc::rt
