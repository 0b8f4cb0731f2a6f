// Every `fixed` function of the library against MPFR. MEDC_REAL_BATCHES asks for more points.

#include <doctest/doctest.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <utility>

// It declares its functions on `intmax_t` only after <cstdint>.
#include <mpfr.h>

#include "tests/library/calls.hpp"
#include "tests/support/environment.hpp"

namespace medc::test {
namespace {

/// A number with 192 bits of precision.
class Real {
 public:
  explicit Real(std::int64_t scaled = 0, int fraction = 0) {
    mpfr_init2(value_, 192);
    mpfr_set_si_2exp(value_, scaled, -fraction, MPFR_RNDN);
  }
  Real(const Real& other) : Real() { mpfr_set(value_, other.value_, MPFR_RNDN); }
  Real& operator=(Real other) {
    mpfr_swap(value_, other.value_);
    return *this;
  }
  ~Real() { mpfr_clear(value_); }

  Real through(int (*function)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t)) const {
    Real result;
    function(result.value_, value_, MPFR_RNDN);
    return result;
  }
  Real operator+(const Real& other) const { return with(mpfr_add, other); }
  Real operator-(const Real& other) const { return with(mpfr_sub, other); }
  Real operator*(const Real& other) const { return with(mpfr_mul, other); }
  Real operator/(const Real& other) const { return with(mpfr_div, other); }
  Real at_most(const Real& other) const { return with(mpfr_min, other); }
  double to_double() const { return mpfr_get_d(value_, MPFR_RNDN); }
  std::int64_t truncated(int fraction) const {
    return mpfr_get_si((*this * Real(1, -fraction)).value_, MPFR_RNDZ);
  }

 private:
  Real with(int (*function)(mpfr_ptr, mpfr_srcptr, mpfr_srcptr, mpfr_rnd_t),
            const Real& other) const {
    Real result;
    function(result.value_, value_, other.value_, MPFR_RNDN);
    return result;
  }

