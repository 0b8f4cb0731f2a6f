// Arithmetic modulo 2^61 − 1 and 2^127 − 1. Modulo such a prime 2^bits is 1, so a number is reduced
// by adding its high bits to its low bits, with no division.

#include <flint/ulong_extras.h>

#include <array>
#include <bit>

#include "runtime/field/elementwise.hpp"
#include "runtime/field/flint_integer.hpp"
#include "runtime/field/implementations.hpp"
#include "runtime/field/lanes.hpp"

namespace medc::rt {
namespace {

/// What the primes 2^bits − 1 have in common. `Arithmetic` also gives `bits`.
template <class Arithmetic>
class MersenneField : public ElementwiseField<Arithmetic> {
 public:
  using ElementwiseField<Arithmetic>::ElementwiseField;

  /// As p = 3 mod 4, 1/√s is s^((p − 3)/4), and that exponent is bits − 2 ones.
  void inverse_sqrt(Span out, View squares) const final {
    constexpr std::size_t block = 128;
    constexpr unsigned ones = Arithmetic::bits - 2;
    std::array<std::uint64_t, 2 * block * Arithmetic::words> storage;
    const Span scratch{storage.data(), 2 * block, Arithmetic::words};
    for (std::size_t start = 0; start < out.size; start += block) {
      const View base = squares.slice(start, std::min(block, out.size - start));
      const Span power = scratch.slice(0, base.size);
      const Span shifted = scratch.slice(block, base.size);
      power.assign(base);
      for (unsigned bit = std::bit_width(ones) - 1; bit-- > 0;) {
        square_repeatedly(shifted, power, ones >> (bit + 1));
        this->mul(power, power, shifted);
        if (((ones >> bit) & 1) == 0) continue;
        this->mul(power, power, power);
        this->mul(power, power, base);
      }
      out.slice(start, base.size).assign(power);
    }
  }

 protected:
  /// out = a^(2^times), with times at least 1.
  virtual void square_repeatedly(Span out, View a, unsigned times) const {
    ElementwiseField<Arithmetic>::mul(out, a, a);
    while (--times > 0) ElementwiseField<Arithmetic>::mul(out, out, out);
  }
};

struct Arithmetic61 {
  using Element = std::uint64_t;
  using Sum = DoubleWord;
  static constexpr unsigned bits = 61;
  static constexpr std::size_t words = 1;
  static constexpr std::size_t sum_capacity = 64;
  static constexpr Element p = mersenne61[0];

  /// x must be below 2p.
  static Element least_residue(Element x) { return (x + ((x + 1) >> bits)) & p; }

  static bool reduced(Element a) { return a < p; }
  static Element add(Element a, Element b) { return least_residue(a + b); }
  static Element sub(Element a, Element b) { return (a - b - ((a - b) >> 63)) & p; }
  static Element mul(Element a, Element b) {
    const DoubleWord product = DoubleWord{a} * (b << 3);
    return add(static_cast<Element>(product) >> 3, static_cast<Element>(product >> 64));
  }
  static void accumulate(Sum& sum, Element a, Element b) { sum += DoubleWord{a} * b; }
  static Element reduce(Sum sum) {
    const auto low = static_cast<Element>(sum), high = static_cast<Element>(sum >> 64);
    const Element x = (low & p) + (low >> bits) + ((high << 3) & p) + (high >> (bits - 3));
    return least_residue((x & p) + (x >> bits));
  }
  static Element inverse(Element a) { return n_invmod(a, p); }
};

using Portable61 = MersenneField<Arithmetic61>;

class Vectorised61 final : public Portable61 {
 public:
  explicit Vectorised61(const LaneKernels& kernels) : Portable61(mersenne61), kernels_(kernels) {}

