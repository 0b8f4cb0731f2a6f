#include <doctest/doctest.h>

#include "contract/base/big_int.hpp"
#include "runtime/field/flint_integer.hpp"
#include "runtime/field/generator.hpp"
#include "runtime/field/scalar.hpp"
#include "tests/field/fields.hpp"

namespace medc::rt {
namespace {

/// a·b + c modulo p, by FLINT.
Scalar reference(const Field& field, const Scalar& a, const Scalar& b, const Scalar& c) {
  FlintInteger result(c);
  fmpz_addmul(result, FlintInteger(a), FlintInteger(b));
  fmpz_mod(result, result, FlintInteger(field.prime()));
  return result.to_scalar();
}

Scalar minus_one(const Field& field) { return scalar::sub(field.prime(), scalar::one); }

/// Mostly at the edges where carries and reductions go wrong.
Scalar awkward(const Field& field, Generator& random) {
  Scalar power{};
  scalar::set_bit(power, random.below(scalar::bit_width(field.prime())));
  const Scalar edge = scalar::remainder(scalar::sub(power, {random.below(2)}), field.prime());
  switch (random.below(4)) {
    case 0:
      return edge;
    case 1:
      return scalar::sub(minus_one(field), edge);
    case 2:
      return random.below(2) == 0 ? scalar::zero : minus_one(field);
    default:
      return random.below(field.prime());
  }
}

Vec awkward_vector(const Field& field, Generator& random, std::size_t size) {
  Vec result = field.vec(size);
  for (std::size_t i = 0; i < size; ++i) result.set(i, awkward(field, random));
  return result;
}

template <class Check>
void for_each_field_and_size(Check check) {
  Generator random(Seed{1});
  for (const NamedField& named : fields_under_test()) {
    for (const std::size_t size : {0, 1, 3, 4, 8, 13, 31, 64, 301}) {
      INFO(named.name, ", ", size, " elements");
      check(*named.field, random, size);
    }
  }
}

void check_combination(const Field& field, std::vector<Vec> rows,
                       const std::vector<Scalar>& weights) {
  Vec expected = field.zeros(rows[0].size());
  for (std::size_t k = 0; k < rows.size(); ++k) {
    for (std::size_t i = 0; i < expected.size(); ++i) {
      expected.set(i, reference(field, rows[k][i], weights[k], expected[i]));
    }
  }
  field.combine(rows[0], std::vector<View>(rows.begin(), rows.end()), weights);
  CHECK(rows[0].view() == expected.view());
}

}  // namespace

TEST_CASE("elementwise kernels agree with FLINT, in place") {
  for_each_field_and_size([](const Field& field, Generator& random, std::size_t size) {
    const Vec a = awkward_vector(field, random, size), b = awkward_vector(field, random, size);
    const Scalar factor = awkward(field, random), offset = awkward(field, random);
    Vec sum(a.view()), difference(b.view()), product(a.view()), line(a.view());
    field.add(sum, sum, b);
    field.sub(difference, a, difference);
    field.mul(product, product, b);
    field.affine(line, line, factor, offset);
    Scalar total{}, dot{};
    for (std::size_t i = 0; i < size; ++i) {
      REQUIRE(sum[i] == reference(field, a[i], scalar::one, b[i]));
      REQUIRE(difference[i] == reference(field, b[i], minus_one(field), a[i]));
      REQUIRE(product[i] == reference(field, a[i], b[i], scalar::zero));
      REQUIRE(line[i] == reference(field, a[i], factor, offset));
      REQUIRE(field.add(a[i], b[i]) == sum[i]);
      REQUIRE(field.sub(a[i], b[i]) == difference[i]);
      REQUIRE(field.mul(a[i], b[i]) == product[i]);
      REQUIRE(field.mul(a[i], field.inverse(a[i])) == Scalar{a[i] != scalar::zero});
      total = reference(field, a[i], scalar::one, total);
      dot = reference(field, a[i], b[i], dot);
    }
    CHECK(field.sum(a) == total);
    CHECK(field.dot(a, b) == dot);
  });
}

TEST_CASE("combinations agree with FLINT, in place") {
  for_each_field_and_size([](const Field& field, Generator& random, std::size_t size) {
    for (const std::size_t count : {1, 3, 20}) {
      std::vector<Vec> rows;
      std::vector<Scalar> weights;
      for (std::size_t k = 0; k < count; ++k) {
        rows.push_back(awkward_vector(field, random, size));
        weights.push_back(awkward(field, random));
      }
      check_combination(field, std::move(rows), weights);
    }
    Vec none = awkward_vector(field, random, size);
    field.combine(none, {}, {});
    CHECK(none.view() == field.zeros(size).view());
  });
}

TEST_CASE("lazy sums of the largest terms do not overflow") {
  for (const NamedField& named : fields_under_test()) {
    const Field& field = *named.field;
    Vec largest = field.vec(1000);
    largest.span().fill(minus_one(field));
    CHECK(field.dot(largest, largest) == field.from(1000));
    const Scalar small = field.from((1 << 23) - 1);
    const Scalar medium = field.from((std::uint64_t{1} << 55) - 1);
    for (const Scalar& weight : {minus_one(field), small, field.negate(small), medium,
                                 field.negate(medium), field.negate(field.from((1 << 23) + 1))}) {
      for (const std::size_t count : {64, 256, 257}) {
        INFO(named.name, ", ", count, " rows");
        std::vector<Vec> rows(count);
        for (Vec& row : rows) {
          row = field.zeros(17);
          row.span(0, 9).fill(minus_one(field));
        }
        check_combination(field, std::move(rows), std::vector<Scalar>(count, weight));
      }
    }
  }
}

TEST_CASE("inverse square roots depend on the square alone") {
  for_each_field_and_size([](const Field& field, Generator& random, std::size_t size) {
    Vec squares = awkward_vector(field, random, size);
    field.mul(squares, squares, squares);
    Vec roots(squares.view()), alone = field.vec(1);
    field.inverse_sqrt(roots, roots);
    for (std::size_t i = 0; i < size; ++i) {
      REQUIRE(field.mul(roots[i], roots[i]) == field.inverse(squares[i]));
      field.inverse_sqrt(alone, squares.view(i, 1));
      REQUIRE(alone[0] == roots[i]);
    }
  });
}

TEST_CASE("an unreduced element is found at any position") {
  for_each_field_and_size([](const Field& field, Generator& random, std::size_t size) {
    Vec a = awkward_vector(field, random, size);
    CHECK(field.reduced(a));
    for (std::size_t i = 0; i < size; ++i) {
      for (const Scalar& bad : {field.prime(), scalar::sub(scalar::zero, scalar::one)}) {
        a.set(i, bad);
        REQUIRE_FALSE(field.reduced(a));
      }
      a.set(i, minus_one(field));
    }
  });
}

TEST_CASE("scalars are 256-bit integers") {
  const Scalar largest = scalar::sub(scalar::zero, scalar::one);
  CHECK(BigInt::from_unsigned_words(largest).to_string() ==
        "115792089237316195423570985008687907853269984665640564039457584007913129639935");
  CHECK(BigInt::from_unsigned_words(scalar::zero).to_string() == "0");
  CHECK(scalar::add(largest, {2}) == scalar::one);
  CHECK(scalar::bit_width({0, 1}) == 65);
  CHECK(scalar::less({9, 0}, {0, 1}));
  CHECK(scalar::quotient({5, 6, 7}, {0, 1}) == Scalar{6, 7});
  CHECK(scalar::remainder({5, 6, 7}, {0, 1}) == Scalar{5});
  CHECK(scalar::quotient({5}, scalar::zero) == scalar::zero);
  CHECK(scalar::remainder({5}, scalar::zero) == Scalar{5});
  CHECK(scalar::log2({0, 0, 8}) == 131);
}

}  // namespace medc::rt
