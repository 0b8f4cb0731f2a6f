#pragma once

// Pseudorandom secret sharing, which makes random sharings with no messages once keys are set up.
// It follows Cramer, Damgård and Ishai, "Share Conversion, Pseudorandom Secret-Sharing and
// Applications to Secure Computation" (2005).
//
// For each set A of t agents there is a key that all the others hold. A sharing is the sum over A
// of PRF_A · Z_A(x), where Z_A has degree t and vanishes on A. So each agent can work out its share
// alone, and the term whose key the malicious agents lack hides the value from them. The keys are
// shared random values that are opened to their holders, so nobody chooses one.

#include "runtime/preprocessing/sources.hpp"
#include "runtime/sharing/sharing.hpp"

namespace medc::rt {

/// The shared field elements that one key is hashed from.
std::size_t elements_per_key(const Scalar& prime);

/// The component of a path that follows `RandomStream::keys`.
enum class KeyPart : std::uint8_t { pool, opening };

class PseudorandomKeys {
 public:
  struct Key {
    AgentSet outsiders;  ///< The set A.
    Scalar weight{};     ///< Z_A at this agent's point.
    Vec material;
  };

  /// Begins to draw the keys from a random pool, and to open each to its holders.
  PseudorandomKeys(Context& context, const Path& path, const SharingScheme& scheme);

  bool ready() const { return setup_.done(); }
  /// Those that this agent holds, once ready.
  const std::vector<Key>& keys() const { return keys_; }
  /// Streams of different names are independent.
  static Generator generator(const Key& key, const Path& stream);

 private:
  Task<> set_up(Context& context, Path path, const SharingScheme& scheme);

  std::vector<Key> keys_;
  Task<> setup_;
};

/// A weighted sum of one stream of each key that this agent holds, once they are ready.
class KeyStreams {
 public:
  KeyStreams(const Context& context, const PseudorandomKeys& keys, const Path& stream,
             std::span<const Scalar> weights);

  void generate(Span out);

 private:
  void sum_streams(Span out, std::size_t first, std::size_t count);

  const Field& field_;
  std::vector<Generator> generators_;
  std::vector<Scalar> weights_;
};

class PseudorandomSource final : public RandomSource {
 public:
  PseudorandomSource(Context& context, const PseudorandomKeys& keys, Path stream)
      : context_(context), keys_(keys), stream_(std::move(stream)) {}

  void expect(std::size_t /*count*/) override {}
  Task<Vec> take(std::size_t count) override;

 private:
  Context& context_;
  const PseudorandomKeys& keys_;
  Path stream_;
  std::optional<KeyStreams> streams_;
  Vec block_;  // Small requests are served from here.
  std::size_t used_ = 0;
};

}  // namespace medc::rt
