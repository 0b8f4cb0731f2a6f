#include "runtime/field/polynomial.hpp"

#include "runtime/base/limits.hpp"
#include "runtime/field/scalar.hpp"

namespace medc::rt {

std::vector<Scalar> powers(const Field& field, const Scalar& x, std::size_t count) {
  std::vector<Scalar> result(count, scalar::one);
  for (std::size_t k = 1; k < count; ++k) result[k] = field.mul(result[k - 1], x);
  return result;
}

std::vector<Scalar> lagrange_weights(const Field& field, std::span<const Scalar> points,
                                     const Scalar& target) {
  std::vector<Scalar> weights(points.size());
  std::vector<Scalar> denominators(points.size(), scalar::one);
  // One inversion serves all: each weight is scaled by the denominators before it, then after it.
  Scalar running = scalar::one;
  for (std::size_t i = 0; i < points.size(); ++i) {
    weights[i] = running;
    for (std::size_t j = 0; j < points.size(); ++j) {
      if (j == i) continue;
      weights[i] = field.mul(weights[i], field.sub(target, points[j]));
      denominators[i] = field.mul(denominators[i], field.sub(points[i], points[j]));
    }
    running = field.mul(running, denominators[i]);
  }
  running = field.inverse(running);
  for (std::size_t i = points.size(); i-- > 0;) {
    weights[i] = field.mul(weights[i], running);
    running = field.mul(running, denominators[i]);
  }
  return weights;
}

std::vector<AgentSet> sets_of_size(std::uint32_t n, std::uint32_t size) {
  std::vector<char> chosen(n);
  std::fill_n(chosen.begin(), size, 1);
  std::vector<AgentSet> sets;
  do {
    AgentSet& set = sets.emplace_back();
    for (AgentId agent = 0; agent < n; ++agent) set[agent] = chosen[agent] != 0;
  } while (std::prev_permutation(chosen.begin(), chosen.end()));
  return sets;
}

double subset_count(std::uint32_t n, std::uint32_t k) {
  double count = 1;
  for (std::uint32_t chosen = 0; chosen < k; ++chosen) count = count * (n - chosen) / (chosen + 1);
  return count;
}

Scalar vanishing_at(const Field& field, const AgentSet& roots, std::uint64_t x) {
  Scalar value{1};
  for (AgentId root = 0; root < roots.size(); ++root) {
    if (roots[root]) value = field.mul(value, field.sub(field.from(point_of(root)), field.from(x)));
  }
  return value;
}

std::vector<View> blocks_of(View all, std::size_t count) {
  MEDC_ASSERT(count > 0 && all.size % count == 0);
  const std::size_t length = all.size / count;
  std::vector<View> blocks(count);
  for (std::size_t block = 0; block < count; ++block) {
    blocks[block] = all.slice(block * length, length);
  }
  return blocks;
}

void evaluate_at(const Field& field, Span out, std::span<const View> coefficients,
                 std::uint64_t x) {
  field.combine(out, coefficients, powers(field, field.from(x), coefficients.size()));
}

void Interpolator::interpolate(Span out, const AgentSet& agents, std::span<const View> values,
                               std::uint64_t x) {
  if (x != secret_point && agents[x - 1]) {
    out.assign(values[(agents << (agents.size() - (x - 1))).count()]);
    return;
  }
  if (weights_.size() > limits::interpolation_sets) weights_.clear();
  std::vector<std::vector<Scalar>>& by_point = weights_[agents];
  if (by_point.size() <= x) by_point.resize(x + 1);
  if (by_point[x].empty()) {
    std::vector<Scalar> points;
    for (AgentId agent = 0; points.size() < values.size(); ++agent) {
      if (agents[agent]) points.push_back(field_.from(point_of(agent)));
    }
    by_point[x] = lagrange_weights(field_, points, field_.from(x));
  }
  field_.combine(out, values, by_point[x]);
}

}  // namespace medc::rt
