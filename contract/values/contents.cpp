#include "contract/values/contents.hpp"

#include <algorithm>
#include <map>

namespace medc {
namespace {

class ValueChecker {
 public:
  ValueChecker(const Types& types, const BigInt& prime, const BigInt::Words* leaves)
      : types_(types), prime_(prime), next_(leaves) {}

  bool take(TypeId id) {
    const Type& type = types_[id];
    if (type.is_scalar()) return take_scalar(id);
    if (type.leaves == 0) return true;
    if (!type.has_elements()) {
      return std::ranges::all_of(type.members,
                                 [this](const Member& member) { return take(member.type); });
    }
    const BigInt::Words* end = next_ + type.leaves;
    const BigInt::Words count = type.is_list() ? *next_++ : BigInt::Words{type.length};
    if (count != BigInt::Words{count[0]} || count[0] > type.length) return false;
    for (std::uint64_t index = 0; index < count[0]; ++index) {
      if (!take(type.element)) return false;
    }
    return std::all_of(std::exchange(next_, end), end,
                       [](const BigInt::Words& leaf) { return leaf == BigInt::Words{}; });
  }

 private:
  bool take_scalar(TypeId id) {
    const auto [known, is_new] = ranges_.try_emplace(id);
    Interval& range = known->second;
    if (is_new) range = values_of(types_[id], prime_);
    const BigInt::Words& leaf = *next_++;
    const auto low = static_cast<std::int64_t>(leaf[0]);
    if (BigInt(low).to_words() == leaf && (low >= 0 || range.lo < 0)) return range.contains(low);
    return range.contains(range.lo < 0 ? BigInt::from_signed_words(leaf)
                                       : BigInt::from_unsigned_words(leaf));
  }

  const Types& types_;
  const BigInt& prime_;
  const BigInt::Words* next_;
  std::map<TypeId, Interval> ranges_;
};

void append_chosen(const Types& types, TypeId id, const BigInt& prime,
                   const std::function<BigInt(const Interval&)>& choose,
                   std::vector<BigInt::Words>& out) {
  const Type& type = types[id];
  const std::size_t end = out.size() + type.leaves;
  if (type.is_scalar()) out.push_back(choose(values_of(type, prime)).to_words());
  for (const Member& member : type.members) append_chosen(types, member.type, prime, choose, out);
  if (!type.has_elements()) return;
  const std::uint64_t count =
      type.is_list() ? out.emplace_back(choose({0, type.length}).to_words())[0] : type.length;
  for (std::uint64_t index = 0; index < count; ++index) {
    append_chosen(types, type.element, prime, choose, out);
  }
  out.resize(end);
}

}  // namespace

bool is_value_of(const Types& types, TypeId type, const BigInt& prime,
                 std::span<const BigInt::Words> leaves) {
  return ValueChecker(types, prime, leaves.data()).take(type);
}

std::vector<BigInt::Words> choose_value(const Types& types, TypeId type, const BigInt& prime,
                                        const std::function<BigInt(const Interval&)>& choose) {
  std::vector<BigInt::Words> value;
  value.reserve(types[type].leaves);
  append_chosen(types, type, prime, choose, value);
  return value;
}

}  // namespace medc
