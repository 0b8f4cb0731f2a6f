#include "runtime/evaluator/outbox.hpp"

#include <cmath>
#include <stdexcept>

namespace medc::rt {
namespace {

/// A wire, seen as `count` rows of `length` lanes.
struct Rows {
  Ref wire;
  std::uint32_t count = 0;
  std::uint32_t length = 0;
};

class Compaction {
 public:
  Compaction(Graph& graph, std::span<const Guarded> sends)
      : graph_(graph),
        width_(sends[0].value->shape.lanes),
        guards_(stack(sends, &Guarded::guard)),
        values_(stack(sends, &Guarded::value)) {}

  Ref first(std::uint32_t count) {
    if (count == values_.count) return values_.wire;
    while (guards_.length < count) route_by_next_bit();
    Ref row = values_.wire;
    if (values_.count > 1) {
      row = graph_.sum(graph_.product(per_lane(guards_), values_.wire), values_.length);
    }
    return graph_.reduce(pick({row, guards_.length, width_}, 0, 1, count).wire);
  }

 private:
  Rows stack(std::span<const Guarded> sends, Ref Guarded::*part) {
    const std::uint32_t length = (sends[0].*part)->shape.lanes;
    std::vector<Graph::Part> pieces;
    for (const Guarded& send : sends) pieces.push_back({send.*part, 0, length});
    return {graph_.gather(1, pieces), static_cast<std::uint32_t>(sends.size()), length};
  }

  /// So many rows, `step` apart.
  Rows pick(const Rows& rows, std::uint32_t first, std::uint32_t step, std::uint32_t count) {
    const Graph::Part piece{rows.wire, first * rows.length, rows.length, 1,
                            static_cast<std::int32_t>(step * rows.length)};
    return {graph_.gather(count, {piece}), count, rows.length};
  }

  /// So many rows: `before` of zeros, then these, and zeros again if they are too few.
  Rows shifted(const Rows& rows, std::uint32_t before, std::uint32_t count) {
    const std::uint32_t kept = std::min(rows.count, count - before);
    const Ref zero = graph_.number(0);
    const Graph::Part lead{zero, 0, before * rows.length, 0};
    const Graph::Part body{kept == 0 ? zero : rows.wire, 0, kept * rows.length};
    const Graph::Part tail{zero, 0, (count - before - kept) * rows.length, 0};
    return {graph_.gather(1, {lead, body, tail}), count, rows.length};
  }

  /// The rows of even and of odd number. A row of zeros makes up the last pair.
  std::pair<Rows, Rows> pair_up(const Rows& rows) {
    const std::uint32_t pairs = (rows.count + 1) / 2;
    const Rows whole = shifted(rows, 0, 2 * pairs);
    return {pick(whole, 0, 2, pairs), pick(whole, 1, 2, pairs)};
  }

  /// Each row of `left` with that of `right` after it.
  Rows side_by_side(const Rows& left, const Ref& right) {
    const auto step = static_cast<std::int32_t>(left.length);
    const Ref wire = graph_.gather(
        left.count, {{left.wire, 0, left.length, 1, step}, {right, 0, left.length, 1, step}});
    return {wire, left.count, 2 * left.length};
  }

  /// Each send's bit once for every lane of its value.
  Ref per_lane(const Rows& bits) {
    return graph_.gather(bits.count * bits.length, {{bits.wire, 0, width_, 0, 1}});
  }

  Rows exclusive_or(const Rows& a, const Rows& b) {
    const Ref both = graph_.mul(a.wire, b.wire);
    return {graph_.sub(graph_.add(a.wire, b.wire), graph_.add(both, both)), a.count, a.length};
  }

  /// Row i becomes the parity of rows 0 to i, for under two multiplications a lane.
  Rows running_parity(const Rows& bits) {
    if (bits.count == 1) return bits;
    const std::uint32_t pairs = bits.count / 2;
    const std::uint32_t evens = bits.count - pairs;
    const Rows odd = running_parity(exclusive_or(pick(bits, 0, 2, pairs), pick(bits, 1, 2, pairs)));
    const Rows even = exclusive_or(pick(bits, 0, 2, evens), shifted(odd, 1, evens));
    const Rows woven = side_by_side(even, shifted(odd, 0, evens).wire);
    return pick({woven.wire, 2 * evens, bits.length}, 0, 1, bits.count);
  }

  /// Joins each pair of rows, having exchanged their lanes wherever `keep` is 0.
  Rows exchange(const std::pair<Rows, Rows>& pairs, const Ref& keep) {
    const auto& [upper, lower] = pairs;
    const Ref change = graph_.mul(keep, graph_.sub(upper.wire, lower.wire));
    return side_by_side({graph_.add(lower.wire, change), upper.count, upper.length},
                        graph_.sub(upper.wire, change));
  }

  void route_by_next_bit() {
    // A pair stays as it is if an odd number have fired in its column, down to its upper send.
    const std::pair<Rows, Rows> guards = pair_up(guards_);
    const auto& [upper, lower] = guards;
    const Rows keep = running_parity(exclusive_or(upper, shifted(lower, 1, lower.count)));
    values_ = exchange(pair_up(values_), per_lane(keep));
    guards_ = exchange(guards, keep.wire);
  }

  Graph& graph_;
  std::uint32_t width_;
  Rows guards_;
  Rows values_;
};

}  // namespace

Ref count_sends(Graph& graph, std::span<const Guarded> sends) {
  Ref count = graph.number(0);
  for (const Guarded& send : sends) count = graph.add(count, send.guard);
  return count;
}

Ref compact_sends(Graph& graph, std::span<const Guarded> sends, std::size_t count) {
  // Lanes are counted in 32 bits, with a sign, and padding can double them.
  if (sends.size() * sends[0].value->shape.lanes >= std::size_t{1} << 30) {
    throw std::length_error("one turn of the mediator may send an agent over 2^30 values");
  }
  return Compaction(graph, sends).first(count);
}

CompactionCost compaction_cost(double sends, double width) {
  if (sends <= 1) return {};
  // If all fire there is nothing to do, so the count is below the sends.
  const double levels = std::ceil(std::log2(sends - 1));
  // Level j has fewer pairs than there are sends, and at most half as many and 2^j more.
  const double pairs = std::min(levels, levels / 2 + 2);
  // The rows are padded to under twice the sends.
  const double picking = levels == 0 ? width : 2 * width;
  // A pair takes three parities and the exchange of a guard and a value.
  return {.multiplications_per_send = pairs * (4 + width) + picking,
          .linear_per_send = 3 * pairs * (4 + width) + picking,
          .rounds = std::min(levels * (levels + 3) + 1, 2 * sends)};
}

}  // namespace medc::rt
