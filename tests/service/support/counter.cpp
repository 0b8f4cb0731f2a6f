#include "tests/service/support/counter.hpp"

#include <sys/socket.h>
#include <sys/un.h>

#include <algorithm>
#include <future>

#include "runtime/net/tls/tls_network.hpp"

namespace medc::test {
namespace {

constexpr std::uint32_t first_server_secret = 1000;

std::vector<rt::ServerKeys> keys_of_servers() {
  std::vector<rt::ServerKeys> servers(5);
  for (std::uint32_t agent = 0; agent < servers.size(); ++agent) {
    servers[agent] = {rt::Signer(secret_number(first_server_secret + 2 * agent)).key(),
                      rt::inbox_of(secret_number(first_server_secret + 2 * agent + 1))};
  }
  return servers;
}

std::vector<rt::ClientKey> invited_keys() {
  std::vector<rt::ClientKey> invited(4);
  for (std::uint32_t client = 0; client < invited.size(); ++client) {
    invited[client] = rt::Signer(secret_number(client)).key();
  }
  std::sort(invited.begin(), invited.end());
  return invited;
}

rt::File local_socket() { return {::socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0), "a socket"}; }

}  // namespace

Protocol byte_protocol(std::uint32_t clients, std::uint32_t submissions) {
  Protocol protocol;
  Schema& schema = protocol.schema;
  const TypeId byte = schema.types.add({.kind = Type::Kind::unsigned_integer, .bits = 8});
  schema.groups[0].inputs_type = schema.groups[0].output_type =
      schema.types.add({.kind = Type::Kind::structure});
  for (const char* name : {"Byte", "Echo"}) {
    schema.messages.push_back(
        schema.types.add({.kind = Type::Kind::structure, .name = name, .members = {{"x", byte}}}));
  }
  schema.submissions = {0};
  schema.replies = schema.published = schema.downstream = {1};
  Settings settings{{5, 1, 1}, "bytes",    1, true, BigInt::power_of_two(61) - 1,
                    clients,   submissions};
  settings.security = Security::computational;
  protocol.circuit.header = circuit_header(settings, schema, true);
  return protocol;
}

rt::KeyBytes secret_number(std::uint32_t number) { return rt::sha256(rt::raw_bytes(number)); }

Counter::Counter(const std::string& path)
    : keys(protocol, "trial", keys_of_servers()),
      credentials{0, keys.run, secret_number(first_server_secret),
                  secret_number(first_server_secret + 1), invited_keys()},
      store(path, envelopes, keys.run, 0),
      clerk_([this] { store_all(); }) {
  desk.on_ready([this] {
    const std::lock_guard lock(mutex_);
    ready_ = true;
    woken_.notify_one();
  });
}

Counter::~Counter() {
  server_.reset();
  desk.on_ready({});
  std::unique_lock lock(mutex_);
  leaving_ = true;
  woken_.notify_one();
  lock.unlock();
  clerk_.join();
}

void Counter::store_all() {
  std::unique_lock lock(mutex_);
  while (woken_.wait(lock, [this] { return std::exchange(ready_, false) || leaving_; }),
         !leaving_) {
    lock.unlock();
    std::vector<rt::Tray> trays = desk.take();
    for (rt::Tray& tray : trays) {
      for (rt::Posted& posted : tray.envelopes) {
        if (posted.checked) store.put(posted.opened);
        if (!posted.status) posted.status = rt::Status::stored;
      }
    }
    store.commit();
    desk.finish(trays);
    lock.lock();
  }
}

rt::Sealed Counter::seal(std::uint32_t client, std::uint64_t serial, std::uint64_t value) {
  return envelopes.seal(keys, rt::Signer(secret_number(client)), serial, 0,
                        envelopes.encode({0, {Scalar{value}}}), random_);
}

rt::HttpAnswer Counter::ask(const rt::HttpRequest& request) const {
  const auto response = std::make_shared<std::promise<rt::HttpAnswer>>();
  std::future<rt::HttpAnswer> future = response->get_future();
  routes.handle(request,
                [response](rt::HttpAnswer given) { response->set_value(std::move(given)); });
  return future.get();
}

void Counter::listen() {
  rt::File socket = local_socket();
  // Given no name, the kernel picks one.
  sockaddr_un address{AF_UNIX, {}};
  auto* const general = reinterpret_cast<sockaddr*>(&address);
  socklen_t size = sizeof address;
  MEDC_ASSERT(::bind(socket.descriptor(), general, sizeof address.sun_family) == 0);
  MEDC_ASSERT(::getsockname(socket.descriptor(), general, &size) == 0);
  address_.assign(reinterpret_cast<const char*>(&address), size);
  rt::start_listening(socket);
  server_.emplace(rt::HttpServer::Setup{std::move(socket), routes.longest_body()},
                  [this](const rt::HttpRequest& request, const rt::Respond& respond) {
                    routes.handle(request, respond);
                  });
}

rt::File Counter::connect() const {
  rt::File socket = local_socket();
  const auto* address = reinterpret_cast<const sockaddr*>(address_.data());
  MEDC_ASSERT(::connect(socket.descriptor(), address, address_.size()) == 0);
  return socket;
}

std::string Counter::exchange(std::string_view bytes) const {
  const rt::File socket = connect();
  ::send(socket.descriptor(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
  ::shutdown(socket.descriptor(), SHUT_WR);
  std::string response;
  while (rt::read_more(socket.descriptor(), response)) continue;
  return response;
}

}  // namespace medc::test
