#pragma once

// Reads a large constant, which generated code holds as a string literal because that compiles far
// faster than a list.

#include <cstddef>
#include <cstdint>

#include <medc/integer.hpp>

namespace medc::generated {

/// The leaves of one value, each `width` bytes of two's complement, lowest first. The last leaf
/// repeats for ever, so a table that ends in zeros holds only one of them.
template <class Number>
class TableReader {
 public:
  TableReader(const std::uint8_t* bytes, std::size_t count, std::size_t width)
      : next_(bytes), last_(bytes + (count - 1) * width), width_(width) {}

  Number next() {
    Number leaf = static_cast<std::int8_t>(next_[width_ - 1]);
    for (std::size_t i = width_ - 1; i-- > 0;) leaf = leaf << 8 | next_[i];
    if (next_ != last_) next_ += width_;
    return leaf;
  }

  /// A list, each of whose elements has so many leaves, and is read by `read`.
  template <class List, class Read>
  List list(std::size_t leaves, const Read& read) {
    List items;
    for (auto count = static_cast<std::size_t>(next()); count > 0; --count) items.push_back(read());
    for (std::size_t i = items.size() * leaves; i < List::max_size() * leaves; ++i) next();
    return items;
  }

 private:
  const std::uint8_t* next_;
  const std::uint8_t* last_;
  std::size_t width_;
};

}  // namespace medc::generated
