#pragma once

// The C++ type of `list<T, MAX>`.

#include <cstddef>
#include <deque>
#include <initializer_list>
#include <iterator>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace medc {

/// Like std::vector, but growing past `Max` throws std::length_error.
template <class T, std::size_t Max>
class List {
 public:
  using value_type = T;

  List() = default;
  List(std::initializer_list<T> items) : List(items.begin(), items.end()) {}
  template <std::input_iterator Iterator>
  List(Iterator first, Iterator last) : items_(first, last) {
    require_room(size());
  }

  static constexpr std::size_t max_size() { return Max; }
  std::size_t size() const { return items_.size(); }
  bool empty() const { return items_.empty(); }
  auto begin() { return items_.begin(); }
  auto begin() const { return items_.begin(); }
  auto end() { return items_.end(); }
  auto end() const { return items_.end(); }
  T& operator[](std::size_t index) { return items_[index]; }
  const T& operator[](std::size_t index) const { return items_[index]; }

  void push_back(T item) {
    require_room(size() + 1);
    items_.push_back(std::move(item));
  }
  /// New elements are zero.
  void resize(std::size_t count) {
    require_room(count);
    items_.resize(count);
  }
  void clear() { items_.clear(); }

  friend bool operator==(const List& a, const List& b) { return a.items_ == b.items_; }

 private:
  static void require_room(std::size_t count) {
    if (count > Max) throw std::length_error("this list holds at most " + std::to_string(Max));
  }

  // A vector of bools would give out no references.
  std::conditional_t<std::is_same_v<T, bool>, std::deque<T>, std::vector<T>> items_;
};

}  // namespace medc
