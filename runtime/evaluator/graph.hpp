#pragma once

// Makes the vertices of the mediator's work. Gates are added in order, and those on known values
// are worked out or folded as they come, but for tables, which wait until they are needed. So the
// graph depends on public facts alone, and is the same at every agent.

#include "runtime/evaluator/vertex.hpp"

namespace medc::rt {

/// Shares of one degree, in units of t. Degree 0 is a value in the clear.
struct Shared {
  Vec elements;
  std::uint8_t degree = 0;
};

/// It must outlive its vertices, and so must the circuits whose gates it is given.
class Graph {
 public:
  /// As a `Piece`, of a vertex.
  struct Part {
    Ref wire;
    std::uint32_t start = 0;
    std::uint32_t count = 1;
    std::int32_t stride = 1;
    std::int32_t row_step = 0;
  };

  /// With `local_products`, `product` is local and `reduce` takes a round; otherwise `mul` does.
  Graph(const Field& field, bool local_products);
  Graph(const Graph&) = delete;

  const Field& field() const { return field_; }
  const Census& census() const { return census_; }

  Ref input(Shared shares);
  /// One known lane.
  Ref number(std::uint64_t value);
  Ref zeros(Shape shape) { return widen(number(0), shape); }
  Ref random(Shape shape) { return append(Op::random, Vertex::Job::draw, shape, 1, {}); }
  Ref uniform(GateData gate, Shape shape);
  /// A gate of a circuit that takes no messages. A count must have its value.
  Ref add_local(GateData gate, std::vector<Ref> operands);
  Ref open_masked(const Ref& value, const Ref& mask);
  /// The value in the clear, on which the trace may branch.
  Ref open(Purpose purpose, const Ref& value);
  /// Shows the value to `drain` when it is evaluated. A long table comes in pieces, and is not
  /// kept.
  Ref drain(const Ref& value, std::function<void(View)> drain);

  // These are as the gates of their names.
  Ref add(const Ref& a, const Ref& b) { return linear(Op::add, widest(a, b), a, b); }
  Ref sub(const Ref& a, const Ref& b) { return linear(Op::sub, widest(a, b), a, b); }
  Ref product(const Ref& a, const Ref& b);
  Ref mul(const Ref& a, const Ref& b);
  Ref reduce(const Ref& a);
  Ref select(const Ref& condition, const Ref& a, const Ref& b);
  Ref gather(std::uint32_t rows, const std::vector<Part>& parts);
  Ref sum(const Ref& rows, std::uint32_t lanes) { return by_entry(Op::sum, lanes, {rows}); }

  // The rest is in tables.cpp.
  Ref positions(std::uint32_t entries);
  Ref resize(const Ref& a, std::uint32_t entries);
  Ref take(const Ref& at, const Ref& table);
  Ref put(const Ref& at, const Ref& values, const Ref& table);
  Ref shuffle(std::uint32_t entries);
  Ref rank(const Ref& bits);
  /// `op` is `permute` or `unpermute`.
  Ref reorder(Op op, const Ref& order, const Ref& table);

  /// So many entries of a table, from `first` on.
  Ref slice(const Ref& table, std::uint32_t first, std::uint32_t entries);
  /// The same work as `whole`, on a part of its entries or lanes that begins at `first`.
  Ref part_of(const Vertex& whole, Shape shape, std::uint32_t first, std::vector<Ref> operands);
  /// How many entries have been replaced one at a time.
  std::uint64_t patches_made() const { return patches_made_; }

 private:
  static Shape widest(const Ref& a, const Ref& b);
  /// That of a gate which works on each entry of its operands.
  static Shape shortest(std::uint32_t lanes, std::span<const Ref> operands);

  Ref append(Op op, Vertex::Job job, Shape shape, std::uint8_t degree, std::vector<Ref> operands);
  /// A local gate, of the highest degree among its operands unless one is given.
  Ref local(Op op, Shape shape, std::vector<Ref> operands, GateData data = {},
            std::uint8_t degree = 0);
  /// Cuts the tables among the operands to the entries of the shape.
  std::vector<Ref> cut(Shape shape, std::vector<Ref> operands);
  Ref by_entry(Op op, std::uint32_t lanes, std::vector<Ref> operands, GateData data = {});
  Ref linear(Op op, Shape shape, const Ref& a, const Ref& b);
  Ref widen(const Ref& a, Shape shape);
  /// The table with so many entries, and the same patches.
  Ref edit(const Ref& table, std::uint32_t entries);
  Ref entry(const Ref& table, std::uint32_t position);

  const Field& field_;
  bool local_products_;
  Census census_;
  std::uint64_t serials_ = 0;
  std::uint64_t patches_made_ = 0;
};

/// Appends what must be evaluated for `value` to stop holding on to the work that made it. Patches
/// stay patches until they are many, so that this takes a constant time for each.
void list_unsettled(const Ref& value, std::vector<Ref>& targets);

}  // namespace medc::rt
