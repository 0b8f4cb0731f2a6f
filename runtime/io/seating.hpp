#pragma once

// Which of a file's records goes to which agent: by the key or column "agent" if that numbers each
// agent once, and otherwise in order. It is told of each record in turn, so that a reader need keep
// only the 2n that might be used.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace medc::rt {

class Seating {
 public:
  /// With `by_label` false, labels are ignored.
  Seating(std::uint32_t agents, bool by_label) : by_label_(by_label), numbered_(agents) {}

  /// Takes the next record's label, which is empty if it has none. False if it will not be used.
  bool add(std::string_view label);
  /// Takes the name of the column or key that holds labels.
  void add_title(std::string_view title);

  std::size_t records() const { return records_; }
  /// There must be a record for each agent.
  std::size_t record_of(std::uint32_t agent) const;
  /// Some labels are numbers, and yet the records go in order.
  bool ignores_numbers() const { return numbers_ != 0 && !follows_numbers(); }
  /// A title such as "Agent %", which may mean something else, if its numbers are followed.
  std::string doubtful_title() const { return follows_numbers() ? title_with_symbols_ : ""; }

 private:
  bool follows_numbers() const { return seated_ == numbered_.size() && !repeated_; }

  bool by_label_;
  std::size_t records_ = 0;
  std::size_t numbers_ = 0;
  std::size_t seated_ = 0;
  bool repeated_ = false;
  std::string title_with_symbols_;
  std::vector<std::optional<std::size_t>> numbered_;  ///< By agent, the record with its number.
};

}  // namespace medc::rt
