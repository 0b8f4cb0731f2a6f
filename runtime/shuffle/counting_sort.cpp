// An entry's place is the number of smaller digits, plus the number of equal ones before it.
//
// Whether a digit x is d is a polynomial in x, and so a weighted sum of its powers. Whether x
// equals y is then Σ x^k·E_k(y), where each E_k is a weighted sum of the powers of y, and likewise
// for whether y is less. Sums over the other entries y need no messages. So once the powers are
// known, a place is one inner product of the entry's own powers with such sums.

#include "runtime/shuffle/counting_sort.hpp"

#include "runtime/field/prefix_sums.hpp"
#include "runtime/field/scalar.hpp"

namespace medc::rt {
namespace {

/// So many entries' powers stay in the cache together.
constexpr std::size_t entries_per_block = 512;

/// For each d below `values`, the coefficients of the polynomial that is 1 at d and 0 at the rest.
std::vector<Vec> indicator_polynomials(const Field& field, std::size_t values) {
  std::vector<Scalar> vanishing(values + 1);
  vanishing[0] = scalar::one;
  for (std::size_t root = 0; root < values; ++root) {
    for (std::size_t k = root + 2; k-- > 0;) {
      vanishing[k] = field.sub(k > 0 ? vanishing[k - 1] : scalar::zero,
                               field.mul(vanishing[k], field.from(root)));
    }
  }
  std::vector<Vec> indicators;
  for (std::size_t d = 0; d < values; ++d) {
    Vec& quotient = indicators.emplace_back(field.vec(values));
    Scalar carried{}, at_d{};
    for (std::size_t k = values; k-- > 0;) {
      carried = field.add(vanishing[k + 1], field.mul(carried, field.from(d)));
      quotient.set(k, carried);
      at_d = field.add(carried, field.mul(at_d, field.from(d)));
    }
    field.affine(quotient, quotient, field.inverse(at_d), scalar::zero);
  }
  return indicators;
}

/// The lanes x, x², ..., x^(values − 1). Each round doubles the powers that are known.
Task<Vec> shared_powers(Arithmetic& arithmetic, View digits, std::size_t values) {
  const Field& field = arithmetic.context().field();
  const std::size_t entries = digits.size;
  Vec lanes = field.vec((values - 1) * entries);
  lanes.span(0, entries).assign(digits);
  for (std::size_t known = 1; known < values - 1; known *= 2) {
    const std::size_t size = std::min(known, values - 1 - known) * entries;
    Vec highest = field.vec(size);
    for (std::size_t start = 0; start < size; start += entries) {
      highest.span(start, entries).assign(lanes.view((known - 1) * entries, entries));
    }
    Task<Vec> multiplying = arithmetic.multiply(std::move(highest), Vec(lanes.view(0, size)));
    const Vec next = co_await multiplying;
    lanes.span(known * entries, size).assign(next);
  }
  co_return lanes;
}

/// What each power of an entry's digit is multiplied by, for one block of entries after another.
class PlaceWeights {
 public:
  PlaceWeights(const Field& field, View powers, std::size_t values)
      : field_(field), lanes_(blocks_of(powers, values - 1)), ones_(field.vec(entries_per_block)) {
    ones_.span().fill(scalar::one);
    Vec power_sums = field.vec(values);
    power_sums.set(0, field.from(lanes_[0].size));
    for (std::size_t k = 1; k < values; ++k) power_sums.set(k, field.sum(lanes_[k - 1]));

    const std::vector<Vec> indicators = indicator_polynomials(field, values);
    const std::vector<View> rows(indicators.begin(), indicators.end());
    Vec smaller = field.zeros(values);
    for (std::size_t d = 1; d < values; ++d) {
      smaller.set(d, field.add(smaller[d - 1], field.dot(rows[d - 1], power_sums)));
    }
    Vec column = field.vec(values);
    for (std::size_t k = 0; k < values; ++k) {
      for (std::size_t d = 0; d < values; ++d) column.set(d, rows[d][k]);
      totals_.push_back(field.dot(column, smaller));
      field.combine(column, rows, scalars_of(column));
      equality_.push_back(scalars_of(column));
    }
  }

  /// For power k, of the entries from `start` on, which follow those of the last call for it.
  void next(std::size_t k, std::size_t start, Span out) {
    block_.assign(1, ones_.view(0, out.size));
    for (const View lane : lanes_) block_.push_back(lane.slice(start, out.size));
    field_.combine(out, block_, equality_[k]);
    totals_[k] = sum_prefixes(field_, out, totals_[k]);
  }

 private:
  static std::vector<Scalar> scalars_of(View elements) {
    std::vector<Scalar> scalars(elements.size);
    for (std::size_t index = 0; index < elements.size; ++index) scalars[index] = elements[index];
    return scalars;
  }

  const Field& field_;
  std::vector<View> lanes_;
  Vec ones_;
  std::vector<View> block_;
  std::vector<std::vector<Scalar>> equality_;  // The weights of each E_k.
  std::vector<Scalar> totals_;                 // For the next entry.
};

}  // namespace

Task<Vec> counting_sort(Arithmetic& arithmetic, View digits, std::uint32_t width) {
  const Field& field = arithmetic.context().field();
  const std::size_t entries = digits.size, values = std::size_t{1} << width;
  Vec lanes = co_await shared_powers(arithmetic, digits, values);
  PlaceWeights weights(field, lanes, values);

  // Local products are added up at once. With triples, all their factors are kept for one round.
  const bool local = arithmetic.local_products();
  Vec places = field.vec(entries);
  Vec factors = field.vec(local ? entries_per_block : lanes.size());
  for (std::size_t start = 0; start < entries; start += entries_per_block) {
    const Span sums = places.span(start, std::min(entries_per_block, entries - start));
    weights.next(0, start, sums);
    for (std::size_t k = 1; k < values; ++k) {
      const std::size_t offset = (k - 1) * entries + start;
      const Span factor = factors.span(local ? 0 : offset, sums.size);
      weights.next(k, start, factor);
      if (!local) continue;
      field.mul(factor, factor, lanes.view(offset, sums.size));
      field.add(sums, sums, factor);
    }
  }
  if (local) {
    lanes = {};
    co_return co_await arithmetic.reduce(std::move(places));
  }
  const Vec products = co_await arithmetic.multiply(std::move(lanes), std::move(factors));
  for (const View lane : blocks_of(products, values - 1)) field.add(places, places, lane);
  co_return places;
}

}  // namespace medc::rt