  using Portable61::add, Portable61::sub, Portable61::mul;
  void add(Span out, View a, View b) const override {
    const std::size_t done = kernels_.add(out, a, b);
    Portable61::add(rest(out, done), rest(a, done), rest(b, done));
  }
  void sub(Span out, View a, View b) const override {
    const std::size_t done = kernels_.sub(out, a, b);
    Portable61::sub(rest(out, done), rest(a, done), rest(b, done));
  }
  void mul(Span out, View a, View b) const override {
    const std::size_t done = kernels_.mul(out, a, b);
    Portable61::mul(rest(out, done), rest(a, done), rest(b, done));
  }
  void affine(Span out, View a, const Scalar& factor, const Scalar& offset) const override {
    const std::size_t done = kernels_.affine(out, a, factor[0], offset[0]);
    Portable61::affine(rest(out, done), rest(a, done), factor, offset);
  }
  void combine(Span out, std::span<const View> rows,
               std::span<const Scalar> weights) const override {
    const bool worth_preparing = out.size >= 8 && rows.size() <= LaneTerms::capacity;
    combine_from(worth_preparing ? combine_lanes(out, rows, weights) : 0, out, rows, weights);
  }
  Scalar dot(View a, View b) const override {
    if (a.size < 64) return Portable61::dot(a, b);
    Scalar sum{};
    const std::size_t done = kernels_.dot(a, b, sum[0]);
    return add(sum, Portable61::dot(rest(a, done), rest(b, done)));
  }
  bool reduced(View a) const override {
    bool all = true;
    const std::size_t done = kernels_.reduced(a, all);
    return all && Portable61::reduced(rest(a, done));
  }

 private:
  template <class Elements>
  static Elements rest(Elements elements, std::size_t done) {
    return elements.slice(done, elements.size - done);
  }

  static LaneTerms::Large large_term(const std::uint64_t* row, std::uint64_t weight) {
    constexpr unsigned step = LaneTerms::limb_bits;
    constexpr std::uint64_t mask = (std::uint64_t{1} << step) - 1;
    const std::uint64_t high = Arithmetic61::mul(weight, std::uint64_t{1} << 32);
    return {row,
            {weight & mask, (weight >> step) & mask, weight >> (2 * step)},
            {high & mask, (high >> step) & mask, high >> (2 * step)}};
  }

  std::size_t combine_lanes(Span out, std::span<const View> rows,
                            std::span<const Scalar> weights) const {
    constexpr std::uint64_t p = Arithmetic61::p;
    std::array<LaneTerms::Small, LaneTerms::capacity> small;
    std::array<LaneTerms::Large, LaneTerms::capacity> large;
    std::size_t smalls = 0, larges = 0;
    for (std::size_t k = 0; k < rows.size(); ++k) {
      const std::uint64_t weight = weights[k][0];
      const std::uint64_t flip = weight > p / 2 ? p : 0;
      if ((weight ^ flip) >> LaneTerms::small_bits != 0) {
        large[larges++] = large_term(rows[k].data, weight);
      } else if (weight != 0) {
        small[smalls++] = {rows[k].data, flip, weight ^ flip};
      }
    }
    return kernels_.combine(out, {{small.data(), smalls}, {large.data(), larges}});
  }

  void square_repeatedly(Span out, View a, unsigned times) const override {
    const std::size_t done = kernels_.square_repeatedly(out, a, times);
    if (done < out.size) Portable61::square_repeatedly(rest(out, done), rest(a, done), times);
  }

  LaneKernels kernels_;
};

struct Arithmetic127 {
  using Element = DoubleWord;
  /// even + 2^64·odd, where words of weight 2^128 are doubled into `even`, as 2^128 is 2.
  struct Sum {
    LongSum even;
    LongSum odd;
  };
  static constexpr unsigned bits = 127;
  static constexpr std::size_t words = 2;
  static constexpr std::size_t sum_capacity = std::size_t{1} << 32;
  static constexpr Element p = (Element{1} << bits) - 1;

  /// x must be below 2p.
  static Element least_residue(Element x) { return (x + ((x + 1) >> bits)) & p; }
  static Element fold(Element x) { return (x & p) + (x >> bits); }
  /// Congruent to a·b, and below 2p.
  static Element folded_product(Element a, Element b) {
    const auto a0 = static_cast<std::uint64_t>(a), a1 = static_cast<std::uint64_t>(a >> 64);
    const auto b0 = static_cast<std::uint64_t>(b), b1 = static_cast<std::uint64_t>(b >> 64);
    const DoubleWord low = DoubleWord{a0} * b0;
    const DoubleWord middle = DoubleWord{a0} * b1 + DoubleWord{a1} * b0 + (low >> 64);
    const DoubleWord bottom = ((middle << 64) | static_cast<std::uint64_t>(low)) & p;
    return bottom + DoubleWord{a1} * (2 * b1) + (middle >> 63);
  }

