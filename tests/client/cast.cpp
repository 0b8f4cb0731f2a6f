#include "tests/client/cast.hpp"

#include <fmt/core.h>

#include "runtime/host/setup.hpp"
#include "runtime/wire/codec.hpp"

namespace medc::test {
namespace {

std::vector<rt::ServerKeys> keys_of_cast(std::uint32_t n) {
  std::vector<rt::ServerKeys> servers(n);
  for (AgentId server = 0; server < n; ++server) {
    servers[server] = {rt::Signer(Cast::signing_secret(server)).key(),
                       rt::inbox_of(Cast::inbox_secret(server))};
  }
  return servers;
}

}  // namespace

Cast::Cast(const Program& program, const std::string& run_name)
    : protocol(rt::protocol_of(program)),
      keys(protocol, run_name, keys_of_cast(protocol.settings().n)),
      envelopes(protocol) {}

rt::KeyBytes Cast::secret_of(const std::string& owner) { return rt::sha256(rt::bytes_of(owner)); }

rt::KeyBytes Cast::signing_secret(AgentId server) {
  return secret_of(fmt::format("server {}", server));
}

rt::KeyBytes Cast::inbox_secret(AgentId server) {
  return secret_of(fmt::format("inbox {}", server));
}

std::string Cast::statement(AgentId server, const std::string& members) const {
  return fmt::format(R"({{"version":1,"run":"{}","server":{},{}}})", rt::to_hex(keys.run), server,
                     members);
}

std::string Cast::signature(AgentId server, const std::string& body) {
  const rt::Signer signer(signing_secret(server));
  return rt::to_hex(signer.sign(rt::Signed::statement, rt::sha256(rt::bytes_of(body))));
}

std::string failure_of(const std::function<void()>& action) {
  try {
    action();
  } catch (const std::runtime_error& error) {
    return error.what();
  }
  return "no error";
}

}  // namespace medc::test
