#include "cli/demo/local_server.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/socket.h>

#include <algorithm>

#include "runtime/net/tls/tls_network.hpp"

namespace medc::cli {

LocalPort::LocalPort(std::uint16_t port)
    : socket_(rt::bind_socket({"127.0.0.1", port})), address_{"127.0.0.1", rt::port_of(socket_)} {
  // Else what is left of a killed server's connections would keep it from its own port.
  const int reuse = 1;
  ::setsockopt(socket_.descriptor(), SOL_SOCKET, SO_REUSEADDR, &reuse, sizeof reuse);
}

rt::File LocalPort::listen() {
  reclaim();
  rt::start_listening(socket_);
  return std::move(socket_);
}

void LocalPort::reclaim() {
  if (!socket_) socket_ = rt::bind_socket(address_);
}

LocalServer::LocalServer(AgentId self, std::string folder, const std::string& input)
    : self_(self), folder_(std::move(folder)) {
  const rt::PrivateKey key = rt::PrivateKey::generate();
  entry_ = {"", for_peers_.address(), {}, key.public_key(), key.inbox()};
  entry_.url = {false, for_clients_.address(), ""};
  rt::make_private_folder(folder_);
  rt::File::create(folder_ + "/key", key.to_pem());
  rt::File::create(folder_ + "/input.json", input);
  log_ = rt::File::open(folder_ + "/log", O_RDWR | O_CREAT | O_APPEND);
}

void LocalServer::start(std::vector<std::string> command) {
  if (runs()) return;
  if (cheats_) throw std::runtime_error("a server that has cheated cannot be started again");
  command.insert(command.end(), {"--key",
                                 folder_ + "/key",
                                 "--input",
                                 folder_ + "/input.json",
                                 "--run-name",
                                 demo_run_name,
                                 "--open",
                                 "--store",
                                 folder_,
                                 "--journal",
                                 folder_,
                                 "--spill",
                                 folder_,
                                 "--listen-fd",
                                 "3",
                                 "--http-fd",
                                 "4",
                                 "--quiet",
                                 "--wait=0",
                                 fmt::format("--corrupt={}:garbage", self_),
                                 "--corrupt-when",
                                 folder_ + "/cheat"});
  auto events = rt::File::socket_pair();
  const rt::File peers = for_peers_.listen(), clients = for_clients_.listen();
  process_.emplace(command,
                   std::vector{events.first.descriptor(), log_.descriptor(), log_.descriptor(),
                               peers.descriptor(), clients.descriptor()});
  feed_ = std::move(events.second);
  unsent_ = posted_;
  tend();
}

void LocalServer::stop() {
  process_.reset();
  for_peers_.reclaim();
  for_clients_.reclaim();
}

void LocalServer::corrupt() {
  if (!runs()) throw std::runtime_error("a server that is stopped cannot cheat");
  rt::File::open(folder_ + "/cheat", O_WRONLY | O_CREAT);
  cheats_ = true;
}

void LocalServer::post(std::string event) {
  event.insert(event.size() - 1, fmt::format(R"(, "post": {})", ++posts_));
  event += '\n';
  posted_ += event;
  unsent_ += event;
  tend();
}

void LocalServer::tend() {
  if (!runs()) return;
  feed_.offer(unsent_);
  if (process_->has_ended()) stop();
}

std::string LocalServer::last_words() const {
  constexpr std::uint64_t shown = 2000;
  const std::uint64_t size = log_.size();
  Bytes bytes(std::min(size, shown));
  log_.read_at(size - bytes.size(), bytes);
  return {bytes.begin(), bytes.end()};
}

}  // namespace medc::cli
