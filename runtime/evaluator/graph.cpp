#include "runtime/evaluator/graph.hpp"

#include "contract/base/basics.hpp"
#include "runtime/evaluator/local_gates.hpp"
#include "runtime/field/scalar.hpp"

namespace medc::rt {

Graph::Graph(const Field& field, bool local_products)
    : field_(field), local_products_(local_products) {}

Shape Graph::shortest(std::uint32_t lanes, std::span<const Ref> operands) {
  Shape shape{lanes};
  for (const Ref& operand : operands) {
    const Shape& other = operand->shape;
    if (other.table && (!shape.table || other.entries < shape.entries)) {
      shape = other.with_lanes(lanes);
    }
  }
  return shape;
}

Shape Graph::widest(const Ref& a, const Ref& b) {
  return shortest(std::max(a->shape.lanes, b->shape.lanes), std::array{a, b});
}

Ref Graph::append(Op op, Vertex::Job job, Shape shape, std::uint8_t degree,
                  std::vector<Ref> operands) {
  MEDC_ASSERT(shape.lanes > 0);
  Ref ref(new Vertex);
  ref->op = op;
  ref->shape = shape;
  ref->serial = serials_++;
  ref->census = &census_;
  if (shape.entries == 0) {
    ref->finish(field_.vec(0));
    return ref;
  }
  ref->job = job;
  ref->degree = degree;
  for (const Ref& operand : operands) ref->masked = ref->masked || operand->masked;
  ref->operands = std::move(operands);
  // A `resize` is seldom worked out, since a table that grows has one for each entry.
  ref->weight = op == Op::resize ? 0 : shape.size();
  ++census_.vertices;
  census_.elements += ref->weight;
  return ref;
}

Ref Graph::input(Shared shares) {
  const Shape shape{static_cast<std::uint32_t>(shares.elements.size())};
  Ref ref = append(Op::constant, Vertex::Job::local, shape, shares.degree, {});
  ref->finish(std::move(shares.elements));
  return ref;
}

Ref Graph::number(std::uint64_t value) {
  Vec lane = field_.vec(1);
  lane.set(0, field_.from(value));
  return input({std::move(lane), 0});
}

Ref Graph::local(Op op, Shape shape, std::vector<Ref> operands, GateData data,
                 std::uint8_t degree) {
  bool at_once = !shape.table;
  for (const Ref& operand : operands) {
    degree = std::max(degree, operand->degree);
    at_once = at_once && operand->known() && !operand->shape.table;
  }
  Ref ref = append(op, Vertex::Job::local, shape, degree, std::move(operands));
  ref->data = data;
  if (at_once) compute(field_, *ref);
  return ref;
}

std::vector<Ref> Graph::cut(Shape shape, std::vector<Ref> operands) {
  for (Ref& operand : operands) {
    if (operand->shape.table) operand = resize(operand, shape.entries);
  }
  return operands;
}

Ref Graph::by_entry(Op op, std::uint32_t lanes, std::vector<Ref> operands, GateData data) {
  const Shape shape = shortest(lanes, operands);
  return local(op, shape, cut(shape, std::move(operands)), data);
}

Ref Graph::widen(const Ref& a, Shape shape) {
  if (a->shape == shape) return a;
  if (!shape.table) return local(Op::add, shape, {a, number(0)});
  if (a->constant != Vertex::Constant::mixed) {
    return resize(widen(number(a->is_one() ? 1 : 0), {shape.lanes}), shape.entries);
  }
  if (!a->shape.table) return resize(widen(a, {shape.lanes}), shape.entries);
  if (a->shape.lanes == shape.lanes) return resize(a, shape.entries);
  return local(Op::add, shape, cut(shape, {a, number(0)}));
}

Ref Graph::linear(Op op, Shape shape, const Ref& a, const Ref& b) {
  if (b->is_zero()) return widen(a, shape);
  if (a->is_zero() && op == Op::add) return widen(b, shape);
  if (a == b && op == Op::sub) return zeros(shape);
  return local(op, shape, cut(shape, {a, b}));
}

Ref Graph::product(const Ref& a, const Ref& b) {
  const Shape shape = widest(a, b);
  if (a->is_zero() || b->is_one()) return widen(a, shape);
  if (b->is_zero() || a->is_one()) return widen(b, shape);
  const std::uint8_t degree = a->degree + b->degree;
  MEDC_ASSERT(degree <= 2);
  if (a->degree == 1 && b->degree == 1 && !local_products_) {
    return append(Op::mul, Vertex::Job::multiply, shape, 1, cut(shape, {a, b}));
  }
  return local(Op::product, shape, cut(shape, {a, b}), {}, degree);
}

Ref Graph::reduce(const Ref& a) {
  return a->degree < 2 ? a : append(Op::reduce, Vertex::Job::multiply, a->shape, 1, {a});
}

Ref Graph::mul(const Ref& a, const Ref& b) {
  // A public multiple of unreduced products waits for their own `reduce`.
  const bool scales = a->degree == 0 || b->degree == 0;
  return scales ? product(a, b) : reduce(product(a, b));
}

Ref Graph::select(const Ref& condition, const Ref& a, const Ref& b) {
  MEDC_ASSERT(condition->degree == 0);
  std::vector<Ref> operands{condition, a, b};
  const std::uint32_t lanes = std::max({condition->shape.lanes, a->shape.lanes, b->shape.lanes});
  if (condition->is_one()) return widen(a, shortest(lanes, operands));
  if (condition->is_zero()) return widen(b, shortest(lanes, operands));
  return by_entry(Op::select, lanes, std::move(operands));
}

Ref Graph::gather(std::uint32_t rows, const std::vector<Part>& parts) {
  Gate gate{.op = Op::gather, .lanes = 0, .index = rows};
  std::vector<Piece> pieces;
  std::vector<Ref> operands;
  for (const Part& part : parts) {
    gate.lanes += rows * part.count;
    pieces.push_back(
        {static_cast<Wire>(operands.size()), part.start, part.count, part.stride, part.row_step});
    operands.push_back(part.wire);
  }
  auto gates = std::make_unique<Gates>();
  const GateData data{gates.get(), gates->append(gate, {}, pieces)};
  Ref ref = by_entry(Op::gather, gate.lanes, std::move(operands), data);
  if (ref->done()) return ref;
  ref->extra = std::make_shared<Vertex::Extra>();
  ref->extra->gates = std::move(gates);
  return ref;
}

Ref Graph::add_local(GateData data, std::vector<Ref> operands) {
  const Gate& gate = (*data.gates)[data.wire];
  const GateRule& rule = rule_of(gate.op);
  MEDC_ASSERT(!rule.has(GateRule::first_in_clear) || operands[0]->degree == 0);
  if (rule.has(GateRule::all_in_clear)) {
    for (const Ref& operand : operands) MEDC_ASSERT(operand->degree == 0);
  }
  const auto count = [&] { return at_most(operands[0]->value[0], gate.length); };
  switch (gate.op) {
    case Op::add:
      return add(operands[0], operands[1]);
    case Op::sub:
      return sub(operands[0], operands[1]);
    case Op::select:
      return select(operands[0], operands[1], operands[2]);
    case Op::positions:
      return positions(count());
    case Op::resize:
      return resize(operands[1], count());
    case Op::take:
      return take(operands[0], operands[1]);
    case Op::put:
      return put(operands[0], operands[1], operands[2]);
    case Op::table:
      return local(gate.op, {gate.lanes, gate.index, true}, std::move(operands), data);
    case Op::flatten:
    case Op::total:
      if (operands[0]->is_zero()) return zeros({gate.lanes});
      return local(gate.op, {gate.lanes}, std::move(operands));
    default:
      return by_entry(gate.op, gate.lanes, std::move(operands), data);
  }
}

Ref Graph::uniform(GateData gate, Shape shape) {
  Ref ref = append(Op::uniform, Vertex::Job::draw, shape, 1, {});
  ref->data = gate;
  return ref;
}

// Even a known value is opened, since the gates that follow expect the mask to be in it.
Ref Graph::open_masked(const Ref& value, const Ref& mask) {
  MEDC_ASSERT(mask->op == Op::uniform && mask->data.bound().to_words() == field_.prime());
  MEDC_ASSERT(mask->shape.table || !value->shape.table);
  Ref masked = add(value, by_entry(Op::pack, value->shape.lanes, {mask}));
  if (masked->shape.entries == 0) return masked;
  MEDC_ASSERT(masked->degree == 1);
  Ref ref = append(Op::open_masked, Vertex::Job::open, masked->shape, 0, {masked});
  ref->masked = true;
  return ref;
}

Ref Graph::open(Purpose purpose, const Ref& value) {
  if (value->is_public()) return value;
  Ref ref = value->degree == 0
                ? append(Op::add, Vertex::Job::local, value->shape, 0, {value, number(0)})
                : append(Op::reveal, Vertex::Job::open, value->shape, 0, {value});
  ref->masked = false;
  ref->purpose = purpose;
  return ref;
}

Ref Graph::drain(const Ref& value, std::function<void(View)> drain) {
  Ref ref = append(Op::total, Vertex::Job::drain, {}, 0, {value});
  ref->extra = std::make_shared<Vertex::Extra>();
  ref->extra->drain = std::move(drain);
  return ref;
}

Ref Graph::part_of(const Vertex& whole, Shape shape, std::uint32_t first,
                   std::vector<Ref> operands) {
  Ref ref = append(whole.op, whole.job, shape, whole.degree, std::move(operands));
  ref->purpose = whole.purpose;
  ref->first = first;
  ref->data = whole.data;
  ref->extra = whole.extra;
  return ref;
}

}  // namespace medc::rt
