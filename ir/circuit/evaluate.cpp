#include "ir/circuit/evaluate.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <stdexcept>

#include "contract/base/basics.hpp"
#include "contract/circuit/shapes.hpp"

namespace medc::ir {
namespace {

using Operands = std::span<const std::span<const BigInt>>;

Lanes toss(const Coins& coins, const BigInt& bound, std::size_t count) {
  Lanes values(count);
  for (BigInt& value : values) value = coins(bound);
  return values;
}

/// Adds up rows of `lanes` lanes, with row r weighted by base^r.
Lanes add_rows(std::span<const BigInt> rows, std::size_t lanes, const BigInt& base,
               const BigInt& prime) {
  Lanes total(lanes);
  for (std::size_t i = rows.size(); i-- > 0;) {
    total[i % lanes] = (total[i % lanes] * base + rows[i]).mod(prime);
  }
  return total;
}

Lanes gather_lanes(const Gates& gates, Wire wire, Operands operands) {
  Lanes result;
  result.reserve(gates[wire].lanes);
  for (std::uint32_t row = 0; row < gates[wire].index; ++row) {
    auto position = gates.positions(wire).begin();
    for (const Piece& piece : gates.pieces(wire)) {
      const std::span<const BigInt> source = operands[*position++];
      for (std::uint32_t k = 0; k < piece.count; ++k) result.push_back(source[piece.lane(row, k)]);
    }
  }
  return result;
}

/// Fisher and Yates, from the inside out.
Lanes shuffled_order(const Coins& coins, std::size_t entries) {
  Lanes order(entries);
  for (std::size_t i = 1; i < entries; ++i) {
    const std::size_t j = at_most(coins(i + 1), i);
    order[i] = order[j];
    order[j] = i;
  }
  return order;
}

Lanes ranks(std::span<const BigInt> bits, std::size_t lanes) {
  if (!std::ranges::all_of(bits, [](const BigInt& bit) { return bit <= 1; })) {
    throw std::runtime_error("is given keys that are not bits");
  }
  std::vector<std::size_t> sorted(bits.size() / lanes);
  std::iota(sorted.begin(), sorted.end(), 0);
  std::ranges::stable_sort(sorted, [&](std::size_t a, std::size_t b) {
    const auto x = bits.subspan(a * lanes, lanes);
    const auto y = bits.subspan(b * lanes, lanes);
    return std::lexicographical_compare(x.rbegin(), x.rend(), y.rbegin(), y.rend());
  });
  Lanes places(sorted.size());
  for (std::size_t place = 0; place < sorted.size(); ++place) places[sorted[place]] = place;
  return places;
}

Lanes reordered(std::span<const BigInt> order, std::span<const BigInt> table, std::size_t lanes,
                bool forwards) {
  const std::size_t entries = table.size() / lanes;
  if (order.size() != entries) {
    throw std::runtime_error(
        fmt::format("is given an order of {} for a table of {}", order.size(), entries));
  }
  Lanes result(table.size());
  std::vector<bool> seen(entries);
  for (std::size_t i = 0; i < entries; ++i) {
    const std::size_t j = at_most(order[i], entries);
    if (j == entries || seen[j]) throw std::runtime_error("is given a table that is no order");
    seen[j] = true;
    std::copy_n(&table[(forwards ? i : j) * lanes], lanes, &result[(forwards ? j : i) * lanes]);
  }
  return result;
}

Lanes prefix_sums(std::span<const BigInt> table, std::size_t lanes, const BigInt& prime) {
  Lanes sums(table.size());
  for (std::size_t i = lanes; i < sums.size(); ++i) {
    sums[i] = (sums[i - lanes] + table[i - lanes]).mod(prime);
  }
  return sums;
}

Lanes padded(std::span<const BigInt> values, std::size_t size) {
  Lanes result(size);
  std::copy_n(values.begin(), std::min(size, values.size()), result.begin());
  return result;
}

/// The value of a gate, or of one entry if it works entry by entry. The entries that it counts
/// are given.
Lanes compute(const Gates& gates, Wire wire, Operands operands, std::size_t entries,
              const Environment& environment) {
  const Gate& gate = gates[wire];
  const BigInt& prime = environment.prime;
  std::size_t lane = 0;
  const auto at = [&](std::size_t i) -> const BigInt& {
    return operands[i][lane % operands[i].size()];
  };
  const auto each_lane = [&](auto value) {
    Lanes result(gate.lanes);
    for (; lane < result.size(); ++lane) result[lane] = BigInt(value()).mod(prime);
    return result;
  };
  switch (gate.op) {
    case Op::constant:
      return {gates.values(wire).begin(), gates.values(wire).end()};
    case Op::iota:
      return each_lane([&] { return lane; });
    case Op::message:
    case Op::submission:
      return environment.message->elements;
    case Op::sender:
      return each_lane([&] { return environment.message->sender; });
    case Op::tag:
      return each_lane([&] { return environment.message->tag; });
    case Op::add:
      return each_lane([&] { return at(0) + at(1); });
    case Op::sub:
      return each_lane([&] { return at(0) - at(1); });
    case Op::mul:
    case Op::product:
      return each_lane([&] { return at(0) * at(1); });
    case Op::reduce:
      return each_lane([&] { return at(0); });
    case Op::select:
      return each_lane([&] { return at(0).is_zero() ? at(2) : at(1); });
    case Op::gather:
    case Op::table:
      return gather_lanes(gates, wire, operands);
    case Op::sum:
    case Op::total:
      return add_rows(operands[0], gate.lanes, 1, prime);
    case Op::pack:
      return add_rows(operands[0], gate.lanes, 2, prime);
    case Op::less:
      return each_lane([&] { return at(0) < at(1) ? 1 : 0; });
    case Op::quotient:
      return each_lane([&] { return at(0) / at(1); });
    case Op::remainder:
      return each_lane([&] { return at(0) % at(1); });
    case Op::inverse:
      return each_lane([&] { return at(0).inverse_mod(prime); });
    case Op::bits:
      return bit_rows(operands[0], gate.lanes / operands[0].size());
    case Op::random:
      return toss(*environment.coins, prime, gate.lanes);
    case Op::uniform: {
      const BigInt& bound = gates.values(wire)[0];
      const std::uint32_t rows = uniform_rows(bound);
      return bit_rows(toss(*environment.coins, bound, gate.lanes / rows), rows);
    }
    case Op::open_masked: {
      const Lanes mask = add_rows(operands[1], gate.lanes, 2, prime);
      return each_lane([&] { return at(0) + mask[lane]; });
    }
    case Op::positions: {
      Lanes positions(entries);
      for (; lane < entries; ++lane) positions[lane] = BigInt(lane).mod(prime);
      return positions;
    }
    case Op::resize:
      return padded(operands[1], entries * gate.lanes);
    case Op::flatten:
      return padded(operands[0], gate.lanes);
    case Op::prefix:
      return prefix_sums(operands[0], gate.lanes, prime);
    case Op::shuffle:
      return shuffled_order(*environment.coins, entries);
    case Op::rank:
      return ranks(operands[0], gates[gates.operands(wire)[0]].lanes);
    case Op::permute:
    case Op::unpermute:
      return reordered(operands[0], operands[1], gate.lanes, gate.op == Op::permute);
    case Op::reveal:
      return each_lane([&] { return at(0).is_zero() ? BigInt() : at(1); });
    case Op::shown: {
      Lanes shown;
      for (const LaneRange& range : environment.shown) {
        const auto first = environment.message->elements.begin() + range.start;
        shown.insert(shown.end(), first, first + range.count);
      }
      return shown;
    }
    case Op::state:
    case Op::entries:
    case Op::take:
    case Op::put:
      break;
  }
  internal_error("the gate is one that `evaluate` computes", __FILE__, __LINE__);
}

/// Whether each of its entries is made alike, of that entry of each operand that is a table.
bool works_by_entry(const Gates& gates, Wire wire) {
  const Gate& gate = gates[wire];
  const GateRule::Length rule = rule_of(gate.op).length;
  if (gate.op == Op::resize) return !gates[gates.operands(wire)[1]].is_table();
  return gate.is_table() &&
         (rule == GateRule::Length::by_entry || rule == GateRule::Length::optional);
}

}  // namespace

Lanes bit_rows(std::span<const BigInt> values, std::size_t rows) {
  Lanes bits;
  bits.reserve(values.size() * rows);
  for (std::size_t row = 0; row < rows; ++row) {
    for (const BigInt& value : values) bits.emplace_back(value.bit(row) ? 1 : 0);
  }
  return bits;
}

std::size_t at_most(const BigInt& number, std::size_t most) {
  return number < most ? static_cast<std::size_t>(*number.to_int64()) : most;
}

void require_room(std::size_t entries, std::size_t lanes) {
  constexpr std::size_t most_elements = std::size_t{1} << 28;
  if (entries * lanes <= most_elements) return;
  throw std::runtime_error(fmt::format("has {} entries of {} lanes, past the limit of {} elements",
                                       entries, lanes, most_elements));
}

Lanes offsets_of(std::span<const BigInt> order) {
  // Each step back takes the greatest value out, and puts the last one in its place.
  std::vector<std::size_t> values(order.size());
  std::vector<std::size_t> places(order.size());
  for (std::size_t i = 0; i < order.size(); ++i)
    places[values[i] = at_most(order[i], order.size() - 1)] = i;
  Lanes offsets(std::max<std::size_t>(order.size(), 1) - 1);
  for (std::size_t i = offsets.size(); i > 0; --i) {
    const std::size_t j = places[i];
    offsets[i - 1] = j;
    places[values[j] = values[i]] = j;
  }
  return offsets;
}

Lanes evaluate(const Gates& gates, Wire wire, Operands operands, const Environment& environment) {
  const Gate& gate = gates[wire];
  std::size_t entries = is_counted(gate) ? at_most(operands[0][0], gate.length) : gate.length;
  if (!works_by_entry(gates, wire)) {
    if (is_counted(gate) || gate.op == Op::table) require_room(entries, gate.lanes);
    return compute(gates, wire, operands, entries, environment);
  }
  const auto source = [&](std::size_t i) -> const Gate& { return gates[gates.operands(wire)[i]]; };
  for (std::size_t i = 0; i < operands.size(); ++i) {
    if (source(i).is_table()) entries = std::min(entries, operands[i].size() / source(i).lanes);
  }
  require_room(entries, gate.lanes);
  Lanes table;
  table.reserve(entries * gate.lanes);
  std::vector<std::span<const BigInt>> parts(operands.begin(), operands.end());
  for (std::size_t entry = 0; entry < entries; ++entry) {
    for (std::size_t i = 0; i < operands.size(); ++i) {
      const std::size_t lanes = source(i).lanes;
      if (source(i).is_table()) parts[i] = operands[i].subspan(entry * lanes, lanes);
    }
    for (BigInt& value : compute(gates, wire, parts, 1, environment))
      table.push_back(std::move(value));
  }
  return table;
}

}  // namespace medc::ir
