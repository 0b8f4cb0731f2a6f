#include "runtime/field/prefix_sums.hpp"

#include <cstring>

#include "runtime/field/elementwise.hpp"

namespace medc::rt {
namespace {

/// For a field whose elements fit a `Word`. It never overflows, however near the prime is to that.
template <class Word>
Scalar sum_word_prefixes(const Scalar& modulus, Span values, Scalar total) {
  Word prime, sum, element;
  std::memcpy(&prime, modulus.data(), sizeof prime);
  std::memcpy(&sum, total.data(), sizeof sum);
  for (std::size_t index = 0; index < values.size; ++index) {
    std::uint64_t* place = values.data + index * values.words;
    std::memcpy(&element, place, sizeof element);
    std::memcpy(place, &sum, sizeof sum);
    const Word room = prime - element;
    sum = sum - room + (prime & -static_cast<Word>(sum < room));
  }
  std::memcpy(total.data(), &sum, sizeof sum);
  return total;
}

}  // namespace

Scalar sum_prefixes(const Field& field, Span values, const Scalar& start) {
  if (values.words == 1) return sum_word_prefixes<std::uint64_t>(field.prime(), values, start);
  if (values.words == 2) return sum_word_prefixes<DoubleWord>(field.prime(), values, start);
  Scalar sum = start;
  for (std::size_t index = 0; index < values.size; ++index) {
    values.set(index, std::exchange(sum, field.add(sum, View(values)[index])));
  }
  return sum;
}

}  // namespace medc::rt
