#include "runtime/evaluator/effect_log.hpp"

#include <algorithm>

#include "runtime/evaluator/moves.hpp"
#include "runtime/field/scalar.hpp"

namespace medc::rt {
namespace {

/// Calls `visit(guard, values)` on the values entry by entry, in stretches that have one guard.
void for_each_guarded(const Field& field, const Vertex& guard, const Vertex& value, auto visit) {
  Vec flat = field.vec(value.shape.size());
  flatten(flat, value);
  if (guard.is_scalar()) return visit(guard.value[0], flat.view());
  const std::size_t lanes = value.shape.lanes;
  const std::size_t stretch = guard.shape.lanes == 1 ? lanes : 1;
  std::size_t entries = guard.shape.table ? guard.shape.entries : value.shape.entries;
  if (value.shape.table) entries = std::min<std::size_t>(entries, value.shape.entries);
  for (std::size_t entry = 0; entry < entries; ++entry) {
    for (std::size_t lane = 0; lane < lanes; lane += stretch) {
      const std::size_t flag = lane % guard.shape.lanes * guard.shape.entries;
      visit(guard.value[flag + (guard.shape.table ? entry : 0)],
            flat.view((value.shape.table ? entry * lanes : 0) + lane, stretch));
    }
  }
}

}  // namespace

void EffectLog::add(Effect::Kind kind, const Ref& guard, const Ref& value) {
  if (value->shape.entries == 0) return;
  ++size_;
  for (const Ref& part : {guard, value}) {
    if (!part->done()) due_.push_back(part->shape.table ? graph_.drain(part, [](View) {}) : part);
  }
  if (observer_.wants_effects()) entries_.push_back({kind, guard, value});
}

void EffectLog::list_due(std::vector<Ref>& targets) {
  targets.insert(targets.end(), due_.begin(), due_.end());
  due_.clear();
}

void EffectLog::report() {
  const Field& field = graph_.field();
  for (const Entry& entry : entries_) {
    if (entry.kind == Effect::Kind::shuffle) {
      observer_.mediator_shuffled(entry.guard->value[0], entry.value->value);
    } else if (entry.kind == Effect::Kind::draw) {
      for_each_guarded(field, *entry.guard, *entry.value, [&](const Scalar& guard, View values) {
        observer_.mediator_drew(guard, values);
      });
    } else {
      Vec shown = field.vec(entry.value->shape.size());
      std::size_t count = 0;
      for_each_guarded(field, *entry.guard, *entry.value, [&](const Scalar& guard, View values) {
        if (guard == scalar::zero) return;
        shown.span(count, values.size).assign(values);
        count += values.size;
      });
      if (count > 0) observer_.mediator_revealed(shown.view(0, count));
    }
  }
  entries_.clear();
  size_ = 0;
}

}  // namespace medc::rt
