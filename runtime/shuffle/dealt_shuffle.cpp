// A secret order for any suite. t + 1 agreed dealers each share the switches of a network for a
// uniform permutation, and a table goes through one network after another.
//
// One of those dealers is honest, and the others were bound to their switches without knowing its.
// So the result is uniform, provided that their networks are permutations at all. They are if every
// switch is a bit, which is checked. A dealer who fails is malicious, so its network is simply left
// out: the honest one remains.
//
// Only t + 1 + live agents deal, since `live` of them may never finish. The others qualify for the
// core set at once. A core set leaves out at most `live` agents, so it has t + 1 who dealt.

#include <cstring>
#include <deque>

#include "contract/circuit/reordering.hpp"
#include "runtime/agreement/driver.hpp"
#include "runtime/engine/instance.hpp"
#include "runtime/field/scalar.hpp"
#include "runtime/shuffle/network.hpp"
#include "runtime/shuffle/shuffle.hpp"
#include "runtime/suite/arithmetic.hpp"

namespace medc::rt {
namespace {

/// Shares of one dealer's switches. Every chunk's sharing begins at once, so no agent ever has to
/// defer a packet of one, and the dealer alone sets the pace.
Task<Vec> share_switches(Context& context, const SharingScheme& scheme, Path path, AgentId dealer,
                         std::size_t entries) {
  const Field& field = context.field();
  const std::size_t count = network_switches(static_cast<std::uint32_t>(entries));
  const std::size_t longest = scheme.chunk_length(context.thresholds(), field.words());
  const auto length_of = [&](std::size_t chunk) {
    return std::min(longest, count - chunk * longest);
  };
  std::vector<std::unique_ptr<Sharing>> chunks;
  for (std::size_t chunk = 0; chunk * longest < count; ++chunk) {
    chunks.push_back(scheme.create(context, path / chunk, dealer, length_of(chunk)));
    context.allow(cost_between_two(scheme, context.thresholds(), field.words(), length_of(chunk)));
  }

  std::vector<bool> setting;
  if (dealer == context.self()) setting = route(random_permutation(context.generator(), entries));
  Vec shares = field.vec(count);
  for (std::size_t chunk = 0, dealt = 0; chunk < chunks.size(); ++chunk) {
    const std::size_t due = std::min(chunk + limits::switch_chunks_in_flight, chunks.size());
    for (; dealer == context.self() && dealt < due; ++dealt) {
      Vec bits = field.zeros(length_of(dealt));
      for (std::size_t k = 0; k < bits.size(); ++k) {
        bits.span().data[k * field.words()] = setting[dealt * longest + k] ? 1 : 0;
      }
      chunks[dealt]->deal(bits);
    }
    co_await context.until([&] { return chunks[chunk]->complete(); });
    shares.span(chunk * longest, length_of(chunk)).assign(chunks[chunk]->shares());
    chunks[chunk]->release();
    chunks[chunk].reset();
  }
  co_return shares;
}

/// Opens s·(s − 1) for every switch s. For an honest dealer those are all 0, and show nothing.
Task<bool> are_bits(Arithmetic& arithmetic, View switches) {
  const Field& field = arithmetic.context().field();
  constexpr std::size_t longest = ReorderingPlan::elements_per_pass;
  for (std::size_t start = 0; start < switches.size; start += longest) {
    const View piece = switches.slice(start, std::min(longest, switches.size - start));
    Vec less_one = field.vec(piece.size);
    field.affine(less_one, piece, scalar::one, field.negate(scalar::one));
    Task<Vec> opening = arithmetic.reveal_product(Purpose::order, Vec(piece), std::move(less_one));
    const Vec checks = co_await opening;
    if (checks.view() != field.zeros(piece.size).view()) co_return false;
  }
  co_return true;
}

/// Copies between a lane and a vector with one element for each switch of a layer. The lane starts
/// at the side of the first switch that is meant.
template <std::size_t words>
void copy_side(const SwitchLayer& layer, std::uint64_t* lane, std::uint64_t* side, bool to_lane) {
  for (std::size_t k = 0; k < layer.switches; ++k) {
    std::uint64_t* entry = lane + words * layer.position(k);
    std::uint64_t* element = side + words * k;
    std::memcpy(to_lane ? entry : element, to_lane ? element : entry, words * sizeof *lane);
  }
}

class DealtShuffle final : public Shuffle {
 public:
  DealtShuffle(Arithmetic& arithmetic, std::size_t entries, std::vector<Vec> networks)
      : arithmetic_(arithmetic),
        entries_(entries),
        layers_(switch_layers(entries)),
        networks_(std::move(networks)) {}

