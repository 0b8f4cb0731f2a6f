#include "runtime/net/roster/key.hpp"

#include <fmt/format.h>
#include <openssl/err.h>
#include <openssl/pem.h>
#include <sys/stat.h>

#include <medc/error.hpp>

#include "runtime/base/limits.hpp"
#include "runtime/io/text/user_text.hpp"

namespace medc::rt {
namespace {

constexpr std::string_view key_scheme = "ed25519:";
constexpr std::string_view inbox_scheme = "x25519:";

std::optional<KeyBytes> key_after(std::string_view scheme, std::string_view text) {
  KeyBytes key{};
  if (!text.starts_with(scheme) || !from_hex(text.substr(scheme.size()), key)) return {};
  return key;
}

std::string pem_of(const EVP_PKEY* key) {
  const Owned<BIO, BIO_free> sink(BIO_new(BIO_s_secmem()));
  require_openssl(sink && PEM_write_bio_PrivateKey(sink.get(), key, nullptr, nullptr, 0, nullptr,
                                                   nullptr) == 1);
  char* text = nullptr;
  const long size = BIO_get_mem_data(sink.get(), &text);
  return {text, static_cast<std::size_t>(size)};
}

KeyBytes secret_of(const EVP_PKEY* key) {
  KeyBytes secret{};
  std::size_t size = secret.size();
  require_openssl(EVP_PKEY_get_raw_private_key(key, secret.data(), &size) == 1);
  return secret;
}

void refuse_exposed_key(const std::string& path) {
  struct stat status {};
  if (::stat(path.c_str(), &status) != 0 || !S_ISREG(status.st_mode)) return;
  if ((status.st_mode & (S_IROTH | S_IWOTH)) == 0) return;
  throw Error(Error::Kind::setup,
              fmt::format("{0}: every user can read this private key; run chmod 600 {0}", path));
}

/// Keeps OpenSSL from asking for a passphrase on the terminal.
int no_passphrase(char*, int, int, void*) { return -1; }

}  // namespace

std::string format_public_key(const PublicKey& key) {
  return fmt::format("{}{:02x}", key_scheme, fmt::join(key, ""));
}

std::optional<PublicKey> parse_public_key(std::string_view text) {
  return key_after(key_scheme, text);
}

std::string format_inbox(const KeyBytes& inbox) {
  return fmt::format("{}{}", inbox_scheme, to_hex(inbox));
}

std::optional<KeyBytes> parse_inbox(std::string_view text) { return key_after(inbox_scheme, text); }

std::optional<PublicKey> public_key_of(const EVP_PKEY* key) {
  PublicKey raw{};
  std::size_t size = raw.size();
  if (key == nullptr || EVP_PKEY_get_id(key) != EVP_PKEY_ED25519) return {};
  if (EVP_PKEY_get_raw_public_key(key, raw.data(), &size) != 1) return {};
  return raw;
}

PrivateKey PrivateKey::generate() {
  PrivateKey key(EVP_PKEY_Q_keygen(nullptr, nullptr, "ED25519"));
  require_openssl(key.handle() != nullptr);
  key.add_inbox();
  return key;
}

void PrivateKey::add_inbox() {
  MEDC_ASSERT(!inbox_);
  inbox_.reset(EVP_PKEY_Q_keygen(nullptr, nullptr, "X25519"));
  require_openssl(inbox_ != nullptr);
}

PrivateKey PrivateKey::load(const std::string& path) {
  std::string pem = read_text(path, limits::key_file_bytes);
  const Owned<BIO, BIO_free> source(BIO_new_mem_buf(pem.data(), static_cast<int>(pem.size())));
  PrivateKey key(PEM_read_bio_PrivateKey(source.get(), nullptr, no_passphrase, nullptr));
  key.inbox_.reset(PEM_read_bio_PrivateKey(source.get(), nullptr, no_passphrase, nullptr));
  if (key.inbox_ && EVP_PKEY_get_id(key.inbox_.get()) != EVP_PKEY_X25519) key.inbox_.reset();
  OPENSSL_cleanse(pem.data(), pem.size());
  ERR_clear_error();
  if (!public_key_of(key.handle())) {
    throw Error(Error::Kind::setup,
                path + ": not a private key as `medc keygen` writes it (Ed25519, in PEM)");
  }
  refuse_exposed_key(path);
  return key;
}

std::string PrivateKey::signing_pem() const { return pem_of(handle()); }

std::string PrivateKey::inbox_pem() const { return inbox_ ? pem_of(inbox_.get()) : ""; }

PublicKey PrivateKey::public_key() const { return public_key_of(handle()).value(); }

std::optional<KeyBytes> PrivateKey::inbox() const {
  if (!inbox_) return {};
  return inbox_of(secret_of(inbox_.get()));
}

KeyBytes PrivateKey::signing_secret() const { return secret_of(handle()); }

std::optional<KeyBytes> PrivateKey::inbox_secret() const {
  if (!inbox_) return {};
  return secret_of(inbox_.get());
}

}  // namespace medc::rt
