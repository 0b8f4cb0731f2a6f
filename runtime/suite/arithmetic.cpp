#include "runtime/suite/arithmetic.hpp"

#include "runtime/field/polynomial.hpp"
#include "runtime/field/scalar.hpp"
#include "runtime/opening/opening.hpp"

namespace medc::rt {
namespace {

Span slice_from(Vec& all, std::size_t start) {
  return all.span(start, std::min(limits::opening_slice, all.size() - start));
}

/// Waits for the oldest of the slices under way, until at most `most` are left.
Task<> drain_slices(std::deque<Task<>>& slices, std::size_t most) {
  for (; slices.size() > most; slices.pop_front()) co_await slices.front();
}

}  // namespace

Demand& Demand::operator+=(const Demand& more) {
  multiplications += more.multiplications;
  revealed_products += more.revealed_products;
  random_values += more.random_values;
  return *this;
}

Arithmetic::Arithmetic(Context& context, Suite& suite)
    : context_(context),
      random_(suite.random_source(RandomStream::mediator)),
      triples_(suite.triple_source()),
      own_powers_(powers(context.field(), context.field().from(point_of(context.self())),
                         context.thresholds().t + 1)) {}

void Arithmetic::expect(const Demand& demand) {
  const std::size_t t = context_.thresholds().t;
  if (triples_) {
    random_->expect(demand.random_values);
    triples_->expect(demand.multiplications + demand.revealed_products);
  } else {
    random_->expect(demand.random_values + (t + 1) * demand.multiplications +
                    t * demand.revealed_products);
  }
}

void Arithmetic::begin_turn() {
  in_turn_ = true;
  products_done_ = products_known_ = 0;
}

void Arithmetic::count_products(std::size_t count) {
  if (!in_turn_) return;
  products_done_ += count;
  products_known_ = std::max(products_known_, products_done_);
  context_.observer().progressed(products_done_, products_known_);
}

Task<> Arithmetic::reveal_slice(Purpose purpose, Span slice) {
  const Vec values =
      co_await open(context_, next_opening(), purpose, Vec(View(slice)), context_.thresholds().t);
  slice.assign(values);
}

Task<Vec> Arithmetic::reveal(Purpose purpose, Vec shares) {
  // Every slice takes its name before this first suspends, so a later call cannot come between.
  std::deque<Task<>> slices;
  for (std::size_t start = 0; start < shares.size(); start += limits::opening_slice) {
    slices.push_back(reveal_slice(purpose, slice_from(shares, start)));
  }
  co_await drain_slices(slices, 0);
  co_return shares;
}

Task<> Arithmetic::finish_masked(Purpose purpose, Span slice, Vec masks, bool keep_secret) {
  const Field& field = context_.field();
  // The mask is r_0(x) + Σ x^j·r_j(x), without r_0 when the value itself is to be opened.
  std::vector<View> terms{slice};
  std::vector<Scalar> weights{scalar::one};
  for (std::size_t power = keep_secret ? 0 : 1; power < own_powers_.size(); ++power) {
    terms.push_back(masks.view((terms.size() - 1) * slice.size, slice.size));
    weights.push_back(own_powers_[power]);
  }
  Vec masked = field.vec(slice.size);
  field.combine(masked, terms, weights);
  const Vec opened = co_await open(context_, next_opening(), purpose, std::move(masked),
                                   2 * context_.thresholds().t);
  if (keep_secret) {
    field.sub(slice, opened, masks.view(0, slice.size));
  } else {
    slice.assign(opened);
  }
  count_products(slice.size);
}

Task<Vec> Arithmetic::open_with_mask(Purpose purpose, Vec products, bool keep_secret) {
  MEDC_ASSERT(local_products());
  const std::size_t masks_each = context_.thresholds().t + (keep_secret ? 1 : 0);
  std::deque<Task<>> slices;
  beginning_ = true;
  for (std::size_t start = 0; start < products.size(); start += limits::opening_slice) {
    if (slices.size() == limits::slices_in_flight) co_await drain_slices(slices, slices.size() - 1);
    const Span slice = slice_from(products, start);
    Vec masks = co_await random_->take(masks_each * slice.size);
    slices.push_back(finish_masked(purpose, slice, std::move(masks), keep_secret));
  }
  beginning_ = false;
  co_await drain_slices(slices, 0);
  co_return products;
}

Task<Vec> Arithmetic::reduce(Vec products) {
  context_.observer().multiplied(products.size());
  return open_with_mask(Purpose::masked, std::move(products), true);
}

Task<Vec> Arithmetic::reveal_unreduced(Purpose purpose, Vec products) {
  return open_with_mask(purpose, std::move(products), false);
}

Task<> Arithmetic::finish_beaver(Span out, View b, Triples triples) {
  const Field& field = context_.field();
  Vec differences = field.vec(2 * out.size);
  field.sub(differences.span(0, out.size), out, triples.a);
  field.sub(differences.span(out.size, out.size), b, triples.b);
  const Vec opened = co_await open(context_, next_opening(), Purpose::masked,
                                   std::move(differences), context_.thresholds().t);
  // x·y = (x − a)·y + (y − b)·a + a·b.
  field.mul(out, opened.view(0, out.size), b);
  field.mul(triples.a, opened.view(out.size, out.size), triples.a);
  field.add(out, out, triples.a);
  field.add(out, out, triples.c);
  count_products(out.size);
}

Task<Vec> Arithmetic::multiply(Vec a, Vec b) {
  if (local_products()) {
    context_.field().mul(a, a, b);
    return reduce(std::move(a));
  }
  context_.observer().multiplied(a.size());
  return multiply_by_triples(std::move(a), std::move(b));
}

Task<Vec> Arithmetic::multiply_by_triples(Vec a, Vec b) {
  std::deque<Task<>> slices;
  beginning_ = true;
  for (std::size_t start = 0; start < a.size(); start += limits::opening_slice) {
    if (slices.size() == limits::slices_in_flight) co_await drain_slices(slices, slices.size() - 1);
    const Span slice = slice_from(a, start);
    Triples triples = co_await triples_->take(slice.size);
    slices.push_back(finish_beaver(slice, slice_from(b, start), std::move(triples)));
  }
  beginning_ = false;
  co_await drain_slices(slices, 0);
  co_return a;
}

Task<Vec> Arithmetic::reveal_product(Purpose purpose, Vec a, Vec b) {
  if (local_products()) {
    context_.field().mul(a, a, b);
    co_return co_await reveal_unreduced(purpose, std::move(a));
  }
  Vec product = co_await multiply_by_triples(std::move(a), std::move(b));
  co_return co_await reveal(purpose, std::move(product));
}

Task<Vec> Arithmetic::reveal_square(Purpose purpose, View a) {
  if (!local_products()) return reveal_product(purpose, Vec(a), Vec(a));
  Vec squares = context_.field().vec(a.size);
  context_.field().mul(squares, a, a);
  return reveal_unreduced(purpose, std::move(squares));
}

}  // namespace medc::rt
