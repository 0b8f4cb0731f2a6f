#include "runtime/evaluator/vertex.hpp"

#include "runtime/field/scalar.hpp"

namespace medc::rt {
namespace {

Vertex::Constant constant_of(View value) {
  if (value.size == 0) return Vertex::Constant::zero;
  const Scalar first = value[0];
  if (first != scalar::zero && first != scalar::one) return Vertex::Constant::mixed;
  const bool all_alike = value.slice(1, value.size - 1) == value.slice(0, value.size - 1);
  if (!all_alike) return Vertex::Constant::mixed;
  return first == scalar::zero ? Vertex::Constant::zero : Vertex::Constant::one;
}

void leave_census(const Vertex& vertex) {
  if (vertex.done()) return;
  --vertex.census->vertices;
  vertex.census->elements -= vertex.weight;
}

}  // namespace

void Ref::destroy(Vertex* vertex) {
  leave_census(*vertex);
  std::vector<Vertex*>& dying = vertex->census->dying;
  dying.push_back(vertex);
  if (dying.size() > 1) return;
  // The first place stays taken, which tells the calls from below to leave their vertices here.
  delete vertex;
  while (dying.size() > 1) {
    const Vertex* next = dying.back();
    dying.pop_back();
    delete next;
  }
  dying.clear();
}

void Vertex::finish(Vec result) {
  leave_census(*this);
  job = Job::done;
  value = std::move(result);
  operands = std::vector<Ref>();
  extra = nullptr;
  if (is_public()) make_known();
}

void Vertex::make_known() {
  masked = false;
  constant = constant_of(value);
}

Vec take_value(Ref ref) {
  const Ref own = std::move(ref);
  return own->uses == 1 ? std::move(own->value) : Vec(own->value.view());
}

Vec concatenate(const Field& field, std::span<const Ref> refs) {
  std::size_t size = 0;
  for (const Ref& ref : refs) size += ref->value.size();
  Vec all = field.vec(size);
  std::size_t start = 0;
  for (const Ref& ref : refs) {
    all.span(start, ref->value.size()).assign(ref->value);
    start += ref->value.size();
  }
  return all;
}

std::uint32_t at_most(const Scalar& value, std::uint32_t most) {
  const bool small = (value[1] | value[2] | value[3]) == 0 && value[0] < most;
  return small ? static_cast<std::uint32_t>(value[0]) : most;
}

}  // namespace medc::rt
