// A secret order from pseudorandom keys, for n > 3t + live.
//
// There is a step for each set T of t agents. The others take a permutation from the key that T
// lacks. They permute their shares and add a sharing of zero from the same key, without which a
// member of T would recognise its old shares. That gives a polynomial h, and T still needs its
// points of it.
//
// So 2t + 1 + live of the others send T their shares of h + R, which is enough to decode in spite
// of cheaters. Each member takes its own point, and subtracts its share of R. R is a pseudorandom
// sharing that hides h(0) from any t agents who include a member of T. It has a term only for the
// keys of such sets, since no other set sees h + R.
//
// The malicious agents lack one key. In its step they see only uniform values, so the order as a
// whole is uniform to them. Nobody waits but the members of T, and they only for honest agents.

#include <deque>

#include "runtime/engine/instance.hpp"
#include "runtime/field/scalar.hpp"
#include "runtime/opening/decoder.hpp"
#include "runtime/opening/opening.hpp"
#include "runtime/preprocessing/pseudorandom.hpp"
#include "runtime/shuffle/shuffle.hpp"

namespace medc::rt {
namespace {

/// The streams of a step, which are named by its path and one of these.
enum class StepStream : std::uint8_t { zero, mask };

struct KeyedStep {
  AgentSet outsiders;  ///< T.
  AgentSet senders;
  const PseudorandomKeys::Key* key = nullptr;  ///< Null for a member of T.
  Permutation permutation;
};

/// Carries one slice of h + R to the members of T.
class Handover final : public Instance {
 public:
  Handover(Context& context, Path path, const KeyedStep& step, std::size_t length)
      : Instance(context, Layer::opening, std::move(path)),
        decoder(context, context.thresholds().t, length),
        step_(step) {}

  void give(View shares) { send(step_.outsiders, OpeningStep::shares, {}, shares); }

  Decoder decoder;

 private:
  bool handle(AgentId from, Packet& packet) override {
    return packet.step<OpeningStep>() == OpeningStep::shares && step_.senders[from] &&
           decoder.add(from, std::move(packet.elements));
  }

  const KeyedStep& step_;
};

Span handover_slice(Span table, std::size_t slice) {
  const std::size_t start = slice * limits::shuffle_slice;
  return table.slice(start, std::min(limits::shuffle_slice, table.size - start));
}

class KeyedShuffle final : public Shuffle {
 public:
  KeyedShuffle(Context& context, const PseudorandomKeys& keys, const Path& path,
               std::size_t entries)
      : context_(context), keys_(keys) {
    const Scope scope(context, path);
    const Thresholds& thresholds = context.thresholds();
    auto key = keys.keys().begin();
    for (const AgentSet& outsiders : sets_of_size(context.n(), thresholds.t)) {
      KeyedStep& step = steps_.emplace_back();
      step.outsiders = outsiders;
      // The first sender changes from step to step, which spreads the work.
      const std::size_t senders =
          thresholds.t == 0 ? 0 : thresholds.to_decode(thresholds.t) + thresholds.live;
      for (std::size_t next = steps_.size(); step.senders.count() < senders; ++next) {
        step.senders[next % context.n()] = !outsiders[next % context.n()];
      }
      if (outsiders[context.self()]) continue;
      step.key = &*key++;
      Generator generator = PseudorandomKeys::generator(*step.key, path);
      step.permutation = random_permutation(generator, entries);
    }
  }

  Task<> apply(Path path, Span table, Direction direction) const override {
    const Scope scope(context_, path);
    const auto step_at = [&](std::size_t number) -> const KeyedStep& {
      return steps_[direction == Direction::forwards ? number : steps_.size() - 1 - number];
    };
    for (std::size_t number = 0; number < steps_.size();) {
      // It listens for the next step in which it is in T, so that faster agents' slices need not
      // be deferred while it works through the steps before.
      std::size_t awaited = number;
      while (awaited < steps_.size() && step_at(awaited).key != nullptr) ++awaited;
      std::deque<Handover> slices;
      if (awaited < steps_.size()) listen(slices, path / awaited, step_at(awaited), table);
      for (; number < awaited; ++number) lead(path / number, step_at(number), table, direction);
      if (number == steps_.size()) break;
      co_await catch_up(slices, path / number, step_at(number), table);
      ++number;
    }
  }

 private:
  /// This agent's shares of R.
  KeyStreams masks(const Path& path, const KeyedStep& step) const {
    std::vector<Scalar> weights;
    for (const PseudorandomKeys::Key& key : keys_.keys()) {
      weights.push_back((key.outsiders & step.outsiders).any() ? key.weight : scalar::zero);
    }
    return {context_, keys_, path / StepStream::mask, weights};
  }

  /// The part of an agent outside T.
  void lead(const Path& path, const KeyedStep& step, Span table, Direction direction) const {
    const Field& field = context_.field();
    const std::size_t t = context_.thresholds().t;
    reorder(table, step.permutation, direction);
    if (t == 0) return;

    Generator coefficients = PseudorandomKeys::generator(*step.key, path / StepStream::zero);
    std::optional<KeyStreams> mask;
    if (step.senders[context_.self()]) mask.emplace(masks(path, step));
    const std::vector<Scalar> weights = powers(field, field.from(point_of(context_.self())), t + 1);
    Vec scratch = field.vec(t * handover_slice(table, 0).size);
    for (std::size_t slice = 0; slice * limits::shuffle_slice < table.size; ++slice) {
      const Span shares = handover_slice(table, slice);
      coefficients.fill(field, scratch.span(0, t * shares.size));
      std::vector<View> terms = blocks_of(scratch.view(0, t * shares.size), t);
      terms.insert(terms.begin(), shares);
      field.combine(shares, terms, weights);
      if (!mask) continue;
      const Span masked = scratch.span(0, shares.size);
      mask->generate(masked);
      field.add(masked, masked, shares);
      Handover(context_, path / slice, step, shares.size).give(masked);
    }
  }

  void listen(std::deque<Handover>& slices, const Path& path, const KeyedStep& step,
              Span table) const {
    for (std::size_t slice = 0; slice * limits::shuffle_slice < table.size; ++slice) {
      const View shares = handover_slice(table, slice);
      slices.emplace_back(context_, path / slice, step, shares.size);
      context_.allow(queue_cost(limits::path_bytes + shares.byte_size()));
    }
  }

  /// The part of a member of T.
  Task<> catch_up(std::deque<Handover>& slices, Path path, const KeyedStep& step,
                  Span table) const {
    KeyStreams mask = masks(path, step);
    Vec own_mask = context_.field().vec(handover_slice(table, 0).size);
    for (std::size_t slice = 0; !slices.empty(); ++slice, slices.pop_front()) {
      const Decoder& decoder = slices.front().decoder;
      co_await context_.until([&] { return decoder.decoded(); });
      const Span shares = handover_slice(table, slice);
      decoder.evaluate(shares, point_of(context_.self()));
      mask.generate(own_mask.span(0, shares.size));
      context_.field().sub(shares, shares, own_mask.view(0, shares.size));
    }
  }

  Context& context_;
  const PseudorandomKeys& keys_;
  std::vector<KeyedStep> steps_;
};

}  // namespace

std::unique_ptr<Shuffle> keyed_shuffle(Context& context, const PseudorandomKeys& keys,
                                       const Path& path, std::size_t entries) {
  MEDC_ASSERT(context.thresholds().opens_products() && keys.ready());
  return std::make_unique<KeyedShuffle>(context, keys, path, entries);
}

}  // namespace medc::rt
