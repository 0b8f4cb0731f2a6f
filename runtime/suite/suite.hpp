#pragma once

// A suite is a choice of three parts: verifiable sharing, random sharings, and multiplication.
// Everything above it is common code.

#include "contract/protocol.hpp"
#include "runtime/preprocessing/sources.hpp"
#include "runtime/sharing/sharing.hpp"

namespace medc::rt {

class PseudorandomKeys;

/// The component after `Root::random`. Each stream has one user, so that its order is common.
enum class RandomStream : std::uint8_t { mediator, keys, triples };

/// How many times each statistical check is made. Too few would silently raise the chance that a
/// cheater goes unnoticed, so there is no default: `repetitions_for` in bounds/ gives the numbers.
struct Repetitions {
  explicit Repetitions(std::size_t signatures, std::size_t triples)
      : of_signatures(signatures), of_triples(triples) {}

  std::size_t of_signatures;
  std::size_t of_triples;
  /// log2 of the chance that any of these checks fails in a run. Empty if the suite has none.
  std::optional<double> log2_error;
};

/// Whether sharings are verified by signatures, or by stars.
bool shares_with_signatures(const Settings& settings);
/// Whether products need Beaver triples, or can be opened at degree 2t.
bool multiplies_with_triples(const Settings& settings);

/// The scheme that a protocol's suite shares with.
std::unique_ptr<SharingScheme> sharing_scheme(const Settings& settings,
                                              const Repetitions& repetitions);

class Suite {
 public:
  Suite(Context& context, const Protocol& protocol, const Repetitions& repetitions);
  ~Suite();

  const Settings& settings() const { return protocol_.settings(); }
  const SharingScheme& scheme() const { return *scheme_; }
  /// Null unless the suite is `computational`.
  const PseudorandomKeys* keys() const { return keys_.get(); }
  /// Call this at most once for each stream. The source must not outlive the suite.
  std::unique_ptr<RandomSource> random_source(RandomStream stream);
  /// Call this once. It is null unless the suite multiplies with triples.
  std::unique_ptr<TripleSource> triple_source();

 private:
  Context& context_;
  const Protocol& protocol_;
  Repetitions repetitions_;
  std::unique_ptr<SharingScheme> scheme_;
  std::unique_ptr<PseudorandomKeys> keys_;  // Under `computational` only.
};

}  // namespace medc::rt
