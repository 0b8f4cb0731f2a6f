// A uniform order that no t agents know, and the two ways to make one. Each puts a table through
// several orders in turn, of which the malicious agents lack one.
#pragma once

#include <memory>

#include "runtime/engine/context.hpp"
#include "runtime/shuffle/permutation.hpp"

namespace medc::rt {

class Arithmetic;
class PseudorandomKeys;
class SharingScheme;

class Shuffle {
 public:
  virtual ~Shuffle() = default;

  /// Reorders each lane of a shared table, in place. Going backwards undoes going forwards. Every
  /// use takes a path of its own, and shows the malicious agents only values that are uniform.
  virtual Task<> apply(Path path, Span table, Direction direction) const = 0;
};

/// From pseudorandom keys that are ready, for n > 3t + live. It sends nothing; see
/// keyed_shuffle.cpp.
std::unique_ptr<Shuffle> keyed_shuffle(Context& context, const PseudorandomKeys& keys,
                                       const Path& path, std::size_t entries);

/// The component that follows the path of a `dealt_shuffle`.
enum class NetworkPart : std::uint8_t {
  dealings,  ///< Then / dealer / chunk.
  core_set,
};

/// From networks of shared switches, for any suite; see dealt_shuffle.cpp. There are at least two
/// entries.
Task<std::unique_ptr<Shuffle>> dealt_shuffle(Arithmetic& arithmetic, const SharingScheme& scheme,
                                             Path path, std::size_t entries);

}  // namespace medc::rt