  Task<> apply(Path path, Span table, Direction direction) const override {
    const Scope scope(arithmetic_.context(), path);
    const std::size_t switches =
        networks_.size() * network_switches(static_cast<std::uint32_t>(entries_));
    arithmetic_.expect({.multiplications = switches * (table.size / entries_)});
    const std::size_t steps = networks_.size() * layers_.size();
    for (std::size_t taken = 0; taken < steps; ++taken) {
      const std::size_t step = direction == Direction::forwards ? taken : steps - 1 - taken;
      const SwitchLayer& layer = layers_[step % layers_.size()];
      co_await swap(table, layer,
                    networks_[step / layers_.size()].view(layer.first, layer.switches));
    }
  }

 private:
  /// A switch s takes a and b to a + s·(b − a) and b − s·(b − a).
  Task<> swap(Span table, const SwitchLayer& layer, View switches) const {
    const Field& field = arithmetic_.context().field();
    const std::size_t size = table.size / entries_ * layer.switches;
    Vec lower = field.vec(size), upper = field.vec(size);
    copy_sides(table, layer, lower, upper, false);
    Vec differences = field.vec(size), repeated = field.vec(size);
    field.sub(differences, upper, lower);
    for (std::size_t start = 0; start < size; start += layer.switches) {
      repeated.span(start, layer.switches).assign(switches);
    }
    Task<Vec> multiplying = arithmetic_.multiply(std::move(differences), std::move(repeated));
    const Vec moved = co_await multiplying;
    field.add(lower, lower, moved);
    field.sub(upper, upper, moved);
    copy_sides(table, layer, lower, upper, true);
  }

  void copy_sides(Span table, const SwitchLayer& layer, Span lower, Span upper,
                  bool to_table) const {
    const std::size_t words = table.words;
    const auto copy = words == 1 ? copy_side<1> : words == 2 ? copy_side<2> : copy_side<4>;
    for (std::size_t lane = 0; lane < table.size / entries_; ++lane) {
      std::uint64_t* entries = table.data + words * lane * entries_;
      const std::size_t offset = words * lane * layer.switches;
      copy(layer, entries, lower.data + offset, to_table);
      copy(layer, entries + words * layer.stride, upper.data + offset, to_table);
    }
  }

  Arithmetic& arithmetic_;
  std::size_t entries_;
  std::vector<SwitchLayer> layers_;
  std::vector<Vec> networks_;  // Shares of each one's switches.
};

}  // namespace

Task<std::unique_ptr<Shuffle>> dealt_shuffle(Arithmetic& arithmetic, const SharingScheme& scheme,
                                             Path path, std::size_t entries) {
  Context& context = arithmetic.context();
  const Thresholds& thresholds = context.thresholds();
  const Scope scope(context, path);
  arithmetic.expect({.revealed_products = thresholds.witnesses() *
                                          network_switches(static_cast<std::uint32_t>(entries)),
                     .random_values = coins_per_core_set(thresholds)});

  // The first dealer changes from order to order, which spreads the work.
  std::vector<Task<Vec>> dealings(context.n());
  for (std::uint64_t count = 0; count < thresholds.convincing(); ++count) {
    const auto dealer = static_cast<AgentId>((path.components().back() + count) % context.n());
    dealings[dealer] =
        share_switches(context, scheme, path / NetworkPart::dealings / dealer, dealer, entries);
  }
  Vec coins = co_await arithmetic.random(coins_per_core_set(thresholds));
  const auto qualifies = [&](AgentId agent) {
    return !dealings[agent].started() || dealings[agent].done();
  };
  Task<AgentSet> agreeing =
      agree_on_core_set(context, path / NetworkPart::core_set, scheme, std::move(coins), qualifies);
  const AgentSet core = co_await agreeing;

  std::vector<AgentId> dealers;
  for (AgentId agent = 0; agent < context.n(); ++agent) {
    if (core[agent] && dealings[agent].started() && dealers.size() < thresholds.witnesses()) {
      dealers.push_back(agent);
    } else {
      dealings[agent] = {};
    }
  }
  std::vector<Vec> networks;
  for (const AgentId dealer : dealers) {
    Vec switches = co_await dealings[dealer];
    if (co_await are_bits(arithmetic, switches)) {
      networks.push_back(std::move(switches));
    } else {
      context.blame(dealer, FaultKind::wrong_switches);
    }
  }
  co_return std::make_unique<DealtShuffle>(arithmetic, entries, std::move(networks));
}

}  // namespace medc::rt
