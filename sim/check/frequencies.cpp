#include "sim/check/frequencies.hpp"

#include <cmath>
#include <initializer_list>

namespace medc::sim {

bool differ(const Frequency& a, const Frequency& b) {
  constexpr double critical_value = 38;
  const double pooled =
      static_cast<double>(a.hits + b.hits) / static_cast<double>(a.trials + b.trials);
  const auto term = [](std::uint64_t seen, double expected) {
    const auto count = static_cast<double>(seen);
    return seen == 0 ? 0 : 2 * count * std::log(count / expected);
  };
  double statistic = 0;
  for (const Frequency& sample : {a, b}) {
    const auto trials = static_cast<double>(sample.trials);
    statistic += term(sample.hits, trials * pooled) +
                 term(sample.trials - sample.hits, trials * (1 - pooled));
  }
  return statistic > critical_value;
}

}  // namespace medc::sim
