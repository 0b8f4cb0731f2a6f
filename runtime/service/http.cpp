#include "runtime/service/http.hpp"

#include <fmt/core.h>
#include <microhttpd.h>
#include <netinet/in.h>

#include <algorithm>
#include <charconv>
#include <map>
#include <optional>

#include <medc/error.hpp>

#include "contract/text/characters.hpp"
#include "runtime/base/limits.hpp"
#include "runtime/system/thread.hpp"
#include "runtime/wire/codec.hpp"

namespace medc::rt {
namespace {

using Moment = std::chrono::steady_clock::time_point;

/// So much of a request is outside the common budget, so that large ones cannot crowd it out.
constexpr std::size_t small_request = std::size_t{32} << 10;
/// Connections that are closing still count for libmicrohttpd.
constexpr unsigned closing_connections = 64;

Moment deadline_for(std::size_t bytes) {
  return std::chrono::steady_clock::now() +
         std::chrono::seconds(limits::client_idle_seconds +
                              bytes / limits::slowest_bytes_per_second);
}

/// An IPv4 address, or an IPv6 network, all of whose addresses one client can have.
std::string origin_of(const sockaddr* address) {
  if (address->sa_family == AF_INET) {
    return std::string(text_of(raw_bytes(reinterpret_cast<const sockaddr_in*>(address)->sin_addr)));
  }
  if (address->sa_family != AF_INET6) return {};
  const in6_addr& whole = reinterpret_cast<const sockaddr_in6*>(address)->sin6_addr;
  return {reinterpret_cast<const char*>(&whole), IN6_IS_ADDR_V4MAPPED(&whole) ? 16U : 8U};
}

MHD_Result queue(MHD_Connection* connection, HttpAnswer& response, bool any_origin) {
  MHD_Response* const made = MHD_create_response_from_buffer(
      response.body.size(), response.body.data(), MHD_RESPMEM_MUST_COPY);
  if (made == nullptr) return MHD_NO;
  const auto add = [&](const char* name, const char* value) {
    MHD_add_response_header(made, name, value);
  };
  add("Content-Type", response.type);
  add("Cache-Control", "no-store");
  add("X-Content-Type-Options", "nosniff");
  // No request rests on a cookie, so a form may be served from anywhere.
  if (any_origin) add("Access-Control-Allow-Origin", "*");
  add("Access-Control-Allow-Methods", "GET, POST");
  add("Access-Control-Allow-Headers", "Content-Type");
  add("Access-Control-Expose-Headers", "Medc-Signature");
  if (!response.signature.empty()) add("Medc-Signature", response.signature.c_str());
  const MHD_Result result = MHD_queue_response(connection, response.code, made);
  MHD_destroy_response(made);
  return result;
}

HttpAnswer overloaded() {
  return http_refusal(MHD_HTTP_SERVICE_UNAVAILABLE, "busy",
                      "the server has too much to do; try again shortly");
}

}  // namespace

HttpAnswer http_refusal(unsigned code, std::string_view status, std::string_view reason) {
  return {code, fmt::format(R"({{"version":1,"status":{},"reason":{}}})", json_string(status),
                            json_string(reason))};
}

class HttpServer::Daemon : public std::enable_shared_from_this<Daemon> {
 public:
  Daemon(Setup setup, Handler handler) : setup_(std::move(setup)), handler_(std::move(handler)) {}

  void start() {
    const bool secure = !setup_.certificate.empty();
    std::vector<MHD_OptionItem> options{
        {MHD_OPTION_LISTEN_SOCKET, setup_.socket.descriptor(), nullptr},
        {MHD_OPTION_CONNECTION_LIMIT, limits::client_connections + closing_connections, nullptr},
        {MHD_OPTION_CONNECTION_TIMEOUT, limits::client_idle_seconds, nullptr},
        {MHD_OPTION_NOTIFY_CONNECTION, reinterpret_cast<std::intptr_t>(&on_connection), this},
        {MHD_OPTION_NOTIFY_COMPLETED, reinterpret_cast<std::intptr_t>(&on_completed), this}};
    if (secure) {
      options.push_back({MHD_OPTION_HTTPS_MEM_CERT, 0, setup_.certificate.data()});
      options.push_back({MHD_OPTION_HTTPS_MEM_KEY, 0, setup_.key.data()});
    }
    options.push_back({MHD_OPTION_END, 0, nullptr});
    sweeper_ = start_thread([this] { sweep(); });
    // With epoll, the library overlooks a client that hangs up along with its last bytes.
    daemon_ = MHD_start_daemon(
        MHD_USE_POLL_INTERNAL_THREAD | MHD_ALLOW_SUSPEND_RESUME | (secure ? MHD_USE_TLS : 0), 0,
        nullptr, nullptr, &on_request, this, MHD_OPTION_ARRAY, options.data(), MHD_OPTION_END);
    // The library closes the socket, even if it then fails to start.
    setup_.socket.release();
    if (daemon_ != nullptr) return;
    stop();
    throw Error(secure ? Error::Kind::setup : Error::Kind::system,
                secure ? "cannot speak HTTPS: the certificate and its key must be in PEM, fit each "
                         "other, and have no passphrase"
                       : "cannot start the HTTP server");
  }

