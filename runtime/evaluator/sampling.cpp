#include "runtime/evaluator/sampling.hpp"

#include <algorithm>
#include <cmath>

#include "runtime/field/scalar.hpp"

namespace medc::rt {
namespace {

std::size_t tests_below(const Scalar& bound) {
  const Scalar most = scalar::sub(bound, scalar::one);
  std::size_t zeros = 0;
  for (std::size_t bit = 0; bit < bits_below(bound); ++bit) zeros += scalar::bit(most, bit) ? 0 : 1;
  return zeros;
}

/// Enough to yield `count` values, as a rule. Integer arithmetic, since all agents must agree.
std::size_t candidates_for(const Scalar& prime, const Scalar& bound, std::size_t count) {
  constexpr std::size_t precision = 16;
  const Scalar most = scalar::sub(bound, scalar::one);
  const std::size_t bits = bits_below(bound);
  bool rarely_rejected = tests_below(bound) == 0 || scalar::bit_width(prime) > precision;
  for (std::size_t bit = bits - std::min(bits, precision); bit < bits; ++bit) {
    rarely_rejected = rarely_rejected && scalar::bit(most, bit);
  }
  return rarely_rejected || count == 0 ? count : 2 * count + 8;
}

/// How often, in expectation, some of `count` things are left after a try that leaves each with the
/// chance `miss`. After k tries that has a chance of at most count·miss^k.
double further_tries(double count, double miss) {
  if (count * miss < 1) return count * miss / (1 - miss);
  return std::log(count) / -std::log(miss) + 1 / (1 - miss);
}

bool is_zero_at(View values, std::size_t index) {
  return values.data[index * values.words] == 0 && values[index] == scalar::zero;
}

Task<Vec> random_bits(Arithmetic& arithmetic, std::size_t count) {
  const Field& field = arithmetic.context().field();
  const Scalar half = field.inverse(field.from(2));
  Vec bits = co_await arithmetic.random(count);
  Vec squares = co_await arithmetic.reveal_square(Purpose::sampling, bits);
  std::vector<std::size_t> signless;
  for (std::size_t index = 0; index < count; ++index) {
    if (is_zero_at(squares, index)) signless.push_back(index);
  }
  field.inverse_sqrt(squares, squares);
  field.mul(bits, bits, squares);
  field.affine(bits, bits, half, half);
  if (!signless.empty()) {
    const Vec again = co_await random_bits(arithmetic, signless.size());
    for (std::size_t index = 0; index < again.size(); ++index)
      bits.set(signless[index], again[index]);
  }
  co_return bits;
}

/// One request, over as many attempts as it takes.
class Sampler {
 public:
  Sampler(const Field& field, const UniformRequest& request)
      : field_(field),
        request_(request),
        bits_(bits_below(request.bound)),
        tests_(tests_below(request.bound)),
        result_(field.vec(bits_ * request.count)) {}

  std::size_t candidates() const {
    return candidates_for(field_.prime(), request_.bound, request_.count - filled_);
  }
  std::size_t bit_count() const { return bits_ * candidates(); }
  std::size_t test_count() const { return tests_ * candidates(); }
  Vec take_result() { return std::move(result_); }

  /// Writes the expressions, one of which is zero for a candidate that is too large.
  void write_tests(View rows, Span tests) const {
    const std::size_t width = candidates();
    const Scalar most = scalar::sub(request_.bound, scalar::one);
    const Scalar minus_one = field_.negate(scalar::one);
    // The differences above a bit are the ones of `most` there, and each row with a sign.
    std::vector<View> terms;
    std::vector<Scalar> signs;
    std::uint64_t ones = 0;
    Vec above = field_.vec(width);
    for (std::size_t bit = bits_, written = 0; written < tests_;) {
      const View row = rows.slice(--bit * width, width);
      const bool set = scalar::bit(most, bit);
      if (!set) {
        field_.combine(above, terms, signs);
        terms = {above};
        signs = {scalar::one};
        const Span test = tests.slice(written++ * width, width);
        field_.sub(test, above, row);
        field_.affine(test, test, scalar::one, field_.from(ones + 1));
      }
      terms.push_back(row);
      signs.push_back(set ? minus_one : scalar::one);
      ones += set ? 1 : 0;
    }
  }

