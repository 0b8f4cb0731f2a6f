#pragma once

// Polynomials in one variable over F_p. Evaluation and interpolation are both weighted sums, so the
// weights are worked out once, and `Field::combine` applies them to many polynomials at a time, one
// for each position of a vector.

#include <optional>
#include <unordered_map>
#include <vector>

#include "contract/base/basics.hpp"
#include "runtime/field/field.hpp"

namespace medc::rt {

/// 1, x, x², ...: the weights that evaluate `count` coefficients at x.
std::vector<Scalar> powers(const Field& field, const Scalar& x, std::size_t count);

/// The weights that take a polynomial's values at the distinct `points` to its value at `target`.
std::vector<Scalar> lagrange_weights(const Field& field, std::span<const Scalar> points,
                                     const Scalar& target);

/// Finds the wrong shares, by Reed–Solomon decoding. It looks for a polynomial of at most this
/// degree that agrees with `values` at all but (size − degree − 1) / 2 of the `points`, and returns
/// the positions where the two differ. It returns nothing if there is no such polynomial.
std::optional<std::vector<std::size_t>> locate_errors(const Field& field,
                                                      std::span<const Scalar> points,
                                                      std::span<const Scalar> values,
                                                      std::size_t degree);

/// Agent i's share is a polynomial's value at i + 1, and the secret is its value at 0.
inline constexpr std::uint64_t secret_point = 0;
inline std::uint64_t point_of(AgentId agent) { return std::uint64_t{agent} + 1; }

/// The agents whose points are 1, ..., count.
inline AgentSet first_agents(std::size_t count) { return ~(AgentSet().set() << count); }

/// Every set of so many of n agents, in lexicographic order.
std::vector<AgentSet> sets_of_size(std::uint32_t n, std::uint32_t size);
/// C(n, k).
double subset_count(std::uint32_t n, std::uint32_t k);
/// The product of (point − x) over the points of these agents.
Scalar vanishing_at(const Field& field, const AgentSet& roots, std::uint64_t x);

/// A vector cut into `count` blocks of one length.
std::vector<View> blocks_of(View all, std::size_t count);

/// The value at x of the polynomial with these coefficients, lowest first.
void evaluate_at(const Field& field, Span out, std::span<const View> coefficients, std::uint64_t x);

/// Remembers Lagrange weights, because the same few sets of agents answer first again and again.
class Interpolator {
 public:
  explicit Interpolator(const Field& field) : field_(field) {}

  /// The value at x of the polynomial through `values`, one per member of `agents`, ascending.
  void interpolate(Span out, const AgentSet& agents, std::span<const View> values, std::uint64_t x);

 private:
  const Field& field_;
  std::unordered_map<AgentSet, std::vector<std::vector<Scalar>>> weights_;  // By set, then by x.
};

}  // namespace medc::rt
