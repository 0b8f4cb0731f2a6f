#include "runtime/evaluator/local_gates.hpp"

#include <bit>

#include "runtime/evaluator/moves.hpp"
#include "runtime/field/polynomial.hpp"
#include "runtime/field/prefix_sums.hpp"
#include "runtime/field/scalar.hpp"

namespace medc::rt {
namespace {

/// Each has as many elements as the result, or one.
using Operands = std::array<View, most_operands>;

void apply_arithmetic(const Field& field, Op op, Span out, View a, View b) {
  if (a.size < out.size && b.size < out.size) {
    apply_arithmetic(field, op, out.slice(0, 1), a, b);
    return tile(out, out.slice(0, 1));
  }
  if (a.size < b.size) {
    if (op == Op::sub) return field.affine(out, b, field.negate(scalar::one), a[0]);
    std::swap(a, b);
  }
  if (b.size < a.size) {
    if (op == Op::product) return field.affine(out, a, b[0], scalar::zero);
    return field.affine(out, a, scalar::one, op == Op::add ? b[0] : field.negate(b[0]));
  }
  if (op == Op::add) return field.add(out, a, b);
  if (op == Op::sub) return field.sub(out, a, b);
  field.mul(out, a, b);
}

void apply_select(Span out, View condition, View a, View b) {
  const auto step = [&](View view) { return view.size == 1 ? 0 : out.words; };
  const std::size_t by_condition = step(condition), by_a = step(a), by_b = step(b);
  if (out.words == 1) {
    for (std::size_t i = 0; i < out.size; ++i) {
      const std::uint64_t mask = condition.data[i * by_condition] == 0 ? 0 : ~std::uint64_t{0};
      out.data[i] = (a.data[i * by_a] & mask) | (b.data[i * by_b] & ~mask);
    }
    return;
  }
  for (std::size_t i = 0; i < out.size; ++i) {
    const View& side = condition[by_condition == 0 ? 0 : i] == scalar::zero ? b : a;
    out.set(i, side[side.size == 1 ? 0 : i]);
  }
}

/// Applies `narrow` to words in a field of one word, and else `wide` to scalars.
void apply_integers(Span out, View a, View b, auto narrow, auto wide) {
  const std::size_t by_a = a.size == 1 ? 0 : 1, by_b = b.size == 1 ? 0 : 1;
  if (out.words > 1) {
    for (std::size_t i = 0; i < out.size; ++i) out.set(i, wide(a[i * by_a], b[i * by_b]));
    return;
  }
  for (std::size_t i = 0; i < out.size; ++i) {
    out.data[i] = narrow(a.data[i * by_a], b.data[i * by_b]);
  }
}

void apply_division(Op op, Span out, View a, View b) {
  using Word = std::uint64_t;
  const bool shifts = b.size == 1 && std::has_single_bit(b.data[0]);
  if (op == Op::remainder) {
    const auto rest = [shifts](Word x, Word y) { return shifts || y == 0 ? x & (y - 1) : x % y; };
    return apply_integers(out, a, b, rest, scalar::remainder);
  }
  const int shift = std::countr_zero(b.data[0]);
  const auto divide = [=](Word x, Word y) { return shifts ? x >> shift : y == 0 ? 0 : x / y; };
  apply_integers(out, a, b, divide, scalar::quotient);
}

void apply_less(Span out, View a, View b) {
  apply_integers(
      out, a, b, [](std::uint64_t x, std::uint64_t y) { return x < y ? 1U : 0U; },
      [](const Scalar& x, const Scalar& y) { return Scalar{scalar::less(x, y) ? 1U : 0U}; });
}

/// Runs `kernel(out, operands)` on stretches of an element-wise gate, in which nothing is tiled.
Vec apply_elementwise(const Field& field, Vertex& vertex, auto kernel) {
  const Shape shape = vertex.shape;
  const std::size_t count = vertex.operands.size();
  Operands whole;
  std::array<Vec, most_operands> tiled;
  Vec out;
  bool by_lane = false;
  for (std::size_t index = 0; index < count; ++index) {
    Vertex& operand = *vertex.operands[index];
    whole[index] = operand.value;
    if (operand.shape == shape) {
      if (out.empty() && operand.uses == 1) out = std::move(operand.value);
    } else if (operand.shape.size() > 1 && shape.entries > 1) {
      by_lane = true;
    } else if (operand.shape.size() > 1) {
      tiled[index] = field.vec(shape.size());
      tile(tiled[index], whole[index]);
      whole[index] = tiled[index];
    }
  }
  if (out.empty()) out = field.vec(shape.size());
  if (!by_lane) kernel(out.span(), whole);
  for (std::size_t lane = 0; by_lane && lane < shape.lanes; ++lane) {
    Operands parts;
    for (std::size_t index = 0; index < count; ++index) {
      const Shape& from = vertex.operands[index]->shape;
      parts[index] = whole[index].slice(lane % from.lanes * from.entries, from.entries);
    }
    kernel(out.span(lane * shape.entries, shape.entries), parts);
  }
  return out;
}

/// Σ base^r · row r.
void fold_rows(const Field& field, Span out, View rows, std::uint64_t base) {
  if (out.size == 1 && base == 1) return out.set(0, field.sum(rows));
  evaluate_at(field, out, blocks_of(rows, rows.size / out.size), base);
}

void apply_bits(Span out, View values) {
  const std::size_t words = out.words, count = values.size;
  const std::size_t rows = std::min(out.size / count, 64 * words);
  if (words > 1 || rows * count < out.size) std::fill_n(out.data, out.size * words, 0);
  for (std::size_t bit = 0; bit < rows; ++bit) {
    std::uint64_t* row = out.data + bit * count * words;
    const std::uint64_t* from = values.data + bit / 64;
    if (words == 1) {
      for (std::size_t i = 0; i < count; ++i) row[i] = (from[i] >> bit) & 1;
    } else {
      for (std::size_t i = 0; i < count; ++i) row[i * words] = (from[i * words] >> bit % 64) & 1;
    }
  }
}

void count_from(const Field& field, Span out, std::uint64_t first) {
  if (out.words == 1 && first + out.size <= field.prime()[0]) {
    for (std::size_t i = 0; i < out.size; ++i) out.data[i] = first + i;
    return;
  }
  for (std::size_t i = 0; i < out.size; ++i) out.set(i, field.from(first + i));
}

Vec value_of(const Field& field, Vertex& vertex) {
  const Op op = vertex.op;
  const Shape shape = vertex.shape;
  const auto elementwise = [&](auto kernel) { return apply_elementwise(field, vertex, kernel); };
  const auto fresh = [&](auto fill) {
    Vec out = field.vec(shape.size());
    fill(out.span());
    return out;
  };
  const auto operand = [&] { return vertex.operands[0]->value.view(); };
  switch (op) {
    case Op::constant:
      return fresh([values = vertex.data.gates->values(vertex.data.wire)](Span out) {
        for (std::size_t lane = 0; lane < out.size; ++lane) out.set(lane, values[lane].to_words());
      });
    case Op::iota:
    case Op::positions:
      return fresh([&](Span out) { count_from(field, out, vertex.first); });
    case Op::add:
    case Op::sub:
    case Op::product:
      return elementwise(
          [&](Span out, const Operands& in) { apply_arithmetic(field, op, out, in[0], in[1]); });
    case Op::select:
      return elementwise(
          [](Span out, const Operands& in) { apply_select(out, in[0], in[1], in[2]); });
    case Op::less:
      return elementwise([](Span out, const Operands& in) { apply_less(out, in[0], in[1]); });
    case Op::quotient:
    case Op::remainder:
      return elementwise(
          [op](Span out, const Operands& in) { apply_division(op, out, in[0], in[1]); });
    case Op::inverse:
      return fresh([&](Span out) {
        for (std::size_t i = 0; i < out.size; ++i) out.set(i, field.inverse(operand()[i]));
      });
    case Op::sum:
    case Op::pack:
      return fresh([&](Span out) { fold_rows(field, out, operand(), op == Op::sum ? 1 : 2); });
    case Op::bits:
      return fresh([&](Span out) { apply_bits(out, operand()); });
    case Op::total:
      return fresh([&](Span out) {
        const std::vector<View> lanes = blocks_of(operand(), shape.lanes);
        for (std::size_t lane = 0; lane < out.size; ++lane) out.set(lane, field.sum(lanes[lane]));
      });
    case Op::prefix: {
      Vec out = take_value(std::move(vertex.operands[0]));
      for (std::size_t start = 0; start < out.size(); start += shape.entries) {
        sum_prefixes(field, out.span(start, shape.entries));
      }
      return out;
    }
    case Op::gather:
      return fresh([&](Span out) { gather_lanes(out, vertex); });
    case Op::table:
      return fresh([&](Span out) { gather_entries(out, vertex); });
    case Op::flatten:
      return fresh([&](Span out) { flatten(out, *vertex.operands[0]); });
    case Op::resize:
      return resized(field, vertex);
    case Op::take:
    case Op::unpermute:
      return fresh([&](Span out) { take_entries(out, vertex); });
    case Op::put:
    case Op::permute:
      return put_entries(field, vertex);
    case Op::rank:
      return fresh([&](Span out) { rank_in_clear(field, out, operand()); });
    // The trace supplies these.
    case Op::state:
    case Op::message:
    case Op::sender:
    case Op::tag:
    case Op::entries:
    case Op::shown:
    case Op::submission:
    // These take messages, so stages.cpp runs them.
    case Op::mul:
    case Op::reduce:
    case Op::random:
    case Op::uniform:
    case Op::open_masked:
    case Op::shuffle:
    case Op::reveal:
      break;
  }
  internal_error("the gate is local", __FILE__, __LINE__);
}

}  // namespace

void compute(const Field& field, Vertex& vertex) {
  for (const Ref& operand : vertex.operands) MEDC_ASSERT(operand->done());
  if (vertex.job != Vertex::Job::drain) return vertex.finish(value_of(field, vertex));
  vertex.extra->drain(vertex.operands[0]->value);
  vertex.finish(field.zeros(1));
}

void spread(Span out, Shape shape, const Vertex& operand) {
  if (operand.shape.entries == shape.entries) return tile(out, operand.value);
  for (std::size_t lane = 0; lane < shape.lanes; ++lane) {
    tile(out.slice(lane * shape.entries, shape.entries),
         operand.value.view(lane % operand.shape.lanes, 1));
  }
}

}  // namespace medc::rt
