#include "sim/bisim/frequencies.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace medc::sim {
namespace {

/// Each value of a narrower draw has a count of its own.
constexpr int most_counted_values = 16;
constexpr std::size_t counted_bits = 4;

/// How many of the numbers below `bound` have this bit set.
BigInt numbers_with_bit(const BigInt& bound, std::size_t bit) {
  const BigInt half = BigInt::power_of_two(bit);
  return bound / (2 * half) * half + std::max(bound % (2 * half) - half, BigInt(0));
}

}  // namespace

FrequencyCount::FrequencyCount(std::string what, double probability, double alarm_rate)
    : what_(std::move(what)), probability_(probability), alarm_rate_(alarm_rate) {}

double FrequencyCount::log_likelihood(double probability) const {
  return static_cast<double>(hits_) * std::log(probability) +
         static_cast<double>(trials_ - hits_) * std::log1p(-probability);
}

bool FrequencyCount::rules_out(double rival) const {
  constexpr double edge = 1e-9;
  if (rival < -edge || rival > 1 + edge) return true;
  return log_likelihood(std::clamp(rival, edge, 1 - edge)) - log_likelihood(probability_) <=
         std::log(miss_rate);
}

Violation FrequencyCount::add(bool happened) {
  ++trials_;
  hits_ += happened ? 1 : 0;
  may_be_high_ = may_be_high_ && !rules_out(probability_ + least_bias);
  may_be_low_ = may_be_low_ && !rules_out(probability_ - least_bias);
  // The likelihood of the counts, averaged over all probabilities, is a beta function.
  const auto log_factorial = [](std::uint64_t k) {
    return std::lgamma(static_cast<double>(k + 1));
  };
  const double on_average =
      log_factorial(hits_) + log_factorial(trials_ - hits_) - log_factorial(trials_ + 1);
  if (on_average - log_likelihood(probability_) < -std::log(alarm_rate_)) return std::nullopt;
  return fmt::format("the coins are biased: {} in {} of {} runs, but its probability is {:.4g}",
                     what_, hits_, trials_, probability_);
}

bool FrequencyTest::Coin::cleared() const {
  // Few runs may make a draw of the same range just before this one, and that would never decide.
  if (4 * repeats.trials() > tosses && !repeats.cleared()) return false;
  return std::ranges::all_of(counts, [](const auto& count) { return count.second.cleared(); });
}

// Half of the false alarms are the outcomes' to share, and half the coins'.
void FrequencyTest::expect(const std::vector<Outcome>& outcomes) {
  const double alarm_rate = false_alarm_rate / 2 / static_cast<double>(outcomes.size());
  for (std::size_t index = 0; index < outcomes.size(); ++index) {
    const double probability = outcomes[index].probability.value_or(Chance()).value.to_double();
    if (probability <= 0 || probability >= 1) continue;
    outcomes_.try_emplace(outcomes[index],
                          fmt::format("outcome {} of `medc explore` came", index + 1), probability,
                          alarm_rate);
  }
}

FrequencyTest::Coin FrequencyTest::new_coin(const Toss& toss, std::size_t number,
                                            const TurnSchedule& schedule) {
  const BigInt bound = BigInt::from_unsigned_words(toss.bound);
  const std::string name = fmt::format(
      "draw {} of {}, from 0..{},", number,
      toss.actor ? fmt::format("agent {}", *toss.actor) : "the mediator", bound.to_string());
  // Nobody knows how many counts there will be, but 1 / (k (k + 1)) adds up to 1.
  const auto count_of = [&](const std::string& what, const BigInt& values) {
    const auto k = static_cast<double>(++coin_counts_);
    return FrequencyCount(name + " " + what, Fraction(values, bound).to_double(),
                          false_alarm_rate / 2 / (k * (k + 1)));
  };
  Coin coin{schedule, {}, count_of("was the same as the draw before", 1)};
  const bool narrow = bound <= most_counted_values;
  for (int face = bound == 2 ? 1 : 0; narrow && face < bound; ++face) {
    coin.counts.emplace_back([face](const BigInt& value) { return value == face; },
                             count_of(fmt::format("was {}", face), 1));
  }
  for (int quarter = 1; bound >= 4 && quarter < 4; ++quarter) {
    const BigInt limit = bound * quarter / 4;
    coin.counts.emplace_back([limit](const BigInt& value) { return value < limit; },
                             count_of(fmt::format("was below {}", limit.to_string()), limit));
  }
  for (std::size_t bit = 0; bit < counted_bits && BigInt::power_of_two(bit + 2) <= bound; ++bit) {
    coin.counts.emplace_back(
        [bit](const BigInt& value) { return value.bit(bit); },
        count_of(fmt::format("had bit {} set", bit), numbers_with_bit(bound, bit)));
  }
  return coin;
}

Violation FrequencyTest::add_tosses(const TurnSchedule& schedule, const std::vector<Toss>& tosses) {
  std::map<Actor, std::size_t> made;
  const Toss* before = nullptr;
  for (const Toss& toss : tosses) {
    const std::size_t number = ++made[toss.actor];
    if (toss.bound == Scalar{1}) continue;
    const CoinId id{toss.actor, number, toss.bound};
    if (!coins_.contains(id)) coins_.emplace(id, new_coin(toss, number, schedule));
    Coin& coin = coins_.at(id);
    ++coin.tosses;
    const BigInt value = BigInt::from_unsigned_words(toss.value);
    for (auto& [holds, count] : coin.counts) {
      if (Violation violation = count.add(holds(value))) return violation;
    }
    if (before != nullptr && before->bound == toss.bound) {
      if (Violation violation = coin.repeats.add(before->value == toss.value)) return violation;
    }
    before = &toss;
  }
  return std::nullopt;
}

Violation FrequencyTest::add(const TurnSchedule& schedule, const ForwardRun& run) {
  if (Violation violation = add_tosses(schedule, run.tosses)) return violation;
  if (!schedule.turns.empty() || schedule.rest.kind != Schedule::Kind::calm) return std::nullopt;
  for (auto& [results, count] : outcomes_) {
    if (Violation violation = count.add(run.finished && run == results)) return violation;
  }
  return std::nullopt;
}

std::optional<TurnSchedule> FrequencyTest::next_schedule() {
  const auto is_open = [](const auto& outcome) { return !outcome.second.cleared(); };
  if (std::ranges::any_of(outcomes_, is_open)) return TurnSchedule();
  for (auto& [id, coin] : coins_) {
    // A coin that few runs toss would use up the runs, and is left undecided.
    const bool rare = coin.runs_asked > 20 + 4 * coin.tosses;
    if (rare || coin.cleared()) continue;
    ++coin.runs_asked;
    return coin.schedule;
  }
  return std::nullopt;
}

std::size_t FrequencyTest::undecided_coins() const {
  return std::ranges::count_if(coins_, [](const auto& coin) { return !coin.second.cleared(); });
}

}  // namespace medc::sim
