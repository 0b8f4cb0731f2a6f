#include "runtime/evaluator/evaluator.hpp"

#include <algorithm>

#include "contract/circuit/reordering.hpp"
#include "runtime/evaluator/patches.hpp"
#include "runtime/evaluator/stages.hpp"
#include "runtime/evaluator/stream.hpp"

namespace medc::rt {
namespace {

/// The vertices without values that the targets need, oldest first.
std::vector<Ref> needed_by(std::span<const Ref> targets) {
  std::vector<Ref> needed;
  const auto need = [&](const Ref& ref) {
    if (!ref->done() && std::exchange(ref->scratch, 1) == 0) needed.push_back(ref);
  };
  for (const Ref& target : targets) need(target);
  for (std::size_t next = 0; next < needed.size(); ++next) {
    Vertex& vertex = *needed[next];
    if (vertex.is_edit() && vertex.extra->patches && vertex.extra->places.empty()) {
      vertex.extra->patches->list(vertex.extra->places, vertex.operands);
    }
    for (const Ref& operand : vertex.operands) need(operand);
  }
  std::vector<std::pair<std::uint64_t, Vertex*>> by_age;
  by_age.reserve(needed.size());
  for (const Ref& ref : needed) {
    ref->scratch = 0;
    by_age.emplace_back(ref->serial, ref.get());
  }
  std::sort(by_age.begin(), by_age.end());
  // The targets hold every one of them, so none dies while it changes places.
  for (std::size_t index = 0; index < needed.size(); ++index) {
    needed[index] = Ref(by_age[index].second);
  }
  return needed;
}

}  // namespace

Evaluator::Evaluator(Context& context, Suite& suite, const Settings& settings)
    : settings_(settings),
      pacing_(context.capacity()),
      arithmetic_(context, suite),
      shuffler_(arithmetic_, suite),
      graph_(context.field(), arithmetic_.local_products()) {}

void Evaluator::announce(std::span<const Ref> vertices) {
  const Demand demand = demand_of(graph_.field(), vertices);
  std::uint64_t products = demand.multiplications + demand.revealed_products;
  for (const Ref& ref : vertices) {
    if (ref->job != Vertex::Job::reorder) continue;
    const Shape& shape = ref->operands.empty() ? ref->shape : ref->operands.back()->shape;
    products += static_cast<std::uint64_t>(
        cost_of_reordering(settings_, ref->op, shape.entries, shape.lanes).multiplications);
  }
  arithmetic_.announce(products);
}

Task<> Evaluator::evaluate(std::vector<Ref> targets, Demand afterwards) {
  std::vector<Ref> needed = needed_by(targets);
  announce(needed);
  std::vector<Portion> portions = set_streams_apart(std::move(needed), pacing_);
  for (Portion& portion : portions) {
    if (portion.streamed_entries > 0) {
      co_await run_stream(*this, std::move(portion));
      continue;
    }
    const bool last = &portion == &portions.back();
    Stages stages(*this, std::move(portion.vertices), last ? afterwards : Demand());
    while (!stages.done()) co_await stages.advance();
  }
}

bool needs_no_messages(const Ref& target) {
  return std::ranges::all_of(needed_by({&target, 1}),
                             [](const Ref& ref) { return ref->job == Vertex::Job::local; });
}

}  // namespace medc::rt
