// The language's divisions, shifts and conversions, each built from several words.

#include <algorithm>
#include <stdexcept>

#include "frontend/lower/word_graph/word_builder.hpp"
#include "ir/program/program.hpp"

namespace medc::frontend::lowering {
namespace {

Run negated_if(WordBuilder& words, Run flag, Run a) {
  return words.multiply(a, words.select(flag, words.constant(-1), words.one()));
}

Run magnitude(WordBuilder& words, Run a) {
  const Interval& range = words.range(a);
  const Run negative = words.less(a, words.zero());
  return words.narrow(negated_if(words, negative, a), {0, std::max(-range.lo, range.hi)});
}

std::optional<std::uint32_t> exponent_of(const WordBuilder& words, const Run& a) {
  const BigInt* value = words.value_of(a);
  if (value == nullptr || value->sign() <= 0 || !(*value & (*value - 1)).is_zero()) return {};
  return value->bit_width() - 1;
}

Run modulo(WordBuilder& words, Run a, const BigInt& count) {
  if (const auto width = exponent_of(words, words.constant(count))) {
    return words.wrap(a, *width, false);
  }
  const BigInt& lo = words.range(a).lo;
  const Run natural = words.subtract(a, words.constant(lo - lo.mod(count)));
  return remainder(words, natural, words.constant(count));
}

Run client_or_nobody(WordBuilder& words, Run a, const Interval& values) {
  const Run nobody = words.constant(values.hi);
  const Run is_inside = words.both(words.less(words.constant(-1), a), words.less(a, nobody));
  return words.narrow(words.select(is_inside, a, nobody), values);
}

/// The bits of a shift's count, lowest first, where a count below 0 is 0 and one past `most` is
/// `most`.
std::vector<Run> count_bits(WordBuilder& words, Run count, std::uint32_t most) {
  const Run top = words.constant(most);
  const BigInt hi = std::clamp(words.range(count).hi, BigInt(0), BigInt(most));
  const Run low = words.select(words.less(top, count), top, count);
  const Run clamped =
      words.narrow(words.select(words.less(count, words.zero()), words.zero(), low), {0, hi});
  std::vector<Run> bits;
  for (std::uint32_t i = 0; i < hi.bit_width(); ++i) {
    bits.push_back(words.wrap(words.shift_down(clamped, i), 1, false));
  }
  return bits;
}

}  // namespace

Run divide(WordBuilder& words, Run a, Run b) {
  if (const auto count = exponent_of(words, b)) return words.truncate(a, *count);
  const Run quotient = words.divide_naturals(magnitude(words, a), magnitude(words, b));
  const Run signs_differ =
      words.bitwise(WordOp::bit_xor, words.less(a, words.zero()), words.less(b, words.zero()));
  return negated_if(words, signs_differ, quotient);
}

Run remainder(WordBuilder& words, Run a, Run b) {
  const Interval& x = words.range(a);
  const Interval& y = words.range(b);
  if (const auto width = exponent_of(words, b); width && !is_signed(x)) {
    return words.wrap(a, *width, false);
  }
  Interval range = hull(x, {0, 0});
  if (!y.contains(0)) {
    const BigInt most = std::max(-y.lo, y.hi) - 1;
    range = {std::max(range.lo, -most), std::min(range.hi, most)};
  }
  return words.narrow(words.subtract(a, words.multiply(divide(words, a, b), b)), range);
}

Run shift_left(WordBuilder& words, Run a, Run count) {
  const std::vector<Run> bits = count_bits(words, count, ir::widest_integer_bits);
  std::uint32_t known = 0;
  Run factor = words.one();
  for (std::uint32_t i = 0; i < bits.size(); ++i) {
    if (words.value_of(bits[i]) != nullptr) {
      known += bits[i] == words.one() ? 1U << i : 0;
    } else {
      const Run power = words.constant(BigInt::power_of_two(1U << i));
      factor = words.multiply(factor, words.select(bits[i], power, words.one()));
    }
  }
  return words.multiply(words.shift_up(a, known), factor);
}

Run shift_right(WordBuilder& words, Run a, Run count) {
  const std::vector<Run> bits = count_bits(words, count, width_of(words.range(a)));
  std::uint32_t known = 0;
  for (std::uint32_t i = 0; i < bits.size(); ++i) known += bits[i] == words.one() ? 1U << i : 0;
  a = words.shift_down(a, known);
  for (std::uint32_t i = 0; i < bits.size(); ++i) {
    if (bits[i] != words.one()) a = words.select(bits[i], words.shift_down(a, 1U << i), a);
  }
  return a;
}

Run convert(WordBuilder& words, Run a, const Type& from, const Type& to, bool fits) {
  if (from.fraction > to.fraction) a = words.truncate(a, from.fraction - to.fraction);
  const std::uint32_t up = to.fraction - std::min(from.fraction, to.fraction);
  switch (to.kind) {
    case Type::Kind::field:
      return words.residue(a);
    case Type::Kind::exact:
      return words.shift_up(a, up);
    case Type::Kind::id:
    case Type::Kind::enumeration:
      if (!fits) return modulo(words, a, values_of(to).value().hi + 1);
      break;
    case Type::Kind::unsigned_integer:
    case Type::Kind::signed_integer:
    case Type::Kind::fixed:
      if (!fits && ir::is_client(to)) return client_or_nobody(words, a, values_of(to).value());
      if (!fits) {
        const auto [bits, with_sign] = width_of(to).value();
        // Wrapping first keeps the bits that the shift would push out from having to fit the field.
        return words.shift_up(words.wrap(a, bits - std::min(up, bits), with_sign), up);
      }
      break;
    case Type::Kind::boolean:
    case Type::Kind::structure:
    case Type::Kind::array:
    case Type::Kind::list:
      throw std::logic_error("a conversion to a type that takes none");
  }
  return words.narrow(words.shift_up(a, up), values_of(to).value());
}

}  // namespace medc::frontend::lowering
