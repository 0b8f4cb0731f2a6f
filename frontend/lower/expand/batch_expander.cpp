#include "frontend/lower/expand/batch_expander.hpp"

#include <algorithm>
#include <stdexcept>

#include "contract/circuit/limits.hpp"
#include "frontend/gadgets/gadgets.hpp"

namespace medc::frontend::lowering {

void BatchExpander::expand(std::uint32_t batch) {
  batch_ = batch;
  words_ = batches_[batch];
  lanes_ = 0;
  for (const WordId each : words_) lanes_ += graph_[each].lanes;
  check_size();
  if (works_on_tables(word().op)) {
    if (word().op == WordOp::rank) return wiring_.define(batch, rank());
    if (forms_[words_[0]].method == Method::plain) return wiring_.define(batch, on_tables({}));
    return wiring_.define(batch, gates_.rows_of(on_tables(width_of(word().range)), lanes_));
  }
  switch (forms_[words_[0]].method) {
    case Method::plain:
      return wiring_.define(batch, in_field_form());
    case Method::clear:
      return wiring_.define(batch, in_the_clear());
    case Method::lookup:
      return wiring_.define(batch, by_lookup());
    case Method::masked:
      return wiring_.define(batch, under_mask());
    case Method::bits:
      return wiring_.define(batch, on_bits());
    case Method::reciprocal: {
      const Bits dividend = bits(0, width_of(operand_range(0)));
      const Bits divisor = bits(1, width_of(operand_range(1)));
      return wiring_.define(batch, gadgets::divide_by_reciprocal(gates_, dividend, divisor));
    }
  }
}

void BatchExpander::check_size() const {
  const Form& form = forms_[words_[0]];
  std::uint64_t rows = 1;
  if (form.method != Method::plain || form.has_bits) {
    rows = word().range.bits();
    for (const Run& operand : graph_.moved_operands(words_[0])) {
      rows = std::max<std::uint64_t>(rows, graph_[operand.word].range.bits() + 1);
    }
    if (form.secret && form.method != Method::bits && !is_flag(word().range)) {
      rows = std::max<std::uint64_t>(rows, graph_.prime().bit_width());
    }
    if (form.method == Method::masked) rows += graph_.prime().bit_width();
  }
  if (word().op == WordOp::add || word().op == WordOp::choose) rows *= word().operand_count;
  if (lanes_ * rows > circuit_limits::lanes_per_wire) {
    throw TooLarge{graph_.sites[word().context.site].location, "field elements at once",
                   circuit_limits::lanes_per_wire, true};
  }
}

const Runs& BatchExpander::operands(std::uint32_t first, std::uint32_t count) {
  runs_.clear();
  for (std::uint32_t operand = first; operand < first + count; ++operand) {
    for (const WordId each : words_) {
      runs_.push_back(graph_.operands(each)[operand]);
      if (word().op != WordOp::one_hot) runs_.back().lanes = graph_[each].lanes;
    }
  }
  return runs_;
}

Interval BatchExpander::operand_range(std::uint32_t operand) const {
  Interval range = graph_[graph_.operands(words_[0])[operand].word].range;
  for (const WordId each : words_) {
    range = hull(range, graph_[graph_.operands(each)[operand].word].range);
  }
  return range;
}

Interval BatchExpander::difference_range() const {
  const auto of = [&](WordId each) {
    const std::span<const Run> sides = graph_.operands(each);
    return difference_of(graph_[sides[0].word].range, graph_[sides[1].word].range);
  };
  Interval range = of(words_[0]);
  for (const WordId each : words_) range = hull(range, of(each));
  return range;
}

Wire BatchExpander::difference() {
  const Wire a = compact(0);
  return gates_.tile(gates_.sub(a, compact(1)), lanes_);
}

Wire BatchExpander::read_message(std::uint32_t rows) {
  const Input& input = module_.inputs[word().immediate];
  const Wire message = input.is_submission ? gates_.submission()
                       : input.is_shown    ? gates_.shown()
                                           : gates_.message();
  std::vector<Piece> pieces;
  if (word().axis == 0) {
    for (const std::uint32_t offset : input.offsets) pieces.push_back({message, offset, 1, 1, 1});
    return gates_.gather(std::move(pieces), rows);
  }
  for (std::uint32_t row = 0; row < rows; ++row) {
    for (const std::uint32_t offset : input.offsets) {
      pieces.push_back({message, offset + row, 1, 1, static_cast<std::int32_t>(input.stride)});
    }
  }
  return gates_.table(std::move(pieces), graph_.axes[word().axis].length);
}

Wire BatchExpander::sum() {
  const std::uint32_t terms = word().operand_count;
  if (terms > 2) return gates_.sum(wiring_.value_of(operands(0, terms)), lanes_);
  const Wire first = compact(0);
  return terms == 1 ? first : gates_.add(first, compact(1));
}

Wire BatchExpander::choice(Wire values, std::uint32_t rows) {
  const std::uint32_t count = word().operand_count / 2;
  const std::uint32_t lanes = lanes_;
  const Wire terms = gates_.unreduced_product(wiring_.value_of(operands(0, count)), values);
  std::vector<Piece> by_candidate;
  for (std::uint32_t row = 0; row < rows; ++row) {
    by_candidate.push_back(
        {terms, row * count * lanes, lanes, 1, static_cast<std::int32_t>(lanes)});
  }
  return gates_.degree_reduced(
      gates_.sum(gates_.gather(std::move(by_candidate), count), rows * lanes));
}

Wire BatchExpander::bitwise(Wire a, Wire b) {
  const Wire both = gates_.mul(a, b);
  if (word().op == WordOp::bit_and) return both;
  const Wire sum = gates_.add(a, b);
  return gates_.sub(sum, gates_.times(both, word().op == WordOp::bit_xor ? 2 : 1));
}

Wire BatchExpander::in_field_form() {
  switch (word().op) {
    case WordOp::state:
      return gates_.state(word().immediate);
    case WordOp::field_input:
      return read_message(1);
    case WordOp::sender:
      return gates_.sender();
    case WordOp::tag:
      return gates_.tag();
    case WordOp::random:
      return word().axis == 0 ? gates_.random(lanes_) : gates_.random(lanes_, entries());
    case WordOp::add:
      return sum();
    case WordOp::choose: {
      const std::uint32_t count = word().operand_count / 2;
      return choice(wiring_.value_of(operands(count, count)), 1);
    }
    default:
      break;
  }
  std::array<Wire, 3> in{};
  for (std::uint32_t i = 0; i < word().operand_count; ++i) in[i] = compact(i);
  switch (word().op) {
    case WordOp::subtract:
      return gates_.sub(in[0], in[1]);
    case WordOp::multiply:
      return gates_.mul(in[0], in[1]);
    case WordOp::inverse:
      return gadgets::field_inverse(gates_, in[0]);
    case WordOp::narrow:
      return in[0];
    case WordOp::join:
      return gates_.add(in[0], gates_.times(in[1], BigInt::power_of_two(word().immediate)));
    case WordOp::select:
      return gates_.chosen(in[0], in[1], in[2]);
    case WordOp::rejected:
      return gates_.sub(gates_.add(in[0], in[1]), in[2]);
    default:
      throw std::logic_error("a word that has no field form");
  }
}

Wire BatchExpander::in_the_clear() {
  const auto equal = [&](Wire a, Wire b) {
    const Wire apart = gates_.sub(a, b);
    return gates_.less(apart, gates_.constant(1));
  };
  if (word().op == WordOp::one_hot) {
    const Wire positions = gates_.iota(word().lanes);
    return equal(gates_.repeat_each(value(0), word().lanes), positions);
  }
  const Wire a = compact(0);
  const Wire b = compact(1);
  if (word().op == WordOp::divide) return gates_.quotient(a, b);
  if (word().op == WordOp::equal) return equal(a, b);
  const Interval both = hull(operand_range(0), operand_range(1));
  const BigInt offset = both.lo >= 0 && both.hi < graph_.prime() ? 0 : -both.lo;
  const Wire raised = gates_.plus(a, offset);
  return gates_.less(raised, gates_.plus(b, offset));
}

Wire BatchExpander::by_lookup() {
  const WordOp op = word().op;
  if (op == WordOp::less || op == WordOp::equal) {
    return gadgets::look_up(gates_, difference(), difference_range(), [&](const BigInt& each) {
      return op == WordOp::less ? each < 0 : each.is_zero();
    });
  }
  const BigInt divisor = op == WordOp::divide ? operand_range(1).lo : 0;
  return gadgets::look_up(gates_, value(0), operand_range(0), [&](const BigInt& each) {
    if (op == WordOp::divide) return each / divisor;
    if (op == WordOp::shift_down) return each >> word().immediate;
    return wrapped(each, word().range);
  });
}

Wire BatchExpander::under_mask() {
  if (word().op == WordOp::less)
    return gadgets::is_negative(gates_, difference(), difference_range());
  if (word().op == WordOp::equal) return gadgets::is_zero(gates_, difference());
  const Wire operand = value(0);
  const Interval range = operand_range(0);
  if (word().op == WordOp::shift_down) {
    return gadgets::Masked(gates_, operand, range, word().immediate).shifted_down(word().immediate);
  }
  const BigInt& lo = word().range.lo;
  const std::uint32_t width = width_of(word().range);
  gadgets::Masked masked(gates_, gates_.plus(operand, -lo), {range.lo - lo, range.hi - lo}, width);
  return gates_.sub(operand, gates_.times(masked.shifted_down(width), BigInt::power_of_two(width)));
}

Bits BatchExpander::on_bits() {
  const std::uint32_t width = width_of(wiring_.range_of(batch_));
  const std::uint32_t count = word().immediate;
  const auto rows = [&](Wire wire) { return gates_.rows_of(wire, lanes_); };
  const auto whole = [&](std::uint32_t operand) { return gates_.wire_of(bits(operand, width)); };
  switch (word().op) {
    case WordOp::state:
      return rows(gates_.state(word().immediate));
    case WordOp::input:
      return rows(read_message(width));
    case WordOp::uniform:
      return rows(word().axis == 0 ? gates_.uniform(word().range.hi + 1, lanes_)
                                   : gates_.uniform(word().range.hi + 1, lanes_, entries()));
    case WordOp::add:
    case WordOp::subtract: {
      const std::array in{bits(0, width), bits(1, width)};
      return (word().op == WordOp::add ? gadgets::add_bits : gadgets::subtract_bits)(gates_, in[0],
                                                                                     in[1]);
    }
    case WordOp::narrow:
    case WordOp::wrap:
      return bits(0, width);
    case WordOp::shift_down:
      return gadgets::part_of(bits(0, count + width), count, width);
    case WordOp::join: {
      const Bits low = bits(0, count);
      return gadgets::joined(low, bits(1, std::max(width, count + 1) - count));
    }
    case WordOp::select: {
      const std::array in{compact(0), whole(1), whole(2)};
      return rows(gates_.chosen(in[0], in[1], in[2]));
    }
    case WordOp::rejected: {
      const std::array in{whole(0), whole(1), whole(2)};
      return rows(gates_.sub(gates_.add(in[0], in[1]), in[2]));
    }
    case WordOp::choose: {
      const std::uint32_t candidates = word().operand_count / 2;
      const Bits values = wiring_.bits_of(operands(candidates, candidates), width);
      return rows(choice(gates_.wire_of(values), width));
    }
    case WordOp::one_hot: {
      const Interval range = operand_range(0);
      const Bits flags = gadgets::one_hot_of_bits(gates_, bits(0, width_of(range)),
                                                  is_signed(range), word().lanes);
      return rows(by_word(gates_.wire_of(flags)));
    }
    case WordOp::divide: {
      const Bits dividend = bits(0, width_of(operand_range(0)));
      return gadgets::long_division(gates_, dividend, bits(1, width_of(operand_range(1))));
    }
    case WordOp::less:
    case WordOp::equal: {
      const Interval both = hull(operand_range(0), operand_range(1));
      const std::array in{bits(0, width_of(both)), bits(1, width_of(both))};
      return rows(word().op == WordOp::less
                      ? gadgets::less_on_bits(gates_, in[0], in[1], is_signed(both))
                      : gadgets::equal_on_bits(gates_, in[0], in[1]));
    }
    default: {
      const std::array in{whole(0), whole(1)};
      return rows(bitwise(in[0], in[1]));
    }
  }
}

}  // namespace medc::frontend::lowering
