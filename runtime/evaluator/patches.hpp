#pragma once

// The entries of a table that have been replaced one at a time, by position. A set of patches never
// changes, since both sides of a branch may build on it. It is a tree of a few levels, and a new
// set shares all but one path with the old.

#include <array>

#include "runtime/evaluator/vertex.hpp"

namespace medc::rt {

class Patches {
 public:
  /// Null stands for no patches.
  using Set = std::shared_ptr<const Patches>;

  static Set with(Set set, std::uint32_t position, Ref value);
  /// Those before position `end`.
  static Set before(const Set& set, std::uint64_t end);
  /// Null if there is none at the position.
  static Ref find(const Set& set, std::uint32_t position);

  std::size_t size() const { return size_; }
  /// Appends every patch.
  void list(std::vector<std::uint32_t>& positions, std::vector<Ref>& values,
            std::uint32_t start = 0) const;
  /// Appends the values that may not be done yet. The caller must evaluate them, for they are not
  /// listed again.
  void list_new(std::vector<Ref>& values) const;

 private:
  static constexpr unsigned digit_bits = 3;
  static constexpr std::size_t fan = std::size_t{1} << digit_bits;

  std::uint64_t reach() const { return std::uint64_t{fan} << shift_; }
  std::size_t digit(std::uint64_t position) const { return (position >> shift_) % fan; }
  static Set with(const Set& set, unsigned shift, std::uint32_t position, Ref value);
  void recount();

  unsigned shift_ = 0;  // The bits of a position that the levels below deal with.
  std::size_t size_ = 0;
  mutable bool listed_ = false;
  std::array<Set, fan> below_;
  std::array<Ref, fan> values_;  // In the lowest level.
};

}  // namespace medc::rt
