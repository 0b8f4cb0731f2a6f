#pragma once

// An agent's keys, which never expire. An Ed25519 key is all the identity that it has. To serve
// clients it also needs an inbox key, for X25519, to which they address their boxes.

#include <openssl/evp.h>

#include <array>
#include <optional>
#include <string>
#include <string_view>

#include "runtime/envelope/keys.hpp"
#include "runtime/system/openssl.hpp"

namespace medc::rt {

using PublicKey = std::array<std::uint8_t, 32>;

/// "ed25519:" and 64 hexadecimal digits.
std::string format_public_key(const PublicKey& key);
std::optional<PublicKey> parse_public_key(std::string_view text);
/// "x25519:" and 64 hexadecimal digits.
std::string format_inbox(const KeyBytes& inbox);
std::optional<KeyBytes> parse_inbox(std::string_view text);
/// The public half of an Ed25519 key, or nothing for a key of another kind.
std::optional<PublicKey> public_key_of(const EVP_PKEY* key);

class PrivateKey {
 public:
  /// Both keys, drawn independently.
  static PrivateKey generate();
  /// Throws `Error` if the file holds no such key, or if other users may read it.
  static PrivateKey load(const std::string& path);

  /// Draws an inbox key, for a key that has none.
  void add_inbox();

  /// One block for each key, in PKCS #8, as `openssl genpkey` writes it.
  std::string to_pem() const { return signing_pem() + inbox_pem(); }
  std::string signing_pem() const;
  std::string inbox_pem() const;
  PublicKey public_key() const;
  std::optional<KeyBytes> inbox() const;
  /// As `Signer` takes it.
  KeyBytes signing_secret() const;
  std::optional<KeyBytes> inbox_secret() const;
  EVP_PKEY* handle() const { return key_.get(); }

 private:
  explicit PrivateKey(EVP_PKEY* key) : key_(key) {}

  Owned<EVP_PKEY, EVP_PKEY_free> key_;
  Owned<EVP_PKEY, EVP_PKEY_free> inbox_;  ///< May be null.
};

}  // namespace medc::rt