  void stop() {
    std::unique_lock lock(mutex_);
    stopping_ = true;
    for (auto& [handle, connection] : connections_) {
      if (std::exchange(connection.suspended, false)) MHD_resume_connection(handle);
    }
    stopped_.notify_one();
    lock.unlock();
    sweeper_.join();
    if (daemon_ != nullptr) MHD_stop_daemon(daemon_);
  }

 private:
  /// One request and its response.
  struct Exchange {
    std::uint64_t number = 0;
    HttpRequest request = {};
    std::optional<HttpAnswer> response = {};
    std::size_t charged = 0;  ///< To the common budget.
    bool handled = false;
  };

  struct Connection {
    int socket = -1;
    std::string origin;
    Moment deadline;
    std::uint64_t since = 0;  ///< The number of its latest request, or of its opening.
    std::optional<Exchange> exchange = {};
    bool suspended = false;
    bool evicted = false;
  };

  static void on_connection(void* self, MHD_Connection* handle, void** /*context*/,
                            MHD_ConnectionNotificationCode code) noexcept {
    Daemon& daemon = *static_cast<Daemon*>(self);
    const std::lock_guard lock(daemon.mutex_);
    if (code == MHD_CONNECTION_NOTIFY_STARTED) return daemon.admit(handle);
    daemon.end_exchange(daemon.connections_.at(handle));
    daemon.connections_.erase(handle);
  }

  static void on_completed(void* self, MHD_Connection* handle, void** /*context*/,
                           MHD_RequestTerminationCode /*code*/) noexcept {
    Daemon& daemon = *static_cast<Daemon*>(self);
    const std::lock_guard lock(daemon.mutex_);
    daemon.end_exchange(daemon.connections_.at(handle));
  }

  static MHD_Result on_request(void* self, MHD_Connection* handle, const char* path,
                               const char* method, const char* /*version*/, const char* upload,
                               std::size_t* uploaded, void** context) noexcept {
    try {
      Daemon& daemon = *static_cast<Daemon*>(self);
      std::unique_lock lock(daemon.mutex_);
      Connection& connection = daemon.connections_.at(handle);
      if (std::exchange(*context, self) == nullptr) {
        return daemon.begin(handle, connection, {method, path, {}, {}});
      }
      if (*uploaded == 0) return daemon.answer(handle, connection, lock);
      daemon.add_to_body(*connection.exchange, bytes_of({upload, std::exchange(*uploaded, 0)}));
      return MHD_YES;
    } catch (...) {
      return MHD_NO;
    }
  }