  mpfr_t value_;
};

/// The ends of the type, powers of two and their neighbours, and then numbers of every size. Half
/// of those are below 64, where `exp` and `sigmoid` are not flat.
Column points_of(const ir::Coins& coins, int bits, int fraction, std::size_t count) {
  const std::int64_t most = INT64_MAX >> (64 - bits);
  Column points{most, -most - 1};
  for (int place = 0; place < bits - 1; ++place) {
    const std::int64_t power = std::int64_t{1} << place;
    points.insert(points.end(), {power, power - 1, -power, -power - 1});
  }
  const int middle = std::min(bits - 1, fraction + 6);
  while (points.size() < count) {
    const std::int64_t width = points.size() % 2 == 0 ? random_column(coins, 1, 1, bits - 1)[0]
                                                      : middle - random_column(coins, 1, 0, 4)[0];
    const std::int64_t bound = most >> (bits - 1 - width);
    points.push_back(random_column(coins, 1, -bound, bound)[0]);
  }
  return points;
}

/// The errors of sqrt, exp, log and sigmoid at a point, each as a share of what the manual allows.
std::array<double, 4> errors_at(std::int64_t point, const std::array<std::int64_t, 4>& results,
                                int bits, int fraction) {
  const Real x(point, fraction);
  const Real ceiling = Real(1, -std::max(15, bits - fraction - 1)) - Real(1, fraction);
  const std::array exact{Real(std::max<std::int64_t>(point, 0), fraction).through(mpfr_sqrt),
                         x.through(mpfr_exp).at_most(ceiling),
                         Real(std::max<std::int64_t>(point, 1), fraction).through(mpfr_log),
                         Real(1) / (Real(1) + (Real() - x).through(mpfr_exp))};
  std::array<double, 4> errors{};
  for (std::size_t k = 0; k < errors.size(); ++k) {
    const double allowed = k < 2 ? std::max(1.0, exact[k].to_double() / 64) : 1;
    const double error = (Real(results[k], fraction) - exact[k]).to_double();
    errors[k] = std::ldexp(std::abs(error), fraction) / allowed;
  }
  return errors;
}

void check_real_functions(int bits, int fraction) {
  CAPTURE(bits);
  CAPTURE(fraction);
  constexpr std::size_t batch = 4096;
  const std::string type = fmt::format("fixed<{}, {}>", bits, fraction);
  const std::string wide = fmt::format("fixed<{}, {}>", std::max(bits, fraction + 16), fraction);
  Calls calls({Shape::list,
               batch,
               {{"x", type}},
               {{wide, "sqrt(x)"}, {wide, "exp(x)"}, {wide, "log(x)"}, {wide, "sigmoid(x)"}},
               "",
               "import std.math;"});
  if (fraction <= 16) CHECK(calls.program().header.prime.bit_width() == 61);
  std::array<double, 4> worst{};
  const std::uint64_t batches = bits <= 12 ? 1 : number_from_environment("MEDC_REAL_BATCHES", 2);
  for (std::uint64_t round = 0; round < batches; ++round) {
    Column points = points_of(calls.coins, bits, fraction, batch);
    for (std::size_t i = 0; bits <= 12 && i < batch; ++i)
      points[i] = i % (1 << bits) - (1 << (bits - 1));
    const Columns y = calls.natively({points});
    for (std::size_t i = 0; i < batch; ++i) {
      const auto errors =
          errors_at(points[i], {y[0][i], y[1][i], y[2][i], y[3][i]}, bits, fraction);
      for (std::size_t k = 0; k < worst.size(); ++k) worst[k] = std::max(worst[k], errors[k]);
    }
  }
  for (const double error : worst) CHECK(error < 1);
  Column sample = points_of(calls.coins, bits, fraction, 4 * bits + 8);
  sample.erase(sample.begin() + 6, sample.end() - 10);
  calls.as_circuit({sample});
}

TEST_CASE("sqrt, exp, log and sigmoid keep to their stated errors") {
  for (const auto& [bits, fraction] : {std::pair(12, 5), {32, 16}, {48, 16}, {40, 23}, {64, 32}}) {
    check_real_functions(bits, fraction);
  }
}

TEST_CASE("rounding, extremes and magnitudes of fixed values are exact") {
  const std::string type = "fixed<33, 16>";
  Calls calls({Shape::list,
               512,
               {{"x", "fixed<32, 16>"}},
               {{"i32", "round(x)"}, {type, "abs(x)"}, {type, "clamp(x, -2.5, 7)"}},
               "",
               "import std.math;"});
  const Column points = points_of(calls.coins, 32, 16, 512);
  Columns expected(3);
  for (const std::int64_t point : points) {
    const Real x(point, 16);
    expected[0].push_back(x.through(mpfr_rint_round).truncated(0));
    expected[1].push_back(x.through(mpfr_abs).truncated(16));
    expected[2].push_back(std::clamp<std::int64_t>(point, -5 << 15, 7 << 16));
  }
  require_same(calls.natively({points}), expected);
  calls.as_circuit({Column(points.begin(), points.begin() + 70)});
}

/// The product of two matrices, given row by row, with each entry truncated to 16 fractional bits.
Column product_of(const Column& left, int left_fraction, const Column& right, int right_fraction,
                  std::size_t rows, std::size_t inner, std::size_t columns) {
  Column product;
  for (std::size_t entry = 0; entry < rows * columns; ++entry) {
    Real sum;
    for (std::size_t k = 0; k < inner; ++k) {
      sum = sum + Real(left[entry / columns * inner + k], left_fraction) *
                      Real(right[k * columns + entry % columns], right_fraction);
    }
    product.push_back(sum.truncated(16));
  }
  return product;
}

TEST_CASE("sums of products are exact and truncated once, in every shape") {
  const std::string sum = "fixed<40, 16>";
  for (const Layout& layout : every_layout()) {
    Calls calls({layout.shape,
                 layout.room,
                 {{"a", "[fixed<20, 16>; 2]"}, {"y", "fixed<10, 6>"}},
                 {{sum, "[inner(columns[0], y)]"},
                  {sum, "matvec(columns, y)"},
                  {sum, "matvec(a, [-1.25, 3])"},
                  {fmt::format("[{}; 2]", sum), "matmul(columns, a)"},
                  {fmt::format("[{}; 1]", sum), "matmul(a, [[-1.25], [3]])"},
                  {fmt::format("[{}; 2]", sum), "transpose(columns)"}},
                 "let columns = transpose(a);",
                 "import std.linear;"});
    for (const std::size_t length : layout.lengths) {
      CAPTURE(length);
      const Column a = random_column(calls.coins, 2 * length, -(1 << 19), (1 << 19) - 1);
      const Column y = random_column(calls.coins, length, -512, 511);
      Column columns(a.size());
      for (std::size_t i = 0; i < a.size(); ++i) columns[i % 2 * length + i / 2] = a[i];
      const Column across = product_of(columns, 16, y, 6, 2, length, 1);
      const Column along = product_of(a, 16, {-5, 12}, 2, length, 2, 1);
      require_same(
          calls.as_circuit({a, y}),
          {{across[0]}, across, along, product_of(columns, 16, a, 16, 2, length, 2), along, a});
    }
  }
}

/// The inverse of a matrix, by Gauss and Jordan's method.
std::vector<std::vector<Real>> inverse_of(const Column& entries, std::size_t size, int fraction) {
  std::vector<std::vector<Real>> rows(size, std::vector<Real>(2 * size));
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = 0; j < size; ++j) rows[i][j] = Real(entries[i * size + j], fraction);
    rows[i][size + i] = Real(1);
  }
  for (std::size_t k = 0; k < size; ++k) {
    const auto magnitude = [&](const auto& row) { return std::abs(row[k].to_double()); };
    std::swap(rows[k], *std::ranges::max_element(rows.begin() + k, rows.end(), {}, magnitude));
    const Real pivot = rows[k][k];
    for (Real& entry : rows[k]) entry = entry / pivot;
    for (std::size_t i = 0; i < size; ++i) {
      const Real factor = i == k ? Real() : rows[i][k];
      for (std::size_t j = 0; j < 2 * size; ++j) rows[i][j] = rows[i][j] - factor * rows[k][j];
    }
  }
  for (std::vector<Real>& row : rows) row.erase(row.begin(), row.begin() + size);
  return rows;
}

