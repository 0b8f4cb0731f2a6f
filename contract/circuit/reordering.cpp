#include "contract/circuit/reordering.hpp"

#include <algorithm>
#include <bit>

namespace medc {
namespace {

/// A digit of b bits takes 4^b local products for each entry, which past this outweigh its saving.
constexpr std::uint32_t widest_digit = 6;

/// The coins that the agreement on each dealer of networks may take.
constexpr double coins_per_dealer = 4;

/// C(n, k), up to a number that is beyond any suite.
std::uint64_t choose(std::uint32_t n, std::uint32_t k) {
  constexpr std::uint64_t most = 1U << 16;
  std::uint64_t count = 1;
  for (std::uint32_t chosen = 0; chosen < k && count < most; ++chosen) {
    count = count * (n - chosen) / (chosen + 1);
  }
  return std::min(count, most);
}

/// Roughly the nanoseconds that all agents together spend on each kind of work.
struct Prices {
  static constexpr std::uint64_t sent = 12;       ///< An element, over TLS.
  static constexpr std::uint64_t generated = 2;   ///< An element of a pseudorandom stream.
  static constexpr std::uint64_t packet = 8'000;  ///< Whatever its length.

  explicit Prices(const Settings& settings) {
    const std::uint64_t n = settings.n, t = settings.t, pairs = n * (n - 1);
    const std::uint64_t packed = std::max<std::uint64_t>(settings.quorum(), t + 1) - t;
    const bool has_keys = settings.security == Security::computational;
    const bool signs = settings.security == Security::statistical || !settings.opens_products();
    const std::uint64_t opening = n + sent * pairs * std::min<std::uint64_t>(packed, 2) / packed;
    const std::uint64_t keys_held = choose(settings.n - 1, settings.t);
    sharing = sent * (n - 1) * (signs ? (t + 1) * (t + 2) : n + t - 1);
    const std::uint64_t random = n * (has_keys ? generated * keys_held : sharing / packed);
    const std::uint64_t triple = has_keys ? 2 * n * random + 3 * sent * pairs : 4 * n * sharing;
    multiplication = opening + (settings.opens_products() ? (t + 1) * random : opening + triple);
    round = packet * pairs;

    const std::uint64_t senders = 2 * t + 1 + settings.live;
    const std::uint64_t masks = keys_held - choose(settings.n - 1 - settings.t, settings.t);
    step = senders * (sent * t + generated * masks) + n * generated * (t + 2);
    step_round = packet * senders * t;
  }