  void admit(MHD_Connection* handle) {
    connections_[handle] = {
        MHD_get_connection_info(handle, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd,
        origin_of(MHD_get_connection_info(handle, MHD_CONNECTION_INFO_CLIENT_ADDRESS)->client_addr),
        deadline_for(0), ++events_};
    if (connections_.size() <= limits::client_connections) return;
    evict(*greediest([](const Connection& each) { return each.suspended ? 0 : 1; }));
  }

  /// The oldest connection that has a weight, of the origin whose connections weigh the most. Null
  /// if all of those are waiting for their responses.
  Connection* greediest(const std::function<std::size_t(const Connection&)>& weight) {
    std::map<std::string_view, std::size_t> weights;
    std::vector<Connection*> candidates;
    for (auto& each : connections_) {
      Connection& connection = each.second;
      if (connection.evicted || weight(connection) == 0) continue;
      weights[connection.origin] += weight(connection);
      candidates.push_back(&connection);
    }
    const auto found = std::ranges::max_element(candidates, [&](Connection* a, Connection* b) {
      return std::tuple(weights[a->origin], !a->suspended, b->since) <
             std::tuple(weights[b->origin], !b->suspended, a->since);
    });
    return found == candidates.end() || (*found)->suspended ? nullptr : *found;
  }

  void evict(Connection& connection) {
    if (std::exchange(connection.evicted, true)) return;
    ::shutdown(connection.socket, SHUT_RDWR);
    if (connection.exchange) refuse(*connection.exchange, overloaded());
  }

  void refuse(Exchange& exchange, HttpAnswer why) {
    exchange.response = std::move(why);
    exchange.request.body = Bytes();
    charge(exchange, 0);
  }

  /// The library's own timeout starts again with each byte, so it lets a request drip for ever.
  void sweep() {
    std::unique_lock lock(mutex_);
    while (!stopped_.wait_for(lock, std::chrono::seconds(1), [this] { return stopping_; })) {
      const Moment now = std::chrono::steady_clock::now();
      for (auto& each : connections_) {
        if (!each.second.suspended && each.second.deadline < now) evict(each.second);
      }
    }
  }

  HttpAnswer too_long() const {
    return http_refusal(MHD_HTTP_CONTENT_TOO_LARGE, "malformed",
                        fmt::format("a request holds at most {} bytes", setup_.longest_body));
  }

  MHD_Result begin(MHD_Connection* handle, Connection& connection, HttpRequest request) {
    const char* from = MHD_lookup_connection_value(handle, MHD_GET_ARGUMENT_KIND, "from");
    if (from != nullptr) request.from = from;
    connection.exchange = {connection.since = ++events_, std::move(request)};
    const char* length = MHD_lookup_connection_value(handle, MHD_HEADER_KIND, "Content-Length");
    std::size_t announced = 0;
    if (length != nullptr) std::from_chars(length, length + std::strlen(length), announced);
    connection.deadline = deadline_for(std::min(announced, setup_.longest_body));
    if (announced <= setup_.longest_body) return MHD_YES;
    return queue(handle, connection.exchange->response.emplace(too_long()), setup_.any_origin);
  }

  /// Whether the exchange may hold so many bytes in all.
  bool charge(Exchange& exchange, std::size_t bytes) {
    const std::size_t charged = bytes - std::min(bytes, small_request);
    while (charged > exchange.charged && held_ - exchange.charged >= limits::service_bytes) {
      Connection* const victim = greediest(
          [](const Connection& each) { return each.exchange ? each.exchange->charged : 0; });
      if (victim == nullptr || &*victim->exchange == &exchange) return false;
      evict(*victim);
    }
    held_ += charged - std::exchange(exchange.charged, charged);
    return true;
  }

  // No response can be sent in the middle of a body, so the rest of a refused one is thrown away.
  void add_to_body(Exchange& exchange, ByteView bytes) {
    if (exchange.response) return;
    Bytes& body = exchange.request.body;
    const std::size_t size = body.size() + bytes.size();
    if (size <= setup_.longest_body && charge(exchange, size)) return append(body, bytes);
    refuse(exchange, size > setup_.longest_body ? too_long() : overloaded());
  }

  MHD_Result answer(MHD_Connection* handle, Connection& connection,
                    std::unique_lock<std::mutex>& lock) {
    Exchange& exchange = *connection.exchange;
    if (!exchange.response && !stopping_ && !std::exchange(exchange.handled, true)) {
      const Respond respond = [self = shared_from_this(), handle,
                               number = exchange.number](HttpAnswer response) {
        self->respond(handle, number, std::move(response));
      };
      const HttpRequest request = std::exchange(exchange.request, {});
      lock.unlock();
      try {
        handler_(request, respond);
      } catch (const std::exception&) {
        respond(http_refusal(MHD_HTTP_INTERNAL_SERVER_ERROR, "busy", "the server has failed"));
      }
      lock.lock();
    }
    if (!exchange.response && !stopping_) {
      connection.suspended = true;
      MHD_suspend_connection(handle);
      return MHD_YES;
    }
    const bool fits = exchange.response && charge(exchange, exchange.response->body.size());
    HttpAnswer response = fits ? std::move(*exchange.response) : overloaded();
    exchange.response.emplace();
    connection.deadline = deadline_for(response.body.size());
    return queue(handle, response, setup_.any_origin);
  }

  void respond(MHD_Connection* handle, std::uint64_t number, HttpAnswer response) {
    const std::lock_guard lock(mutex_);
    const auto found = connections_.find(handle);
    if (stopping_ || found == connections_.end()) return;
    Connection& connection = found->second;
    if (!connection.exchange || connection.exchange->number != number) return;
    connection.exchange->response = std::move(response);
    connection.deadline = deadline_for(0);
    if (std::exchange(connection.suspended, false)) MHD_resume_connection(handle);
  }

  void end_exchange(Connection& connection) {
    if (connection.exchange) charge(*connection.exchange, 0);
    connection.exchange.reset();
    connection.deadline = deadline_for(0);
  }

  Setup setup_;
  Handler handler_;
  MHD_Daemon* daemon_ = nullptr;
  std::thread sweeper_;

  std::mutex mutex_;  // Guards all below.
  std::condition_variable stopped_;
  std::map<MHD_Connection*, Connection> connections_;
  std::uint64_t events_ = 0;
  std::size_t held_ = 0;
  bool stopping_ = false;
};

HttpServer::HttpServer(Setup setup, Handler handler)
    : daemon_(std::make_shared<Daemon>(std::move(setup), std::move(handler))) {
  daemon_->start();
}

HttpServer::~HttpServer() { daemon_->stop(); }

}  // namespace medc::rt
