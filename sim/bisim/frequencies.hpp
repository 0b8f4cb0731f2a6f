#pragma once

// Tests that the real agents' coins are fair.
//
// A replay shows that they did with their draws what the trusted mediator does with the same ones.
// So the two worlds have the same odds if each draw is uniform, and the test looks at the draws
// themselves: there a bias is not spread over many outcomes, and the true probabilities are known.
// It also compares the outcomes under `calm` with their exact probabilities, where there are such.
//
// The test is sequential. It asks for runs until each count has either raised the alarm or ruled
// out a bias, and by Ville's inequality its error rates hold whenever it stops.

#include <functional>
#include <map>
#include <tuple>

#include "sim/bisim/forward.hpp"
#include "sim/explore/explore.hpp"

namespace medc::sim {

/// Fair coins fail a whole test with at most this probability.
inline constexpr double false_alarm_rate = 1e-9;
/// A probability that is off by so much is cleared with at most the probability `miss_rate`. It is
/// the bias of a coin that falls 2 in 3.
inline constexpr double least_bias = 1.0 / 6;
inline constexpr double miss_rate = 1e-4;

/// Counts how often something happens that should have a known probability.
class FrequencyCount {
 public:
  /// It raises a false alarm with at most the probability `alarm_rate`.
  FrequencyCount(std::string what, double probability, double alarm_rate);

  /// Says what is wrong, if the count is now too far off to be chance.
  Violation add(bool happened);
  std::uint64_t trials() const { return trials_; }
  /// Whether a bias of `least_bias` has been ruled out, in both directions.
  bool cleared() const { return !may_be_high_ && !may_be_low_; }

 private:
  double log_likelihood(double probability) const;
  bool rules_out(double rival) const;

  std::string what_;
  double probability_;
  double alarm_rate_;
  std::uint64_t hits_ = 0;
  std::uint64_t trials_ = 0;
  bool may_be_high_ = true;
  bool may_be_low_ = true;
};

class FrequencyTest {
 public:
  /// The probabilities that outcomes have under `calm`.
  void expect(const std::vector<Outcome>& outcomes);
  /// Counts a run, whose coins must be independent of those of all others.
  Violation add(const TurnSchedule& schedule, const ForwardRun& run);
  /// The schedule that should run next, if more is to be learnt.
  std::optional<TurnSchedule> next_schedule();

  std::size_t coins() const { return coins_.size(); }
  /// The coins that have not been tossed often enough to rule out a bias.
  std::size_t undecided_coins() const;

 private:
  /// A draw is known by who makes it, how many that actor has made before, and its bound.
  using CoinId = std::tuple<Actor, std::size_t, Scalar>;

  struct Coin {
    TurnSchedule schedule;  ///< One under which it has been tossed.
    std::vector<std::pair<std::function<bool(const BigInt&)>, FrequencyCount>> counts;
    FrequencyCount repeats;  ///< Of falling as the draw before it did.
    std::uint64_t tosses = 0;
    std::uint64_t runs_asked = 0;

    bool cleared() const;
  };

  Coin new_coin(const Toss& toss, std::size_t number, const TurnSchedule& schedule);
  Violation add_tosses(const TurnSchedule& schedule, const std::vector<Toss>& tosses);

  std::map<CoinId, Coin> coins_;
  std::size_t coin_counts_ = 0;
  std::map<Results, FrequencyCount> outcomes_;
};

}  // namespace medc::sim