  std::uint64_t sharing, multiplication, round;
  /// One of the C(n, t) steps of a shuffle by keys: for each element, and besides.
  std::uint64_t step, step_round;
};

}  // namespace

std::uint64_t network_switches(std::uint32_t entries) {
  if (entries < 2) return 0;
  const std::uint64_t levels = std::bit_width(entries - 1);
  return entries * levels - (std::uint64_t{1} << levels) + 1;
}

std::uint32_t network_layers(std::uint32_t entries) {
  return entries < 2 ? 0 : 2 * static_cast<std::uint32_t>(std::bit_width(entries - 1)) - 1;
}

ReorderingPlan::ReorderingPlan(const Settings& settings, std::uint32_t entries)
    : settings_(settings), entries_(entries) {
  // The choices change only after a power of two, so a worst case need try only those lengths.
  const std::uint32_t length = std::bit_ceil(std::clamp(entries, 2U, 1U << 31));
  const Prices prices(settings);
  // What a digit of a sort takes: one order, two lanes forwards, and one back.
  constexpr std::uint64_t lanes = 3, passes = 2, rounds_to_agree = 16;
  const std::uint64_t networks = settings.witnesses();
  const std::uint64_t each_switch =
      networks * (lanes + 1) * prices.multiplication + (networks + settings.live) * prices.sharing;
  const std::uint64_t rounds =
      passes * networks * network_layers(length) + rounds_to_agree * settings.n;
  price_of_shuffle_ = each_switch * std::bit_width(length - 1) + rounds * prices.round / length;

  if (settings.security != Security::computational || !settings.opens_products()) return;
  const std::uint64_t by_keys =
      choose(settings.n, settings.t) * (lanes * prices.step + passes * prices.step_round / length);
  uses_keys_ = by_keys <= price_of_shuffle_;
  price_of_shuffle_ = std::min(price_of_shuffle_, by_keys);
}

std::uint32_t ReorderingPlan::lanes_per_pass() const {
  return std::max(elements_per_pass / std::max(entries_, 1U), 1U);
}

std::vector<std::uint32_t> ReorderingPlan::digit_widths(std::uint32_t key_bits) const {
  const std::uint64_t multiplication =
      Prices(settings_).multiplication * (settings_.opens_products() ? 1 : 2);
  const auto price_of_digit = [&](std::uint64_t width) {
    const std::uint64_t values = std::uint64_t{1} << width;
    return (values - 1) * multiplication + values * values * settings_.n / 2;
  };
  std::vector<std::uint32_t> best;
  double least = 0;
  // The values of a digit must differ in the field.
  for (std::uint32_t widest = 1; widest <= std::min(widest_digit, key_bits); ++widest) {
    if (widest > 1 && settings_.prime < BigInt(1 << widest)) break;
    const std::uint32_t digits = (key_bits + widest - 1) / widest;
    std::vector<std::uint32_t> widths(digits, key_bits / digits);
    std::fill_n(widths.begin(), key_bits % digits, key_bits / digits + 1);
    // Sums alone are rounded alike on every machine.
    double price = 0;
    for (std::uint32_t digit = 0; digit < digits; ++digit) {
      price +=
          static_cast<double>(price_of_digit(widths[digit]) + (digit > 0 ? price_of_shuffle_ : 0));
    }
    if (best.empty() || price < least) {
      best = std::move(widths);
      least = price;
    }
  }
  return best;
}

void ReorderingPlan::add_order(Reordering& cost) const {
  cost.orders += 1;
  if (uses_keys_) return;
  const std::uint64_t switches = network_switches(entries_);
  const auto checks = static_cast<double>(settings_.witnesses() * switches);
  const std::uint64_t pieces = settings_.witnesses() * (switches / elements_per_pass + 1);
  cost.switches += static_cast<double>(switches);
  cost.multiplications += checks;
  cost.linear += checks;
  cost.random_values += coins_per_dealer * settings_.n;
  // With triples, a product is first made and then opened.
  if (!settings_.opens_products()) cost.opened += checks;
  cost.rounds += static_cast<double>(pieces * (settings_.opens_products() ? 1 : 2));
}

void ReorderingPlan::add_passes(Reordering& cost, std::uint32_t lanes) const {
  const std::uint32_t passes = (lanes + lanes_per_pass() - 1) / lanes_per_pass();
  cost.shuffled += static_cast<double>(entries_) * lanes;
  if (uses_keys_) {
    if (settings_.t > 0)
      cost.rounds += static_cast<double>(passes * choose(settings_.n, settings_.t));
    return;
  }
  const double networks = settings_.witnesses();
  const double products = networks * static_cast<double>(network_switches(entries_)) * lanes;
  cost.multiplications += products;
  cost.linear += 3 * products;
  cost.rounds += passes * networks * network_layers(entries_);
}

void ReorderingPlan::add_digit(Reordering& cost, std::uint32_t width) const {
  const double values = 1U << width;
  const double inner_product = settings_.opens_products() ? 1 : values - 1;
  cost.multiplications += entries_ * (values - 2 + inner_product);
  cost.linear += entries_ * (width + values * (values + 2));
  cost.rounds += width > 1 ? width + 1 : 1;
}

Reordering ReorderingPlan::cost(Op op, std::uint32_t lanes) const {
  Reordering total;
  if (entries_ < 2) return total;
  // An order is prepared by shuffling it, with any lanes that go along, and opening it.
  const auto prepare = [&](std::uint32_t along) {
    add_order(total);
    add_passes(total, 1 + along);
    total.opened += entries_;
    total.rounds += 1;
  };
  if (op == Op::shuffle) {
    add_order(total);
    add_passes(total, 1);
  } else if (op == Op::rank) {
    const std::vector<std::uint32_t> widths = digit_widths(lanes);
    for (std::size_t digit = 0; digit < widths.size(); ++digit) {
      add_digit(total, widths[digit]);
      if (digit == 0) continue;
      prepare(1);
      add_passes(total, 1);
    }
  } else {
    prepare(0);
    add_passes(total, lanes);
  }
  return total;
}

Reordering cost_of_reordering(const Settings& settings, Op op, std::uint32_t entries,
                              std::uint32_t lanes) {
  // A shorter table may have another plan, with more digits or with networks in place of keys.
  Reordering most;
  for (std::uint32_t length = entries; length > 1; length = std::bit_floor(length - 1)) {
    const Reordering cost = ReorderingPlan(settings, length).cost(op, lanes);
    for (double Reordering::*count :
         {&Reordering::multiplications, &Reordering::linear, &Reordering::random_values,
          &Reordering::opened, &Reordering::orders, &Reordering::shuffled, &Reordering::rounds,
          &Reordering::switches}) {
      most.*count = std::max(most.*count, cost.*count);
    }
  }
  return most;
}

}  // namespace medc
