#pragma once

// What a wire or a slot holds in the clear interpreter. Copies share their elements, and a copy
// keeps its few changes apart until it is read whole. So a loop that reads and writes single
// entries of a long table takes no time for the rest.

#include <map>
#include <memory>

#include "ir/circuit/evaluate.hpp"

namespace medc::ir {

class Contents {
 public:
  Contents() = default;
  explicit Contents(Lanes lanes) : shared_(std::make_shared<Lanes>(std::move(lanes))) {}

  std::size_t size() const { return shared_->size(); }

  const BigInt& operator[](std::size_t i) const {
    const auto changed = changes_.find(i);
    return changed == changes_.end() ? (*shared_)[i] : changed->second;
  }

  void set(std::size_t i, const BigInt& value) {
    constexpr std::size_t elements_per_change = 64;
    changes_[i] = value;
    if (shared_.use_count() == 1 || changes_.size() > size() / elements_per_change) lanes();
  }

  /// Where it differs from another, among the elements that both have.
  std::vector<std::size_t> differences(const Contents& other) const {
    std::vector<std::size_t> places;
    const auto compare = [&](std::size_t i) {
      if ((*this)[i] != other[i]) places.push_back(i);
    };
    if (shared_ == other.shared_ && other.changes_.empty()) {
      for (const auto& change : changes_) compare(change.first);
    } else {
      for (std::size_t i = 0; i < size() && i < other.size(); ++i) compare(i);
    }
    return places;
  }

  /// It copies the elements only if it has changes, and shares them with another.
  const Lanes& lanes() const {
    if (!changes_.empty() && shared_.use_count() > 1) shared_ = std::make_shared<Lanes>(*shared_);
    for (auto& [i, value] : changes_) (*shared_)[i] = std::move(value);
    changes_.clear();
    return *shared_;
  }

 private:
  mutable std::shared_ptr<Lanes> shared_;
  mutable std::map<std::size_t, BigInt> changes_;
};

}  // namespace medc::ir