void check_solution(const Column& a, const Column& b, const Column& x, int fraction) {
  const std::size_t size = b.size();
  CAPTURE(size);
  const auto inverse = inverse_of(a, size, fraction);
  std::vector<Real> exact(size);
  double condition = 0;
  double largest = 1;
  for (std::size_t i = 0; i < size; ++i) {
    double row = 0;
    for (std::size_t j = 0; j < size; ++j)
      exact[i] = exact[i] + inverse[i][j] * Real(b[j], fraction);
    for (std::size_t entry = 0; entry < a.size(); ++entry) {
      row += std::abs((inverse[i][entry / size] * Real(a[entry], fraction)).to_double());
    }
    condition = std::max(condition, row);
    largest = std::max(largest, std::abs(exact[i].to_double()));
  }
  const double allowed = std::ldexp(1, -fraction) + std::ldexp(size * condition * largest, -33);
  for (std::size_t i = 0; largest < std::ldexp(1, 31) && i < size; ++i) {
    REQUIRE(std::abs((Real(x[i], fraction) - exact[i]).to_double()) < allowed);
  }
}

TEST_CASE("solve keeps to its stated error, for equations of any scale") {
  for (const auto& [size, bits, fraction] : {std::array{1, 32, 16}, {3, 64, 32}, {6, 32, 16}}) {
    const std::string type = fmt::format("fixed<{}, {}>", bits, fraction);
    Calls calls({Shape::array,
                 static_cast<std::size_t>(size),
                 {{"a", fmt::format("[{}; {}]", type, size)}, {"b", type}},
                 {{fmt::format("fixed<{}, {}>", fraction + 33, fraction), "solve(a, b)"}},
                 "",
                 "import std.linear;"});
    for (int run = 0; run < 200; ++run) {
      Column a;
      Column b;
      for (int i = 0; i < size; ++i) {
        const std::int64_t most = INT64_MAX >> random_column(calls.coins, 1, 64 - bits, 53)[0];
        const Column row = random_column(calls.coins, size, -most / (1 + run % 3 * 50), most);
        a.insert(a.end(), row.begin(), row.end());
        b.push_back(random_column(calls.coins, 1, -most, most)[0]);
      }
      if (size > 1 && run % 4 == 0) a[0] = 0;
      check_solution(a, b, (run == 0 ? calls.as_circuit({a, b}) : calls.natively({a, b}))[0],
                     fraction);
    }
  }
}

}  // namespace
}  // namespace medc::test
