#pragma once

// The keys of clients and of the agents that serve them. libsodium does all the cryptography.

#include "contract/protocol.hpp"
#include "runtime/base/digest.hpp"

namespace medc::rt {

using KeyBytes = std::array<std::uint8_t, 32>;
using Signature = std::array<std::uint8_t, 64>;

/// Must come before any other use of libsodium. It may be called again, from any thread.
void require_sodium();

/// What a signature is for, so that none can pass for another.
enum class Signed : std::uint8_t { envelope, statement };

/// An Ed25519 key.
class Signer {
 public:
  /// `secret` is the private key of RFC 8032.
  explicit Signer(const KeyBytes& secret);
  Signer(const Signer&) = default;
  Signer& operator=(const Signer&) = default;
  ~Signer();

  const KeyBytes& key() const { return key_; }
  Signature sign(Signed what, const Digest& digest) const;

 private:
  KeyBytes key_{};
  std::array<std::uint8_t, 64> expanded_{};
};

bool is_signed_by(const KeyBytes& key, Signed what, const Digest& digest, ByteView signature);

/// The public half of an X25519 key, to which boxes are addressed.
KeyBytes inbox_of(const KeyBytes& secret);

struct ServerKeys {
  KeyBytes signing{};
  KeyBytes inbox{};
};

/// All that a client must know of a run, besides its protocol.
struct RunKeys {
  RunKeys(const Protocol& protocol, std::string_view run_name, std::vector<ServerKeys> servers);

  std::vector<ServerKeys> servers;
  /// A digest of `describe_run`.
  Digest run{};
};

/// The text that names a run to its clients. It leaves out the circuit, so an envelope stays valid
/// whatever another release makes of the program.
std::string describe_run(const Protocol& protocol, std::string_view run_name,
                         std::span<const ServerKeys> servers);

/// Two lower-case digits for each byte.
std::string to_hex(ByteView bytes);
/// False unless `text` has exactly two digits, of either case, for each byte of `out`.
bool from_hex(std::string_view text, std::span<std::uint8_t> out);

}  // namespace medc::rt
