#include "runtime/host/front_office.hpp"

#include <fmt/core.h>

#include "runtime/base/limits.hpp"
#include "runtime/io/text/user_text.hpp"
#include "runtime/net/tls/tls_network.hpp"

namespace medc::rt {
namespace {

std::string store_path(const Setup& setup) {
  const std::string& folder = setup.options.serving.store;
  if (folder.empty()) return {};
  make_private_folder(folder);
  return fmt::format("{}/agent-{}-{}.store", folder, setup.self, abbreviate(setup.credentials.run));
}

std::string read_pem(const std::string& path) {
  try {
    return path.empty() ? "" : read_text(path, limits::roster_bytes);
  } catch (const InputError& error) {
    throw Error(Error::Kind::setup, error.what());
  }
}

Address address_for_clients(const Setup& setup) {
  const Serving& serving = setup.options.serving;
  if (!serving.listen.empty()) return parse_address(serving.listen, "--http-listen");
  const Url& url = *setup.roster.agents[setup.self].url;
  if (url.secure == serving.tls_certificate.empty()) {
    throw Error(
        Error::Kind::setup,
        fmt::format("this agent's url is {}, so {}; behind a proxy, give --http-listen", url.text(),
                    url.secure ? "it needs --tls-cert and --tls-key"
                               : "clients will not speak HTTPS to it"));
  }
  return listening_address_for(url.address);
}

}  // namespace

void ClosingTime::announce() {
  const std::lock_guard lock(mutex_);
  announced_ = true;
  changed_.notify_all();
}

void ClosingTime::await(Clock::time_point ended,
                        std::optional<std::chrono::milliseconds> serve_for) {
  std::unique_lock lock(mutex_);
  const auto announced = [this] { return announced_; };
  if (serve_for) {
    changed_.wait_until(lock, ended + *serve_for, announced);
  } else {
    changed_.wait(lock, announced);
  }
}

FrontOffice::FrontOffice(const Setup& setup)
    : setup_(setup),
      envelopes_(setup.protocol),
      store_(store_path(setup), envelopes_, setup.credentials.run, setup.self),
      desk_(envelopes_, setup.credentials, store_, setup.threads()),
      routes_(setup.protocol, envelopes_, setup.credentials, store_, desk_,
              setup.roster.agents[setup.self].url->path) {}

void FrontOffice::take(Step& step) {
  for (const Bytes& copy : step.copies) server_ ? desk_.post(copy) : desk_.recall(copy);
  if (server_) {
    uncommitted_.push_back(std::move(step.answers));
  } else {
    store_.record(step.answers);
  }
}

void FrontOffice::commit() {
  for (const Answers& answers : std::exchange(uncommitted_, {})) store_.record(answers);
  store_.commit();
}

void FrontOffice::open(File socket) {
  const Serving& serving = setup_.options.serving;
  HttpServer::Setup http{std::move(socket), routes_.longest_body(),
                         read_pem(serving.tls_certificate), read_pem(serving.tls_key)};
  if (!serving.tls_key.empty() && (http.certificate.empty() || http.key.empty())) {
    throw Error(Error::Kind::setup, "the file of the TLS certificate or its key is empty");
  }
  if (!http.socket) http.socket = bind_socket(address_for_clients(setup_));
  start_listening(http.socket);
  server_.emplace(std::move(http), [this](const HttpRequest& request, const Respond& respond) {
    routes_.handle(request, respond);
  });
}

}  // namespace medc::rt
