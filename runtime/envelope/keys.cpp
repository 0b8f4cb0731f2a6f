#include "runtime/envelope/keys.hpp"

#include <fmt/format.h>
#include <sodium.h>

#include <medc/error.hpp>

#include "runtime/wire/codec.hpp"

namespace medc::rt {
namespace {

Bytes signed_bytes(Signed what, const Digest& digest) {
  const std::string_view label = what == Signed::envelope ? "medc envelope" : "medc statement";
  return Writer(label.size() + digest.size()).bytes(bytes_of(label)).bytes(digest).take();
}

/// As a program writes it, but with every structure and enumeration spelt out.
std::string spelt_out(const Types& types, TypeId id) {
  const Type& type = types[id];
  switch (type.kind) {
    case Type::Kind::boolean:
      return "bool";
    case Type::Kind::unsigned_integer:
      return fmt::format("uint<{}>", type.bits);
    case Type::Kind::signed_integer:
      return fmt::format("int<{}>", type.bits);
    case Type::Kind::fixed:
      return fmt::format("fixed<{},{}>", type.bits, type.fraction);
    case Type::Kind::field:
      return "field";
    case Type::Kind::id:
      return "id";
    case Type::Kind::enumeration:
      return fmt::format("enum{{{}}}", fmt::join(type.enumerators, ","));
    case Type::Kind::array:
      return fmt::format("[{};{}]", spelt_out(types, type.element), type.length);
    case Type::Kind::list:
      return fmt::format("list<{},{}>", spelt_out(types, type.element), type.length);
    case Type::Kind::structure:
    case Type::Kind::exact:
      break;
  }
  std::vector<std::string> members;
  members.reserve(type.members.size());
  for (const Member& member : type.members) {
    members.push_back(member.name + ":" + spelt_out(types, member.type));
  }
  return fmt::format("{{{}}}", fmt::join(members, ","));
}

}  // namespace

void require_sodium() {
  static const bool ready = sodium_init() >= 0;
  if (!ready) throw Error(Error::Kind::system, "libsodium cannot start");
}

Signer::Signer(const KeyBytes& secret) {
  require_sodium();
  crypto_sign_seed_keypair(key_.data(), expanded_.data(), secret.data());
}

Signer::~Signer() { sodium_memzero(expanded_.data(), expanded_.size()); }

Signature Signer::sign(Signed what, const Digest& digest) const {
  const Bytes message = signed_bytes(what, digest);
  Signature signature;
  crypto_sign_detached(signature.data(), nullptr, message.data(), message.size(), expanded_.data());
  return signature;
}

bool is_signed_by(const KeyBytes& key, Signed what, const Digest& digest, ByteView signature) {
  require_sodium();
  const Bytes message = signed_bytes(what, digest);
  return signature.size() == sizeof(Signature) &&
         crypto_sign_verify_detached(signature.data(), message.data(), message.size(),
                                     key.data()) == 0;
}

KeyBytes inbox_of(const KeyBytes& secret) {
  require_sodium();
  KeyBytes inbox;
  MEDC_ASSERT(crypto_scalarmult_base(inbox.data(), secret.data()) == 0);
  return inbox;
}

RunKeys::RunKeys(const Protocol& protocol, std::string_view run_name, std::vector<ServerKeys> keys)
    : servers(std::move(keys)), run(sha256(bytes_of(describe_run(protocol, run_name, servers)))) {
  MEDC_ASSERT(servers.size() == protocol.settings().n);
}

std::string describe_run(const Protocol& protocol, std::string_view run_name,
                         std::span<const ServerKeys> servers) {
  const Settings& settings = protocol.settings();
  const Schema& schema = protocol.schema;
  std::string text =
      fmt::format("medc run 1\nprotocol {}\nname {}\nt {}\nprime {}\n", settings.name,
                  to_hex(bytes_of(run_name)), settings.t, settings.prime.to_string());
  for (const ServerKeys& server : servers) {
    text += fmt::format("server {} {}\n", to_hex(server.signing), to_hex(server.inbox));
  }
  const auto list = [&](std::string_view word, const std::vector<std::uint32_t>& kinds) {
    for (const std::uint32_t kind : kinds) {
      const TypeId type = schema.messages[kind];
      text +=
          fmt::format("{} {}{}\n", word, schema.types[type].name, spelt_out(schema.types, type));
    }
  };
  list("submission", schema.submissions);
  list("reply", schema.replies);
  list("publication", schema.published);
  return text;
}

std::string to_hex(ByteView bytes) {
  std::string text(2 * bytes.size(), '0');
  sodium_bin2hex(text.data(), text.size() + 1, bytes.data(), bytes.size());
  return text;
}

bool from_hex(std::string_view text, std::span<std::uint8_t> out) {
  if (text.size() != 2 * out.size()) return false;
  return out.empty() || sodium_hex2bin(out.data(), out.size(), text.data(), text.size(), nullptr,
                                       nullptr, nullptr) == 0;
}

}  // namespace medc::rt
