#pragma once

// The language's operations on arrays, and those that lists share with them.

#include <algorithm>
#include <concepts>
#include <cstdint>

#include <medc/array.hpp>
#include <medc/generated/gates.hpp>
#include <medc/list.hpp>

namespace medc::generated {

template <class T>
concept AnyArray = requires(const T& array) {
  typename T::value_type;
  array[0];
};

template <class T>
concept AnyList = AnyArray<T> && requires(T& list) {
  list.resize(0);
};

/// All zero. A list has `count` elements, or is full.
template <class A>
A zeros([[maybe_unused]] std::size_t count = SIZE_MAX) {
  A array{};
  if constexpr (AnyList<A>) array.resize(std::min(count, A::max_size()));
  return array;
}

/// Whether it is one of 0, ..., `end` - 1.
template <class Index>
bool is_below(const Index& index, std::size_t end) {
  if constexpr (std::integral<Index>) {
    return static_cast<std::uint64_t>(index) < end;
  } else {
    return index >= 0 && index < end;
  }
}

template <class A, class Index>
bool has_index(const A& array, const Index& index) {
  return generated::is_below(index, array.size());
}

/// Zero if the index is out of range.
template <class A, class Index>
const typename A::value_type& element(const A& array, const Index& index) {
  if (has_index(array, index)) return array[static_cast<std::size_t>(index)];
  static const typename A::value_type zero{};
  return zero;
}

template <class A>
A repeat(const typename A::value_type& value) {
  A array = generated::zeros<A>();
  for (auto& item : array) item = value;
  return array;
}

template <class A, class Make>
A generate(const Make& make) {
  A array{};
  for (auto& item : array) item = make();
  return array;
}

/// Applies `function` element by element, through as many dimensions as `first` has.
template <class Result, class Function, class First, class... Rest>
Result map(const Function& function, const First& first, const Rest&... rest) {
  if constexpr (AnyArray<First>) {
    auto result = generated::zeros<Result>(std::min({first.size(), rest.size()...}));
    for (std::size_t i = 0; i != result.size(); ++i) {
      result[i] = generated::map<typename Result::value_type>(function, first[i], rest[i]...);
    }
    return result;
  } else {
    return function(first, rest...);
  }
}

template <class Conditions, class A>
A blend(const Conditions& conditions, const A& then, const A& otherwise) {
  const auto choose = [](bool condition, const auto& a, const auto& b) {
    return condition ? a : b;
  };
  return generated::map<A>(choose, conditions, then, otherwise);
}

/// `circuit` is as gates.hpp describes.
template <class Outputs, class... Inputs>
Outputs call_circuit(const std::uint8_t* circuit, const Inputs&... inputs) {
  const auto wires = std::make_unique<bool[]>((inputs.size() + ... + 0));
  [[maybe_unused]] auto append = [next = wires.get()](const auto& input) mutable {
    for (const bool bit : input) *next++ = bit;
  };
  (append(inputs), ...);
  Outputs outputs{};
  evaluate_gates(circuit, wires.get(), outputs.data());
  return outputs;
}

}  // namespace medc::generated