  static bool reduced(Element a) { return a < p; }
  static Element add(Element a, Element b) { return least_residue(a + b); }
  static Element sub(Element a, Element b) { return (a - b - ((a - b) >> bits)) & p; }
  static Element mul(Element a, Element b) { return least_residue(folded_product(a, b)); }
  static void accumulate(Sum& sum, Element a, Element b) {
    const auto a0 = static_cast<std::uint64_t>(a), a1 = static_cast<std::uint64_t>(a >> 64);
    const auto b0 = static_cast<std::uint64_t>(b), b1 = static_cast<std::uint64_t>(b >> 64);
    sum.even.add_product(a0, b0);
    sum.even.add_product(a1, 2 * b1);
    sum.odd.add_product(a0, b1);
    sum.odd.add_product(a1, b0);
  }
  static Element residue(LongSum x) { return least_residue(fold(x.low) + 2 * x.high); }
  static Element reduce(Sum sum) {
    const Element odd = residue(sum.odd);
    return add(residue(sum.even), ((odd << 64) & p) | (odd >> 63));
  }
  static Element inverse(Element a) {
    const Scalar result = modular_inverse(
        {static_cast<std::uint64_t>(a), static_cast<std::uint64_t>(a >> 64)}, mersenne127);
    return Element{result[1]} << 64 | result[0];
  }
};

/// Most weights are small integers of either sign, as those between the agents' points are. They
/// need half the products and no carries.
class Mersenne127 final : public MersenneField<Arithmetic127> {
 public:
  Mersenne127() : MersenneField(mersenne127) {}

  void combine(Span out, std::span<const View> rows,
               std::span<const Scalar> weights) const override {
    std::array<Term, capacity> terms;
    if (rows.size() > capacity) return combine_from(0, out, rows, weights);
    for (std::size_t k = 0; k < rows.size(); ++k) {
      const std::uint64_t flip = weights[k][1] == 0 ? 0 : ~std::uint64_t{0};
      terms[k] = {rows[k].data, flip, weights[k][0] ^ flip};
      const bool small = weights[k][1] == flip >> 1 && terms[k].weight >> small_bits == 0;
      if (!small) return combine_from(0, out, rows, weights);
    }
    generate(out, [used = std::span(terms).first(rows.size())](std::size_t i) {
      DoubleWord low = 0, high = 0;
      for (const Term& term : used) {
        low += DoubleWord{term.row[2 * i] ^ term.flip} * term.weight;
        high += DoubleWord{term.row[2 * i + 1] ^ (term.flip >> 1)} * term.weight;
      }
      high += low >> 64;
      const DoubleWord bottom = (high << 64 | static_cast<std::uint64_t>(low)) & Arithmetic127::p;
      return Arithmetic127::least_residue(bottom + (high >> 63));
    });
  }

 private:
  static constexpr std::size_t capacity = 256;
  static constexpr unsigned small_bits = 55;

  /// weight·row, or weight·(p − row) if `flip` is all ones.
  struct Term {
    const std::uint64_t* row;
    std::uint64_t flip;
    std::uint64_t weight;
  };
};

}  // namespace

std::shared_ptr<const Field> create_mersenne61(const LaneKernels& kernels) {
  return std::make_shared<Vectorised61>(kernels);
}

std::shared_ptr<const Field> create_mersenne61(InstructionSet instructions) {
  if (const LaneKernels* kernels = lane_kernels(instructions)) return create_mersenne61(*kernels);
  return std::make_shared<Portable61>(mersenne61);
}

std::shared_ptr<const Field> create_mersenne127() { return std::make_shared<Mersenne127>(); }

}  // namespace medc::rt
