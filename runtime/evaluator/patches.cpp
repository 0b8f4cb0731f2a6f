#include "runtime/evaluator/patches.hpp"

namespace medc::rt {

void Patches::recount() {
  listed_ = false;
  size_ = 0;
  for (const Set& part : below_) size_ += part ? part->size_ : 0;
  for (const Ref& value : values_) size_ += value ? 1 : 0;
}

Patches::Set Patches::with(Set set, std::uint32_t position, Ref value) {
  unsigned shift = set ? set->shift_ : 0;
  while (position >= std::uint64_t{fan} << shift) {
    auto above = std::make_shared<Patches>();
    above->shift_ = shift += digit_bits;
    above->below_[0] = std::move(set);
    above->recount();
    set = std::move(above);
  }
  return with(set, shift, position, std::move(value));
}

Patches::Set Patches::with(const Set& set, unsigned shift, std::uint32_t position, Ref value) {
  auto copy = set ? std::make_shared<Patches>(*set) : std::make_shared<Patches>();
  copy->shift_ = shift;
  const std::size_t digit = copy->digit(position);
  if (shift == 0) {
    copy->values_[digit] = std::move(value);
  } else {
    copy->below_[digit] = with(copy->below_[digit], shift - digit_bits, position, std::move(value));
  }
  copy->recount();
  return copy;
}

Patches::Set Patches::before(const Set& set, std::uint64_t end) {
  if (!set || end == 0) return nullptr;
  if (end >= set->reach()) return set;
  auto copy = std::make_shared<Patches>(*set);
  const std::size_t last = set->digit(end);
  for (std::size_t digit = last; digit < fan; ++digit) {
    copy->below_[digit] = nullptr;
    copy->values_[digit] = {};
  }
  copy->below_[last] = before(set->below_[last], end - (std::uint64_t{last} << set->shift_));
  copy->recount();
  return copy;
}

Ref Patches::find(const Set& set, std::uint32_t position) {
  const Patches* level = set && position < set->reach() ? set.get() : nullptr;
  while (level != nullptr && level->shift_ > 0) level = level->below_[level->digit(position)].get();
  return level == nullptr ? Ref() : level->values_[level->digit(position)];
}

void Patches::list(std::vector<std::uint32_t>& positions, std::vector<Ref>& values,
                   std::uint32_t start) const {
  for (std::uint32_t digit = 0; digit < fan; ++digit) {
    if (below_[digit]) below_[digit]->list(positions, values, start + (digit << shift_));
    if (!values_[digit]) continue;
    positions.push_back(start + digit);
    values.push_back(values_[digit]);
  }
}

void Patches::list_new(std::vector<Ref>& values) const {
  if (std::exchange(listed_, true)) return;
  for (std::size_t digit = 0; digit < fan; ++digit) {
    if (below_[digit]) below_[digit]->list_new(values);
    if (values_[digit]) values.push_back(values_[digit]);
  }
}

}  // namespace medc::rt
