#pragma once

// The language's operations that make one array or list from another, whose type is `Result`.

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include <medc/generated/arrays.hpp>
#include <medc/role.hpp>

namespace medc::generated {

/// A `Result` whose first `count` elements, or as many as fit, are `make(0)`, `make(1)` and so on.
template <class Result, class Make>
Result tabulate(std::size_t count, const Make& make) {
  auto result = generated::zeros<Result>(count);
  for (std::size_t i = 0; i < count && i != result.size(); ++i) result[i] = make(i);
  return result;
}

template <class L>
void push(L& list, typename L::value_type item) {
  if (list.size() != L::max_size()) list.push_back(std::move(item));
}

template <class Result, class A>
Result resize(const A& items) {
  return generated::tabulate<Result>(items.size(), [&](std::size_t i) { return items[i]; });
}

template <class Result, class A, class Member>
Result column(const A& rows, Member member) {
  return generated::tabulate<Result>(rows.size(), [&](std::size_t i) { return rows[i].*member; });
}

template <class Result, class A, class B>
Result concat(const A& a, const B& b) {
  return generated::tabulate<Result>(
      a.size() + b.size(), [&](std::size_t i) { return i < a.size() ? a[i] : b[i - a.size()]; });
}

/// Brings a bound of a slice into the range from 0 to `most`.
template <class Number>
std::size_t bound(const Number& number, std::size_t most) {
  if (number <= 0) return 0;
  return generated::is_below(number, most) ? static_cast<std::size_t>(number) : most;
}

template <class Result, class A>
Result slice(const A& items, std::size_t lo, std::size_t hi) {
  return generated::tabulate<Result>(
      std::max(lo, hi) - lo, [&](std::size_t i) { return generated::element(items, lo + i); });
}

template <class Result, class A>
Result rank(const A& keys) {
  std::vector<std::int64_t> sorted(keys.size());
  std::iota(sorted.begin(), sorted.end(), 0);
  std::stable_sort(sorted.begin(), sorted.end(),
                   [&](std::size_t a, std::size_t b) { return keys[a] < keys[b]; });
  auto places = generated::zeros<Result>(keys.size());
  std::int64_t place = 0;
  for (const std::size_t index : sorted) places[index] = place++;
  return places;
}

template <class Result, class A>
Result random_order(AgentEffects& effects, const A& items) {
  auto order = generated::zeros<Result>(items.size());
  for (std::size_t i = 1; i < order.size(); ++i) {
    const std::size_t j = effects.random_below({i + 1})[0];
    order[i] = order[j];
    order[j] = static_cast<std::int64_t>(i);
  }
  return order;
}

template <class Result, class Order, class A>
Result permute(const Order& order, const A& items) {
  auto result = generated::zeros<Result>(items.size());
  for (std::size_t i = 0; i != items.size(); ++i) {
    const auto& place = generated::element(order, i);
    if (generated::has_index(result, place)) result[static_cast<std::size_t>(place)] = items[i];
  }
  return result;
}

template <class Result, class Order, class A>
Result unpermute(const Order& order, const A& items) {
  return generated::tabulate<Result>(items.size(), [&](std::size_t i) {
    return generated::element(items, generated::element(order, i));
  });
}

}  // namespace medc::generated
