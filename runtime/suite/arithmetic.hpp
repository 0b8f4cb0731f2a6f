#pragma once

// The operations on shared vectors that need messages, for any suite: opening, multiplying and
// drawing random values. Every honest agent must make the same calls in the same order, each after
// the last has ended. But `reveal`, `reduce`, `reveal_unreduced` and `multiply` need only have
// `begun`.

#include <deque>

#include "runtime/suite/suite.hpp"

namespace medc::rt {

/// What a computation will consume.
struct Demand {
  std::size_t multiplications = 0;
  std::size_t revealed_products = 0;
  std::size_t random_values = 0;

  Demand& operator+=(const Demand& more);
};

class Arithmetic {
 public:
  Arithmetic(Context& context, Suite& suite);

  Context& context() const { return context_; }
  /// Whether shares are multiplied locally and then reduced, as opposed to with triples.
  bool local_products() const { return !triples_; }

  /// Begins the preprocessing for what is about to be consumed.
  void expect(const Demand& demand);
  Task<Vec> random(std::size_t count) { return random_->take(count); }
  /// To be awaited: the last call has taken its randomness, and has named all of its openings.
  auto begun() {
    return context_.until([this] { return !beginning_; });
  }

  /// For `Observer::progressed`: the counts start anew.
  void begin_turn();
  /// What is multiplied from here to the next turn is not reported.
  void end_turn() { in_turn_ = false; }
  /// So many more products will be made in this turn.
  void announce(std::uint64_t products) { products_known_ += products; }

  /// Opens shares of degree t.
  Task<Vec> reveal(Purpose purpose, Vec shares);
  /// With local products: shares of degree t of the values that these shares of degree 2t hold.
  Task<Vec> reduce(Vec products);
  /// With local products: opens shares of degree 2t, showing nothing of their factors.
  Task<Vec> reveal_unreduced(Purpose purpose, Vec products);
  Task<Vec> multiply(Vec a, Vec b);
  Task<Vec> reveal_product(Purpose purpose, Vec a, Vec b);
  Task<Vec> reveal_square(Purpose purpose, View a);

 private:
  /// Adds a uniform polynomial of degree 2t and opens the sum, in slices. With `keep_secret` the
  /// mask hides the value too, and is taken off again as shares of degree t.
  Task<Vec> open_with_mask(Purpose purpose, Vec products, bool keep_secret);
  Task<> finish_masked(Purpose purpose, Span slice, Vec masks, bool keep_secret);
  Task<Vec> multiply_by_triples(Vec a, Vec b);
  Task<> finish_beaver(Span out, View b, Triples triples);
  Task<> reveal_slice(Purpose purpose, Span slice);
  void count_products(std::size_t count);
  Path next_opening() { return Path(Root::opening) / openings_++; }

  Context& context_;
  std::unique_ptr<RandomSource> random_;
  std::unique_ptr<TripleSource> triples_;
  std::vector<Scalar> own_powers_;  // Of this agent's point, from the 0th to the t-th.
  std::uint64_t openings_ = 0;
  bool beginning_ = false;
  bool in_turn_ = false;
  std::uint64_t products_done_ = 0;
  std::uint64_t products_known_ = 0;
};

}  // namespace medc::rt
