#include "runtime/envelope/envelope.hpp"

#include <sodium.h>

#include <numeric>

#include "runtime/field/polynomial.hpp"
#include "runtime/field/scalar.hpp"
#include "runtime/wire/codec.hpp"
#include "runtime/wire/encoding.hpp"

namespace medc::rt {
namespace {

using Layout = EnvelopeLayout;

/// A hash of a seed, with the run, the client's key and the serial, and the position of its set.
Digest hash_seed(std::string_view label, ByteView front, std::size_t set, ByteView seed) {
  const auto position = static_cast<std::uint32_t>(set);
  Writer input(Layout::masked + 2 * sizeof(Digest));
  input.bytes(bytes_of(label)).bytes(front.subspan(Layout::run, Layout::after - Layout::run));
  return sha256(input.bytes(raw_bytes(position)).bytes(seed).take());
}

constexpr std::string_view seed_hash_label = "medc seed hash";
constexpr std::string_view seed_stream_label = "medc seed stream";

Bytes front_of(const Digest& run, const Heading& heading) {
  Writer front;
  front.bytes(raw_bytes(envelope_version)).bytes(run).bytes(heading.client);
  return front.bytes(raw_bytes(heading.serial)).bytes(raw_bytes(heading.after)).take();
}

/// An agent can register an inbox key that gives the same shared secret as another's, so the nonce
/// must tell their boxes apart. Under one nonce, the seeds of either would give away the other's.
Digest nonce_for(AgentId agent, Digest of_front) {
  of_front[crypto_box_NONCEBYTES - 1] = agent;
  return of_front;
}

ByteView seed_at(ByteView seeds, std::size_t index) {
  return seeds.subspan(index * seed_bytes, seed_bytes);
}

}  // namespace

EnvelopeLayout::EnvelopeLayout(const CircuitHeader& header)
    : element_bytes((header.prime.bit_width() + 7) / 8),
      hashes(masked + element_bytes * header.submission_width),
      sender(hashes + sizeof(Digest) * static_cast<std::size_t>(subset_count(header.n, header.t))),
      boxes(sender + sizeof(KeyBytes)),
      box_bytes(crypto_box_MACBYTES +
                seed_bytes * static_cast<std::size_t>(subset_count(header.n - 1, header.t))),
      signature(boxes + header.n * box_bytes),
      size(signature + sizeof(Signature)) {}

Envelopes::Envelopes(const Protocol& protocol)
    : header_(protocol.circuit.header),
      of_clients_(client_schema(protocol.schema)),
      of_public_(public_schema(protocol.schema)),
      layout_(header_),
      field_(Field::create(header_.prime.to_words())),
      sets_(sets_of_size(header_.n, header_.t)),
      sets_of_(header_.n),
      weights_(header_.n) {
  require_sodium();
  for (std::size_t set = 0; set < sets_.size(); ++set) {
    const Scalar scale = field_->inverse(vanishing_at(*field_, sets_[set], secret_point));
    for (AgentId agent = 0; agent < header_.n; ++agent) {
      if (sets_[set][agent]) continue;
      sets_of_[agent].push_back(set);
      weights_[agent].push_back(
          field_->mul(scale, vanishing_at(*field_, sets_[set], point_of(agent))));
    }
  }
}

Bytes Envelopes::pack(View elements) const {
  const std::size_t each = layout_.element_bytes;
  Bytes bytes(elements.size * each);
  for (std::size_t index = 0; index < elements.size; ++index) {
    std::memcpy(&bytes[index * each], elements.data + index * elements.words, each);
  }
  return bytes;
}

std::optional<Vec> Envelopes::unpack(ByteView bytes, std::size_t count) const {
  const std::size_t each = layout_.element_bytes;
  if (bytes.size() != count * each) return {};
  Vec elements = field_->zeros(count);
  for (std::size_t index = 0; index < count; ++index) {
    std::memcpy(elements.span(index, 1).data, &bytes[index * each], each);
  }
  if (!field_->reduced(elements)) return {};
  return elements;
}

// Each candidate takes as many bytes as an element, is cut to the prime's bits, and is passed over
// unless it is below the prime.
void Envelopes::expand(Span out, const Digest& key, std::uint64_t stream) const {
  constexpr std::size_t block = 64, blocks_at_once = 64;
  const std::size_t each = layout_.element_bytes;
  const auto top =
      static_cast<std::uint8_t>(0xff >> (8 * each - scalar::bit_width(field_->prime())));
  std::array<std::uint8_t, crypto_stream_chacha20_ietf_NONCEBYTES> nonce{};
  std::memcpy(nonce.data(), &stream, sizeof stream);
  Bytes bytes;
  for (std::size_t filled = 0, blocks = 0; filled < out.size;) {
    const std::size_t more = std::min((out.size - filled) * each / block + 1, blocks_at_once);
    bytes.resize(bytes.size() + more * block);
    std::uint8_t* const fresh = bytes.data() + bytes.size() - more * block;
    crypto_stream_chacha20_ietf_xor_ic(fresh, fresh, more * block, nonce.data(), blocks,
                                       key.data());
    blocks += more;
    std::size_t used = 0;
    for (; used + each <= bytes.size() && filled < out.size; used += each) {
      bytes[used + each - 1] &= top;
      Scalar candidate{};
      std::memcpy(candidate.data(), &bytes[used], each);
      if (scalar::less(candidate, field_->prime())) out.set(filled++, candidate);
    }
    bytes.erase(bytes.begin(), bytes.begin() + static_cast<std::ptrdiff_t>(used));
  }
}

void Envelopes::add_streams(Span sum, ByteView front, std::span<const std::size_t> sets,
                            ByteView seeds, std::span<const Scalar> weights,
                            std::uint64_t stream) const {
  Vec term = field_->vec(sum.size);
  for (std::size_t index = 0; index < sets.size(); ++index) {
    expand(term, hash_seed(seed_stream_label, front, sets[index], seed_at(seeds, index)), stream);
    field_->affine(term, term, weights[index], scalar::zero);
    field_->add(sum, sum, term);
  }
}

void Envelopes::take_off_streams(Span values, ByteView front, ByteView seeds,
                                 std::uint64_t stream) const {
  std::vector<std::size_t> all(sets_.size());
  std::iota(all.begin(), all.end(), 0);
  add_streams(values, front, all, seeds, std::vector(all.size(), field_->negate(scalar::one)),
              stream);
}

Vec Envelopes::encode(const Message& submission) const {
  return encode_upstream(of_clients_, *field_, submission);
}

Sealed Envelopes::seal(const RunKeys& keys, const Signer& signer, std::uint64_t serial,
                       std::uint64_t after, View elements, Generator& random) const {
  MEDC_ASSERT(elements.size == header_.submission_width);
  Bytes seeds(sets_.size() * seed_bytes);
  random.fill(seeds);
  Bytes envelope = front_of(keys.run, {{}, signer.key(), serial, after});
  Vec masked(elements);
  take_off_streams(masked, envelope, seeds, 0);
  append(envelope, pack(masked));
  for (std::size_t set = 0; set < sets_.size(); ++set) {
    append(envelope, hash_seed(seed_hash_label, envelope, set, seed_at(seeds, set)));
  }
  envelope.resize(layout_.size);
  box(envelope, keys, seeds, random);
  sign(envelope, signer);
  return {{heading(envelope), std::move(seeds)}, std::move(envelope)};
}

void Envelopes::box(Bytes& envelope, const RunKeys& keys, ByteView seeds, Generator& random) const {
  KeyBytes secret;
  random.fill(secret);
  std::ranges::copy(inbox_of(secret), &envelope[layout_.sender]);
  const Digest of_front = sha256(ByteView(envelope).first(layout_.boxes));
  for (AgentId agent = 0; agent < header_.n; ++agent) {
    const Digest nonce = nonce_for(agent, of_front);
    Bytes own;
    for (const std::size_t set : sets_of_[agent]) append(own, seed_at(seeds, set));
    // This fails only for an inbox key that nobody can own, and that box then stays bad.
    std::ignore =
        crypto_box_easy(&envelope[layout_.boxes + agent * layout_.box_bytes], own.data(),
                        own.size(), nonce.data(), keys.servers[agent].inbox.data(), secret.data());
  }
  sodium_memzero(secret.data(), secret.size());
}

void Envelopes::sign(Bytes& envelope, const Signer& signer) const {
  std::ranges::copy(signer.sign(Signed::envelope, heading(envelope).digest),
                    &envelope[layout_.signature]);
}

std::optional<Message> Envelopes::unpad(const RunKeys& keys, const Stub& stub, std::uint64_t number,
                                        ByteView padded) const {
  std::optional<Vec> elements = unpack(padded, header_.reply_width);
  if (!elements || of_clients_.downstream.empty() || number == 0 ||
      stub.seeds.size() != sets_.size() * seed_bytes) {
    return {};
  }
  take_off_streams(*elements, front_of(keys.run, stub.heading), stub.seeds, number);
  return decode_downstream(of_clients_, *field_, *elements);
}

std::optional<Message> Envelopes::read_publication(ByteView bytes) const {
  const std::optional<Vec> elements = unpack(bytes, header_.publication_width);
  if (!elements || of_public_.downstream.empty()) return {};
  return decode_downstream(of_public_, *field_, *elements);
}

std::optional<Status> Envelopes::flaw(ByteView envelope, const Digest& run) const {
  if (envelope.size() < Layout::masked) return Status::malformed;
  if (envelope[0] != envelope_version) return Status::wrong_version;
  if (!std::equal(run.begin(), run.end(), &envelope[Layout::run])) return Status::wrong_run;
  if (envelope.size() != layout_.size) return Status::malformed;
  Reader reader(envelope.subspan(Layout::serial));
  const auto serial = read_raw<std::uint64_t>(reader);
  const auto after = read_raw<std::uint64_t>(reader);
  if (after >= serial || serial > greatest_serial ||
      !unpack(reader.bytes(layout_.hashes - Layout::masked), header_.submission_width)) {
    return Status::malformed;
  }
  return {};
}

Heading Envelopes::heading(ByteView envelope) const {
  MEDC_ASSERT(envelope.size() == layout_.size);
  Reader reader(envelope.subspan(Layout::client));
  return {sha256(envelope.first(layout_.signature)), read_raw<ClientKey>(reader),
          read_raw<std::uint64_t>(reader), read_raw<std::uint64_t>(reader)};
}

std::optional<Opened> Envelopes::open(ByteView envelope, const Heading& heading, AgentId self,
                                      const KeyBytes& inbox_secret) const {
  if (!is_signed_by(heading.client, Signed::envelope, heading.digest,
                    envelope.subspan(layout_.signature))) {
    return {};
  }
  const std::vector<std::size_t>& own = sets_of_[self];
  Bytes seeds(own.size() * seed_bytes);
  const Digest nonce = nonce_for(self, sha256(envelope.first(layout_.boxes)));
  bool good =
      crypto_box_open_easy(seeds.data(), &envelope[layout_.boxes + self * layout_.box_bytes],
                           layout_.box_bytes, nonce.data(), &envelope[layout_.sender],
                           inbox_secret.data()) == 0;
  for (std::size_t index = 0; good && index < own.size(); ++index) {
    good = is_seed(envelope, own[index], seed_at(seeds, index));
  }
  if (!good) seeds.clear();
  return Opened{heading, Bytes(envelope.begin(), envelope.end()), std::move(seeds)};
}

std::variant<Opened, Status> Envelopes::inspect(ByteView envelope, const Digest& run, AgentId self,
                                                const KeyBytes& inbox_secret) const {
  if (const std::optional<Status> found = flaw(envelope, run)) return *found;
  std::optional<Opened> opened = open(envelope, heading(envelope), self, inbox_secret);
  if (!opened) return Status::wrong_signature;
  return std::move(*opened);
}

bool Envelopes::is_seed(ByteView envelope, std::size_t set, ByteView seed) const {
  const Digest hash = hash_seed(seed_hash_label, envelope, set, seed);
  return std::equal(hash.begin(), hash.end(), &envelope[layout_.hashes + set * sizeof(Digest)]);
}

Vec Envelopes::shares(const Opened& opened, AgentId self) const {
  const ByteView envelope = opened.envelope;
  Vec sum = unpack(envelope.subspan(Layout::masked, layout_.hashes - Layout::masked),
                   header_.submission_width)
                .value();
  MEDC_ASSERT(!opened.seeds.empty());
  add_streams(sum, envelope, sets_of_[self], opened.seeds, weights_[self], 0);
  return sum;
}

Vec Envelopes::shares_of_pad(const Opened& opened, AgentId self, std::uint64_t number) const {
  MEDC_ASSERT(!opened.seeds.empty() && number > 0);
  Vec sum = field_->zeros(header_.reply_width);
  add_streams(sum, opened.envelope, sets_of_[self], opened.seeds, weights_[self], number);
  return sum;
}

}  // namespace medc::rt
