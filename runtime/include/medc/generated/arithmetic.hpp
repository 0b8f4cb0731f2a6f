#pragma once

// The language's operations where C++ has none, or leaves one undefined. The compiler picks operand
// types in which nothing overflows.

#include <medc/integer.hpp>
#include <medc/role.hpp>

namespace medc::generated {

inline std::int64_t divide(std::int64_t a, std::int64_t b) { return b == 0 ? 0 : a / b; }

inline std::int64_t remainder(std::int64_t a, std::int64_t b) {
  if (b == -1) return 0;
  return b == 0 ? a : a % b;
}

/// A count past the width changes nothing more: the value has only its sign left, or was zero.
template <class T>
std::size_t shift_count(const T& count) {
  constexpr int most = 8 * sizeof(T) - 1;
  if (count < 0) return 0;
  return count > most ? most : static_cast<std::size_t>(count);
}

template <class T>
T shift_left(const T& a, const T& count) {
  return a << shift_count(count);
}

template <class T>
T shift_right(const T& a, const T& count) {
  return a >> shift_count(count);
}

template <unsigned K, class T>
Unsigned<K> wrap_unsigned(const T& value) {
  if constexpr (K <= 64) {
    return static_cast<Unsigned<K>>(static_cast<std::uint64_t>(value) << (64 - K) >> (64 - K));
  } else {
    return Unsigned<K>(value) & ((Unsigned<K>(1) << K) - 1);
  }
}

template <unsigned K, class T>
Signed<K> wrap_signed(const T& value) {
  using Whole = Signed<(K + 63) / 64 * 64>;
  constexpr std::size_t spare = 8 * sizeof(Whole) - K;
  return static_cast<Signed<K>>(static_cast<Whole>(value) << spare >> spare);
}

/// Into a `client` of K bits. A number that it cannot hold becomes its greatest, which is nobody.
template <unsigned K, class T>
Unsigned<K> to_client(const T& value) {
  const Unsigned<K> low = wrap_unsigned<K>(value);
  return value < T(0) || T(low) != value ? wrap_unsigned<K>(-1) : low;
}

/// Into an id or enum with `count` values.
template <class T>
std::uint32_t wrap_index(const T& value, std::int64_t count) {
  using Whole = std::conditional_t<std::same_as<T, std::uint64_t>, Integer<128>, T>;
  return static_cast<std::uint32_t>((Whole(value) % count + count) % count);
}

/// lo plus a uniform offset below max(hi - lo, 1).
template <class T>
T random_between(AgentEffects& effects, const T& lo, const T& hi) {
  using Wide = Integer<8 * sizeof(T) + 256>;
  const Integer<256> bound(lo < hi ? Wide(hi) - Wide(lo) : Wide(1));
  const Scalar offset = effects.random_below(bound.words());
  return static_cast<T>(Wide(lo) + Wide::from_words({offset[0], offset[1], offset[2], offset[3]}));
}

}  // namespace medc::generated
