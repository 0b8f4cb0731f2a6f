#include "runtime/preprocessing/pseudorandom.hpp"

#include <mutex>

#include "runtime/base/digest.hpp"
#include "runtime/engine/instance.hpp"
#include "runtime/field/scalar.hpp"
#include "runtime/opening/opening.hpp"
#include "runtime/preprocessing/random_pool.hpp"
#include "runtime/wire/codec.hpp"

namespace medc::rt {

std::size_t elements_per_key(const Scalar& prime) {
  const std::size_t entropy = scalar::bit_width(prime) - 1;
  return (8 * sizeof(Seed) + entropy - 1) / entropy;
}

PseudorandomKeys::PseudorandomKeys(Context& context, const Path& path, const SharingScheme& scheme)
    : setup_(set_up(context, path, scheme)) {}

Task<> PseudorandomKeys::set_up(Context& context, Path path, const SharingScheme& scheme) {
  const Field& field = context.field();
  const std::vector<AgentSet> sets = sets_of_size(context.n(), context.thresholds().t);
  const std::size_t length = elements_per_key(field.prime());
  RandomPool pool(context, path / KeyPart::pool, scheme);
  const Vec shares = co_await pool.take(sets.size() * length);

  const std::size_t held = sets.size() * (context.n() - context.thresholds().t) / context.n();
  std::vector<Vec> shares_for;
  for (AgentId holder = 0; holder < context.n(); ++holder) {
    Vec& theirs = shares_for.emplace_back(field.vec(held * length));
    std::size_t filled = 0;
    for (std::size_t key = 0; key < sets.size(); ++key) {
      if (sets[key][holder]) continue;
      theirs.span(filled++ * length, length).assign(shares.view(key * length, length));
    }
  }
  const Vec material =
      co_await open_privately(context, path / KeyPart::opening, std::move(shares_for));
  for (const AgentSet& set : sets) {
    if (set[context.self()]) continue;
    keys_.push_back({set, vanishing_at(context.field(), set, point_of(context.self())),
                     Vec(material.view(keys_.size() * length, length))});
  }
}

Generator PseudorandomKeys::generator(const Key& key, const Path& stream) {
  const View material = key.material;
  Writer input;
  input.block(bytes_of("medc pseudorandom sharing")).block(bytes_of(stream.encoded()));
  input.bytes({reinterpret_cast<const std::uint8_t*>(material.data), material.byte_size()});
  return Generator(sha256(input.take()));
}

KeyStreams::KeyStreams(const Context& context, const PseudorandomKeys& keys, const Path& stream,
                       std::span<const Scalar> weights)
    : field_(context.field()) {
  for (std::size_t key = 0; key < weights.size(); ++key) {
    if (weights[key] == scalar::zero) continue;
    generators_.push_back(PseudorandomKeys::generator(keys.keys()[key], stream));
    weights_.push_back(weights[key]);
  }
}

void KeyStreams::generate(Span out) {
  if (generators_.empty()) return out.fill(scalar::zero);
  constexpr std::size_t products_per_word = 3;  // About what AES costs.
  std::mutex mutex;
  bool begun = false;
  field_.in_parallel(generators_.size(), products_per_word * out.size * out.words,
                     [&](std::size_t first, std::size_t count) {
                       if (count == generators_.size()) return sum_streams(out, first, count);
                       Vec part = field_.vec(out.size);
                       sum_streams(part, first, count);
                       const std::lock_guard lock(mutex);
                       std::exchange(begun, true) ? field_.add(out, out, part) : out.assign(part);
                     });
}

void KeyStreams::sum_streams(Span out, std::size_t first, std::size_t count) {
  // Every key's outputs for one block should fit the cache together.
  const std::size_t block = std::clamp<std::size_t>(32768 / count, 64, 1024);
  Vec outputs = field_.vec(count * std::min(block, out.size));
  for (std::size_t start = 0; start < out.size; start += block) {
    const std::size_t size = std::min(block, out.size - start);
    for (std::size_t key = 0; key < count; ++key) {
      generators_[first + key].fill(field_, outputs.span(key * size, size));
    }
    field_.combine(out.slice(start, size), blocks_of(outputs.view(0, count * size), count),
                   std::span(weights_).subspan(first, count));
  }
}

Task<Vec> PseudorandomSource::take(std::size_t count) {
  if (!streams_) {
    co_await context_.until([this] { return keys_.ready(); });
    std::vector<Scalar> weights;
    for (const PseudorandomKeys::Key& key : keys_.keys()) weights.push_back(key.weight);
    streams_.emplace(context_, keys_, stream_, weights);
    block_ = context_.field().vec(256);
    used_ = block_.size();
  }
  Vec taken = context_.field().vec(count);
  for (std::size_t filled = 0, part = 0; filled < count; filled += part) {
    if (used_ == block_.size() && count - filled >= block_.size()) {
      part = count - filled;
      streams_->generate(taken.span(filled, part));
      continue;
    }
    if (used_ == block_.size()) {
      streams_->generate(block_);
      used_ = 0;
    }
    part = std::min(count - filled, block_.size() - used_);
    taken.span(filled, part).assign(block_.view(used_, part));
    used_ += part;
  }
  context_.observer().random_taken(taken);
  co_return taken;
}

}  // namespace medc::rt