  void keep_accepted(View rows, View opened_tests) {
    const std::size_t width = candidates();
    std::vector<std::size_t> accepted;
    for (std::size_t index = 0; index < width && filled_ + accepted.size() < request_.count;
         ++index) {
      bool passed = true;
      for (std::size_t test = 0; test < tests_; ++test) {
        passed = passed && !is_zero_at(opened_tests, test * width + index);
      }
      if (passed) accepted.push_back(index);
    }
    for (std::size_t bit = 0; bit < bits_; ++bit) {
      const Span row = result_.span(bit * request_.count + filled_, accepted.size());
      if (accepted.size() == width) {
        row.assign(rows.slice(bit * width, width));
        continue;
      }
      for (std::size_t kept = 0; kept < row.size; ++kept) {
        row.set(kept, rows[bit * width + accepted[kept]]);
      }
    }
    filled_ += accepted.size();
  }

 private:
  const Field& field_;
  UniformRequest request_;
  std::size_t bits_;
  std::size_t tests_;
  Vec result_;
  std::size_t filled_ = 0;
};

/// One attempt for every sampler. False if none needed one.
Task<bool> attempt_sampling(Arithmetic& arithmetic, std::vector<Sampler>& samplers) {
  std::vector<std::size_t> first_bit{0};
  std::vector<std::size_t> first_test{0};
  for (const Sampler& sampler : samplers) {
    first_bit.push_back(first_bit.back() + sampler.bit_count());
    first_test.push_back(first_test.back() + sampler.test_count());
  }
  if (first_bit.back() == 0) co_return false;

  const Vec bits = co_await random_bits(arithmetic, first_bit.back());
  Vec tests = arithmetic.context().field().vec(first_test.back());
  for (std::size_t index = 0; index < samplers.size(); ++index) {
    const Sampler& sampler = samplers[index];
    if (sampler.test_count() == 0) continue;
    sampler.write_tests(bits.view(first_bit[index], sampler.bit_count()),
                        tests.span(first_test[index], sampler.test_count()));
  }
  Vec blinds = co_await arithmetic.random(tests.size());
  const Vec opened =
      co_await arithmetic.reveal_product(Purpose::sampling, std::move(tests), std::move(blinds));
  for (std::size_t index = 0; index < samplers.size(); ++index) {
    Sampler& sampler = samplers[index];
    sampler.keep_accepted(bits.view(first_bit[index], sampler.bit_count()),
                          opened.view(first_test[index], sampler.test_count()));
  }
  co_return true;
}

}  // namespace

std::size_t bits_below(const Scalar& bound) {
  return scalar::bit_width(scalar::sub(bound, scalar::one));
}

Demand sampling_demand(const Scalar& prime, const UniformRequest& request) {
  const std::size_t values = candidates_for(prime, request.bound, request.count) *
                             (bits_below(request.bound) + tests_below(request.bound));
  return {.revealed_products = values, .random_values = values};
}

Resampling resampling(const Scalar& prime, const UniformRequest& request) {
  const double bits = bits_below(request.bound), tests = tests_below(request.bound);
  const double count = request.count, first = candidates_for(prime, request.bound, request.count);
  // A random value that is 0 gives no bit, and as a test's factor it rejects the candidate.
  const double zero = std::exp2(-scalar::log2(prime));
  const double accepted =
      std::min(1.0, std::exp2(scalar::log2(request.bound) - bits)) * std::pow(1 - zero, tests);
  // Only the last attempt has candidates after the one that completes the request.
  const double candidates = count / accepted + (first - count);
  const double attempts = 1 + further_tries(count, std::pow(1 - accepted, first > count ? 2 : 1));
  return {.values = candidates * (bits / (1 - zero) + tests) - first * (bits + tests),
          .openings = attempts * (2 + further_tries(first * bits, zero)) - 2};
}

Task<std::vector<Vec>> sample_uniform(Arithmetic& arithmetic,
                                      std::vector<UniformRequest> requests) {
  const Field& field = arithmetic.context().field();
  std::vector<Sampler> samplers;
  samplers.reserve(requests.size());
  for (const UniformRequest& request : requests) {
    // A test counts differing bits, and the count must not wrap.
    MEDC_ASSERT(scalar::less(Scalar{bits_below(request.bound)}, field.prime()));
    samplers.emplace_back(field, request);
  }
  for (bool attempted = true; attempted;)
    attempted = co_await attempt_sampling(arithmetic, samplers);
  std::vector<Vec> results;
  results.reserve(samplers.size());
  for (Sampler& sampler : samplers) results.push_back(sampler.take_result());
  co_return results;
}

}  // namespace medc::rt
