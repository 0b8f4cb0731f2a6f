#pragma once

// An envelope carries one submission to all the agents at once. docs/client-protocol.md gives its
// bytes.
//
// For each set T of t agents the client draws a seed, which only the agents outside T get. The
// envelope shows the submission minus the streams of all the seeds. Any t agents lack one seed, so
// they learn nothing. Each agent turns its seeds into a Shamir share, as in pseudorandom secret
// sharing, so the shares of any envelope are consistent if the agents have the same seeds. A hash
// of each seed makes sure of that, and ties the seed to the run, the client's key and the serial.
//
// An agent's seeds are in a box that only it can open, whose nonce holds a hash of all that comes
// before the boxes. So even someone who can sign for the client cannot alter the submission.

#include <optional>
#include <variant>

#include "runtime/envelope/keys.hpp"
#include "runtime/envelope/shelf.hpp"
#include "runtime/field/generator.hpp"

namespace medc::rt {

inline constexpr std::uint8_t envelope_version = 1;
inline constexpr std::size_t seed_bytes = 16;
/// Any language can hold a serial exactly.
inline constexpr std::uint64_t greatest_serial = std::uint64_t{1} << 53;

/// What a client keeps of an envelope, to read its replies.
struct Stub {
  Heading heading;
  Bytes seeds;  ///< All of them, in the order of their sets.
};

struct Sealed {
  Stub stub;
  Bytes envelope;
};

/// Where the parts of an envelope begin.
struct EnvelopeLayout {
  explicit EnvelopeLayout(const CircuitHeader& header);

  static constexpr std::size_t run = 1, client = 33, serial = 65, after = 73, masked = 81;
  std::size_t element_bytes, hashes, sender, boxes, box_bytes, signature, size;
};

/// The envelopes of one protocol. Any number of threads may use it at once.
class Envelopes {
 public:
  explicit Envelopes(const Protocol& protocol);

  const EnvelopeLayout& layout() const { return layout_; }
  std::size_t size() const { return layout_.size; }
  const Field& field() const { return *field_; }
  /// The sets T, in the order of their seeds.
  const std::vector<AgentSet>& sets() const { return sets_; }

  // For clients.

  Vec encode(const Message& submission) const;
  /// `elements` are those of a submission. `random` must be secret, and never repeat.
  Sealed seal(const RunKeys& keys, const Signer& signer, std::uint64_t serial, std::uint64_t after,
              View elements, Generator& random) const;
  /// The last steps of `seal`: boxes the seeds, and signs. `seeds` are those of all the sets.
  void box(Bytes& envelope, const RunKeys& keys, ByteView seeds, Generator& random) const;
  void sign(Bytes& envelope, const Signer& signer) const;
  /// Nothing if the bytes are not the elements of a reply.
  std::optional<Message> unpad(const RunKeys& keys, const Stub& stub, std::uint64_t number,
                               ByteView padded) const;
  std::optional<Message> read_publication(ByteView bytes) const;

  // For agents.

  /// What is wrong with these bytes, as far as that shows without any public-key operation.
  std::optional<Status> flaw(ByteView envelope, const Digest& run) const;
  /// Of bytes of the right size.
  Heading heading(ByteView envelope) const;
  /// Checks the signature of an envelope without a flaw, and opens the agent's box.
  std::optional<Opened> open(ByteView envelope, const Heading& heading, AgentId self,
                             const KeyBytes& inbox_secret) const;
  /// All three of those.
  std::variant<Opened, Status> inspect(ByteView envelope, const Digest& run, AgentId self,
                                       const KeyBytes& inbox_secret) const;
  /// Whether this is the seed that the envelope names for the set at that position.
  bool is_seed(ByteView envelope, std::size_t set, ByteView seed) const;
  /// The positions of the sets whose seeds an agent gets.
  const std::vector<std::size_t>& sets_of(AgentId agent) const { return sets_of_[agent]; }
  Vec shares(const Opened& opened, AgentId self) const;
  Vec shares_of_pad(const Opened& opened, AgentId self, std::uint64_t number) const;

  /// Each element in as many bytes as the prime needs, lowest first.
  Bytes pack(View elements) const;
  /// Nothing unless these are so many elements, all below the prime.
  std::optional<Vec> unpack(ByteView bytes, std::size_t count) const;
  /// Adds weight · stream for each seed to `sum`. Stream 0 hides the submission, and stream k pads
  /// reply k. `front` is the envelope, or its start up to the serial's end.
  void add_streams(Span sum, ByteView front, std::span<const std::size_t> sets, ByteView seeds,
                   std::span<const Scalar> weights, std::uint64_t stream) const;

 private:
  void expand(Span out, const Digest& key, std::uint64_t stream) const;
  /// Subtracts the streams of all the seeds.
  void take_off_streams(Span values, ByteView front, ByteView seeds, std::uint64_t stream) const;

  CircuitHeader header_;
  Schema of_clients_;
  Schema of_public_;
  EnvelopeLayout layout_;
  std::shared_ptr<const Field> field_;
  std::vector<AgentSet> sets_;
  std::vector<std::vector<std::size_t>> sets_of_;
  /// For each agent and each of its sets T, the value at its point of the polynomial of degree t
  /// that is 0 on T and 1 at 0.
  std::vector<std::vector<Scalar>> weights_;
};

}  // namespace medc::rt
