#pragma once

// Counts that may be vast, such as the work of loops within loops. They stop at `countless` instead
// of wrapping round, so that a bound stays a bound.

#include <cstdint>
#include <limits>

namespace medc {

/// It stands for itself and for any greater number.
inline constexpr std::uint64_t countless = std::numeric_limits<std::uint64_t>::max();

constexpr std::uint64_t saturated_sum(std::uint64_t a, std::uint64_t b) {
  return a > countless - b ? countless : a + b;
}

constexpr std::uint64_t saturated_product(std::uint64_t a, std::uint64_t b) {
  return b != 0 && a > countless / b ? countless : a * b;
}

/// The least count that is at least this number, which is not negative.
constexpr std::uint64_t saturated_count(double number) {
  if (number >= static_cast<double>(countless)) return countless;
  const auto whole = static_cast<std::uint64_t>(number);
  return whole + (static_cast<double>(whole) < number ? 1 : 0);
}

}  // namespace medc
