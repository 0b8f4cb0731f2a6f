#include "runtime/evaluator/stages.hpp"

#include <algorithm>
#include <map>
#include <tuple>

#include "runtime/evaluator/local_gates.hpp"
#include "runtime/evaluator/sampling.hpp"

namespace medc::rt {
namespace {

using Job = Vertex::Job;

bool takes_a_round(const Vertex& vertex) {
  return vertex.job == Job::multiply || vertex.job == Job::open || vertex.job == Job::reorder;
}

std::size_t elements_of(std::span<const Ref> refs) {
  std::size_t elements = 0;
  for (const Ref& ref : refs) elements += ref->shape.size();
  return elements;
}

/// The `uniform` vertices, by their bounds.
using Uniforms = std::map<Scalar, std::vector<Ref>>;

Uniforms uniforms_among(std::span<const Ref> vertices) {
  Uniforms uniforms;
  for (const Ref& ref : vertices) {
    if (ref->op == Op::uniform) uniforms[ref->data.bound().to_words()].push_back(ref);
  }
  return uniforms;
}

std::vector<UniformRequest> requests_for(const Uniforms& uniforms) {
  std::vector<UniformRequest> requests;
  for (const auto& [bound, refs] : uniforms) {
    requests.push_back({bound, elements_of(refs) / bits_below(bound)});
  }
  return requests;
}

/// Each of the rows of `values` has a part for each vertex in turn.
void distribute(const Field& field, std::span<const Ref> refs, Vec values, std::size_t rows = 1) {
  if (refs.size() == 1) return refs[0]->finish(std::move(values));
  const std::size_t width = values.size() / rows;
  std::size_t start = 0;
  for (const Ref& ref : refs) {
    Vec value = field.vec(ref->shape.size());
    const std::size_t count = value.size() / rows;
    for (std::size_t row = 0; row < rows; ++row) {
      value.span(row * count, count).assign(values.view(row * width + start, count));
    }
    start += count;
    ref->finish(std::move(value));
  }
}

}  // namespace

Demand demand_of(const Field& field, std::span<const Ref> vertices) {
  Demand demand;
  for (const Ref& ref : vertices) {
    const std::size_t size = ref->shape.size();
    if (ref->job == Job::multiply) demand.multiplications += size;
    if (ref->job == Job::open && ref->operands[0]->degree == 2) demand.revealed_products += size;
    if (ref->op == Op::random) demand.random_values += size;
  }
  for (const UniformRequest& request : requests_for(uniforms_among(vertices))) {
    demand += sampling_demand(field.prime(), request);
  }
  return demand;
}

std::vector<std::uint32_t> stages_of(std::span<const Ref> vertices) {
  std::vector<std::uint32_t> stages;
  stages.reserve(vertices.size());
  for (const Ref& ref : vertices) {
    std::uint32_t stage = 0;
    for (const Ref& operand : ref->operands) stage = std::max(stage, operand->scratch);
    ref->scratch = stage + stage % 2 + (takes_a_round(*ref) ? 1 : 0);
    stages.push_back(ref->scratch);
  }
  for (const Ref& ref : vertices) ref->scratch = 0;
  return stages;
}

Stages::Stages(Evaluator& evaluator, std::vector<Ref> vertices, Demand afterwards)
    : evaluator_(evaluator),
      field_(evaluator.graph().field()),
      afterwards_(afterwards),
      vertices_(std::move(vertices)) {}

Task<> Stages::advance() {
  for (Call& call : round_) distribute(field_, call.vertices, co_await call.task);
  round_.clear();
  while (round_.empty()) {
    for (; next_ < batch_.size() && batch_[next_].first % 2 == 0; ++next_) {
      const Ref ref = std::move(batch_[next_].second);
      compute(field_, *ref);
    }
    if (next_ < batch_.size()) {
      co_await begin_round();
    } else if (!begun_ || batched_ < vertices_.size()) {
      co_await begin_batch();
    } else {
      done_ = true;
      break;
    }
  }
}

Task<> Stages::begin_batch() {
  begun_ = true;
  const std::size_t first = batched_;
  for (std::size_t drawn = 0; batched_ < vertices_.size(); ++batched_) {
    const Vertex& vertex = *vertices_[batched_];
    if (vertex.job != Job::draw || !vertex.shape.table) continue;
    if (drawn >= evaluator_.pacing().drawn_at_once()) break;
    drawn += vertex.shape.size();
  }
  const std::span<Ref> vertices = std::span(vertices_).subspan(first, batched_ - first);
  Demand demand = demand_of(field_, vertices);
  if (batched_ == vertices_.size()) demand += afterwards_;
  evaluator_.arithmetic().expect(demand);

  const std::vector<std::uint32_t> stages = stages_of(vertices);
  std::vector<Ref> draws;
  batch_.clear();
  next_ = 0;
  for (std::size_t index = 0; index < vertices.size(); ++index) {
    if (vertices[index]->job == Job::draw) {
      draws.push_back(std::move(vertices[index]));
    } else {
      batch_.emplace_back(stages[index], std::move(vertices[index]));
    }
  }
  std::stable_sort(batch_.begin(), batch_.end(),
                   [](const auto& a, const auto& b) { return a.first < b.first; });
  if (!draws.empty()) co_await draw(std::move(draws));
}

Task<> Stages::draw(std::vector<Ref> draws) {
  Arithmetic& arithmetic = evaluator_.arithmetic();
  const Uniforms uniforms = uniforms_among(draws);
  if (!uniforms.empty()) {
    std::vector<Vec> samples = co_await sample_uniform(arithmetic, requests_for(uniforms));
    auto sample = samples.begin();
    for (const auto& [bound, refs] : uniforms) {
      distribute(field_, refs, std::move(*sample++), bits_below(bound));
    }
  }
  std::erase_if(draws, [](const Ref& ref) { return ref->done(); });
  if (!draws.empty()) distribute(field_, draws, co_await arithmetic.random(elements_of(draws)));
}

Task<> Stages::begin_round() {
  // Reorderings go by their gate and their order, and the rest by the call that serves them.
  std::map<std::pair<std::uint64_t, Op>, std::vector<Ref>> reorderings;
  std::map<std::tuple<bool, Purpose, bool>, std::vector<Ref>> calls;
  for (const std::uint32_t stage = batch_[next_].first;
       next_ < batch_.size() && batch_[next_].first == stage; ++next_) {
    Ref& ref = batch_[next_].second;
    if (ref->job == Job::reorder) {
      const Ref& order = ref->operands.size() == 2 ? ref->operands[0] : ref;
      reorderings[{order->serial, ref->op}].push_back(std::move(ref));
    } else {
      const bool unreduced = ref->job == Job::open && ref->operands[0]->degree == 2;
      calls[{ref->job == Job::multiply, ref->purpose, unreduced}].push_back(std::move(ref));
    }
  }
  for (auto& entry : reorderings) co_await reorder(std::move(entry.second));
  for (auto& entry : calls) {
    Task<Vec> task = start(entry.second);
    round_.push_back({std::move(entry.second), std::move(task)});
    co_await evaluator_.arithmetic().begun();
  }
}

Task<Vec> Stages::start(std::span<const Ref> vertices) {
  Arithmetic& arithmetic = evaluator_.arithmetic();
  const Vertex& first = *vertices[0];
  const bool unreduced = first.operands[0]->degree == 2;
  Vec shares = collect(vertices, 0);
  if (first.op == Op::mul) return arithmetic.multiply(std::move(shares), collect(vertices, 1));
  if (first.op == Op::reduce) return arithmetic.reduce(std::move(shares));
  if (unreduced) return arithmetic.reveal_unreduced(first.purpose, std::move(shares));
  return arithmetic.reveal(first.purpose, std::move(shares));
}

Task<> Stages::reorder(std::vector<Ref> alike) {
  Shuffler& shuffler = evaluator_.shuffler();
  Vertex& first = *alike[0];
  const std::uint32_t entries = first.shape.entries;
  if (first.op == Op::rank) {
    first.finish(co_await shuffler.rank(first.operands[0]->value, entries));
    co_return;
  }
  if (first.op == Op::shuffle) {
    first.prepared = co_await shuffler.random_order(entries);
    Ref positions = evaluator_.graph().positions(entries);
    compute(field_, *positions);
    Task<Vec> shares = shuffler.unpermute(first.prepared, take_value(std::move(positions)));
    first.finish(co_await shares);
    co_return;
  }
  Vertex& order = *first.operands[0];
  if (!order.prepared) {
    Task<Shuffler::Order> preparing = shuffler.prepare(Vec(order.value.view()));
    order.prepared = co_await preparing;
  }
  Task<Vec> moving = first.op == Op::permute
                         ? shuffler.permute(order.prepared, collect(alike, 1))
                         : shuffler.unpermute(order.prepared, collect(alike, 1));
  distribute(field_, alike, co_await moving);
}

/// One operand of each vertex, in the vertex's shape, one after another. The vertices let go of it.
Vec Stages::collect(std::span<const Ref> vertices, std::size_t operand) {
  if (vertices.size() == 1 && vertices[0]->operands[operand]->shape == vertices[0]->shape) {
    return take_value(std::move(vertices[0]->operands[operand]));
  }
  Vec all = field_.vec(elements_of(vertices));
  std::size_t start = 0;
  for (const Ref& ref : vertices) {
    spread(all.span(start, ref->shape.size()), ref->shape, *ref->operands[operand]);
    start += ref->shape.size();
    ref->operands[operand] = {};
  }
  return all;
}

}  // namespace medc::rt
