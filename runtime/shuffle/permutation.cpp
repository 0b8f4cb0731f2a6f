#include "runtime/shuffle/permutation.hpp"

#include <array>
#include <cstring>

namespace medc::rt {
namespace {

/// Draws numbers below a bound as the high half of a product with 32 random bits. Products whose
/// low half is below 2^32 mod bound are drawn again, which leaves as many for each result.
class SmallDraws {
 public:
  explicit SmallDraws(Generator& generator) : generator_(generator) {}

  std::uint32_t below(std::uint32_t bound) {
    for (;;) {
      const std::uint64_t product = std::uint64_t{next_word()} * bound;
      const auto low = static_cast<std::uint32_t>(product);
      if (low >= bound || low >= -bound % bound) return static_cast<std::uint32_t>(product >> 32);
    }
  }

 private:
  std::uint32_t next_word() {
    if (used_ == words_.size()) {
      generator_.fill({reinterpret_cast<std::uint8_t*>(words_.data()), sizeof words_});
      used_ = 0;
    }
    return words_[used_++];
  }

  Generator& generator_;
  std::array<std::uint32_t, 256> words_;
  std::size_t used_ = words_.size();
};

template <std::size_t words>
void move_entries(Span out, View in, const Permutation& permutation, Direction direction) {
  constexpr std::size_t bytes = words * sizeof(std::uint64_t);
  const std::uint32_t* place = permutation.data();
  if (direction == Direction::forwards) {
    for (std::size_t entry = 0; entry < out.size; ++entry) {
      std::memcpy(out.data + words * place[entry], in.data + words * entry, bytes);
    }
  } else {
    for (std::size_t entry = 0; entry < out.size; ++entry) {
      std::memcpy(out.data + words * entry, in.data + words * place[entry], bytes);
    }
  }
}

}  // namespace

Permutation random_permutation(Generator& generator, std::size_t entries) {
  Permutation permutation(entries);
  SmallDraws draws(generator);
  for (std::uint32_t entry = 0; entry < entries; ++entry) {
    const std::uint32_t other = draws.below(entry + 1);
    permutation[entry] = permutation[other];
    permutation[other] = entry;
  }
  return permutation;
}

std::optional<Permutation> as_permutation(View values) {
  Permutation permutation(values.size);
  std::vector<bool> taken(values.size);
  for (std::size_t entry = 0; entry < values.size; ++entry) {
    const std::uint64_t* words = values.data + entry * values.words;
    const std::uint64_t place = words[0];
    const bool small =
        std::all_of(words + 1, words + values.words, [](std::uint64_t word) { return word == 0; });
    if (!small || place >= values.size || taken[place]) return std::nullopt;
    taken[place] = true;
    permutation[entry] = static_cast<std::uint32_t>(place);
  }
  return permutation;
}

void reorder(Span table, const Permutation& permutation, Direction direction) {
  const auto move = table.words == 1   ? move_entries<1>
                    : table.words == 2 ? move_entries<2>
                                       : move_entries<4>;
  Vec before(permutation.size(), table.words);
  for (std::size_t start = 0; start < table.size; start += before.size()) {
    const Span lane = table.slice(start, before.size());
    before.span().assign(lane);
    move(lane, before, permutation, direction);
  }
}

}  // namespace medc::rt
